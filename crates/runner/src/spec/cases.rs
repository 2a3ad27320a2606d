//! `cases`, `[generator]` and `instance_files`.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use cdcsp_formats::set_covering::Layout;
use cdcsp_generator::{Case, Counties, Parameters, Preset};

use super::file_patterns;
use super::sweep::{Grid, MAX_SETTINGS};
use crate::experiment::MAX_RUNS;
use crate::experiment::parameters::fields;
use crate::experiment::parameters::typed;
use crate::experiment::parameters::{Swept, setting_text};
use crate::experiment::{Generated, InstanceFile, Source, TestCase};
use crate::support::document::Section;
use crate::support::escape::printable;

/// One setting of the generator.
pub struct Variant {
    label: String,
    swept: Swept,
    pub parameters: Parameters,
    counties_hash: String,
    counties_copy: Option<String>,
}

pub struct Reader<'a> {
    /// Relative paths start here.
    pub folder: &'a Path,
    pub inputs: BTreeMap<String, PathBuf>,
}

impl Reader<'_> {
    pub fn cases(&mut self, spec: &Section, seed: u64) -> Result<Vec<TestCase>> {
        let sizes = sizes(spec)?;
        let mut tables = spec.sections("generator")?;
        if sizes.is_empty() && !tables.is_empty() {
            bail!(spec.error("generator", "there are no `cases` to generate"));
        }
        if tables.is_empty() {
            tables.push(spec.child("generator", toml::Table::new()));
        }
        let mut cases = Vec::new();
        for table in &tables {
            for variant in self.variants(
                table,
                tables.len() > 1,
                MAX_SETTINGS.saturating_sub(cases.len()) / sizes.len().max(1),
            )? {
                cases.extend(
                    sizes.iter().map(|&(size, instances)| variant.case(size, instances, seed)),
                );
            }
        }
        cases.extend(self.file_cases(spec)?);
        if cases.is_empty() {
            bail!(spec.error("", "give `cases`, such as [\"10/150\"], or `instance_files`"));
        }
        Ok(cases)
    }

    /// Expands one `[generator]` table into its settings. With `among_others`, a setting without a
    /// name is labelled with every value that it sets.
    pub fn variants(
        &mut self,
        table: &Section,
        among_others: bool,
        most: usize,
    ) -> Result<Vec<Variant>> {
        if let Some(key) = ["preset", "counties"]
            .into_iter()
            .find(|key| table.table.get(*key).is_some_and(toml::Value::is_array))
        {
            bail!(table.error(
                key,
                "this key cannot be swept: write one [[generator]] table for each value"
            ));
        }
        let preset: Preset = table.optional("preset")?.unwrap_or_default();
        let grid =
            Grid::new(table, fields(&Parameters::from(preset)), &["name", "preset", "counties"])?;
        if grid.len() > most {
            bail!(table.error(
                "",
                format!(
                    "the number of sizes times the number of generator settings is above the \
                     limit of {MAX_SETTINGS} cases"
                )
            ));
        }
        let path = table.optional::<PathBuf>("counties")?.map(|path| self.folder.join(path));
        let counties_hash = path
            .as_deref()
            .map_or_else(Counties::census, Counties::read)
            .map_err(|error| table.error("counties", error))?
            .hash();
        let counties_copy = path.map(|path| {
            let name = format!("counties-{counties_hash:.16}.csv");
            self.inputs.insert(name.clone(), path);
            name
        });
        let name = table.name("name")?;
        let mut variants = Vec::new();
        for (fields, swept) in grid.settings() {
            let parameters: Parameters =
                typed(&fields).map_err(|fault| table.error(&fault.key, fault.cause))?;
            parameters
                .validate()
                .map_err(|error| table.error(error.parameter().unwrap_or_default(), &error))?;
            let mut shown = swept.clone();
            if among_others && name.is_none() {
                let set = table.table.iter().map(|(key, value)| {
                    Ok((
                        key.clone(),
                        fields.get(key).cloned().map_or_else(|| table.json(key, value), Ok)?,
                    ))
                });
                shown = set.collect::<Result<_>>()?;
            }
            let label = format!("{} {}", name.as_deref().unwrap_or_default(), setting_text(&shown))
                .trim()
                .to_owned();
            variants.push(Variant {
                label,
                swept,
                parameters,
                counties_hash: counties_hash.clone(),
                counties_copy: counties_copy.clone(),
            });
        }
        Ok(variants)
    }

    /// A list of files is one case. A table of lists is one case for each key.
    fn file_cases(&mut self, spec: &Section) -> Result<Vec<TestCase>> {
        let layout = spec.optional("instance_layout")?;
        match spec.table.get("instance_files") {
            None => Ok(Vec::new()),
            Some(toml::Value::Table(groups)) => {
                let section = spec.child("instance_files", groups.clone());
                groups.keys().map(|name| self.file_case(&section, name, name, layout)).collect()
            }
            Some(_) => Ok(vec![self.file_case(spec, "instance_files", "files", layout)?]),
        }
    }

    /// The files that `key` names, each with the index of its entry. If a pattern or a folder gives
    /// a file again, the file counts once.
    fn file_names(&self, section: &Section, key: &str) -> Result<Vec<(usize, String)>> {
        let entries = match section.table.get(key).and_then(toml::Value::as_str) {
            Some(entry) => vec![entry.to_owned()],
            None => section.non_empty::<String>(key)?.unwrap_or_default(),
        };
        let (mut names, mut seen) = (Vec::new(), HashSet::new());
        for (index, entry) in entries.iter().enumerate() {
            let found = file_patterns::expand(self.folder, entry)
                .map_err(|cause| section.error(&format!("{key}[{index}]"), cause))?;
            found.note.into_iter().for_each(|note| say!("note: {note}"));
            let new =
                found.names.into_iter().filter(|it| seen.insert(it.clone()) || found.is_literal);
            names.extend(new.map(|name| (index, name)));
        }
        Ok(names)
    }

    fn file_case(
        &mut self,
        section: &Section,
        key: &str,
        label: &str,
        stated: Option<Layout>,
    ) -> Result<TestCase> {
        let mut files: Vec<InstanceFile> = Vec::new();
        for (index, name) in self.file_names(section, key)? {
            let fail = |cause: String| section.error(&format!("{key}[{index}]"), cause);
            let path = self.folder.join(&name);
            let (instance, layout) = cdcsp_formats::read_instance_in(&path, stated)
                .map_err(|error| fail(format!("{error:#}")))?;
            let layout = layout.filter(|&it| it != Layout::Scp);
            if let Some(shortage) = cdcsp_plan::describe_shortages(&instance) {
                return Err(fail(format!("{name}: {shortage}")));
            }
            let file = InstanceFile {
                name,
                key: InstanceFile::key_of(&path, layout)?,
                layout,
                data_centers: instance.data().data_centers.len(),
                is_extended: instance.is_extended(),
                best_known: None,
            };
            if let Some(twin) = files.iter().find(|other| other.key == file.key) {
                return Err(fail(format!(
                    "{} is the same as {}, and would count twice in every test",
                    file.name, twin.name
                )));
            }
            self.inputs.insert(file.copy(), path);
            files.push(file);
        }
        let label = printable(label);
        Ok(TestCase {
            name: label.clone(),
            label,
            variant: String::new(),
            swept: Swept::new(),
            holdout: false,
            source: Source::Files(files),
        })
    }
}

