//! From a planner's tables or arrays to a plan, or to the reason why there is none.
//!
//! ```
//! use cdcsp_plan::core::{Limits, Status, solvers::Compact};
//! use cdcsp_plan::{Problem, Tables};
//!
//! fn main() -> Result<(), Box<dyn std::error::Error>> {
//! #   std::env::set_current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))?;
//!     let tables = Tables::new()
//!         .data_centers("experiments/planner/sites.csv")
//!         .user_clusters("experiments/planner/users.csv")
//!         .guarantees("loss", "experiments/planner/loss.csv");
//!     let problem = Problem::from_tables(&tables)?;
//!     problem.notes().iter().for_each(|note| println!("{note}"));
//!     let plan = problem.solve(&Compact::default(), &Limits::default())?;
//!     assert_eq!((plan.status(), plan.cost()), (Status::Optimal, 310_648.5));
//!     for site in plan.open_sites() {
//!         println!("{} carries {} units.", site.id, site.load);
//!     }
//!     Ok(())
//! }
//! ```
//!
//! A [`Problem`] comes from [`Tables`], from [`Arrays`] or from an instance. Solving it gives a
//! [`Plan`], or a [`NoPlan`] that says why there is none. The crate needs no system library.
//!
//! | Feature | Adds |
//! | --- | --- |
//! | `maps` | `Plan::map`, `Plan::load_plot` and `Curve::plot`, which draw SVG, PNG and PDF files |
//! | `workbooks` | Excel and OpenDocument files as tables |

mod allocation;
mod arrays;
mod csv;
mod curve;
mod error;
mod geojson;
mod headroom;
mod infeasibility;
mod locations;
#[cfg(feature = "maps")]
mod map;
mod measure;
mod nearest;
mod nearest_by_period;
mod peaks;
mod plan;
#[cfg(feature = "maps")]
mod plots;
mod problem;
mod records;
mod rounding;
mod shortages;
mod side_search;
mod site_limit;
mod sphere;
mod summary;
mod tables;
#[cfg(test)]
mod tests;

pub use arrays::Arrays;
/// The formats in which a [`Map`] or a plot can be drawn.
#[cfg(feature = "maps")]
pub use cdcsp_charts::Picture;
/// The model and the solvers.
pub use cdcsp_core as core;
pub use curve::{Curve, CurvePoint};
pub use error::{Error, NoPlan};
#[cfg(feature = "maps")]
pub use map::Map;
pub use peaks::PeakComparison;
pub use plan::Plan;
pub use problem::Problem;
pub use records::{OpenSite, PeriodUse, Supply, Unserved};
// The runner explains the instances of an experiment in the same words.
#[doc(hidden)]
pub use shortages::describe_shortages;
pub use tables::{DecimalMark, PairCostBasis, Tables};
