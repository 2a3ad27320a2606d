//! The stored runs that an experiment asks for, each with its cost ratio.

use std::collections::BTreeSet;

use anyhow::Result;
use cdcsp_core::Status;
use polars::prelude::*;

use super::comparison::capped_ratio;
use super::statistics::{costs_tie, mean};
use crate::experiment::{BEST_KNOWN, Experiment, Repetition, Shard};
use crate::store::journal::{Runs, Stored};

pub struct Row<'a> {
    pub case: usize,
    pub instance: usize,
    pub solver: usize,
    pub repetition: Repetition,
    pub run: &'a Stored,
    /// The run's cost. Costs that tie get exactly the same value here, so they also tie in
    /// everything that is computed from them.
    pub cost: Option<f64>,
    pub ratio: Option<f64>,
    /// See [`super::comparison::InstanceRuns::relative_cost`].
    pub relative_cost: Option<f64>,
    /// Whether the ratio's denominator should have been proven optimal, but was not.
    pub has_unproven_reference: bool,
}

/// Returns the rows, sorted by case, instance, solver and repetition, and the shards that lack some
/// runs.
pub fn collect<'a>(
    experiment: &Experiment,
    shards: Option<usize>,
    stored: &'a Runs,
) -> Result<(Vec<Row<'a>>, BTreeSet<usize>)> {
    let (mut rows, mut missing_shards, mut ordinals) = (Vec::new(), BTreeSet::new(), 0..);
    for (case, test_case) in experiment.cases.iter().enumerate() {
        let solvers = experiment.solvers_on(test_case);
        for ((instance, key), ordinal) in
            test_case.instance_keys().into_iter().enumerate().zip(&mut ordinals)
        {
            let first = rows.len();
            for &solver in &solvers {
                let configuration = experiment.solvers[solver].on(test_case);
                for repetition in configuration.repetitions_on(experiment.seed, key) {
                    let Some(run) = stored.get(key, repetition.key(configuration.key)) else {
                        missing_shards.extend(shards.map(|count| Shard::holding(ordinal, count)));
                        continue;
                    };
                    let cost = run.record.cost;
                    rows.push(Row {
                        case,
                        instance,
                        solver,
                        repetition,
                        run,
                        cost,
                        ratio: None,
                        relative_cost: None,
                        has_unproven_reference: false,
                    });
                }
            }
            unify_ties(&mut rows[first..], experiment.reference_index());
        }
    }
    set_ratios(experiment, &mut rows)?;
    Ok((rows, missing_shards))
}

/// The cost ratio that a run without a solution counts as, where a curve or a portfolio needs a
/// number. It is never below the ratio of any run with a solution.
pub fn penalty_ratio(rows: &[Row]) -> f64 {
    const MIN_PENALTY_RATIO: f64 = 10.0;
    rows.iter().filter_map(|row| row.ratio).fold(MIN_PENALTY_RATIO, f64::max)
}

pub fn by_instance<'a, 'b>(rows: &'a [Row<'b>]) -> impl Iterator<Item = &'a [Row<'b>]> {
    rows.chunk_by(|a, b| (a.case, a.instance) == (b.case, b.instance))
}

/// Gives the same cost to those runs of one instance that differ only by rounding. If the reference
/// is among them, its cost is used.
fn unify_ties(rows: &mut [Row], reference: Option<usize>) {
    let mut solved: Vec<(f64, &mut Row)> =
        rows.iter_mut().filter_map(|row| Some((row.cost?, row))).collect();
    solved.sort_by(|a, b| a.0.total_cmp(&b.0));
    for tied in solved.chunk_by_mut(|a, b| costs_tie(a.0, b.0)) {
        let cost = tied.iter().find(|(_, row)| Some(row.solver) == reference).unwrap_or(&tied[0]).0;
        tied.iter_mut().for_each(|(_, row)| row.cost = Some(cost));
    }
}

/// The columns that identify each row's case, instance and solver.
pub fn keys(rows: &[&Row]) -> Result<DataFrame> {
    let index = |name: &str, of: fn(&Row) -> usize| {
        Column::new(name.into(), rows.iter().map(|row| of(row) as u32).collect::<Vec<_>>())
    };
    let columns = vec![
        index("case", |row| row.case),
        index("instance", |row| row.instance),
        index("solver", |row| row.solver),
    ];
    Ok(DataFrame::new_infer_height(columns)?)
}

/// Joins each run with the reference's cost on its instance, which is a mean if the reference is
/// repeated.
pub fn set_ratios(experiment: &Experiment, rows: &mut [Row]) -> Result<()> {
    let reference = experiment.reference_index();
    let is_proven = |row: &Row| row.run.record.status == Status::Optimal;
    let (mut firsts, mut costs, mut proofs) = (Vec::new(), Vec::new(), Vec::new());
    for instance in by_instance(rows) {
        let runs = || instance.iter().filter(|row| Some(row.solver) == reference);
        firsts.push(&instance[0]);
        let Row { case, instance: index, .. } = instance[0];
        let solved = || instance.iter().filter_map(|row| row.cost);
        costs.push(match (reference, experiment.reference.as_str()) {
            (Some(_), _) => mean(&runs().filter_map(|row| row.cost).collect::<Vec<_>>()),
            (None, BEST_KNOWN) => experiment.cases[case].best_known(index).map(|known| {
                solved().find(|&cost| costs_tie(cost, known.cost)).unwrap_or(known.cost)
            }),
            (None, _) => solved().reduce(f64::min),
        });
        proofs.push(runs().all(is_proven));
    }
    let references = keys(&firsts)?
        .hstack(&[Column::new("cost".into(), costs), Column::new("proven".into(), proofs)])?;
    let in_order =
        JoinArgs { maintain_order: MaintainOrderJoin::Left, ..JoinArgs::new(JoinType::Left) };
    let on = ["case", "instance"];
    let joined =
        keys(&rows.iter().collect::<Vec<_>>())?.join(&references, on, on, in_order, None)?;
    // A heuristic reference is not expected to prove anything, so it gets no warning.
    let should_prove = experiment.has_proving_reference()
        || rows.iter().any(|row| Some(row.solver) == reference && is_proven(row));
    let joined = joined.column("cost")?.f64()?.iter().zip(joined.column("proven")?.bool()?.iter());
    for (row, (reference_cost, is_proven)) in rows.iter_mut().zip(joined) {
        // Zero divided by zero counts as a tie.
        let ratio = row
            .cost
            .zip(reference_cost)
            .map(|(cost, reference)| if cost == reference { 1.0 } else { cost / reference });
        row.ratio = ratio.filter(|ratio| ratio.is_finite());
        row.has_unproven_reference =
            row.ratio.is_some() && should_prove && is_proven == Some(false);
    }
    for instance in rows.chunk_by_mut(|a, b| (a.case, a.instance) == (b.case, b.instance)) {
        let lowest = instance.iter().filter_map(|row| row.cost).fold(f64::INFINITY, f64::min);
        for row in instance {
            row.relative_cost = row.ratio.or(row.cost.map(|cost| capped_ratio(cost, lowest)));
        }
    }
    Ok(())
}

/// The names of the extra outputs in these runs. Their number is limited, because a program could
/// use new names in every run.
pub fn output_names<'a>(rows: impl Iterator<Item = &'a Row<'a>>) -> Vec<&'a String> {
    const MAX_COLUMNS: usize = 64;
    let names: BTreeSet<&String> = rows
        .filter_map(|row| row.run.record.self_report.as_ref())
        .flat_map(|it| it.outputs.keys())
        .collect();
    names.into_iter().take(MAX_COLUMNS).collect()
}
