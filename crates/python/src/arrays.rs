//! A problem from arrays. The package has checked their shapes.

use cdcsp_core::{
    DataCenter, InstanceData, LatencyModel, ListedPairs, Location, PairCosts, Period, UserCluster,
};
use cdcsp_plan::Arrays;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::bytes::{floats, integers};
use crate::errors::bad_input;
use crate::problem::Problem;

/// The arguments of `cdcsp.from_arrays`. A number that is left out is NaN.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Columns {
    site_ids: Vec<String>,
    cluster_ids: Vec<String>,
    /// Rows of fixed cost, variable cost, minimum, maximum, latitude and longitude.
    sites: PyBackedBytes,
    /// Rows of demand, unserved cost, latitude and longitude.
    clusters: PyBackedBytes,
    requirements: Vec<(String, PyBackedBytes)>,
    guarantees: Vec<(String, PyBackedBytes)>,
    /// Rows of site and cluster, by ascending site. No other pair may be used.
    listed_pairs: Option<PyBackedBytes>,
    latency_model: Option<(f64, f64)>,
    must_open: Vec<usize>,
    /// Each one's id and weight.
    periods: Vec<(String, f64)>,
    /// A row for each cluster, with its demand in each period.
    period_demands: PyBackedBytes,
    pair_costs: Option<PyBackedBytes>,
    pair_cost_per_km: Option<f64>,
}

/// With only one of the two, the instance's own check names the other.
fn location(latitude: f64, longitude: f64) -> Option<Location> {
    (!latitude.is_nan() || !longitude.is_nan()).then_some(Location { latitude, longitude })
}

impl Columns {
    fn arrays(self) -> Arrays {
        let (mut data, mut unserved_costs) = (InstanceData::default(), Vec::new());
        for (id, row) in self.site_ids.into_iter().zip(floats(&self.sites).as_chunks().0) {
            let [fixed_cost, variable_cost, minimum, maximum, latitude, longitude] = *row;
            let mut site = DataCenter::new(id, fixed_cost, variable_cost, minimum, maximum);
            site.location = location(latitude, longitude);
            data.data_centers.push(site);
        }
        for (id, row) in self.cluster_ids.into_iter().zip(floats(&self.clusters).as_chunks().0) {
            let [demand, unserved_cost, latitude, longitude] = *row;
            if !unserved_cost.is_nan() {
                unserved_costs.push((data.user_clusters.len(), unserved_cost));
            }
            let mut cluster = UserCluster::new(id, demand);
            cluster.location = location(latitude, longitude);
            data.user_clusters.push(cluster);
        }
        for (attribute, limits) in self.requirements {
            for (cluster, limit) in data.user_clusters.iter_mut().zip(floats(&limits)) {
                if limit != f64::INFINITY {
                    cluster.requirements.insert(attribute.clone(), limit);
                }
            }
        }
        let row_bytes = size_of::<f64>() * data.user_clusters.len();
        for (attribute, matrix) in self.guarantees {
            let row = |site| matrix.get(site * row_bytes..(site + 1) * row_bytes).map(floats);
            data.guarantees.insert(attribute, (0..data.data_centers.len()).flat_map(row).collect());
        }
        if let Some(pairs) = self.listed_pairs {
            let (mut lists, mut numbers) =
                (vec![Vec::new(); data.user_clusters.len()], integers(&pairs));
            while let Some((site, cluster)) = numbers.next().zip(numbers.next()) {
                lists[cluster as usize].push(site as u32);
            }
            data.listed_pairs = Some(ListedPairs::new(lists));
        }
        data.periods =
            self.periods.into_iter().map(|(id, weight)| Period::new(id, weight)).collect();
        let demands = floats(&self.period_demands);
        let rows = demands.chunks(data.periods.len().max(1));
        data.user_clusters
            .iter_mut()
            .zip(rows)
            .for_each(|(it, row)| it.period_demands = row.to_vec());
        let matrix = self.pair_costs.map(|matrix| {
            let row = |site| matrix.get(site * row_bytes..(site + 1) * row_bytes).map(floats);
            PairCosts::Matrix((0..data.data_centers.len()).flat_map(row).collect())
        });
        data.pair_costs = matrix.or(self.pair_cost_per_km.map(PairCosts::PerKm));
        data.latency_model =
            self.latency_model.map(|(base_ms, ms_per_km)| LatencyModel { base_ms, ms_per_km });
        let arrays = self.must_open.into_iter().fold(Arrays::new(data), Arrays::must_open);
        unserved_costs.into_iter().fold(arrays, |it, (at, price)| it.unserved_cost(at, price))
    }
}

#[pyfunction]
pub fn from_arrays(py: Python<'_>, columns: Columns) -> PyResult<Problem> {
    let arrays = columns.arrays();
    Ok(py.detach(|| cdcsp_plan::Problem::from_arrays(arrays)).map_err(bad_input)?.into())
}
