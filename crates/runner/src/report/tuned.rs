//! `tuned.toml`: a race's winner, as a table to append to a spec.

use anyhow::Result;
use cdcsp_core::solvers::Priority;
use serde_json::Value;

use crate::experiment::Configuration;
use crate::support::escape::printable;

const COMMENT_WIDTH: usize = 98;

/// `sweep` is the table that was raced. The file has no `format` key, because that key would end up
/// in the spec's last table when the file is appended.
pub fn to_toml(winner: &Configuration, sweep: &str, remarks: &[String]) -> Result<String> {
    let mut table = toml::Table::new();
    table.insert("name".into(), "tuned".into());
    table.extend(sweep.parse::<toml::Table>()?.into_iter().filter(|(key, _)| key != "name"));
    // Defaults are written out too, so that another member file cannot change the setting.
    for (key, value) in &winner.parameters {
        let is_unset = match value {
            Value::Array(items) => items.is_empty(),
            Value::Object(fields) => fields.is_empty(),
            other => other.is_null(),
        };

        if let Some(value) = toml::Value::try_from(without_nulls(value)).ok().filter(|_| !is_unset)
        {
            table.insert(key.clone(), value);
        }
    }
    let heading =
        format!("Written by `cdcsp tune`, for specs in format {}.", cdcsp_formats::version::FORMAT);
    let parts = winner.parts.iter().filter(|part| part.label.parse::<Priority>().is_err());
    let needs = parts.map(|part| format!("The spec must also define the solver {}.", part.label));
    let needs: Vec<String> = needs.collect();
    let mut text: String =
        std::iter::once(&heading).chain(remarks).chain(&needs).map(|it| comment(it)).collect();
    text += "[[solver]]\n";
    for (key, value) in table {
        let is_bare = key.chars().all(|it| it.is_ascii_alphanumeric() || "_-".contains(it));
        let key = if is_bare { key } else { toml::Value::from(key).to_string() };
        text += &format!("{key} = {value}\n");
    }
    Ok(text)
}

fn without_nulls(value: &Value) -> Value {
    let Value::Object(fields) = value else { return value.clone() };
    let set = fields.iter().filter(|(_, value)| !value.is_null());
    Value::Object(set.map(|(key, value)| (key.clone(), without_nulls(value))).collect())
}

fn comment(text: &str) -> String {
    let mut lines = vec![String::from("#")];
    for word in printable(text).split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < COMMENT_WIDTH => *line += &format!(" {word}"),
            _ => lines.push(format!("# {word}")),
        }
    }
    lines.join("\n") + "\n"
}
