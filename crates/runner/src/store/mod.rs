//! A results folder: who may write to it, and what it holds besides tables and figures.

mod imports;
pub mod invocation;
pub mod journal;
mod lines;
mod manifest;
pub mod merge;
pub mod provenance;

use std::fs::{self, File, OpenOptions, TryLockError};
use std::path::PathBuf;
use std::sync::PoisonError;

use anyhow::{Context, Result, anyhow, bail};
use cdcsp_core::Instance;
use cdcsp_formats::json;
use cdcsp_formats::text;

use cdcsp_formats::set_covering::Layout;
use cdcsp_formats::version::check_format;
use cdcsp_generator::Counties;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::experiment::{
    BEST, BEST_KNOWN, Configuration, Experiment, InstanceFile, Shard, Source, TestCase,
};
use crate::support::escape::file_name;
use crate::support::hash::Key;
use crate::support::write;
use crate::support::write::write_with;
use crate::support::write::{TEMPORARY, WriteFailure};
use invocation::{CachedOrigins, Origins};
use journal::{Journal, Runs};
use manifest::Manifest;

const MANIFEST: &str = "experiment.json";
const REPRODUCTION: &str = "reproduction.json";
/// Releases up to 0.1.1 ran this experiment of a reproduction first, and then the others in the
/// listed order.
const RUN_FIRST_UP_TO_0_1_1: &str = "small-cases";

/// Marks the folder of `reproduce`, which holds one folder for each experiment.
#[derive(Serialize, Deserialize)]
pub struct Reproduction {
    pub format: u32,
    pub quick: bool,
    pub experiments: Vec<String>,
}

#[derive(Clone)]
pub struct Folder(pub PathBuf);

/// The right to add runs to a folder. The operating system releases its lock when the process ends,
/// even after a crash.
pub struct Writer {
    pub journal: Journal,
    _lock: File,
}

impl Folder {
    fn read<T: DeserializeOwned>(&self, name: &str) -> Result<Option<T>> {
        #[derive(Deserialize)]
        struct Version {
            format: u32,
        }
        let path = self.0.join(name);
        let parse = |text: &str| {
            check_format(json::parse::<Version>(text)?.format).and_then(|()| json::parse(text))
        };
        let read = || {
            parse(&text::read(&path, text::MAX_FILE_BYTES)?)
                .with_context(|| path.display().to_string())
        };
        path.exists().then(read).transpose()
    }

    pub fn manifest(&self) -> Result<Option<Manifest>> {
        let manifest: Option<Manifest> = self.read(MANIFEST)?;
        let is_damaged = |experiment: &Experiment| {
            experiment.cases.is_empty()
                || (experiment.reference_index().is_none()
                    && ![BEST_KNOWN, BEST].contains(&experiment.reference.as_str()))
                || experiment.solvers.is_empty()
                || experiment.tune.as_ref().map_or_else(
                    || experiment.runs() > crate::experiment::MAX_RUNS as u128,
                    |tune| !tune.fits(experiment.solvers.len(), &experiment.cases),
                )
        };
        if manifest.as_ref().is_some_and(|manifest| is_damaged(&manifest.experiment)) {
            bail!(
                "{}: the experiment is damaged; delete this file alone and run the spec into \
                 another folder, then copy runs/ there",
                self.0.join(MANIFEST).display()
            );
        }
        Ok(manifest)
    }

    pub fn reproduction(&self) -> Result<Option<Reproduction>> {
        self.read(REPRODUCTION)
    }

    /// Like [`Self::manifest`], but a folder without a manifest is an error.
    pub fn required_manifest(&self) -> Result<Manifest> {
        if let Some(part) = self.reproduction()?.and_then(|it| it.experiments.into_iter().next()) {
            bail!(
                "{} holds several experiments: name the folder of one, such as {}",
                self.0.display(),
                self.part(&part).0.display()
            );
        }
        self.manifest()?.with_context(|| {
            format!("{} holds no {MANIFEST}, so it is not a results folder", self.0.display())
        })
    }

    pub fn experiment(&self) -> Result<Experiment> {
        Ok(self.required_manifest()?.experiment)
    }

    /// The folder of one of a reproduction's experiments.
    pub fn part(&self, experiment: &str) -> Self {
        Self(self.0.join(file_name(experiment)))
    }

    fn journals(&self) -> PathBuf {
        self.0.join("runs")
    }

    pub fn runs(&self) -> Result<Runs> {
        Runs::load(&self.journals())
    }

