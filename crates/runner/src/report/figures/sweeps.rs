//! Figures whose axes are swept solver parameters.

use cdcsp_charts::{Axis, Chart, Content, MAX_PANELS, MAX_SERIES, Panel, Point, Scale};
use itertools::Itertools;
use serde_json::Value;

use super::builder::Builder;
use crate::analyse::tuning::ranking;
use crate::experiment::Configuration;
use crate::experiment::parameters::{setting_text, value_text};

/// If an axis has more non-numeric values than this, they are sorted by cost.
const MAX_UNSORTED: usize = 12;
/// The maximum number of non-numeric values that fit along an axis.
pub const MAX_CATEGORIES: usize = 60;

/// A swept parameter as an axis.
pub(super) struct Along<'a> {
    parameter: &'a str,
    values: Vec<&'a Value>,
    pub scale: Scale,
    /// A note for the figure, if some values are left out.
    pub note: Option<String>,
}

impl Along<'_> {
    pub fn is_numeric(&self) -> bool {
        !matches!(self.scale, Scale::Categories(_))
    }

    pub fn x(&self, solver: &Configuration) -> Option<f64> {
        let value = solver.swept_value(self.parameter)?;
        match self.is_numeric() {
            true => value.as_f64(),
            false => Some(self.values.iter().position(|&known| known == value)? as f64),
        }
    }
}

