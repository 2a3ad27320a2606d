//! The sentences and tables of a race.

use itertools::Itertools;

use super::table::{Cell, Table};
use crate::analyse::race::{Analysis, Validation, Verdict};
use crate::analyse::statistics::Estimate;
use crate::experiment::parameters::{setting_text, value_text};
use crate::experiment::table_schemas;
use crate::experiment::tune::{Entrant, Fate};
use crate::support::numbers::{self, listed};

fn verdict_words(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Better => "better than the default",
        Verdict::NoBetter => "no better than the default",
        Verdict::Worse => "no better than the default, but clearly worse",
    }
}

/// The recommendation comes first.
pub fn findings(analysis: &Analysis, validations: &[Validation]) -> Vec<String> {
    let Analysis { spec, race, results, .. } = analysis;
    let mut findings = match race.winner.zip(validations.last()) {
        Some((winner, overall)) => recommendation(analysis, winner, overall),
        None => vec!["No setting keeps to the cap on time, so none is recommended.".into()],
    };
    let worse =
        validations.iter().filter(|it| it.verdict == Verdict::Worse).filter_map(|it| it.case);
    let worse = listed(worse.map(|case| &results.experiment.cases[case].label), 6);
    findings.extend((!worse.is_empty()).then(|| {
        format!(
            "It is clearly worse than the default on {worse}, by a test that does not allow for \
             the number of cases."
        )
    }));
    findings
        .push(format!("The default, `{}` in the tables, is {}.", spec.default, spec.default_is));
    let count = |fate: Fate| race.entrants.iter().filter(|entrant| entrant.fate == fate).count();
    let fates = [Fate::Worse, Fate::Cut, Fate::Slow].into_iter().filter(|&fate| count(fate) > 0);
    let fates: String = fates.map(|fate| format!("{} {fate}, ", count(fate))).collect();
    findings.push(format!(
        "{} of {} settings raced on up to {} instances of seed {}, within a budget of {} runs: \
         {fates}{} left at the end.",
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
    let lead = match overall.verdict {
        Verdict::Better => format!("Use {setting}. It is better than the default"),
        verdict => format!("The race's winner, {setting}, is {}", verdict_words(verdict)),
    };
    let Some(difference) = overall.difference else {
        return vec![
            format!("{lead}: on no holdout instance do both have a cost ratio."),
            failures(overall),
        ];
    };
    let p = overall.p.map_or(String::new(), |p| format!(" (p = {})", numbers::p_value(p)));
    let time = overall
        .time_factor
        .map_or(String::new(), |it| format!(", and it takes {it} times as long"));
    let mut sentences = vec![format!(
        "{lead}: on {} holdout instances its cost differs by {difference} points{p}, with a \
         tie on {}{time}.",
        difference.n,
        difference.n - difference.untied
    )];
    if overall.verdict == Verdict::NoBetter && difference.untied > 0 {
        sentences.push(
            "That does not show that they are equal: a gain within the interval may need more \
             instances to be seen."
                .into(),
        );
    }
    sentences.extend((overall.unsolved != [0, 0]).then(|| failures(overall)));
    let is_over = |&cap: &f64| overall.time_factor.is_some_and(|factor| factor.mean > cap);
    sentences.extend(analysis.spec.max_time_factor.filter(is_over).map(|cap| {
        format!(
            "It kept to the cap of {cap} times the default's time in the race, but not on the \
             holdout."
        )
    }));
    sentences
}

fn failures(overall: &Validation) -> String {
    let [default, winner] = overall.unsolved;
    format!(
        "On the holdout, {winner} of its runs have no solution, and {default} of the default's."
    )
}

pub fn holdout(analysis: &Analysis, validations: &[Validation]) -> Table {
    let caption = "The winner against the default, on instances that the race did not see. A \
                   negative difference is a gain.";
    let mut table = Table::of(&table_schemas::HOLDOUT, caption);
    let cases = &analysis.results.experiment.cases;
    table.rows.extend(validations.iter().map(|it| {
        vec![
            it.case.map_or("all", |case| &cases[case].label).into(),
            Cell::count(it.difference.map_or(0, |difference| difference.n)),
            Cell::ratio(it.ratios[0]),
            Cell::ratio(it.ratios[1]),
            Cell::estimate(it.difference),
            Cell::p(it.p),
            Cell::estimate(it.time_factor),
            verdict_words(it.verdict).into(),
        ]
    }));
    table
}

pub fn entrants(analysis: &Analysis) -> Table {
    let caption = "Each setting that raced, the last to leave first. Its excess over the default \
                   is on the instances that it ran on, which picked the winner and so flatter it.";
    let mut table = Table::of(&table_schemas::RACE, caption);
    let is_winner = |entrant: &Entrant| Some(entrant.solver) == analysis.race.winner;
    let mut standings =
        analysis.race.entrants.iter().map(|it| (it, analysis.standing(it))).collect_vec();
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
        "The first round's settings with each value, against all of them, on the first {} \
         instances.",
        analysis.first_block()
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
