//! The cheapest assignment for a choice of sites, for searches that are written elsewhere.

use crate::extended;
use crate::index::SiteIndex;
use crate::instance::Instance;
use crate::load_model::{LoadModel, Placement};
use crate::site_set::SiteSet;
use crate::solution::{Assignment, Outcome};

/// Assigns demand to given sites at least cost. Make one for an instance, and ask it many times.
///
/// ```
/// use cdcsp_core::{DataCenter, Evaluator, Instance, InstanceData, SiteIndex, UserCluster, check};
///
/// let instance = Instance::new(InstanceData::new(
///     vec![
///         DataCenter::new("small", 10.0, 2.0, 0.0, 8.0),
///         DataCenter::new("large", 30.0, 1.0, 20.0, 50.0),
///     ],
///     vec![UserCluster::new("town", 12.0)],
/// ))?;
/// let evaluator = Evaluator::new(&instance);
/// assert_eq!(evaluator.assign([SiteIndex(0)]), None);
/// let assignments = evaluator.assign([SiteIndex(1)]).unwrap_or_default();
/// assert_eq!(check(&instance, &assignments).map(|cost| cost.total), Ok(50.0));
/// # Ok::<(), cdcsp_core::InstanceError>(())
/// ```
pub struct Evaluator(Model);

enum Model {
    Plain(LoadModel),
    /// An extended instance, or one that is too sparse for bitsets, is assigned by minimum-cost
    /// flow.
    Whole(Box<Instance>),
}

impl Evaluator {
    /// Merges the clusters that have the same eligible sites, which makes each evaluation faster.
    pub fn new(instance: &Instance) -> Self {
        Self(match instance.is_extended() || instance.is_sparse() {
            true => Model::Whole(Box::new(instance.clone())),
            false => Model::Plain(LoadModel::new(instance)),
        })
    }

    /// The solution of least cost when all these sites are open and their minimum loads are paid.
    /// A site that gets no load is then left closed, so its cost is saved. It is `None` if the
    /// sites cannot serve all demand, or if the instance lacks one of them.
    ///
    /// It takes periods and pair costs into account, but leaves the limit on sites to
    /// [`crate::check`].
    pub fn assign(&self, sites: impl IntoIterator<Item = SiteIndex>) -> Option<Vec<Assignment>> {
        let count = match &self.0 {
            Model::Plain(model) => model.sites.len(),
            Model::Whole(instance) => instance.sites.len(),
        };
        let mut open = SiteSet::empty(count);
        for SiteIndex(site) in sites {
            (site < count).then(|| open.insert(site))?;
        }
        match &self.0 {
            Model::Plain(model) => Some(Placement::of(model, &open)?.outcome().assignments),
            Model::Whole(instance) if instance.is_extended() => extended::assign(instance, &open),
            Model::Whole(instance) => {
                Some(Outcome::topped_up(instance, extended::assign(instance, &open)?).assignments)
            }
        }
    }
}
