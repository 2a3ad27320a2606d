//! What the report of one experiment says: its findings, tables, figures and further files.

use anyhow::Result;
use rayon::prelude::*;

use super::figures::{self, Figure};
use super::illustration::{Illustration, Restyling, illustrate};
use super::output::Output;
use super::page::PageSection;
use super::table::Table;
use super::{
    baseline, caveats, findings, members, per_instance, portfolios, race, selection, sensitivity,
    tables, tuned, warnings,
};
use crate::analyse::race::Analysis;
use crate::analyse::selection::Selection;
use crate::analyse::{self, Results, t_tests, tuning};
use crate::experiment::members::MemberFile;
use crate::experiment::parameters::Swept;
use crate::experiment::{Method, table_schemas};

/// The terminal shows at most this many rows of a table.
const TERMINAL_ROWS: usize = 24;

/// A choice that one experiment has made. Another experiment may run a saved copy of it as a
/// solver.
pub struct Recommended {
    /// The name of the solver that is the saved copy.
    pub name: &'static str,
    /// The parameters that were chosen.
    pub parameters: Swept,
}

/// The contents of a report, independent of any output format.
#[derive(Default)]
pub struct Contents {
    /// The text for the terminal.
    pub text: String,
    findings: Vec<String>,
    /// Tables that answer a question.
    pub answers: Vec<Table>,
    /// Tables that show only a part of their CSV files. The analysis writes those files.
    pub overviews: Vec<Table>,
    pub details: Vec<Table>,
    pub figures: Vec<Figure>,
    /// Other files, as pairs of a name and a text.
    files: Vec<(String, String)>,
    warnings: Vec<String>,
    pub members: Option<MemberFile>,
    pub recommended: Option<Recommended>,
}

impl Contents {
    pub fn of_race(analysis: &Analysis) -> Result<Self> {
        let (results, validations) = (&analysis.results, analysis.validations());
        let (mut findings, holdout) =
            (race::findings(analysis, &validations), race::holdout(analysis, &validations));
        let tuned = match analysis.race.winner {
            Some(winner) => tuned::to_toml(
                &results.experiment.solvers[winner],
                &analysis.spec.table,
                &findings,
            )?,
            None => format!("# {}\n", findings[0]),
        };
        findings.extend(members::sentence(&results.experiment));
        let brief = holdout.for_print()?;
        Ok(Self {
            text: format!(
                "{}\n\n{}\nTo use the winner, append tuned.toml to a spec. That file is in the \
                 report's folder.",
                brief.terminal(TERMINAL_ROWS),
                findings.join("\n")
            ),
            findings,
            answers: vec![holdout, tables::failures(results)],
            overviews: vec![tables::summary(results)],
            details: vec![race::entrants(analysis), race::effects(analysis)],
            figures: figures::race::figures(analysis),
            files: vec![("tuned.toml".into(), tuned)],
            warnings: Vec::new(),
            members: None,
            recommended: analysis.race.winner.map(|winner| Recommended {
                name: "tuned",
                parameters: results.experiment.solvers[winner].swept.clone(),
            }),
        })
    }

    pub fn of(results: &Results, comparisons: &[t_tests::TTest]) -> Result<Self> {
        let (selection, pooled) = (analyse::selection::select(results), results.for_conclusions());
        let (baselines, tunings) = match selection {
            Some(_) => Default::default(),
            None => (analyse::baseline::all(pooled), tuning::all(pooled)),
        };
        let (summary, tuning) = (tables::summary(results), tables::tuning(pooled, &tunings));
        let tests = match std::ptr::eq(pooled, results) {
            true => tables::tests(results, comparisons),
            false => tables::tests(pooled, &t_tests::all(pooled)),
        };
        let mut findings = findings::findings(results, &baselines, &tunings);
        findings.extend(members::sentence(&results.experiment));
        let brief = match tuning.rows.is_empty() || summary.rows.len() <= TERMINAL_ROWS {
            true => summary.only(&["case", "solver", "n", "ratio", "seconds", "notes"])?,
            false => tuning.only(&[
                "case",
                "best",
                "ratio",
                "as_good_count",
                "formula",
                "formula_rank",
            ])?,
        };
        let mut contents = Self {
            text: format!("{}\n\n{}", brief.terminal(TERMINAL_ROWS), findings.join("\n")),
            findings,
            answers: vec![
                tables::failures(results),
                tuning,
                caveats::repetitions(pooled),
                sensitivity::table(pooled),
            ],
            overviews: vec![summary, tests],
            details: vec![baseline::table(pooled, &baselines), figures::rank_tests(results)],
            figures: results
                .experiment
                .figures
                .par_iter()
                .map(|it| figures::describe(results, it))
                .collect(),
            ..Self::default()
        };
        if let Some(selection) = selection {
            contents.add_selection(results, &selection);
        }
        contents.add_instances(pooled);
        Ok(contents)
    }

