//! The reduction of a planner's problem to an instance of the paper's model.
//!
//! The instance starts with the planner's own sites and clusters, and what the model lacks is added
//! behind them.
//! - A site that must open keeps the capacity beyond its minimum, without a fixed cost. The minimum
//!   becomes a free *prepaid* site. One *anchor* site, which an anchor cluster forces open, bears
//!   what all those pay in any case.
//! - Demand may go unserved through an added site at that price.
//! - No added site counts towards a limit on sites. A site that must open does not either, but the
//!   limit is lower by one for it.
//! - A pair that is ruled out in any other way than by a maximum has a 1 in the attribute
//!   `blocked`, of which every cluster accepts only 0. If the instance lists its pairs, such a pair
//!   is simply not listed.

use std::collections::{BTreeMap, HashSet};

use cdcsp_core::limits::{MAX_CAPACITY, check_size};
use cdcsp_core::{
    ClusterIndex, DataCenter, Instance, InstanceData, InstanceError, LATENCY, Location, PairCosts,
    SiteIndex, UserCluster,
};

use super::blocked_pairs::{BlockedPairs, check_pairs};
use super::{ANCHOR, PREPAID, Problem, Role, Separation, UNSERVED, exempt_from_limit};
use crate::error::{Error, Result};
use crate::listed_pairs::{self, has_matrix, list_if_sparse};

/// What a planner asks for beyond the model.
pub struct ModelExtensions {
    pub unit: f64,
    pub must_open: Vec<bool>,
    /// For a unit of each cluster's demand. `None` must be served.
    pub unserved_costs: Vec<Option<f64>>,
    pub blocked: BlockedPairs,
    pub shows_distance: bool,
}

