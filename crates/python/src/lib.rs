//! The native part of the Python package `cdcsp`. The package's own classes wrap these, and
//! `python/cdcsp/_native.pyi` gives their types.
//!
//! Arrays cross the border as `bytes`. A NumPy view of those can never be made writeable, and the
//! build needs no NumPy.

mod arrays;
mod bytes;
mod curve;
mod errors;
mod generate;
mod picture;
mod plan;
mod problem;
mod settings;
mod solve;
mod tables;
mod verify;
mod watcher;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<curve::Curve>()?;
    module.add_class::<plan::Plan>()?;
    module.add_class::<problem::Problem>()?;
    module.add_function(wrap_pyfunction!(arrays::from_arrays, module)?)?;
    module.add_function(wrap_pyfunction!(curve::curve, module)?)?;
    module.add_function(wrap_pyfunction!(generate::generate, module)?)?;
    module.add_function(wrap_pyfunction!(plan::evaluate, module)?)?;
    module.add_function(wrap_pyfunction!(plan::from_assignments, module)?)?;
    module.add_function(wrap_pyfunction!(problem::parse, module)?)?;
    module.add_function(wrap_pyfunction!(problem::read, module)?)?;
    module.add_function(wrap_pyfunction!(solve::solve, module)?)?;
    module.add_function(wrap_pyfunction!(tables::from_tables, module)?)
}
