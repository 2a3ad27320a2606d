//! What a report's words and solvers' names mean.

use itertools::Itertools;

use super::paper;
use crate::experiment::parameters::setting_text;
use crate::experiment::{COMMAND, Configuration, Experiment, PYTHON};

/// A term, and its meaning.
pub type Entry = (String, String);

const TERMS: [(&str, &str); 7] = [
    (
        "40/600",
        "A test case, written as the numbers of data centers and user clusters in its instances.",
    ),
    (
        "cost ratio",
        "A solver's cost divided by the reference's cost on the same instance. The reference is \
         usually the proven optimum.",
    ),
    (
        "points",
        "Percentage points of the reference's cost. Cost ratios of 1.03 and 1.02 differ by one \
         point.",
    ),
    (
        "1.5 [1.2, 1.8]",
        "A mean and its t-based 95% interval. If some instances have no value, n gives the number \
         of instances that have one.",
    ),
    (
        "clearly",
        "A paired test is significant at 5%, after adjusting for the number of tests. For a \
         claim, it means that the whole 95% interval lies on the claimed side. An unclear \
         difference does not show that two things are equal.",
    ),
    (
        "rank test",
        "Wilcoxon's signed-rank test. It can show a consistent difference even if a few very \
         large differences hide it from the t-test.",
    ),
    (
        "repaired",
        "A greedy heuristic ran out of sites for some cluster, and moved earlier assignments to \
         make room. Such a run is a valid solution, and counts in full.",
    ),
];

pub const VERDICTS: [(&str, &str); 5] = [
    ("reproduced", "Every part of the claim clearly holds."),
    (
        "direction only",
        "The effect clearly goes in the claimed direction. Its size differs from the paper's, or \
         is not clearly the same.",
    ),
    (
        "not reproduced",
        "For some part of the claim, the effect clearly does not go in the claimed direction.",
    ),
    ("inconclusive", "The data neither confirm nor refute the direction of the claimed effect."),
    (
        "large sample",
        "The same test on many more instances than the paper used. They come from another seed, \
         and the solvers exact and relaxed do not run on them.",
    ),
];

fn kind_words(kind: &str) -> String {
    match kind {
        "exact" => "The paper's integer program, solved by CBC",
        "relaxed" => "The paper's LP relaxation, solved by CBC and rounded",
        "priority" => "One greedy priority heuristic, such as the paper's start heuristic",
        "bob" => "Best-of-Breed, which keeps the cheapest result of several priority heuristics",
        "tabu" => "The paper's tabu search, which opens or closes one site at a time",
        "compact" => "The branch-and-cut solver of cdcsp, which proves optima",
        "benders" => {
            "The solver of cdcsp for periods, pair costs and a site limit, which proves optima"
        }
        "hybrid" => "The local search of cdcsp, which also gives a lower bound",
        COMMAND => "An external program",
        PYTHON => "A Python function, whose time is that of the call alone",
        other => return format!("A plug-in of the kind {other}"),
    }
    .into()
}

fn solver_entry(solver: &Configuration) -> Entry {
    let mut meaning = kind_words(&solver.kind);
    if let Some((_, theirs)) =
        paper::NAMES.iter().find(|(ours, _)| *ours == solver.name && *ours == solver.kind)
    {
        meaning += &format!(" ({theirs})");
    }
    if solver.name != solver.kind && !solver.is_program() {
        let set = solver
            .parameters
            .iter()
            .filter(|(name, value)| !value.is_null() && solver.swept_value(name).is_none())
            .filter(|(name, _)| solver.kind != PYTHON || *name == "function");
        let set = set.map(|(name, value)| (name.clone(), value.clone())).collect_vec();
        meaning.extend((!set.is_empty()).then(|| format!(", with {}", setting_text(&set))));
    }
    (solver.name.clone(), meaning + ".")
}

/// The entries for a page. The terms in `further` come after the usual ones.
pub fn entries<'a>(
    experiments: impl Iterator<Item = &'a Experiment>,
    further: &[(&str, &str)],
) -> Vec<Entry> {
    let solvers = experiments.flat_map(|it| &it.solvers).unique_by(|solver| &solver.name);
    let solvers = solvers.sorted_by_key(|solver| solver.name != solver.kind).map(solver_entry);
    let terms = TERMS.iter().chain(further).map(|&(term, meaning)| (term.into(), meaning.into()));
    terms.chain(solvers).collect()
}
