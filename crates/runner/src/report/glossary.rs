//! What a report's words and solvers' names mean.

use itertools::Itertools;

use super::paper;
use crate::experiment::parameters::setting_text;
use crate::experiment::{COMMAND, Configuration, Experiment, PYTHON};

/// A term, and its meaning.
pub type Entry = (String, String);

const TERMS: [(&str, &str); 7] = [
    ("40/600", "A test case: here, instances of 40 data centers and 600 user clusters."),
    (
        "cost ratio",
        "A solver's cost over the reference solver's on the same instance. The reference is \
         usually the proven optimum.",
    ),
    (
        "points",
        "Percentage points of the reference's cost. Cost ratios of 1.03 and 1.02 differ by one \
         point.",
    ),
    (
        "1.5 [1.2, 1.8]",
        "A mean and its t-based 95% interval. It is followed by its n if some instances have no \
         value.",
    ),
    (
        "clearly",
        "A paired test is significant at 5%, after adjusting for the number of tests. In a claim, \
         a whole 95% interval lies on that side. An unclear difference does not show that two \
         things are equal.",
    ),
    (
        "rank test",
        "Wilcoxon's signed-rank test. It can show a consistent difference where a few very large \
         ones hide it from the t-test.",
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
        "Its direction clearly holds. Its strength or its figures do not, or not clearly.",
    ),
    ("not reproduced", "Some part of its direction is clearly false."),
    ("inconclusive", "The data neither confirm nor refute its direction."),
    (
        "large sample",
        "The same test on many more instances than the paper's, from another seed, and without \
         exact and relaxed.",
    ),
];

fn kind_words(kind: &str) -> String {
    match kind {
        "exact" => "The paper's integer program, solved by CBC",
        "relaxed" => "The paper's LP relaxation, solved by CBC and rounded",
        "priority" => "One greedy priority heuristic, such as the paper's start heuristic",
        "bob" => "Best-of-Breed, which keeps the cheapest result of several priority heuristics",
        "tabu" => "The paper's tabu search, which opens or closes one site at a time",
        "compact" => "The branch and cut of cdcsp, which proves optima",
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

/// `further` terms come after the usual ones.
pub fn entries<'a>(
    experiments: impl Iterator<Item = &'a Experiment>,
    further: &[(&str, &str)],
) -> Vec<Entry> {
    let solvers = experiments.flat_map(|it| &it.solvers).unique_by(|solver| &solver.name);
    let solvers = solvers.sorted_by_key(|solver| solver.name != solver.kind).map(solver_entry);
    let terms = TERMS.iter().chain(further).map(|&(term, meaning)| (term.into(), meaning.into()));
    terms.chain(solvers).collect()
}
