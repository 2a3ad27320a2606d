//! From rows to one sample for each case and solver.

use std::collections::BTreeMap;

use anyhow::Result;
use cdcsp_core::Status;

use super::comparison::InstanceRuns;
use super::convergence::ConvergenceCurve;
use super::flags::{Flag, Flags};
use super::rows::{self, Row};
use super::sample::{Metric, Sample, Spread};
use super::statistics::mean;
use crate::experiment::Experiment;

/// The samples by case and solver.
pub type Samples = BTreeMap<(usize, usize), Sample>;

pub fn group(experiment: &Experiment, rows: &[Row]) -> Result<Samples> {
    let penalty = rows::penalty_ratio(rows);
    let rows: Vec<&Row> = rows.iter().collect();
    let mut groups = BTreeMap::new();
    if !rows.is_empty() {
        for (first, members) in rows::keys(&rows)?
            .group_by_stable(["case", "solver"])?
            .get_groups()
            .as_ref()
            .clone()
            .into_idx()
        {
            let Row { case, solver, .. } = *rows[first as usize];
            groups.insert(
                (case, solver),
                members.iter().map(|&member| rows[member as usize]).collect::<Vec<_>>(),
            );
        }
    }
    let mut samples = Samples::new();
    for (case, test_case) in experiment.cases.iter().enumerate() {
        for solver in experiment.solvers_on(test_case) {
            let (instances, repetitions) =
                (test_case.instances(), experiment.solvers[solver].runs_per_instance());
            let rows = groups.remove(&(case, solver)).unwrap_or_default();
            let mut sample = sample(&rows, instances, instances * repetitions);
            let mut figures = experiment.figures.iter().filter(|it| it.kind.needs_traces());
            if figures.any(|figure| figure.shows(&experiment.solvers[solver])) {
                sample.run_curves =
                    rows.iter().filter_map(|row| ConvergenceCurve::of(row, penalty)).collect();
            }
            samples.insert((case, solver), sample);
        }
    }
    Ok(samples)
}

/// `rows` are in the order of their instances.
fn sample(rows: &[&Row], instances: usize, runs: usize) -> Sample {
    let of_instances = || rows.chunk_by(|a, b| a.instance == b.instance);
    let means = |value: &dyn Fn(&Row) -> Option<f64>| {
        let (mut means, mut values) = (vec![None; instances], Vec::new());
        for repetitions in of_instances() {
            values.clear();
            values.extend(repetitions.iter().filter_map(|row| value(row)));
            means[repetitions[0].instance] = mean(&values);
        }
        means
    };
    let mut by_instance = vec![InstanceRuns::default(); instances];
    let relative_costs = means(&|row| row.relative_cost);
    for repetitions in of_instances() {
        let runs = repetitions.iter().map(|row| (row.run, row.cost, row.ratio));
        let instance = repetitions[0].instance;
        by_instance[instance] =
            InstanceRuns { relative_cost: relative_costs[instance], ..InstanceRuns::of(runs) };
    }
    let mut sample = Sample {
        runs,
        proven: rows.iter().filter(|row| row.run.record.status == Status::Optimal).count(),
        flags: flags(rows, runs),
        ..Sample::of(by_instance)
    };
    if runs > instances {
        let ratios =
            |repetitions: &[&Row]| repetitions.iter().filter_map(|row| row.ratio).collect();
        sample.spread = Spread::of(&of_instances().map(ratios).collect::<Vec<_>>());
    }
    let self_reports = || rows.iter().filter_map(|row| row.run.record.self_report.as_ref());
    if self_reports().next().is_some() {
        let reported = means(&|row| row.run.record.self_report.as_ref()?.seconds);
        sample.reported_time = Metric::estimate(reported.into_iter().flatten());
        for name in rows::output_names(rows.iter().copied()) {
            let values =
                means(&|row| row.run.record.self_report.as_ref()?.outputs.get(name).copied());
            let values: Vec<f64> = values.into_iter().flatten().collect();
            sample.outputs.extend(mean(&values).map(|mean| (name.clone(), mean)));
        }
    }
    sample
}

fn flags(rows: &[&Row], runs: usize) -> Flags {
    let mut flags = Flags::default();
    flags[Flag::Missing] = runs - rows.len();
    for row in rows {
        let record = &row.run.record;
        let has_failed = record.status == Status::Failed;
        let states = [
            (Flag::Failed, has_failed),
            (Flag::NoSolution, !has_failed && row.cost.is_none()),
            (Flag::TimedOut, record.timed_out),
            (Flag::Repaired, record.repaired),
            (Flag::NoReference, row.cost.is_some() && row.ratio.is_none()),
            (Flag::UnprovenReference, row.has_unproven_reference),
        ];
        states.into_iter().for_each(|(flag, is_raised)| flags[flag] += usize::from(is_raised));
    }
    flags
}
