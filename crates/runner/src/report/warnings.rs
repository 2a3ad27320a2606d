//! What weakens an experiment's results, in sentences.

use std::collections::BTreeSet;

use itertools::Itertools;

use crate::analyse::{Flag, Results};
use crate::support::numbers::listed;

pub fn warnings(results: &Results) -> Vec<String> {
    let (inventory, flags) = (&results.inventory, results.flags());
    let mut warnings = Vec::new();
    if let Some(count) = inventory.shards.filter(|_| !inventory.missing_shards.is_empty()) {
        warnings.push(format!(
            "Missing or unfinished shards: {}.",
            listed(inventory.missing_shards.iter().map(|shard| format!("{shard}/{count}")), 100)
        ));
    }
    if flags.weakens() {
        warnings.push(format!(
            "Runs: {}. A mean uses the instances that have a value. In a verdict, a run without a \
             solution loses to one with a solution. The summary counts these runs for each solver.",
            flags.describe()
        ));
    }
    if let Some(((solver, cause), _)) = inventory.causes.iter().max_by_key(|(_, runs)| **runs) {
        let solver = &results.experiment.solvers[*solver].label;
        warnings.push(format!(
            "failures.csv has every cause, and --retry-failed redoes those runs. The most common \
             cause is in {solver}: {cause}"
        ));
    }
    if flags[Flag::TimedOut] > 0 {
        warnings.push(
            "To redo the runs that timed out, use --retry-timed-out or raise time_limit.".into(),
        );
    }
    let all = (0..results.experiment.solvers.len()).collect::<Vec<_>>();
    warnings.extend(timed_apart(results, &all).map(|sentence| {
        format!(
            "{sentence} The machine's speed may have changed in between, so no verdict or ratio \
             compares those times. To compare them, run the spec into a new folder."
        )
    }));
    let hardware: BTreeSet<&String> =
        inventory.machines.iter().map(|(machine, _)| &machine.cpu_model).collect();
    if hardware.len() > 1 {
        warnings.push(format!(
            "The times come from different hardware ({}), so comparing them may mislead.",
            listed(hardware, 6)
        ));
    }
    let software: BTreeSet<String> = inventory
        .machines
        .iter()
        .map(|(machine, _)| {
            format!("cdcsp {} with CBC {}", machine.program_version, machine.cbc_version)
        })
        .collect();
    if software.len() > 1 {
        warnings.push(format!("The times come from different versions: {}.", listed(software, 6)));
    }
    for (&solver, runs) in &inventory.disproved {
        warnings.push(format!(
            "{} claims an optimum or a lower bound that another solver's solution disproves, in \
             {runs} runs.",
            results.experiment.solvers[solver].label
        ));
    }
    if flags[Flag::Missing] > 0 && !inventory.damage.is_empty() {
        warnings.extend(inventory.damage.iter().map(ToString::to_string));
        warnings.push(missing_runs(results));
    }
    warnings
}

/// A sentence that names the solvers whose mean times cannot be compared with those of the others.
pub fn timed_apart(results: &Results, solvers: &[usize]) -> Option<String> {
    let experiment = &results.experiment;
    let cases = (0..experiment.cases.len()).filter(|&case| results.is_timed_apart(case, solvers));
    let cases = Some(cases.collect_vec()).filter(|cases| !cases.is_empty())?;
    let apart = cases.iter().flat_map(|&case| results.timed_apart(case, solvers)).unique();
    let labels = cases.iter().map(|&case| &experiment.cases[case].label);
    let place = match cases.len() == experiment.cases.len() {
        true => String::new(),
        false => format!(" at {}", listed(labels, 4)),
    };
    Some(format!(
        "The times of {} were measured separately from the others{place}.",
        listed(apart.map(|solver| &experiment.solvers[solver].label), 4)
    ))
}

fn missing_runs(results: &Results) -> String {
    const MAX_NAMED: usize = 6;
    let experiment = &results.experiment;
    let groups = results.samples.iter().filter_map(|(&(case, solver), sample)| {
        let (solver, case) = (&experiment.solvers[solver].label, &experiment.cases[case].label);
        let missing = sample.flags[Flag::Missing];
        (missing > 0).then(|| format!("{missing} of {solver} at {case}"))
    });
    format!(
        "These runs are missing: {}. To redo them, repeat the command that made this folder.",
        listed(groups, MAX_NAMED)
    )
}