    /// Like [`Self::runs`], but finds the true invocation of each run that an earlier release
    /// copied from another experiment of the same reproduction. `origins` caches those invocations
    /// for the other experiments.
    pub fn runs_for_analysis(&self, origins: &CachedOrigins) -> Result<Runs> {
        let mut runs = self.runs()?;
        if runs.lacks_invocations {
            let mut origins = origins.lock().unwrap_or_else(PoisonError::into_inner);
            if origins.is_none() {
                *origins = Some(Self(self.0.join("..")).origins()?);
            }
            origins.iter().for_each(|origins| runs.trace_back(origins));
        }
        Ok(runs)
    }

    /// The invocation that first stored each measurement. It is empty unless this is the folder of
    /// a reproduction.
    fn origins(&self) -> Result<Origins> {
        let mut names = self.reproduction()?.map(|it| it.experiments).unwrap_or_default();
        names.sort_by_key(|name| name != RUN_FIRST_UP_TO_0_1_1);
        let mut origins = Origins::new();
        for name in names {
            self.part(&name).runs()?.add_to(&mut origins);
        }
        Ok(origins)
    }

    /// Refuses a folder that is not empty, unless the file `marker` shows that cdcsp made it.
    fn refuse_foreign(&self, marker: &str) -> Result<()> {
        let is_foreign =
            |entry: fs::DirEntry| !entry.file_name().to_string_lossy().starts_with(TEMPORARY);
        match fs::read_dir(&self.0).map(|entries| entries.flatten().any(is_foreign)) {
            Ok(true) if !self.0.join(marker).exists() => bail!(
                "{} is not empty, and holds no {marker} that cdcsp wrote: choose another folder \
                 with --out",
                self.0.display()
            ),
            Err(error) if error.kind() != std::io::ErrorKind::NotFound => {
                bail!("{} cannot be a results folder: {error}", self.0.display())
            }
            _ => Ok(()),
        }
    }

    /// Checks that the experiment may use this folder, and returns what it holds. Writes nothing.
    pub fn admit(&self, experiment: &Experiment) -> Result<Option<Manifest>> {
        self.refuse_foreign(MANIFEST)?;
        match self.manifest()? {
            Some(held) if held.experiment.name != experiment.name => {
                bail!(
                    "{} holds the experiment {:?}, not {:?}: choose another folder with --out",
                    self.0.display(),
                    held.experiment.name,
                    experiment.name
                )
            }
            held => Ok(held),
        }
    }

    /// Like [`Self::admit`]. It also lets the experiment find the runs that it stored here under
    /// earlier keys.
    pub fn resume(&self, experiment: &mut Experiment) -> Result<()> {
        let Some(held) = self.admit(experiment)? else { return Ok(()) };
        let (recorded, mut late_modules) = (imports::recorded(&self.0)?, Vec::new());
        for imports in experiment.imports() {
            late_modules.extend(imports.resume(&recorded));
        }
        experiment.solvers.iter_mut().for_each(Configuration::rekey);
        let written = self.0.join(MANIFEST).metadata()?.modified()?;
        if let Some(note) = held.pass_history_to(written, experiment, &late_modules) {
            say!("{}: {note}.", experiment.name);
        }
        Ok(())
    }

    /// Records the modules that a solver's runs have newly imported. That must come before any of
    /// those runs is stored.
    pub fn record_imports(&self, solver: &Configuration) -> Result<()> {
        let record = |function, files: &_| imports::record(&self.0, function, files);
        solver.imports().iter().try_for_each(|imports| imports.record_new(record))
    }

    fn lock_file(&self, name: &str) -> Result<File> {
        let path = self.0.join(format!("{TEMPORARY}{name}"));
        fs::create_dir_all(&self.0)
            .and_then(|()| OpenOptions::new().read(true).append(true).create(true).open(&path))
            .context(WriteFailure::of(&path))
    }

    /// Waits until no other process holds the lock with this name. The lock is then held until the
    /// returned file is closed.
    pub fn wait_for(&self, name: &str) -> Result<File> {
        let file = self.lock_file(name)?;
        file.lock().map_err(|error| self.busy(TryLockError::Error(error)))?;
        Ok(file)
    }

    fn busy(&self, error: TryLockError) -> anyhow::Error {
        match error {
            TryLockError::WouldBlock => anyhow!(
                "another cdcsp process is writing to {}: wait for it, or choose another folder \
                 with --out",
                self.0.display()
            ),
            TryLockError::Error(error) => {
                anyhow!(
                    "cannot lock {}: {error}; its file system must support flock",
                    self.0.display()
                )
            }
        }
    }

