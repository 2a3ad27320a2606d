//! How good each solver is after a given time.

use cdcsp_core::solvers::OPTIMALITY_GAP;
use itertools::Itertools;

use super::rows::Row;
use super::statistics::{Estimate, mean};
use crate::experiment::trace::COST_ROUNDING;

/// The number of points in time on a curve, besides those at which some solver's curve starts.
const MOMENTS: u8 = 60;
/// Replaces a time of zero on a logarithmic axis.
const MIN_SECONDS: f64 = 1e-7;

/// One run's cost ratio over CPU time, as a step function.
#[derive(Clone, Debug)]
pub struct ConvergenceCurve {
    instance: usize,
    steps: Vec<(f64, f64)>,
    /// A run without a solution has the penalty ratio from the start. If it were left out, a solver
    /// could improve its mean curve by giving up.
    pub is_solved: bool,
    /// For a run without a trace, only the final result is known.
    pub is_traced: bool,
}

impl ConvergenceCurve {
    pub(super) fn of(row: &Row, penalty_ratio: f64) -> Option<Self> {
        let (record, instance) = (&row.run.record, row.instance);
        let Some(cost) = record.cost else {
            let steps = vec![(0.0, penalty_ratio)];
            return Some(Self { instance, steps, is_solved: false, is_traced: false });
        };
        let (ratio, end) = (row.ratio?, record.cpu_seconds?.max(MIN_SECONDS));
        let start = record.self_report.as_ref().map_or(0.0, |report| report.start_up(end));
        // Only the final result has been checked, so no step counts as cheaper than that result.
        let step = |&(seconds, found): &(f64, f64)| {
            let is_result = found <= cost * (1.0 + COST_ROUNDING);
            (
                (start + seconds).clamp(MIN_SECONDS, end),
                if is_result { ratio } else { ratio * found / cost },
            )
        };
        let steps = record.trace.improvements().iter().map(step).chain([(end, ratio)]);
        let steps = steps.filter(|(_, ratio)| ratio.is_finite()).collect();
        Some(Self { instance, steps, is_solved: true, is_traced: !record.trace.is_empty() })
    }

    /// The time at which the run's cost ratio first fell to `ratio`, if it ever did.
    pub fn time_to(&self, ratio: f64) -> Option<f64> {
        let reaching = self.steps.iter().find(|step| step.1 <= ratio * (1.0 + OPTIMALITY_GAP));
        reaching.filter(|_| self.is_solved).map(|step| step.0)
    }

    fn ratio_at(&self, seconds: f64) -> Option<f64> {
        self.steps.iter().take_while(|step| step.0 <= seconds).last().map(|step| step.1)
    }
}

/// The time at which every solved run has its first solution. Before that time, a mean would cover
/// only the easy instances.
fn start(run_curves: &[ConvergenceCurve]) -> Option<f64> {
    run_curves.iter().filter(|it| it.is_solved).map(|it| it.steps[0].0).reduce(f64::max)
}

/// For each solver's runs on one case, the mean cost ratio over time. All curves use the same
/// points in time, each from its own start.
pub fn curves(solvers: &[&[ConvergenceCurve]]) -> Vec<Vec<(f64, Estimate)>> {
    let starts = solvers.iter().filter_map(|run_curves| start(run_curves)).collect_vec();
    let first = starts.iter().copied().fold(f64::INFINITY, f64::min);
    let ends = solvers.iter().copied().flatten().filter_map(|run_curve| run_curve.steps.last());
    let last = ends.map(|step| step.0).fold(0.0, f64::max);
    let between =
        (1..MOMENTS).map(|step| first * (last / first).powf(f64::from(step) / f64::from(MOMENTS)));
    let moments =
        between.chain(starts).chain([last]).sorted_by(f64::total_cmp).dedup().collect_vec();
    let curve = |run_curves: &&[ConvergenceCurve]| {
        let at = |&seconds: &f64| {
            let of_instance = |repetitions: &[ConvergenceCurve]| {
                mean(
                    &repetitions
                        .iter()
                        .map(|it| it.ratio_at(seconds))
                        .collect::<Option<Vec<_>>>()?,
                )
            };
            let instances = run_curves.chunk_by(|a, b| a.instance == b.instance);
            Some((seconds, Estimate::of(&instances.map(of_instance).collect::<Option<Vec<_>>>()?)?))
        };
        let start = start(run_curves).unwrap_or(f64::INFINITY);
        moments.iter().filter(|&&seconds| seconds >= start).filter_map(at).collect()
    };
    solvers.iter().map(curve).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_curve_starts_when_every_run_has_a_solution_and_averages_repetitions_first() {
        let run_curve = |instance, steps: &[(f64, f64)]| ConvergenceCurve {
            instance,
            steps: steps.to_vec(),
            is_solved: true,
            is_traced: true,
        };
        let run_curves = [
            run_curve(0, &[(1.0, 2.0), (8.0, 1.0)]),
            run_curve(0, &[(1.0, 4.0), (3.0, 2.0)]),
            run_curve(1, &[(2.0, 5.0), (4.0, 1.5)]),
        ];
        let curves = curves(&[&run_curves, &[]]);
        for (seconds, estimate) in &curves[0] {
            let by_hand = [(8.0, 1.5), (4.0, 1.75), (3.0, 3.5), (2.0, 4.0)];
            let (_, mean) = by_hand.into_iter().find(|(from, _)| seconds >= from).unwrap();
            assert_eq!((estimate.n, estimate.mean), (2, mean), "at {seconds}");
        }
        assert_eq!((curves[0][0].0, curves[0].last().unwrap().0), (2.0, 8.0));
        assert!(curves[1].is_empty());
    }
}
