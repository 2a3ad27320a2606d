//! A bound and heuristics for covering models, on lists. `docs/compact.md` describes them.

mod cover;
mod dive;
mod heap;
mod search;
mod solver;
#[cfg(test)]
mod tests;

pub use solver::CoverSolver;
