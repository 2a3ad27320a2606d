//! A problem solved under each of several limits on sites.

use pyo3::prelude::*;

use crate::errors::no_plan;
use crate::picture::file;
use crate::problem::Problem;
use crate::solve::Search;

#[pyclass(frozen, module = "cdcsp._native")]
pub struct Curve(cdcsp_plan::Curve);

#[pyfunction]
pub fn curve(
    py: Python<'_>,
    problem: &Problem,
    lowest: usize,
    highest: usize,
    search: Search,
) -> PyResult<Curve> {
    let (solver, mut exception) = (search.solver()?, None);
    let curve = py.detach(|| {
        problem.inner.curve(lowest..=highest, |limited| {
            let outcome = search.run(&*solver, limited.instance(), None);
            outcome.map_err(|it| exception = Some(it)).ok()
        })
    });
    exception.map_or_else(|| curve.map(Curve).map_err(no_plan), Err)
}

type Number = Option<f64>;
type Row = (usize, &'static str, Number, Number, Vec<usize>, Number, Number);

#[pymethods]
impl Curve {
    fn rows(&self) -> Vec<Row> {
        let row = |it: &cdcsp_plan::CurvePoint| {
            let (status, sites) = (it.status.name(), it.open_sites.clone());
            (it.max_sites, status, it.cost, it.lower_bound, sites, it.unserved, it.mean_distance)
        };
        self.0.points().iter().map(row).collect()
    }

    fn notes(&self) -> Vec<String> {
        self.0.notes().to_vec()
    }

    fn distance_attribute(&self) -> Option<&str> {
        self.0.distance_attribute()
    }

    fn summary(&self) -> String {
        self.0.to_string()
    }

    fn csv(&self) -> String {
        self.0.csv()
    }

    fn plot(&self, py: Python<'_>, title: &str, ending: &str) -> PyResult<Vec<u8>> {
        py.detach(|| file(&self.0.plot(title), ending))
    }
}
