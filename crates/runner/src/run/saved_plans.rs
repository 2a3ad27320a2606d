//! The plans that a Python function has reported or returned in one run.
//!
//! The function's process writes each plan to one of two files in turn, and then adds a line to its
//! trace. So the last complete line always refers to a complete plan, whenever the process was
//! killed.

use std::fs;

use cdcsp_core::{Assignment, ClusterIndex, Observer, Outcome, SiteIndex, Status};
use serde::Deserialize;

use crate::experiment::Trace;
use crate::support::scratch::{Scratch, json_lines};

#[derive(Deserialize)]
struct Line {
    seconds: f64,
    cost: f64,
    status: Status,
    lower_bound: Option<f64>,
    repaired: bool,
    /// Which of the two files holds the plan, and how many of that file's first bytes.
    file: u8,
    bytes: usize,
}

/// The saved plans, from the most expensive to the cheapest.
pub struct SavedPlans(Vec<Line>);

impl SavedPlans {
    pub fn read(scratch: &Scratch) -> Self {
        Self(json_lines(&fs::read(scratch.trace()).unwrap_or_default()))
    }

    pub fn trace(&self) -> Trace {
        Trace::new(self.0.iter().map(|line| (line.seconds, line.cost)).collect())
    }

    pub fn tell(&self, observer: &dyn Observer) {
        if let Some(best) = self.0.last() {
            observer.on_solution(best.cost);
            best.lower_bound.into_iter().for_each(|bound| observer.on_bound(bound));
        }
    }

    /// The last plan. Its file holds site, cluster and units as 64-bit numbers, row after row.
    pub fn best(&self, scratch: &Scratch) -> Option<Outcome> {
        let line = self.0.last()?;
        let file = fs::read(scratch.plan(line.file)).ok()?;
        let words = file.get(..line.bytes)?.as_chunks().0.iter();
        let numbers: Vec<u64> = words.map(|&word| u64::from_ne_bytes(word)).collect();
        let assignment = |&[site, cluster, units]: &[u64; 3]| Assignment {
            site: SiteIndex(site as usize),
            cluster: ClusterIndex(cluster as usize),
            units,
        };
        let mut outcome = Outcome::feasible(numbers.as_chunks().0.iter().map(assignment).collect());
        (outcome.status, outcome.lower_bound) = (line.status, line.lower_bound);
        outcome.repaired = line.repaired;
        Some(outcome)
    }
}
