//! The load model. Variable cost depends on the site alone, so a solution is described by each
//! site's load, and clusters with the same eligible sites are interchangeable.

mod placement;

use std::ops::Deref;
use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use placement::Placement;

use crate::bits::{self, BitMatrix};
use crate::instance::{Instance, Site, usable_by};
use crate::list_model::ListModel;
use crate::lists::Lists;
use crate::network::{Flows, Network};
use crate::site_set::SiteSet;

/// An instance, or a part of one, whose clusters are merged into classes.
pub struct LoadModel {
    pub sites: Vec<Site>,
    /// The demand of each class, always positive.
    pub demand: Vec<u64>,
    pub sites_of: BitMatrix,
    pub classes_of: Arc<BitMatrix>,
    /// Usable sites by ascending variable cost.
    pub cheapest_first: Vec<usize>,
    /// Each cluster's demand, and the class of each that has any.
    cluster_demand: Vec<u64>,
    class_of: Vec<u32>,
}

impl LoadModel {
    /// The instance must pass [`Instance::check_bitsets`].
    pub fn new(instance: &Instance) -> Self {
        Self::of(instance.sites.clone(), &instance.eligibility.site_bitsets(), &instance.demand)
    }

    /// Its clusters are the classes of the lists.
    pub fn of_lists(model: &ListModel) -> Self {
        let mut eligible = BitMatrix::new(model.demand.len(), model.sites.len());
        for (class, sites) in model.sites_of.iter().enumerate() {
            sites.iter().for_each(|&site| bits::insert(eligible.row_mut(class), site as usize));
        }
        Self::of(model.sites.clone(), &eligible, &model.demand)
    }

    /// The model of some classes and sites alone. `sites` are the places here of those in `data`.
    pub fn restricted(&self, sites: &[usize], data: Vec<Site>, classes: &[(usize, u64)]) -> Self {
        let kept = SiteSet::of(self.sites.len(), sites.iter().copied());
        let mut renumbered = vec![0; self.sites.len()];
        sites.iter().enumerate().for_each(|(new, &old)| renumbered[old] = new);
        let mut eligible = BitMatrix::new(classes.len(), sites.len());
        for (new, &(old, _)) in classes.iter().enumerate() {
            bits::common(self.sites_of.row(old), kept.words())
                .for_each(|site| bits::insert(eligible.row_mut(new), renumbered[site]));
        }
        Self::of(data, &eligible, &classes.iter().map(|&(_, units)| units).collect::<Vec<_>>())
    }

    fn of(sites: Vec<Site>, eligible: &BitMatrix, cluster_demand: &[u64]) -> Self {
        let mut classes: FxHashMap<&[u64], u32> = FxHashMap::default();
        classes.reserve(cluster_demand.len().min(4096));
        let (mut demand, mut rows) = (Vec::new(), Vec::new());
        let mut class_of = vec![0; cluster_demand.len()];
        for (cluster, &units) in cluster_demand.iter().enumerate().filter(|(_, units)| **units > 0)
        {
            let row = eligible.row(cluster);
            class_of[cluster] = *classes.entry(row).or_insert_with(|| {
                rows.push(row);
                demand.push(0);
                rows.len() as u32 - 1
            });
            demand[class_of[cluster] as usize] += units;
        }
        // Flows take classes in index order. With the choosiest first, few augmenting paths are
        // needed.
        let mut order: Vec<(usize, usize)> =
            rows.iter().map(|row| bits::count(row)).zip(0..).collect();
        order.sort_unstable();
        let mut sites_of = BitMatrix::new(rows.len(), sites.len());
        let mut renumbered = vec![0; rows.len().max(1)];
        for (new, &(_, old)) in order.iter().enumerate() {
            sites_of.row_mut(new).copy_from_slice(rows[old]);
            renumbered[old] = new as u32;
        }
        class_of.iter_mut().for_each(|class| *class = renumbered[*class as usize]);
        Self {
            demand: order.iter().map(|&(_, old)| demand[old]).collect(),
            classes_of: Arc::new(sites_of.transposed()),
            sites_of,
            cheapest_first: usable_by(&sites, |site| site.variable),
            sites,
            cluster_demand: cluster_demand.to_vec(),
            class_of,
        }
    }

