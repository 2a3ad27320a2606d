//! The one reader for all tables: delimited text as people and spreadsheets save it.

pub(crate) mod cell;
mod geojson;
mod header;
mod measured;
mod number;
mod numbers;
mod reader;
mod rows;
mod sheet;
pub(crate) mod source;
#[cfg(feature = "workbooks")]
mod workbook;

pub use header::column_key;
pub(crate) use header::{HeaderPosition, bare_key};
pub(crate) use measured::{Factor, MeasuredColumn};
pub use number::DecimalMark;
pub(crate) use number::to_csv;
pub(crate) use numbers::MarkDetector;
pub use numbers::Numbers;
pub use reader::{Dialect, Table};
