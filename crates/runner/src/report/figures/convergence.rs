//! Figures from the runs' traces: the mean gap against time, and the time to a target.

use cdcsp_charts::{Axis, Chart, Content, Panel, Point, Scale};
use itertools::Itertools;

use super::builder::{Builder, gap, show_savings};
use crate::analyse::convergence::{ConvergenceCurve, curves};
use crate::experiment::FigureKind;
use crate::report::verdicts;
use crate::support::numbers::listed;

/// The maximum number of steps in one line of a time-to-target plot. A figure could not show more.
const MAX_STEPS: usize = 400;

impl Builder<'_> {
    fn run_curves(&self, case: usize, solver: usize) -> &[ConvergenceCurve] {
        self.results.sample(case, solver).map_or(&[], |sample| &sample.run_curves)
    }

    pub(super) fn convergence(&self) -> (Chart, String) {
        let panel = |(case, label): (usize, &String)| {
            let run_curves =
                self.solvers.iter().map(|&solver| self.run_curves(case, solver)).collect_vec();
            let points = |curve: Vec<_>| {
                curve.into_iter().map(|(seconds, ratio)| Point::of(seconds, gap(ratio))).collect()
            };
            Panel {
                title: label.clone(),
                content: Content::Steps(curves(&run_curves).into_iter().map(points).collect()),
            }
        };
        let mut chart = Chart::new(
            "Excess cost over time".into(),
            Axis::new("CPU time (s, log scale)", Scale::Log),
            self.measure(FigureKind::Gap).1,
            self.solvers.iter().map(|&solver| self.solver(solver).label.clone()).collect(),
            self.cases().map(panel).collect(),
        );
        show_savings(&mut chart);
        chart.notes.extend(
            self.with_a_run(&|_, run_curve| !run_curve.is_solved)
                .map(|names| format!("{} That affects {names}.", verdicts::penalty(self.results))),
        );
        chart.notes.extend(self.notes_on_traces());
        let caption = "Each line shows the best cost so far, as a mean over the instances. A line \
                       starts when all its solved runs have their first solution.";
        (chart, caption.into())
    }

    pub(super) fn time_to_target(&self) -> (Chart, String) {
        let percent = self.spec.target_percent.unwrap_or(0.0);
        let steps = |case: usize, solver: usize| {
            let runs = self.run_curves(case, solver);
            // A run without a ratio has no curve, and must still count.
            let instances =
                self.results.sample(case, solver).into_iter().flat_map(|it| &it.instances);
            let all_runs: u32 = instances.map(|runs| runs.runs).sum();
            let times = runs.iter().filter_map(|run| run.time_to(1.0 + percent / 100.0));
            let times = times.sorted_by(f64::total_cmp).collect_vec();
            let point = |index: usize| {
                Point::at(times[index], 100.0 * (index + 1) as f64 / f64::from(all_runs))
            };
            // Counting back from the last keeps the final share exact.
            let kept = (0..times.len()).rev().step_by(times.len().div_ceil(MAX_STEPS).max(1));
            // A solver that never reaches the target stays at zero from its first solution on.
            let first_solution =
                runs.iter().filter_map(|run| run.time_to(f64::INFINITY)).reduce(f64::min);
            let start = times.first().copied().or(first_solution).map(|it| Point::at(it, 0.0));
            start.into_iter().chain(kept.rev().map(point)).collect()
        };
        let panel = |(case, label): (usize, &String)| Panel {
            title: label.clone(),
            content: Content::Steps(self.solvers.iter().map(|&it| steps(case, it)).collect()),
        };
        let target = match percent == 0.0 {
            true => format!("the cost of {}", self.reference()),
            false => format!("a cost at most {percent}% above {}", self.reference()),
        };
        let mut chart = Chart::new(
            "Time to target".into(),
            Axis::new("CPU time (s, log scale)", Scale::Log),
            Axis {
                range: Some([-3.0, 103.0]),
                ..Axis::new("Runs at the target (%)", Scale::Linear)
            },
            self.solvers.iter().map(|&solver| self.solver(solver).label.clone()).collect(),
            self.cases().map(panel).collect(),
        );
        chart.notes.extend(self.notes_on_traces());
        let caption = format!(
            "The share of all runs that have reached {target} by each time. A run without a \
             solution never reaches it."
        );
        (chart, caption)
    }

    /// Lists the solvers that have a run for which `holds` is true.
    fn with_a_run(&self, holds: &dyn Fn(usize, &ConvergenceCurve) -> bool) -> Option<String> {
        let has_one = |&&solver: &&usize| {
            self.cases()
                .flat_map(|(case, _)| self.run_curves(case, solver))
                .any(|it| holds(solver, it))
        };
        let labels = self.solvers.iter().filter(has_one).map(|&solver| &self.solver(solver).label);
        Some(listed(labels, 4)).filter(|names| !names.is_empty())
    }

    fn notes_on_traces(&self) -> impl Iterator<Item = String> {
        let untraced = self.with_a_run(&|_, run| run.is_solved && !run.is_traced).map(|names| {
            format!(
                "Runs of {names} have no stored improvements, so only their final results are \
                 shown."
            )
        });
        let is_reported = |solver, run: &ConvergenceCurve| {
            run.is_traced && self.solver(solver).starts_a_program()
        };
        let reported = self
            .with_a_run(&is_reported)
            .map(|names| format!("The improvements of {names} are self-reported."));
        untraced.into_iter().chain(reported)
    }
}
