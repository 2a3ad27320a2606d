//! How a run's best cost fell over time.

use serde::{Deserialize, Serialize};

/// The maximum number of improvements that are stored for one run.
const MAX_IMPROVEMENTS: usize = 32;
/// The significant digits that are stored. The fourth digit of a time is noise, and a figure cannot
/// show the tenth digit of a cost.
const SECONDS_DIGITS: usize = 3;
const COST_DIGITS: usize = 9;

/// A stored cost that is within this share of another cost may be the same cost, rounded.
pub const COST_ROUNDING: f64 = 1e-8;
/// Replaces a time of zero, which has no logarithm.
const INSTANT: f64 = 1e-9;

/// Pairs of seconds and cost. Times never fall, and costs always do.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Trace(Box<[(f64, f64)]>);

impl Trace {
    /// Makes a trace from solutions in any order. Solutions that are not improvements are left out.
    pub fn new(mut solutions: Vec<(f64, f64)>) -> Self {
        solutions.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut best = f64::INFINITY;
        solutions.retain(|&(_, cost)| {
            let improves = cost < best;
            best = best.min(cost);
            improves
        });
        thin(&mut solutions, MAX_IMPROVEMENTS);
        let round =
            |(seconds, cost)| (rounded(seconds, SECONDS_DIGITS), rounded(cost, COST_DIGITS));
        let mut improvements: Vec<(f64, f64)> = solutions.into_iter().map(round).collect();
        improvements.dedup_by_key(|&mut (_, cost)| cost);
        Self(improvements.into())
    }

    /// Reads the trace that a program reports. Returns `None` unless it is a list of pairs of
    /// non-negative numbers.
    pub fn reported(value: &serde_json::Value) -> Option<Self> {
        let solutions = Vec::<(f64, f64)>::deserialize(value).ok()?;
        let is_valid = solutions.iter().all(|&(seconds, cost)| seconds >= 0.0 && cost >= 0.0);
        is_valid.then(|| Self::new(solutions))
    }

    pub fn improvements(&self) -> &[(f64, f64)] {
        &self.0
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

/// Keeps the first improvement, and the last one in each of several equal intervals of logarithmic
/// time. A dropped improvement then seems to come later than it did, and never sooner.
pub fn thin(improvements: &mut Vec<(f64, f64)>, most: usize) {
    let (Some(&first), Some(&last)) = (improvements.first(), improvements.last()) else { return };
    if improvements.len() <= most {
        return;
    }
    let age = |seconds: f64| seconds.max(INSTANT).ln() - first.0.max(INSTANT).ln();
    let stretch = |&(seconds, _): &(f64, f64)| {
        (age(seconds) / age(last.0).max(INSTANT) * (most - 2) as f64) as usize
    };
    let stretches = improvements[1..].chunk_by(|a, b| stretch(a) == stretch(b));
    let lasts = stretches.filter_map(|stretch| stretch.last().copied());
    *improvements = std::iter::once(first).chain(lasts).collect();
}

fn rounded(value: f64, digits: usize) -> f64 {
    let short = format!("{value:.*e}", digits - 1).parse().ok();
    // The largest numbers would round up to infinity, which JSON cannot hold.
    short.filter(|short: &f64| short.is_finite()).unwrap_or(value)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn a_trace_is_bounded_keeps_its_ends_and_is_never_better_than_the_run(
            // Numbers that rounding leaves as they are.
            times in prop::collection::vec((0..999_u32, 0..6_i32), 1..500),
        ) {
            let time = |&(digits, power): &(u32, i32)| f64::from(digits) * 10_f64.powi(power);
            let mut times: Vec<f64> = times.iter().map(time).collect();
            times.sort_by(f64::total_cmp);
            let run: Vec<(f64, f64)> =
                times.iter().zip(0..).map(|(&time, step)| (time, f64::from(1000 - step))).collect();
            let Trace(kept) = Trace::new(run.clone());
            prop_assert!(kept.len() <= MAX_IMPROVEMENTS);
            prop_assert_eq!((kept.first(), kept.last()), (run.first(), run.last()));
            prop_assert!(kept.iter().all(|improvement| run.contains(improvement)));
        }
    }

    #[test]
    fn a_programs_account_is_sorted_and_must_be_pairs_of_numbers() {
        let read = |text: &str| Trace::reported(&serde_json::from_str(text).unwrap());
        assert_eq!(*read("[[2, 5], [1, 9], [3, 7]]").unwrap().0, [(1.0, 9.0), (2.0, 5.0)]);
        for wrong in ["3", "[1, 2]", "[[1]]", "[[-1, 2]]", "[[1, null]]", "{\"a\": 1}"] {
            assert_eq!(read(wrong), None, "{wrong}");
        }
    }
}
