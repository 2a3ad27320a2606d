//! The cheapest flow without pair costs, which is also a maximum flow with them.
//!
//! The loads that flows allow form a polymatroid. So it is optimal to fill the free units first and
//! then the sites by ascending variable cost, each as far as augmenting paths allow.

use super::augmenter::{END, UNLISTED};
use super::support::refill;
use super::{Flow, FlowEnd, Support};

/// The mark of a class or a member from which no path leads to missing demand. It stays so.
const CUT_OFF: u32 = u32::MAX;

impl Flow {
    /// Serves as much as the sites can, and ignores the pair costs.
    pub fn fill_greedily(&mut self, support: &Support, demands: &[f64]) -> FlowEnd {
        self.clear(support, demands);
        let (state, members) = (&mut self.augmenter, &support.members);
        state.class_marks.clear();
        state.class_marks.extend(demands.iter().map(|&it| if it > 0.0 { 0 } else { CUT_OFF }));
        refill(&mut state.member_marks, members.len(), 0);
        refill(&mut self.site_prices, members.len(), 0.0);
        refill(&mut state.first_provider, demands.len(), END);
        refill(&mut state.next_provider, support.pairs.len(), UNLISTED);
        refill(&mut state.is_far_from_missing, members.len(), false);
        state.handovers.resize(members.len(), (0, 0));
        (state.search, state.total_missing) = (0, demands.iter().sum());
        let free = members.iter().enumerate().map(|(index, it)| (index, it.free, 0.0));
        let paid = members.iter().enumerate().map(|(index, it)| (index, it.most, it.variable));
        let mut last_price = 0.0;
        for (member, load, price) in free.chain(paid) {
            if self.augmenter.total_missing <= self.negligible {
                break;
            }
            if self.augmenter.member_marks[member] != CUT_OFF && load > self.loads[member] {
                last_price = price;
                self.fill_member(support, demands, member, load, price);
            }
        }
        self.set_remaining_prices(support, last_price);
        self.shortage = self.missing.iter().filter(|&&units| units > self.negligible).sum();
        self.end()
    }

    /// A member that was never cut off has the last price. A class has the price of its dearest
    /// provider, or the last price if it is short.
    fn set_remaining_prices(&mut self, support: &Support, last_price: f64) {
        let state = &self.augmenter;
        let members = self.site_prices.iter_mut().zip(&state.member_marks);
        members.filter(|(_, mark)| **mark != CUT_OFF).for_each(|(price, _)| *price = last_price);
        for class in 0..self.class_prices.len() {
            let least = if self.missing[class] > self.negligible { last_price } else { 0.0 };
            let used = state.providers(class).filter(|&it| self.units[it] > self.negligible);
            let prices = used.map(|it| self.site_prices[support.pairs[it].member as usize]);
            self.class_prices[class] = prices.fold(least, f64::max);
        }
    }

    /// Raises a member's load as near to `load` as paths allow. If it falls short, every member
    /// within its reach could pass a unit on to it at `price`, which is therefore that one's dual.
    fn fill_member(
        &mut self,
        support: &Support,
        demands: &[f64],
        taker: usize,
        load: f64,
        price: f64,
    ) {
        while load - self.loads[taker] > self.negligible
            && self.augmenter.total_missing > self.negligible
        {
            if self.search_from(support, demands, taker, load) {
                continue;
            }
            let state = &mut self.augmenter;
            for &class in &state.classes {
                state.class_marks[class as usize] = CUT_OFF;
            }
            for &member in &state.members {
                state.member_marks[member as usize] = CUT_OFF;
                self.site_prices[member as usize] = price;
            }
            return;
        }
    }

