//! The kind `python`: a function that takes an instance and a run, and returns a plan.
//!
//! The Python side is `_worker` in the package `cdcsp`.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use cdcsp_formats::spelling::unknown;
use serde::{Deserialize, Serialize};

use crate::experiment::imports::{Imported, Imports};
use crate::experiment::parameters::{Fault, Parameters};
use crate::support::escape::printable;
use crate::support::scratch::{Scratch, json_lines};
use crate::support::sources::Snapshot;

/// Raise this version, here and in the package, whenever the files that the two exchange change
/// their meaning.
const PROTOCOL: &str = "1";
const DEFAULT_INTERPRETER: &str = "python3";
/// Large libraries can take a minute to import from a network disk.
pub const MAX_START_UP_TIME: Duration = Duration::from_secs(300);

/// The current folder is removed from the search path at first, so that no file there hides the
/// package.
const BOOTSTRAP: &str = "\
import sys
sys.path[:] = [folder for folder in sys.path if folder]
preloaded = set(sys.modules)
try:
    from cdcsp._worker import main
except ImportError as error:
    sys.exit('it cannot import the package cdcsp (%s). Install it from the project with: \
              %s -m pip install ./crates/python' % (error, sys.executable))
main(preloaded)
";

/// Environment variables that apply unless the user has set them. Idle threads of the numerical
/// libraries use CPU time, which would be charged to the function. A fixed hash seed gives sets the
/// same order in each worker.
const ENVIRONMENT: [(&str, &str); 4] = [
    ("OMP_NUM_THREADS", "1"),
    ("OPENBLAS_NUM_THREADS", "1"),
    ("MKL_NUM_THREADS", "1"),
    ("PYTHONHASHSEED", "0"),
];

#[derive(Default, Serialize, Deserialize)]
pub struct Function {
    /// The function, written as `module:function` or `file.py:function`.
    function: String,
    interpreter: Option<String>,
    /// The function's keyword arguments.
    pub parameters: Parameters,
    /// The run's seed. Unless the user sets one, each run gets its own.
    pub seed: Option<u64>,
    /// Further files whose change makes stored runs stale.
    depends: Vec<String>,
    /// Whether the function handles extended instances. Otherwise it gets their peaks.
    pub extended: Option<bool>,
}

/// The spec's folder, the interpreter and the function: all that a Python process is started with.
pub type Origin = (PathBuf, String, String);

/// What is known about a function after it has been loaded.
struct Loaded {
    signature: Signature,
    imports: Arc<Imports>,
}

#[derive(Deserialize)]
struct Description {
    python: String,
    search_path: Vec<PathBuf>,
    #[serde(flatten)]
    signature: Signature,
}

/// The parameters after `instance` and `run`.
#[derive(Deserialize)]
struct Signature {
    parameters: Vec<String>,
    required: Vec<String>,
    takes_any: bool,
}

/// A function is loaded once, however many settings it has.
static LOADED: Mutex<BTreeMap<Origin, Arc<Loaded>>> = Mutex::new(BTreeMap::new());

fn fault(key: &str, cause: impl ToString) -> Fault {
    Fault { key: key.to_owned(), cause: cause.to_string() }
}

/// The setting in which the `swept` parameters keep the function's own defaults.
pub fn with_defaults<'a>(
    mut setting: Parameters,
    mut swept: impl Iterator<Item = &'a str>,
) -> Option<Parameters> {
    let arguments = setting.get_mut("parameters")?.as_object_mut()?;
    swept.all(|name| arguments.remove(name).is_some()).then_some(setting)
}

impl Function {
    fn interpreter(&self) -> &str {
        self.interpreter.as_deref().unwrap_or(DEFAULT_INTERPRETER)
    }

    pub fn origin(&self, folder: &Path) -> Origin {
        (folder.to_owned(), self.interpreter().to_owned(), self.function.clone())
    }

    /// A process that answers a request for each byte on its standard input.
    pub fn server(&self, scratch: &Scratch) -> std::io::Result<Command> {
        self.command("serve", Path::new("."), scratch)
    }

    fn command(&self, mode: &str, folder: &Path, scratch: &Scratch) -> std::io::Result<Command> {
        let mut command = Command::new(match self.interpreter() {
            path if path.contains('/') => std::path::absolute(folder.join(path))?,
            name => name.into(),
        });
        // Python checks cached bytecode only by its source's size and date in seconds. After a
        // quick edit it could use the old code, so -B turns the cache off.
        command.args(["-B", "-c", BOOTSTRAP, PROTOCOL, mode]).arg(&scratch.0).arg(&self.function);
        command.envs(ENVIRONMENT.into_iter().filter(|(name, _)| std::env::var_os(name).is_none()));
        command.current_dir(folder);
        Ok(command)
    }

