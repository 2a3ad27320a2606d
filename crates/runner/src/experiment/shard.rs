//! Splitting an experiment among machines.

/// One of `count` parts of an experiment. All runs on an instance are in the same part.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shard {
    /// The shard's number, counted from 1.
    pub index: usize,
    pub count: usize,
}

impl Shard {
    pub const MAX_COUNT: usize = 100_000;

    /// The index of the shard that holds an instance. `ordinal` is the number of instances before
    /// it, over all cases.
    pub fn holding(ordinal: usize, count: usize) -> usize {
        ordinal % count.max(1) + 1
    }
}

impl std::str::FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parts = text.split_once('/').and_then(|(index, count)| {
            Some(Self { index: index.parse().ok()?, count: count.parse().ok()? })
        });
        parts
            .filter(|shard| {
                (1..=shard.count).contains(&shard.index) && shard.count <= Self::MAX_COUNT
            })
            .ok_or_else(|| {
                format!(
                    "write I/N with I from 1 to N, such as 2/8; N is at most {}",
                    Self::MAX_COUNT
                )
            })
    }
}
