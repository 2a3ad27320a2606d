//! From a results folder to its tables, figures and `report.html`. Nothing here solves anything.

mod baseline;
mod cards;
mod caveats;
pub mod change;
mod claims;
mod contents;
mod estimates;
pub mod experiment;
mod figures;
mod findings;
mod glossary;
mod illustration;
mod lead;
mod leaders;
mod members;
mod output;
mod page;
pub mod paper;
mod per_instance;
mod portfolios;
mod race;
mod readme;
pub mod reproduction;
mod selection;
mod sensitivity;
pub mod table;
mod tables;
#[cfg(test)]
mod tests;
mod tuned;
mod verdicts;
mod warnings;

pub use illustration::Restyling;
pub use page::ReportSummary;
