//! The readers, tested through the costs of what they read.

#![allow(clippy::unwrap_used)]

mod any_form;
mod books;
mod columns;
mod damaged_files;
mod demand;
mod eligible;
mod format_2;
mod joins;
mod large_tables;
mod listed_pairs;
mod or_library;
mod pair_costs;
mod pairs;
mod reduction;
mod saved_forms;
mod support;
mod units;
mod workbooks;
