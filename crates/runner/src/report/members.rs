//! Which priority heuristics an experiment's solvers used.

use itertools::Itertools;

use super::table::Table;
use crate::experiment::{Configuration, Experiment};
use crate::kinds::paper::heuristics_used;
use crate::support::numbers::listed;

/// The first setting of each solver that uses priority heuristics, unless the solver sweeps them.
fn users(
    experiment: &Experiment,
) -> impl Iterator<Item = (&Configuration, &'static str, Vec<String>)> {
    let firsts = experiment.solvers.iter().unique_by(|solver| &solver.name);
    firsts.filter_map(|solver| heuristics_used(solver).map(|(verb, names)| (solver, verb, names)))
}

pub fn sentence(experiment: &Experiment) -> Option<String> {
    let clause = |(solver, verb, names): (&Configuration, &str, Vec<String>)| {
        let names = match solver.by_generator.is_empty() {
            true => listed(names, 49),
            false => "what members_used.csv gives for each generator setting".into(),
        };
        format!("{} {verb} {names}", solver.name)
    };
    let clauses = users(experiment).map(clause).join("; ");
    (!clauses.is_empty()).then(|| format!("Heuristics used: {clauses}."))
}

pub fn table(experiment: &Experiment) -> Table {
    let caption = experiment.member_file.as_ref().map_or(String::new(), |file| {
        format!("Where the spec names no heuristics, they come from the member file {file}.")
    });
    let columns = [
        ("solver", "Solver"),
        ("generator_setting", "Generator setting"),
        ("heuristics", "Heuristics"),
    ];
    let mut table = Table::new("members_used", "Heuristics used", caption, &columns);
    for (solver, _, names) in users(experiment) {
        let usual = if solver.by_generator.is_empty() { "all" } else { "any other" };
        let others = solver
            .by_generator
            .iter()
            .filter_map(|(setting, it)| Some((setting.as_str(), heuristics_used(it)?.1)));
        table.rows.extend(others.chain([(usual, names)]).map(|(setting, names)| {
            vec![solver.name.as_str().into(), setting.into(), names.join(", ").into()]
        }));
    }
    table
}
