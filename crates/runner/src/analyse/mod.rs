//! From stored runs to samples that pair up by instance. Everything after this reads samples, never
//! solvers.

pub mod baseline;
pub mod change;
pub mod claims;
mod columns;
pub mod comparison;
pub mod convergence;
pub mod draws;
#[cfg(test)]
pub mod fixtures;
mod flags;
mod grouping;
mod inventory;
pub mod leaders;
pub mod per_instance;
pub mod pooled;
pub mod profile;
pub mod race;
mod results;
mod rows;
mod runs;
mod sample;
pub mod selection;
pub mod sensitivity;
pub mod sheet;
pub mod statistics;
mod summary;
pub mod t_tests;
#[cfg(test)]
mod tests;
pub mod tuning;

pub use flags::{Flag, Flags};
pub use results::Results;
pub use sample::{Metric, Sample};
pub use statistics::costs_tie;
