//! Lists and ranges of parameter values, expanded into a grid.

use std::collections::HashSet;
use std::ops::Range;

use anyhow::Result;
use serde_json::Value;

use crate::experiment::parameters::Parameters;
use crate::experiment::parameters::{Swept, value_text};
use crate::support::document::Section;

/// The maximum number of settings that one table may expand to.
pub const MAX_SETTINGS: usize = 100_000;

/// A range includes its end if the last step misses the end by at most this share of a step.
const ROUNDING: f64 = 1e-9;

/// A logarithmic range must grow.
const MIN_FACTOR: f64 = 1.0001;

struct ParameterValues {
    /// The name of the table that holds this parameter, if the parameter is nested.
    within: Option<String>,
    key: String,
    values: Vec<Value>,
    is_swept: bool,
}

/// All combinations of a table's values. Parameters that the table leaves out keep their
/// `defaults`.
pub struct Grid {
    defaults: Parameters,
    axes: Vec<ParameterValues>,
}

impl Grid {
    /// The table may hold the keys of `defaults`, and the keys in `others`, which the caller reads.
    pub fn new(section: &Section, defaults: Parameters, others: &[&str]) -> Result<Self> {
        section.allow(defaults.keys().map(String::as_str).chain(others.iter().copied()))?;
        let mut grid = Self { defaults, axes: Vec::new() };
        for (key, value) in section.table.iter().filter(|(key, _)| !others.contains(&key.as_str()))
        {
            match (&grid.defaults[key], value) {
                (Value::Object(_), toml::Value::Table(table)) => {
                    let inner = section.child(key, table.clone());
                    for name in table.keys() {
                        grid.add(
                            ParameterValues {
                                within: Some(key.clone()),
                                ..axis(&inner, name, false)?
                            },
                            section,
                        )?;
                    }
                }
                (default, _) => grid.add(axis(section, key, default.is_array())?, section)?,
            }
        }
        Ok(grid)
    }

    fn add(&mut self, axis: ParameterValues, section: &Section) -> Result<()> {
        let settings = self.len().saturating_mul(axis.values.len());
        if settings > MAX_SETTINGS {
            return Err(section.error(
                &axis.key,
                format!(
                    "the sweeps make {settings} settings or more, above the limit of \
                     {MAX_SETTINGS}"
                ),
            ));
        }
        self.axes.push(axis);
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.axes.iter().map(|axis| axis.values.len()).product()
    }

    /// The names of the swept parameters.
    pub fn swept(&self) -> impl Iterator<Item = &str> {
        self.axes.iter().filter(|axis| axis.is_swept).map(|axis| axis.key.as_str())
    }

    /// The setting in which the swept parameters keep their defaults. Returns `None` if one of them
    /// has no default, as is true of a command's parameters.
    pub fn unswept(&self) -> Option<Parameters> {
        let (mut parameters, _) = self.settings().next()?;
        for axis in self.axes.iter().filter(|axis| axis.is_swept) {
            match &axis.within {
                Some(outer) => {
                    parameters[outer][&axis.key] = self.defaults[outer].get(&axis.key)?.clone()
                }
                None => parameters[&axis.key] = self.defaults[&axis.key].clone(),
            }
        }
        Some(parameters)
    }

    /// Each setting and its swept values. The last axis varies fastest.
    pub fn settings(&self) -> impl Iterator<Item = (Parameters, Swept)> + '_ {
        (0..self.len()).map(|index| {
            let (mut parameters, mut swept, mut span) =
                (self.defaults.clone(), Swept::new(), self.len());
            for axis in &self.axes {
                span /= axis.values.len();
                let value = axis.values[index / span % axis.values.len()].clone();
                if axis.is_swept {
                    swept.push((axis.key.clone(), value.clone()));
                }
                match &axis.within {
                    Some(outer) => parameters[outer][&axis.key] = value,
                    None => parameters[&axis.key] = value,
                }
            }
            (parameters, swept)
        })
    }
}

