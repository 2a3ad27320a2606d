//! The rules of presolve: reductions that keep an optimal solution. They work on bitsets and on
//! lists alike.
//!
//! The reductions rest on *covering* sites, which once open serve all that they reach at no further
//! cost. Each removal lowers the demand within others' reach, and so may make more of them.

use super::incidence::{Incidence, Intersection};
use crate::bits;
use crate::instance::Site;
use crate::site_set::SiteSet;
use crate::solvers::Monitor;

/// The model that is reduced.
pub struct Unreduced<'a, I> {
    pub sites: &'a [Site],
    pub demand: &'a [u64],
    pub sites_of: &'a I,
    pub classes_of: &'a I,
}

/// What is left of a model. A solution of that, with the forced sites, solves the model at the sum
/// of their costs, and the best such is optimal.
pub struct Reduction {
    pub sites: SiteSet,
    pub classes: Vec<u64>,
    /// The covering sites. The set may still hold sites that have been removed.
    pub covering: SiteSet,
    pub forced: Vec<usize>,
    /// The rules have ended early, because so little was left: see [`Effort::pauses_below`].
    pub is_paused: bool,
}

/// When the rules end although some may still apply.
#[derive(Clone, Copy)]
pub struct Effort {
    /// After this many entries of lists.
    pub most_visits: u64,
    /// When less than this share of the sites or of the classes is left. Lists still hold those
    /// that are gone, so it is then quicker to go on with shorter ones.
    pub pauses_below: f64,
}

impl Effort {
    pub const FULL: Self = Self { most_visits: u64::MAX, pauses_below: 0.0 };
}

impl<I: Incidence> Unreduced<'_, I> {
    /// Reduces the model in which only the `allowed` sites may open. The `opened` ones must, and
    /// they must be covering sites.
    pub fn reduce(
        &self,
        allowed: &SiteSet,
        opened: &[usize],
        effort: Effort,
        monitor: &Monitor,
    ) -> Reduction {
        let (sites, classes) = (self.sites.len(), self.demand.len());
        let left = Reduction {
            sites: SiteSet::of(sites, allowed.iter().filter(|&site| self.sites[site].max > 0)),
            classes: bits::from_indices(classes, (0..classes).filter(|&it| self.demand[it] > 0)),
            covering: SiteSet::empty(sites),
            forced: Vec::new(),
            is_paused: false,
        };
        let mut rules = Rules {
            model: self,
            untested_classes: left.classes.clone(),
            untested_sites: left.sites.words().to_vec(),
            is_first_round: true,
            common: Intersection::default(),
            left,
            effort,
            monitor,
        };
        opened.iter().for_each(|&site| rules.force(site));
        rules.apply();
        rules.left
    }
}

struct Rules<'a, I> {
    model: &'a Unreduced<'a, I>,
    left: Reduction,
    /// The classes and sites whose surroundings have changed since their last test of dominance.
    untested_classes: Vec<u64>,
    untested_sites: Vec<u64>,
    /// No site has been tested yet, so none needs to be marked as untested.
    is_first_round: bool,
    common: Intersection,
    effort: Effort,
    monitor: &'a Monitor<'a>,
}

