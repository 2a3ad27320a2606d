//! Performance profiles (Dolan and Moré, 2002).

use super::comparison::InstanceRuns;
use super::{Metric, Results};

#[derive(Debug, PartialEq)]
pub struct Profile {
    /// For each solver, its value divided by the best value, on each instance that it solved in
    /// every run. The factors are in ascending order. In a profile of time, an instance on which a
    /// run timed out is left out.
    pub factors: Vec<Vec<f64>>,
    /// The number of instances that count. They belong to the cases that all the solvers run on.
    pub instances: usize,
    /// The number of instances that a profile of time leaves out, because the solvers were not
    /// timed together on them.
    pub timed_apart: usize,
}

pub fn of(results: &Results, solvers: &[usize], metric: Metric) -> Profile {
    let mut profile =
        Profile { factors: vec![Vec::new(); solvers.len()], instances: 0, timed_apart: 0 };
    let value = |runs: InstanceRuns| match metric {
        _ if !runs.is_solved_in_every_run() => None,
        Metric::Ratio => runs.cost,
        Metric::Seconds => runs.seconds.filter(|_| !runs.has_timed_out),
    };
    for (index, case) in results.experiment.cases.iter().enumerate() {
        let samples = solvers.iter().map(|&solver| results.sample(index, solver));
        let Some(samples) = samples.collect::<Option<Vec<_>>>() else { continue };
        for instance in 0..case.instances() {
            if metric == Metric::Seconds && !results.is_timed_together(index, instance, solvers) {
                profile.timed_apart += 1;
                continue;
            }
            profile.instances += 1;
            let values = samples.iter().map(|sample| value(sample.instances[instance]));
            let best = values.clone().flatten().fold(f64::INFINITY, f64::min);
            for (factors, value) in profile.factors.iter_mut().zip(values) {
                let factor = value.map(|value| if value == best { 1.0 } else { value / best });
                factors.extend(factor.filter(|factor| factor.is_finite()));
            }
        }
    }
    profile.factors.iter_mut().for_each(|factors| factors.sort_by(f64::total_cmp));
    profile
}
