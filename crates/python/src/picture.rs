//! A map or a plot as a file.

use cdcsp_plan::Picture;
use pyo3::PyResult;

use crate::errors::bad_input;

/// A file whose `ending` is `png` or `pdf`, and otherwise SVG.
pub fn file(picture: &impl Picture, ending: &str) -> PyResult<Vec<u8>> {
    let file = match ending {
        "png" => picture.png(),
        "pdf" => picture.pdf(),
        _ => picture.svg().map(String::into_bytes),
    };
    file.map_err(bad_input)
}
