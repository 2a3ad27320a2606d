//! Times a solver.

use std::collections::HashMap;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use cdcsp_core::{Cost, Instance, Limits, Outcome, Solver};
use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;
use nix::time::ClockId;
use serde::{Deserialize, Serialize};

use super::live::Live;
use super::tracer::Tracer;
use crate::experiment::{Configuration, SelfReport, Trace};

/// A run that is shorter than this is repeated. Reading a CPU clock takes under a microsecond,
/// which is then less than half a percent of the measurement.
const MIN_MEASURED_TIME: Duration = Duration::from_micros(250);

/// An interrupt or a busy host can add milliseconds to one timing. That matters for runs that are
/// shorter than this many seconds.
const SENSITIVE: f64 = 0.1;
/// A short run is timed again if it takes more than this many times its usual time.
const SUSPICIOUS: f64 = 2.0;

/// A run counts as paused if its elapsed time is more than this many times its CPU time.
const PAUSED: f64 = 1.02;
/// A paused run is traced again up to this many times.
const RETRACES: usize = 3;

#[derive(Serialize, Deserialize)]
pub struct Measured {
    pub outcome: Outcome,
    pub cpu_seconds: Option<f64>,
    pub wall_seconds: f64,
    /// Whether the solver was ended by a signal that asks a job to stop. Such an ending says
    /// nothing about the solver.
    pub was_asked_to_stop: bool,
    pub self_report: SelfReport,
    pub trace: Trace,
}

impl Measured {
    /// A run that ended before its CPU time could be read.
    pub fn untimed(outcome: Outcome, wall_seconds: f64) -> Self {
        Self {
            outcome,
            cpu_seconds: None,
            wall_seconds,
            was_asked_to_stop: false,
            self_report: SelfReport::default(),
            trace: Trace::default(),
        }
    }
}

/// A run whose solution, if it has one, has passed the checker.
pub struct Checked {
    pub outcome: Outcome,
    pub cost: Option<Cost>,
    pub cpu_seconds: Option<f64>,
    pub wall_seconds: f64,
    pub self_report: SelfReport,
    pub trace: Trace,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Clock {
    Thread,
    Process,
    /// All child processes that have been waited for.
    Children,
}

impl Clock {
    pub fn now(self) -> Duration {
        let read = |clock: ClockId| clock.now().map(Duration::from);
        let time = match self {
            Self::Thread => read(ClockId::CLOCK_THREAD_CPUTIME_ID),
            Self::Process => read(ClockId::CLOCK_PROCESS_CPUTIME_ID),
            Self::Children => getrusage(UsageWho::RUSAGE_CHILDREN).map(|usage| {
                Duration::from_micros(
                    (usage.user_time() + usage.system_time()).num_microseconds() as u64
                )
            }),
        };
        time.unwrap_or_default()
    }
}

/// Times a solver. `usual` is its mean CPU time on similar instances, if that is known.
pub fn measure(
    solver: &dyn Solver,
    instance: &Instance,
    configuration: &Configuration,
    clock: Clock,
    usual: Option<f64>,
) -> Measured {
    let time = || time_once(solver, instance, configuration, clock);
    with_steady_trace(retime_outliers(usual, time), time)
}

/// Times a run that a user watches. Such a run cannot be repeated.
pub fn measure_live(
    solver: &dyn Solver,
    instance: &Instance,
    limits: &Limits,
    clock: Clock,
    live: &Live,
) -> Measured {
    let (wall, cpu) = (Instant::now(), clock.now());
    let outcome = solver.solve_observed(instance, limits, live);
    let cpu_seconds = Some(clock.now().saturating_sub(cpu).as_secs_f64());
    Measured { cpu_seconds, ..Measured::untimed(outcome, wall.elapsed().as_secs_f64()) }
}

/// Times a short run a second time, unless it took its usual time. Noise only adds time, so the
/// shorter time counts.
fn retime_outliers(usual: Option<f64>, mut time: impl FnMut() -> Measured) -> Measured {
    let mut first = time();
    let is_doubtful = |seconds: f64| {
        seconds < SENSITIVE && usual.is_none_or(|usual| seconds > SUSPICIOUS * usual)
    };
    if first.cpu_seconds.is_some_and(is_doubtful) && !first.outcome.timed_out {
        let second = time();
        // If the outcome differs, the solver is not deterministic, and the second time belongs to
        // different work.
        if second.cpu_seconds < first.cpu_seconds && second.outcome == first.outcome {
            first = second;
        }
    }
    first
}

/// Traces a short run again if the system paused it, and replaces only its trace. A trace follows
/// the elapsed time, so a pause delays the improvements. In a short run the delay can be tenfold,
/// and one late first solution delays a whole mean curve.
fn with_steady_trace(mut measured: Measured, mut time: impl FnMut() -> Measured) -> Measured {
    if measured.trace.is_empty() || measured.wall_seconds >= SENSITIVE || measured.outcome.timed_out
    {
        return measured;
    }
    let stretch = |run: &Measured| run.cpu_seconds.map_or(1.0, |cpu| run.wall_seconds / cpu);
    let mut least = stretch(&measured);
    for _ in 0..RETRACES {
        if least <= PAUSED {
            break;
        }
        let again = time();
        if stretch(&again) < least && again.outcome == measured.outcome {
            (least, measured.trace) = (stretch(&again), again.trace);
        }
    }
    measured
}

fn time_once(
    solver: &dyn Solver,
    instance: &Instance,
    configuration: &Configuration,
    clock: Clock,
) -> Measured {
    let (limits, tracer) = (&configuration.limits(), Tracer::start());
    let (wall, cpu) = (Instant::now(), clock.now());
    let outcome = match configuration.untraced {
        true => solver.solve(instance, limits),
        false => solver.solve_observed(instance, limits, &tracer),
    };
    let traced = tracer.elapsed();
    let mut repeats = 1;
    while wall.elapsed() < MIN_MEASURED_TIME {
        std::hint::black_box(solver.solve(instance, limits));
        repeats += 1;
    }
    let mean = |total: Duration| (total / repeats).as_secs_f64();
    let cpu_seconds = mean(clock.now().saturating_sub(cpu));
    let untimed = Measured::untimed(outcome, mean(wall.elapsed()));
    Measured {
        cpu_seconds: Some(cpu_seconds),
        trace: tracer.finish(traced, cpu_seconds),
        ..untimed
    }
}

/// The mean CPU time so far of each solver on each case, by their indices.
#[derive(Default)]
pub struct UsualTimes(Mutex<HashMap<(usize, usize), (f64, f64)>>);

impl UsualTimes {
    pub fn get(&self, case: usize, solver: usize) -> Option<f64> {
        self.0.lock().ok()?.get(&(case, solver)).map(|(sum, count)| sum / count)
    }