    fn add_instances(&mut self, results: &Results) {
        let all = analyse::per_instance::all(results);
        self.details.push(per_instance::table(results, &all));
        let pages = per_instance::latex_files(results, &all).into_iter();
        self.files.extend(pages.map(|(name, text)| (format!("tables/{name}"), text)));
        self.warnings.extend(per_instance::records(results, &all, true));
        if let Some(records) = per_instance::records(results, &all, false) {
            self.text += &format!("\n{records}");
            self.findings.push(records);
        }
    }

    fn add_selection(&mut self, results: &Results, selection: &Selection) {
        self.members = portfolios::member_file(selection);
        self.files
            .extend(self.members.as_ref().map(|file| ("members.toml".into(), file.to_toml())));
        self.findings = portfolios::findings(selection);
        let names = selection.complementary.members().into_iter().map(|it| selection.name(it));
        let parameters = vec![("members".into(), names.collect())];
        self.recommended = (!selection.rule.per_generator)
            .then_some(Recommended { name: "complementary", parameters });
        let (contributions, additions) =
            (selection::contributions(results, selection), portfolios::additions(selection));
        let reasons = match selection.rule.method {
            Method::Paper => selection::reasons(results, selection).join("\n"),
            Method::Complementary => {
                format!("{}\n{}", additions.terminal(usize::MAX), portfolios::stop(selection))
            }
        };
        let (_, has_holdout) = selection.judging_pool();
        let shares = has_holdout.then(|| contributions.terminal(usize::MAX));
        self.text = [Some(reasons), shares, Some(self.findings.join("\n"))]
            .into_iter()
            .flatten()
            .collect::<Vec<_>>()
            .join("\n\n");
        self.answers.extend(self.members.as_ref().map(selection::by_generator));
        self.answers.extend([portfolios::table(selection), additions, contributions]);
        self.details.extend([
            selection::standings(results, selection),
            selection::steps(results, selection),
        ]);
        // If the spec has a figure with the same name, that figure keeps the name and the files.
        let is_free =
            |ours: &Figure| self.figures.iter().all(|it| !it.name.eq_ignore_ascii_case(&ours.name));
        let ours: Vec<Figure> =
            figures::portfolios::figures(selection).into_iter().filter(is_free).collect();
        self.figures.splice(..0, ours);
    }

    /// Writes the tables, figures and other files, and returns the experiment's section of a page.
    pub fn write(
        &self,
        results: &Results,
        restyling: &Restyling,
        output: &Output,
    ) -> Result<PageSection> {
        let experiment = &results.experiment;
        let mut provenance = vec![tables::provenance(results), tables::instances(results)];
        provenance.extend(Some(members::table(experiment)).filter(|table| !table.rows.is_empty()));
        for table in self.answers.iter().chain(&self.details).chain(&provenance) {
            output.csv(table.name, &table.sheet()?)?;
        }
        let view = |table: &Table| table.view(experiment.tables.get(table.name));
        let answers: Vec<Table> = self.answers.iter().map(view).collect::<Result<_>>()?;
        let others: Vec<Table> =
            self.overviews.iter().chain(&self.details).map(view).collect::<Result<_>>()?;
        for table in answers.iter().chain(&others) {
            match table.name == table_schemas::PER_INSTANCE.name {
                true => output.markdown(table)?,
                false => output.typeset(table)?,
            }
        }
        self.files.iter().try_for_each(|(name, text)| output.write(name, text))?;
        let draw = |figure: &Figure| {
            let style = restyling.over(figure, &figure.style.over(&experiment.style));
            illustrate(figure, &style, output, "figures")
        };
        let figures: Vec<Illustration> =
            self.figures.par_iter().map(draw).collect::<Result<_>>()?;
        let mut warnings = warnings::warnings(results);
        warnings.extend(self.warnings.iter().cloned());
        warnings.extend(figures.iter().flat_map(|figure| figure.warnings.clone()));
        Ok(PageSection {
            title: experiment.name.clone(),
            description: experiment.description.clone(),
            warnings,
            findings: self.findings.clone(),
            figures,
            answers: answers.iter().map(Table::shown).collect(),
            tables: others.iter().map(Table::shown).collect(),
            spec: experiment.spec.clone(),
            provenance: provenance.iter().map(Table::shown).collect(),
        })
    }
}
