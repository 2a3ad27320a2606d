//! A set of open sites that may leave classes uncovered, and the weight that each site covers
//! alone. Opening or closing a site takes time in proportion to its classes.

use super::heap::Heap;
use crate::list_model::ListModel;

/// In visits of a pair: a class that has at most one other open site, and an update of the heap.
const VISITS_OF_A_CRITICAL_CLASS: u64 = 6;
const VISITS_OF_A_HEAP_UPDATE: u64 = 12;

/// The number of a class's open sites in the low half, and the wrapped sum of their indices in the
/// high half. One addition updates both, and with one open site the sum names it.
#[derive(Clone, Copy, Default)]
struct OpenSites(u64);

impl OpenSites {
    fn only(site: u32) -> Self {
        Self(u64::from(site) << 32 | 1)
    }

    fn count(self) -> u32 {
        self.0 as u32
    }

    fn sum(self) -> u32 {
        (self.0 >> 32) as u32
    }
}

/// A set of indices that adds and removes in constant time.
pub struct IndexList {
    pub items: Vec<u32>,
    places: Vec<u32>,
}

impl IndexList {
    fn insert(&mut self, index: u32) {
        self.places[index as usize] = self.items.len() as u32;
        self.items.push(index);
    }

    fn remove(&mut self, index: u32) {
        let place = self.places[index as usize];
        self.items.swap_remove(place as usize);
        if let Some(&moved) = self.items.get(place as usize) {
            self.places[moved as usize] = place;
        }
    }
}

#[derive(Clone, Copy)]
pub struct SiteState {
    /// While it is open, the weight of the classes that only it covers.
    loss: u64,
    /// The step at which it last opened or closed.
    pub changed: u32,
    /// One over its price.
    pub thrift: f32,
}

impl SiteState {
    /// The key sorts sites by their loss divided by their price, and then by age. The bits of
    /// floats that are not negative sort as the floats do.
    fn key(&self) -> u64 {
        u64::from((self.loss as f32 * self.thrift).to_bits()) << 32 | u64::from(self.changed)
    }
}

pub struct Cover {
    open_sites: Vec<OpenSites>,
    weights: Vec<u32>,
    pub sites: Vec<SiteState>,
    pub open: IndexList,
    pub uncovered: IndexList,
    /// The pairs of the uncovered classes.
    pub uncovered_pairs: usize,
    pub cost: f64,
    /// The open sites that may close. A key here can be too low, and is then mended when it comes
    /// first, because most sites never do.
    closable: Heap,
    /// Room for the classes of one site.
    critical: Vec<u32>,
    /// The pairs visited so far, or their like in time.
    pub visits: u64,
}

impl Cover {
    /// No site is open. Gains and losses are divided by each site's `price`. Among sites that have
    /// not moved, a lower `rank` counts as older.
    pub fn new(
        model: &ListModel,
        weight: u32,
        price: impl Fn(usize) -> f64,
        mut rank: impl FnMut() -> u32,
    ) -> Self {
        let (sites, classes) = (model.sites.len(), model.demand.len());
        let state = |price: f64| {
            let thrift = ((1.0 / price) as f32).min(f32::MAX);
            SiteState { loss: 0, changed: rank(), thrift }
        };
        let all: Vec<u32> = (0..classes as u32).collect();
        Self {
            open_sites: vec![OpenSites::default(); classes],
            weights: vec![weight; classes],
            sites: (0..sites).map(price).map(state).collect(),
            open: IndexList { items: Vec::new(), places: vec![0; sites] },
            uncovered: IndexList { items: all.clone(), places: all },
            uncovered_pairs: model.pairs(),
            cost: 0.0,
            closable: Heap::new(sites),
            critical: vec![0; model.classes_of.iter().map(<[u32]>::len).max().unwrap_or(0)],
            visits: 4 * (sites + classes) as u64,
        }
    }

    pub fn weight(&self, class: u32) -> u64 {
        self.weights[class as usize].into()
    }

    /// The weight of the uncovered classes that the site reaches.
    pub fn gain(&self, model: &ListModel, site: u32) -> u64 {
        let gain = |&class: &u32| {
            self.weight(class) * u64::from(self.open_sites[class as usize].count() == 0)
        };
        model.classes_of.row(site as usize).iter().map(gain).sum()
    }

