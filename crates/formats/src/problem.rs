//! A planner's problem, and the instance of the paper's model that has the same optimum.
//!
//! The instance starts with the planner's own sites and clusters, and what the model lacks is added
//! behind them.
//! - A site that must open keeps the capacity beyond its minimum, without a fixed cost. The minimum
//! becomes a free *prepaid* site. One *anchor* site, which an anchor cluster forces open, bears
//! what all those pay in any case.
//! - Demand may go unserved through an added site at that price.
//! - No added site counts towards a limit on sites. A site that must open does not either, but the
//! limit is lower by one for it.
//! - A pair that is ruled out in any other way than by a maximum has a 1 in the attribute
//! `blocked`, of which every cluster accepts only 0.

use std::collections::{BTreeMap, HashSet};

use cdcsp_core::limits::{MAX_CAPACITY, check_size};
use cdcsp_core::{
    Assignment, ClusterIndex, DataCenter, Instance, InstanceData, InstanceError, LATENCY,
    PairCosts, SiteIndex, UserCluster,
};

use crate::error::{Error, Result};
pub use crate::separation::Separation;
pub use crate::units::Dimension;

/// The most pairs for which a matrix is made that no file holds. Each takes 8 bytes.
pub const MAX_DENSE_PAIRS: usize = 100_000_000;

/// What a site of the instance stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// The planner's site of the same index.
    Own,
    /// The minimum of this site of the planner's.
    Prepaid(usize),
    /// Takes the demand that goes unserved at one price.
    Unserved,
    Anchor,
}

/// Pairs that cannot be used. It takes no memory until there is one.
pub struct BlockedPairs {
    sites: usize,
    clusters: usize,
    rows: Vec<Vec<f64>>,
}

impl BlockedPairs {
    pub fn new(sites: usize, clusters: usize) -> Self {
        Self { sites, clusters, rows: Vec::new() }
    }

    fn allocate(&mut self) -> Result<()> {
        if self.rows.is_empty() {
            check_pairs(self.sites, self.clusters)?;
            self.rows = vec![vec![0.0; self.clusters]; self.sites];
        }
        Ok(())
    }

    pub fn block(&mut self, site: usize, cluster: usize) -> Result<()> {
        self.allocate().map(|()| self.rows[site][cluster] = 1.0)
    }
}

fn check_pairs(sites: usize, clusters: usize) -> Result<()> {
    check_size(sites, clusters).map_err(Error)?;
    if sites * clusters <= MAX_DENSE_PAIRS {
        return Ok(());
    }
    Err(Error(format!(
        "must_open, unserved_cost, minimums and unusable pairs need a matrix, and {sites} sites \
         by {clusters} clusters are more pairs than its limit of {MAX_DENSE_PAIRS}; each different \
         unserved_cost counts as a site"
    )))
}

/// What a planner asks for beyond the model.
pub struct ModelExtensions {
    pub unit: f64,
    pub must_open: Vec<bool>,
    /// For a unit of each cluster's demand. `None` must be served.
    pub unserved_costs: Vec<Option<f64>>,
    pub blocked: BlockedPairs,
    pub shows_distance: bool,
}

#[derive(Clone)]
pub struct Problem {
    pub instance: Instance,
    /// The planner's sites as they were given, counted in units.
    pub sites: Vec<DataCenter>,
    pub must_open: Vec<bool>,
    /// Whether each of the planner's sites has a capacity only because an instance needs one.
    pub unlimited: Vec<bool>,
    /// How many of the instance's clusters are the planner's.
    pub clusters: usize,
    /// One for each site of the instance.
    pub roles: Vec<Role>,
    /// How much of the planner's quantity one unit is.
    pub unit: f64,
    /// A latency model, if it has one, is there only to limit distances.
    pub shows_distance: bool,
    /// The attributes with a matrix that measure time or distance. A plan should prefer the first.
    pub separations: Vec<Separation>,
}

