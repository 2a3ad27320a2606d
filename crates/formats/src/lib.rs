//! The files of the Cloud Data Center Selection Problem. It needs neither CBC nor polars.
//!
//! ```
//! let instance = cdcsp_formats::parse_instance(
//!     r#"{"data_centers": [{"id": "a", "fixed_cost": 5, "variable_cost": 2, "max_capacity": 9}],
//!         "user_clusters": [{"id": "u", "demand": 3}]}"#,
//! )?;
//! let mut json = Vec::new();
//! cdcsp_formats::write_instance(&instance, &mut json)?;
//! assert!(String::from_utf8(json)?.contains(r#""format": 1"#));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod extensions;
mod file;
mod instance;
mod listed_pairs;
mod or_library;
mod separation;
mod units;
mod warehouses;

// The hidden modules serve the generator and the runner. They are not part of the stable interface.
#[doc(hidden)]
pub mod eligible;
#[doc(hidden)]
pub mod json;
#[doc(hidden)]
pub mod problem;
#[doc(hidden)]
pub mod set_covering;
#[doc(hidden)]
pub mod solution;
#[doc(hidden)]
pub mod spelling;
#[doc(hidden)]
pub mod spreadsheets;
#[doc(hidden)]
pub mod table;
#[doc(hidden)]
pub mod text;
#[doc(hidden)]
pub mod version;

pub use error::Error;
#[doc(hidden)]
pub use instance::read_instance_in;
pub use instance::{parse_instance, read_instance, write_instance};
