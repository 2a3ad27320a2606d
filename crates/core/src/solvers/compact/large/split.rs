//! From an instance to the components that presolve leaves, and from their plans back to its plan.

use std::hash::BuildHasher;
use std::sync::{Arc, OnceLock};

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::greedy::Greedy;
use super::plan::{Plan, Share};
use super::presolve::{Members, presolve};
use crate::instance::Site;
use crate::list_model::ListModel;
use crate::lists::Lists;
use crate::load_model::LoadModel;
use crate::solvers::compact::reduction::Reduction;
use crate::solvers::{Monitor, threads};
use crate::{Assignment, Instance};

/// Stands for the number of a site that presolve has removed.
const REMOVED: u32 = u32::MAX;

/// A component as a model of its own, in which clusters with the same sites are one class.
pub struct Submodel {
    pub model: ListModel,
    /// Each site's index in the instance.
    sites: Vec<u32>,
    /// Each cluster of the instance that belongs here, with its class, by ascending cluster.
    clusters: Vec<(u32, u32)>,
    bitsets: OnceLock<Arc<LoadModel>>,
}

pub struct Split {
    pub submodels: Vec<Submodel>,
    reduction: Reduction,
}

impl Split {
    /// The instance must be feasible. `None` if the monitor stops it.
    pub fn new(
        instance: &Instance,
        sites_of: &Lists,
        threads: usize,
        monitor: &Monitor,
    ) -> Option<Self> {
        let goes_on = || (!monitor.must_stop()).then_some(());
        let (reduction, components) = presolve(instance, sites_of, monitor)?;
        let mut numbers = vec![REMOVED; instance.sites.len()];
        for members in &components {
            members.sites.iter().zip(0..).for_each(|(&site, new)| numbers[site as usize] = new);
        }
        let mut tasks: Vec<_> = components.into_iter().map(|members| (members, None)).collect();
        threads::for_each(threads, &mut tasks, |(members, submodel)| {
            let members = std::mem::take(members);
            *submodel = goes_on().map(|()| Submodel::new(instance, sites_of, members, &numbers));
        });
        let submodels = tasks.into_iter().map(|(_, submodel)| submodel).collect::<Option<_>>()?;
        goes_on().map(|()| Self { submodels, reduction })
    }

    pub fn forced_cost(&self, sites: &[Site]) -> f64 {
        self.reduction.forced.iter().fold(0.0, |sum, &site| sum + sites[site].fixed)
    }

    /// The instance's plan, from a plan of each submodel.
    pub fn join<'a>(
        &self,
        instance: &Instance,
        greedy: &Greedy,
        plans: impl Iterator<Item = &'a Plan>,
    ) -> Option<Plan> {
        let mut joined = Plan::empty(instance.sites.len());
        for (submodel, plan) in self.submodels.iter().zip(plans) {
            submodel.share_out(plan, &instance.demand, &mut joined);
        }
        // The clusters that presolve has removed fit into the open covering sites, at no cost.
        let mut capacities: Vec<u64> =
            (0..instance.sites.len()).map(|site| joined.service(site).load).collect();
        let Reduction { covering, forced, .. } = &self.reduction;
        for site in joined.open().common(covering).chain(forced.iter().copied()) {
            capacities[site] = instance.sites[site].max;
        }
        greedy.complete_within(joined, |site| capacities[site])
    }
}

impl Submodel {
    /// `numbers` has each site's index within its own component.
    fn new(instance: &Instance, all_sites_of: &Lists, members: Members, numbers: &[u32]) -> Self {
        let (mut sites_of, mut demand) = (Lists::new(members.sites.len()), Vec::new());
        let (mut classes, mut row) = (FxHashMap::<u64, usize>::default(), Vec::new());
        let mut clusters = Vec::with_capacity(members.clusters.len());
        for cluster in members.clusters {
            let eligible = all_sites_of.row(cluster as usize).iter();
            row.clear();
            row.extend(eligible.map(|&site| numbers[site as usize]).filter(|&it| it != REMOVED));
            let mut class = *classes.entry(FxBuildHasher.hash_one(&row)).or_insert(demand.len());
            if class == demand.len() || sites_of.row(class) != row {
                class = demand.len();
                sites_of.push(row.iter().copied());
                demand.push(0);
            }
            demand[class] += instance.demand[cluster as usize];
            clusters.push((cluster, class as u32));
        }
        clusters.sort_unstable();
        let data = members.sites.iter().map(|&site| instance.sites[site as usize]).collect();
        let model = ListModel::new(data, demand, sites_of);
        Self { model, sites: members.sites, clusters, bitsets: OnceLock::new() }
    }

    /// The same model on bitsets. Its clusters are the classes here.
    pub fn bitsets(&self) -> &Arc<LoadModel> {
        self.bitsets.get_or_init(|| Arc::new(LoadModel::of_lists(&self.model)))
    }

    /// What a plan of the instance does within this submodel. It may leave demand unserved, because
    /// presolve has removed some of its sites.
    pub fn part_of(&self, whole: &Plan) -> Plan {
        let mut plan = Plan::empty(self.sites.len());
        for (site, &original) in self.sites.iter().enumerate() {
            for &Share { class: cluster, units } in &whole.service(original as usize).shares {
                if let Ok(position) = self.clusters.binary_search_by_key(&cluster, |it| it.0) {
                    let class = self.clusters[position].1;
                    plan.add(site, Share { class, units }, &self.model.demand);
                }
            }
        }
        plan
    }

    /// Divides each class's units among its clusters, and adds them to the instance's plan.
    fn share_out(&self, plan: &Plan, demand: &[u64], whole: &mut Plan) {
        let mut shares = plan.assignments();
        let first_of = |class: usize| shares.partition_point(|it| it.cluster.0 < class);
        let mut next_shares: Vec<usize> = (0..self.model.demand.len()).map(first_of).collect();
        for &(cluster, class) in &self.clusters {
            let (mut missing, next) = (demand[cluster as usize], &mut next_shares[class as usize]);
            while missing > 0 {
                let Assignment { site, units: left, .. } = &mut shares[*next];
                let units = missing.min(*left);
                whole.add(self.sites[site.0] as usize, Share { class: cluster, units }, demand);
                missing -= units;
                *left -= units;
                *next += usize::from(*left == 0);
            }
        }
    }
}
