//! What presolve asks of eligibility, which is kept as bitsets or as lists.

use crate::bits::{self, BitMatrix};
use crate::lists::Lists;

/// A binary search in a list takes about as long as this many steps of a merge.
const STEPS_IN_A_SEARCH: usize = 8;
/// This many entries of a list are looked up in a bitset in the time of one such step.
const ENTRIES_IN_A_STEP: u64 = 3;
/// Lists are intersected for at most this many rows. Few columns are left by then, and it is
/// quicker to confirm each of them from its own list.
const MAX_INTERSECTED_ROWS: usize = 8;

/// Rows of columns: the sites of each class, or the classes of each site. Sets of columns are
/// bitsets.
pub trait Incidence {
    /// The columns of a row that are in `set`, in ascending order.
    fn row_within<'a>(&'a self, row: usize, set: &'a [u64]) -> impl Iterator<Item = usize> + 'a;

    /// Adds a row's columns to `set`.
    fn mark(&self, row: usize, set: &mut [u64]);

    /// Sets `common.columns` to the columns in `set`, other than `except`, that all these rows
    /// hold, and perhaps some more, which [`Self::confirms`] tells apart. There must be at least
    /// one row.
    fn intersect(
        &self,
        rows: impl Iterator<Item = usize>,
        set: &[u64],
        except: usize,
        common: &mut Intersection,
    );

    /// Whether a column that the transposed matrix has listed in `common` is in all of its rows.
    fn confirms(&self, column: usize, common: &mut Intersection) -> bool;

    /// The rows by ascending length.
    fn shortest_first(&self) -> Vec<usize>;
}

/// The result of [`Incidence::intersect`], and its buffers.
#[derive(Default)]
pub struct Intersection {
    pub columns: Vec<u32>,
    /// The entries of lists that all calls so far have visited.
    pub visits: u64,
    words: Vec<u64>,
    rows: Vec<usize>,
    /// Empty if the columns need no confirmation. Otherwise it is `rows`, and `words` marks them.
    unconfirmed: Vec<usize>,
}

impl Incidence for BitMatrix {
    fn row_within<'a>(&'a self, row: usize, set: &'a [u64]) -> impl Iterator<Item = usize> + 'a {
        bits::common(self.row(row), set)
    }

    fn mark(&self, row: usize, set: &mut [u64]) {
        bits::unite(set, self.row(row));
    }

    fn intersect(
        &self,
        rows: impl Iterator<Item = usize>,
        set: &[u64],
        except: usize,
        Intersection { columns, words, .. }: &mut Intersection,
    ) {
        columns.clear();
        words.clear();
        words.extend(set);
        bits::remove(words, except);
        for row in rows {
            let mut any = 0;
            for (word, other) in words.iter_mut().zip(self.row(row)) {
                *word &= other;
                any |= *word;
            }
            if any == 0 {
                return;
            }
        }
        columns.extend(bits::ones(words).map(|column| column as u32));
    }

    fn confirms(&self, _: usize, _: &mut Intersection) -> bool {
        true
    }

    /// The load model numbers its classes in this order already.
    fn shortest_first(&self) -> Vec<usize> {
        (0..self.rows()).collect()
    }
}

/// The rows must be in ascending order.
impl Incidence for Lists {
    fn row_within<'a>(&'a self, row: usize, set: &'a [u64]) -> impl Iterator<Item = usize> + 'a {
        self.row(row).iter().map(|&column| column as usize).filter(|&it| bits::contains(set, it))
    }

    fn mark(&self, row: usize, set: &mut [u64]) {
        self.row(row).iter().for_each(|&column| bits::insert(set, column as usize));
    }

    fn intersect(
        &self,
        all_rows: impl Iterator<Item = usize>,
        set: &[u64],
        except: usize,
        Intersection { columns, visits, words, rows, unconfirmed }: &mut Intersection,
    ) {
        unconfirmed.drain(..).for_each(|row| bits::remove(words, row));
        columns.clear();
        rows.clear();
        rows.extend(all_rows);
        let Some(&shortest) = rows.iter().min_by_key(|&&row| self.row(row).len()) else { return };
        columns
            .extend(self.row_within(shortest, set).filter(|&it| it != except).map(|it| it as u32));
        *visits += (rows.len() + self.row(shortest).len()) as u64;
        // Rows with neighbouring numbers are often alike, so it takes them from both ends in turn.
        let from_both_ends = rows.iter().zip(rows.iter().rev()).flat_map(|(&a, &b)| [a, b]);
        for row in from_both_ends.take(rows.len().min(MAX_INTERSECTED_ROWS)) {
            if columns.is_empty() {
                return;
            }
            *visits += keep_those_in(columns, self.row(row)) as u64;
        }
        if rows.len() > MAX_INTERSECTED_ROWS {
            words.resize(words.len().max(self.rows().div_ceil(64)), 0);
            rows.iter().for_each(|&row| bits::insert(words, row));
            std::mem::swap(rows, unconfirmed);
        }
    }

    fn confirms(&self, column: usize, common: &mut Intersection) -> bool {
        let (held, wanted) = (self.row(column), common.unconfirmed.len());
        if wanted == 0 || held.len() < wanted {
            return wanted == 0;
        }
        common.visits += held.len() as u64 / ENTRIES_IN_A_STEP;
        held.iter().filter(|&&row| bits::contains(&common.words, row as usize)).count() == wanted
    }

    fn shortest_first(&self) -> Vec<usize> {
        let mut rows: Vec<usize> = (0..self.rows()).collect();
        rows.sort_by_key(|&row| self.row(row).len());
        rows
    }
}

/// Intersects two ascending lists, and returns the steps that this took.
fn keep_those_in(kept: &mut Vec<u32>, other: &[u32]) -> usize {
    let (searching, merging) = (STEPS_IN_A_SEARCH * kept.len(), kept.len() + other.len());
    if searching < merging {
        kept.retain(|entry| other.binary_search(entry).is_ok());
        return searching;
    }
    // The merge has no branches, which a processor could not predict.
    let (mut read, mut written, mut position) = (0, 0, 0);
    while let (Some(&own), Some(&theirs)) = (kept.get(read), other.get(position)) {
        kept[written] = own;
        written += usize::from(own == theirs);
        read += usize::from(own <= theirs);
        position += usize::from(own >= theirs);
    }
    kept.truncate(written);
    merging
}
