//! One run: first the solver, in a worker process if necessary, and then the checker.

use std::panic::{AssertUnwindSafe, catch_unwind};

use anyhow::Result;
use cdcsp_core::{Cost, Instance, Outcome, Status, check, shortages};
use cdcsp_formats::solution::{bound_fault, rejection};

use super::live::Live;
use super::measure::{Checked, Clock, Measured, measure, measure_live};
use super::{composed, function, interrupt, isolate, peaks};
use crate::experiment::{Configuration, Trace};
use crate::kinds::{Algorithm, Kinds, Traits};

/// How often a run is redone after a suspension. Without a limit, a long run would never end under
/// a scheduler that suspends jobs in turn.
const MAX_REDOS: usize = 2;
/// A solver can notice the lost time before the signal thread has counted the resumption.
const SIGNAL_DELAY: std::time::Duration = std::time::Duration::from_millis(20);

/// Does a run that a user watches, and may end early.
pub fn solve_live(
    configuration: &Configuration,
    instance: &Instance,
    kinds: &Kinds,
    live: &Live,
) -> Result<Checked> {
    attempt(configuration, instance, kinds, Mode::Live(live))
}

#[derive(Clone, Copy)]
enum Mode<'a> {
    /// A run of an experiment, with the solver's usual time if that is known.
    Timed(Option<f64>),
    Live(&'a Live),
}

/// Does one run of an experiment. `usual` is the solver's mean CPU time on similar instances, if
/// that is known.
pub fn solve(
    configuration: &Configuration,
    instance: &Instance,
    kinds: &Kinds,
    usual: Option<f64>,
) -> Result<Checked> {
    let mut redone = 0;
    loop {
        let resumptions = interrupt::resumptions();
        let run = attempt(configuration, instance, kinds, Mode::Timed(usual))?;
        if redone == MAX_REDOS || !lost_time_to_a_suspension(&run, resumptions) {
            return Ok(run);
        }
        redone += 1;
    }
}

/// Whether the run timed out after the process was suspended. The limit is on elapsed time, which
/// continues during a suspension, so such a time-out is not the solver's fault.
fn lost_time_to_a_suspension(run: &Checked, resumptions_before: usize) -> bool {
    let was_idle = run
        .cpu_seconds
        .is_none_or(|seconds| seconds + SIGNAL_DELAY.as_secs_f64() < run.wall_seconds);
    if run.outcome.timed_out && was_idle {
        std::thread::sleep(SIGNAL_DELAY);
    }
    run.outcome.timed_out && interrupt::resumptions() > resumptions_before
}

fn attempt(
    configuration: &Configuration,
    instance: &Instance,
    kinds: &Kinds,
    mode: Mode,
) -> Result<Checked> {
    if !configuration.parts.is_empty() {
        // The usual time is that of the whole solver, and says nothing about one part.
        let mode = if let Mode::Timed(_) = mode { Mode::Timed(None) } else { mode };
        return composed::run(configuration, &|part| attempt(part, instance, kinds, mode));
    }
    let limits = configuration.limits();
    let live = if let Mode::Live(live) = mode { Some(live) } else { None };
    let built = kinds.build(configuration)?;
    let needs_peaks = instance.is_extended() && !built.algorithm.takes_extensions();
    // A watched run is the only one in this process, so the process's clock can time its threads.
    let own_threads = if live.is_some() { Traits::THREADED } else { Traits::empty() };
    let needs_a_worker = (built.traits - own_threads).needs_a_worker();
    let live_clock =
        if built.traits.contains(Traits::THREADED) { Clock::Process } else { Clock::Thread };
    let run_outside = |run: &dyn Fn(&Instance, Option<&Live>) -> Result<Measured>| match needs_peaks
    {
        true => peaks::run(instance, live, run),
        false => run(instance, live),
    };
    let Measured { mut outcome, cpu_seconds, wall_seconds, self_report, trace, .. } = match built
        .algorithm
    {
        Algorithm::Solver(solver) if !needs_a_worker && configuration.memory_limit_mb.is_none() => {
            catch_unwind(AssertUnwindSafe(|| match mode {
                Mode::Timed(usual) => {
                    measure(&*solver, instance, configuration, Clock::Thread, usual)
                }
                Mode::Live(live) => measure_live(&*solver, instance, &limits, live_clock, live),
            }))
            .unwrap_or_else(|_| Measured::untimed(Outcome::failed("the solver panicked"), 0.0))
        }
        Algorithm::Solver(_) => isolate::run(configuration, instance, None, live)?,
        Algorithm::Program(program) => run_outside(&|instance, live| {
            isolate::run(configuration, instance, Some(&program), live)
        })?,
        Algorithm::Function(function) => {
            run_outside(&|instance, live| function::run(configuration, instance, &function, live))?
        }
    };
    let cost = verify(instance, &mut outcome).unwrap_or_else(|cause| {
        outcome = Outcome::failed(cause);
        None
    });
    // Without this, a solver that ignores its time limit would seem to have kept to it.
    outcome.timed_out |= matches!(mode, Mode::Timed(_)) && wall_seconds > configuration.time_limit;
    let trace = if cost.is_some() { trace } else { Trace::default() };
    Ok(Checked { outcome, cost, cpu_seconds, wall_seconds, self_report, trace })
}

fn verify(instance: &Instance, outcome: &mut Outcome) -> Result<Option<Cost>, String> {
    // Whether a limit on sites can be kept is as hard as the problem, so such a claim stands.
    let has_binding_limit =
        instance.max_open().is_some_and(|it| it < instance.data().data_centers.len());
    if outcome.status == Status::Infeasible && !has_binding_limit && shortages(instance).is_empty()
    {
        return Err("it calls a feasible instance infeasible".into());
    }
    if !outcome.status.is_solved() {
        outcome.assignments.clear();
        return Ok(None);
    }
    let cost = check(instance, &outcome.assignments).map_err(|violations| {
        rejection(&violations.iter().map(ToString::to_string).collect::<Vec<_>>())
    })?;
    if let Some(fault) = bound_fault(outcome.lower_bound, cost) {
        return Err(rejection(&[fault]));
    }
    // A bound and a cost that are equal in theory can differ in the last digit.
    outcome.lower_bound = outcome.lower_bound.map(|bound| bound.min(cost.total));
    Ok(Some(cost))
}
