//! The Cloud Data Center Selection Problem: which data centers to open, and how to assign demand to
//! them, at least cost and within quality-of-service limits. Equation numbers refer to Hans et al.,
//! "Short Run: Heuristic Approaches for Cloud Resource Selection", IEEE CLOUD 2016.
//!
//! ```
//! use cdcsp_core::{
//!     DataCenter, Instance, InstanceData, Limits, Solver, Status, UserCluster, check,
//!     solvers::Compact,
//! };
//!
//! let instance = Instance::new(InstanceData::new(
//!     vec![
//!         DataCenter::new("small", 10.0, 2.0, 0.0, 8.0),
//!         DataCenter::new("large", 30.0, 1.0, 0.0, 50.0),
//!     ],
//!     vec![UserCluster::new("town", 12.0)],
//! ))?;
//! let outcome = Compact::default().solve(&instance, &Limits::default());
//! assert_eq!(outcome.status, Status::Optimal);
//! assert_eq!(check(&instance, &outcome.assignments).map(|cost| cost.total), Ok(42.0));
//! # Ok::<(), cdcsp_core::InstanceError>(())
//! ```
//!
//! The default feature `cbc` adds the solvers `Exact` and `Relaxed`. Without it, the crate needs no
//! system library.

mod bits;
#[cfg(feature = "cbc")]
mod cbc;
mod checker;
mod eligibility;
mod evaluator;
mod export;
mod extended;
mod feasibility;
mod findings;
mod growth;
mod index;
mod instance;
pub mod limits;
mod list_flow;
mod list_model;
mod listed_pairs;
mod lists;
mod load_model;
// It serves `cdcsp-plan`, and is not part of the stable interface.
#[doc(hidden)]
pub mod min_cost_flow;
mod model;
mod network;
mod period_model;
mod program;
mod program_parts;
mod site_set;
mod solution;
pub mod solvers;
mod validation;

// The unit tests share the integration tests' random instances and brute force, which name this
// crate.
#[cfg(test)]
extern crate self as cdcsp_core;
#[cfg(test)]
#[path = "../tests/support/mod.rs"]
mod support;

#[cfg(feature = "cbc")]
pub use cbc::cbc_version;
pub use checker::check;
pub use evaluator::Evaluator;
pub use export::{ExportFormat, export, export_caveats};
pub use extended::{PairCosts, Period};
pub use feasibility::{Shortage, shortages};
pub use findings::{Cost, Violation};
// It serves `cdcsp-plan`, and is not part of the stable interface.
#[doc(hidden)]
pub use growth::growth_factors;
pub use index::{ClusterIndex, SiteIndex};
pub use instance::Instance;
pub use listed_pairs::ListedPairs;
pub use model::{DataCenter, InstanceData, LATENCY, LatencyModel, Location, UserCluster};
pub use program::Units;
pub use solution::{Assignment, Outcome, Status};
pub use solvers::{Limits, Observer, Solver};
pub use validation::{InstanceError, Place};
