//! What OR-Library's files share: the names of their layouts, and the reading of their words.

use std::fmt;
use std::str::{FromStr, SplitWhitespace};

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::listed_pairs::check_count;
use crate::spelling::unknown;

/// What follows the numbers of rows and columns. The names are those of OR-Library's files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub enum Layout {
    /// Each column's cost, and then for each row a count and its columns.
    Scp,
    /// For each column its cost, a count and its rows.
    Rail,
    /// Not set covering but warehouse location. The number is the capacity of each site for which
    /// the file has the word `capacity`. It is written as in `cap:8000`.
    Cap(Option<u64>),
}

impl Layout {
    pub(crate) const COVERING: [Self; 2] = [Self::Scp, Self::Rail];
    const ALL: [Self; 3] = [Self::Scp, Self::Rail, Self::Cap(None)];

    fn name(self) -> &'static str {
        match self {
            Self::Scp => "scp",
            Self::Rail => "rail",
            Self::Cap(_) => "cap",
        }
    }
}

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Cap(Some(capacity)) => write!(f, "cap:{capacity}"),
            _ => f.write_str(self.name()),
        }
    }
}

impl FromStr for Layout {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        if let Some(capacity) = name.strip_prefix("cap:") {
            let refusal = |_| Error(format!("the capacity {capacity:?} is not a whole number"));
            return capacity.parse().map(|it| Self::Cap(Some(it))).map_err(refusal);
        }
        let found = Self::ALL.into_iter().find(|layout| layout.name() == name);
        found.ok_or_else(|| Error(unknown("layout", name, Self::ALL.map(Self::name))))
    }
}

impl TryFrom<String> for Layout {
    type Error = Error;

    fn try_from(name: String) -> Result<Self> {
        name.parse()
    }
}

impl From<Layout> for String {
    fn from(layout: Layout) -> Self {
        layout.to_string()
    }
}

#[derive(Clone)]
pub(crate) struct Words<'a> {
    /// What errors call the file.
    kind: &'static str,
    text: &'a str,
    rest: SplitWhitespace<'a>,
    last: &'a str,
    /// The entries of all lists so far.
    listed: usize,
}

impl<'a> Words<'a> {
    pub fn new(text: &'a str, kind: &'static str) -> Self {
        Self { kind, text, rest: text.split_whitespace(), last: "", listed: 0 }
    }

    /// Reads the next word only if it is this one, and says whether it was.
    pub fn skip(&mut self, word: &str) -> bool {
        self.rest.clone().next() == Some(word) && self.next().is_some()
    }

    /// Refuses any word that follows the `listed` things.
    pub fn end(&mut self, listed: &str) -> Result<()> {
        match self.next() {
            Some(extra) => Err(self.error(format!("{extra:?} follows the last of the {listed}"))),
            None => Ok(()),
        }
    }

    fn next(&mut self) -> Option<&'a str> {
        self.rest.next().inspect(|word| self.last = word)
    }

    /// An error at the last word read.
    pub fn error(&self, cause: String) -> Error {
        let offset = self.last.as_ptr().addr().saturating_sub(self.text.as_ptr().addr());
        let breaks = self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
        Error(cause).within(format!("line {}", breaks + 1))
    }

    pub fn number<T: FromStr>(&mut self, what: impl Fn() -> String) -> Result<T> {
        let Some(word) = self.next() else {
            return Err(self.error(format!("the {} file ends before {}", self.kind, what())));
        };
        word.parse().map_err(|_| self.error(format!("{word:?} cannot be {}", what())))
    }

    /// A count and that many of the `total` rows or columns, as `item` says, numbered from 0.
    pub fn list(&mut self, owner: &str, item: &str, total: usize) -> Result<Vec<u32>> {
        let count: usize = self.number(|| format!("the number of {item}s of {owner}"))?;
        self.listed = self.listed.saturating_add(count);
        check_count(self.listed).map_err(|Error(cause)| self.error(cause))?;
        let entry = |_| match self.number(|| format!("a {item} of {owner}"))? {
            number if (1..=total).contains(&number) => Ok(number as u32 - 1),
            number => Err(self.error(format!(
                "{owner} names {item} {number}, but the {item}s run from 1 to {total}"
            ))),
        };
        (0..count).map(entry).collect()
    }
}