impl<I: Incidence> Rules<'_, I> {
    fn apply(&mut self) {
        let (mut order, first_size) = (None, self.size());
        while self.find_covering_sites() {
            let before = self.size();
            self.force_sites();
            // A class with few sites dominates most others, and is the quickest to test.
            let order = order.get_or_insert_with(|| self.model.sites_of.shortest_first());
            self.drop_dominated_classes(order);
            let mut sizes = self.size().into_iter().zip(first_size);
            self.left.is_paused =
                sizes.any(|(now, first)| (now as f64) < self.effort.pauses_below * first as f64);
            if self.left.is_paused {
                break;
            }
            self.drop_dominated_sites();
            self.is_first_round = false;
            if self.size() == before || self.must_stop() {
                break;
            }
        }
    }

    fn must_stop(&self) -> bool {
        self.common.visits > self.effort.most_visits || self.monitor.must_stop()
    }

    fn size(&self) -> [usize; 2] {
        [self.left.sites.len(), bits::count(&self.left.classes)]
    }

    fn classes_of(&self, site: usize) -> impl Iterator<Item = usize> + '_ {
        self.model.classes_of.row_within(site, &self.left.classes)
    }

    fn sites_of(&self, class: usize) -> impl Iterator<Item = usize> + '_ {
        self.model.sites_of.row_within(class, self.left.sites.words())
    }

    fn covers(&self, site: usize) -> bool {
        let Site { variable, max, .. } = self.model.sites[site];
        let take = |room: u64, class: usize| room.checked_sub(self.model.demand[class]);
        variable == 0.0 && self.classes_of(site).try_fold(max, take).is_some()
    }

    /// False if there are none.
    fn find_covering_sites(&mut self) -> bool {
        self.left.covering.intersect(&self.left.sites);
        let is_new = |&site: &usize| !self.left.covering.contains(site) && self.covers(site);
        for site in self.left.sites.iter().filter(is_new).collect::<Vec<_>>() {
            self.left.covering.insert(site);
            if !self.is_first_round {
                for class in self.model.classes_of.row_within(site, &self.left.classes) {
                    bits::insert(&mut self.untested_classes, class);
                    self.model.sites_of.mark(class, &mut self.untested_sites);
                }
            }
        }
        self.left.covering.len() > 0
    }

    /// A covering site opens if it costs nothing, or if some class has no other site.
    fn force_sites(&mut self) {
        let only_site = |class| {
            let mut sites = self.sites_of(class);
            sites.next().filter(|_| sites.next().is_none())
        };
        let free = self.left.covering.iter().filter(|&site| self.model.sites[site].fixed == 0.0);
        let needed = bits::ones(&self.left.classes).filter_map(only_site).chain(free);
        for site in SiteSet::of(self.model.sites.len(), needed).iter() {
            if self.left.covering.contains(site) {
                self.force(site);
            }
        }
    }

    fn force(&mut self, site: usize) {
        self.left.forced.push(site);
        self.left.sites.remove(site);
        let served = self.model.classes_of.row_within(site, &self.left.classes);
        self.common.columns.clear();
        self.common.columns.extend(served.map(|class| class as u32));
        self.drop_listed_classes();
    }

    /// Drops the classes in `common`.
    fn drop_listed_classes(&mut self) {
        for &class in &self.common.columns {
            bits::remove(&mut self.left.classes, class as usize);
            if !self.is_first_round {
                self.model.sites_of.mark(class as usize, &mut self.untested_sites);
            }
        }
    }

    /// If a class has only covering sites, one of them opens. Any class that all of them reach is
    /// then served too.
    fn drop_dominated_classes(&mut self, order: &[usize]) {
        for &class in order {
            if !bits::contains(&self.untested_classes, class)
                || !bits::contains(&self.left.classes, class)
            {
                continue;
            }
            if self.must_stop() {
                return;
            }
            bits::remove(&mut self.untested_classes, class);
            if self.sites_of(class).next().is_some()
                && self.sites_of(class).all(|site| self.left.covering.contains(site))
            {
                let sites = self.model.sites_of.row_within(class, self.left.sites.words());
                self.model.classes_of.intersect(sites, &self.left.classes, class, &mut self.common);
                let mut served = std::mem::take(&mut self.common.columns);
                served.retain(|&it| self.model.sites_of.confirms(it as usize, &mut self.common));
                self.common.columns = served;
                self.drop_listed_classes();
            }
        }
    }

    /// A site is not needed if it reaches nothing, or if a covering site reaches all that it does
    /// and costs no more to open.
    fn drop_dominated_sites(&mut self) {
        self.left.covering.intersect(&self.left.sites);
        let untested: Vec<usize> =
            bits::common(&self.untested_sites, self.left.sites.words()).collect();
        self.untested_sites.fill(0);
        for site in untested {
            if self.must_stop() {
                return;
            }
            if self.classes_of(site).next().is_none() || self.is_dominated(site) {
                self.left.sites.remove(site);
                self.left.covering.remove(site);
                self.model.classes_of.mark(site, &mut self.untested_classes);
            }
        }
    }

    fn is_dominated(&mut self, site: usize) -> bool {
        let classes = self.model.classes_of.row_within(site, &self.left.classes);
        self.model.sites_of.intersect(classes, self.left.covering.words(), site, &mut self.common);
        (0..self.common.columns.len()).any(|position| {
            let (sites, other) = (self.model.sites, self.common.columns[position] as usize);
            sites[other].fixed <= sites[site].open_cost(0)
                && self.model.classes_of.confirms(other, &mut self.common)
        })
    }
}
