//! The kind `command`: any program that turns instance JSON into solution JSON.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};

use anyhow::{Context, Result, anyhow, bail};
use cdcsp_core::{Instance, Limits, Outcome, Status};
use cdcsp_formats::solution::{SolutionFile, rejection};
use cdcsp_formats::spelling::unknown;
use cdcsp_formats::text;
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::trace_text::without_trace;
use crate::experiment::parameters::Fault;
use crate::experiment::parameters::Parameters;
use crate::experiment::parameters::value_text;
use crate::experiment::{SEED, SelfReport, Trace};
use crate::support::scratch::Scratch;
use crate::support::sources::{Snapshot, is_script};

/// A parameter may not have these names. It may have the name of any other placeholder, and then
/// replaces that placeholder.
const BUILT_IN_PLACEHOLDERS: [&str; 3] = ["instance", "solution", "time_limit"];

/// The placeholders that are filled unless a parameter has their name.
const OPTIONAL_PLACEHOLDERS: [&str; 2] = ["eligible", SEED];

#[derive(Default, Serialize, Deserialize)]
pub struct External {
    /// The program and its arguments. They are passed directly, without a shell.
    command: Vec<String>,
    /// Values for `{name}` in the arguments.
    parameters: Parameters,
    /// Further files whose change makes stored runs stale.
    depends: Vec<String>,
    /// Whether the program reads format 2. Otherwise it gets the peaks of an extended instance.
    pub extended: Option<bool>,
}

impl External {
    /// Checks that the program can start from `folder`, and hashes the files that the command
    /// names.
    pub fn fingerprint(&self, folder: &Path) -> Result<Vec<Snapshot>, Fault> {
        let fault = |key: &str, cause: String| Fault { key: key.to_owned(), cause };
        let filled: Vec<String> =
            self.command.iter().map(|argument| self.fill(argument, &|_| None)).collect();
        let (program, arguments) = filled.split_first().ok_or_else(|| {
            fault(
                "command",
                "give the program and its arguments, such as [\"python3\", \"solve.py\"]".into(),
            )
        })?;
        for name in self.parameters.keys() {
            if BUILT_IN_PLACEHOLDERS.contains(&name.as_str()) {
                return Err(fault(
                    "parameters",
                    format!("{{{name}}} is built in, so a parameter cannot have that name"),
                ));
            }
            if !self.mentions(name) {
                return Err(fault(
                    "parameters",
                    format!(
                        "no argument of the command holds {{{name}}}, so the parameter would have \
                         no effect"
                    ),
                ));
            }
        }
        let is_executable = |path: PathBuf| {
            path.metadata()
                .is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
        };
        let on_path = || {
            std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default())
                .any(|entry| is_executable(entry.join(program)))
        };
        if !(if program.contains('/') { is_executable(folder.join(program)) } else { on_path() }) {
            return Err(fault(
                "command",
                format!(
                    "{program:?} is not an executable program; a path with a slash starts from \
                     the spec's folder"
                ),
            ));
        }
        let scripts = arguments.iter().filter(|file| {
            is_script(Path::new(file)) && folder.join(file).is_file()
                || is_executable(folder.join(file))
        });
        let files = program
            .contains('/')
            .then_some(program)
            .into_iter()
            .chain(scripts)
            .chain(&self.depends);
        files
            .map(|file| {
                Snapshot::take(folder, Path::new(file))
                    .map_err(|error| fault("depends", format!("cannot read {file}: {error}")))
            })
            .collect()
    }

    /// If the command has this placeholder and no parameter fills it, returns the parameter that
    /// would, written as for `--set`.
    pub fn unfilled(&self, placeholder: &str) -> Option<String> {
        (self.mentions(placeholder) && !self.parameters.contains_key(placeholder))
            .then(|| format!("parameters.{placeholder}"))
    }

    pub fn mentions(&self, placeholder: &str) -> bool {
        self.command.iter().any(|argument| argument.contains(&format!("{{{placeholder}}}")))
    }

    /// A warning for each `{name}` that nothing fills. It is not an error, because the program may
    /// expect such text.
    pub fn unknown_placeholders(&self) -> Vec<String> {
        let built_in = BUILT_IN_PLACEHOLDERS.into_iter().chain(OPTIONAL_PLACEHOLDERS);
        let known = built_in.chain(self.parameters.keys().map(String::as_str)).collect_vec();
        let is_name = |name: &&str| {
            name.starts_with(char::is_alphabetic)
                && name.chars().all(|letter| letter.is_alphanumeric() || "_-".contains(letter))
        };
        self.command
            .iter()
            .flat_map(|argument| argument.split('{').tuple_windows())
            // `${name}` is a variable of the shell.
            .filter(|(before, _)| !before.ends_with('$'))
            .filter_map(|(_, after)| Some(after.split_once('}')?.0))
            .filter(|name| is_name(name) && !known.contains(name))
            .unique()
            .map(|name| {
                let advice = unknown("placeholder", name, known.iter().copied());
                format!("the program gets {{{name}}} as it stands: {advice}")
            })
            .collect()
    }

    /// Replaces each known `{name}` in one pass, so that a value is never searched for further
    /// names.
    fn fill(&self, argument: &str, built_in: &dyn Fn(&str) -> Option<String>) -> String {
        let mut pieces = argument.split('{');
        let mut filled = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let known = piece.split_once('}').and_then(|(name, rest)| {
                Some((self.parameters.get(name).map(value_text).or_else(|| built_in(name))?, rest))
            });
            filled += &known.map_or_else(|| format!("{{{piece}"), |(value, rest)| value + rest);
        }
        filled
    }

    /// Writes the files that only some programs ask for.
    pub fn prepare(&self, instance: &Instance, scratch: &Scratch) -> io::Result<()> {
        if !self.mentions("eligible") {
            return Ok(());
        }
        let mut file = BufWriter::new(File::create(scratch.eligible())?);
        cdcsp_formats::eligible::write(instance, &mut file)?;
        file.flush()
    }

    /// Runs the program on the instance, which is in the scratch folder too.
    pub fn run(&self, instance: &Instance, limits: &Limits, scratch: &Scratch) -> Answer {
        let status = self.start_and_wait(limits, scratch);
        let exit = status.as_ref().ok().copied();
        let file = status.and_then(|status| {
            if !status.success() {
                bail!(scratch.explain(format!("the program ended with {status}")));
            }
            self.read_solution(scratch)
        });
        Answer { exit, ..Answer::of(file, instance) }
    }

    /// The valid solution that the program had written when it was killed, if there is one.
    pub fn saved_answer(&self, instance: &Instance, scratch: &Scratch) -> Option<Answer> {
        Some(Answer::of(self.read_solution(scratch), instance))
            .filter(|answer| answer.outcome.status.is_solved())
    }

    fn start_and_wait(&self, limits: &Limits, scratch: &Scratch) -> Result<ExitStatus> {
        let built_in = |name: &str| match name {
            "instance" => Some(scratch.instance().display().to_string()),
            "eligible" => Some(scratch.eligible().display().to_string()),
            "solution" => Some(scratch.solution().display().to_string()),
            "time_limit" => {
                Some(limits.time.map_or(f64::INFINITY, |time| time.as_secs_f64()).to_string())
            }
            _ => None,
        };
        let mut arguments = self.command.iter().map(|argument| self.fill(argument, &built_in));
        let program = arguments.next().context("the command is empty")?;
        let mut command = Command::new(&program);
        command
            .args(arguments)
            .stdin(File::open(scratch.instance())?)
            .stdout(File::create(scratch.output())?);
        command.status().with_context(|| format!("cannot start {program}"))
    }

    fn read_solution(&self, scratch: &Scratch) -> Result<SolutionFile> {
        let answer = if self.mentions("solution") { scratch.solution() } else { scratch.output() };
        let text = text::decode(fs::read(answer).context("the program wrote no solution file")?)
            .map_err(|cause| anyhow!(cause));
        let text = text.context("the program's output is not a solution in JSON")?;
        let start = || text.trim_start().chars().take(40).collect::<String>();
        let file = SolutionFile::parse(&text).or_else(|error| {
            without_trace(&text).map_or(Err(error), |it| SolutionFile::parse(&it))
        });
        file.with_context(|| {
            format!("the program's output, which starts {:?}, is not a solution in JSON", start())
        })
    }
}

