//! What a solver kind declares about itself, and how it is built from parameters.

use cdcsp_core::Solver;
use cdcsp_core::solvers::Priority;
use serde::{Serialize, de::DeserializeOwned};
use serde_json::Value;

use super::command::External;
use super::function::Function;
use super::on_peaks::OnPeaks;
use crate::experiment::members::Members;
use crate::experiment::parameters::{Fault, Parameters, fields, typed};
use crate::experiment::{INITIAL, SEED};

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, PartialEq)]
    pub struct Traits: u8 {
        /// The solver starts its own threads, so its CPU time is that of a whole process.
        const THREADED = 1;
        /// The solver is expected to prove optimality, so the report notes a run that does not.
        const PROVING = 1 << 1;
        /// The solver may crash, hang or print.
        const ISOLATED = 1 << 2;
        /// The solver may adapt its search to its time limit, and not only stop at it.
        const READS_TIME_LIMIT = 1 << 3;
        /// The solver has a parameter `seed`, which repetitions set.
        const SEEDED = 1 << 4;
        /// The solver can continue from a given solution, and so has the parameter `initial`.
        const TAKES_INITIAL = 1 << 5;
    }
}

impl Traits {
    pub fn needs_a_worker(self) -> bool {
        self.intersects(Self::THREADED | Self::ISOLATED)
    }
}

pub enum Algorithm {
    Solver(Box<dyn Solver>),
    /// An external program. It always runs under a worker, which enforces the limits on it and all
    /// its children.
    Program(External),
    /// A Python function. It runs under a worker too, which persists between runs.
    Function(Function),
}

impl Algorithm {
    /// Whether it is given an extended instance itself, and not its peaks.
    pub fn takes_extensions(&self) -> bool {
        match self {
            Self::Solver(solver) => solver.takes_extensions(),
            Self::Program(program) => program.extended == Some(true),
            Self::Function(function) => function.extended == Some(true),
        }
    }
}

/// A kind with one setting of its parameters.
pub struct Built {
    pub algorithm: Algorithm,
    /// The parameters, in canonical form.
    pub parameters: Parameters,
    /// The kind's traits, and the traits that follow from this setting.
    pub traits: Traits,
}

impl Built {
    /// The parameter that takes a derived seed, written as for `--set`. A solver keeps its own seed
    /// unless it is repeated. A program that asks for `{seed}` always gets a derived seed, unless
    /// the user sets one.
    pub fn seed_parameter(&self, is_repeated: bool) -> Option<String> {
        match &self.algorithm {
            Algorithm::Solver(_) => {
                (is_repeated && self.traits.contains(Traits::SEEDED)).then(|| SEED.into())
            }
            Algorithm::Program(program) => program.unfilled(SEED),
            Algorithm::Function(function) => {
                (is_repeated || function.seed.is_none()).then(|| SEED.into())
            }
        }
    }
}

type Build = Box<dyn Fn(&Parameters) -> Result<Built, Fault> + Send + Sync>;

pub struct Kind {
    pub name: String,
    pub version: u32,
    traits: Traits,
    /// The parameter that names one priority heuristic, where `"all"` sweeps the 49.
    pub heuristic_parameter: Option<&'static str>,
    /// The parameter that lists priority heuristics.
    pub members_parameter: Option<&'static str>,
    /// The parameter that lists a program's files. Without it, all source files count.
    pub dependencies_parameter: Option<&'static str>,
    defaults: Box<dyn Fn(&Members) -> Parameters + Send + Sync>,
    build: Build,
}

/// A solver whose fields are its parameters.
pub trait Configurable: Solver + Serialize + DeserializeOwned + 'static {}

impl<S: Solver + Serialize + DeserializeOwned + 'static> Configurable for S {}

impl Kind {
    pub fn new<S: Configurable>(name: &str, version: u32, defaults: fn(&Members) -> S) -> Self {
        Self::threaded(name, version, defaults, |_| false)
    }

    /// A kind that starts threads under the settings for which `has_threads` says so.
    pub fn threaded<S: Configurable>(
        name: &str,
        version: u32,
        defaults: fn(&Members) -> S,
        has_threads: fn(&S) -> bool,
    ) -> Self {
        let build = move |parameters: &Parameters| {
            // A solver without parameters may be a unit struct, which is null to serde.
            let solver: S = typed(parameters)
                .or_else(|fault| S::deserialize(Value::Null).map_err(|_| fault))?;
            let traits = if has_threads(&solver) { Traits::THREADED } else { Traits::empty() };
            Ok(Built {
                parameters: fields(&solver),
                traits,
                algorithm: Algorithm::Solver(Box::new(OnPeaks(solver))),
            })
        };
        Self::from_parts(name, version, defaults, Box::new(build))
    }

