//! An experiment's findings, in sentences.

use super::leaders::{self, against_rivals, left_out};
use super::tables::formula_setting;
use super::{baseline, caveats, sensitivity};
use crate::analyse::baseline::BaselineComparison;
use crate::analyse::tuning::{Choice, Tuning, choices};
use crate::analyse::{Metric, Results};
use crate::kinds::paper::TABU;
use crate::support::numbers;

/// The maximum number of findings of one kind. The tables have the rest.
const MAX_SENTENCES: usize = 12;

/// `baselines` and `tunings` must come from `results.for_conclusions()`.
pub fn findings(
    results: &Results,
    baselines: &[BaselineComparison],
    tunings: &[Tuning],
) -> Vec<String> {
    let pooled = results.for_conclusions();
    let rankings = sensitivity::sentences(pooled);
    let by_case = match (rankings.is_empty(), tunings.is_empty()) {
        (false, _) => rankings,
        (true, false) => {
            let by_case = tunings.iter().map(|tuning| best_setting(pooled, tuning));
            overall_choices(pooled, tunings).into_iter().chain(by_case).collect()
        }
        (true, true) => (0..pooled.experiment.cases.len())
            .filter_map(|case| leaders::of_case(pooled, case, baselines))
            .collect(),
    };
    let shortened = |mut sentences: Vec<String>| {
        if sentences.len() > MAX_SENTENCES {
            sentences.truncate(MAX_SENTENCES);
            sentences.push("The tables have the rest.".into());
        }
        sentences
    };
    [baseline::sentences(pooled, baselines), by_case, caveats::sentences(results)]
        .map(shortened)
        .concat()
}

fn overall_choices(results: &Results, tunings: &[Tuning]) -> Vec<String> {
    let sentence = |Choice { best, ratio, settings }| {
        format!(
            "Over all cases, the cheapest of {settings} settings is {}, at a ratio of {}. This \
             choice is unvalidated: it was picked and measured on the same instances, so it looks \
             better than it is. `cdcsp tune` tests its choice on other instances.",
            results.experiment.solvers[best].label,
            ratio.shown_as(numbers::ratio)
        )
    };
    let mut sentences: Vec<String> = choices(results).into_iter().map(sentence).collect();
    let is_of_tabu = |tuning: &Tuning| results.experiment.solvers[tuning.best].kind == TABU;
    if tunings.iter().any(is_of_tabu) && tunings.iter().all(|tuning| tuning.formula.is_none()) {
        sentences.push(
            "No solver here is the paper's tabu search. To rank that too, add a [[solver]] with \
             only kind = \"tabu\" and a name."
                .into(),
        );
    }
    sentences
}

fn best_setting(results: &Results, tuning: &Tuning) -> String {
    let experiment = &results.experiment;
    let ratio = tuning.ratio.map(|ratio| ratio.shown_as(numbers::ratio)).unwrap_or_default();
    let formula = tuning.formula.as_ref().map(|formula| {
        format!(
            " The paper's formula ({}) ranks {} of {}, and differs from that setting by {} points.",
            formula_setting(experiment, tuning.best, formula),
            formula.rank,
            formula.of,
            formula.excess
        )
    });
    format!(
        "{}: the best of {} settings is {}, at a ratio of {ratio}.{}{}{}",
        experiment.cases[tuning.case].label,
        1 + tuning.rivals.len(),
        experiment.solvers[tuning.best].label,
        left_out(results, tuning.case, &tuning.rivals),
        against_rivals(results, &tuning.rivals, Metric::Ratio),
        formula.unwrap_or_default()
    )
}