fn outcome_of(file: SolutionFile, instance: &Instance) -> Result<Outcome> {
    let mut outcome = Outcome::empty(file.status.unwrap_or(Status::Feasible));
    if outcome.status.is_solved() {
        outcome.assignments =
            file.verify(instance).map_err(|faults| anyhow!(rejection(&faults)))?.0;
    }
    (outcome.lower_bound, outcome.message) = (file.lower_bound, file.message);
    (outcome.timed_out, outcome.repaired) = (file.timed_out, file.repaired);
    Ok(outcome)
}

pub struct Answer {
    pub outcome: Outcome,
    pub self_report: SelfReport,
    pub trace: Trace,
    /// `None` if the program could not be started, or was killed.
    pub exit: Option<ExitStatus>,
}

impl Answer {
    fn of(file: Result<SolutionFile>, instance: &Instance) -> Self {
        let self_report = file
            .as_ref()
            .map(|file| SelfReport::new(file.cpu_seconds, &file.further))
            .unwrap_or_default();
        let report = file.as_ref().ok().and_then(|file| file.further.get("trace"));
        // A number or an object with that name is one of the program's extra outputs.
        let trace = report.filter(|it| it.is_array() || it.is_string()).map(Trace::reported);
        let mut outcome = file
            .and_then(|file| outcome_of(file, instance))
            .unwrap_or_else(|error| Outcome::failed(format!("{error:#}")));
        if trace == Some(None) {
            outcome.message.get_or_insert_with(|| {
                "its `trace` is ignored, as it is not a list of [seconds, cost] pairs".into()
            });
        }
        Self { outcome, self_report, trace: trace.flatten().unwrap_or_default(), exit: None }
    }
}
