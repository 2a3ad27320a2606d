//! Presolve: reductions that keep an optimal solution, and the split of what remains into
//! components that share no site.
//!
//! The reductions rest on *covering* sites, which once open serve all that they reach at no further
//! cost. Each removal lowers the demand within others' reach, and so may make more of them.

use std::sync::Arc;

use crate::bits::{self, BitMatrix};
use crate::load_model::LoadModel;
use crate::site_set::SiteSet;
use crate::solvers::Monitor;

/// Some sites and classes of a model, as a model of their own.
pub struct Submodel {
    pub model: Arc<LoadModel>,
    /// Each site's index in the model that it came from.
    pub sites: Vec<usize>,
}

/// What a tree searches: a model, less what presolve has settled.
pub struct Core {
    pub rest: Submodel,
    /// Open in every solution of the tree.
    forced: SiteSet,
    pub forced_cost: f64,
}

impl Core {
    pub fn whole(model: &Arc<LoadModel>) -> Self {
        let sites = model.sites.len();
        let rest = Submodel { model: Arc::clone(model), sites: (0..sites).collect() };
        Self { rest, forced: SiteSet::empty(sites), forced_cost: 0.0 }
    }

    /// The forced sites and those of the rest that pass the test, as sites of the whole model.
    pub fn sites_with(&self, test: impl Fn(usize) -> bool) -> SiteSet {
        let mut sites = self.forced.clone();
        let chosen = self.rest.sites.iter().enumerate().filter(|&(site, _)| test(site));
        chosen.for_each(|(_, &site)| sites.insert(site));
        sites
    }
}

/// What is left of a model. A solution of that, with the forced sites, solves the model at the sum
/// of their costs, and the best such is optimal.
pub struct Presolved<'a> {
    model: &'a Arc<LoadModel>,
    sites: SiteSet,
    classes: Vec<u64>,
    covering: SiteSet,
    pub forced: Vec<usize>,
}

impl<'a> Presolved<'a> {
    /// Reduces the model in which only the `allowed` sites may open. The `opened` ones must, and
    /// they must be covering sites.
    pub fn new(
        model: &'a Arc<LoadModel>,
        allowed: &SiteSet,
        opened: &[usize],
        monitor: &Monitor,
    ) -> Self {
        let (sites, classes) = (model.sites.len(), model.demand.len());
        let mut left = Self {
            model,
            sites: SiteSet::of(sites, allowed.iter().filter(|&site| model.sites[site].max > 0)),
            classes: bits::from_indices(classes, 0..classes),
            covering: SiteSet::empty(sites),
            forced: Vec::new(),
        };
        opened.iter().for_each(|&site| left.force(site));
        while left.find_covering_sites() {
            let before = left.size();
            left.force_sites();
            left.drop_dominated_classes(monitor);
            left.drop_dominated_sites(monitor);
            if left.size() == before {
                break;
            }
        }
        left
    }

    pub fn forced_cost(&self) -> f64 {
        self.forced.iter().fold(0.0, |sum, &site| sum + self.model.sites[site].fixed)
    }

    fn size(&self) -> usize {
        self.sites.len() + bits::count(&self.classes)
    }

