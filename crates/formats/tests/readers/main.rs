//! The readers, tested through the costs of what they read.

#![allow(clippy::unwrap_used)]

mod columns;
mod damaged_files;
mod eligible;
mod or_library;
mod pairs;
mod reduction;
mod saved_forms;
mod support;
mod workbooks;
