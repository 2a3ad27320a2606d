//! Small tools that know nothing of experiments.

pub mod document;
pub mod escape;
pub mod hash;
pub mod numbers;
pub mod scratch;
pub mod sources;
pub mod write;
