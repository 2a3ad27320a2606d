//! A problem, and its numbers as arrays.

use std::path::PathBuf;
use std::sync::OnceLock;

use cdcsp_core::{ClusterIndex, Evaluator, Instance, Location, SiteIndex, check};
use pyo3::prelude::*;

use crate::bytes::{self, from_floats, from_integers};
use crate::errors::{bad_input, no_plan};

/// The most pairs of a matrix of pair costs. Each takes 8 bytes.
const MAX_DENSE_PAIRS: usize = 100_000_000;

#[pyclass(frozen, module = "cdcsp._native")]
pub struct Problem {
    pub inner: cdcsp_plan::Problem,
    /// Some site costs nothing to open, so making a plan from a solution may open or close it.
    pub has_free_sites: bool,
    evaluator: OnceLock<Evaluator>,
}

impl From<cdcsp_plan::Problem> for Problem {
    fn from(inner: cdcsp_plan::Problem) -> Self {
        let sites = &inner.instance().data().data_centers;
        let has_free_sites = sites.iter().any(|site| site.fixed_cost == 0.0);
        Self { inner, has_free_sites, evaluator: OnceLock::new() }
    }
}

impl From<Instance> for Problem {
    fn from(instance: Instance) -> Self {
        cdcsp_plan::Problem::from_instance(instance).into()
    }
}

#[pyfunction]
pub fn read(py: Python<'_>, path: PathBuf, layout: Option<&str>) -> PyResult<Problem> {
    let layout = layout.map(str::parse).transpose().map_err(bad_input)?;
    Ok(py.detach(|| cdcsp_formats::read_instance_in(&path, layout)).map_err(bad_input)?.0.into())
}

#[pyfunction]
pub fn parse(py: Python<'_>, text: &str) -> PyResult<Problem> {
    Ok(py.detach(|| cdcsp_formats::parse_instance(text)).map_err(bad_input)?.into())
}

impl Problem {
    pub fn instance(&self) -> &Instance {
        self.inner.instance()
    }

    pub fn evaluator(&self) -> &Evaluator {
        self.evaluator.get_or_init(|| Evaluator::new(self.instance()))
    }

    fn sites(&self) -> impl Iterator<Item = SiteIndex> + use<> {
        (0..self.shape().0).map(SiteIndex)
    }

    fn clusters(&self) -> impl Iterator<Item = ClusterIndex> + use<> {
        (0..self.shape().1).map(ClusterIndex)
    }
}

/// For each site and cluster in turn. A pair that cannot be used has an infinite cost.
fn pair_costs(instance: &Instance) -> PyResult<Vec<u8>> {
    let (sites, clusters) =
        (instance.data().data_centers.len(), instance.data().user_clusters.len());
    if sites.saturating_mul(clusters) > MAX_DENSE_PAIRS {
        let cause = format!("the matrix would have more pairs than the limit of {MAX_DENSE_PAIRS}");
        return Err(bad_input(format!("pair_costs: {cause}")));
    }
    let mut costs = vec![f64::INFINITY; sites * clusters];
    for cluster in (0..clusters).map(ClusterIndex) {
        for site in instance.eligible_sites(cluster) {
            costs[site.0 * clusters + cluster.0] = instance.pair_cost(site, cluster);
        }
    }
    Ok(from_floats(costs))
}

fn coordinates(location: Option<Location>) -> [f64; 2] {
    location.map_or([f64::NAN; 2], |at| [at.latitude, at.longitude])
}

#[pymethods]
impl Problem {
    /// The numbers of sites and clusters.
    pub fn shape(&self) -> (usize, usize) {
        let data = self.instance().data();
        (data.data_centers.len(), data.user_clusters.len())
    }

    /// The same problem, without the work that `evaluate` has done for it.
    fn fresh(&self) -> Self {
        self.inner.clone().into()
    }

    fn notes(&self) -> Vec<String> {
        self.inner.notes().to_vec()
    }

    fn site_ids(&self) -> Vec<&str> {
        self.instance().data().data_centers.iter().map(|site| site.id.as_str()).collect()
    }

    fn cluster_ids(&self) -> Vec<&str> {
        self.instance().data().user_clusters.iter().map(|cluster| cluster.id.as_str()).collect()
    }

    fn period_ids(&self) -> Vec<&str> {
        self.instance().data().periods.iter().map(|period| period.id.as_str()).collect()
    }

    fn is_extended(&self) -> bool {
        self.instance().is_extended()
    }

    fn has_pair_costs(&self) -> bool {
        self.instance().has_pair_costs()
    }

    fn max_sites(&self) -> Option<usize> {
        self.inner.max_sites()
    }

    fn with_max_sites(&self, py: Python<'_>, limit: usize) -> PyResult<Self> {
        py.detach(|| self.inner.with_max_sites(limit)).map(Self::from).map_err(no_plan)
    }

    /// The array that the package's `Instance` offers under this name.
    fn column(&self, name: &str) -> PyResult<Vec<u8>> {
        let instance = self.instance();
        let sites = instance.data().data_centers.iter();
        let clusters = instance.data().user_clusters.iter();
        let periods = 0..instance.period_count();
        Ok(match name {
            "fixed_cost" => from_floats(sites.map(|site| site.fixed_cost)),
            "variable_cost" => from_floats(sites.map(|site| site.variable_cost)),
            "min_capacity" => from_integers(self.sites().map(|it| *instance.capacity(it).start())),
            "max_capacity" => from_integers(self.sites().map(|it| *instance.capacity(it).end())),
            "demand" => from_integers(self.clusters().map(|cluster| instance.demand(cluster))),
            "period_demand" => {
                from_integers(periods.flat_map(|it| instance.demands_in(it).iter().copied()))
            }
            "period_weights" => from_floats(periods.map(|it| instance.weight(it))),
            "pair_costs" => pair_costs(instance)?,
            "site_locations" => from_floats(sites.flat_map(|it| coordinates(it.location))),
            "cluster_locations" => from_floats(clusters.flat_map(|it| coordinates(it.location))),
            _ => return Err(bad_input(format!("an instance has no array {name:?}"))),
        })
    }

    fn eligible_pairs(&self) -> usize {
        self.instance().eligible_pairs()
    }

    /// The offsets and indices of compressed rows: each site's clusters, or each cluster's sites.
    fn eligibility(&self, by_site: bool) -> (Vec<u8>, Vec<u8>) {
        let instance = self.instance();
        let mut indices = Vec::with_capacity(size_of::<u64>() * instance.eligible_pairs());
        let mut offsets = vec![0];
        let mut add_row = |row: &mut dyn Iterator<Item = usize>| {
            row.for_each(|index| indices.extend((index as u64).to_ne_bytes()));
            offsets.push((indices.len() / size_of::<u64>()) as u64);
        };
        if by_site {
            self.sites().for_each(|it| add_row(&mut instance.eligible_clusters(it).map(|it| it.0)));
        } else {
            self.clusters().for_each(|it| add_row(&mut instance.eligible_sites(it).map(|it| it.0)));
        }
        (from_integers(offsets), indices)
    }

    /// Every constraint that the assignments break.
    fn violations(&self, assignments: &[u8]) -> Vec<String> {
        let violations = check(self.instance(), &bytes::assignments(assignments)).err();
        violations.iter().flatten().map(ToString::to_string).collect()
    }

    fn json(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        let mut json = Vec::new();
        py.detach(|| cdcsp_formats::write_instance(self.instance(), &mut json))?;
        Ok(json)
    }
}
