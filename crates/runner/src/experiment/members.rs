//! The member file: the result of a Best-of-Breed selection.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Result, anyhow, bail};
use cdcsp_core::solvers::Priority;
use cdcsp_formats::spelling::unknown;
use cdcsp_formats::version::FORMAT;
use itertools::Itertools;

use crate::support::document::Section;

/// A path with this prefix names a member file that is built into the program.
const BUILT_IN: &str = "built-in:";
/// The built-in member files. The first is the default.
const BUILT_IN_FILES: [(&str, &str); 2] = [
    ("paper", include_str!("../../experiments/members.toml")),
    ("sensitivity", include_str!("../../experiments/members-sensitivity.toml")),
];

#[derive(Clone, Debug, PartialEq)]
pub struct Members {
    /// The heuristic of `priority`, and the start of `tabu`.
    pub start: Priority,
    /// The members of `bob` that are priority heuristics.
    pub members: Vec<Priority>,
    /// The labels of `bob`'s other members, which a spec must define.
    pub solvers: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct MemberFile {
    pub chosen: Members,
    /// The members that replace `chosen` on the cases of a generator setting, by the setting's
    /// label.
    pub by_generator: BTreeMap<String, Members>,
    /// How the members were chosen: `method`, `alpha`, `seed`, `generator` and more. It may be
    /// empty.
    pub origin: toml::Table,
}

impl Members {
    /// `solvers` lists the member names that are allowed although they are not heuristics.
    fn from_section(section: &Section, solvers: &[String]) -> Result<Self> {
        let names: Vec<String> =
            section.non_empty("members")?.ok_or_else(|| section.missing("members"))?;
        let (solvers, heuristics): (Vec<_>, Vec<_>) =
            names.into_iter().partition(|it| solvers.contains(it));
        let parse = |name: &String| {
            let advice = "If it is a solver of a spec, list it in `solvers` too";
            name.parse().map_err(|error| section.error("members", format!("{error}. {advice}")))
        };
        let members = heuristics.iter().map(parse).collect::<Result<_>>()?;
        Ok(Self { start: section.required("start")?, members, solvers })
    }

    /// The names of all members.
    pub fn names(&self) -> impl Iterator<Item = String> {
        self.members.iter().map(ToString::to_string).chain(self.solvers.iter().cloned())
    }

    fn list(&self) -> String {
        let members: String =
            self.names().map(|it| format!("    {},\n", toml::Value::from(it))).collect();
        format!("members = [\n{members}]\n")
    }
}

impl MemberFile {
    /// Reads the file at `path`, relative to `folder`. The path may name a built-in file, such as
    /// `built-in:paper`. Without a path, the default file is used.
    pub fn find(folder: &Path, path: Option<&Path>) -> Result<Self> {
        let name = match path
            .map(|path| (path, path.to_str().and_then(|text| text.strip_prefix(BUILT_IN))))
        {
            None => BUILT_IN_FILES[0].0,
            Some((_, Some(name))) => name,
            Some((path, None)) => return Self::from_section(&Section::read(&folder.join(path))?.0),
        };
        let known = BUILT_IN_FILES.iter().find(|(known, _)| *known == name);
        let (_, text) = known.ok_or_else(|| {
            anyhow!(unknown("built-in member file", name, BUILT_IN_FILES.map(|(name, _)| name)))
        })?;
        Self::from_section(&Section::parse(&format!("{BUILT_IN}{name}"), text)?)
    }

    /// Whether a built-in member file has exactly these members.
    pub fn is_built_in(&self) -> bool {
        let parse = |(name, text): &(&str, &str)| {
            Self::from_section(&Section::parse(name, text).ok()?).ok()
        };
        BUILT_IN_FILES
            .iter()
            .filter_map(parse)
            .any(|known| known.chosen == self.chosen && known.by_generator == self.by_generator)
    }

    fn from_section(file: &Section) -> Result<Self> {
        file.allow(["format", "start", "members", "solvers", "origin", "setting"])?;
        file.check_format()?;
        let solvers: Vec<String> = file.optional("solvers")?.unwrap_or_default();
        let mut by_generator = BTreeMap::new();
        for setting in file.sections("setting")? {
            setting.allow(["generator", "start", "members"])?;
            if by_generator
                .insert(setting.required("generator")?, Members::from_section(&setting, &solvers)?)
                .is_some()
            {
                bail!(
                    setting.error("generator", "an earlier [[setting]] is for the same generator")
                );
            }
        }
        let origin = file.sections("origin")?.pop().map(|origin| origin.table).unwrap_or_default();
        Ok(Self { chosen: Members::from_section(file, &solvers)?, by_generator, origin })
    }

    /// Removes the members that are neither heuristics nor present in the spec, and returns a
    /// warning if there are any. If no member is left, the start heuristic becomes the only member.
    pub fn keep_solvers(&mut self, is_present: impl Fn(&str) -> bool) -> Option<String> {
        let mut absent = Vec::new();
        for chosen in std::iter::once(&mut self.chosen).chain(self.by_generator.values_mut()) {
            absent.extend(chosen.solvers.extract_if(.., |label| !is_present(label)));
            if chosen.names().next().is_none() {
                chosen.members.push(chosen.start);
            }
        }
        (!absent.is_empty()).then(|| {
            format!(
                "`bob` runs without {}, which the member file names but no [[solver]] in this \
                 spec defines",
                absent.iter().unique().join(", ")
            )
        })
    }

    /// The file's name and origin, as a report shows them.
    pub fn describe(&self, path: Option<&Path>) -> String {
        let name = path.map_or(format!("{BUILT_IN}{}", BUILT_IN_FILES[0].0), |path| {
            path.display().to_string()
        });
        let fact = |key: &str| Some(format!("{key} = {}", self.origin.get(key)?));
        let facts: Vec<String> =
            ["method", "alpha", "seed", "not_in_bob"].into_iter().filter_map(fact).collect();
        if facts.is_empty() { name } else { format!("{name} ({})", facts.join(", ")) }
    }

    pub fn to_toml(&self) -> String {
        let mut text = format!(
            "# Written by `cdcsp select-bob`. A spec names this file with `members = \
             \"...\"`.\nformat = {FORMAT}\n\n# The heuristic of `priority`, and the start of \
             `tabu`.\nstart = \"{}\"\n\n# The heuristics that `bob` runs.\n{}",
            self.chosen.start,
            self.chosen.list()
        );
        let all = std::iter::once(&self.chosen).chain(self.by_generator.values());
        let solvers = all.flat_map(|it| it.solvers.iter().cloned()).unique().collect_vec();
        if !solvers.is_empty() {
            text +=
                "\n# These members are solvers, which the spec must define under these names.\n";
            text += &format!("solvers = {}\n", toml::Value::from(solvers));
        }
        if !self.origin.is_empty() {
            text += "\n# How they were chosen.\n[origin]\n";
            text.extend(self.origin.iter().map(|(key, value)| format!("{key} = {value}\n")));
        }
        for (generator, members) in &self.by_generator {
            let generator = toml::Value::from(generator.as_str());
            text += &format!(
                "\n[[setting]]\ngenerator = {generator}\nstart = \"{}\"\n{}",
                members.start,
                members.list()
            );
        }
        text
    }
}
