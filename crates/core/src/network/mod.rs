//! Integer flows from sites to groups (clusters, or classes of them), changed along augmenting
//! paths.
//!
//! Unserved demand is the load of one more site, the *pool*. Serving demand, closing a site and
//! filling a new one are then the same operation: shift load from a donor to a taker, and leave all
//! other loads as they are.

use std::ops::Deref;

use crate::bits::{self, BitMatrix};
use crate::site_set::SiteSet;

const END: u32 = u32::MAX;
/// Apart from its own words, a site in a search takes as long as this many.
const WORDS_IN_A_VISIT: u64 = 16;

/// One of a group's providers, in a linked list.
#[derive(Clone, Copy)]
struct Share {
    site: u32,
    next: u32,
    units: u64,
}

#[derive(Clone, Copy)]
struct Transfer {
    group: u32,
    from: u32,
    to: u32,
    units: u64,
}

/// Sites and groups that a search has met.
#[derive(Clone)]
pub struct Reached {
    pub sites: SiteSet,
    pub groups: Vec<u64>,
}

impl Reached {
    fn clear(&mut self) {
        self.sites.clear();
        self.groups.fill(0);
    }

    fn copy_from(&mut self, other: &Self) {
        self.sites.copy_from(&other.sites);
        self.groups.copy_from_slice(&other.groups);
    }
}

/// Flows that borrow their eligibility.
pub type Network<'a> = Flows<&'a BitMatrix>;

#[derive(Clone)]
pub struct Flows<R> {
    /// The groups that each site may serve.
    reach: R,
    /// The groups that each site does serve.
    served: BitMatrix,
    load: Vec<u64>,
    first_share: Vec<u32>,
    shares: Vec<Share>,
    free_share: u32,
    journal: Vec<Transfer>,
    /// Known to have no path from the present donor. Searches skip them.
    cut_off: Reached,
    seen: Reached,
    queue: Vec<u32>,
    /// For each site met: the group that it would hand over, and the site that would take it.
    hands_over: Vec<(u32, u32)>,
    /// Words of groups that searches have scanned: a measure of time.
    pub scanned: u64,
}

impl<R: Deref<Target = BitMatrix>> Flows<R> {
    /// All demand starts in the pool.
    pub fn new(reach: R, demand: &[u64]) -> Self {
        let pool = reach.rows();
        let marks = Reached { sites: SiteSet::empty(pool + 1), groups: bits::empty(demand.len()) };
        let mut network = Self {
            reach,
            served: BitMatrix::new(pool + 1, demand.len()),
            load: vec![0; pool + 1],
            first_share: vec![END; demand.len()],
            shares: Vec::with_capacity(demand.len() + 2 * pool),
            free_share: END,
            journal: Vec::new(),
            cut_off: marks.clone(),
            seen: marks,
            queue: Vec::with_capacity(pool),
            hands_over: vec![(END, END); pool + 1],
            scanned: 0,
        };
        for (group, &units) in demand.iter().enumerate().filter(|(_, units)| **units > 0) {
            network.add(group, pool, units);
        }
        network
    }

    pub fn pool(&self) -> usize {
        self.reach.rows()
    }

    #[inline]
    pub fn load(&self, site: usize) -> u64 {
        self.load[site]
    }

    pub fn unserved(&self) -> u64 {
        self.load[self.pool()]
    }

    pub fn served_by(&self, site: usize) -> &[u64] {
        self.served.row(site)
    }

