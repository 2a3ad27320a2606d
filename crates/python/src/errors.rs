//! The package's exceptions, which are defined in Python.

use cdcsp_plan::NoPlan;
use pyo3::PyErr;

pyo3::import_exception!(cdcsp._errors, InputError);
pyo3::import_exception!(cdcsp._errors, NoPlanError);

pub fn bad_input(cause: impl ToString) -> PyErr {
    InputError::new_err(cause.to_string())
}

pub fn no_plan(cause: NoPlan) -> PyErr {
    NoPlanError::new_err((cause.reason, cause.status.name()))
}
