//! `submit`: one Slurm array task for each unfinished shard, and a report job that waits for them.

use std::collections::BTreeSet;
use std::fs::File;
use std::path::{Path, PathBuf, absolute};

use anyhow::{Context, Result, bail};

use super::console::{Success, print, print_with, quoted};
use super::experiments::results_folder;
use super::slurm::{self, Job, LogName};
use crate::experiment::Shard;
use crate::kinds::Kinds;
use crate::run::pending::{Pending, Retry, Scope};
use crate::spec::{self, Purpose};
use crate::store::Folder;
use crate::support::escape::file_name;
use crate::support::write::WriteFailure;

/// The subfolder that jobs are sent from, and write their logs to.
const LOGS: &str = "slurm";

#[derive(clap::Args)]
pub struct Arguments {
    /// The spec, in TOML; do not change it until the jobs have started
    spec: PathBuf,
    /// The results folder, on a file system that all nodes share [default: results/<name>]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The number of array tasks
    #[arg(
        long,
        value_name = "N",
        value_parser = clap::value_parser!(u32).range(1..=Shard::MAX_COUNT as i64)
    )]
    shards: u32,
    /// The number of cores, and of parallel runs, in each task
    #[arg(
        long,
        value_name = "N",
        default_value_t = 1,
        value_parser = clap::value_parser!(u16).range(1..=4096)
    )]
    jobs: u16,
    /// Slurm's partition
    #[arg(long, value_parser = option_value)]
    partition: Option<String>,
    /// Slurm's account
    #[arg(long, value_parser = option_value)]
    account: Option<String>,
    /// Slurm's time limit for each task, such as 2:00:00
    #[arg(long, value_parser = option_value)]
    time: Option<String>,
    /// Slurm's memory for each task, such as 4G
    #[arg(long, visible_alias = "mem", value_parser = option_value)]
    memory: Option<String>,
    #[command(flatten)]
    retry: Retry,
    /// Only print the job scripts; submit nothing and write nothing
    #[arg(long, visible_alias = "dry-run")]
    print: bool,
}

/// `#SBATCH` lines have their own quoting rules, so only values that need no quoting are accepted.
fn option_value(text: &str) -> Result<String, String> {
    let is_plain = !text.is_empty()
        && text
            .chars()
            .all(|character| character.is_ascii_alphanumeric() || "-_.,:+@/".contains(character));
    if is_plain { Ok(text.to_owned()) } else { Err("use only letters, digits and -_.,:+@/".into()) }
}

pub fn main(arguments: &Arguments, kinds: &Kinds) -> Result<Success> {
    let mut experiment = spec::read(&arguments.spec, kinds, Purpose::Run)?;
    spec::probe(&experiment, &arguments.spec)?;
    let folder = results_folder(arguments.out.as_deref(), &experiment);
    folder.resume(&mut experiment)?;
    let (out, count) = (absolute(&folder.0)?, arguments.shards as usize);
    let logs = out.join(LOGS);
    // This lock is held to the end. If two `submit` commands run at once, the second then finds the
    // jobs of the first.
    let _turn = if arguments.print { None } else { Some(take_turn(&folder, &logs, count)?) };
    let scope = Scope { shard: None, retry: arguments.retry };
    let pending = Pending::find(&experiment, &folder.runs()?, None, scope);
    let shards: BTreeSet<usize> =
        pending.batches.iter().map(|batch| Shard::holding(batch.ordinal, count)).collect();
    let name = format!("cdcsp-{}", file_name(&experiment.name));
    let array =
        (!shards.is_empty()).then(|| arguments.array_job(&name, &out, &shards)).transpose()?;
    let report = arguments.report_job(&name, &out)?;
    if arguments.print {
        return print_scripts(array.as_ref(), &report).map(|()| true);
    }

    drop(folder.prepare(&experiment, Some(count))?);
    // No task is sent for a shard whose runs need only be copied.
    if !pending.borrowed.is_empty() {
        let mut writer = folder.writer(&experiment, Some(Shard { index: 1, count }))?;
        pending.borrowed.iter().try_for_each(|run| writer.journal.append(run))?;
    }
    std::fs::create_dir_all(&logs).context(WriteFailure::of(&logs))?;
    let array_job = array.map(|job| job.send(&logs, None)).transpose()?;
    print(&array_job.as_ref().map_or("Every run is stored already.".into(), |job| {
        format!("Array job {job}: {} runs in {} of {count} shards.", pending.runs(), shards.len())
    }))?;
    let (report_job, page) = (report.send(&logs, array_job.as_deref())?, out.join("report.html"));
    print(&format!("Report job {report_job}. Logs: {}\nReport: {}", logs.display(), page.display()))
        .map(|()| true)
}

