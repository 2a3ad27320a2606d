//! Rows of indices in one allocation (compressed sparse rows).

/// A list of indices for each row. The entries are numbered through all rows, so that a value for
/// each entry can be kept in a vector beside the lists: see [`Self::span`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lists {
    columns: usize,
    /// Where each row starts in `entries`, and then where the last one ends.
    starts: Vec<usize>,
    entries: Vec<u32>,
}

impl Lists {
    /// No rows yet. Every entry will be below `columns`.
    pub fn new(columns: usize) -> Self {
        Self { columns, starts: vec![0], entries: Vec::new() }
    }

    pub fn from_rows<R: IntoIterator<Item = u32>>(
        columns: usize,
        rows: impl IntoIterator<Item = R>,
    ) -> Self {
        let mut lists = Self::new(columns);
        rows.into_iter().for_each(|row| lists.push(row));
        lists.entries.shrink_to_fit();
        lists
    }

    /// Rows of these lengths, to be filled through [`Self::row_mut`].
    pub fn with_lengths(columns: usize, lengths: impl IntoIterator<Item = usize>) -> Self {
        let (mut starts, mut total) = (vec![0], 0);
        for length in lengths {
            total += length;
            starts.push(total);
        }
        Self { columns, starts, entries: vec![0; total] }
    }

    /// Adds a row.
    pub fn push(&mut self, row: impl IntoIterator<Item = u32>) {
        self.entries.extend(row);
        self.starts.push(self.entries.len());
    }

    #[inline]
    pub fn rows(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// The entries of all rows, one row after another.
    #[inline]
    pub fn entries(&self) -> &[u32] {
        &self.entries
    }

    /// The positions of a row's entries among [`Self::entries`].
    #[inline]
    pub fn span(&self, row: usize) -> std::ops::Range<usize> {
        self.starts[row]..self.starts[row + 1]
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[u32] {
        &self.entries[self.span(row)]
    }

    #[inline]
    pub fn row_mut(&mut self, row: usize) -> &mut [u32] {
        let span = self.span(row);
        &mut self.entries[span]
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u32]> + Clone {
        (0..self.rows()).map(|row| self.row(row))
    }

    /// For each column, the rows that list it, in ascending order.
    pub fn transposed(&self) -> Self {
        self.transposed_in(0..self.rows())
    }

    /// Transposes the lists in the given `order` of all rows. With similar rows next to each other,
    /// few places in memory are written to at a time, which is several times quicker for large
    /// lists.
    pub fn transposed_in(&self, order: impl Iterator<Item = usize>) -> Self {
        let mut lengths = vec![0; self.columns()];
        self.entries().iter().for_each(|&column| lengths[column as usize] += 1);
        let mut result = Self::with_lengths(self.rows(), lengths);
        let mut next = result.starts.clone();
        for row in order {
            for &column in self.row(row) {
                result.entries[next[column as usize]] = row as u32;
                next[column as usize] += 1;
            }
        }
        result
    }
}
