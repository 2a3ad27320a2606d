//! Keyword arguments, which arrive as JSON, as the fields of a struct.

use cdcsp_formats::spelling::unknown;
use pyo3::PyResult;
use serde::{Serialize, de::DeserializeOwned};
use serde_json::{Map, Value};

use crate::errors::bad_input;

/// `defaults`, with the fields that the JSON object `given` names replaced.
pub fn overridden<T: Serialize + DeserializeOwned>(defaults: T, given: &str) -> PyResult<T> {
    let given: Map<String, Value> = serde_json::from_str(given).map_err(bad_input)?;
    if given.is_empty() {
        return Ok(defaults);
    }
    let mut fields = match serde_json::to_value(defaults).map_err(bad_input)? {
        Value::Object(fields) => fields,
        _ => Map::new(),
    };
    for (name, value) in given {
        if !fields.contains_key(&name) {
            return Err(bad_input(unknown("parameter", &name, fields.keys().map(String::as_str))));
        }
        fields.insert(name, value);
    }
    serde_path_to_error::deserialize(Value::Object(fields)).map_err(bad_input)
}
