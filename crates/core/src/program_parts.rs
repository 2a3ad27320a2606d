//! The rows and columns of which the plain and the extended integer program are made.

/// The period of a row or a variable, if the instance has periods.
#[derive(Clone, Copy)]
pub struct Period(pub Option<usize>);

pub const NO_PERIOD: Period = Period(None);

#[derive(Clone, Copy)]
pub enum Variable {
    /// `x`
    Open { site: usize },
    /// `y`
    Provide { site: usize, cluster: usize, period: Period },
    /// `t`: the units of a minimum that serve nobody. Only the extended model has it.
    TopUp { site: usize, period: Period },
}

pub struct Column {
    pub variable: Variable,
    pub cost: f64,
    /// For `y` this is Equation 5. All lower bounds are zero.
    pub upper: f64,
    /// A column of the paper's model has at most three entries, and so allocates nothing.
    pub entries: [(usize, f64); 3],
    pub further_entries: Vec<(usize, f64)>,
}

impl Column {
    /// The entries are by ascending row.
    pub fn new(variable: Variable, cost: f64, upper: f64, entries: Vec<(usize, f64)>) -> Self {
        Self { variable, cost, upper, entries: [(0, 0.0); 3], further_entries: entries }
    }

    /// Row and coefficient, by ascending row.
    pub fn entries(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.entries.iter().chain(&self.further_entries).copied().filter(|&(_, value)| value != 0.0)
    }
}

#[derive(Clone, Copy)]
pub enum Row {
    /// Equation 2: at least the demand.
    Demand { cluster: usize, period: Period, units: f64 },
    /// Equation 3: at most zero.
    Maximum { site: usize, period: Period },
    /// Equation 4: at least zero.
    Minimum { site: usize, period: Period },
    /// The open sites that count: at most the limit.
    SiteLimit { most: f64 },
    /// A pair's units less its demand times `x`: at most zero.
    Link { site: usize, cluster: usize, period: Period },
}

/// The one bound of a row.
#[derive(Clone, Copy)]
pub enum Bound {
    AtLeast(f64),
    AtMost(f64),
}

impl Row {
    pub fn bound(self) -> Bound {
        match self {
            Self::Demand { units, .. } => Bound::AtLeast(units),
            Self::Minimum { .. } => Bound::AtLeast(0.0),
            Self::Maximum { .. } | Self::Link { .. } => Bound::AtMost(0.0),
            Self::SiteLimit { most } => Bound::AtMost(most),
        }
    }
}