    /// The optimum of the LP relaxation (Equation 8) and the sites that it uses; `None` when
    /// infeasible.
    ///
    /// The LP pays Equation 9 for each unit, and the loads that flows allow form a polymatroid.
    /// Filling the sites in that order, each as far as augmenting paths allow, is therefore
    /// optimal.
    pub fn relaxation(&self) -> Option<(f64, SiteSet)> {
        let mut network = Network::new(&self.classes_of, &self.demand);
        let order = usable_by(&self.sites, Site::full_load_price);
        network.drain(network.pool(), order.iter().map(|&site| (site, self.sites[site].max)));
        let bound = order.iter().fold(0.0, |sum, &site| {
            sum + self.sites[site].full_load_price() * network.load(site) as f64
        });
        let used =
            SiteSet::of(self.sites.len(), order.into_iter().filter(|&site| network.load(site) > 0));
        (network.unserved() == 0).then_some((bound, used))
    }

    /// The demand of these classes, or `most` if that is less. It stops counting there.
    pub fn demand_up_to(&self, classes: impl Iterator<Item = usize>, most: u64) -> u64 {
        let mut demands = classes.map(|class| self.demand[class]);
        demands
            .try_fold(0, |sum, units| (sum + units < most).then_some(sum + units))
            .unwrap_or(most)
    }

    /// The demand of these classes that a site may serve, or `most` if that is less.
    pub fn supply(&self, site: usize, classes: &[u64], most: u64) -> u64 {
        self.demand_up_to(bits::common(self.classes_of.row(site), classes), most)
    }

    /// Whether the site, once open, serves all these classes at no further cost.
    pub fn covers(&self, site: usize, classes: impl Iterator<Item = usize>) -> bool {
        let Site { variable, max, .. } = self.sites[site];
        variable == 0.0 && self.demand_up_to(classes, max + 1) <= max
    }

    /// Whether this is plain set covering: no load costs anything, and no capacity can bind.
    pub fn is_covering(&self) -> bool {
        let covers = |&site: &usize| self.covers(site, bits::ones(self.classes_of.row(site)));
        self.cheapest_first.iter().all(covers)
    }

    pub fn has_variable_costs(&self) -> bool {
        self.cheapest_first.last().is_some_and(|&dearest| self.sites[dearest].variable > 0.0)
    }

    /// The eligible pairs of a site and a class.
    pub fn pairs(&self) -> usize {
        (0..self.demand.len()).map(|class| bits::count(self.sites_of.row(class))).sum()
    }

    /// After a maximum flow, each class left short, with all that it reaches in the residual
    /// network, is a set that breaks Hall's condition. Small sets say more than their union. It
    /// returns the first `most`.
    pub fn short_sets(
        &self,
        network: &Flows<impl Deref<Target = BitMatrix>>,
        most: usize,
    ) -> Vec<Vec<u64>> {
        let (mut sets, mut placed) = (Vec::new(), bits::empty(self.demand.len()));
        for class in bits::ones(network.served_by(network.pool())) {
            if !bits::contains(&placed, class) && sets.len() < most {
                let competing = network.competing(class, network.pool(), &self.sites_of).groups;
                bits::unite(&mut placed, &competing);
                sets.push(competing);
            }
        }
        sets
    }

    /// The demand of the classes that only the given sites can serve.
    pub fn exclusive_demand(&self, sites: &SiteSet) -> u64 {
        (0..self.demand.len())
            .filter(|&class| bits::is_subset(self.sites_of.row(class), sites.words()))
            .map(|class| self.demand[class])
            .sum()
    }
}

impl ListModel {
    /// The same sites and classes. A site that cannot open is in no list.
    pub fn of(model: &LoadModel) -> Self {
        let sites_of = |class: usize| {
            let sites = bits::ones(model.sites_of.row(class));
            sites.filter(|&site| model.sites[site].max > 0).map(|site| site as u32)
        };
        let lists = Lists::from_rows(model.sites.len(), (0..model.demand.len()).map(sites_of));
        Self::new(model.sites.clone(), model.demand.clone(), lists)
    }
}
