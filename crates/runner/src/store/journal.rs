//! Journals: files of finished runs, with one line of JSON for each run. They are only appended to.
//!
//! A line is written with one call, so a killed process loses only its unfinished runs. A crash or
//! a full disk can leave a torn (incomplete) line. Such a line is never valid JSON, and is skipped.

use std::collections::HashMap;
use std::fs::{self, File, OpenOptions};
use std::io::{self, BufReader, Read, Write};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use cdcsp_core::Status;
use cdcsp_formats::version::FORMAT;
use cdcsp_formats::version::check_format;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::invocation::{Invocation, Measurement, Origins};
use super::lines::{self, Unpacked};
use super::provenance::Machine;
use crate::experiment::{SelfReport, Trace};
use crate::support::hash::Key;
use crate::support::numbers::listed;
use crate::support::write::WriteFailure;

/// The ending of a journal that the user has compressed with `gzip`.
const COMPRESSED: &str = ".jsonl.gz";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Record {
    pub instance: Key,
    pub solver: Key,
    pub status: Status,
    #[serde(default, skip_serializing_if = "is_default")]
    pub cost: Option<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub lower_bound: Option<f64>,
    /// The CPU time, which is unknown after a crash.
    pub cpu_seconds: Option<f64>,
    pub wall_seconds: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub repaired: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub timed_out: bool,
    /// The number of infeasible draws before this instance.
    #[serde(default, skip_serializing_if = "is_default")]
    pub redraws: u32,
    #[serde(default, skip_serializing_if = "is_default")]
    pub message: Option<String>,
    /// Released journals store this field under the name `testimony`.
    #[serde(rename = "testimony", default, skip_serializing_if = "is_default")]
    pub self_report: Option<Box<SelfReport>>,
    /// Empty if the solver reported no improvements.
    #[serde(default, skip_serializing_if = "Trace::is_empty")]
    pub trace: Trace,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// A line that describes the records below it.
#[derive(Serialize, Deserialize)]
struct Heading<M> {
    format: u32,
    machine: M,
    invocation: Option<Invocation>,
}

#[derive(Clone)]
pub struct Stored {
    pub record: Record,
    pub machine: Arc<Machine>,
    pub invocation: Invocation,
}

impl Stored {
    fn measurement(&self) -> Measurement {
        (self.record.instance, self.record.solver, self.record.wall_seconds.to_bits())
    }
}

/// The stored runs, by instance and solver.
#[derive(Default)]
pub struct Runs {
    by_key: HashMap<(Key, Key), Stored>,
    pub damage: Vec<Damage>,
    /// Whether some runs are from a release that did not record their invocation.
    pub lacks_invocations: bool,
}

/// What could not be read of one journal.
#[derive(Clone)]
pub struct Damage {
    pub path: PathBuf,
    /// The numbers of the lines that are neither a record nor a heading.
    pub torn_lines: Vec<usize>,
    /// Whether it is a compressed file that lacks its proper end.
    pub is_cut_short: bool,
}

impl std::fmt::Display for Damage {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        const MAX_LINES_NAMED: usize = 5;
        let count = self.torn_lines.len();
        let lines = listed(self.torn_lines.iter().map(usize::to_string), MAX_LINES_NAMED);
        let torn = match count {
            0 => None,
            1 => Some(format!("has 1 incomplete record, in line {lines}")),
            _ => Some(format!("has {count} incomplete records, in lines {lines}")),
        };
        let cut = self.is_cut_short.then(|| "was cut short".to_owned());
        let faults: Vec<String> = cut.into_iter().chain(torn).collect();
        write!(
            f,
            "{} {}. Its complete records are used.",
            self.path.display(),
            faults.join(" and ")
        )
    }
}

impl Runs {
    pub fn get(&self, instance: Key, solver: Key) -> Option<&Stored> {
        self.by_key.get(&(instance, solver))
    }

    /// Adds a run. It replaces an earlier run only if that had no solution, or if that timed out
    /// and the new run is no worse.
    pub fn insert(&mut self, run: Stored) {
        let key = (run.record.instance, run.record.solver);
        let is_redone = |known: &Stored| {
            !known.record.status.is_solved()
                || (known.record.timed_out
                    && run.record.status.is_solved()
                    && (!run.record.timed_out || run.record.cost <= known.record.cost))
        };
        if self.by_key.get(&key).is_none_or(is_redone) {
            self.by_key.insert(key, run);
        }
    }

    pub fn absorb(&mut self, other: Self) {
        other.by_key.into_values().for_each(|run| self.insert(run));
    }

    /// Adds the measurements that no earlier experiment has.
    pub fn add_to(&self, origins: &mut Origins) {
        for run in self.by_key.values() {
            origins.entry(run.measurement()).or_insert(run.invocation);
        }
    }

    /// Gives each run that was copied from another experiment the invocation that timed it.
    pub fn trace_back(&mut self, origins: &Origins) {
        for run in self.by_key.values_mut() {
            run.invocation = origins.get(&run.measurement()).copied().unwrap_or(run.invocation);
        }
    }

