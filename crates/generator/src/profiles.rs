//! Demand that rises and falls over a day, by each cluster's local time.

use std::f64::consts::TAU;

use cdcsp_core::{Period, UserCluster};

const HOURS: f64 = 24.0;
const DEGREES_PER_HOUR: f64 = 15.0;
pub const MINUTES_IN_A_DAY: u32 = 24 * 60;

/// Equal parts of a day, named by the time of day (UTC) at which each starts.
pub fn periods(count: u32) -> Vec<Period> {
    Period::equally_weighted((0..count).map(|period| {
        let minutes = period * MINUTES_IN_A_DAY / count;
        format!("{:02}:{:02}", minutes / 60, minutes % 60)
    }))
}

/// The cluster's demand in each period. It follows a cosine that is highest at `peak_hour` of local
/// solar time, and lower by the share `volatility` twelve hours later.
///
/// The busiest period gets exactly the cluster's `demand`, so the peaks are the instance that the
/// same seed gives without periods.
pub fn demands(cluster: &UserCluster, count: u32, volatility: f64, peak_hour: f64) -> Vec<f64> {
    let hours_ahead = cluster.location.map_or(0.0, |at| at.longitude / DEGREES_PER_HOUR);
    let level = |period: u32| {
        let local_hour = HOURS * f64::from(period) / f64::from(count) + hours_ahead;
        1.0 - volatility * (1.0 - libm::cos(TAU * (local_hour - peak_hour) / HOURS)) / 2.0
    };
    let highest = (0..count).map(level).fold(0.0, f64::max);
    let share = |period| if highest > 0.0 { level(period) / highest } else { 1.0 };
    (0..count).map(|period| (cluster.demand * share(period)).ceil()).collect()
}
