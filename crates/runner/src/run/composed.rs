//! Runs a solver that is composed of other solvers. The parts run one after another within its
//! limits, and its time is the sum of theirs.

use anyhow::Result;
use cdcsp_core::solvers::OPTIMALITY_GAP;
use cdcsp_core::{Outcome, Status};
use itertools::Itertools;

use super::measure::Checked;
use crate::experiment::{Configuration, INITIAL, Trace};
use crate::kinds::paper::PRIORITY;

/// The time limit that a solver gets when no time is left. It then returns its initial solution.
const MIN_SECONDS: f64 = 1e-6;

type RunPart<'a> = &'a dyn Fn(&Configuration) -> Result<Checked>;

/// The runs of the parts so far.
struct Sequence<'a> {
    whole: &'a Configuration,
    run_part: RunPart<'a>,
    runs: Vec<(&'a str, Checked)>,
}

pub fn run(whole: &Configuration, run_part: RunPart) -> Result<Checked> {
    let mut sequence = Sequence { whole, run_part, runs: Vec::new() };
    if whole.parameters.contains_key(INITIAL) {
        sequence.run(&whole.parts[0].label, whole.parts[0].clone())?;
        let (_, first) = &sequence.runs[0];
        if first.cost.is_some() {
            let initial_solution = Some(first.outcome.assignments.clone());
            let own = Configuration { parts: Vec::new(), initial_solution, ..whole.clone() };
            sequence.run(&whole.label, own)?;
            // If the second solver fails, the run fails. The initial solution must not hide that.
            if sequence.runs[1].1.outcome.status == Status::Failed {
                return Ok(sequence.conclude(Some(1)));
            }
        }
    } else {
        // A heuristic takes almost no time, so it runs before any member that may use the whole
        // time limit.
        for member in whole.parts.iter().sorted_by_key(|member| member.kind != PRIORITY) {
            if sequence.runs.is_empty() || sequence.seconds_left() > 0.0 {
                sequence.run(&member.label, member.clone())?;
            }
        }
    }
    Ok(sequence.conclude(None))
}

impl<'a> Sequence<'a> {
    fn seconds_left(&self) -> f64 {
        self.whole.time_limit - self.runs.iter().map(|(_, run)| run.wall_seconds).sum::<f64>()
    }

    fn run(&mut self, name: &'a str, mut part: Configuration) -> Result<()> {
        part.time_limit = part.time_limit.min(self.seconds_left().max(MIN_SECONDS));
        let memory_limits = part.memory_limit_mb.into_iter().chain(self.whole.memory_limit_mb);
        part.memory_limit_mb = memory_limits.reduce(f64::min);
        part.untraced = self.whole.untraced;
        self.runs.push((name, (self.run_part)(&part)?));
        Ok(())
    }

    /// Joins the parts' traces. Each is shifted by the time of the parts before it.
    fn trace(&self) -> Trace {
        let (mut start, mut improvements) = (0.0, Vec::new());
        for (_, run) in self.runs.iter().filter(|_| !self.whole.untraced) {
            let end = start + cpu_seconds(run);
            let origin = start + run.self_report.start_up(cpu_seconds(run));
            let own = run.trace.improvements().iter().map(|&(at, cost)| (origin + at, cost));
            improvements.extend(own.map(|(at, cost)| (at.min(end), cost)));
            improvements.extend(run.cost.map(|cost| (end, cost.total)));
            start = end;
        }
        Trace::new(improvements)
    }

    /// Returns the run with the index `chosen`, or else the cheapest run. Its time is the sum over
    /// all parts.
    fn conclude(mut self, chosen: Option<usize>) -> Checked {
        let runs = || self.runs.iter().map(|(_, run)| run);
        let cost = |run: &Checked| run.cost.map_or(f64::INFINITY, |cost| cost.total);
        let cheapest = runs().position_min_by(|a, b| cost(a).total_cmp(&cost(b)));
        let chosen = chosen.or(cheapest).unwrap_or(0);
        let (best, is_solved) = (cost(&self.runs[chosen].1), self.runs[chosen].1.cost.is_some());
        // A proof or a bound that another part's solution disproves is not passed on.
        let holds = |bound: f64| is_solved && bound <= best * (1.0 + OPTIMALITY_GAP);
        let is_proven = runs().any(|run| run.outcome.status == Status::Optimal && holds(cost(run)));
        let bounds = runs().filter_map(|run| run.outcome.lower_bound).filter(|&bound| holds(bound));
        let lower_bound = bounds.reduce(f64::max).map(|bound| bound.min(best));
        let timed_out = self.seconds_left() <= 0.0 || runs().any(|run| run.outcome.timed_out);
        let unsolved = self.runs.iter().filter(|(_, run)| run.cost.is_none());
        let message = unsolved.map(|(name, run)| explain(name, &run.outcome)).join("; ");
        let trace = if is_solved { self.trace() } else { Trace::default() };
        let cpu_seconds = Some(runs().map(cpu_seconds).sum());
        let wall_seconds = runs().map(|run| run.wall_seconds).sum();

        let (_, Checked { mut outcome, cost, mut self_report, .. }) = self.runs.swap_remove(chosen);
        if is_proven {
            outcome.status = Status::Optimal;
        }
        (outcome.lower_bound, outcome.timed_out) = (lower_bound, timed_out);
        outcome.message = Some(message).filter(|it| !it.is_empty()).or(outcome.message);
        // The time that one part reports itself is not the time of the whole.
        self_report.seconds = None;
        Checked { outcome, cost, cpu_seconds, wall_seconds, self_report, trace }
    }
}

/// A part that crashed has no CPU time, so its elapsed time is charged.
fn cpu_seconds(run: &Checked) -> f64 {
    run.cpu_seconds.unwrap_or(run.wall_seconds)
}

fn explain(name: &str, outcome: &Outcome) -> String {
    let cause = outcome.message.clone().unwrap_or_else(|| outcome.status.to_string());
    format!("{name} gave no solution: {cause}")
}
