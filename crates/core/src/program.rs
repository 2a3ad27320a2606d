//! The paper's integer program (Equations 1 to 7) as rows and columns, for CBC and for export.

use crate::extended;
use crate::instance::Instance;
use crate::program_parts::NO_PERIOD;
pub use crate::program_parts::{Bound, Column, Period, Row, Variable};

/// The domain of the assignment variables `y`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Units {
    /// Whole numbers, as printed.
    #[default]
    Integer,
    /// Real numbers. The optimum is the same, because the flows for any choice of sites have an
    /// integer optimum.
    Continuous,
}

pub fn rows(instance: &Instance) -> Box<dyn Iterator<Item = Row> + '_> {
    if instance.is_extended() {
        return Box::new(extended::program::rows(instance));
    }
    let sites = 0..instance.sites.len();
    let demands = instance.demand.iter().enumerate().map(|(cluster, &units)| Row::Demand {
        cluster,
        period: NO_PERIOD,
        units: units as f64,
    });
    Box::new(
        demands
            .chain(sites.clone().map(|site| Row::Maximum { site, period: NO_PERIOD }))
            .chain(sites.map(|site| Row::Minimum { site, period: NO_PERIOD })),
    )
}

/// Every `x` first, and then the other variables, such as a `y` for each eligible pair.
#[cfg(feature = "cbc")]
pub fn columns(instance: &Instance) -> impl Iterator<Item = Column> + '_ {
    columns_with(instance, |site| instance.sites[site].max)
}

/// As printed, but with each site's maximum taken from `capacity`. The extended model always
/// has tight maximums of its own.
pub fn columns_with<'a>(
    instance: &'a Instance,
    capacity: impl Fn(usize) -> u64 + Copy + 'a,
) -> Box<dyn Iterator<Item = Column> + 'a> {
    if instance.is_extended() {
        return Box::new(extended::program::columns(instance));
    }
    let maximum_row = |site: usize| instance.demand.len() + site;
    let minimum_row = move |site: usize| maximum_row(site) + instance.sites.len();
    let open = instance.sites.iter().enumerate().map(move |(site, data)| Column {
        variable: Variable::Open { site },
        cost: data.fixed,
        upper: 1.0,
        entries: [
            (maximum_row(site), -(capacity(site) as f64)),
            (minimum_row(site), -(data.min as f64)),
            (0, 0.0),
        ],
        further_entries: Vec::new(),
    });
    let provide = instance.sites.iter().enumerate().flat_map(move |(site, data)| {
        let upper = capacity(site) as f64;
        instance.eligibility.clusters_of(site).iter().map(move |cluster| Column {
            variable: Variable::Provide { site, cluster, period: NO_PERIOD },
            cost: data.variable,
            upper,
            entries: [(cluster, 1.0), (maximum_row(site), 1.0), (minimum_row(site), 1.0)],
            further_entries: Vec::new(),
        })
    });
    Box::new(open.chain(provide))
}

/// The largest number of units that an `x` is multiplied by in a row of Equation 3.
pub fn largest_capacity(instance: &Instance, capacity: impl Fn(usize) -> u64) -> u64 {
    let of_site = |site| match instance.is_extended() {
        true => (0..instance.period_count())
            .map(|period| extended::program::capacity(instance, site, period))
            .fold(0, u64::max),
        false => capacity(site),
    };
    (0..instance.sites.len()).map(of_site).fold(0, u64::max)
}

/// The lowest cost above zero of any variable, and the highest.
pub fn cost_range(instance: &Instance) -> (f64, f64) {
    let widen = |(low, high): (f64, f64), cost: f64| match cost > 0.0 {
        true => (low.min(cost), high.max(cost)),
        false => (low, high),
    };
    let none = (f64::INFINITY, 0.0);
    match instance.is_extended() {
        true => extended::program::columns(instance).map(|column| column.cost).fold(none, widen),
        false => instance.sites.iter().flat_map(|it| [it.fixed, it.variable]).fold(none, widen),
    }
}
