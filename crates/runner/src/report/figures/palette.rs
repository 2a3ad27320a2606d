//! Which colour and marker each series gets.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;

use super::Figure;
use crate::experiment::Experiment;

/// These solvers look the same in every experiment, so that the figures of a reproduction agree and
/// no two of its solvers share a style. The order gives `tuned` the colour of `tabu`, and
/// `complementary` the colour of `bob`.
const FIXED: [&str; 11] = [
    "tabu",
    "bob",
    "priority",
    "relaxed",
    "compact",
    "exact",
    "hybrid",
    "tuned",
    "complementary",
    "paper",
    "by-list-size",
];

/// Gives each solver one colour and marker in all these figures, and no two solvers the same.
pub fn assign(experiment: &Experiment, figures: &mut [Figure]) {
    let drawn: HashSet<String> = figures.iter().flat_map(|it| it.chart.legend.clone()).collect();
    let names = experiment.solvers.iter().flat_map(|solver| [&solver.name, &solver.label]);
    let names = names.filter(|name| drawn.contains(*name)).unique().collect_vec();
    let fixed = |name: &String| FIXED.iter().position(|known| known == name);
    let taken: Vec<usize> = names.iter().filter_map(|name| fixed(name)).collect();
    let mut free = (0..).filter(|index| !taken.contains(index));
    let indices: HashMap<&String, usize> = names
        .iter()
        .filter_map(|&name| Some((name, fixed(name).or_else(|| free.next())?)))
        .collect();
    for chart in figures.iter_mut().map(|figure| &mut figure.chart) {
        for (name, index) in chart.legend.iter().zip(&mut chart.palette_indices) {
            *index = indices.get(name).copied().unwrap_or(*index);
        }
    }
}
