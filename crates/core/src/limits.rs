//! The largest instances and numbers that are accepted. Within them every sum of units fits in an
//! `i64`, and the total demand is exact as an `f64`.

/// Data centers in an instance.
pub const MAX_DATA_CENTERS: usize = 2_000_000;
/// User clusters in an instance.
pub const MAX_USER_CLUSTERS: usize = 1_000_000;
/// Data centers times user clusters, up to which any number of pairs may be eligible. It is also
/// the limit of the paper's heuristics, which need two bits for every pair.
pub const MAX_PAIRS: u64 = 2_000_000_000;
/// Eligible pairs in an instance that is larger than [`MAX_PAIRS`]. Each takes four bytes.
pub const MAX_ELIGIBLE_PAIRS: u64 = 250_000_000;
/// Eligible pairs in a model for CBC, which needs about a kilobyte for each.
pub const MAX_CBC_PAIRS: usize = 20_000_000;
/// One cluster's demand, in units.
pub const MAX_DEMAND: f64 = 1e9;
/// One data center's capacity, in units.
pub const MAX_CAPACITY: f64 = 1e12;
/// The smallest cost other than zero.
pub const MIN_COST: f64 = 1e-9;
/// The largest fixed or variable cost.
pub const MAX_COST: f64 = 1e15;
/// Periods in an instance.
pub const MAX_PERIODS: usize = 100_000;
/// Periods times the data centers and user clusters together.
pub const MAX_PERIOD_VALUES: u64 = 100_000_000;
/// The smallest weight of a period, other than zero.
pub const MIN_WEIGHT: f64 = 1e-9;
/// The largest weight of a period.
pub const MAX_WEIGHT: f64 = 1e9;

/// Refuses too many data centers or clusters, with the reason. Call it before allocating anything
/// for each of them. [`crate::Instance::new`] also counts the eligible pairs.
pub fn check_size(data_centers: usize, user_clusters: usize) -> Result<(), String> {
    if data_centers > MAX_DATA_CENTERS {
        Err(format!("{data_centers} data centers are more than the limit of {MAX_DATA_CENTERS}"))
    } else if user_clusters > MAX_USER_CLUSTERS {
        Err(format!("{user_clusters} user clusters are more than the limit of {MAX_USER_CLUSTERS}"))
    } else {
        Ok(())
    }
}

/// As [`check_size`], for work that needs memory for every pair, whether it is eligible or not.
pub fn check_matrix_size(data_centers: usize, user_clusters: usize) -> Result<(), String> {
    check_size(data_centers, user_clusters)?;
    if data_centers as u64 * user_clusters as u64 > MAX_PAIRS {
        Err(format!(
            "{data_centers} data centers by {user_clusters} user clusters are more than the limit \
             of {MAX_PAIRS} pairs"
        ))
    } else {
        Ok(())
    }
}

/// Refuses a number of periods past the limits, with the reason.
pub fn check_periods(
    periods: usize,
    data_centers: usize,
    user_clusters: usize,
) -> Result<(), String> {
    let places = data_centers as u64 + user_clusters as u64;
    if periods > MAX_PERIODS {
        Err(format!("{periods} periods are more than the limit of {MAX_PERIODS}"))
    } else if periods as u64 * places > MAX_PERIOD_VALUES {
        Err(format!(
            "{periods} periods for {places} data centers and user clusters are more than the \
             limit of {MAX_PERIOD_VALUES} loads and demands"
        ))
    } else {
        Ok(())
    }
}
