//! The last step of a pivot: the exchange in the working basis and its inverse.

use super::basis::{BasicVariable, Entering, Leaving, NO_POSITION};
use super::lp::Simplex;

impl Simplex {
    /// Variables are the working basis's columns and active cuts its rows, so there are four kinds
    /// of exchange. When a slack leaves, `compute_pivot_row` has already made its cut active.
    pub(super) fn update_basis(&mut self, leaving: Leaving, entering: Entering) {
        self.basis.updates += 1;
        if let Leaving::Variable { position, .. } = leaving {
            let variable = self.basis.variables[position];
            self.basis.variable_counts[variable.site] -= u8::from(!variable.is_fixed);
        }
        match (leaving, entering) {
            (Leaving::Variable { position, .. }, Entering::Variable { site, vertex }) => {
                self.basis.variables[position] =
                    self.admit(BasicVariable::new(site, &self.basis.keys, vertex));
                self.basis.inverse.replace_column(position, &self.column);
            }
            (Leaving::Slack { .. }, Entering::Variable { site, vertex }) => {
                let variable = self.admit(BasicVariable::new(site, &self.basis.keys, vertex));
                self.basis.variables.push(variable);
                self.basis.inverse.grow(&self.column, &self.dual_direction);
            }
            (Leaving::Variable { position: column, .. }, Entering::Slack { position: row }) => {
                self.basis.inverse.shrink(column, row);
                self.basis.variables.swap_remove(column);
                self.deactivate(row);
            }
            (Leaving::Slack { .. }, Entering::Slack { position }) => {
                self.basis.inverse.replace_row(position, &self.dual_direction);
                self.deactivate(position);
            }
        }
        debug_assert_eq!(
            self.basis.variables.len(),
            self.basis.active_rows.len(),
            "the working basis is square"
        );
    }

    /// Counts an entering variable, and sets `column` to its entries.
    fn admit(&mut self, variable: BasicVariable) -> BasicVariable {
        self.basis.variable_counts[variable.site] += 1;
        debug_assert!(
            self.basis.variable_counts[variable.site] <= 2,
            "a triangle has two vertices besides its key"
        );
        self.basis.fill_column(&mut self.column, variable, &self.columns[variable.site]);
        variable
    }

    /// The last active row takes its position, as it does in the inverse.
    fn deactivate(&mut self, position: usize) {
        let basis = &mut self.basis;
        basis.duals.swap_remove(position);
        let row = basis.active_rows.swap_remove(position);
        if let Some(&moved) = basis.active_rows.get(position) {
            basis.row_positions[moved] = position;
        }
        basis.row_positions[row] = NO_POSITION;
    }
}
