//! A problem that a program holds in memory.

use cdcsp_core::limits::MAX_COST;
use cdcsp_core::{Instance, InstanceData};
use cdcsp_formats::problem::{BlockedPairs, ModelExtensions, Problem, bound_capacities};

use crate::error::Error;

/// Sites, clusters and guarantees in memory, with what a planner may ask beyond the paper's model.
/// Demand is split in whole units. A site whose maximum capacity is infinite is unlimited.
///
/// ```
/// use cdcsp_plan::core::{DataCenter, InstanceData, Limits, UserCluster, solvers::Compact};
/// use cdcsp_plan::{Arrays, Problem};
///
/// let data = InstanceData::new(
///     vec![DataCenter::new("rack", 10.0, 1.0, 0.0, 8.0)],
///     vec![UserCluster::new("town", 12.0)],
/// );
/// let problem = Problem::from_arrays(Arrays::new(data).unserved_cost(0, 5.0))?;
/// let plan = problem.solve(&Compact::default(), &Limits::default())?;
/// assert_eq!((plan.cost(), plan.unserved()[0].units), (38.0, 4.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Arrays {
    data: InstanceData,
    must_open: Vec<usize>,
    unserved_costs: Vec<(usize, f64)>,
}

impl Arrays {
    /// A problem in which any site may stay closed, and all demand must be served.
    pub fn new(data: InstanceData) -> Self {
        Self { data, must_open: Vec::new(), unserved_costs: Vec::new() }
    }

    /// Keeps the site with this index open, whatever it costs.
    pub fn must_open(mut self, site: usize) -> Self {
        self.must_open.push(site);
        self
    }

    /// Allows the demand of the cluster with this index to go unserved, at a price for each unit.
    pub fn unserved_cost(mut self, cluster: usize, price: f64) -> Self {
        self.unserved_costs.push((cluster, price));
        self
    }

    pub(crate) fn reduce(mut self) -> Result<Problem, Error> {
        let unlimited = bound_capacities(&mut self.data);
        Ok(Problem { unlimited, ..self.reduce_bounded()? })
    }

    fn reduce_bounded(self) -> Result<Problem, Error> {
        // The reduction relies on valid data, such as matrices of the right shape.
        let instance = Instance::new(self.data).map_err(Error::new)?;
        if self.must_open.is_empty() && self.unserved_costs.is_empty() {
            return Ok(instance.into());
        }
        let (mut data, limit) = (instance.data().clone(), instance.max_open());
        data.max_open = None;
        let (sites, clusters) = (data.data_centers.len(), data.user_clusters.len());
        let (mut must_open, mut unserved_costs) = (vec![false; sites], vec![None; clusters]);
        for site in self.must_open {
            let missing = || Error(format!("must_open: index {site} is not among {sites} sites"));
            *must_open.get_mut(site).ok_or_else(missing)? = true;
        }
        for (cluster, price) in self.unserved_costs {
            let slot = unserved_costs.get_mut(cluster).ok_or_else(|| {
                Error(format!("unserved_cost: index {cluster} is not among {clusters} clusters"))
            })?;
            if !(0.0..=MAX_COST).contains(&price) {
                return Err(Error(format!(
                    "unserved_cost of {:?}: {price} is not a number from 0 to {MAX_COST:e}",
                    data.user_clusters[cluster].id
                )));
            }
            *slot = Some(price);
        }
        let blocked = BlockedPairs::new(sites, clusters);
        let extensions = ModelExtensions {
            unit: 1.0,
            must_open,
            unserved_costs,
            blocked,
            shows_distance: false,
        };
        let problem = Problem::reduce(data, extensions).map_err(Error::new)?.map_err(Error::new)?;
        let Some(limit) = limit else { return Ok(problem) };
        problem.with_max_sites(limit).ok_or_else(|| {
            let forced = problem.forced_sites();
            Error(format!("the limit on sites is {limit}, but {forced} sites must open"))
        })
    }
}
