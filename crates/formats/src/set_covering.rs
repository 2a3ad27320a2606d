//! OR-Library's set-covering files. They start with the numbers of rows and columns, both are
//! numbered from 1, and line breaks mean nothing.

use std::fmt;
use std::str::{FromStr, SplitWhitespace};

use cdcsp_core::{DataCenter, Instance, InstanceData, ListedPairs, UserCluster, limits};
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::listed_pairs::{check_count, is_matrix_preferred};
use crate::spelling::unknown;

/// In a matrix, the attribute that is 0 where a column covers a row, and 1 elsewhere.
const UNCOVERED: &str = "uncovered";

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
    const COVERING: [Self; 2] = [Self::Scp, Self::Rail];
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

/// Whether the text starts with two whole numbers, which no JSON document does.
pub(crate) fn is_set_covering(text: &str) -> bool {
    let is_whole = |word: &&str| word.bytes().all(|byte| byte.is_ascii_digit());
    text.split_whitespace().take(2).filter(is_whole).count() == 2
}

/// The instance and the layout that it was read in. Unless that is `stated`, the file must fit only
/// one, or mean the same in both.
pub(crate) fn parse(text: &str, stated: Option<Layout>) -> Result<(Instance, Layout)> {
    let mut words = Words::new(text, "set-covering");
    let rows: usize = words.number(|| "the number of rows".into())?;
    let columns: usize = words.number(|| "the number of columns".into())?;
    limits::check_size(columns, rows).map_err(Error)?;
    let read = |layout| words.clone().covering(layout, rows, columns);
    let (covering, layout) = match stated {
        Some(layout) => (read(layout)?, layout),
        None => match Layout::COVERING.map(read) {
            [Ok(scp), Ok(rail)] if scp != rail => {
                return Err(Error::new(
                    "it is ambiguous, as it fits both of OR-Library's set-covering layouts: `scp` \
                     lists each row's columns, and `rail` lists each column's rows. Give --layout \
                     scp or --layout rail, or set instance_layout in a spec",
                ));
            }
            [Ok(scp), _] => (scp, Layout::Scp),
            [_, Ok(rail)] => (rail, Layout::Rail),
            [Err(scp), Err(rail)] => {
                let cap = crate::warehouses::parse(text, None).err();
                let cap = cap.map(|cause| format!(". As `cap`, for warehouse location: {cause}"));
                return Err(Error(format!(
                    "it fits neither of OR-Library's set-covering layouts. As `scp`: {scp}. As \
                     `rail`: {rail}{}",
                    cap.unwrap_or_default()
                )));
            }
        },
    };
    Ok((covering.instance()?, layout))
}

#[derive(PartialEq)]
struct Covering {
    costs: Vec<f64>,
    /// The columns that cover each row, numbered from 0, in ascending order.
    columns_of: Vec<Vec<u32>>,
}

impl Covering {
    /// A column becomes a data center with a fixed cost alone and room for everything. A row
    /// becomes a cluster of demand 1.
    fn instance(self) -> Result<Instance> {
        let (rows, columns) = (self.columns_of.len(), self.costs.len());
        let sites = self.costs.iter().zip(1..).map(|(&cost, column)| {
            DataCenter::new(format!("column-{column}"), cost, 0.0, 0.0, rows as f64)
        });
        let clusters = (1..=rows).map(|row| UserCluster::new(format!("row-{row}"), 1.0));
        let mut data = InstanceData::new(sites.collect(), clusters.collect());
        if is_matrix_preferred(columns, rows, self.columns_of.iter().map(Vec::len).sum()) {
            let mut uncovered = vec![vec![1.0; rows]; columns];
            for (row, covering) in self.columns_of.iter().enumerate() {
                covering.iter().for_each(|&column| uncovered[column as usize][row] = 0.0);
                data.user_clusters[row].requirements.insert(UNCOVERED.into(), 0.0);
            }
            data.guarantees.insert(UNCOVERED.into(), uncovered);
        } else {
            data.listed_pairs = Some(ListedPairs::new(self.columns_of));
        }
        Instance::new(data).map_err(Error::new)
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
    fn list(&mut self, owner: &str, item: &str, total: usize) -> Result<Vec<u32>> {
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

    fn covering(mut self, layout: Layout, rows: usize, columns: usize) -> Result<Covering> {
        let mut covering = Covering { costs: Vec::new(), columns_of: vec![Vec::new(); rows] };
        for column in 0..columns {
            let name = format!("column {}", column + 1);
            covering.costs.push(self.number(|| format!("the cost of {name}"))?);
            if layout == Layout::Rail {
                for row in self.list(&name, "row", rows)? {
                    covering.columns_of[row as usize].push(column as u32);
                }
            }
        }
        let mut listed = format!("{columns} columns");
        if layout == Layout::Scp {
            for (row, list) in covering.columns_of.iter_mut().enumerate() {
                *list = self.list(&format!("row {}", row + 1), "column", columns)?;
            }
            listed = format!("{rows} rows");
        }
        self.end(&listed)?;
        for list in &mut covering.columns_of {
            list.sort_unstable();
            list.dedup();
            list.shrink_to_fit();
        }
        Ok(covering)
    }
}
