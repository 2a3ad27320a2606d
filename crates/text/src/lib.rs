//! How the other cdcsp crates write numbers, names and tables as text. It serves those crates, and
//! is not part of the stable interface.

mod escape;
mod numbers;
mod tables;

pub use escape::{inert, printable};
pub use numbers::{listed, money, significant};
pub use tables::{Field, csv, terminal_table};
