//! The only module that calls CBC.
//!
//! CBC is not thread-safe (KardinalAI/coin_cbc#11), so `coin_cbc` takes a global lock. It can abort
//! the process (coin-or/Cbc#684), overruns its time limit in the root LP (coin-or/Cbc#514), ignores
//! the limit for a pure LP, and may print to standard output. Call it from a process of its own
//! wherever one of these matters.

use std::ffi::CString;
use std::time::{Duration, Instant};

use coin_cbc::raw::{Model, Sense};

use crate::instance::{Instance, Site};
use crate::limits::MAX_CBC_PAIRS;
use crate::program::{self, Bound, Units, Variable};
use crate::solution::{Outcome, Status};

/// CBC's tolerances are absolute, so costs are scaled to lie between 1 and this.
const COST_SPAN: f64 = 1e10;
/// With CBC's integer tolerance of 1e-7, a larger capacity lets whole units through a site that
/// counts as closed.
const MAX_CBC_CAPACITY: u64 = 1_000_000;

/// CBC ignores an improvement below an absolute 1e-5. From this total on, that is a tenth of the
/// promised gap. Larger totals are left alone, since any scaling changes which rare instances trip
/// CBC's own assertions (coin-or/Clp#173).
const MIN_TOTAL_COST: f64 = 100.0;
/// A search that ends unproven after this share of its limit was stopped by it. CBC has several
/// timers, and its preprocessing does not record that one of them ran out.
const TIMED_OUT_SHARE: f64 = 0.5;

/// The version of the CBC library in use.
pub fn cbc_version() -> &'static str {
    Model::version()
}

#[derive(Clone, Copy, PartialEq)]
pub enum Domain {
    /// Equation 7.
    Mixed(Units),
    /// Equation 8.
    Relaxed,
}

pub struct Answer {
    /// Site, cluster and value of each positive `y`. After a time-out these may be no solution at
    /// all.
    pub provided: Vec<(usize, usize, f64)>,
    pub proven: bool,
    /// CBC has proved that the limit on sites cannot be kept.
    pub is_infeasible: bool,
    pub timed_out: bool,
    pub lower_bound: Option<f64>,
}

/// The answer for an instance that CBC should not see: it is infeasible, or has nothing to serve.
pub fn trivial_outcome(instance: &Instance) -> Option<Outcome> {
    if instance.demand.iter().all(|&units| units == 0) {
        return Some(Outcome { lower_bound: Some(0.0), ..Outcome::empty(Status::Optimal) });
    }
    (!crate::shortages(instance).is_empty()).then(|| Outcome::empty(Status::Infeasible))
}

pub fn solve(
    instance: &Instance,
    domain: Domain,
    gap: f64,
    time: Option<Duration>,
) -> Result<Answer, String> {
    let scale = cost_scale(instance)?;
    let mut model = build(instance, domain, scale);
    let mut set = |name: &str, value: String| {
        if let (Ok(name), Ok(value)) = (CString::new(name), CString::new(value)) {
            model.set_parameter(&name, &value);
        }
    };
    set("log", "0".into());
    set("ratioGap", gap.to_string());
    if let Some(time) = time {
        // The default counts the CPU time of the whole process.
        set("timeMode", "elapsed".into());
        set("seconds", time.as_secs_f64().to_string());
    }
    model.set_log_level(0);
    let start = Instant::now();
    model.solve();
    let is_late = time.is_some_and(|time| start.elapsed() >= time.mul_f64(TIMED_OUT_SHARE));
    let (proven, bound) = match domain {
        Domain::Relaxed => (model.is_initial_solve_proven_optimal(), model.obj_value()),
        // CBC's bound means something after a stop on the gap. After a complete search it may be
        // stale.
        Domain::Mixed(_) if model.is_proven_optimal() => {
            let (cost, bound) = (model.obj_value(), model.best_possible_value());
            (true, if (cost * (1.0 - gap)..cost).contains(&bound) { bound } else { cost })
        }
        Domain::Mixed(_) => (false, model.best_possible_value()),
    };
    let timed_out = model.is_seconds_limit_reached() || (is_late && !proven);
    // Only a limit on sites can make an instance that gets here infeasible. Otherwise, when CBC
    // says so it was cut short, and its bound means nothing.
    let is_infeasible = instance.max_open().is_some() && model.is_proven_infeasible() && !timed_out;
    let has_bound = proven || (model.is_seconds_limit_reached() && !model.is_proven_infeasible());
    let provided =
        program::columns(instance).zip(model.col_solution()).filter_map(|(column, &value)| {
            match column.variable {
                Variable::Provide { site, cluster, .. } if value > 0.0 => {
                    Some((site, cluster, value))
                }
                _ => None,
            }
        });
    let lower_bound = (has_bound && (0.0..1e45).contains(&bound)).then_some(bound / scale);
    Ok(Answer { provided: provided.collect(), proven, is_infeasible, timed_out, lower_bound })
}

