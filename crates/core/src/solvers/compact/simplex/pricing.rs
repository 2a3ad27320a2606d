//! The first steps of a pivot: the primal solution, the variable that leaves, and its row of the
//! tableau.

use super::basis::{BasicVariable, Leaving, NO_POSITION, PRIMAL_TOLERANCE};
use super::inverse::{DROP_TOLERANCE, dot};
use super::lp::{Simplex, add_row_to};
use crate::solvers::compact::triangle::PerVertex;
use crate::solvers::compact::work;

/// A basic variable with a smaller value is not worth a pass over its column.
const NEGLIGIBLE_VALUE: f64 = 1e-13;
/// A slack's edge costs a product with the inverse, so only this many of the most violated cuts are
/// measured.
const ROWS_PRICED: usize = 3;

/// The best leaving variable so far.
#[derive(Default)]
struct Choice {
    score: f64,
    /// With its infeasibility.
    leaving: Option<(Leaving, f64)>,
}

impl Choice {
    /// Dual steepest edge (Forrest and Goldfarb, 1992): the squared infeasibility over the squared
    /// length of the edge along which the duals would move. The weights are computed, not
    /// updated.
    fn consider(&mut self, leaving: Leaving, infeasibility: f64, edge: &[f64]) {
        let score = infeasibility * infeasibility / (1.0 + dot(edge, edge));
        if score > self.score {
            *self = Self { score, leaving: Some((leaving, infeasibility)) };
        }
    }
}

impl Simplex {
    /// The basic variables take the values that make the active cuts tight. The other slacks
    /// follow.
    pub(super) fn compute_primal(&mut self) {
        let basis = &self.basis;
        self.column.clear();
        self.column.extend(basis.active_rows.iter().map(|&row| -basis.slacks_at_keys[row]));
        basis.inverse.times(&self.column, &mut self.values);
        self.slacks.clone_from(&basis.slacks_at_keys);
        for (variable, &value) in basis.variables.iter().zip(&self.values) {
            if value.abs() > NEGLIGIBLE_VALUE {
                self.work += work::SPARSE_ENTRY * self.columns[variable.site].len() as u64;
                for (row, coefficients) in &self.columns[variable.site] {
                    self.slacks[*row] += value * variable.entry(coefficients);
                }
            }
        }
        // This also counts the rest of the pivot: the update of the inverse, and the passes over
        // rows and sites.
        self.work += 2 * (basis.variables.len().pow(2) + self.rows.len()) as u64;
        self.work += work::SITE_IN_A_PIVOT * basis.keys.len() as u64;
    }

    /// The leaving variable and its infeasibility; `None` when the basis is primal feasible, and so
    /// optimal.
    pub(super) fn choose_leaving(&mut self) -> Option<(Leaving, f64)> {
        self.locate_variables();
        (0..self.values.len()).for_each(|position| self.swap_with_negative_key(position));
        let mut choice = Choice::default();
        for (position, (variable, &value)) in
            self.basis.variables.iter().zip(&self.values).enumerate()
        {
            if value < -PRIMAL_TOLERANCE || (variable.is_fixed && value > PRIMAL_TOLERANCE) {
                let leaving = Leaving::Variable { position, sign: -value.signum() };
                choice.consider(leaving, value.abs(), self.basis.inverse.row(position));
            }
        }
        for _ in 0..ROWS_PRICED {
            let Some((row, slack)) = self.most_violated_row() else { break };
            // No edge is shorter than 1, so neither this cut nor a less violated one can win.
            if slack * slack <= choice.score {
                break;
            }
            // Out of the running for the next turn of this loop.
            self.slacks[row] = 0.0;
            self.compute_edge_of_slack(row);
            choice.consider(Leaving::Slack { row }, -slack, &self.dual_direction);
        }
        choice.leaving
    }

    fn most_violated_row(&self) -> Option<(usize, f64)> {
        let slacks = self.slacks.iter().copied().enumerate();
        let violated =
            slacks.filter(|&(row, slack)| slack < -PRIMAL_TOLERANCE && !self.basis.is_active(row));
        violated.min_by(|a, b| a.1.total_cmp(&b.1))
    }

    fn locate_variables(&mut self) {
        self.variable_positions.fill([NO_POSITION; 2]);
        for (position, variable) in
            self.basis.variables.iter().enumerate().filter(|(_, variable)| !variable.is_fixed)
        {
            let [first, second] = &mut self.variable_positions[variable.site];
            *(if *first == NO_POSITION { first } else { second }) = position;
        }
    }

    /// A key is negative when its site's other weights sum to more than 1, but a key cannot leave
    /// the basis. So it swaps roles with the larger of those variables, and is then priced like
    /// any other.
    fn swap_with_negative_key(&mut self, position: usize) {
        let (variable, value) = (self.basis.variables[position], self.values[position]);
        let sibling = self.variable_positions[variable.site]
            .into_iter()
            .find(|&other| other != position && other != NO_POSITION);
        let sibling_value = sibling.map_or(0.0, |sibling| self.values[sibling]);
        if variable.is_fixed
            || value + sibling_value <= 1.0 + PRIMAL_TOLERANCE
            || value < sibling_value
        {
            return;
        }
        self.basis.inverse.negate_row(position, sibling);
        self.values[position] = 1.0 - value - sibling_value;
        self.basis.variables[position] =
            BasicVariable { key: variable.vertex, vertex: variable.key, ..variable };
        if let Some(sibling) = sibling {
            self.basis.variables[sibling].key = variable.vertex;
        }
        self.set_key(variable.site, variable.vertex);
    }

    /// Sets `dual_direction` to minus the cut's entries on the basic variables, times the inverse.
    fn compute_edge_of_slack(&mut self, row: usize) {
        // `pivot_row` is free at this stage, and lends itself to scatter the cut.
        let scattered = &mut self.pivot_row;
        self.rows[row].terms.iter().for_each(|term| scattered[term.site] = term.coefficients);
        self.dual_direction.clear();
        self.dual_direction.resize(self.basis.variables.len(), 0.0);
        for (position, variable) in self.basis.variables.iter().enumerate() {
            let entry = variable.entry(&scattered[variable.site]);
            if entry != 0.0 {
                self.work += self.dual_direction.len() as u64;
                let of_inverse = self.basis.inverse.row(position);
                self.dual_direction
                    .iter_mut()
                    .zip(of_inverse)
                    .for_each(|(sum, value)| *sum -= entry * value);
            }
        }
        self.rows[row].terms.iter().for_each(|term| scattered[term.site] = PerVertex::ZERO);
    }

    /// Sets `dual_direction` and `pivot_row`. A cut whose slack leaves becomes active here, with a
    /// dual of zero.
    pub(super) fn compute_pivot_row(&mut self, leaving: Leaving) {
        match leaving {
            Leaving::Variable { position, sign } => {
                self.dual_direction.clear();
                self.dual_direction
                    .extend(self.basis.inverse.row(position).iter().map(|value| -sign * value));
            }
            Leaving::Slack { row } => {
                self.compute_edge_of_slack(row);
                self.dual_direction.push(1.0);
                self.basis.row_positions[row] = self.basis.active_rows.len();
                self.basis.active_rows.push(row);
                self.basis.duals.push(0.0);
            }
        }
        for (&row, &weight) in self.basis.active_rows.iter().zip(&self.dual_direction) {
            if weight.abs() > DROP_TOLERANCE {
                self.work += work::SPARSE_ENTRY * self.rows[row].terms.len() as u64;
                add_row_to(&mut self.pivot_row, &self.rows[row].terms, weight);
            }
        }
    }
}
