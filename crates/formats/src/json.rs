//! JSON with errors that name the key, the line and the nearest valid key.

use std::collections::BTreeMap;
use std::fmt;
use std::io::{self, Write};
use std::marker::PhantomData;

use serde::de::{Error as _, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use crate::error::{Error, Result};
use crate::spelling::unknown;

pub fn parse<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T> {
    // Tracking the path is slow, so only a faulty file is read that way.
    serde_json::from_str(text).map_err(|plain| {
        let traced =
            serde_path_to_error::deserialize::<_, T>(&mut serde_json::Deserializer::from_str(text))
                .err();
        let path =
            traced.map(|error| error.path().to_string()).filter(|path| path != "." && path != "?");
        let message = plain.to_string();
        let quoted: Vec<&str> = message.split('`').skip(1).step_by(2).collect();
        let message = match quoted.split_first() {
            Some((word, known)) if message.starts_with("unknown field") => {
                format!(
                    "{} at line {} column {}",
                    unknown("key", word, known.iter().copied()),
                    plain.line(),
                    plain.column()
                )
            }
            _ => message,
        };
        path.into_iter().fold(Error(message), Error::within)
    })
}

/// Writes a key and its list, with one line for each item.
pub(crate) fn write_list(
    key: &str,
    items: impl Iterator<Item = impl Serialize>,
    out: &mut dyn Write,
) -> io::Result<()> {
    write!(out, "{}: [", serde_json::to_string(key)?)?;
    for (position, item) in items.enumerate() {
        write!(
            out,
            "{}\n  {}",
            if position == 0 { "" } else { "," },
            serde_json::to_string(&item)?
        )?;
    }
    write!(out, "\n]")
}

/// Writes a comma and the key `guarantees`, if there are any.
pub(crate) fn write_guarantees(
    guarantees: &BTreeMap<String, Vec<Vec<f64>>>,
    out: &mut dyn Write,
) -> io::Result<()> {
    for (position, (attribute, rows)) in guarantees.iter().enumerate() {
        writeln!(out, "{}", if position == 0 { ",\n\"guarantees\": {" } else { "," })?;
        write_list(attribute, rows.iter(), out)?;
    }
    write!(out, "{}", if guarantees.is_empty() { "" } else { "}" })
}

/// A map that refuses a repeated key, where serde would silently keep the last.
#[derive(Serialize, Default)]
#[serde(transparent)]
pub struct UniqueMap<T>(pub BTreeMap<String, T>);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for UniqueMap<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Entries(PhantomData))
    }
}

struct Entries<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for Entries<T> {
    type Value = UniqueMap<T>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object with one key for each attribute")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Self::Value, A::Error> {
        let mut map = BTreeMap::new();
        while let Some(key) = access.next_key::<String>()? {
            if map.insert(key.clone(), access.next_value()?).is_some() {
                return Err(A::Error::custom(format!("duplicate key `{key}`")));
            }
        }
        Ok(UniqueMap(map))
    }
}