    pub fn add(&self, case: usize, solver: usize, seconds: Option<f64>) {
        if let (Ok(mut times), Some(seconds)) = (self.0.lock(), seconds) {
            let (sum, count) = times.entry((case, solver)).or_default();
            (*sum, *count) = (*sum + seconds, *count + 1.0);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stray_timing_is_taken_again_and_an_ordinary_or_long_one_is_not() {
        let kept = |usual, timings: [f64; 2]| {
            let mut timings = timings.into_iter();
            let time = || Measured {
                cpu_seconds: timings.next(),
                ..Measured::untimed(Outcome::feasible(vec![]), 0.0)
            };
            retime_outliers(usual, time).cpu_seconds.unwrap()
        };
        assert_eq!(kept(Some(5e-5), [2.4e-3, 6e-5]), 6e-5);
        assert_eq!(kept(Some(5e-5), [2e-4, 2.4e-3]), 2e-4);
        assert_eq!(kept(None, [2.4e-3, 6e-5]), 6e-5);
        assert_eq!(kept(Some(5e-5), [7e-5, 1e-5]), 7e-5);
        assert_eq!(kept(None, [3.0, 1.0]), 3.0);
    }

    #[test]
    fn a_paused_run_keeps_its_time_and_takes_the_trace_of_the_least_paused_repeat() {
        // Each run's trace names it by its elapsed time.
        let run = |&wall: &f64| Measured {
            cpu_seconds: Some(0.001),
            trace: Trace::new(vec![(wall, 1.0)]),
            ..Measured::untimed(Outcome::feasible(vec![]), wall)
        };
        let traced = |walls: &[f64]| {
            let mut runs = walls.iter().map(run);
            let kept = with_steady_trace(runs.next().unwrap(), || runs.next().unwrap());
            assert!(runs.next().is_none() && kept.wall_seconds == walls[0]);
            kept.trace.improvements()[0].0
        };
        assert_eq!(traced(&[0.001]), 0.001);
        assert_eq!(traced(&[0.004, 0.001]), 0.001);
        assert_eq!(traced(&[0.004, 0.005, 0.002, 0.003]), 0.002);
        assert_eq!(traced(&[0.5]), 0.5);
    }
}
