//! A TOML table that knows the line of each key, so that every error can name it.

use std::collections::HashMap;
use std::fmt::Display;
use std::path::Path;
use std::rc::Rc;

use anyhow::{Error, Result, anyhow};
use cdcsp_formats::spelling::unknown;
use cdcsp_formats::text;
use serde::de::DeserializeOwned;
use serde_json::Value;
use toml::de::{DeTable, DeValue};

const MAX_BYTES: u64 = 4_000_000;

struct Origin {
    name: String,
    /// The line of each key and list item, by its path.
    lines: HashMap<String, usize>,
}

#[derive(Clone)]
pub struct Section {
    origin: Rc<Origin>,
    path: String,
    pub table: toml::Table,
}

impl Section {
    /// The file's top table and its text.
    pub fn read(path: &Path) -> Result<(Self, String)> {
        let text = text::read(path, MAX_BYTES)?;
        Ok((Self::parse(&path.display().to_string(), &text)?, text))
    }

    pub fn parse(name: &str, text: &str) -> Result<Self> {
        let breaks: Vec<usize> = text.match_indices('\n').map(|(offset, _)| offset).collect();
        let line_at = |offset: usize| breaks.partition_point(|&end| end < offset) + 1;
        let syntax = |error: toml::de::Error| {
            let line = error.span().map_or(1, |span| line_at(span.start));
            let source: String =
                text.lines().nth(line - 1).unwrap_or_default().chars().take(200).collect();
            let hint = if source.contains(['“', '”', '‘', '’', '\u{a0}']) {
                " (it holds typographic quotes or a non-breaking space: retype them)"
            } else {
                ""
            };
            anyhow!("{name}: line {line}: {}{hint}\n    {source}", error.message().trim_end())
        };
        let mut lines = HashMap::new();
        record_lines(
            &DeValue::Table(DeTable::parse(text).map_err(syntax)?.into_inner()),
            "",
            &line_at,
            &mut lines,
        );
        Ok(Self {
            origin: Rc::new(Origin { name: name.to_owned(), lines }),
            path: String::new(),
            table: text.parse().map_err(syntax)?,
        })
    }

    /// Settings from `--set KEY=VALUE`. A value that is not TOML is a string.
    pub fn from_settings(settings: &[(String, String)]) -> Self {
        let mut table = toml::Table::new();
        for (key, text) in settings {
            let value = text.parse().unwrap_or_else(|_| toml::Value::String(text.clone()));
            match key.split_once('.') {
                Some((outer, inner)) => {
                    _ = table
                        .entry(outer)
                        .or_insert(toml::Table::new().into())
                        .as_table_mut()
                        .map(|nested| nested.insert(inner.to_owned(), value))
                }
                None => _ = table.insert(key.clone(), value),
            }
        }
        Self {
            origin: Rc::new(Origin { name: "--set".into(), lines: HashMap::new() }),
            path: String::new(),
            table,
        }
    }

    fn path_of(&self, key: &str) -> String {
        join(&self.path, key)
    }

    pub fn error(&self, key: &str, cause: impl Display) -> Error {
        let path = self.path_of(key);
        let ancestors = std::iter::successors(Some(path.as_str()), |path| {
            path.rfind(['.', '[']).map(|end| &path[..end])
        });
        let line = ancestors
            .filter_map(|path| self.origin.lines.get(path))
            .next()
            .map_or(String::new(), |line| format!("line {line}: "));
        anyhow!(
            "{}: {line}{path}{}{cause}",
            self.origin.name,
            if path.is_empty() { "" } else { ": " }
        )
    }

    pub fn missing(&self, key: &str) -> Error {
        self.error("", format!("the key `{key}` is missing"))
    }