    /// A solver from another crate. The only assumption about it is that a field `seed` is its
    /// seed.
    pub fn plug_in<S: Configurable + Default>(name: &str, version: u32) -> Self {
        let mut traits = Traits::ISOLATED | Traits::READS_TIME_LIMIT;
        traits.set(Traits::SEEDED, fields(&S::default()).contains_key(SEED));
        Self { traits, ..Self::new(name, version, |_| S::default()) }
    }

    /// The kind that starts another program.
    pub fn program(name: &str, version: u32) -> Self {
        let build = |parameters: &Parameters| {
            let program: External = typed(parameters)?;
            let mut traits = Traits::ISOLATED;
            traits.set(Traits::READS_TIME_LIMIT, program.mentions("time_limit"));
            Ok(Built {
                parameters: fields(&program),
                traits,
                algorithm: Algorithm::Program(program),
            })
        };
        let kind = Self::from_parts(name, version, |_| External::default(), Box::new(build));
        Self { dependencies_parameter: Some("depends"), ..kind }
    }

    /// The kind that calls a Python function.
    pub fn function(name: &str, version: u32) -> Self {
        let build = |parameters: &Parameters| {
            let function: Function = typed(parameters)?;
            Ok(Built {
                parameters: fields(&function),
                traits: Traits::ISOLATED | Traits::READS_TIME_LIMIT | Traits::SEEDED,
                algorithm: Algorithm::Function(function),
            })
        };
        Self::from_parts(name, version, |_| Function::default(), Box::new(build))
    }

    fn from_parts<S: Serialize + 'static>(
        name: &str,
        version: u32,
        defaults: fn(&Members) -> S,
        build: Build,
    ) -> Self {
        Self {
            name: name.to_owned(),
            version,
            traits: Traits::empty(),
            heuristic_parameter: None,
            members_parameter: None,
            dependencies_parameter: None,
            defaults: Box::new(move |members| fields(&defaults(members))),
            build,
        }
    }

    pub fn isolated(self) -> Self {
        Self { traits: self.traits | Traits::ISOLATED, ..self }
    }

    pub fn is_isolated(&self) -> bool {
        self.traits.contains(Traits::ISOLATED)
    }

    pub fn seeded(self) -> Self {
        Self { traits: self.traits | Traits::SEEDED, ..self }
    }

    pub fn taking_initial(self) -> Self {
        Self { traits: self.traits | Traits::TAKES_INITIAL, ..self }
    }

    pub fn proving(self) -> Self {
        Self { traits: self.traits | Traits::PROVING, ..self }
    }

    pub fn with_heuristic(self, parameter: &'static str) -> Self {
        Self { heuristic_parameter: Some(parameter), ..self }
    }

    pub fn with_members(self, parameter: &'static str) -> Self {
        Self { members_parameter: Some(parameter), ..self }
    }

    pub fn defaults(&self, members: &Members) -> Parameters {
        let mut defaults = (self.defaults)(members);
        if let Some(key) = self.members_parameter {
            defaults.insert(key.into(), members.names().collect());
        }
        if self.traits.contains(Traits::TAKES_INITIAL) {
            defaults.insert(INITIAL.into(), Value::Null);
        }
        defaults
    }

    /// The parameter that names other solvers, and their names. `None` if these parameters name
    /// none, as when all members are priority heuristics.
    pub fn named_parts(&self, parameters: &Parameters) -> Result<Option<NamedParts>, Fault> {
        let name = |key: &str, value: &Value| {
            let cause = format!("give the name of a solver, and not {value}");
            value.as_str().map(String::from).ok_or(Fault { key: key.into(), cause })
        };
        let initial = parameters.get(INITIAL).filter(|value| !value.is_null());
        if let Some(value) = initial.filter(|_| self.traits.contains(Traits::TAKES_INITIAL)) {
            return Ok(Some((INITIAL, vec![name(INITIAL, value)?])));
        }
        let Some(key) = self.members_parameter else { return Ok(None) };
        let members = parameters.get(key).and_then(Value::as_array).into_iter().flatten();
        let names: Vec<String> = members.map(|it| name(key, it)).collect::<Result<_, _>>()?;
        let are_heuristics = names.iter().all(|name| name.parse::<Priority>().is_ok());
        Ok((!are_heuristics).then_some((key, names)))
    }

    /// For a composed solver, the algorithm does not include the parts. `run/composed.rs` runs
    /// those.
    pub fn build(&self, parameters: &Parameters) -> Result<Built, Fault> {
        let mut built = match self.named_parts(parameters)? {
            None => (self.build)(parameters)?,
            Some((key, _)) => {
                let mut own = parameters.clone();
                own.insert(key.into(), Value::Array(Vec::new()));
                let mut built = (self.build)(&own)?;
                built.parameters.insert(key.into(), parameters[key].clone());
                built
            }
        };
        built.traits |= self.traits;
        Ok(built)
    }
}

pub type NamedParts = (&'static str, Vec<String>);
