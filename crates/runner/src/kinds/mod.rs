//! The solver kinds that specs and `solve` can name.

pub mod command;
pub mod function;
mod kind;
mod on_peaks;
pub mod paper;
mod trace_text;
mod warm_start;

use anyhow::{Result, anyhow};
use cdcsp_core::solvers::{Benders, BestOfBreed, Compact, Exact, Hybrid, Relaxed, Tabu};
use cdcsp_formats::spelling::unknown;

use crate::experiment::{COMMAND, Configuration, PYTHON};
pub use kind::{Algorithm, Built, Kind, Traits};
use paper::{BOB, OneHeuristic, PRIORITY, TABU};
use warm_start::WarmStart;

pub struct Kinds(Vec<Kind>);

impl Default for Kinds {
    /// Raise a kind's version whenever its results change, so that stored runs are not reused.
    fn default() -> Self {
        Self(vec![
            Kind::new("exact", 1, |_| Exact::default()).isolated().proving(),
            Kind::new("relaxed", 1, |_| Relaxed::default()).isolated(),
            Kind::new(PRIORITY, 1, |chosen| OneHeuristic { heuristic: chosen.start })
                .with_heuristic("heuristic"),
            Kind::threaded(
                BOB,
                1,
                |chosen| BestOfBreed::new(chosen.members.clone()),
                |bob| bob.parallel,
            )
            .with_members("members"),
            Kind::new(TABU, 1, |chosen| Tabu::new(chosen.start))
                .with_heuristic("start")
                .taking_initial(),
            Kind::threaded("compact", 3, |_| Compact::default(), |it| it.threads != 1)
                .proving()
                .taking_initial(),
            Kind::threaded("hybrid", 3, |_| Hybrid::default(), |it| it.threads != 1)
                .seeded()
                .taking_initial(),
            Kind::threaded("benders", 1, |_| Benders::default(), |it| it.threads != 1)
                .proving()
                .taking_initial(),
            Kind::program(COMMAND, 1),
            Kind::function(PYTHON, 1),
        ])
    }
}

impl Kinds {
    pub fn add(&mut self, kind: Kind) {
        self.0.retain(|known| known.name != kind.name);
        self.0.push(kind);
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|kind| kind.name.as_str())
    }

    /// A solver as one run needs it.
    pub fn build(&self, configuration: &Configuration) -> Result<Built> {
        let built = self.get(&configuration.kind)?.build(&configuration.parameters)?;
        let algorithm = match (built.algorithm, configuration.initial_solution.clone()) {
            (Algorithm::Solver(solver), Some(initial)) => {
                Algorithm::Solver(Box::new(WarmStart { solver, initial }))
            }
            (other, _) => other,
        };
        Ok(Built { algorithm, ..built })
    }

    pub fn get(&self, name: &str) -> Result<&Kind> {
        self.0
            .iter()
            .find(|kind| kind.name == name)
            .ok_or_else(|| anyhow!(unknown("solver kind", name, self.names())))
    }
}
