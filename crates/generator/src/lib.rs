//! Instances of the Cloud Data Center Selection Problem, drawn from a table of counties.
//!
//! ```
//! use cdcsp_generator::{Case, Counties, Parameters, generate};
//!
//! let case: Case = "10/150".parse()?;
//! let drawn = generate(&Counties::census()?, &Parameters::default(), case, 2016, 0)?;
//! assert_eq!(drawn.instance.data().user_clusters.len(), 150);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod case;
mod counties;
mod draw;
mod parameters;
// Shared with the `cdcsp` runner, so that all tables have one reader. Not part of the stable interface.
#[doc(hidden)]
#[allow(missing_docs)]
pub mod table;

pub use case::Case;
pub use counties::Counties;
pub use draw::{Drawn, generate};
pub use parameters::{Parameters, Preset};

/// Raised whenever the same arguments would give another instance, so that stored runs are not reused.
pub const VERSION: u32 = 1;

/// Bad input, with its place and cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);
