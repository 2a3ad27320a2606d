//! The cheapest flow with pair costs, by successive shortest paths between the sites.
//!
//! Each site has a price, and each class takes the sites where pair cost plus price is least. That
//! flow is optimal if every site's price agrees with its load: zero below its free units, the
//! variable cost between those and its capacity, and anything between two such levels at a limit.
//! The method starts from any prices. It moves load away from the sites whose price is too low, and
//! then to those whose price is too high. With the prices of a similar flow, little has to move.

use super::{Flow, FlowEnd, Support};

/// The clock is read once in this many paths.
const PATHS_PER_CHECK: u32 = 64;
/// Lowering a price leaves its rounding error behind. So the flow starts again from zero if the
/// first prices were this many times the mean cost of a unit.
const MAX_PRICE_RATIO: f64 = 1e5;
const NONE: u32 = u32::MAX;

/// Load that a member can take or give up, and what each unit of it costs or saves.
#[derive(Clone, Copy)]
struct Margin {
    units: f64,
    price: f64,
}

impl Flow {
    /// The cheapest flow, starting from a guess of each site's price.
    pub fn minimise(
        &mut self,
        support: &Support,
        demands: &[f64],
        guess: &dyn Fn(usize) -> f64,
        must_stop: &dyn Fn() -> bool,
    ) -> FlowEnd {
        self.site_prices.clear();
        self.site_prices.extend(support.members.iter().map(|member| guess(member.site)));
        let highest = self.site_prices.iter().copied().fold(0.0, f64::max);
        self.follow_prices(support, demands);
        let mut paths = 0;
        let mut is_stopped = || {
            paths += 1;
            paths % PATHS_PER_CHECK == 0 && must_stop()
        };
        for member in 0..support.members.len() {
            while self.has_excess(support, member) {
                if !self.relieve(support, demands, member) {
                    self.shortage += self.loads[member] - self.paths.capacities[member];
                    self.paths.capacities[member] = self.loads[member];
                }
                if is_stopped() {
                    return FlowEnd::Stopped;
                }
            }
        }
        while self.top_up(support, demands) {
            if is_stopped() {
                return FlowEnd::Stopped;
            }
        }
        let (cost, total) = (self.set_class_prices(support, demands), demands.iter().sum::<f64>());
        if highest * total > MAX_PRICE_RATIO * cost {
            return self.minimise(support, demands, &|_| 0.0, must_stop);
        }
        self.end()
    }

    /// Each class takes its cheapest sites, whatever their capacities.
    fn follow_prices(&mut self, support: &Support, demands: &[f64]) {
        self.clear(support, demands);
        self.links.clear(support);
        let (paths, members) = (&mut self.paths, support.members.len());
        paths.capacities.clear();
        paths.capacities.extend(support.members.iter().map(|member| member.most));
        paths.distances.resize(members, 0.0);
        paths.arrivals.resize(members, (NONE, NONE));
        for (class, &demand) in demands.iter().enumerate() {
            let mut missing = demand;
            while missing > self.negligible {
                let Some(position) = self.cheapest_unused_pair(support, class) else {
                    self.shortage += missing;
                    break;
                };
                let member = support.pairs[position].member;
                let units = missing.min(demand * support.members[member as usize].openness);
                self.units[position] = units;
                self.loads[member as usize] += units;
                self.links.note_served(member as usize, position);
                missing -= units;
            }
        }
    }

    #[inline]
    fn cheapest_unused_pair(&mut self, support: &Support, class: usize) -> Option<usize> {
        let (mut best, mut least) = (None, f64::INFINITY);
        for position in support.span(class) {
            let pair = &support.pairs[position];
            // No price is negative, so no later pair can be cheaper.
            if pair.cost >= least {
                break;
            }
            self.visits += 1;
            let cost = pair.cost + self.site_prices[pair.member as usize];
            if cost < least && self.units[position] == 0.0 {
                (best, least) = (Some(position), cost);
            }
        }
        best
    }

    /// The next units that a member can take. Their price is infinite if it is full.
    #[inline]
    fn margin_above(&self, support: &Support, member: usize) -> Margin {
        let (tariff, load) = (&support.members[member], self.loads[member]);
        match (tariff.free - load, self.paths.capacities[member] - load) {
            (units, _) if units > self.negligible => Margin { units, price: 0.0 },
            (_, units) if units > self.negligible => Margin { units, price: tariff.variable },
            _ => Margin { units: 0.0, price: f64::INFINITY },
        }
    }

    /// The last units that a member has taken. Their price is infinite if it is overloaded.
    #[inline]
    fn margin_below(&self, support: &Support, member: usize) -> Margin {
        let (tariff, load) = (&support.members[member], self.loads[member]);
        match (load - self.paths.capacities[member], load - tariff.free) {
            (units, _) if units > self.negligible => Margin { units, price: f64::INFINITY },
            (_, units) if units > self.negligible => Margin { units, price: tariff.variable },
            _ => Margin { units: load, price: 0.0 },
        }
    }

    fn has_excess(&self, support: &Support, member: usize) -> bool {
        self.margin_below(support, member).price > self.site_prices[member]
    }