    /// Each uncovered class gains weight.
    pub fn raise_weights(&mut self) {
        for &class in &self.uncovered.items {
            self.weights[class as usize] = self.weights[class as usize].saturating_add(1);
        }
        self.visits += self.uncovered.items.len() as u64;
    }

    /// Halves every weight, so that recent steps count for more than old ones.
    pub fn halve_weights(&mut self) {
        self.open.items.iter().for_each(|&site| self.sites[site as usize].loss = 0);
        for (weight, open_sites) in self.weights.iter_mut().zip(&self.open_sites) {
            *weight = weight.div_ceil(2);
            if open_sites.count() == 1 {
                self.sites[open_sites.sum() as usize].loss += u64::from(*weight);
            }
        }
        for &site in &self.open.items {
            self.closable.lower(site, self.sites[site as usize].key());
        }
        self.visits += 2 * self.weights.len() as u64;
    }

    /// The site cannot close until it is released.
    pub fn open(&mut self, model: &ListModel, site: u32, step: u32) {
        let mut loss = 0;
        for index in 0..self.shift(model, site, OpenSites::only(site).0, 2) {
            let class = self.critical[index];
            let (open_sites, weight) = (self.open_sites[class as usize], self.weight(class));
            if open_sites.count() == 1 {
                loss += weight;
                self.uncovered.remove(class);
                self.uncovered_pairs -= model.sites_of.row(class as usize).len();
            } else {
                let other = open_sites.sum().wrapping_sub(site);
                self.sites[other as usize].loss -= weight;
                self.closable.lower(other, self.sites[other as usize].key());
            }
        }
        let state = &mut self.sites[site as usize];
        (state.loss, state.changed) = (loss, step);
        self.open.insert(site);
        self.cost += model.sites[site as usize].fixed;
    }

    /// Lets an open site close from now on.
    pub fn release(&mut self, site: u32) {
        self.closable.insert(site, self.sites[site as usize].key());
        self.visits += VISITS_OF_A_HEAP_UPDATE;
    }

    /// The released site that loses least for its price, and whether it loses nothing. Ties go to
    /// the site that has been open longest.
    pub fn least_missed(&mut self) -> Option<(u32, bool)> {
        loop {
            let (key, site) = self.closable.first()?;
            let state = &self.sites[site as usize];
            if key == state.key() {
                return Some((site, state.loss == 0));
            }
            self.closable.raise_first(state.key());
            self.visits += VISITS_OF_A_HEAP_UPDATE;
        }
    }

    /// Closes the site that [`Self::least_missed`] has just returned.
    pub fn close(&mut self, model: &ListModel, site: u32, step: u32) {
        self.closable.remove_first();
        for index in 0..self.shift(model, site, OpenSites::only(site).0.wrapping_neg(), 1) {
            let class = self.critical[index];
            let open_sites = self.open_sites[class as usize];
            if open_sites.count() == 0 {
                self.uncovered.insert(class);
                self.uncovered_pairs += model.sites_of.row(class as usize).len();
            } else {
                self.sites[open_sites.sum() as usize].loss += self.weight(class);
            }
        }
        self.sites[site as usize].changed = step;
        self.open.remove(site);
        self.cost -= model.sites[site as usize].fixed;
        self.visits += VISITS_OF_A_HEAP_UPDATE;
    }

    /// Adds `change` to each class of the site. Those that then have at most `most` open sites go
    /// to the front of `critical`, and it returns their number. The loop has no branch that depends
    /// on the counts, since the processor could not predict it.
    #[inline]
    fn shift(&mut self, model: &ListModel, site: u32, change: u64, most: u32) -> usize {
        let classes = model.classes_of.row(site as usize);
        let (open_sites, critical) = (&mut self.open_sites[..], &mut self.critical[..]);
        let mut found = 0;
        for &class in classes {
            let shifted = OpenSites(open_sites[class as usize].0.wrapping_add(change));
            open_sites[class as usize] = shifted;
            critical[found] = class;
            found += usize::from(shifted.count() <= most);
        }
        self.visits += classes.len() as u64 + VISITS_OF_A_CRITICAL_CLASS * found as u64;
        found
    }
}