    /// One breadth-first pass from the taker, which augments wherever it meets missing demand. It
    /// returns true when the taker is full or a link of the search runs dry, and false when it has
    /// seen everything within reach.
    fn search_from(&mut self, support: &Support, demands: &[f64], taker: usize, load: f64) -> bool {
        let state = &mut self.augmenter;
        state.search += 1;
        let search = state.search;
        state.classes.clear();
        state.members.clear();
        state.members.push(taker as u32);
        state.member_marks[taker] = search;
        if !self.serve_missing(support, demands, taker, (taker, load)) {
            return true;
        }
        let mut next = 0;
        while let Some(&member) = self.augmenter.members.get(next) {
            next += 1;
            let positions = &support.pairs_at[member as usize];
            self.visits += 2 * positions.len() as u64;
            let first_new = self.augmenter.members.len();
            for &(position, class) in positions {
                let class = class as usize;
                if self.augmenter.class_marks[class] >= search
                    || self.room(support, demands, position as usize) <= self.negligible
                {
                    continue;
                }
                let state = &mut self.augmenter;
                state.class_marks[class] = search;
                state.classes.push(class as u32);
                let mut given_up = state.first_provider[class] as usize;
                while given_up != END as usize {
                    let provider = support.pairs[given_up].member;
                    if state.member_marks[provider as usize] < search
                        && self.units[given_up] > self.negligible
                    {
                        state.member_marks[provider as usize] = search;
                        state.handovers[provider as usize] = (given_up as u32, position);
                        state.members.push(provider);
                    }
                    given_up = state.next_provider[given_up] as usize;
                }
            }
            // A member serves missing demand as soon as it is reached, which may end the search
            // before it spreads.
            for index in first_new..self.augmenter.members.len() {
                let member = self.augmenter.members[index] as usize;
                if !self.serve_missing(support, demands, member, (taker, load)) {
                    return true;
                }
            }
        }
        false
    }

    /// Augments on all pairs of a member whose classes lack something. It returns whether the path
    /// to the taker can carry more.
    fn serve_missing(
        &mut self,
        support: &Support,
        demands: &[f64],
        member: usize,
        (taker, load): (usize, f64),
    ) -> bool {
        if self.augmenter.is_far_from_missing[member] {
            return true;
        }
        let mut is_far = true;
        self.visits += support.pairs_at[member].len() as u64;
        for &(position, class) in &support.pairs_at[member] {
            if self.missing[class as usize] > self.negligible {
                is_far = false;
                if !self.augment(support, demands, position as usize, taker, load) {
                    return false;
                }
            }
        }
        self.augmenter.is_far_from_missing[member] = is_far;
        true
    }

    /// Serves missing demand on a pair, and passes as much load back along the search's path to the
    /// taker. It returns whether that path can carry more.
    fn augment(
        &mut self,
        support: &Support,
        demands: &[f64],
        position: usize,
        taker: usize,
        load: f64,
    ) -> bool {
        let pair = support.pairs[position];
        loop {
            let room = self.room(support, demands, position);
            let mut units = self.missing[pair.class as usize].min(room);
            if units <= self.negligible {
                return true;
            }
            units = units.min(load - self.loads[taker]);
            let mut member = pair.member as usize;
            while member != taker {
                let Some((taken, most)) = self.handover(support, demands, member) else {
                    return false;
                };
                (member, units) = (support.pairs[taken].member as usize, units.min(most));
            }
            member = pair.member as usize;
            while member != taker {
                let (given_up, taken) = self.augmenter.handovers[member];
                let taken_pair = support.pairs[taken as usize];
                self.units[given_up as usize] -= units;
                self.units[taken as usize] += units;
                self.augmenter.list_provider(taken_pair.class, taken as usize);
                member = taken_pair.member as usize;
                self.visits += 1;
            }
            self.units[position] += units;
            self.augmenter.list_provider(pair.class, position);
            self.loads[taker] += units;
            self.missing[pair.class as usize] -= units;
            self.augmenter.total_missing -= units;
            if (load - self.loads[taker]).min(self.augmenter.total_missing) <= self.negligible {
                return false;
            }
        }
    }

    /// The pair on which the next member of the path takes load from this one, and how much it can
    /// take. When one class is used up, the two members go on with another that they share. That is
    /// far cheaper than a new search. `None` if there is no further class.
    #[inline]
    fn handover(
        &mut self,
        support: &Support,
        demands: &[f64],
        member: usize,
    ) -> Option<(usize, f64)> {
        let (given_up, taken) = self.augmenter.handovers[member];
        let most = self.units[given_up as usize].min(self.room(support, demands, taken as usize));
        if most > self.negligible {
            return Some((taken as usize, most));
        }
        let positions = &support.pairs_at[support.pairs[taken as usize].member as usize];
        for &(other, class) in &positions[positions.partition_point(|it| it.0 <= taken)..] {
            self.visits += 1;
            let class = class as usize;
            let is_own = |&it: &usize| support.pairs[it].member as usize == member;
            let Some(given_up) = self.augmenter.providers(class).find(is_own) else { continue };
            let most = self.units[given_up].min(self.room(support, demands, other as usize));
            if most > self.negligible {
                self.augmenter.handovers[member] = (given_up as u32, other);
                return Some((other as usize, most));
            }
        }
        None
    }
}
