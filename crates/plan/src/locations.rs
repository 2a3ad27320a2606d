//! The coordinates of a problem's sites and clusters.

use cdcsp_core::Location;
use cdcsp_formats::problem::Problem;

use crate::error::Error;

/// Every site's and every cluster's location, or an error on the first that has none.
pub fn of(problem: &Problem) -> Result<(Vec<Location>, Vec<Location>), Error> {
    let placed = |id: &String, location: Option<Location>| {
        location.ok_or_else(|| {
            Error(format!(
                "a map needs a latitude and longitude for every site and cluster, and {id:?} has \
                 none; for tables, --skip-missing-coordinates leaves out such rows"
            ))
        })
    };
    let clusters = &problem.instance.data().user_clusters[..problem.clusters];
    Ok((
        problem.sites.iter().map(|it| placed(&it.id, it.location)).collect::<Result<_, _>>()?,
        clusters.iter().map(|it| placed(&it.id, it.location)).collect::<Result<_, _>>()?,
    ))
}

/// The same meridian, within 180 degrees of `near`.
pub fn unwrapped(longitude: f64, near: f64) -> f64 {
    longitude - 360.0 * ((longitude - near) / 360.0).round()
}
