//! What a solver in a process of its own says about its run. None of it is checked.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::Value;

/// Each further output becomes a column, so there cannot be many.
const MAX_OUTPUTS: usize = 32;
const MAX_NAME_LENGTH: usize = 64;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct SelfReport {
    /// Its CPU time by its own account, which need not include its start-up.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seconds: Option<f64>,
    /// The further numbers in its solution.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub outputs: BTreeMap<String, f64>,
    /// The end of its standard error.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub stderr: String,
}

impl SelfReport {
    /// Keeps the numbers among a solution's further keys. One inside an object is named
    /// `object.key`.
    pub fn new(seconds: Option<f64>, further: &BTreeMap<String, Value>) -> Self {
        let flattened = further.iter().flat_map(|(name, value)| match value {
            Value::Object(inner) => {
                inner.iter().map(|(key, value)| (format!("{name}.{key}"), value)).collect()
            }
            _ => vec![(name.clone(), value)],
        });
        let is_name = |name: &str| {
            (1..=MAX_NAME_LENGTH).contains(&name.len()) && !name.contains(char::is_control)
        };
        let numbers = flattened
            .filter(|(name, _)| is_name(name))
            .filter_map(|(name, value)| Some((name, value.as_f64()?)));
        Self {
            seconds: seconds.filter(|&seconds| seconds >= 0.0),
            outputs: numbers.take(MAX_OUTPUTS).collect(),
            stderr: String::new(),
        }
    }

    /// How much of the `measured` time the solver's own clock leaves out, as it starts late. Its
    /// trace is moved by that much, so that every figure uses the same clock.
    pub fn start_up(&self, measured: f64) -> f64 {
        self.seconds.map_or(0.0, |own| (measured - own).max(0.0))
    }

    /// Most runs have nothing to say, and should take no room for it.
    pub fn if_any(self) -> Option<Box<Self>> {
        (self != Self::default()).then(|| Box::new(self))
    }
}
