//! The key `listed_pairs` of an instance file.

use std::fmt;
use std::io::{self, Write};

use cdcsp_core::ListedPairs;
use serde::de::{IgnoredAny, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::check_count;
use crate::error::{Error, Result};
use crate::json::{UniqueMap, write_guarantees, write_list};

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "listed pairs: an object with the key sites")]
pub struct Entry {
    sites: Vec<Vec<u32>>,
    guarantees: Option<UniqueMap<Vec<Vec<f64>>>>,
}

impl From<Entry> for ListedPairs {
    fn from(entry: Entry) -> Self {
        let mut listed = Self::new(entry.sites);
        listed.guarantees = entry.guarantees.unwrap_or_default().0;
        listed
    }
}

/// The size of an [`Entry`]. Reading it allocates nothing.
#[derive(Deserialize)]
#[serde(expecting = "listed pairs: an object with the key sites")]
pub struct Size {
    #[serde(default)]
    sites: Counts,
}

impl Size {
    pub fn check(&self, clusters: usize) -> Result<()> {
        let Counts { lists, pairs } = self.sites;
        let has_too_many = || Error(format!("{lists} lists for {clusters} user clusters"));
        (lists <= clusters)
            .then_some(())
            .ok_or_else(has_too_many)
            .and_then(|()| check_count(pairs))
            .map_err(|error| error.within("listed_pairs.sites"))
    }
}

#[derive(Default)]
struct Counts {
    lists: usize,
    pairs: usize,
}

impl<'de> Deserialize<'de> for Counts {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Self::default())
    }
}

impl<'de> Visitor<'de> for Counts {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a list of data centers' positions for each user cluster")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut lists: A) -> Result<Self, A::Error> {
        while let Some(list) = lists.next_element::<Vec<IgnoredAny>>()? {
            self.lists += 1;
            self.pairs += list.len();
        }
        Ok(self)
    }
}

/// Writes the key, with one line for each cluster.
pub fn write(listed: &ListedPairs, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "\"listed_pairs\": {{")?;
    write_list("sites", listed.sites.iter(), out)?;
    write_guarantees(&listed.guarantees, out)?;
    write!(out, "}}")
}
