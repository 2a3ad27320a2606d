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
mod error;
mod parameters;
mod profiles;

pub use case::Case;
pub use counties::Counties;
pub use draw::{Drawn, generate};
pub use error::Error;
pub use parameters::{Parameters, Preset};

/// Raised whenever the same arguments would give another instance, so that stored runs are not
/// reused.
pub const VERSION: u32 = 1;
