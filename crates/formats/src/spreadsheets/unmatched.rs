//! The labels in a file of pairs that match no id.

use std::collections::HashSet;

use super::ids::Ids;
use crate::spelling::{abridged_list, nearest};

/// A file may cover far more places than the tables. These bound the search for misspellings.
const MAX_COMPARED_LABELS: usize = 1000;
const MAX_COMPARED_IDS: usize = 2000;
const MAX_KEPT_LABELS: usize = 1_000_000;
const MAX_COMPARED_BYTES: usize = 200;

/// What one side's labels have matched.
pub struct Matches<'a> {
    ids: &'a Ids<'a>,
    is_found: Vec<bool>,
    unmatched: Vec<String>,
    seen: HashSet<String>,
}

impl<'a> Matches<'a> {
    pub fn new(ids: &'a Ids<'a>) -> Self {
        Self {
            ids,
            is_found: vec![false; ids.ids.len()],
            unmatched: Vec::new(),
            seen: HashSet::new(),
        }
    }

    pub fn find(&mut self, label: &str) -> Option<usize> {
        let found = self.ids.find(label);
        match found {
            Some(index) => self.is_found[index] = true,
            None if self.seen.len() < MAX_KEPT_LABELS && !self.seen.contains(label) => {
                self.seen.insert(label.to_owned());
                self.unmatched.push(label.to_owned());
            }
            None => {}
        }
        found
    }

    /// With the matches of a further column, and without the labels that are among `others`.
    pub fn joined(mut self, further: Self, others: &Ids) -> Self {
        self.is_found.iter_mut().zip(further.is_found).for_each(|(own, it)| *own |= it);
        further.unmatched.iter().for_each(|label| _ = self.find(label));
        self.unmatched.retain(|label| others.find(label).is_none());
        self
    }

    pub fn note(&self, file: &str) -> Option<String> {
        let (noun, labels) = (self.ids.side.noun(), self.labels()?);
        Some(format!(
            "In {file}, these labels match no {noun}, and their values are not used: {labels}."
        ))
    }

    /// Names the labels that have matched nothing, those that are most like an id first.
    pub fn labels(&self) -> Option<String> {
        if self.unmatched.is_empty() {
            return None;
        }
        // An id that no label has matched is the likeliest to be meant.
        let mut ids: Vec<(bool, &str)> =
            self.is_found.iter().copied().zip(self.ids.ids.iter().copied()).collect();
        ids.retain(|it| it.1.len() <= MAX_COMPARED_BYTES);
        ids.sort_by_key(|it| it.0);
        ids.truncate(MAX_COMPARED_IDS);
        let describe = |(index, label): (usize, &String)| {
            let is_compared = index < MAX_COMPARED_LABELS && label.len() <= MAX_COMPARED_BYTES;
            let among = |is_found: bool| {
                let ids = ids.iter().filter(|it| it.0 == is_found).map(|it| it.1);
                nearest(label, ids).map(|id| (is_found, id))
            };
            match is_compared.then(|| among(false).or_else(|| among(true))).flatten() {
                Some((is_found, id)) => {
                    (u8::from(is_found), format!("{label:?} (the nearest id is {id:?})"))
                }
                None => (2, format!("{label:?}")),
            }
        };
        let mut labels: Vec<_> = self.unmatched.iter().enumerate().map(describe).collect();
        labels.sort_by_key(|it| it.0);
        Some(abridged_list(labels.iter().map(|it| it.1.as_str())))
    }
}