/// A parameter that is itself a list is swept by a list of lists.
fn axis(section: &Section, key: &str, is_list: bool) -> Result<ParameterValues> {
    let value = &section.table[key];
    let (values, is_swept) = match (value, section.json(key, value)?) {
        (toml::Value::Table(table), _) => (range(&section.child(key, table.clone()))?, true),
        (_, Value::Array(items)) if !is_list || items.iter().all(Value::is_array) => (items, true),
        (_, single) => (vec![single], false),
    };
    if values.is_empty() || values.iter().any(|value| value.as_array().is_some_and(Vec::is_empty)) {
        return Err(
            section.error(key, if is_list { "the list is empty" } else { "the sweep is empty" })
        );
    }
    let mut seen = HashSet::new();
    if let Some(repeated) = values.iter().map(value_text).find(|text| !seen.insert(text.clone())) {
        return Err(section.error(key, format!("the sweep holds {repeated} twice")));
    }
    Ok(ParameterValues { within: None, key: key.to_owned(), values, is_swept })
}

fn range(section: &Section) -> Result<Vec<Value>> {
    section.allow(["from", "to", "step", "factor"])?;
    let bound =
        |key: &str| section.number_within(key, -1e15, 1e15)?.ok_or_else(|| section.missing(key));
    let (from, to, step) =
        (bound("from")?, bound("to")?, section.number_within("step", 1e-12, 1e15)?.unwrap_or(1.0));
    if to < from {
        return Err(
            section.error("", format!("the sweep is empty: from = {from} is above to = {to}"))
        );
    }
    let values = match section.number_within("factor", MIN_FACTOR, 1e15)? {
        Some(factor) => by_factor(section, from, to, factor)?,
        None => by_step(section, from, to, step)?,
    };
    let is_whole = section.table.values().all(toml::Value::is_integer);
    // Values are rounded to twelve digits, so that the third step of 0.1 is exactly 0.3.
    let rounded = |number: f64| format!("{number:.11e}").parse().unwrap_or(number);
    let typed = |value: f64| if is_whole { (value as i64).into() } else { rounded(value).into() };
    Ok(values.into_iter().map(typed).collect())
}

fn by_step(section: &Section, from: f64, to: f64, step: f64) -> Result<Vec<f64>> {
    // If the ends are a whole number apart, such as 0.5 and 2.5, the default step of 1 is clearly
    // what is meant.
    let is_whole_steps = ((to - from).round() - (to - from)).abs() < ROUNDING;
    if !section.table.contains_key("step") && !is_whole_steps {
        return Err(section.error(
            "",
            format!(
                "a range of fractions needs a `step` or a `factor`: steps of 1 do not lead from \
                 {from} to {to}"
            ),
        ));
    }
    Ok(indices(section, (to - from) / step)?.map(|index| from + step * f64::from(index)).collect())
}

/// A logarithmic range.
fn by_factor(section: &Section, from: f64, to: f64, factor: f64) -> Result<Vec<f64>> {
    if section.table.contains_key("step") {
        return Err(section.error("factor", "give either a `step` or a `factor`, and not both"));
    }
    if from <= 0.0 {
        return Err(section.error("from", "a range with a `factor` must start above 0"));
    }
    let steps = (to.ln() - from.ln()) / factor.ln();
    Ok(indices(section, steps)?.map(|index| from * factor.powi(index)).collect())
}

/// The indices of the values in a range whose ends are `steps` steps apart.
fn indices(section: &Section, steps: f64) -> Result<Range<i32>> {
    let count = (steps + ROUNDING).floor() + 1.0;
    if count > MAX_SETTINGS as f64 {
        return Err(section.error(
            "",
            format!("the sweep has {count} values, above the limit of {MAX_SETTINGS}"),
        ));
    }
    Ok(0..count as i32)
}
