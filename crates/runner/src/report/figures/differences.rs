//! Figures of paired differences in cost. Pairing removes the variation between instances that all
//! solvers share. That variation makes up most of the width of a mean's own interval.

use cdcsp_charts::{Axis, Chart, MAX_SERIES, Panel, Point, Scale};
use itertools::Itertools;

use super::builder::{Builder, counted_point};
use super::sweeps::parameter_label;
use crate::analyse::baseline;
use crate::experiment::parameters::value_text;

impl Builder<'_> {
    fn excess(&self, x: f64, case: usize, solver: usize, base: usize) -> Option<Point> {
        let (sample, base) = (self.results.sample(case, solver)?, self.results.sample(case, base)?);
        let flagged = sample.flags.weakens() || base.flags.weakens();
        Some(Point { flagged, ..counted_point(x, sample.points_above(base)?) })
    }

    fn paired_chart(
        &self,
        base: &str,
        x: Axis,
        legend: Vec<String>,
        panels: Vec<Panel>,
    ) -> (Chart, String) {
        let y = Axis::new(&format!("Cost above {base} (points)"), Scale::Linear);
        let scales = if panels.len() > 1 { " Each panel has its own scale." } else { "" };
        let caption = format!(
            "The mean difference in cost from {base} on the same instance, in percent of \
             {}.{scales}",
            self.reference()
        );
        let chart = Chart::new(format!("Paired differences from {base}"), x, y, legend, panels);
        (Chart { reference_line: Some(0.0), ..chart }, caption)
    }

    /// Compares each solver with one base solver, by case.
    pub(super) fn differences_by_case(&self) -> (Chart, String) {
        let experiment = &self.results.experiment;
        let named = self.spec.against.as_ref().and_then(|label| experiment.labelled(label));
        let base = named.unwrap_or_else(|| baseline::chosen(experiment));
        let others = self.solvers.iter().copied().filter(|&solver| solver != base).collect_vec();
        let series = |&solver: &usize| {
            self.cases()
                .filter_map(|(case, _)| self.excess(case as f64, case, solver, base))
                .collect()
        };
        let names = self.cases().map(|(_, label)| label.clone()).collect();
        self.paired_chart(
            &self.solver(base).label,
            Axis::new("Test case", Scale::Categories(names)),
            others.iter().map(|&solver| self.solver(solver).label.clone()).collect(),
            vec![Panel::points(others.iter().map(series).collect(), false)],
        )
    }

    /// Compares each value of a swept parameter with one base value, in a panel for each case.
    pub(super) fn differences_by_parameter(&self, parameter: &str) -> (Chart, String) {
        let along = self.along(parameter);
        let (groups, limit_note) = self.thinned(self.groups(&[parameter]), MAX_SERIES);
        let value = |solver: usize| self.solver(solver).swept_value(parameter).map(value_text);
        let first = self.solvers.iter().find_map(|&solver| value(solver));
        let against = self.spec.against.clone().or(first);
        let line = |case: usize, group: &[usize]| {
            let base = group.iter().copied().find(|&solver| value(solver) == against);
            let point =
                |&solver: &usize| self.excess(along.x(self.solver(solver))?, case, solver, base?);
            group.iter().filter_map(point).sorted_by(|a, b| a.x.total_cmp(&b.x)).collect()
        };
        let panel = |(case, label): (usize, &String)| {
            let series = groups.iter().map(|(_, group)| line(case, group)).collect();
            Panel { title: label.clone(), ..Panel::points(series, along.is_numeric()) }
        };
        let name = |(label, group): &(String, Vec<usize>)| {
            if label.is_empty() { self.solver(group[0]).name.clone() } else { label.clone() }
        };
        let (mut chart, caption) = self.paired_chart(
            &format!("{} = {}", parameter.replace('_', " "), against.clone().unwrap_or_default()),
            Axis::new(&parameter_label(parameter), along.scale.clone()),
            groups.iter().map(name).collect(),
            self.cases_of(&groups).into_iter().map(panel).collect(),
        );
        chart.notes.extend(limit_note.into_iter().chain(along.note));
        (chart, caption)
    }
}
