//! One module for each solver. The first five are the paper's; `compact` and `hybrid` go beyond it.

mod benders;
mod bitset_instance;
mod bob;
mod compact;
mod dispatch;
#[cfg(feature = "cbc")]
mod exact;
mod hybrid;
mod interface;
mod lagrangian;
mod local_search;
mod monitor;
mod peaks;
mod priority;
#[cfg(feature = "cbc")]
mod relaxed;
mod set_cover;
mod start;
mod tabu;
mod threads;

pub use benders::Benders;
pub use bob::BestOfBreed;
pub use compact::Compact;
#[cfg(feature = "cbc")]
pub use exact::Exact;
pub use hybrid::Hybrid;
pub use peaks::solve_on_peaks;
pub use priority::{ClusterRule, CostRule, Priority};
#[cfg(feature = "cbc")]
pub use relaxed::Relaxed;
pub use tabu::Tabu;

use dispatch::MonitoredSolver;
pub use interface::{Limits, OPTIMALITY_GAP, Observer, Solver};
use monitor::Monitor;
