//! The paper's model as an MPS or LP file. Names are numbers, because ids may hold any character:
//! `x3` opens the third data center, and `y3_7` is what it provides to the seventh cluster.
//! With periods, a last number names the period.

use std::fmt;
use std::io::{self, Write};

use crate::instance::Instance;
use crate::program::{self, Bound, Column, Period, Row, Units, Variable};

/// GLPK counts an `x` below 1e-5 as zero. Times twice this capacity, that lets a whole unit through
/// a closed site.
const MAX_SAFE_CAPACITY: u64 = 50_000;
/// Solvers ignore differences in cost of up to 1e-5, which is no longer small beside a cost below
/// this.
const MIN_SAFE_COST: f64 = 1e-3;
/// CBC's reader rejects a number of more than about 25 characters.
const MAX_DECIMAL_LENGTH: usize = 20;

/// A file format for other solvers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExportFormat {
    /// Free MPS.
    Mps,
    /// CPLEX LP.
    Lp,
}

/// Writes Equations 1 to 7, or the full model of an extended instance. Ineligible pairs get no
/// variable.
///
/// A capacity above 50,000 is lowered to what its site can ever need. That leaves the optimum the
/// same, and keeps other solvers' tolerances from hiding a site's fixed cost. [`export_caveats`]
/// names what may still mislead them.
pub fn export(
    instance: &Instance,
    format: ExportFormat,
    units: Units,
    out: &mut dyn Write,
) -> io::Result<()> {
    match format {
        ExportFormat::Mps => write_mps(instance, units, out),
        ExportFormat::Lp => write_lp(instance, units, out),
    }
}

/// Sentences on the numbers of the exported model that lie within other solvers' usual tolerances.
pub fn export_caveats(instance: &Instance) -> Vec<String> {
    let largest = program::largest_capacity(instance, |site| capacity(instance, site));
    let (smallest, _) = program::cost_range(instance);
    let mut caveats = Vec::new();
    if largest > MAX_SAFE_CAPACITY {
        caveats.push(format!(
            "a site can serve {largest} units, so a solver may use it while it counts as closed: \
             set the solver's integrality tolerance below {:.0e}",
            0.1 / largest as f64
        ));
    }
    if smallest < MIN_SAFE_COST {
        caveats.push(format!(
            "a cost of {smallest:e} is near the absolute tolerances of most solvers, which may \
             then call a dearer solution optimal: state the costs in a smaller currency unit"
        ));
    }
    caveats
}

fn capacity(instance: &Instance, site: usize) -> u64 {
    let data = &instance.sites[site];
    if data.max <= MAX_SAFE_CAPACITY {
        return data.max;
    }
    let within_reach: u64 =
        instance.eligibility.clusters_of(site).iter().map(|cluster| instance.demand[cluster]).sum();
    within_reach.clamp(data.min, data.max)
}

fn columns(instance: &Instance) -> impl Iterator<Item = Column> + '_ {
    program::columns_with(instance, |site| capacity(instance, site))
}

/// In full precision, and with an exponent where the decimal would be too long.
struct Number(f64);

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let decimal = self.0.to_string();
        if decimal.len() <= MAX_DECIMAL_LENGTH {
            f.write_str(&decimal)
        } else {
            write!(f, "{:e}", self.0)
        }
    }
}

impl fmt::Display for Period {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.map_or(Ok(()), |period| write!(f, "_{}", period + 1))
    }
}

impl fmt::Display for Variable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Open { site } => write!(f, "x{}", site + 1),
            Self::Provide { site, cluster, period } => {
                write!(f, "y{}_{}{period}", site + 1, cluster + 1)
            }
            Self::TopUp { site, period } => write!(f, "t{}{period}", site + 1),
        }
    }
}

