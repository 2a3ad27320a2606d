//! Heuristics for covering models, on lists. `docs/compact.md` describes them.

mod cover;
mod heap;
mod search;
#[cfg(test)]
mod tests;

pub use search::CoverSearch;
