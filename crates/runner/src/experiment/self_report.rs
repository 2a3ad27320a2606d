//! What a solver in a process of its own says about its run. None of it is checked.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::Value;

/// Each extra output becomes a column, so their number is limited.
const MAX_OUTPUTS: usize = 32;
const MAX_NAME_LENGTH: usize = 64;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct SelfReport {
    /// The CPU time that the solver reports itself, which may leave out its start-up.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seconds: Option<f64>,
    /// The extra numbers in the solver's solution.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub outputs: BTreeMap<String, f64>,
    /// The end of the solver's standard error.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub stderr: String,
}

impl SelfReport {
    /// Keeps the numbers among a solution's extra keys. A number inside an object is named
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

    /// The part of the `measured` time that passed before the solver's own clock started. The
    /// solver's trace is shifted by this much, so that every figure uses the same clock.
    pub fn start_up(&self, measured: f64) -> f64 {
        self.seconds.map_or(0.0, |own| (measured - own).max(0.0))
    }

    /// Returns `None` for an empty report. Most runs have none, and then use no memory for it.
    pub fn if_any(self) -> Option<Box<Self>> {
        (self != Self::default()).then(|| Box::new(self))
    }
}
