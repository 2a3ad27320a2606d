//! Presolve on the load model: the reductions, and the split of what remains into components that
//! share no site.

use std::sync::Arc;

use super::reduction::{Effort, Reduction, Unreduced};
use crate::bits;
use crate::load_model::LoadModel;
use crate::site_set::SiteSet;
use crate::solvers::Monitor;

/// Some sites and classes of a model, as a model of their own.
#[derive(Clone)]
pub struct Submodel {
    pub model: Arc<LoadModel>,
    /// Each site's index in the model that it came from.
    pub sites: Vec<usize>,
}

/// What a tree searches: a model, less what presolve has settled.
#[derive(Clone)]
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
        let unreduced = Unreduced {
            sites: &model.sites,
            demand: &model.demand,
            sites_of: &model.sites_of,
            classes_of: &*model.classes_of,
        };
        let Reduction { sites, classes, forced, .. } =
            unreduced.reduce(allowed, opened, Effort::FULL, monitor);
        Self { model, sites, classes, forced }
    }

    pub fn forced_cost(&self) -> f64 {
        self.forced.iter().fold(0.0, |sum, &site| sum + self.model.sites[site].fixed)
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
