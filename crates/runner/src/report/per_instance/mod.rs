//! `per_instance.csv`, and its table for a paper.

mod latex;

use itertools::Itertools;

pub use latex::files as latex_files;

use super::table::{Cell, Table};
use crate::analyse::Results;
use crate::analyse::per_instance::{InstanceResults, has_best_known};
use crate::experiment::{Source, short_name, table_schemas};
use crate::support::numbers::{listed, significant};

/// Each instance's name. A file is shown by its short name, unless another file has the same short
/// name.
fn names(results: &Results, all: &[InstanceResults]) -> Vec<String> {
    let cases = &results.experiment.cases;
    let file = |it: &InstanceResults| match &cases[it.case].source {
        Source::Files(files) => Some(files[it.instance].name.as_str()),
        Source::Generated(_) => None,
    };
    let uses = all.iter().filter_map(file).unique().map(short_name).counts();
    let name = |it: &InstanceResults| match file(it) {
        Some(path) if uses[short_name(path)] == 1 => short_name(path).to_owned(),
        Some(path) => path.to_owned(),
        None => format!("{} #{}", cases[it.case].label, it.instance),
    };
    all.iter().map(name).collect()
}

/// A cost to the cent, without trailing zeros.
fn cost_text(cost: f64) -> String {
    match cost {
        _ if cost.abs() < 1.0 => significant(cost),
        _ => format!("{cost:.2}").trim_end_matches('0').trim_end_matches('.').to_owned(),
    }
}

/// What a gap is measured from.
fn gap_base(results: &Results) -> &str {
    if has_best_known(results) {
        "the best known cost"
    } else {
        results.experiment.reference_name()
    }
}

pub fn table(results: &Results, all: &[InstanceResults]) -> Table {
    let experiment = &results.experiment;
    let caption = format!(
        "The cost and the time are means over a solver's repetitions, and the cost leaves out \
         those without a solution. The gap is that of the mean cost above {}.",
        gap_base(results)
    );
    let mut table = Table::of(&table_schemas::PER_INSTANCE, caption);
    let cost = |cost: Option<f64>| Cell::Number(cost, cost_text);
    let flag = |is_set: bool| Cell::from(if is_set { "yes" } else { "" });
    for (instance, name) in all.iter().zip(names(results, all)) {
        table.rows.extend(instance.entries.iter().map(|entry| {
            vec![
                name.as_str().into(),
                experiment.solvers[entry.solver].label.as_str().into(),
                cost(instance.best_known.map(|known| known.cost)),
                cost(entry.runs.cost),
                Cell::Number(entry.gap, significant),
                Cell::Number(entry.runs.seconds, significant),
                cost(entry.runs.lowest_cost),
                cost(entry.runs.cost),
                Cell::Count(entry.runs.runs.into()),
                Cell::Count(entry.runs.unsolved.into()),
                flag(entry.runs.has_timed_out),
                flag(entry.is_record),
                experiment.cases[instance.case].label.as_str().into(),
            ]
        }));
    }
    table
}

/// A sentence on the new records. With `below_a_proof`, it is a warning about costs below a proven
/// optimum, which are not records.
pub fn records(results: &Results, all: &[InstanceResults], below_a_proof: bool) -> Option<String> {
    let record = |(instance, name): (&InstanceResults, String)| {
        let known = instance.best_known.filter(|known| known.is_proven == below_a_proof)?;
        let best = instance.entries.iter().find(|it| it.is_record && it.has_best_run)?;
        Some(format!(
            "{name} ({} by {}, against {})",
            cost_text(best.runs.lowest_cost?),
            results.experiment.solvers[best.solver].label,
            cost_text(known.cost)
        ))
    };
    let records = listed(all.iter().zip(names(results, all)).filter_map(record).unique(), 6);
    (!records.is_empty()).then(|| match below_a_proof {
        true => format!(
            "Some plans cost less than a value that `best_known` calls proven: {records}. Either \
             that value is wrong, or the file was read as another problem."
        ),
        false => format!("These plans cost less than the best known: {records}."),
    })
}
