//! A run of a program or a Python function that does not take extended instances.

use std::time::Instant;

use anyhow::Result;
use cdcsp_core::{Instance, check};

use super::live::Live;
use super::measure::{Clock, Measured};
use crate::experiment::Trace;

/// Lets `run` solve the peaks, and then assigns each period's demand to the sites that it chose.
/// The solver pays the time of that assignment, as a built-in one does.
pub fn run(
    instance: &Instance,
    live: Option<&Live>,
    run: impl FnOnce(&Instance, Option<&Live>) -> Result<Measured>,
) -> Result<Measured> {
    // The costs and bounds that it reports are for the peaks, so nobody may see them. Any `Live`
    // passes on the user's request to finish.
    let (peaks, unseen) = (instance.peaks(), Live::default());
    let measured = run(&peaks, live.map(|_| &unseen))?;
    let (wall, cpu) = (Instant::now(), Clock::Thread.now());
    let mut outcome = measured.outcome.carried_over(&peaks, instance);
    let added = Clock::Thread.now().saturating_sub(cpu).as_secs_f64();
    let wall_seconds = measured.wall_seconds + wall.elapsed().as_secs_f64();
    if let Some(message) = &mut outcome.message.as_mut().filter(|_| outcome.status.is_solved()) {
        message.push_str("; set `extended = true` if this solver reads format 2");
    }
    let cpu_seconds = measured.cpu_seconds.map(|seconds| seconds + added);
    let cost = check(instance, &outcome.assignments).ok().filter(|_| !measured.trace.is_empty());
    let trace = Trace::new(cpu_seconds.zip(cost.map(|cost| cost.total)).into_iter().collect());
    // Its own account of its time leaves out the assignment.
    let mut self_report = measured.self_report;
    self_report.seconds = self_report.seconds.map(|seconds| seconds + added);
    Ok(Measured { outcome, cpu_seconds, wall_seconds, trace, self_report, ..measured })
}
