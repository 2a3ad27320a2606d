//! The problems that a run can have, and how many runs have each.

use std::ops::{Index, IndexMut};

use strum::{EnumCount, IntoStaticStr, VariantArray};

/// A problem with a run. As a string, it is the name of a column of `summary.csv`.
#[derive(Clone, Copy, Debug, PartialEq, EnumCount, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "snake_case")]
pub enum Flag {
    Missing,
    Failed,
    NoSolution,
    TimedOut,
    Repaired,
    NoReference,
    UnprovenReference,
}

impl Flag {
    pub fn column(self) -> &'static str {
        self.into()
    }
}

/// How many runs have each flag.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Flags([usize; Flag::COUNT]);

impl Index<Flag> for Flags {
    type Output = usize;

    fn index(&self, flag: Flag) -> &usize {
        &self.0[flag as usize]
    }
}

impl IndexMut<Flag> for Flags {
    fn index_mut(&mut self, flag: Flag) -> &mut usize {
        &mut self.0[flag as usize]
    }
}

impl Flags {
    pub fn raised(&self) -> impl Iterator<Item = Flag> {
        Flag::VARIANTS.iter().copied().filter(|&flag| self[flag] > 0)
    }

    /// Whether some result is based on fewer or weaker runs than planned. A repaired run is a full
    /// result.
    pub fn weakens(&self) -> bool {
        self.raised().any(|flag| flag != Flag::Repaired)
    }

    pub fn unsolved(&self) -> usize {
        self[Flag::Failed] + self[Flag::NoSolution]
    }
}

impl std::iter::Sum for Flags {
    fn sum<I: Iterator<Item = Self>>(flags: I) -> Self {
        flags.fold(Self::default(), |sum, flags| {
            Self(std::array::from_fn(|position| sum.0[position] + flags.0[position]))
        })
    }
}