    /// Refuses every key that is not in `keys`.
    pub fn allow<'a>(&self, keys: impl IntoIterator<Item = &'a str>) -> Result<()> {
        let keys: Vec<&str> = keys.into_iter().collect();
        match self.table.keys().find(|key| !keys.contains(&key.as_str())) {
            Some(key) => Err(self.error(key, unknown("key", key, keys))),
            None => Ok(()),
        }
    }

    pub fn check_format(&self) -> Result<()> {
        cdcsp_formats::version::check_format(
            self.optional("format")?.unwrap_or(cdcsp_formats::version::FORMAT),
        )
        .map_err(|error| self.error("", error))
    }

    /// Converts a value to JSON. NaN and infinity are refused, because JSON would turn them into
    /// "not set".
    pub fn json(&self, key: &str, value: &toml::Value) -> Result<Value> {
        Ok(match value {
            toml::Value::Float(number) if !number.is_finite() => {
                return Err(self.error(key, format!("{number} is not a finite number")));
            }
            toml::Value::Datetime(date) => date.to_string().into(),
            toml::Value::Array(items) => {
                items.iter().map(|item| self.json(key, item)).collect::<Result<_>>()?
            }
            toml::Value::Table(table) => Value::Object(
                table
                    .iter()
                    .map(|(name, item)| Ok((name.clone(), self.json(key, item)?)))
                    .collect::<Result<_>>()?,
            ),
            plain => serde_json::to_value(plain)?,
        })
    }

    pub fn optional<T: DeserializeOwned>(&self, key: &str) -> Result<Option<T>> {
        let read = |value| {
            T::deserialize(self.json(key, value)?)
                .map_err(|error| self.error(key, in_plain_words(&error)))
        };
        self.table.get(key).map(read).transpose()
    }

    pub fn required<T: DeserializeOwned>(&self, key: &str) -> Result<T> {
        self.optional(key)?.ok_or_else(|| self.missing(key))
    }

    pub fn non_empty<T: DeserializeOwned>(&self, key: &str) -> Result<Option<Vec<T>>> {
        match self.optional::<Vec<T>>(key)? {
            Some(list) if list.is_empty() => Err(self.error(key, "the list is empty")),
            list => Ok(list),
        }
    }

    /// A name for tables and files: one line, and not blank.
    pub fn name(&self, key: &str) -> Result<Option<String>> {
        match self.optional::<String>(key)? {
            Some(name)
                if name.trim().is_empty()
                    || name.chars().any(char::is_control)
                    || name.len() > 200 =>
            {
                Err(self.error(key, "a name must have 1 to 200 characters on one line"))
            }
            name => Ok(name),
        }
    }

    pub fn number_within(&self, key: &str, low: f64, high: f64) -> Result<Option<f64>> {
        match self.optional::<f64>(key)? {
            Some(number) if number < low || number > high => Err(self.error(
                key,
                format!("{number} is out of range: it must lie between {low} and {high}"),
            )),
            number => Ok(number),
        }
    }

    pub fn child(&self, key: &str, table: toml::Table) -> Self {
        Self { origin: self.origin.clone(), path: self.path_of(key), table }
    }

    /// The tables under a key, whether written `[key]` or `[[key]]`.
    pub fn sections(&self, key: &str) -> Result<Vec<Self>> {
        let section = |path: &str, value: &toml::Value| {
            value
                .as_table()
                .map(|table| self.child(path, table.clone()))
                .ok_or_else(|| self.error(path, format!("expected a table, such as [[{key}]]")))
        };
        match self.table.get(key) {
            None => Ok(Vec::new()),
            Some(toml::Value::Array(items)) => items
                .iter()
                .enumerate()
                .map(|(index, item)| section(&format!("{key}[{index}]"), item))
                .collect(),
            Some(value) => Ok(vec![section(key, value)?]),
        }
    }
}

/// Replaces the names of Rust's types in a message from serde with plain words.
pub fn in_plain_words(error: &dyn Display) -> String {
    let whole = "expected a whole number of zero or more";
    let words = [
        ("expected usize", whole),
        ("expected u64", whole),
        ("expected u32", whole),
        ("expected f64", "expected a number"),
        ("a sequence", "a list"),
        ("unknown variant", "unknown value"),
    ];
    words.into_iter().fold(error.to_string(), |message, (rust, plain)| message.replace(rust, plain))
}

fn join(path: &str, key: &str) -> String {
    if path.is_empty() || key.is_empty() { format!("{path}{key}") } else { format!("{path}.{key}") }
}

fn record_lines(
    value: &DeValue,
    path: &str,
    line_at: &dyn Fn(usize) -> usize,
    lines: &mut HashMap<String, usize>,
) {
    let children: Vec<(String, usize, &DeValue)> = match value {
        DeValue::Table(table) => table
            .iter()
            .map(|(key, value)| (join(path, key.get_ref()), key.span().start, value.get_ref()))
            .collect(),
        DeValue::Array(items) => items
            .iter()
            .enumerate()
            .map(|(index, item)| (format!("{path}[{index}]"), item.span().start, item.get_ref()))
            .collect(),
        _ => Vec::new(),
    };
    for (path, offset, value) in children {
        record_lines(value, &path, line_at, lines);
        lines.insert(path, line_at(offset));
    }
}
