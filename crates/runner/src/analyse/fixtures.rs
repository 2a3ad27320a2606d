//! Results from made-up runs, for tests.

use std::sync::Arc;

use cdcsp_core::Status;

use super::Results;
use super::comparison::InstanceRuns;
use crate::experiment::{Configuration, Experiment, Source, Trace};
use crate::kinds::Kinds;
use crate::store::invocation::Invocation;
use crate::store::journal::{Record, Runs, Stored};

/// `run` gives the cost and time for a case, solver and instance. A cost of NaN is a failed run.
pub fn results(
    spec: &str,
    instances: usize,
    run: impl Fn(usize, &Configuration, usize) -> (f64, f64),
) -> Results {
    let experiment = experiment(spec, instances);
    let runs = runs(&experiment, |case, solver, instance, _| run(case, solver, instance));
    Results::new(experiment, None, &runs).unwrap().0
}

/// The spec's experiment, with this many instances in each case.
pub fn experiment(spec: &str, instances: usize) -> Experiment {
    let mut experiment = crate::spec::built_in(spec, &Kinds::default()).unwrap();
    for case in &mut experiment.cases {
        let Source::Generated(generated) = &mut case.source else { unreachable!() };
        generated.instances = instances;
    }
    experiment
}

/// All runs of an experiment, timed together. `run` also takes the repetition.
pub fn runs(
    experiment: &Experiment,
    run: impl Fn(usize, &Configuration, usize, usize) -> (f64, f64),
) -> Runs {
    let (mut runs, machine, invocation) = (Runs::default(), Arc::default(), Invocation::new());
    for (index, case) in experiment.cases.iter().enumerate() {
        let instances = case.instance_keys().into_iter().enumerate();
        for ((instance, key), solver) in itertools::iproduct!(instances, &experiment.solvers) {
            for repetition in solver.repetitions_on(experiment.seed, key) {
                let (cost, seconds) = run(index, solver, instance, repetition.index);
                let record = Record {
                    instance: key,
                    solver: repetition.key(solver.key),
                    status: if cost.is_nan() {
                        Status::Failed
                    } else if solver.proving {
                        Status::Optimal
                    } else {
                        Status::Feasible
                    },
                    cost: Some(cost).filter(|cost| !cost.is_nan()),
                    lower_bound: None,
                    cpu_seconds: Some(seconds),
                    wall_seconds: seconds,
                    repaired: false,
                    timed_out: false,
                    redraws: 0,
                    message: None,
                    self_report: None,
                    // The first solution costs a tenth more, and comes after a hundredth of the
                    // time.
                    trace: Trace::new(vec![(seconds / 100.0, 1.1 * cost), (seconds / 2.0, cost)]),
                };
                runs.insert(Stored { record, machine: Arc::clone(&machine), invocation });
            }
        }
    }
    runs
}

/// The value of a solver's first swept parameter, or zero.
pub fn setting(solver: &Configuration) -> f64 {
    solver.swept.first().and_then(|(_, value)| value.as_f64()).unwrap_or(0.0)
}

/// 1 and -1 in turn: noise that leaves the mean over an even number of instances as it is.
pub fn alternating(instance: usize) -> f64 {
    if instance.is_multiple_of(2) { 1.0 } else { -1.0 }
}

/// One run with a solution, on an instance whose reference costs 1.
pub fn solved(ratio: f64, seconds: f64) -> InstanceRuns {
    let (cost, seconds) = (Some(ratio), Some(seconds));
    InstanceRuns {
        runs: 1,
        cost,
        ratio: cost,
        relative_cost: cost,
        seconds,
        ..InstanceRuns::default()
    }
}
