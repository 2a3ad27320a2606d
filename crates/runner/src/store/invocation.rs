//! Which runs were timed together.
//!
//! A machine's speed drifts. One invocation of a command shuffles its runs, so that drift favours
//! none of its solvers. Times from two invocations have no such protection.

use std::collections::HashMap;
use std::sync::Mutex;
use std::time::SystemTime;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::support::hash::Key;

/// Identifies one invocation of a command on one experiment.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct Invocation(Key);

impl Invocation {
    /// Creates an identifier that no other invocation has, on any machine.
    pub fn new() -> Self {
        Self(Key::of(&(SystemTime::now(), std::process::id(), fastrand::u64(..))))
    }

    /// One identifier for several invocations together, such as those of a solver's repetitions.
    pub fn of_all(invocations: impl Iterator<Item = Self>) -> Self {
        let distinct: Vec<Self> = invocations.sorted().dedup().collect();
        match distinct[..] {
            [only] => only,
            _ => Self(Key::of(&distinct)),
        }
    }

    /// Releases up to 0.1.1 recorded no invocation, but each invocation began with a heading. The
    /// identifier is a hash of the first record below that heading, so that copies of the journal
    /// agree.
    pub fn of_first_record(line: &[u8]) -> Self {
        Self(Key::of_bytes(line))
    }
}

/// A measurement: the keys of its instance and its solver, and the bits of its elapsed time.
pub type Measurement = (Key, Key, u64);

/// The invocation that first stored each measurement of a reproduction.
///
/// Releases up to 0.1.1 copied runs from one experiment of a reproduction to the next, and stored
/// them as if that had timed them. The same elapsed time in both shows such a copy.
pub type Origins = HashMap<Measurement, Invocation>;

/// Finding the origins reads every journal, so the reports of one reproduction share the result.
pub type CachedOrigins = Mutex<Option<Origins>>;