impl fmt::Display for Row {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Demand { cluster, period, .. } => write!(f, "demand{}{period}", cluster + 1),
            Self::Maximum { site, period } => write!(f, "maximum{}{period}", site + 1),
            Self::Minimum { site, period } => write!(f, "minimum{}{period}", site + 1),
            Self::SiteLimit { .. } => f.write_str("site_limit"),
            Self::Link { site, cluster, period } => {
                write!(f, "link{}_{}{period}", site + 1, cluster + 1)
            }
        }
    }
}

fn is_integer(variable: Variable, units: Units) -> bool {
    units == Units::Integer || matches!(variable, Variable::Open { .. })
}

fn write_mps(instance: &Instance, units: Units, out: &mut dyn Write) -> io::Result<()> {
    let rows: Vec<Row> = program::rows(instance).collect();
    // Without the word FREE, CBC's reader guesses the layout line by line and can guess wrong.
    writeln!(out, "NAME cdcsp FREE\nROWS\n N cost")?;
    for row in &rows {
        writeln!(
            out,
            " {} {row}",
            if matches!(row.bound(), Bound::AtMost(_)) { 'L' } else { 'G' }
        )?;
    }
    writeln!(out, "COLUMNS")?;
    for integer in [true, false] {
        if integer {
            writeln!(out, " MARKER 'MARKER' 'INTORG'")?;
        }
        for column in
            columns(instance).filter(|column| is_integer(column.variable, units) == integer)
        {
            writeln!(out, " {} cost {}", column.variable, Number(column.cost))?;
            for (row, value) in column.entries() {
                writeln!(out, " {} {} {value}", column.variable, rows[row])?;
            }
        }
        if integer {
            writeln!(out, " MARKER 'MARKER' 'INTEND'")?;
        }
    }
    writeln!(out, "RHS")?;
    for row in &rows {
        if let Row::Demand { units: value, .. } | Row::SiteLimit { most: value } = row {
            writeln!(out, " rhs {row} {value}")?;
        }
    }
    writeln!(out, "BOUNDS")?;
    for column in columns(instance) {
        writeln!(out, " UP bound {} {}", column.variable, column.upper)?;
    }
    writeln!(out, "ENDATA")
}

fn write_lp(instance: &Instance, units: Units, out: &mut dyn Write) -> io::Result<()> {
    let rows: Vec<Row> = program::rows(instance).collect();
    let mut terms = vec![Vec::new(); rows.len()];
    for column in columns(instance) {
        column.entries().for_each(|(row, value)| terms[row].push((value, column.variable)));
    }
    write!(out, "Minimize\n cost:")?;
    write_sum(columns(instance).map(|column| (column.cost, column.variable)), out)?;
    writeln!(out, "\nSubject To")?;
    for (row, terms) in rows.iter().zip(terms) {
        write!(out, " {row}:")?;
        write_sum(terms.into_iter(), out)?;
        match row.bound() {
            Bound::AtLeast(value) => writeln!(out, " >= {value}")?,
            Bound::AtMost(value) => writeln!(out, " <= {value}")?,
        }
    }
    writeln!(out, "Bounds")?;
    for column in columns(instance) {
        writeln!(out, " 0 <= {} <= {}", column.variable, column.upper)?;
    }
    writeln!(out, "Generals")?;
    for column in columns(instance).filter(|column| is_integer(column.variable, units)) {
        writeln!(out, " {}", column.variable)?;
    }
    writeln!(out, "End")
}

/// Readers limit the length of a line, and need at least one term in a row.
fn write_sum(terms: impl Iterator<Item = (f64, Variable)>, out: &mut dyn Write) -> io::Result<()> {
    let mut written = 0;
    for (value, variable) in terms {
        if written > 0 && written % 5 == 0 {
            write!(out, "\n ")?;
        }
        write!(out, " {} {} {variable}", if value < 0.0 { '-' } else { '+' }, Number(value.abs()))?;
        written += 1;
    }
    if written == 0 { write!(out, " 0 x1") } else { Ok(()) }
}
