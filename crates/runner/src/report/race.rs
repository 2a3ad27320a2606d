//! The sentences and tables of a race.

use itertools::Itertools;

use super::table::{Cell, Table};
use super::verdicts;
use crate::analyse::Metric;
use crate::analyse::comparison::Verdict;
use crate::analyse::race::{Analysis, Validation};
use crate::analyse::statistics::Estimate;
use crate::experiment::parameters::{setting_text, value_text};
use crate::experiment::table_schemas;
use crate::experiment::tune::{Entrant, Fate};
use crate::support::numbers::listed;

fn verdict_words(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Better => "better than the default",
        Verdict::Worse => "worse than the default",
        Verdict::Same | Verdict::Unclear => "no better than the default",
        Verdict::NotTested(_) => "not tested",
    }
}

/// The recommendation comes first.
pub fn findings(analysis: &Analysis, validations: &[Validation]) -> Vec<String> {
    let Analysis { spec, race, results, .. } = analysis;
    let mut findings = match race.winner.zip(validations.last()) {
        Some((winner, overall)) => recommendation(analysis, winner, overall),
        None => vec!["No setting stays within the cap on time, so none is recommended.".into()],
    };
    let is_worse = |it: &&Validation| it.comparison.verdict == Verdict::Worse;
    let worse = validations.iter().filter(is_worse).filter_map(|it| it.case);
    let worse = listed(worse.map(|case| &results.experiment.cases[case].label), 6);
    findings
        .extend((!worse.is_empty()).then(|| format!("It is worse than the default on {worse}.")));
    findings
        .push(format!("The default, `{}` in the tables, is {}.", spec.default, spec.default_is));
    let count = |fate: Fate| race.entrants.iter().filter(|entrant| entrant.fate == fate).count();
    let fates = [
        (Fate::Worse, "fell behind the leader"),
        (Fate::Cut, "were dropped to save budget"),
        (Fate::Slow, "were too slow"),
    ];
    let fates = fates.into_iter().filter(|&(fate, _)| count(fate) > 0);
    let fates: String = fates.map(|(fate, words)| format!("{} {words}, ", count(fate))).collect();
    findings.push(format!(
        "{} of {} settings raced on up to {} instances of seed {}, within a budget of {} runs: \
         {fates}{} remained at the end.",
        race.entrants.len(),
        race.grid,
        race.sequence.len(),
        results.experiment.seed,
        spec.budget,
        count(Fate::Finalist)
    ));
    findings
}

fn recommendation(analysis: &Analysis, winner: usize, overall: &Validation) -> Vec<String> {
    let solvers = &analysis.results.experiment.solvers;
    let setting = setting_text(&solvers[winner].swept);
    if winner == analysis.default || solvers[winner].key == solvers[analysis.default].key {
        return vec![format!(
            "The race's winner, {setting}, is the default itself: the sweep is no better than the \
             default."
        )];
    }
    let comparison = &overall.comparison;
    let recommendation = match comparison.verdict {
        Verdict::Better => format!("Use {setting}. It is better than the default."),
        Verdict::Worse => format!("The race's winner, {setting}, is worse than the default."),
        Verdict::Same | Verdict::Unclear => format!(
            "The holdout does not show that the race's winner, {setting}, is better than the \
             default."
        ),
        Verdict::NotTested(_) => format!("The race's winner, {setting}, has no verdict."),
    };
    let mut sentences = vec![
        recommendation,
        format!(
            "On the holdout it has {}. {}",
            verdicts::tally(comparison),
            verdicts::sentences(comparison, Metric::Ratio, "the default")
        ),
    ];
    sentences.extend(match overall.time_factor {
        Some(factor) => Some(format!("Its mean time is {factor} times the default's.")),
        None => comparison
            .mean
            .map(|_| "The two were not timed together, so their times are not compared.".into()),
    });
    let is_over = |&cap: &f64| overall.time_factor.is_some_and(|factor| factor.mean > cap);
    sentences.extend(analysis.spec.max_time_factor.filter(is_over).map(|cap| {
        format!(
            "It stayed within the cap of {cap} times the default's time in the race, but not on \
             the holdout."
        )
    }));
    sentences
}

pub fn holdout(analysis: &Analysis, validations: &[Validation]) -> Table {
    let caption = "The winner is compared with the default on instances that the race did not \
                   see. A negative difference is a gain. The verdict is based on the t-test or on \
                   the rank test, after adjustment. The verdict 'no better than the default' does \
                   not show that the two are equal.";
    let mut table = Table::of(&table_schemas::HOLDOUT, caption);
    let cases = &analysis.results.experiment.cases;
    table.rows.extend(validations.iter().map(|it| {
        let mut row = vec![
            it.case.map_or("all", |case| &cases[case].label).into(),
            Cell::count(it.points_above.map_or(0, |difference| difference.n)),
            Cell::ratio(it.ratios[0]),
            Cell::ratio(it.ratios[1]),
            Cell::estimate(it.points_above),
            Cell::p(it.comparison.p),
            Cell::estimate(it.time_factor),
            verdict_words(it.comparison.verdict).into(),
        ];
        row.extend(verdicts::tally_cells(Some(&it.comparison)));
        row.extend([it.comparison.p_rank, it.comparison.p_adjusted].map(Cell::p));
        row
    }));
    table
}

pub fn entrants(analysis: &Analysis) -> Table {
    let caption = format!(
        "The table lists each setting that raced, starting with those that stayed longest. A \
         setting's excess over the default is measured on the instances that it ran on. The \
         winner was picked on those instances, so it looks better here than it is. A setting's \
         fate is a decision of the search, and not a verdict.{}",
        verdicts::penalty_if_needed(&analysis.results)
    );
    let mut table = Table::of(&table_schemas::RACE, caption);
    let is_winner = |entrant: &Entrant| Some(entrant.solver) == analysis.race.winner;
    let mut standings =
        analysis.race.entrants.iter().map(|it| (it, analysis.excess(it))).collect_vec();
    let mean = |standing: Option<Estimate>| standing.map_or(f64::INFINITY, |it| it.mean);
    standings.sort_by(|(a, first), (b, second)| {
        (is_winner(b), b.instances)
            .cmp(&(is_winner(a), a.instances))
            .then(mean(*first).total_cmp(&mean(*second)))
    });
    table.rows.extend(standings.into_iter().map(|(entrant, standing)| {
        vec![
            analysis.results.experiment.solvers[entrant.solver].label.as_str().into(),
            Cell::count(entrant.round),
            Cell::count(entrant.instances),
            Cell::estimate(standing),
            if is_winner(entrant) { "winner".into() } else { entrant.fate.to_string().into() },
        ]
    }));
    table
}

pub fn effects(analysis: &Analysis) -> Table {
    let caption = format!(
        "Each row compares the first round's settings that have one value with all settings of \
         that round, on the first {} instances.{}",
        analysis.first_block(),
        verdicts::penalty_if_needed(&analysis.results)
    );
    let mut table = Table::of(&table_schemas::EFFECTS, caption);
    for effect in analysis.effects() {
        table.rows.extend(effect.values.iter().map(|(value, excess)| {
            vec![
                effect.parameter.as_str().into(),
                value_text(value).into(),
                Cell::estimate(Some(*excess)),
            ]
        }));
    }
    table
}
