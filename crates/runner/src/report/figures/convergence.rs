//! The mean gap against time.

use cdcsp_charts::{Axis, Chart, Content, Panel, Point, Scale};
use itertools::Itertools;

use super::builder::{Builder, gap, show_savings};
use crate::analyse::convergence::{ConvergenceCurve, curves};
use crate::experiment::FigureKind;
use crate::report::verdicts;
use crate::support::numbers::listed;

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
        let named = |holds: &dyn Fn(usize, &ConvergenceCurve) -> bool| {
            let has_one = |&&solver: &&usize| {
                self.cases()
                    .flat_map(|(case, _)| self.run_curves(case, solver))
                    .any(|it| holds(solver, it))
            };
            let labels =
                self.solvers.iter().filter(has_one).map(|&solver| &self.solver(solver).label);
            Some(listed(labels, 4)).filter(|names| !names.is_empty())
        };
        chart.notes.extend(named(&|_, run_curve| run_curve.is_solved && !run_curve.is_traced).map(
            |names| {
                format!(
                    "Runs of {names} have no stored improvements, and count only from their end."
                )
            },
        ));
        chart.notes.extend(
            named(&|_, run_curve| !run_curve.is_solved)
                .map(|names| format!("{} That affects {names}.", verdicts::penalty(self.results))),
        );
        let programs = named(&|solver, run_curve| {
            run_curve.is_traced && self.solver(solver).starts_a_program()
        });
        chart.notes.extend(
            programs.map(|names| format!("The improvements of {names} are self-reported.")),
        );
        let caption = "The best cost so far, as a mean over the instances. A line starts once all \
                       its solved runs have a solution.";
        (chart, caption.into())
    }
}
