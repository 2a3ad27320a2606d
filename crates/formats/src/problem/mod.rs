//! A planner's problem, and the instance of the paper's model that has the same optimum.

mod blocked_pairs;
mod reduction;

use std::collections::BTreeMap;

use cdcsp_core::limits::MAX_CAPACITY;
use cdcsp_core::{Assignment, DataCenter, Instance, InstanceData, SiteIndex, UserCluster};

pub use self::blocked_pairs::BlockedPairs;
pub use self::reduction::ModelExtensions;
pub use crate::separation::Separation;
pub use crate::units::Dimension;

/// The id of the anchor, the start of that of a site for unserved demand, and the end of that of a
/// prepaid site.
const ANCHOR: &str = "(must open)";
const UNSERVED: &str = "(unserved at ";
const PREPAID: &str = " (prepaid)";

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
    /// The attributes with given values that measure time or distance. A plan should prefer the
    /// first.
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
    /// The sites of the instance that belong in any choice of sites: those that must open, and
    /// those that were added.
    pub fn given_sites(&self) -> impl Iterator<Item = SiteIndex> + '_ {
        let is_given = |site: &usize| self.must_open.get(*site) != Some(&false);
        (0..self.roles.len()).filter(is_given).map(SiteIndex)
    }

    /// Whether it comes from a file that was saved after a reduction. The added sites then pass for
    /// the planner's own, and only their ids tell them apart.
    pub fn has_saved_additions(&self) -> bool {
        let is_added = |id: &str| id == ANCHOR || id.starts_with(UNSERVED) || id.ends_with(PREPAID);
        self.sites.iter().any(|site| is_added(&site.id))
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

    /// Does what `use_prepaid` does, for the assignments of one period.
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

/// Gives each unlimited site room for all demand, and returns which sites those are. A larger
/// number would only strain the solvers' tolerances.
pub fn bound_capacities(data: &mut InstanceData) -> Vec<bool> {
    let total = total_of_peaks(data);
    let bound = |site: &mut DataCenter| {
        let is_unlimited = site.max_capacity == f64::INFINITY;
        if is_unlimited {
            site.max_capacity = total.max(site.min_capacity.ceil());
        }
        is_unlimited
    };
    data.data_centers.iter_mut().map(bound).collect()
}

/// The sum of each cluster's highest demand, in whole units. A demand that is not valid is left
/// for the instance's check to name.
pub fn total_of_peaks(data: &InstanceData) -> f64 {
    let peak =
        |it: &UserCluster| it.period_demands.iter().copied().reduce(f64::max).unwrap_or(it.demand);
    data.user_clusters.iter().map(|it| peak(it).ceil().max(0.0)).sum::<f64>().min(MAX_CAPACITY)
}

fn exempt_from_limit(data: &mut InstanceData, roles: &[Role], must_open: &[bool]) {
    for (index, site) in data.data_centers.iter_mut().enumerate() {
        site.exempt_from_max_open |= roles[index] != Role::Own || must_open[index];
    }
}
