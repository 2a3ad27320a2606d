//! What presolve asks of eligibility, which is kept as bitsets or as lists.

use crate::bits::{self, BitMatrix};
use crate::lists::Lists;

/// Lists are intersected for at most this many rows. Few columns are left by then, and it is
/// quicker to confirm each of them from its own list.
const MAX_INTERSECTED_ROWS: usize = 8;
/// In a crowded place, many columns are in nearly all the rows, and none is in all of them. So no
/// more are confirmed once the failures have visited this many entries more than the successes.
const MAX_WASTED_VISITS: i64 = 3000;

/// Rows of columns: the sites of each class, or the classes of each site. Sets of columns are
/// bitsets.
pub trait Incidence {
    /// The columns of a row that are in `set`.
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
    /// Long lists may say no without looking, which only loses a reduction.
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
    /// The rows that the columns must be confirmed for, as a list and as a set.
    unconfirmed: Vec<usize>,
    marked_rows: Vec<u64>,
    wasted_visits: i64,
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

impl Incidence for Lists {
    fn row_within<'a>(&'a self, row: usize, set: &'a [u64]) -> impl Iterator<Item = usize> + 'a {
        self.row(row).iter().map(|&column| column as usize).filter(|&it| bits::contains(set, it))
    }

    fn mark(&self, row: usize, set: &mut [u64]) {
        self.row(row).iter().for_each(|&column| bits::insert(set, column as usize));
    }

    fn intersect(
        &self,
        rows: impl Iterator<Item = usize>,
        set: &[u64],
        except: usize,
        common: &mut Intersection,
    ) {
        let Intersection { columns, visits, words, unconfirmed, marked_rows, .. } = common;
        common.wasted_visits = 0;
        let size = self.rows().max(self.columns()).div_ceil(64);
        words.resize(size, 0);
        marked_rows.resize(size, 0);
        unconfirmed.drain(..).for_each(|row| bits::remove(marked_rows, row));
        unconfirmed.extend(rows);
        columns.clear();
        let shortest = (0..unconfirmed.len()).min_by_key(|&it| self.row(unconfirmed[it]).len());
        let Some(first) = shortest.map(|it| unconfirmed.swap_remove(it)) else { return };
        columns.extend(self.row_within(first, set).filter(|&it| it != except).map(|it| it as u32));
        *visits += (unconfirmed.len() + self.row(first).len()) as u64;
        let mean_length_of_a_column = self.entries().len().div_ceil(self.columns());
        for taken in 1..MAX_INTERSECTED_ROWS {
            // Rows that are listed together are often alike, so it takes them from far apart.
            let position = unconfirmed.len() * taken / MAX_INTERSECTED_ROWS;
            let Some(row) = unconfirmed.get(position).map(|&row| self.row(row)) else { break };
            if row.len() > columns.len() * mean_length_of_a_column {
                break;
            }
            keep_those_in(columns, row, words);
            *visits += row.len() as u64;
            unconfirmed.swap_remove(position);
        }
        unconfirmed.iter().for_each(|&row| bits::insert(marked_rows, row));
    }

    fn confirms(&self, column: usize, common: &mut Intersection) -> bool {
        let (held, wanted) = (self.row(column), common.unconfirmed.len());
        if wanted == 0 || held.len() < wanted || common.wasted_visits > MAX_WASTED_VISITS {
            return wanted == 0;
        }
        let mut found = 0;
        for &row in held {
            found += usize::from(bits::contains(&common.marked_rows, row as usize));
        }
        common.visits += held.len() as u64;
        common.wasted_visits += if found == wanted { -1 } else { 1 } * held.len() as i64;
        found == wanted
    }

    fn shortest_first(&self) -> Vec<usize> {
        let mut rows: Vec<usize> = (0..self.rows()).collect();
        rows.sort_by_key(|&row| self.row(row).len());
        rows
    }
}

/// Intersects two lists. `marks` is an empty set, before and after.
fn keep_those_in(kept: &mut Vec<u32>, other: &[u32], marks: &mut [u64]) {
    kept.iter().for_each(|&entry| bits::insert(marks, entry as usize));
    let before = kept.len();
    // The loop has no branch, because a processor could not predict it.
    kept.resize(2 * before + 1, 0);
    let mut end = before;
    for &entry in other {
        kept[end] = entry;
        end += usize::from(bits::contains(marks, entry as usize));
    }
    kept.truncate(end);
    kept.drain(..before).for_each(|entry| bits::remove(marks, entry as usize));
}