impl Variant {
    fn case(&self, size: Case, instances: usize, seed: u64) -> TestCase {
        let generated = Generated {
            size,
            instances,
            seed,
            generator_version: cdcsp_generator::VERSION,
            parameters: self.parameters.clone(),
            counties_hash: self.counties_hash.clone(),
            counties_copy: self.counties_copy.clone(),
        };
        TestCase {
            label: format!("{size} {}", self.label).trim().to_owned(),
            name: size.to_string(),
            variant: self.label.clone(),
            swept: self.swept.clone(),
            holdout: false,
            source: Source::Generated(Box::new(generated)),
        }
    }
}

fn instance_count(section: &Section) -> Result<Option<usize>> {
    match section.optional::<usize>("instances")? {
        Some(0) => Err(section.error("instances", "an experiment needs at least 1 instance")),
        Some(count) if count > MAX_RUNS => Err(section.error(
            "instances",
            format!("{count} instances are more than the limit of {MAX_RUNS} runs"),
        )),
        count => Ok(count),
    }
}

/// Each case is `"40/600"` or `{ size = "40/600", instances = 50 }`.
fn sizes(spec: &Section) -> Result<Vec<(Case, usize)>> {
    let default = instance_count(spec)?;
    spec.non_empty::<serde::de::IgnoredAny>("cases")?;
    let items = spec.table.get("cases").and_then(toml::Value::as_array).into_iter().flatten();
    let read = |(index, item): (usize, &toml::Value)| {
        let key = format!("cases[{index}]");
        let (size, own) = match item {
            toml::Value::Table(table) => {
                let section = spec.child(&key, table.clone());
                section.allow(["size", "instances"])?;
                (section.required("size")?, instance_count(&section)?)
            }
            other => (
                other
                    .as_str()
                    .map_or_else(|| other.to_string(), str::to_owned)
                    .parse()
                    .map_err(|error| spec.error(&key, error))?,
                None,
            ),
        };
        Ok((size, own.or(default).ok_or_else(|| spec.missing("instances"))?))
    };
    items.enumerate().map(read).collect()
}