/// A power of two, so that scaling is exact; or why CBC cannot be trusted with this instance.
fn cost_scale(instance: &Instance) -> Result<f64, String> {
    let other = if instance.is_extended() { "benders" } else { "compact" };
    let refuse = |cause: String| Err(format!("{cause}; use the solver `{other}`"));
    let pairs = instance.eligible_pairs().saturating_mul(instance.period_count());
    if pairs > MAX_CBC_PAIRS {
        let counted = if instance.period_count() > 1 { ", over all periods," } else { "" };
        return refuse(format!(
            "{pairs} eligible pairs{counted} are more than the limit of {MAX_CBC_PAIRS} for CBC"
        ));
    }
    let capacity = program::largest_capacity(instance, |site| instance.sites[site].max);
    if capacity > MAX_CBC_CAPACITY {
        return refuse(format!(
            "a capacity of {capacity} is above {MAX_CBC_CAPACITY}, the most that CBC's tolerances \
             allow"
        ));
    }
    let (low, high) = program::cost_range(instance);
    if high > low * COST_SPAN {
        return refuse(format!(
            "costs from {low:e} to {high:e} span more than the factor of {COST_SPAN:e} that CBC's \
             tolerances allow"
        ));
    }
    let scale = if low < 1.0 || high > COST_SPAN { (-low.log2().floor()).exp2() } else { 1.0 };
    // No unit is cheaper than Equation 9 at the best site, and a total above zero holds some cost.
    let usable = instance.sites.iter().filter(|site| site.max > 0);
    let least_price = usable.map(Site::full_load_price).fold(f64::INFINITY, f64::min);
    // The peaks say nothing about an extended instance's total.
    let units = if instance.is_extended() { 0 } else { instance.demand.iter().sum::<u64>() };
    let least_total = (least_price * units as f64).max(low) * scale;
    Ok(scale * (MIN_TOTAL_COST / least_total).max(1.0).log2().ceil().exp2())
}

fn build(instance: &Instance, domain: Domain, scale: f64) -> Model {
    let (mut starts, mut indices, mut values) = (vec![0], Vec::new(), Vec::new());
    let (mut costs, mut uppers) = (Vec::new(), Vec::new());
    for column in program::columns(instance) {
        for (row, value) in column.entries() {
            indices.push(row as i32);
            values.push(value);
        }
        starts.push(indices.len() as i32);
        costs.push(column.cost * scale);
        uppers.push(column.upper);
    }
    let (row_lows, row_highs): (Vec<f64>, Vec<f64>) = program::rows(instance)
        .map(|row| match row.bound() {
            Bound::AtLeast(value) => (value, f64::INFINITY),
            Bound::AtMost(value) => (f64::NEG_INFINITY, value),
        })
        .unzip();
    let mut model = Model::new();
    model.load_problem(
        costs.len(),
        row_lows.len(),
        &starts,
        &indices,
        &values,
        None,
        Some(&uppers),
        Some(&costs),
        Some(&row_lows),
        Some(&row_highs),
    );
    model.set_obj_sense(Sense::Minimize);
    let integers = match domain {
        Domain::Mixed(Units::Integer) => costs.len(),
        Domain::Mixed(Units::Continuous) => instance.sites.len(),
        Domain::Relaxed => 0,
    };
    (0..integers).for_each(|column| model.set_integer(column));
    model
}