impl From<Instance> for Problem {
    fn from(instance: Instance) -> Self {
        let (sites, clusters) =
            (instance.data().data_centers.clone(), instance.data().user_clusters.len());
        let (must_open, roles) = (vec![false; sites.len()], vec![Role::Own; sites.len()]);
        let separations = Separation::all_in(instance.data());
        Self {
            instance,
            unlimited: vec![false; sites.len()],
            sites,
            must_open,
            clusters,
            roles,
            unit: 1.0,
            shows_distance: false,
            separations,
        }
    }
}

impl Problem {
    /// The inner error is about one of the planner's places, if its index is.
    pub fn reduce(
        mut data: InstanceData,
        extensions: ModelExtensions,
    ) -> Result<Result<Self, InstanceError>> {
        let ModelExtensions { unit, must_open, unserved_costs, mut blocked, shows_distance } =
            extensions;
        let (sites, clusters) = (data.data_centers.clone(), data.user_clusters.len());
        let mut by_price: BTreeMap<u64, Vec<usize>> = BTreeMap::new();
        for (cluster, price) in unserved_costs.iter().enumerate() {
            price
                .iter()
                .for_each(|price| by_price.entry(price.to_bits()).or_default().push(cluster));
        }
        let forced: Vec<usize> = (0..sites.len()).filter(|&site| must_open[site]).collect();
        if forced.len() + by_price.len() > 0 {
            check_pairs(sites.len() + forced.len() + by_price.len() + 1, clusters + 1)?;
            blocked.allocate()?;
            spell_out_pair_costs(&mut data);
        }
        if !by_price.is_empty() {
            spell_out_latencies(&mut data);
        }
        let name = free_name("blocked", &data.guarantees.keys().cloned().collect());
        data.guarantees.extend((!blocked.rows.is_empty()).then(|| (name.clone(), blocked.rows)));
        let ids = sites.iter().map(|it| &it.id).chain(data.user_clusters.iter().map(|it| &it.id));
        let mut reduction = Reduction {
            taken: ids.cloned().collect(),
            data,
            roles: vec![Role::Own; sites.len()],
            blocked: name,
        };
        let paid_anyway = forced.iter().map(|&site| reduction.prepay(site)).sum::<Result<f64>>()?;
        by_price.iter().for_each(|(&price, clusters)| {
            reduction.add_unserved_site(f64::from_bits(price), clusters)
        });
        if paid_anyway > 0.0 {
            reduction.add_anchor(paid_anyway);
        }
        let Reduction { mut data, roles, blocked, .. } = reduction;
        if !data.periods.is_empty() || data.pair_costs.is_some() {
            exempt_from_limit(&mut data, &roles, &must_open);
        }
        if data.guarantees.contains_key(&blocked) {
            data.user_clusters
                .iter_mut()
                .for_each(|it| _ = it.requirements.insert(blocked.clone(), 0.0));
        }
        Ok(Instance::new(data).map(|instance| Self {
            separations: Separation::all_in(instance.data()),
            instance,
            unlimited: vec![false; sites.len()],
            sites,
            must_open,
            clusters,
            roles,
            unit,
            shows_distance,
        }))
    }

    /// How many sites must open, of those that count towards a limit.
    pub fn forced_sites(&self) -> usize {
        let sites = self.sites.iter().zip(&self.must_open);
        sites.filter(|&(site, &must_open)| must_open && !site.exempt_from_max_open).count()
    }

    /// The most sites of the planner's that may open.
    pub fn max_sites(&self) -> Option<usize> {
        Some(self.instance.max_open()?.saturating_add(self.forced_sites()))
    }

    /// The same problem with a limit on the planner's sites, or `None` if more than that must open.
    pub fn with_max_sites(&self, limit: usize) -> Option<Self> {
        let further = limit.checked_sub(self.forced_sites())?;
        let mut problem = self.clone();
        if !self.instance.is_extended() {
            let mut data = self.instance.data().clone();
            exempt_from_limit(&mut data, &self.roles, &self.must_open);
            problem.instance = Instance::new(data).expect("an exemption keeps the data valid");
        }
        Some(Self { instance: problem.instance.with_max_open(further), ..problem })
    }

