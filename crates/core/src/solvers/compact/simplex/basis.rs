//! The basis, and what can enter and leave it.

use super::inverse::Inverse;
use crate::solvers::compact::triangle::{Domain, PerVertex, Vertex};

/// A variable or a cut may be this far outside its bounds.
pub const PRIMAL_TOLERANCE: f64 = 1e-8;
/// A reduced cost may be this far below zero.
pub const DUAL_TOLERANCE: f64 = 1e-10;
/// In place of a position in the working basis. An `Option` would double the size of the lists that
/// hold it.
pub const NO_POSITION: usize = usize::MAX;

/// A column of the working basis: the weight that a site has moved from its key to another vertex.
#[derive(Clone, Copy)]
pub struct BasicVariable {
    pub site: usize,
    /// The site's key, or what it was when the variable was fixed.
    pub key: Vertex,
    pub vertex: Vertex,
    /// Its vertex has left the domain, or its site has changed keys. It must go to zero and leave.
    pub is_fixed: bool,
}

impl BasicVariable {
    pub fn new(site: usize, keys: &[Vertex], vertex: Vertex) -> Self {
        Self { site, key: keys[site], vertex, is_fixed: false }
    }

    /// Its cost, or its coefficient in a row, given the site's.
    #[inline]
    pub fn entry(&self, of_site: &PerVertex) -> f64 {
        of_site[self.vertex] - of_site[self.key]
    }
}

#[derive(Clone, Copy)]
pub enum Leaving {
    /// A variable outside its bounds, and the sign of the change that it needs.
    Variable { position: usize, sign: f64 },
    /// The slack of a violated cut, which so becomes active.
    Slack { row: usize },
}

#[derive(Clone, Copy)]
pub enum Entering {
    Variable {
        site: usize,
        vertex: Vertex,
    },
    /// The slack of an active cut, which so becomes inactive.
    Slack {
        position: usize,
    },
}

/// Everything that pivots change.
#[derive(Clone, Default)]
pub struct Basis {
    pub(super) domains: Vec<Domain>,
    pub(super) keys: Vec<Vertex>,
    /// The columns of the working basis.
    pub(super) variables: Vec<BasicVariable>,
    /// For each site, how many of those are its own and not fixed.
    pub(super) variable_counts: Vec<u8>,
    /// The rows of the working basis.
    pub(super) active_rows: Vec<usize>,
    /// Each row's position in `active_rows`.
    pub(super) row_positions: Vec<usize>,
    pub(super) inverse: Inverse,
    /// One for each active row.
    pub(super) duals: Vec<f64>,
    /// Each vertex's cost less the duals times its coefficients. Dual feasibility means that a
    /// site's key has the least of these within its domain.
    pub(super) reduced_costs: Vec<PerVertex>,
    /// Each row's slack with every site at its key.
    pub(super) slacks_at_keys: Vec<f64>,
    pub(super) objective: f64,
    /// Pivots since the last factorisation.
    pub(super) updates: usize,
}

impl Basis {
    /// `clone_from` that keeps the allocations.
    pub(super) fn copy_from(&mut self, other: &Self) {
        self.domains.clone_from(&other.domains);
        self.keys.clone_from(&other.keys);
        self.variables.clone_from(&other.variables);
        self.variable_counts.clone_from(&other.variable_counts);
        self.active_rows.clone_from(&other.active_rows);
        self.row_positions.clone_from(&other.row_positions);
        self.inverse.copy_from(&other.inverse);
        self.duals.clone_from(&other.duals);
        self.reduced_costs.clone_from(&other.reduced_costs);
        self.slacks_at_keys.clone_from(&other.slacks_at_keys);
        (self.objective, self.updates) = (other.objective, other.updates);
    }

    /// Returns to the slack basis, in which no cut is active.
    pub(super) fn clear(&mut self) {
        self.inverse = Inverse::default();
        self.variables.clear();
        self.active_rows.clear();
        self.duals.clear();
        self.variable_counts.fill(0);
        self.row_positions.fill(NO_POSITION);
    }

    pub(super) fn is_active(&self, row: usize) -> bool {
        self.row_positions[row] != NO_POSITION
    }

    /// Sets `column` to a variable's entries in the active rows, given its site's entries in all
    /// rows.
    pub(super) fn fill_column(
        &self,
        column: &mut Vec<f64>,
        variable: BasicVariable,
        entries: &[(usize, PerVertex)],
    ) {
        column.clear();
        column.resize(self.active_rows.len(), 0.0);
        for (row, coefficients) in entries {
            if let Some(entry) = column.get_mut(self.row_positions[*row]) {
                *entry = variable.entry(coefficients);
            }
        }
    }
}
