//! The choice of Best-of-Breed members, by the paper's procedure and by ours.

pub mod complementary;
pub mod paper;
pub mod portfolio;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use cdcsp_core::solvers::Priority;
use itertools::Itertools;

use super::comparison::{Comparison, Family};
use super::pooled::{self, Pool};
use super::{Flag, Results};
use crate::experiment::members::Members;
use crate::experiment::{Experiment, Method, SelectionSpec};
use crate::kinds::paper::heuristic_of;
use complementary::{Growth, best_addition};
use portfolio::Portfolio;

pub struct Selection<'a> {
    pub results: &'a Results,
    pub rule: SelectionSpec,
    /// The candidates. These and all other indices here refer to the experiment's solvers.
    pub candidates: Vec<usize>,
    pub paper: paper::Procedure,
    pub complementary: Growth,
    /// The members that the spec's method chose.
    pub members: Vec<usize>,
    /// The cheapest priority heuristic among the members. If no member is a priority heuristic, it
    /// is the cheapest among all candidates.
    pub start: usize,
}

/// `None` unless the experiment is a selection, all its runs are done, and every case has a
/// candidate with results.
pub fn select(results: &Results) -> Option<Selection<'_>> {
    select_on(results, pooled::cases(results, false))
}

/// A selection on each generator setting's cases alone, if the spec asks for that.
pub fn by_generator(results: &Results) -> BTreeMap<String, Members> {
    let experiment = &results.experiment;
    let is_wanted = experiment.selection.is_some_and(|rule| rule.per_generator);
    let cases = pooled::cases(results, false).into_iter().filter(|_| is_wanted);
    let settings = cases.into_group_map_by(|&case| experiment.cases[case].variant.clone());
    let select = |(label, cases)| Some((label, select_on(results, cases)?.for_bob()?));
    settings.into_iter().filter_map(select).collect()
}

/// The solvers that may be selected. A reference that proves optima is left out, because it would
/// always win.
fn candidates(experiment: &Experiment, rule: SelectionSpec) -> Vec<usize> {
    let is_candidate = |&index: &usize| match &experiment.solvers[index] {
        solver if rule.any_solver => Some(index) != experiment.reference_index() || !solver.proving,
        solver => heuristic_of(solver).is_some(),
    };
    (0..experiment.solvers.len()).filter(is_candidate).collect()
}

fn select_on(results: &Results, cases: Vec<usize>) -> Option<Selection<'_>> {
    let experiment = &results.experiment;
    let rule = experiment.selection.filter(|_| results.flags()[Flag::Missing] == 0)?;
    let (candidates, pool) = (candidates(experiment, rule), Pool::new(results, cases));
    let heuristics = |solvers: &[usize]| {
        let is_heuristic = |&solver: &usize| heuristic_of(&experiment.solvers[solver]).is_some();
        solvers.iter().copied().filter(is_heuristic).collect_vec()
    };
    let cheapest = best_addition(&pool, &[], &heuristics(&candidates))?;
    let paper = paper::select(results, pool.cases(), &candidates, rule)?;
    let complementary = complementary::select(&pool, &candidates, cheapest, rule);
    let members = match rule.method {
        Method::Paper => paper.members.clone(),
        Method::Complementary => complementary.members(),
    };
    let start = best_addition(&pool, &[], &heuristics(&members)).unwrap_or(cheapest);
    Some(Selection { results, rule, candidates, paper, complementary, members, start })
}

impl Selection<'_> {
    pub fn heuristic(&self, solver: usize) -> Option<Priority> {
        heuristic_of(&self.results.experiment.solvers[solver])
    }

    /// A priority heuristic's own name, or another solver's label.
    pub fn name(&self, solver: usize) -> String {
        self.heuristic(solver)
            .map_or_else(|| self.results.experiment.solvers[solver].label.clone(), String::from)
    }

    /// What the member file hands to `bob`.
    pub fn for_bob(&self) -> Option<Members> {
        let heuristics = self.members.iter().filter_map(|&member| self.heuristic(member));
        let others = self.members.iter().filter(|&&member| self.heuristic(member).is_none());
        Some(Members {
            start: self.heuristic(self.start)?,
            members: heuristics.unique_by(ToString::to_string).collect(),
            solvers: others.map(|&member| self.name(member)).collect(),
        })
    }

    /// The best candidate that was left out, and the members against it on the holdout. `None`
    /// without a holdout, because the instances that chose the members cannot judge them.
    pub fn against_the_runner_up(&self) -> Option<(usize, Comparison)> {
        let (pool, true) = self.judging_pool() else { return None };
        let left_out = self.candidates.iter().copied().filter(|it| !self.members.contains(it));
        let seen = Pool::new(self.results, pooled::cases(self.results, false));
        let runner_up = best_addition(&seen, &[], &left_out.collect_vec())?;
        let members = Portfolio { pool: &pool, members: &self.members };
        Some((runner_up, members.against(&[runner_up], Family::default())))
    }

    /// The instances to judge the selection on, and whether they are a holdout. Without a holdout,
    /// they are the instances that the selection saw.
    pub fn judging_pool(&self) -> (Pool<'_>, bool) {
        let has_holdout = !pooled::cases(self.results, true).is_empty();
        (Pool::new(self.results, pooled::cases(self.results, has_holdout)), has_holdout)
    }
}