impl Problem {
    /// Builds the instance. The inner error is about one of the planner's own sites or clusters if
    /// its index belongs to one.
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
        let added = forced.len() + by_price.len();
        if added > 0 {
            // One more site and one more cluster may become the anchor.
            let size = (sites.len() + added + 1, clusters + 1);
            check_size(size.0, size.1).map_err(Error)?;
            if blocked.rows.is_empty()
                && let Err(fault) = list_if_sparse(&mut data, added)
            {
                return Ok(Err(fault));
            }
            if data.listed_pairs.is_none() || has_matrix(&data) {
                check_pairs(size.0, size.1)?;
            }
        }
        if data.listed_pairs.is_some() {
            blocked.remove_from_lists(&mut data);
            move_latency_limits_to_lists(&mut data, by_price.values().flatten().copied());
        } else if added > 0 {
            blocked.allocate()?;
            if !by_price.is_empty() {
                spell_out_latencies(&mut data);
            }
        }
        if added > 0 {
            spell_out_pair_costs(&mut data);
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
        reduction.list_prepaid_sites();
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

/// A site for unserved demand must be within the latency limit of all its `clusters`, which no
/// location is. So their lists are cut down to the sites within the limit, which is then dropped.
fn move_latency_limits_to_lists(data: &mut InstanceData, clusters: impl Iterator<Item = usize>) {
    let mut clusters = clusters.peekable();
    if data.latency_model.is_none() || clusters.peek().is_none() {
        return;
    }
    // Invalid data is left for the check of the final instance to name.
    let Ok(instance) = Instance::new(data.clone()) else { return };
    for cluster in clusters {
        let is_eligible = instance.site_filter(ClusterIndex(cluster));
        listed_pairs::retain(data, cluster, |_, site| is_eligible(SiteIndex(site as usize)));
        data.user_clusters[cluster].requirements.remove(LATENCY);
    }
}

/// An added site has no location, so a price for each kilometre cannot apply to it.
fn spell_out_pair_costs(data: &mut InstanceData) {
    let Some(PairCosts::PerKm(price)) = data.pair_costs else { return };
    if let Some(listed) = &data.listed_pairs {
        let mut rows = vec![Vec::new(); data.data_centers.len()];
        for (index, (cluster, sites)) in data.user_clusters.iter().zip(&listed.sites).enumerate() {
            for site in sites.iter().map(|&site| site as usize) {
                let ends = data.data_centers[site].location.zip(cluster.location);
                let Some((from, to)) = ends else { return };
                rows[site].push((ClusterIndex(index), price * from.distance_km(to)));
            }
        }
        data.pair_costs = Some(PairCosts::Listed(rows));
        return;
    }
    let row = |site: &DataCenter| {
        let clusters = data.user_clusters.iter();
        clusters.map(|it| Some(price * site.location?.distance_km(it.location?))).collect()
    };
    if let Some(rows) = data.data_centers.iter().map(row).collect() {
        data.pair_costs = Some(PairCosts::Matrix(rows));
    }
}

struct Reduction {
    data: InstanceData,
    roles: Vec<Role>,
    /// The name of the attribute that rules pairs out.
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
            let id = free_name(&format!("{}{PREPAID}", site.id), &self.taken);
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

    /// If pairs are listed, lists each prepaid site wherever the planner's own site is.
    fn list_prepaid_sites(&mut self) {
        let Some(listed) = &mut self.data.listed_pairs else { return };
        let mut prepaid_of = vec![None; self.roles.len()];
        for (index, role) in self.roles.iter().enumerate() {
            if let Role::Prepaid(own) = *role {
                prepaid_of[own] = Some(index as u32);
            }
        }
        for (cluster, sites) in listed.sites.iter_mut().enumerate() {
            for position in 0..sites.len() {
                let Some(prepaid) = prepaid_of[sites[position] as usize] else { continue };
                sites.push(prepaid);
                for lists in listed.guarantees.values_mut() {
                    let value = lists[cluster][position];
                    lists[cluster].push(value);
                }
            }
        }
    }

    /// The latency model wants everything placed, though no limit applies to what is added.
    fn any_location(&self) -> Option<Location> {
        let clusters = self.data.user_clusters.iter().map(|it| it.location);
        let mut locations = self.data.data_centers.iter().map(|it| it.location).chain(clusters);
        self.data.latency_model.and_then(|_| locations.find_map(|it| it))
    }

    /// Adds a site that meets every requirement of these clusters, and serves no others.
    fn add_site(&mut self, mut site: DataCenter, role: Role, clusters: &[usize]) {
        site.id = free_name(&site.id, &self.taken);
        if role == Role::Anchor || self.data.listed_pairs.is_some() {
            site.location = self.any_location();
        }
        if let Some(listed) = &mut self.data.listed_pairs {
            for &cluster in clusters {
                listed.sites[cluster].reserve_exact(1);
                listed.sites[cluster].push(self.data.data_centers.len() as u32);
                listed.guarantees.values_mut().for_each(|lists| lists[cluster].push(0.0));
            }
        }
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
            format!("{UNSERVED}{price})"),
            0.0,
            price,
            0.0,
            demand.min(MAX_CAPACITY),
        );
        self.add_site(site, Role::Unserved, clusters);
    }

    fn add_anchor(&mut self, cost: f64) {
        let mut cluster = UserCluster::new(free_name(ANCHOR, &self.taken), 1.0);
        cluster.location = self.any_location();
        self.data.user_clusters.push(cluster);
        if let Some(listed) = &mut self.data.listed_pairs {
            listed.sites.push(Vec::new());
            listed.guarantees.values_mut().for_each(|lists| lists.push(Vec::new()));
        }
        for (name, rows) in &mut self.data.guarantees {
            for row in rows {
                row.reserve_exact(1);
                row.push(f64::from(u8::from(*name == self.blocked)));
            }
        }
        if let Some(PairCosts::Matrix(rows)) = &mut self.data.pair_costs {
            rows.iter_mut().for_each(|row| row.push(0.0));
        }
        let site = DataCenter::new(ANCHOR, cost, 0.0, 0.0, 1.0);
        self.add_site(site, Role::Anchor, &[self.data.user_clusters.len() - 1]);
    }
}