    /// Reads every journal in a folder, which need not exist.
    pub fn load(folder: &Path) -> Result<Self> {
        let mut runs = Self::default();
        for path in journals(folder)? {
            runs.load_file(&path).with_context(|| path.display().to_string())?;
        }
        Ok(runs)
    }

    fn load_file(&mut self, path: &Path) -> Result<()> {
        let mut machine = Arc::new(Machine { cpu_model: "unknown".into(), ..Machine::default() });
        let (mut invocation, mut torn_lines) = (None, Vec::new());
        let (result, is_cut_short) = with_text(path, |text| {
            lines::for_each(BufReader::new(text), |number, line| {
                if let Ok(record) = serde_json::from_slice(line) {
                    self.lacks_invocations |= invocation.is_none();
                    let invocation =
                        *invocation.get_or_insert_with(|| Invocation::of_first_record(line));
                    self.insert(Stored { record, machine: machine.clone(), invocation });
                } else if let Ok(heading) = serde_json::from_slice::<Heading<Value>>(line) {
                    check_format(heading.format)?;
                    machine = Arc::new(serde_json::from_value(heading.machine)?);
                    invocation = heading.invocation;
                } else {
                    torn_lines.push(number);
                }
                Ok(())
            })
        })?;
        if is_cut_short || !torn_lines.is_empty() {
            self.damage.push(Damage { path: path.to_owned(), torn_lines, is_cut_short });
        }
        result
    }
}

fn ends_in(path: &Path, ending: &str) -> bool {
    path.as_os_str().as_encoded_bytes().ends_with(ending.as_bytes())
}

/// The journals in a folder, which need not exist. Compressed journals come first, because they are
/// always older.
pub fn journals(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut paths: Vec<PathBuf> = match fs::read_dir(folder) {
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => Vec::new(),
        entries => entries
            .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect())
            .with_context(|| folder.display().to_string())?,
    };
    paths.retain(|path| (ends_in(path, ".jsonl") || ends_in(path, COMPRESSED)) && path.is_file());
    paths.sort_by_key(|path| (!ends_in(path, COMPRESSED), path.clone()));
    Ok(paths)
}

/// Calls `read` on a journal's text. Also returns whether the journal is a compressed file that was
/// cut short.
fn with_text<T>(path: &Path, read: impl FnOnce(&mut dyn Read) -> T) -> io::Result<(T, bool)> {
    if !ends_in(path, COMPRESSED) {
        return Ok((read(&mut File::open(path)?), false));
    }
    let packed = fs::read(path)?;
    let mut text = Unpacked::new(&packed);
    Ok((read(&mut text), text.is_cut_short))
}

/// A journal's text, whether or not it is compressed.
pub fn text_of(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    with_text(path, |text| text.read_to_end(&mut bytes))
        .and_then(|(result, _)| result)
        .with_context(|| path.display().to_string())?;
    Ok(bytes)
}

pub struct Journal {
    pub file: File,
    path: PathBuf,
    heading: Option<(Arc<Machine>, Invocation)>,
    synced: Instant,
}

impl Journal {
    pub fn open(path: &Path) -> Result<Self> {
        let open = || {
            fs::create_dir_all(path.parent().unwrap_or(path))?;
            OpenOptions::new().read(true).append(true).create(true).open(path)
        };
        Ok(Self {
            file: open().context(WriteFailure::of(path))?,
            path: path.to_owned(),
            heading: None,
            synced: Instant::now(),
        })
    }

    pub fn append(&mut self, run: &Stored) -> Result<()> {
        // After a failure the last line may be incomplete. The next write then starts a new line
        // with a new heading.
        let heading = self.heading.take();
        let needed = Some((run.machine.clone(), run.invocation));
        self.write(run, heading != needed).context(WriteFailure::of(&self.path))?;
        self.heading = needed;
        Ok(())
    }

    fn write(&mut self, run: &Stored, with_heading: bool) -> Result<()> {
        let mut bytes = Vec::with_capacity(256);
        if with_heading {
            let mut last = [b'\n'];
            if let Some(end) = self.file.metadata()?.len().checked_sub(1) {
                self.file.read_exact_at(&mut last, end)?;
            }
            bytes.extend((last[0] != b'\n').then_some(b'\n'));
            let (machine, invocation) = (&*run.machine, Some(run.invocation));
            serde_json::to_writer(&mut bytes, &Heading { format: FORMAT, machine, invocation })?;
            bytes.push(b'\n');
        }
        serde_json::to_writer(&mut bytes, &run.record)?;
        bytes.push(b'\n');
        self.file.write_all(&bytes)?;
        // Syncing protects only against a power cut. Doing it once a second limits that loss
        // without slowing short runs.
        if self.synced.elapsed() > Duration::from_secs(1) {
            self.file.sync_data()?;
            self.synced = Instant::now();
        }
        Ok(())
    }
}
