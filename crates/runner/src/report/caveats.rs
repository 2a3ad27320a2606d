//! What a reader must know about some solvers before quoting their numbers: unsolved runs,
//! randomness, and what their time includes.

use itertools::Itertools;

use super::table::{Cell, Table};
use crate::analyse::{Results, Sample};
use crate::experiment::SEED;
use crate::experiment::table_schemas;

use crate::support::numbers::{self, listed, significant};

pub fn sentences(results: &Results) -> Vec<String> {
    let sweeps =
        results.experiment.solvers.iter().filter(|solver| solver.swept_value(SEED).is_some());
    let on_seeds = sweeps.map(|solver| &solver.name).dedup().map(|name| {
        format!(
            "{name} sweeps `{SEED}`. No best seed is named, because it would only be the luckiest \
             one. These findings use each instance's mean over the seeds. To get that mean in \
             every table and figure, write `repetitions = N` in place of the sweep."
        )
    });
    on_seeds
        .chain(peaks_note(results, 0..results.experiment.solvers.len()))
        .chain(unsolved_runs(results.for_conclusions()))
        .chain(spreads(results.for_conclusions()))
        .chain(start_up(results.for_conclusions()))
        .collect()
}

/// A sentence on those of these solvers that do not solve the extended model itself.
pub fn peaks_note(results: &Results, solvers: impl Iterator<Item = usize>) -> Option<String> {
    let solvers = solvers.map(|solver| &results.experiment.solvers[solver]);
    let names = solvers.filter(|it| it.plans_for_peaks).map(|it| &it.name).unique().collect_vec();
    (!names.is_empty()).then(|| {
        format!(
            "These solvers chose sites for each cluster's peak, and ignored any pair costs or site \
             limit: {}. Demand was then assigned to their sites at least cost.",
            listed(&names, 8)
        )
    })
}

/// The samples of one `[[solver]]` table, over all its settings and cases.
fn samples<'a>(results: &'a Results, family: &'a [usize]) -> impl Iterator<Item = &'a Sample> {
    (0..results.experiment.cases.len())
        .cartesian_product(family)
        .filter_map(|(case, &solver)| results.sample(case, solver))
}

/// The range of the values, such as `0.1 to 0.3`. It is one number if both ends look the same.
fn range(values: impl Iterator<Item = f64>) -> Option<String> {
    let (low, high) = values.minmax().into_option()?;
    Some([low, high].map(significant).into_iter().dedup().join(" to "))
}

fn unsolved_runs(results: &Results) -> Vec<String> {
    let sentence = |family: Vec<usize>| {
        let counts = samples(results, &family).map(|sample| (sample.flags.unsolved(), sample.runs));
        let (unsolved, runs) = counts.fold((0, 0), |sums, it| (sums.0 + it.0, sums.1 + it.1));
        (unsolved > 0).then(|| {
            format!(
                "{} has no solution in {unsolved} of its {runs} runs. Its mean costs leave those \
                 out, so do not compare them with those of other solvers.",
                results.experiment.solvers[family[0]].name
            )
        })
    };
    results.experiment.families().into_iter().filter_map(sentence).collect()
}

fn spreads(results: &Results) -> Vec<String> {
    let sentence = |family: Vec<usize>| {
        let solver = &results.experiment.solvers[family[0]];
        let deviation = range(
            samples(results, &family).filter_map(|sample| Some(100.0 * sample.spread?.deviation)),
        )?;
        Some(format!(
            "{} ran {} times on each instance. Between those runs its cost has a standard \
             deviation of {deviation} points. Tests and intervals use each instance's mean.",
            solver.name,
            solver.runs_per_instance()
        ))
    };
    results.experiment.families().into_iter().filter_map(sentence).collect()
}

fn start_up(results: &Results) -> Vec<String> {
    let sentence = |family: Vec<usize>| {
        let solver = Some(&results.experiment.solvers[family[0]])
            .filter(|solver| solver.starts_a_program())?;
        let ours = range(samples(results, &family).filter_map(|sample| Some(sample.time?.mean)))?;
        let own =
            range(samples(results, &family).filter_map(|sample| Some(sample.reported_time?.mean)));
        Some(format!(
            "The time of {}, {ours} s, includes its process's start-up and its reading of the \
             instance. A built-in solver's time includes neither. {}",
            solver.name,
            own.map_or("It can report its own time as `cpu_seconds`.".into(), |own| format!(
                "It reports its own time as {own} s."
            ))
        ))
    };
    results.experiment.families().into_iter().filter_map(sentence).collect()
}

/// A sentence for the caption of a table of times; empty if no solver is a program.
pub fn start_up_note(results: &Results) -> String {
    let programs = listed(results.experiment.programs(0..results.experiment.solvers.len()), 3);
    if programs.is_empty() {
        programs
    } else {
        format!(" Times of {programs} include process start-up.")
    }
}

pub fn repetitions(results: &Results) -> Table {
    let experiment = &results.experiment;
    let caption = "The deviation is the standard deviation of the cost ratio between runs on the \
                   same instance. Best and Worst are the means, over the instances, of each \
                   instance's best and worst run. Note that taking the best of several runs needs \
                   the time of all of them.";
    let mut table = Table::of(&table_schemas::REPETITIONS, caption);
    table.rows.extend(results.samples.iter().filter_map(|(&(case, solver), sample)| {
        let spread = sample.spread?;
        Some(vec![
            experiment.cases[case].label.as_str().into(),
            experiment.solvers[solver].label.as_str().into(),
            Cell::count(experiment.solvers[solver].runs_per_instance()),
            Cell::ratio(sample.ratio),
            Cell::Number(Some(100.0 * spread.deviation), significant),
            Cell::Number(Some(spread.best), numbers::ratio),
            Cell::Number(Some(spread.worst), numbers::ratio),
        ])
    }));
    table
}
