//! What `compare` says.

use std::collections::BTreeSet;

use anyhow::{Context, Result};
use itertools::Itertools;

use super::table::{Cell, Table};
use crate::analyse::change::{Change, Pair, Tally, Test};
use crate::analyse::claims::FEWEST_UNTIED;
use crate::analyse::race::Analysis;
use crate::analyse::statistics::ALPHA;
use crate::analyse::{Flag, Results};
use crate::experiment::Source;
use crate::store::Folder;
use crate::store::provenance::Machine;
use crate::support::numbers::{listed, p_value, significant};

/// Of instances that got worse, for each solver.
const MAX_NAMED: usize = 10;

/// A folder's results, with nothing written. Of a race, those on its holdout.
pub fn read(folder: &Folder) -> Result<Results> {
    let (manifest, stored) =
        (folder.required_manifest()?, folder.runs_for_analysis(&Default::default())?);
    let results = match manifest.experiment.tune {
        Some(_) => Analysis::new(manifest.experiment, &stored).map(|(race, _)| race.results),
        None => Results::new(manifest.experiment, manifest.shards, &stored).map(|it| it.0),
    };
    results.with_context(|| folder.0.display().to_string())
}

pub struct ChangeReport<'a> {
    pub before: &'a Results,
    pub after: &'a Results,
    pub changes: &'a [Change],
}

impl ChangeReport<'_> {
    fn name(&self, change: &Change) -> String {
        let labels = [self.before, self.after].into_iter().zip(change.solvers);
        labels
            .map(|(results, solver)| &results.experiment.solvers[solver].label)
            .dedup()
            .join(" to ")
    }

    /// A row for each solver over all cases and, with `by_case`, for each of its cases.
    pub fn table(&self, by_case: bool) -> Table {
        let columns = [
            ("solver", "Solver"),
            ("case", "Case"),
            ("wins", "Wins"),
            ("ties", "Ties"),
            ("losses", "Losses"),
            ("newly_solved", "Newly solved"),
            ("newly_unsolved", "Newly unsolved"),
            ("cost_percent", "Change in cost (%)"),
            ("cost_p", "p"),
            ("cost_p_holm", "p (Holm)"),
            ("seconds", "Change in time (s)"),
            ("seconds_p", "p"),
            ("seconds_p_holm", "p (Holm)"),
            ("time_factor", "Time factor"),
            ("worse", "Instances that got worse"),
        ];
        let mut table = Table::new("compare", "Later against earlier", "", &columns);
        for change in self.changes {
            let cases = change.by_case.iter().filter(|_| by_case);
            let cases = cases.map(|(case, tally)| (Some(*case), tally));
            for (case, tally) in std::iter::once((None, &change.overall)).chain(cases) {
                let label = case.map_or("all", |case| &self.after.experiment.cases[case].label);
                let worse = change.worse.iter().filter(|pair| Some(pair.case) == case);
                let mut row = vec![self.name(change).into(), label.into()];
                let Tally { wins, ties, losses, newly_solved, newly_unsolved, .. } = *tally;
                row.extend([wins, ties, losses, newly_solved, newly_unsolved].map(Cell::count));
                for test in [tally.cost, tally.seconds] {
                    row.extend([
                        Cell::estimate(test.difference),
                        Cell::p(test.p),
                        Cell::p(test.p_holm),
                    ]);
                }
                row.push(Cell::estimate(tally.time_factor));
                row.push(worse.map(|pair| pair.instance).join(" ").into());
                table.rows.push(row);
            }
        }
        table
    }

    /// A paragraph for each solver.
    pub fn paragraphs(&self) -> impl Iterator<Item = String> {
        self.changes.iter().map(|change| {
            let Tally { cost, seconds, newly_solved, newly_unsolved, .. } = change.overall;
            let mut text = format!(
                "{}: {} {}",
                self.name(change),
                conclusion("Cost", cost, ["lower", "higher"]),
                conclusion("Time", seconds, ["shorter", "longer"])
            );
            if newly_solved + newly_unsolved > 0 {
                text += &format!(
                    " The test of cost leaves out the instances solved only once: {newly_solved} \
                     later, and {newly_unsolved} earlier."
                );
            }
            if !change.worse.is_empty() {
                let named = listed(change.worse.iter().map(|pair| self.instance(pair)), MAX_NAMED);
                text += &format!("\n  Worse on: {named}.");
            }
            text
        })
    }

    fn instance(&self, pair: &Pair) -> String {
        let case = &self.after.experiment.cases[pair.case];
        let name = match &case.source {
            Source::Files(files) => files[pair.instance].name.clone(),
            Source::Generated(_) => format!("{} instance {}", case.label, pair.instance),
        };
        match pair.rise() {
            Some(rise) if rise.is_finite() => format!("{name} (+{}%)", significant(rise)),
            Some(_) => format!("{name} (was free)"),
            None => format!("{name} (unsolved)"),
        }
    }

    pub fn warnings(&self) -> Vec<String> {
        let differing = |of: fn(&Machine) -> String| {
            let [before, after] = [self.before, self.after].map(|results| {
                results.inventory.machines.iter().map(|(it, _)| of(it)).collect::<BTreeSet<_>>()
            });
            (before.union(&after).count() > 1)
                .then(|| format!("{} earlier; {} later", listed(before, 4), listed(after, 4)))
        };
        let mut warnings = Vec::new();
        warnings.extend(differing(|it| format!("{} with {} cores", it.cpu_model, it.cores)).map(
            |how| {
                format!(
                    "The times come from different hardware ({how}), so comparing them may mislead."
                )
            },
        ));
        warnings.extend(
            differing(|it| it.jobs.to_string()).map(|how| {
                format!("The number of jobs differs ({how}), which can change the times.")
            }),
        );
        for (side, (results, when)) in
            [(self.before, "earlier"), (self.after, "later")].into_iter().enumerate()
        {
            let paired: BTreeSet<usize> = self.changes.iter().map(|it| it.solvers[side]).collect();
            let solvers = results.experiment.solvers.iter().enumerate();
            let alone =
                solvers.filter(|(index, _)| !paired.contains(index)).map(|(_, it)| &it.label);
            warnings.extend(Some(listed(alone, 6)).filter(|names| !names.is_empty()).map(
                |names| format!("Only in the {when} folder, or on no common instance: {names}."),
            ));
            let flags = results.flags();
            if flags[Flag::TimedOut] + flags[Flag::Missing] > 0 {
                warnings.push(format!("Runs in the {when} folder: {}.", flags.describe()));
            }
        }
        warnings
    }
}

fn conclusion(what: &str, test: Test, [less, more]: [&str; 2]) -> String {
    let Some(difference) = test.difference else {
        return format!("{what} cannot be compared on any instance.");
    };
    match test.p_holm {
        _ if difference.untied == 0 => format!("{what} is the same throughout."),
        Some(p) if difference.untied >= FEWEST_UNTIED && p < ALPHA => {
            let direction = if difference.mean < 0.0 { less } else { more };
            format!("{what} is clearly {direction} (Holm's p = {}).", p_value(p))
        }
        Some(p) if difference.untied >= FEWEST_UNTIED => format!(
            "{what} shows no clear change (Holm's p = {}), which does not show that it is equal.",
            p_value(p)
        ),
        _ => format!("{what} differs on too few instances to tell."),
    }
}
