//! Sends jobs to Slurm, and asks it about them.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail};
use itertools::Itertools;

use super::console::quoted;

/// An error that Slurm caused, and not the input. The exit status is then 1.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct SlurmFailure(&'static str);

/// Each of our options, and the environment variables that would override it in a script, or clash
/// with it.
const VARIABLES: [(&str, &[&str]); 8] = [
    ("account", &["SBATCH_ACCOUNT"]),
    ("array", &["SBATCH_ARRAY_INX"]),
    ("cpus-per-task", &["SBATCH_CPUS_PER_TASK", "SBATCH_CPUS_PER_GPU"]),
    ("job-name", &["SBATCH_JOB_NAME"]),
    ("mem", &["SBATCH_MEM_PER_NODE", "SBATCH_MEM_PER_CPU", "SBATCH_MEM_PER_GPU"]),
    ("output", &["SBATCH_OUTPUT"]),
    ("partition", &["SBATCH_PARTITION"]),
    ("time", &["SBATCH_TIMELIMIT"]),
];

pub struct Job {
    /// sbatch's long options, whose values need no quoting.
    options: Vec<(&'static str, String)>,
    body: String,
}

/// The name of a job's log, in Slurm's notation and in the shell's.
pub struct LogName {
    pub pattern: &'static str,
    pub in_shell: &'static str,
}

impl Job {
    /// `folder` is where the job is sent from, and where its log goes.
    pub fn new(
        mut options: Vec<(&'static str, String)>,
        command: &str,
        folder: &Path,
        log: LogName,
    ) -> Result<Self> {
        // Slurm resolves the links in a log's path, reads the whole path as a pattern, and kills
        // the job if it cannot open the result. So if the path holds a pattern character, the job
        // writes its log itself.
        let resolved =
            folder.ancestors().find_map(|path| path.canonicalize().ok()).unwrap_or_default();
        let (output, body) = match [folder, &resolved]
            .iter()
            .any(|path| path.to_string_lossy().contains(['%', '\\']))
        {
            true => (
                "/dev/null",
                format!(
                    "mkdir -p {0}\nexec {command} >{0}/\"{1}\" 2>&1",
                    quoted(folder)?,
                    log.in_shell
                ),
            ),
            false => (log.pattern, format!("exec {command}")),
        };
        options.push(("output", output.into()));
        Ok(Self { options, body })
    }

    fn flags(&self) -> impl Iterator<Item = String> {
        self.options.iter().map(|(name, value)| format!("--{name}={value}"))
    }

    pub fn script(&self) -> String {
        let header: String = self.flags().map(|flag| format!("#SBATCH {flag}\n")).collect();
        format!("#!/bin/sh\n{header}{}\n", self.body)
    }

    /// The environment variables that are set, and that would override the script's own directives.
    pub fn overriding_variables(&self) -> impl Iterator<Item = &'static str> {
        let is_ours = |option: &str| {
            option == "array" || self.options.iter().any(|(name, _)| *name == option)
        };
        let variables = VARIABLES
            .into_iter()
            .filter(move |(option, _)| is_ours(option))
            .flat_map(|(_, variables)| variables);
        variables.copied().filter(|variable| std::env::var_os(variable).is_some())
    }

    /// Submits the job from `folder`, and returns its id. If `after` names another job, this job
    /// starts after that one.
    pub fn send(&self, folder: &Path, after: Option<&str>) -> Result<String> {
        let mut command = Command::new("sbatch");
        // The command line overrides the environment, which overrides the script.
        command.arg("--parsable").args(self.flags());
        self.overriding_variables().for_each(|variable| _ = command.env_remove(variable));
        // `afterany`, so that a report names the missing shards even when a task is cancelled.
        command.args(after.map(|job| format!("--dependency=afterany:{job}")));
        let started =
            command.current_dir(folder).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut child = started.context(SlurmFailure(
            "cannot run sbatch: submit from a Slurm login node, or use --print",
        ))?;
        // If sbatch refuses before it reads, its own message and status say why.
        let _ = child.stdin.take().map(|mut input| input.write_all(self.script().as_bytes()));
        let output = child.wait_with_output()?;
        let text = String::from_utf8_lossy(&output.stdout);
        let job: String = text
            .lines()
            .last()
            .unwrap_or_default()
            .trim()
            .chars()
            .take_while(char::is_ascii_digit)
            .collect();
        if !output.status.success() || job.is_empty() {
            bail!(SlurmFailure("sbatch refused the job; its message is above"));
        }
        Ok(job)
    }
}

/// Runs a program and returns its output. The output is empty if the program is missing or fails;
/// sbatch will then report the problem.
fn ask(program: &str, arguments: &[&str]) -> String {
    // SQUEUE_* variables would filter the list.
    let environment =
        std::env::vars_os().filter(|(name, _)| !name.to_string_lossy().starts_with("SQUEUE_"));
    let output = Command::new(program)
        .args(arguments)
        .env_clear()
        .envs(environment)
        .stdin(Stdio::null())
        .output();
    output.map(|output| String::from_utf8_lossy(&output.stdout).into_owned()).unwrap_or_default()
}

/// The ids of the jobs that were sent from this folder, and are still waiting or running.
pub fn unfinished_jobs(folder: &Path) -> Vec<String> {
    let Ok(folder) = folder.canonicalize() else { return Vec::new() };
    let listing = ask("squeue", &["--noheader", "--all", "--format=%F %Z"]);
    let jobs = listing.lines().filter_map(|line| line.split_once(' '));
    jobs.filter(|(_, from)| Path::new(from) == folder)
        .map(|(id, _)| id.to_owned())
        .sorted()
        .dedup()
        .collect()
}

/// The highest index that an array task may have, if the cluster states a limit.
pub fn highest_array_index() -> Option<usize> {
    let configuration = ask("scontrol", &["show", "config"]);
    let mut settings = configuration.lines().filter_map(|line| line.split_once('='));
    let (_, size) = settings.find(|(name, _)| name.trim() == "MaxArraySize")?;
    Some(size.trim().parse::<usize>().ok()?.saturating_sub(1))
}