    /// Raises the prices around a member with too much load, until some of it can move or its price
    /// agrees with it. False if it is overloaded and no member within reach has room.
    fn relieve(&mut self, support: &Support, demands: &[f64], source: usize) -> bool {
        let excess = self.margin_below(support, source);
        let (mut target, mut horizon) = (source, excess.price - self.site_prices[source]);
        self.paths.start_search();
        self.paths.reach(source, 0.0, (NONE, NONE));
        while let Some(member) = self.paths.nearest(horizon) {
            let rise = self.margin_above(support, member).price - self.site_prices[member];
            let distance = self.paths.distances[member] + rise.max(0.0);
            if member != source && distance < horizon {
                (target, horizon) = (member, distance);
            }
            if member == source || rise > 0.0 {
                self.follow_links(support, demands, member, horizon);
            }
        }
        if horizon.is_infinite() {
            return false;
        }
        for index in 0..self.paths.settled.len() {
            let member = self.paths.settled[index] as usize;
            // Rounding must not take a price past the cost of the member's next unit.
            let (price, next) =
                (self.site_prices[member], self.margin_above(support, member).price);
            let raised = price + (horizon - self.paths.distances[member]);
            self.site_prices[member] = raised.min(next).max(price);
        }
        if target == source {
            self.site_prices[source] = excess.price;
        } else {
            let room = self.margin_above(support, target);
            self.site_prices[target] = self.site_prices[target].max(room.price);
            self.shift(support, demands, target, excess.units.min(room.units));
        }
        true
    }

    /// Lowers prices until some load can move to a member whose price is too high for its load, or
    /// until that member's price agrees with it. False if there is no such member.
    fn top_up(&mut self, support: &Support, demands: &[f64]) -> bool {
        let members = 0..support.members.len();
        let lacks_load =
            |flow: &Self, it: usize| flow.margin_above(support, it).price < flow.site_prices[it];
        if !members.clone().any(|member| lacks_load(self, member)) {
            return false;
        }
        self.paths.start_search();
        for member in members.clone() {
            let fall = self.site_prices[member] - self.floor(support, member);
            self.paths.reach(member, fall.max(0.0), (NONE, NONE));
        }
        let target = loop {
            let Some(member) = self.paths.nearest(f64::INFINITY) else { return false };
            if lacks_load(self, member) {
                break member;
            }
            self.follow_links(support, demands, member, f64::INFINITY);
        };
        let horizon = self.paths.distances[target];
        let source = self.source_of(support, target);
        for member in members {
            let floor = self.floor(support, member);
            let lowered = self.site_prices[member] - self.paths.distances[member].min(horizon);
            self.site_prices[member] = if member == source { floor } else { lowered.max(floor) };
        }
        if source != target {
            let (spare, room) =
                (self.margin_below(support, source), self.margin_above(support, target));
            self.shift(support, demands, target, spare.units.min(room.units));
        }
        true
    }

    /// How far a member's price can fall before anything changes there: it stops lacking load, or
    /// it is ready to give some up.
    fn floor(&self, support: &Support, member: usize) -> f64 {
        match self.margin_above(support, member).price {
            next if next < self.site_prices[member] => next,
            _ => self.margin_below(support, member).price,
        }
    }

    fn source_of(&self, support: &Support, mut member: usize) -> usize {
        while let Some(pair) = support.pairs.get(self.paths.arrivals[member].0 as usize) {
            member = pair.member as usize;
        }
        member
    }

    /// A step of Dijkstra's search.
    #[inline]
    fn follow_links(&mut self, support: &Support, demands: &[f64], from: usize, horizon: f64) {
        self.list_links(support, demands, from);
        let links = &self.links.from[from];
        let (start, own_price) = (self.paths.distances[from], self.site_prices[from]);
        for link in links {
            let to = link.to as usize;
            let distance = start + (link.cost + self.site_prices[to] - own_price).max(0.0);
            if distance < self.paths.distances[to].min(horizon) {
                self.paths.reach(to, distance, (link.given_up, link.taken));
            }
        }
        self.visits += links.len() as u64 + 8;
    }

    /// Moves up to `most` units along the search's path to the target.
    fn shift(&mut self, support: &Support, demands: &[f64], target: usize, most: f64) {
        let (mut member, mut units) = (target, most);
        while self.paths.arrivals[member].0 != NONE {
            let (given_up, taken) = self.paths.arrivals[member];
            let room = self.room(support, demands, taken as usize);
            units = units.min(self.units[given_up as usize]).min(room);
            member = support.pairs[given_up as usize].member as usize;
        }
        self.loads[member] -= units;
        self.loads[target] += units;
        member = target;
        while self.paths.arrivals[member].0 != NONE {
            let (given_up, taken) = self.paths.arrivals[member];
            let (given_up, taken) = (given_up as usize, taken as usize);
            let was_full = self.room(support, demands, given_up) <= self.negligible;
            let is_new = self.units[taken] <= self.negligible;
            self.units[given_up] -= units;
            self.units[taken] += units;
            self.links.note_served(member, taken);
            self.update_links(support, demands, (given_up, was_full), (taken, is_new));
            member = support.pairs[given_up].member as usize;
        }
    }

    /// Sets the price of each class, and returns the cost of the flow.
    fn set_class_prices(&mut self, support: &Support, demands: &[f64]) -> f64 {
        let mut cost = 0.0;
        for (index, member) in support.members.iter().enumerate() {
            cost += member.variable * (self.loads[index] - member.free).max(0.0);
            for &position in &self.links.served[index] {
                let (pair, units) =
                    (support.pairs[position as usize], self.units[position as usize]);
                if units > self.negligible {
                    let price = &mut self.class_prices[pair.class as usize];
                    *price = price.max(pair.cost + self.site_prices[index]);
                    cost += pair.cost * units;
                }
            }
        }
        self.visits += demands.len() as u64;
        cost
    }
}