    fn classes_of(&self, site: usize) -> impl Iterator<Item = usize> + '_ {
        bits::common(self.model.classes_of.row(site), &self.classes)
    }

    fn sites_of(&self, class: usize) -> impl Iterator<Item = usize> + '_ {
        bits::common(self.model.sites_of.row(class), self.sites.words())
    }

    /// False if there are none.
    fn find_covering_sites(&mut self) -> bool {
        let covers = |&site: &usize| {
            self.covering.contains(site) || self.model.covers(site, self.classes_of(site))
        };
        self.covering = SiteSet::of(self.model.sites.len(), self.sites.iter().filter(covers));
        self.covering.len() > 0
    }

    /// A covering site opens if it costs nothing, or if some class has no other site.
    fn force_sites(&mut self) {
        let only_site =
            |class| self.sites_of(class).next().filter(|_| self.sites_of(class).nth(1).is_none());
        let free = self.covering.iter().filter(|&site| self.model.sites[site].fixed == 0.0);
        let needed = bits::ones(&self.classes).filter_map(only_site).chain(free);
        for site in SiteSet::of(self.model.sites.len(), needed).iter() {
            if self.covering.contains(site) {
                self.force(site);
            }
        }
    }

    fn force(&mut self, site: usize) {
        self.forced.push(site);
        self.sites.remove(site);
        bits::subtract(&mut self.classes, self.model.classes_of.row(site));
    }

    /// If a class has only covering sites, one of them opens. Any class that all of them reach is
    /// then served too.
    fn drop_dominated_classes(&mut self, monitor: &Monitor) {
        let mut served = Vec::new();
        for class in (0..self.model.demand.len()).take_while(|_| !monitor.must_stop()) {
            if bits::contains(&self.classes, class)
                && self.sites_of(class).next().is_some()
                && self.sites_of(class).all(|site| self.covering.contains(site))
            {
                served.clone_from(&self.classes);
                bits::remove(&mut served, class);
                keep_common(&mut served, &self.model.classes_of, self.sites_of(class));
                bits::subtract(&mut self.classes, &served);
            }
        }
    }

    /// A site is not needed if it reaches nothing, or if a covering site reaches all that it does
    /// and costs no more to open.
    fn drop_dominated_sites(&mut self, monitor: &Monitor) {
        let (data, mut dominators) = (&self.model.sites, Vec::new());
        self.covering.intersect(&self.sites);
        for site in self.sites.clone().iter().take_while(|_| !monitor.must_stop()) {
            dominators.clear();
            dominators.extend(self.covering.words());
            bits::remove(&mut dominators, site);
            keep_common(&mut dominators, &self.model.sites_of, self.classes_of(site));
            if self.classes_of(site).next().is_none()
                || bits::ones(&dominators).any(|other| data[other].fixed <= data[site].open_cost(0))
            {
                self.sites.remove(site);
                self.covering.remove(site);
            }
        }
    }

    /// All that is left, as one model.
    pub fn core(&self) -> Core {
        Core {
            rest: self.submodel(&self.sites, &self.classes),
            forced: SiteSet::of(self.model.sites.len(), self.forced.iter().copied()),
            forced_cost: self.forced_cost(),
        }
    }

    /// What is left as independent models, those with the fewest sites first. `None` if that is
    /// just the model itself.
    pub fn components(&self) -> Option<Vec<Submodel>> {
        let is_whole = self.sites.len() == self.model.cheapest_first.len();
        let (mut unplaced, mut components) = (self.classes.clone(), Vec::new());
        while let Some(first) = { bits::ones(&unplaced).next() } {
            let (sites, classes) = self.component_of(first);
            if is_whole && bits::count(&classes) == self.model.demand.len() {
                return None;
            }
            bits::subtract(&mut unplaced, &classes);
            components.push(self.submodel(&sites, &classes));
        }
        components.sort_by_key(|component| component.sites.len());
        Some(components)
    }

    fn component_of(&self, class: usize) -> (SiteSet, Vec<u64>) {
        let mut sites = SiteSet::empty(self.model.sites.len());
        let (mut classes, mut pending) = (bits::empty(self.model.demand.len()), vec![class]);
        bits::insert(&mut classes, class);
        while let Some(class) = pending.pop() {
            let eligible = self.model.sites_of.row(class).iter().zip(self.sites.words());
            for (position, (eligible, left)) in eligible.enumerate() {
                for site in sites.insert_word(position, eligible & left) {
                    for (position, reached) in self.model.classes_of.row(site).iter().enumerate() {
                        let new = reached & self.classes[position] & !classes[position];
                        pending.extend(bits::word_ones(position, new));
                        classes[position] |= new;
                    }
                }
            }
        }
        (sites, classes)
    }

    fn submodel(&self, sites: &SiteSet, classes: &[u64]) -> Submodel {
        let sites: Vec<usize> = sites.iter().collect();
        let data = sites.iter().map(|&site| self.model.sites[site]).collect();
        let classes: Vec<_> =
            bits::ones(classes).map(|class| (class, self.model.demand[class])).collect();
        Submodel { model: Arc::new(self.model.restricted(&sites, data, &classes)), sites }
    }
}

/// Narrows a set to what all these rows of a matrix hold.
fn keep_common(set: &mut [u64], matrix: &BitMatrix, rows: impl Iterator<Item = usize>) {
    for row in rows {
        let mut any = 0;
        for (word, other) in set.iter_mut().zip(matrix.row(row)) {
            *word &= other;
            any |= *word;
        }
        if any == 0 {
            return;
        }
    }
}
