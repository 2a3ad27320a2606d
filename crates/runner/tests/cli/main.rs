//! The program as its users meet it. One test binary, because each would link polars again.
#![allow(clippy::unwrap_used)]

mod benchmarks;
mod comparing;
mod composing;
mod conclusions;
mod extended;
mod external;
mod fair_runs;
mod figures;
mod format_1;
mod functions;
mod manual;
mod misleading;
mod periods;
mod planning;
mod reference;
mod release_0_1_1;
mod repetitions;
mod reports;
mod resuming;
mod sandbox;
mod selecting;
mod solving;
mod specs;
mod spreadsheets;
mod tuning;
mod watching;