/// Takes the folder's `submit` lock. It refuses more shards than Slurm allows, and a folder that
/// earlier jobs will still write to.
fn take_turn(folder: &Folder, logs: &Path, shards: usize) -> Result<File> {
    if let Some(most) = slurm::highest_array_index().filter(|&most| shards > most) {
        bail!(
            "--shards: this cluster's MaxArraySize allows at most {most} shards, not {shards}: \
             use fewer, and raise --jobs to keep as many cores busy"
        );
    }
    let turn = folder.wait_for("submit")?;
    let jobs = slurm::unfinished_jobs(logs).join(" ");
    if !jobs.is_empty() {
        bail!(
            "the jobs of an earlier submit to {} are still waiting or running, so nothing was \
             sent. Let them finish, or end them with `scancel {jobs}`, and then submit again",
            folder.0.display()
        );
    }
    Ok(turn)
}

fn print_scripts(array: Option<&Job>, report: &Job) -> Result<()> {
    for variable in array.unwrap_or(report).overriding_variables() {
        say!(
            "warning: {variable} is set, and will override these scripts if you send them yourself"
        );
    }
    let between = "\n# The report job, sent with --dependency=afterany:<the array job>\n";
    print_with(|out| {
        write!(
            out,
            "{}{}",
            array.map_or(String::new(), |job| job.script() + between),
            report.script()
        )
    })
}

impl Arguments {
    fn array_job(&self, name: &str, out: &Path, shards: &BTreeSet<usize>) -> Result<Job> {
        let command = format!(
            "run {} --out {} --jobs {} --shard \"$SLURM_ARRAY_TASK_ID/{}\"{}{}",
            quoted(absolute(&self.spec)?)?,
            quoted(out)?,
            self.jobs,
            self.shards,
            if self.retry.failed { " --retry-failed" } else { "" },
            if self.retry.timed_out { " --retry-timed-out" } else { "" }
        );
        let options = vec![
            ("job-name", name.into()),
            ("array", ranges(shards)),
            ("cpus-per-task", self.jobs.to_string()),
        ];
        let log = LogName {
            pattern: "shard-%a-%A.log",
            in_shell: "shard-$SLURM_ARRAY_TASK_ID-$SLURM_ARRAY_JOB_ID.log",
        };
        self.job(options, &command, out, log)
    }

    fn report_job(&self, name: &str, out: &Path) -> Result<Job> {
        let log = LogName { pattern: "report-%j.log", in_shell: "report-$SLURM_JOB_ID.log" };
        self.job(
            vec![("job-name", format!("{name}-report"))],
            &format!("report {}", quoted(out)?),
            out,
            log,
        )
    }

    /// A job that runs this program, with the user's options after its own.
    fn job(
        &self,
        mut options: Vec<(&'static str, String)>,
        arguments: &str,
        out: &Path,
        log: LogName,
    ) -> Result<Job> {
        let passed = [
            ("partition", &self.partition),
            ("account", &self.account),
            ("time", &self.time),
            ("mem", &self.memory),
        ];
        options.extend(passed.into_iter().filter_map(|(name, value)| Some((name, value.clone()?))));
        Job::new(
            options,
            &format!("{} {arguments}", quoted(std::env::current_exe()?)?),
            &out.join(LOGS),
            log,
        )
    }
}

/// Writes numbers as ranges, such as `1-3,7`.
fn ranges(numbers: &BTreeSet<usize>) -> String {
    let numbers: Vec<usize> = numbers.iter().copied().collect();
    let range = |run: &[usize]| {
        if let [first, .., last] = run { format!("{first}-{last}") } else { run[0].to_string() }
    };
    numbers.chunk_by(|a, b| a + 1 == *b).map(range).collect::<Vec<_>>().join(",")
}