    /// The planner's site that a site of the instance is, or is a part of.
    pub fn own_site(&self, site: SiteIndex) -> Option<usize> {
        match self.roles[site.0] {
            Role::Own => Some(site.0),
            Role::Prepaid(own) => Some(own),
            Role::Unserved | Role::Anchor => None,
        }
    }

    /// Moves load to where it is paid for already. A heuristic may have left that unused, and its
    /// plan is then cheaper than it knows.
    pub fn use_prepaid(&self, assignments: &mut Vec<Assignment>) {
        if self.roles.iter().any(|it| matches!(it, Role::Prepaid(_))) {
            let periods = self.by_period(assignments).into_iter();
            *assignments = periods.flat_map(|it| self.with_prepaid_used(&it)).collect();
        }
    }

    /// The assignments of each period. Their clusters still count period after period.
    pub fn by_period(&self, assignments: &[Assignment]) -> Vec<Vec<Assignment>> {
        let mut periods = vec![Vec::new(); self.instance.period_count()];
        for &assignment in assignments {
            periods[self.instance.period_and_cluster(assignment.cluster).0].push(assignment);
        }
        periods
    }

    /// For the assignments of one period.
    fn with_prepaid_used(&self, assignments: &[Assignment]) -> Vec<Assignment> {
        let mut room: BTreeMap<usize, (SiteIndex, u64)> = BTreeMap::new();
        for (index, role) in self.roles.iter().enumerate() {
            if let Role::Prepaid(own) = *role {
                room.insert(
                    own,
                    (SiteIndex(index), *self.instance.capacity(SiteIndex(index)).end()),
                );
            }
        }
        for it in assignments.iter().filter(|it| self.roles[it.site.0] != Role::Own) {
            if let Some((_, left)) = self.own_site(it.site).and_then(|own| room.get_mut(&own)) {
                *left -= it.units;
            }
        }
        let mut units = BTreeMap::new();
        for it in assignments.iter() {
            let mut stays = it.units;
            if let Some((prepaid, left)) = room.get_mut(&it.site.0) {
                let moved = stays.min(*left);
                (stays, *left) = (stays - moved, *left - moved);
                *units.entry((*prepaid, it.cluster)).or_insert(0) += moved;
            }
            *units.entry((it.site, it.cluster)).or_insert(0) += stays;
        }
        let filled = units.into_iter().filter(|&(_, units)| units > 0);
        filled.map(|((site, cluster), units)| Assignment { site, cluster, units }).collect()
    }
}

fn free_name(wanted: &str, taken: &HashSet<String>) -> String {
    let mut name = wanted.to_owned();
    while taken.contains(&name) {
        name.push('_');
    }
    name
}

/// A site for unserved demand is near every cluster, which no location is. A place without a
/// location is left for the instance's check to name.
fn spell_out_latencies(data: &mut InstanceData) {
    let Some(model) = data.latency_model else { return };
    let row = |site: &DataCenter| {
        data.user_clusters
            .iter()
            .map(|it| Some(model.latency_ms(site.location?, it.location?)))
            .collect()
    };
    if let Some(latencies) = data.data_centers.iter().map(row).collect() {
        data.guarantees.insert(LATENCY.into(), latencies);
        data.latency_model = None;
    }
}

/// An added site has no location, so a price for each kilometre cannot apply to it.
fn spell_out_pair_costs(data: &mut InstanceData) {
    let Some(PairCosts::PerKm(price)) = data.pair_costs else { return };
    let row = |site: &DataCenter| {
        let clusters = data.user_clusters.iter();
        clusters.map(|it| Some(price * site.location?.distance_km(it.location?))).collect()
    };
    if let Some(rows) = data.data_centers.iter().map(row).collect() {
        data.pair_costs = Some(PairCosts::Matrix(rows));
    }
}

fn exempt_from_limit(data: &mut InstanceData, roles: &[Role], must_open: &[bool]) {
    for (index, site) in data.data_centers.iter_mut().enumerate() {
        site.exempt_from_max_open |= roles[index] != Role::Own || must_open[index];
    }
}