    /// The sites that serve a group, with their units.
    pub fn providers(&self, group: usize) -> impl Iterator<Item = (usize, u64)> + '_ {
        let share = |index: u32| self.shares.get(index as usize);
        std::iter::successors(share(self.first_share[group]), move |last| share(last.next))
            .map(|share| (share.site as usize, share.units))
    }

    pub fn units(&self, group: usize, site: usize) -> u64 {
        self.providers(group).find(|&(provider, _)| provider == site).map_or(0, |(_, units)| units)
    }

    fn add(&mut self, group: usize, site: usize, units: u64) {
        self.load[site] += units;
        if bits::contains(self.served.row(site), group) {
            let mut index = self.first_share[group] as usize;
            while self.shares[index].site as usize != site {
                index = self.shares[index].next as usize;
            }
            self.shares[index].units += units;
            return;
        }
        bits::insert(self.served.row_mut(site), group);
        let share = Share { site: site as u32, next: self.first_share[group], units };
        if let Some(free) = self.shares.get_mut(self.free_share as usize) {
            self.first_share[group] = self.free_share;
            self.free_share = std::mem::replace(free, share).next;
        } else {
            self.first_share[group] = self.shares.len() as u32;
            self.shares.push(share);
        }
    }

    /// Takes up to `most` units away, and returns how many.
    fn take(&mut self, group: usize, site: usize, most: u64) -> u64 {
        let (mut previous, mut index) = (END, self.first_share[group]);
        while self.shares[index as usize].site as usize != site {
            (previous, index) = (index, self.shares[index as usize].next);
        }
        let share = &mut self.shares[index as usize];
        let units = most.min(share.units);
        share.units -= units;
        self.load[site] -= units;
        if share.units == 0 {
            let next = std::mem::replace(&mut share.next, self.free_share);
            self.free_share = index;
            match self.shares.get_mut(previous as usize) {
                Some(share) => share.next = next,
                None => self.first_share[group] = next,
            }
            bits::remove(self.served.row_mut(site), group);
        }
        units
    }

    /// Moves up to `most` units of a group that `from` serves, and returns how many.
    pub fn transfer(&mut self, group: usize, from: usize, to: usize, most: u64) -> u64 {
        let units = self.take(group, from, most);
        self.add(group, to, units);
        self.journal.push(Transfer {
            group: group as u32,
            from: from as u32,
            to: to as u32,
            units,
        });
        units
    }

    /// Makes the flow a maximum one in which no site gives more than its `room`, and commits. It
    /// starts from the present flow, so it is quick if little has changed.
    pub fn set_capacities(&mut self, room: impl Fn(usize) -> u64) {
        let (pool, mut takers) = (self.pool(), Vec::new());
        for site in 0..pool {
            let room = room(site);
            while self.load[site] > room
                && let Some(group) = { bits::ones(self.served.row(site)).next() }
            {
                self.transfer(group, site, pool, self.load[site] - room);
            }
            if room > self.load[site] {
                takers.push((site, room - self.load[site]));
            }
        }
        // What can be served directly needs no search for a path.
        for (site, room) in &mut takers {
            *room -= self.shift_directly(pool, *site, *room);
        }
        self.drain(pool, takers);
        self.commit();
    }

    /// Keeps all transfers so far.
    pub fn commit(&mut self) {
        self.journal.clear();
    }

    /// Undoes all transfers since the last commit.
    pub fn roll_back(&mut self) {
        while let Some(Transfer { group, from, to, units }) = self.journal.pop() {
            self.take(group as usize, to as usize, units);
            self.add(group as usize, from as usize, units);
        }
    }

    /// Forgets which sites are cut off. Call it whenever the donor changes.
    pub fn forget_paths(&mut self) {
        self.cut_off.clear();
    }

    /// After a shift that fell short: the takers, and every site and group from which they can
    /// still draw load.
    pub fn cut_off(&self) -> &Reached {
        &self.cut_off
    }

    /// Shifts the donor's load to each `(site, units)` in turn, as far as paths allow.
    pub fn drain(&mut self, donor: usize, takers: impl IntoIterator<Item = (usize, u64)>) {
        self.forget_paths();
        for (taker, room) in takers {
            if self.load[donor] == 0 {
                break;
            }
            self.shift(donor, taker, room);
        }
    }

    /// Shifts up to `most` units of load, and returns how many.
    pub fn shift(&mut self, donor: usize, taker: usize, most: u64) -> u64 {
        let wanted = most.min(self.load[donor]);
        if wanted == 0 || self.cut_off.sites.contains(taker) {
            return 0;
        }
        let mut missing = wanted - self.shift_directly(donor, taker, wanted);
        while missing > 0 {
            let moved = self.search(Some(donor), taker, missing);
            if moved == 0 {
                std::mem::swap(&mut self.cut_off, &mut self.seen);
                break;
            }
            missing -= moved;
        }
        wanted - missing
    }

    /// Adds to [`Self::cut_off`] every site and group from which `taker` can draw load.
    pub fn mark_donors(&mut self, taker: usize) {
        self.search(None, taker, 0);
        std::mem::swap(&mut self.cut_off, &mut self.seen);
    }

    fn shift_directly(&mut self, donor: usize, taker: usize, most: u64) -> u64 {
        let mut moved = 0;
        for position in 0..self.seen.groups.len() {
            let reachable = self.reach.row(taker)[position];
            for group in bits::word_ones(position, reachable & self.served.row(donor)[position]) {
                moved += self.transfer(group, donor, taker, most - moved);
                if moved == most {
                    return moved;
                }
            }
        }
        moved
    }

    /// One breadth-first pass outward from the taker, augmenting at every site that borders on the
    /// donor. It ends early when an inner link runs dry, so only a pass that moves nothing has
    /// seen everything.
    fn search(&mut self, donor: Option<usize>, taker: usize, most: u64) -> u64 {
        self.seen.copy_from(&self.cut_off);
        self.seen.sites.insert(taker);
        self.queue.clear();
        self.queue.push(taker as u32);
        let (mut next, mut moved) = (0, 0);
        while let Some(&site) = self.queue.get(next) {
            next += 1;
            self.scanned += self.seen.groups.len() as u64 + WORDS_IN_A_VISIT;
            for position in 0..self.seen.groups.len() {
                let new = self.reach.row(site as usize)[position] & !self.seen.groups[position];
                self.seen.groups[position] |= new;
                for group in bits::word_ones(position, new) {
                    let mut index = self.first_share[group];
                    while let Some(&Share { site: provider, next, .. }) =
                        self.shares.get(index as usize)
                    {
                        index = next;
                        let provider = provider as usize;
                        if self.seen.sites.contains(provider) || provider == self.pool() {
                            continue;
                        }
                        self.hands_over[provider] = (group as u32, site);
                        if let Some(donor) = donor.filter(|&donor| {
                            bits::intersects(self.reach.row(provider), self.served.row(donor))
                        }) {
                            let units = self.augment(donor, provider, taker, most - moved);
                            moved += units;
                            if units == 0 || moved == most {
                                return moved;
                            }
                            // Augmenting has changed this group's list.
                            break;
                        }
                        self.seen.sites.insert(provider);
                        self.queue.push(provider as u32);
                    }
                }
            }
        }
        moved
    }

    fn augment(&mut self, donor: usize, border: usize, taker: usize, most: u64) -> u64 {
        let (mut site, mut bottleneck) = (border, most);
        while site != taker {
            let (group, next) = self.hands_over[site];
            bottleneck = bottleneck.min(self.units(group as usize, site));
            site = next as usize;
        }
        if bottleneck == 0 {
            return 0;
        }
        let units = self.shift_directly(donor, border, bottleneck);
        site = border;
        while site != taker {
            let (group, next) = self.hands_over[site];
            self.transfer(group as usize, site, next as usize, units);
            site = next as usize;
        }
        units
    }

    /// The groups that compete with `group` for capacity, and all the sites that they may use. When
    /// those sites are full and `group` is short, this is a set that breaks Hall's condition.
    /// Load on `donor` counts as unserved. `sites_of` is `reach` transposed.
    pub fn competing(&self, group: usize, donor: usize, sites_of: &BitMatrix) -> Reached {
        let mut found = Reached {
            sites: SiteSet::empty(self.pool()),
            groups: bits::empty(self.first_share.len()),
        };
        bits::insert(&mut found.groups, group);
        let mut pending = vec![group];
        while let Some(group) = pending.pop() {
            for (position, &eligible) in sites_of.row(group).iter().enumerate() {
                let new = found.sites.insert_word(position, eligible);
                for site in new.filter(|&site| self.load[site] > 0 && site != donor) {
                    for (position, &served) in self.served.row(site).iter().enumerate() {
                        pending.extend(bits::word_ones(position, served & !found.groups[position]));
                        found.groups[position] |= served;
                    }
                }
            }
        }
        found
    }
}

#[cfg(test)]
mod tests;
