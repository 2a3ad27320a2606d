//! The flow within a region, kept cheapest as its sites open and close.
//!
//! Each open site has one of 64 *slots*, so a set of open sites is one word. A search for an
//! augmenting path then needs one operation for each site, and does not look at the classes.

use super::plan::{Service, Share};
use crate::bits;
use crate::instance::Site;
use crate::list_model::ListModel;
use crate::site_set::SiteSet;

/// A set of slots.
pub type Slots = u64;
pub const SLOTS: usize = Slots::BITS as usize;

#[inline]
pub fn each(slots: Slots) -> impl Iterator<Item = usize> {
    bits::word_ones(0, slots)
}

pub struct RegionFlow<'a> {
    model: &'a ListModel,
    services: Vec<Service>,
    open: Slots,
    /// For each class, the slots whose site may serve it.
    slots_of: Vec<Slots>,
    /// For each slot, the slots that could take over some of its load. Those of a `stale` slot must
    /// be worked out again.
    takers: [Slots; SLOTS],
    stale: Slots,
    /// The slots that a search has met, by their distance from its start.
    levels: Vec<Slots>,
    /// What a rollback needs: the open slots at the last commit, and what each changed one held.
    was_open: Slots,
    changed: Slots,
    saved: Vec<Service>,
    has_variable_costs: bool,
    /// Shares, classes and slots visited: a measure of time.
    pub visits: u64,
}

impl<'a> RegionFlow<'a> {
    /// There must be no more services than slots.
    pub fn new(model: &'a ListModel, services: &[Service], has_variable_costs: bool) -> Self {
        let mut flow = Self {
            model,
            services: vec![Service::default(); SLOTS],
            open: 0,
            slots_of: vec![0; model.demand.len()],
            takers: [0; SLOTS],
            stale: Slots::MAX,
            levels: Vec::new(),
            was_open: 0,
            changed: 0,
            saved: vec![Service::default(); SLOTS],
            has_variable_costs,
            visits: 0,
        };
        for service in services {
            let slot = flow.open(service.site);
            flow.services[slot].clone_from(service);
        }
        each(flow.open).for_each(|donor| while flow.relieve(donor) {});
        (flow.was_open, flow.changed) = (flow.open, 0);
        flow
    }

    pub fn open_slots(&self) -> Slots {
        self.open
    }

    pub fn has_a_free_slot(&self) -> bool {
        self.open | self.was_open != Slots::MAX
    }

    #[inline]
    pub fn service(&self, slot: usize) -> &Service {
        &self.services[slot]
    }

    pub fn services(&self) -> Vec<Service> {
        each(self.open).map(|slot| self.services[slot].clone()).collect()
    }

    pub fn cost(&self) -> f64 {
        each(self.open).map(|slot| self.site(slot).open_cost(self.services[slot].load)).sum()
    }

