//! The output of `compare`.

use std::collections::BTreeSet;

use anyhow::{Context, Result};
use itertools::Itertools;

use super::table::{Cell, Table};
use super::verdicts;
use crate::analyse::change::{Change, SharedInstance, Tally};
use crate::analyse::comparison::{Untested, Verdict};
use crate::analyse::race::Analysis;
use crate::analyse::{Flag, Metric, Results};
use crate::experiment::Source;
use crate::store::Folder;
use crate::store::provenance::Machine;
use crate::support::numbers::{listed, significant};

/// For each solver, at most this many instances that got worse are named.
const MAX_NAMED: usize = 10;
/// The second side of every comparison here.
const EARLIER: &str = "the earlier solver";

/// Reads a folder's results without writing anything. For a race, these are the results on its
/// holdout.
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
            ("cost_verdict", "Cost"),
            ("time_verdict", "Time"),
            ("cost_p_adjusted", "Adjusted p"),
            ("time_p_adjusted", "Adjusted p"),
            ("time_wins", "Faster"),
            ("time_ties", "As fast"),
            ("time_losses", "Slower"),
            ("time_factor_without_drift", "Time factor without drift"),
        ];
        let mut table = Table::new("compare", "Later against earlier", "", &columns);
        for change in self.changes {
            let worse = change.worse();
            for tally in change.tallies.iter().filter(|tally| by_case || tally.case.is_none()) {
                let Tally { case, cost, time, newly_solved, newly_unsolved, .. } = *tally;
                let label = case.map_or("all", |case| &self.after.experiment.cases[case].label);
                let worse = worse.iter().filter(|it| Some(it.case) == case);
                let mut row = vec![self.name(change).into(), label.into()];
                row.extend(verdicts::tally_cells(Some(&cost)));
                row.extend([newly_solved, newly_unsolved].map(Cell::count));
                row.push(Cell::estimate(cost.mean.map(|factor| factor.scaled(100.0, -100.0))));
                row.extend([cost.p, cost.p_holm].map(Cell::p));
                row.push(Cell::estimate(tally.clock_difference));
                row.extend([time.p, time.p_holm].map(Cell::p));
                row.push(Cell::estimate(tally.clock_factor));
                row.push(worse.map(|it| it.instance).join(" ").into());
                row.extend([cost, time].map(|it| verdicts::word(it.verdict).into()));
                row.extend([cost.p_adjusted, time.p_adjusted].map(Cell::p));
                row.extend(verdicts::tally_cells(Some(&time)));
                row.push(Cell::estimate(time.mean));
                table.rows.push(row);
            }
        }
        table
    }

    /// A paragraph for each solver.
    pub fn paragraphs(&self) -> impl Iterator<Item = String> {
        self.changes.iter().map(|change| {
            let cost = &change.overall().cost;
            let mut text = format!(
                "{}\n  Cost: {}. {}\n  Time: {}",
                self.name(change),
                verdicts::tally(cost),
                verdicts::sentences(cost, Metric::Ratio, EARLIER),
                self.on_time(change)
            );
            let named = listed(change.worse().iter().map(|it| self.instance(it)), MAX_NAMED);
            if !named.is_empty() {
                text += &format!("\n  Worse on: {named}.");
            }
            text
        })
    }

    fn on_time(&self, change: &Change) -> String {
        let (time, drift) = (&change.overall().time, &change.drift);
        if time.verdict == Verdict::NotTested(Untested::TimedApart) {
            let needed = match drift.needed {
                1 => "another solver that is".to_owned(),
                count => format!("{count} other solvers that are"),
            };
            return format!(
                "Nothing was tested, because the machine's speed may have changed between the two \
                 folders. A verdict needs {needed} unchanged and timed together with this one in \
                 both folders. Or put both versions into one spec."
            );
        }
        let mut text = format!(
            "{}. {}",
            verdicts::tally(time),
            verdicts::sentences(time, Metric::Seconds, EARLIER)
        );
        if !drift.controls.is_empty() {
            let labels = drift.controls.iter().map(|&it| &self.after.experiment.solvers[it].label);
            text += &format!(
                " The machine's drift was measured on {} and taken out. Only a change by more \
                 than a factor of {} counts.",
                listed(labels, 4),
                significant(drift.margin)
            );
        }
        text
    }

    fn instance(&self, shared: &SharedInstance) -> String {
        let case = &self.after.experiment.cases[shared.case];
        let name = match &case.source {
            Source::Files(files) => files[shared.instance].name.clone(),
            Source::Generated(_) => format!("{} instance {}", case.label, shared.instance),
        };
        let later = shared.runs.first;
        let how = match shared.runs.log_cost_ratio() {
            None => "unsolved".into(),
            Some(_) if shared.runs.has_solved_less() => {
                format!("{} of {} runs unsolved", later.unsolved, later.runs)
            }
            Some(rise) if rise.is_finite() => format!("+{}%", significant(100.0 * rise.exp_m1())),
            Some(_) => "the earlier cost was zero".into(),
        };
        format!("{name} ({how})")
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
                    "The times come from different hardware ({how}), so comparing them may \
                     mislead."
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
                |names| {
                    format!(
                        "These solvers are only in the {when} folder, or have no instance in \
                         common with the other folder: {names}."
                    )
                },
            ));
            let flags = results.flags();
            if flags[Flag::TimedOut] + flags[Flag::Missing] + flags.unsolved() > 0 {
                warnings.push(format!("Runs in the {when} folder: {}.", flags.describe()));
            }
        }
        warnings
    }
}
