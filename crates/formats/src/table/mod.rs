//! The one reader for all tables: delimited text as people and spreadsheets save it.

mod geojson;
mod number;
mod numbers;
mod reader;
pub(crate) mod source;
pub(crate) mod units;
#[cfg(feature = "workbooks")]
mod workbook;

pub use number::DecimalMark;
pub(crate) use numbers::MarkDetector;
pub use numbers::Numbers;
pub use reader::{Dialect, Table, column_key};
pub(crate) use reader::{HeaderPosition, bare_key};
