//! Sets of indices as slices of words. A matrix keeps all rows in one allocation, and the flow code
//! combines rows word by word while it iterates; bitset crates offer neither.

/// An empty set with room for `size` indices.
pub fn empty(size: usize) -> Vec<u64> {
    vec![0; size.div_ceil(64)]
}

pub fn from_indices(size: usize, indices: impl IntoIterator<Item = usize>) -> Vec<u64> {
    let mut set = empty(size);
    indices.into_iter().for_each(|index| insert(&mut set, index));
    set
}

/// Makes `set` hold every index below `size`, with no room for more words.
pub fn fill(set: &mut Vec<u64>, size: usize) {
    set.clear();
    set.resize(size / 64, u64::MAX);
    set.extend((!size.is_multiple_of(64)).then(|| (1 << (size % 64)) - 1));
}

/// Removes the indices that fail the test.
#[inline]
pub fn retain(set: &mut [u64], keep: impl Fn(usize) -> bool) {
    for (position, word) in set.iter_mut().enumerate() {
        for index in word_ones(position, *word) {
            *word ^= u64::from(!keep(index)) << (index % 64);
        }
    }
}

#[inline]
pub fn contains(set: &[u64], index: usize) -> bool {
    set[index / 64] >> (index % 64) & 1 == 1
}

#[inline]
pub fn insert(set: &mut [u64], index: usize) {
    set[index / 64] |= 1 << (index % 64);
}

#[inline]
pub fn remove(set: &mut [u64], index: usize) {
    set[index / 64] &= !(1 << (index % 64));
}

#[inline]
pub fn intersects(a: &[u64], b: &[u64]) -> bool {
    a.iter().zip(b).any(|(a, b)| a & b != 0)
}

#[inline]
pub fn is_subset(a: &[u64], b: &[u64]) -> bool {
    a.iter().zip(b).all(|(a, b)| a & !b == 0)
}

#[inline]
pub fn unite(into: &mut [u64], other: &[u64]) {
    into.iter_mut().zip(other).for_each(|(a, b)| *a |= b);
}

#[inline]
pub fn subtract(from: &mut [u64], other: &[u64]) {
    from.iter_mut().zip(other).for_each(|(a, b)| *a &= !b);
}

pub fn count(set: &[u64]) -> usize {
    set.iter().map(|word| word.count_ones() as usize).sum()
}

/// The indices that `word`, the `position`-th of its set, holds.
#[inline]
pub fn word_ones(position: usize, mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        (word != 0).then(|| {
            let bit = word.trailing_zeros() as usize;
            word &= word - 1;
            position * 64 + bit
        })
    })
}

#[inline]
pub fn ones(set: &[u64]) -> impl Iterator<Item = usize> + '_ {
    set.iter().enumerate().flat_map(|(position, &word)| word_ones(position, word))
}

/// The indices in both sets.
#[inline]
pub fn common<'a>(a: &'a [u64], b: &'a [u64]) -> impl Iterator<Item = usize> + 'a {
    a.iter().zip(b).enumerate().flat_map(|(position, (a, b))| word_ones(position, a & b))
}

#[derive(Clone, Debug)]
pub struct BitMatrix {
    rows: usize,
    columns: usize,
    width: usize,
    words: Vec<u64>,
}

impl BitMatrix {
    pub fn new(rows: usize, columns: usize) -> Self {
        let width = columns.div_ceil(64);
        Self { rows, columns, width, words: vec![0; rows * width] }
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[u64] {
        &self.words[row * self.width..][..self.width]
    }

    #[inline]
    pub fn row_mut(&mut self, row: usize) -> &mut [u64] {
        &mut self.words[row * self.width..][..self.width]
    }

    /// Works on blocks of 64 by 64 bits, so that a dense matrix costs no more than a sparse one.
    pub fn transposed(&self) -> Self {
        let mut result = Self::new(self.columns, self.rows);
        for row_block in 0..result.width {
            for column_block in 0..self.width {
                let mut block = [0; 64];
                for (word, row) in block.iter_mut().zip(row_block * 64..self.rows) {
                    *word = self.row(row)[column_block];
                }
                transpose_block(&mut block);
                for (word, column) in block.into_iter().zip(column_block * 64..self.columns) {
                    result.row_mut(column)[row_block] = word;
                }
            }
        }
        result
    }
}

fn transpose_block(block: &mut [u64; 64]) {
    let (mut span, mut mask) = (32, u64::MAX >> 32);
    while span > 0 {
        for start in (0..64).step_by(2 * span) {
            for low in start..start + span {
                let swapped = (block[low] >> span ^ block[low + span]) & mask;
                block[low] ^= swapped << span;
                block[low + span] ^= swapped;
            }
        }
        span /= 2;
        mask ^= mask << span;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn transposing_swaps_rows_and_columns_across_word_boundaries() {
        let holds = |row: usize, column: usize| (row * 7 + column * column) % 5 < 2;
        let mut matrix = BitMatrix::new(70, 131);
        for row in 0..70 {
            (0..131)
                .filter(|&column| holds(row, column))
                .for_each(|column| insert(matrix.row_mut(row), column));
        }
        let transposed = matrix.transposed();
        for column in 0..131 {
            let expected: Vec<_> = (0..70).filter(|&row| holds(row, column)).collect();
            assert_eq!(ones(transposed.row(column)).collect::<Vec<_>>(), expected);
        }
    }
}