    /// Locks the folder and records the experiment. An unsharded run needs the folder for itself.
    /// Shards of the same experiment share it.
    pub fn prepare(&self, experiment: &Experiment, shards: Option<usize>) -> Result<File> {
        self.admit(experiment)?;
        let _turn = self.wait_for("turn")?;
        let held = self.admit(experiment)?;
        let lock = self.lock_file("lock")?;
        match lock.try_lock() {
            Ok(()) => self.record(experiment, shards)?,
            Err(TryLockError::WouldBlock)
                if shards.is_some()
                    && held.is_some_and(|held| {
                        held.shards == shards && Key::of(&held.experiment) == Key::of(experiment)
                    }) => {}
            Err(error) => return Err(self.busy(error)),
        }
        if shards.is_some() {
            lock.unlock()?;
            lock.try_lock_shared().map_err(|error| self.busy(error))?;
        }
        Ok(lock)
    }

    /// Writes the manifest. The caller holds the folder's lock.
    pub fn record(&self, experiment: &Experiment, shards: Option<usize>) -> Result<()> {
        let manifest = Manifest::new(experiment, shards);
        write::write(&self.0.join(MANIFEST), serde_json::to_string_pretty(&manifest)? + "\n")?;
        for (name, original) in
            experiment.inputs.iter().filter(|(name, _)| !self.input(name).exists())
        {
            write_with(&self.input(name), |out| {
                Ok(std::io::copy(&mut File::open(original)?, out).map(drop)?)
            })?;
        }
        Ok(())
    }

    pub fn writer(&self, experiment: &Experiment, shard: Option<Shard>) -> Result<Writer> {
        let lock = self.prepare(experiment, shard.map(|shard| shard.count))?;
        let name = shard.map_or("all.jsonl".into(), |shard| {
            format!("shard-{}-of-{}.jsonl", shard.index, shard.count)
        });
        let journal = Journal::open(&self.journals().join(name))?;
        journal.file.try_lock().map_err(|error| self.busy(error))?;
        Ok(Writer { journal, _lock: lock })
    }

    /// As [`Self::admit`], for the folder of `reproduce`.
    pub fn admit_reproduction(&self, quick: bool) -> Result<()> {
        self.refuse_foreign(REPRODUCTION)?;
        if quick && self.reproduction()?.is_some_and(|held| !held.quick) {
            bail!(
                "{} holds a full reproduction, whose figures --quick would replace: choose \
                 another folder with --out",
                self.0.display()
            );
        }
        Ok(())
    }

    pub fn prepare_reproduction(&self, reproduction: &Reproduction) -> Result<File> {
        let lock = self.lock_file("lock")?;
        lock.try_lock().map_err(|error| self.busy(error))?;
        write::write(
            &self.0.join(REPRODUCTION),
            serde_json::to_string_pretty(reproduction)? + "\n",
        )?;
        Ok(lock)
    }

    fn input(&self, name: &str) -> PathBuf {
        self.0.join("inputs").join(file_name(name))
    }

    /// The county table of a case, for [`Self::instance`].
    pub fn counties(&self, case: &TestCase) -> Result<Option<Counties>> {
        let Source::Generated(from) = &case.source else { return Ok(None) };
        let counties = from
            .counties_copy
            .as_ref()
            .map_or_else(Counties::census, |copy| Counties::read(&self.input(copy)))?;
        if counties.hash() != from.counties_hash
            || from.generator_version != cdcsp_generator::VERSION
        {
            bail!(
                "{}: this county table or generator is not the one that made the case {}",
                self.0.display(),
                case.label
            );
        }
        Ok(Some(counties))
    }

    /// One of a case's instances, and the number of infeasible draws before it.
    pub fn instance(
        &self,
        case: &TestCase,
        index: usize,
        counties: Option<&Counties>,
    ) -> Result<(Instance, u32)> {
        match (&case.source, counties) {
            (Source::Files(files), _) => {
                let path = self.input(&files[index].copy());
                let layout = files[index].layout;
                if InstanceFile::key_of(&path, layout)
                    .with_context(|| path.display().to_string())?
                    != files[index].key
                {
                    bail!(
                        "{} is no longer a copy of {}: delete it and run the spec again",
                        path.display(),
                        files[index].name
                    );
                }
                Ok((cdcsp_formats::read_instance_in(&path, layout.or(Some(Layout::Scp)))?.0, 0))
            }
            (Source::Generated(from), counties) => {
                let drawn = cdcsp_generator::generate(
                    counties.context("no county table")?,
                    &from.parameters,
                    from.size,
                    from.seed,
                    index as u64,
                )?;
                Ok((drawn.instance, drawn.redraws))
            }
        }
    }
}
