//! Running a random algorithm several times on each instance.

use super::configuration::Configuration;
use crate::support::hash::Key;

/// The name of the parameter that seeds a solver.
pub const SEED: &str = "seed";
/// Derived seeds are below this limit, so that the random generator of any language accepts them.
pub const SEED_LIMIT: u64 = 1 << 31;
/// The distance from one repetition's seed to the next. It is odd, so no two seeds are equal.
const SEED_STEP: u64 = 0x4f1b_bcdd;

/// One of a solver's runs on one instance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Repetition {
    /// The repetition's number, counted from 0.
    pub index: usize,
    /// `None` for a solver that takes no derived seed.
    pub seed: Option<u64>,
}

impl Repetition {
    /// The key that the run is stored under. It is derived from the solver's key.
    pub fn key(self, solver: Key) -> Key {
        match self {
            Self { seed: Some(seed), .. } => Key::of(&(solver, SEED, seed)),
            Self { index: 0, .. } => solver,
            Self { index, .. } => Key::of(&(solver, index)),
        }
    }
}

impl Configuration {
    pub fn runs_per_instance(&self) -> usize {
        self.repetitions.unwrap_or(1)
    }

    fn takes_a_seed(&self) -> bool {
        self.seed_parameter.is_some() || self.parts.iter().any(Self::takes_a_seed)
    }

    /// The solver's runs on one instance. Seeds differ between instances, so that one lucky seed
    /// cannot favour a whole case. All settings of a sweep get the same seeds, which makes the
    /// comparison between them more precise.
    pub fn repetitions_on(
        &self,
        experiment_seed: u64,
        instance: Key,
    ) -> impl Iterator<Item = Repetition> + use<> {
        let first = self.takes_a_seed().then(|| {
            Key::of(&(experiment_seed, instance, self.parameters.get(SEED))).0 % SEED_LIMIT
        });
        let seed =
            move |index: usize| first.map(|first| (first + index as u64 * SEED_STEP) % SEED_LIMIT);
        (0..self.runs_per_instance()).map(move |index| Repetition { index, seed: seed(index) })
    }

    /// A copy of the solver in which the derived seed is set.
    pub fn with_seed(&self, seed: Option<u64>) -> Self {
        let mut seeded = self.clone();
        seeded.parts = self.parts.iter().map(|part| part.with_seed(seed)).collect();
        if let (Some(path), Some(seed)) = (&self.seed_parameter, seed) {
            let holder = match path.split_once('.') {
                Some((table, _)) => {
                    seeded.parameters.get_mut(table).and_then(|table| table.as_object_mut())
                }
                None => Some(&mut seeded.parameters),
            };
            holder.map(|holder| holder.insert(SEED.into(), seed.into()));
        }
        seeded
    }
}
