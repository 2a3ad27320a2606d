//! A solver's or the generator's parameters, as named values that can be swept, hashed and shown.

use serde::{Serialize, de::DeserializeOwned};
use serde_json::Value;

use crate::support::document::in_plain_words;

/// A solver's fields by name, in alphabetical order.
pub type Parameters = serde_json::Map<String, Value>;

/// The values of the swept parameters, in the order of the spec.
pub type Swept = Vec<(String, Value)>;

/// A parameter's value as labels and commands show it.
pub fn value_text(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(value_text).collect::<Vec<_>>().join("|"),
        other => other.to_string(),
    }
}

pub fn setting_text(swept: &[(String, Value)]) -> String {
    swept
        .iter()
        .map(|(name, value)| format!("{name}={}", value_text(value)))
        .collect::<Vec<_>>()
        .join(" ")
}

/// A solver's name in tables: such as `tabu[list_size=3]`, or plain `tabu` outside a sweep.
pub fn label(name: &str, swept: &[(String, Value)]) -> String {
    if swept.is_empty() { name.to_owned() } else { format!("{name}[{}]", setting_text(swept)) }
}

/// A parameter, and the reason why its value is wrong.
#[derive(Debug, thiserror::Error)]
#[error("{key}: {cause}")]
pub struct Fault {
    pub key: String,
    pub cause: String,
}

pub fn fields(value: &impl Serialize) -> Parameters {
    let Ok(mut value @ Value::Object(_)) = serde_json::to_value(value) else {
        return Parameters::new();
    };
    value.sort_all_objects();
    value.as_object().cloned().unwrap_or_default()
}

pub fn typed<T: DeserializeOwned>(parameters: &Parameters) -> Result<T, Fault> {
    serde_path_to_error::deserialize(parameters).map_err(|error| Fault {
        key: error.path().to_string(),
        cause: in_plain_words(error.inner()),
    })
}