impl Builder<'_> {
    /// The solvers that sweep all of `parameters`, grouped by their name and other swept values. A
    /// group's label shows only what distinguishes it from the other groups.
    pub(super) fn groups(&self, parameters: &[&str]) -> Vec<(String, Vec<usize>)> {
        let sweeping: Vec<usize> = self
            .solvers
            .iter()
            .copied()
            .filter(|&solver| {
                parameters.iter().all(|name| self.solver(solver).swept_value(name).is_some())
            })
            .collect();
        let has_one_name =
            sweeping.windows(2).all(|pair| self.solver(pair[0]).name == self.solver(pair[1]).name);
        let mut groups: Vec<(String, Vec<usize>)> = Vec::new();
        for solver in sweeping {
            let others: Vec<_> = self
                .solver(solver)
                .swept
                .iter()
                .filter(|(name, _)| !parameters.contains(&name.as_str()))
                .cloned()
                .collect();
            let label = format!(
                "{} {}",
                if has_one_name { "" } else { &self.solver(solver).name },
                setting_text(&others)
            )
            .trim()
            .to_owned();
            match groups.iter_mut().rev().find(|(known, _)| *known == label) {
                Some((_, members)) => members.push(solver),
                None => groups.push((label, vec![solver])),
            }
        }
        groups
    }

    fn values(&self, parameter: &str) -> Vec<&Value> {
        self.solvers
            .iter()
            .filter_map(|&solver| self.solver(solver).swept_value(parameter))
            .unique()
            .collect()
    }

    fn position(&self, solver: usize, parameter: &str, values: &[&Value]) -> Option<usize> {
        values.iter().position(|&value| Some(value) == self.solver(solver).swept_value(parameter))
    }

    pub(super) fn along<'a>(&'a self, parameter: &'a str) -> Along<'a> {
        let mut values = self.values(parameter);
        if let Some(numbers) = values.iter().map(|it| it.as_f64()).collect::<Option<Vec<_>>>() {
            return Along { parameter, values, scale: Scale::fitting(&numbers), note: None };
        }
        if values.len() > MAX_UNSORTED {
            let ranked = ranking(self.results, &self.solvers).into_iter();
            let ranked =
                ranked.filter_map(|(solver, _)| self.solver(solver).swept_value(parameter));
            values = ranked.chain(values).unique().collect();
        }
        let note = (values.len() > MAX_CATEGORIES).then(|| {
            format!("The cheapest {MAX_CATEGORIES} of {} values are shown.", values.len())
        });
        values.truncate(MAX_CATEGORIES);
        let scale = Scale::Categories(values.iter().map(|value| value_text(value)).collect());
        Along { parameter, values, scale, note }
    }

    /// The cases that at least one of these solvers runs on. Other cases get no series or panel.
    pub(super) fn cases_of(&self, groups: &[(String, Vec<usize>)]) -> Vec<(usize, &String)> {
        let solvers = || groups.iter().flat_map(|(_, group)| group);
        let is_swept = |&(case, _): &(usize, &String)| {
            solvers().any(|&solver| self.results.sample(case, solver).is_some())
        };
        self.cases().filter(is_swept).collect()
    }

    pub(super) fn by_parameter(&self, parameter: &str) -> (Chart, String) {
        let along = self.along(parameter);
        let (groups, limit_note) = self.thinned(self.groups(&[parameter]), MAX_SERIES);
        let line = |case: usize, group: &[usize]| {
            let x = |solver: usize| along.x(self.solver(solver));
            let mut points: Vec<Point> = group
                .iter()
                .filter_map(|&solver| self.point(x(solver)?, self.results.sample(case, solver)))
                .collect();
            points.sort_by(|a, b| a.x.total_cmp(&b.x));
            points
        };
        let panel = |title: &str, series| Panel {
            title: title.to_owned(),
            content: Content::Points { series, joined: along.is_numeric(), front: vec![] },
        };
        let cases = || self.cases_of(&groups).into_iter();
        let (legend, panels) = match groups.as_slice() {
            [(_, group)] => (
                cases().map(|(_, label)| label.clone()).collect(),
                vec![panel("", cases().map(|(case, _)| line(case, group)).collect())],
            ),
            _ => {
                let of_case = |(case, label): (usize, &String)| {
                    panel(label, groups.iter().map(|(_, group)| line(case, group)).collect())
                };
                (
                    groups.iter().map(|(label, _)| label.clone()).collect(),
                    cases().map(of_case).collect(),
                )
            }
        };
        let x = Axis::new(&parameter_label(parameter), along.scale.clone());
        let (mut chart, caption) = self.lines(&parameter.replace('_', " "), x, legend, panels);
        chart.notes.extend(limit_note.into_iter().chain(along.note));
        (chart, caption)
    }

    pub(super) fn heat_map(&self, x: &str, y: &str) -> (Chart, String) {
        let (columns, rows) = (self.values(x), self.values(y));
        let room = (MAX_PANELS / self.cases().count()).max(1);
        let (groups, limit_note) = self.thinned(self.groups(&[x, y]), room);
        let measure = format!("Cost above {} (%)", self.reference());
        let mut panels = Vec::new();
        for ((case, label), (group_label, group)) in
            self.cases().flat_map(|case| groups.iter().map(move |group| (case, group)))
        {
            let mut cells = vec![vec![None; columns.len()]; rows.len()];
            for &solver in group {
                if let Some((row, column)) =
                    self.position(solver, y, &rows).zip(self.position(solver, x, &columns))
                {
                    cells[row][column] = self
                        .results
                        .sample(case, solver)
                        .and_then(|sample| sample.ratio)
                        .map(|ratio| 100.0 * (ratio.mean - 1.0));
                }
            }
            panels.push(Panel {
                title: format!("{label} {group_label}").trim().to_owned(),
                content: Content::Cells(cells, measure.clone()),
            });
        }
        let axis = |name: &str, values: &[&Value]| {
            Axis::new(
                &parameter_label(name),
                Scale::Categories(values.iter().map(|value| value_text(value)).collect()),
            )
        };
        let title =
            format!("Mean excess cost by {} and {}", x.replace('_', " "), y.replace('_', " "));
        let mut chart = Chart::new(title, axis(x, &columns), axis(y, &rows), vec![], panels);
        chart.notes.extend(limit_note);
        (chart, format!("{measure}, the mean for each setting."))
    }
}

pub(super) fn parameter_label(parameter: &str) -> String {
    match parameter {
        "list_size" => "Tabu list size (sites)".into(),
        "iterations" => "Iterations".into(),
        other => other.into(),
    }
}