struct Reduction {
    data: InstanceData,
    roles: Vec<Role>,
    /// The name of that attribute.
    blocked: String,
    /// The planner's ids.
    taken: HashSet<String>,
}

impl Reduction {
    /// Returns what the site pays in any case.
    fn prepay(&mut self, index: usize) -> Result<f64> {
        let weights = self.data.periods.iter().map(|it| it.weight);
        let total_weight = weights.reduce(|sum, it| sum + it).unwrap_or(1.0);
        let site = &mut self.data.data_centers[index];
        let (minimum, maximum) = (site.min_capacity.ceil(), site.max_capacity.floor());
        if minimum > maximum {
            return Err(Error(format!(
                "{:?} must open, but no whole number of units lies between its minimum and its \
                 maximum: give a smaller --unit",
                site.id
            )));
        }
        let paid = site.fixed_cost + site.variable_cost * minimum * total_weight;
        (site.fixed_cost, site.min_capacity, site.max_capacity) = (0.0, 0.0, maximum - minimum);
        if minimum > 0.0 {
            let id = free_name(&format!("{} (prepaid)", site.id), &self.taken);
            let mut prepaid = DataCenter::new(id, 0.0, 0.0, 0.0, minimum);
            prepaid.location = site.location;
            self.data.data_centers.push(prepaid);
            self.roles.push(Role::Prepaid(index));
            self.data.guarantees.values_mut().for_each(|rows| rows.push(rows[index].clone()));
            match &mut self.data.pair_costs {
                Some(PairCosts::Matrix(rows)) => rows.push(rows[index].clone()),
                Some(PairCosts::Listed(rows)) => rows.push(rows[index].clone()),
                _ => {}
            }
        }
        Ok(paid)
    }

    /// Adds a site that meets every requirement of these clusters, and serves no others.
    fn add_site(&mut self, mut site: DataCenter, role: Role, clusters: &[usize]) {
        site.id = free_name(&site.id, &self.taken);
        for (name, rows) in &mut self.data.guarantees {
            let mut row =
                vec![f64::from(u8::from(*name == self.blocked)); self.data.user_clusters.len()];
            clusters.iter().for_each(|&cluster| row[cluster] = 0.0);
            rows.push(row);
        }
        match &mut self.data.pair_costs {
            Some(PairCosts::Matrix(rows)) => rows.push(vec![0.0; self.data.user_clusters.len()]),
            Some(PairCosts::Listed(rows)) => {
                rows.push(clusters.iter().map(|&it| (ClusterIndex(it), 0.0)).collect());
            }
            _ => {}
        }
        self.data.data_centers.push(site);
        self.roles.push(role);
    }

    fn add_unserved_site(&mut self, price: f64, clusters: &[usize]) {
        let demand: f64 =
            clusters.iter().map(|&it| self.data.user_clusters[it].demand.ceil()).sum();
        let site = DataCenter::new(
            format!("(unserved at {price})"),
            0.0,
            price,
            0.0,
            demand.min(MAX_CAPACITY),
        );
        self.add_site(site, Role::Unserved, clusters);
    }

    fn add_anchor(&mut self, cost: f64) {
        const ID: &str = "(must open)";
        // The latency model wants everything placed, though no limit applies here.
        let location = self.data.latency_model.and(self.data.data_centers[0].location);
        let mut cluster = UserCluster::new(free_name(ID, &self.taken), 1.0);
        cluster.location = location;
        self.data.user_clusters.push(cluster);
        for (name, rows) in &mut self.data.guarantees {
            for row in rows {
                row.reserve_exact(1);
                row.push(f64::from(u8::from(*name == self.blocked)));
            }
        }
        if let Some(PairCosts::Matrix(rows)) = &mut self.data.pair_costs {
            rows.iter_mut().for_each(|row| row.push(0.0));
        }
        let mut site = DataCenter::new(ID, cost, 0.0, 0.0, 1.0);
        site.location = location;
        self.add_site(site, Role::Anchor, &[self.data.user_clusters.len() - 1]);
    }
}
