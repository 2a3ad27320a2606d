//! Instances from the census.

use std::path::PathBuf;

use cdcsp_generator::{Case, Counties, Parameters, Preset};
use pyo3::prelude::*;

use crate::errors::bad_input;
use crate::problem::Problem;
use crate::settings::overridden;

#[pyfunction]
pub fn generate(
    py: Python<'_>,
    case: &str,
    seed: u64,
    index: u64,
    preset: &str,
    counties: Option<PathBuf>,
    parameters: &str,
) -> PyResult<Problem> {
    let case: Case = case.parse().map_err(bad_input)?;
    let preset: Preset = serde_json::from_value(preset.into())
        .map_err(|cause| bad_input(format!("preset: {cause}")))?;
    let parameters = overridden(Parameters::from(preset), parameters)?;
    let drawn = py.detach(|| {
        let counties = counties.as_deref().map_or_else(Counties::census, Counties::read)?;
        cdcsp_generator::generate(&counties, &parameters, case, seed, index)
    });
    Ok(drawn.map_err(bad_input)?.instance.into())
}
