//! The paper's integer program (Equations 1 to 7) as rows and columns, for CBC and for export.

use crate::instance::Instance;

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

#[derive(Clone, Copy)]
pub enum Variable {
    /// `x`
    Open { site: usize },
    /// `y`
    Provide { site: usize, cluster: usize },
}

pub struct Column {
    pub variable: Variable,
    pub cost: f64,
    /// For `y` this is Equation 5. All lower bounds are zero.
    pub upper: f64,
    entries: [(usize, f64); 3],
}

impl Column {
    /// Row and coefficient, by ascending row.
    pub fn entries(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.entries.iter().copied().filter(|&(_, value)| value != 0.0)
    }
}

#[derive(Clone, Copy)]
pub enum Row {
    /// Equation 2: at least the demand.
    Demand { cluster: usize, units: f64 },
    /// Equation 3: at most zero.
    Maximum { site: usize },
    /// Equation 4: at least zero.
    Minimum { site: usize },
}

pub fn rows(instance: &Instance) -> impl Iterator<Item = Row> + '_ {
    let sites = 0..instance.sites.len();
    let demands = instance
        .demand
        .iter()
        .enumerate()
        .map(|(cluster, &units)| Row::Demand { cluster, units: units as f64 });
    demands
        .chain(sites.clone().map(|site| Row::Maximum { site }))
        .chain(sites.map(|site| Row::Minimum { site }))
}

/// Every `x`, then a `y` for each eligible pair.
#[cfg(feature = "cbc")]
pub fn columns(instance: &Instance) -> impl Iterator<Item = Column> + '_ {
    columns_with(instance, |site| instance.sites[site].max)
}

/// As printed, but with each site's maximum taken from `capacity`.
pub fn columns_with<'a>(
    instance: &'a Instance,
    capacity: impl Fn(usize) -> u64 + Copy + 'a,
) -> impl Iterator<Item = Column> + 'a {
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
    });
    let provide = instance.sites.iter().enumerate().flat_map(move |(site, data)| {
        let upper = capacity(site) as f64;
        instance.eligibility.clusters_of(site).iter().map(move |cluster| Column {
            variable: Variable::Provide { site, cluster },
            cost: data.variable,
            upper,
            entries: [(cluster, 1.0), (maximum_row(site), 1.0), (minimum_row(site), 1.0)],
        })
    });
    open.chain(provide)
}