    fn site(&self, slot: usize) -> &'a Site {
        &self.model.sites[self.services[slot].site]
    }

    /// Lists the classes of a slot that no other open site may serve.
    pub fn list_private_classes(&mut self, slot: usize, classes: &mut Vec<u32>) {
        let (shares, others) = (&self.services[slot].shares, self.open & !(1 << slot));
        let all = shares.iter().map(|share| share.class);
        classes.clear();
        classes.extend(all.filter(|&class| self.slots_of[class as usize] & others == 0));
        self.visits += shares.len() as u64;
    }

    /// What the cost has risen by since the last commit.
    pub fn added_cost(&self) -> f64 {
        let cost = |it: &Service| self.model.sites[it.site].open_cost(it.load);
        let now: f64 = each(self.changed & self.open).map(|it| cost(&self.services[it])).sum();
        now - each(self.changed & self.was_open).map(|it| cost(&self.saved[it])).sum::<f64>()
    }

    /// Opens a site without load, and returns its slot. A slot must be free.
    pub fn open(&mut self, site: usize) -> usize {
        let slot = (self.open | self.was_open).trailing_ones() as usize;
        let service = &mut self.services[slot];
        (service.site, service.load) = (site, 0);
        service.shares.clear();
        self.open |= 1 << slot;
        self.changed |= 1 << slot;
        self.takers.iter_mut().for_each(|takers| *takers &= !(1 << slot));
        let classes = self.model.classes_of.row(site);
        for &class in classes {
            self.slots_of[class as usize] |= 1 << slot;
            self.stale |= self.slots_of[class as usize];
        }
        self.visits += classes.len() as u64;
        slot
    }

    /// Closes a site. It keeps its load, which [`Self::drain`] must then move away.
    pub fn close(&mut self, slot: usize) {
        self.save(slot);
        self.open &= !(1 << slot);
    }

    /// Moves a closed site's load to the cheapest room that paths reach. False if some is left.
    pub fn drain(&mut self, donor: usize) -> bool {
        while self.services[donor].load > 0 {
            let Some(taker) = self.cheapest_taker(donor, f64::INFINITY) else { return false };
            self.augment(taker, self.services[donor].load);
        }
        true
    }

    /// Moves load from dearer to cheaper sites, along the paths through a newly opened one.
    pub fn rebalance_through(&mut self, slot: usize) {
        while self.has_variable_costs
            && let Some(donor) = self.dearest_donor(slot)
            && self.relieve(donor)
        {}
    }

    /// Moves some of a site's load to a cheaper site. False if none can be reached.
    fn relieve(&mut self, donor: usize) -> bool {
        let site = self.site(donor);
        let surplus = self.services[donor].load.saturating_sub(site.min);
        let can_save = surplus > 0 && site.variable > 0.0;
        let taker = can_save.then(|| self.cheapest_taker(donor, site.variable)).flatten();
        taker.inspect(|&taker| self.augment(taker, surplus)).is_some()
    }

    /// The price of a site's next unit, and how many units it takes at that price. The minimum is
    /// paid for anyway.
    fn room(&self, slot: usize) -> (f64, u64) {
        let (site, load) = (self.site(slot), self.services[slot].load);
        if load < site.min && site.variable > 0.0 {
            (0.0, site.min - load)
        } else {
            (site.variable, site.max - load)
        }
    }

    fn takers_of(&mut self, slot: usize) -> Slots {
        if self.stale & 1 << slot != 0 {
            let shares = &self.services[slot].shares;
            self.takers[slot] =
                shares.iter().fold(0, |all, share| all | self.slots_of[share.class as usize]);
            self.stale &= !(1 << slot);
            self.visits += shares.len() as u64;
        }
        self.takers[slot]
    }

    /// A breadth-first search for the nearest of the cheapest sites that have room, at a price
    /// below `limit`.
    fn cheapest_taker(&mut self, donor: usize, mut limit: f64) -> Option<usize> {
        let (mut level, mut unseen, mut best) = (1 << donor, self.open & !(1 << donor), None);
        self.levels.clear();
        while level != 0 && limit > 0.0 {
            self.levels.push(level);
            level = each(level).fold(0, |next, slot| next | self.takers_of(slot)) & unseen;
            unseen &= !level;
            self.visits += 4 * u64::from(level.count_ones());
            for slot in each(level) {
                let (price, room) = self.room(slot);
                if room > 0 && price < limit {
                    (best, limit) = (Some(slot), price);
                }
            }
        }
        best
    }

    /// The site that saves most by giving up a unit, among those with a path to `slot`.
    fn dearest_donor(&mut self, slot: usize) -> Option<usize> {
        let mut donors: Slots = 1 << slot;
        loop {
            let before = donors;
            for other in each(self.open & !donors) {
                donors |= Slots::from(self.takers_of(other) & donors != 0) << other;
            }
            self.visits += 2 * u64::from(self.open.count_ones());
            if donors == before {
                break;
            }
        }
        each(donors)
            .filter(|&donor| self.services[donor].load > self.site(donor).min)
            .max_by(|&a, &b| self.site(a).variable.total_cmp(&self.site(b).variable))
    }

    /// Moves up to `most` units along a path that the last search found to `taker`.
    fn augment(&mut self, taker: usize, most: u64) {
        let (mut path, mut length) = ([taker as u8; SLOTS], 1);
        let mut units = most.min(self.room(taker).1);
        // The search may have gone on past the taker's level.
        let distance = self.levels.iter().take_while(|&level| level & 1 << taker == 0).count();
        for &level in self.levels[..distance].iter().rev() {
            let to = usize::from(path[length - 1]);
            let from = each(level).find(|&from| self.takers[from] & 1 << to != 0).unwrap_or(to);
            let movable = |it: &Share| it.units * (self.slots_of[it.class as usize] >> to & 1);
            units = units.min(self.services[from].shares.iter().map(movable).sum());
            path[length] = from as u8;
            length += 1;
        }
        for hop in path[..length].windows(2) {
            self.transfer(hop[1].into(), hop[0].into(), units);
        }
    }

    /// The caller has checked that `to` may serve this many of the units of `from`.
    fn transfer(&mut self, from: usize, to: usize, mut units: u64) {
        self.save(from);
        self.save(to);
        self.stale |= 1 << from | 1 << to;
        self.services[from].load -= units;
        let mut position = self.services[from].shares.len();
        self.visits += 3 * position as u64;
        while units > 0 {
            position -= 1;
            let shares = &mut self.services[from].shares;
            let share = &mut shares[position];
            if self.slots_of[share.class as usize] & 1 << to != 0 {
                let moved = Share { class: share.class, units: units.min(share.units) };
                share.units -= moved.units;
                units -= moved.units;
                if share.units == 0 {
                    shares.swap_remove(position);
                }
                self.services[to].add(moved, &self.model.demand);
            }
        }
    }

    fn save(&mut self, slot: usize) {
        if self.changed & 1 << slot == 0 {
            self.changed |= 1 << slot;
            let (saved, service) = (&mut self.saved[slot], &self.services[slot]);
            (saved.site, saved.load) = (service.site, service.load);
            saved.shares.clone_from(&service.shares);
        }
    }

    /// Keeps all changes so far, and makes them in the set of `open` sites too.
    pub fn commit(&mut self, open: &mut SiteSet) {
        each(self.was_open & !self.open).for_each(|slot| open.remove(self.services[slot].site));
        each(self.open & !self.was_open).for_each(|slot| open.insert(self.services[slot].site));
        self.free(self.was_open & !self.open);
        (self.was_open, self.changed) = (self.open, 0);
    }

    /// Undoes all changes since the last commit.
    pub fn roll_back(&mut self) {
        self.free(self.open & !self.was_open);
        for slot in each(self.changed & self.was_open) {
            std::mem::swap(&mut self.services[slot], &mut self.saved[slot]);
        }
        self.stale |= self.changed;
        (self.open, self.changed) = (self.was_open, 0);
    }

    fn free(&mut self, slots: Slots) {
        for slot in each(slots) {
            let classes = self.model.classes_of.row(self.services[slot].site);
            classes.iter().for_each(|&class| self.slots_of[class as usize] &= !(1 << slot));
            self.visits += classes.len() as u64;
        }
    }
}
