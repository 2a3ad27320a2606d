//! Units in titles and cells, such as `Distance (km)` and `25 ms`, and conversions between them.

mod converter;
mod phrase;
mod stated;
mod title;
mod unit;
mod vocabulary;
mod words;

pub use converter::{Converter, OVERRIDE_ADVICE};
pub use stated::Stated;
pub use unit::{Dimension, Period, Unit, round_off};
pub use vocabulary::{DAY, currency, implied_dimension};
pub use words::Context;