    pub fn further_files(&self, folder: &Path) -> Result<Vec<Snapshot>, Fault> {
        let snapshot = |file: &String| {
            Snapshot::take(folder, Path::new(file))
                .map_err(|error| fault("depends", format!("cannot read {file}: {error}")))
        };
        self.depends.iter().map(snapshot).collect()
    }

    /// Checks that the function loads from `folder` and takes these parameters, and gives the
    /// modules that it has imported.
    pub fn imports(&self, folder: &Path) -> Result<Arc<Imports>, Fault> {
        let is_complete = |(module, name): (&str, &str)| !module.is_empty() && !name.is_empty();
        if !self.function.rsplit_once(':').is_some_and(is_complete) {
            let advice =
                "give a module and a function, such as \"mine:solve\" for `solve` in mine.py";
            return Err(fault("function", advice));
        }
        let mut known = LOADED.lock().unwrap_or_else(PoisonError::into_inner);
        let loaded = match known.get(&self.origin(folder)) {
            Some(loaded) => Arc::clone(loaded),
            None => Arc::new(self.load(folder)?),
        };
        known.insert(self.origin(folder), Arc::clone(&loaded));
        self.check_parameters(&loaded.signature).map_err(|cause| fault("parameters", cause))?;
        Ok(Arc::clone(&loaded.imports))
    }

    fn check_parameters(&self, signature: &Signature) -> Result<(), String> {
        let is_unknown =
            |name: &&String| !signature.takes_any && !signature.parameters.contains(name);
        if let Some(name) = self.parameters.keys().find(is_unknown) {
            let known = signature.parameters.iter().map(String::as_str);
            return Err(format!("{}: {}", self.function, unknown("parameter", name, known)));
        }
        match signature.required.iter().find(|name| !self.parameters.contains_key(*name)) {
            Some(name) => Err(format!(
                "{} has no default for `{name}`: give it in the table `parameters`",
                self.function
            )),
            None => Ok(()),
        }
    }

    fn load(&self, folder: &Path) -> Result<Loaded, Fault> {
        let (_folder, scratch) = Scratch::temporary().map_err(|error| fault("function", error))?;
        let ended = self.describe(folder, &scratch);
        if let Ok(cause) = fs::read_to_string(scratch.load_error()) {
            let cause = format!("cannot load {}: {}", self.function, printable(&cause));
            return Err(fault("function", cause));
        }
        let description = ended.map_err(|cause| {
            let key = if self.interpreter.is_some() { "interpreter" } else { "function" };
            fault(key, format!("the interpreter {:?}: {cause:#}", self.interpreter()))
        })?;
        let imported: Vec<Imported> = json_lines(&fs::read(scratch.imports()).unwrap_or_default());
        let files = imported.iter().filter_map(|file| file.snapshot().transpose());
        let files = files.collect::<Result<_>>().map_err(|error| fault("function", error))?;
        let Description { python, search_path, signature } = description;
        let imports = Arc::new(Imports::new(&self.function, &python, files, search_path));
        Ok(Loaded { signature, imports })
    }

    /// Loads the function in a process of its own.
    fn describe(&self, folder: &Path, scratch: &Scratch) -> Result<Description> {
        let mut command = self.command("describe", folder, scratch)?;
        command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(File::create(scratch.errors())?);
        let mut process = match command.spawn() {
            Ok(process) => process,
            Err(error) => bail!(
                "it cannot be started ({error}); set `interpreter` to a program's name, or to a \
                 path from the spec's folder"
            ),
        };
        let begun = Instant::now();
        let status = loop {
            match process.try_wait()? {
                Some(status) => break status,
                None if begun.elapsed() > MAX_START_UP_TIME => {
                    process.kill().and_then(|()| process.wait())?;
                    bail!("importing {} did not end within {MAX_START_UP_TIME:?}", self.function);
                }
                None => std::thread::sleep(Duration::from_millis(5)),
            }
        };
        match fs::read(scratch.answer()) {
            Ok(answer) => Ok(serde_json::from_slice(&answer)?),
            // Python has given the reason as a complete sentence.
            Err(_) if status.code() == Some(1) && !scratch.stderr_tail().is_empty() => {
                bail!(scratch.stderr_tail())
            }
            Err(_) => {
                bail!(scratch.explain(format!(
                    "it ended with {status} before it had loaded {}",
                    self.function
                )))
            }
        }
    }
}
