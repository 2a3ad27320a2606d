//! Means, and the runs that weaken them, as text.

use itertools::Itertools;

use crate::analyse::statistics::Estimate;
use crate::analyse::{Flag, Flags};
use crate::support::numbers::significant;

impl Estimate {
    /// The estimate as text, such as `1.5 [1.2, 1.8]`, with each number in the given format.
    pub(super) fn shown_as(self, format: fn(f64) -> String) -> String {
        let interval = match self.interval {
            Some((low, high)) if low < high => format!(" [{}, {}]", format(low), format(high)),
            _ => String::new(),
        };
        format!("{}{interval}{}", format(self.mean), self.count_if_partial())
    }

    /// Text such as ` (n=27)` for a mean over fewer instances than were planned. Otherwise it is
    /// empty.
    pub(super) fn count_if_partial(self) -> String {
        if self.is_partial() { format!(" (n={})", self.n) } else { String::new() }
    }
}

impl std::fmt::Display for Estimate {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.shown_as(significant))
    }
}

impl Flags {
    /// The counts as text, such as `2 failed, 5 repaired`. It is empty if no run has a flag.
    pub(super) fn describe(&self) -> String {
        self.raised().map(|flag| format!("{} {}", self[flag], flag_words(flag))).join(", ")
    }
}

fn flag_words(flag: Flag) -> &'static str {
    match flag {
        Flag::Missing => "not run yet",
        Flag::Failed => "failed",
        Flag::NoSolution => "without a solution",
        Flag::TimedOut => "timed out",
        Flag::Repaired => "repaired",
        Flag::NoReference => "without a reference cost",
        Flag::UnprovenReference => "against an unproven reference",
    }
}
