//! The model's three extensions: periods, pair costs and a limit on the number of open sites.
//!
//! Sites are chosen once, and demand is assigned anew in each period `t`:
//!
//! ```text
//! minimise  sum_d fixed_d x_d
//!         + sum_t weight_t (sum_d variable_d max(load_dt, min_d x_d) + sum_d,u pair_du y_dut)
//! ```

mod checker;
mod data;
mod demands;
mod instance;
pub(crate) mod program;
mod validation;

pub(crate) use crate::period_model::assign;
pub(crate) use checker::check;
pub use data::{PairCosts, Period};
pub(crate) use demands::{set_peaks, whole_period_demands};
pub(crate) use validation::{validate, validate_listed_pairs};
