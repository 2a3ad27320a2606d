//! The bound-flipping ratio test, with Harris's tolerance: how far the duals move, and what enters
//! the basis.

use super::basis::{DUAL_TOLERANCE, Entering, NO_POSITION, PRIMAL_TOLERANCE};
use super::lp::{Breakpoint, Simplex};
use crate::solvers::compact::triangle::{Domain, PerVertex, Vertex};
use crate::solvers::compact::work;

/// The smallest entry to pivot on.
const PIVOT_TOLERANCE: f64 = 1e-8;
/// A dual ray is followed to this multiple of the cutoff, which the safe bound then passes with
/// room to spare.
const RAY_OVERSHOOT: f64 = 2.0;

impl Simplex {
    /// Moves the duals, and returns the entering variable; `None` when they could rise for ever.
    ///
    /// The dual objective rises at `slope`, which starts as the infeasibility. At a breakpoint some
    /// vertex becomes as cheap as its site's key. If the slope would stay positive, that site
    /// just flips keys and the step goes on.
    pub(super) fn ratio_test(&mut self, mut slope: f64, cutoff: f64) -> Option<Entering> {
        self.list_breakpoints(slope);
        self.flips.clear();
        let (mut step, mut objective) = (0.0, self.basis.objective);
        loop {
            let Some(next) = self.next_breakpoint() else {
                self.record_infeasibility(
                    step + (RAY_OVERSHOOT * cutoff - objective).max(0.0) / slope,
                );
                return None;
            };
            objective += slope * (next.step - step).max(0.0);
            step = step.max(next.step);
            match next.entering {
                // A site with a basic variable cannot flip: that variable's column is measured from
                // its key.
                Entering::Variable { site, vertex }
                    if self.basis.variable_counts[site] == 0
                        && slope - next.rate > PRIMAL_TOLERANCE =>
                {
                    slope -= next.rate;
                    self.flip(site, vertex);
                }
                entering => {
                    self.update_duals(step, objective);
                    return Some(entering);
                }
            }
        }
    }

    /// Lists those up to the first that is sure to end the step.
    fn list_breakpoints(&mut self, slope: f64) {
        self.breakpoints.clear();
        let mut horizon = f64::MAX;
        for (position, (&dual, &weight)) in
            self.basis.duals.iter().zip(&self.dual_direction).enumerate()
        {
            let (dual, rate) = (dual.max(0.0), -weight);
            if rate > PIVOT_TOLERANCE && dual <= horizon * rate {
                let entering = Entering::Slack { position };
                self.breakpoints.push(Breakpoint { step: dual / rate, rate, entering });
                horizon = horizon.min((dual + DUAL_TOLERANCE) / rate);
            }
        }
        for site in 0..self.pivot_row.len() {
            if self.may_break_before(site, horizon) {
                let first = self.breakpoints.len();
                self.list_breakpoints_of(site);
                if let [only] = self.breakpoints[first..]
                    && (only.rate >= slope || self.basis.variable_counts[site] > 0)
                {
                    horizon = horizon.min(only.step + DUAL_TOLERANCE / only.rate);
                }
            }
        }
        self.breakpoints.retain(|point| point.step <= horizon);
    }

    /// A quick test without branches, which most sites fail.
    #[inline]
    fn may_break_before(&self, site: usize, step: f64) -> bool {
        let (key, reduced, rates) =
            (self.basis.keys[site], &self.basis.reduced_costs[site], &self.pivot_row[site]);
        let breaks = |vertex: Vertex| {
            let rate = rates[vertex] - rates[key];
            (rate > PIVOT_TOLERANCE) & (reduced[vertex] - reduced[key] <= step * rate)
        };
        (self.basis.domains[site] != Domain::CLOSED)
            & (breaks(Vertex::Closed) | breaks(Vertex::Minimum) | breaks(Vertex::Maximum))
    }

    #[inline]
    fn list_breakpoints_of(&mut self, site: usize) {
        let (key, reduced, rates) =
            (self.basis.keys[site], &self.basis.reduced_costs[site], &self.pivot_row[site]);
        for vertex in self.basis.domains[site].vertices() {
            let rate = rates[vertex] - rates[key];
            let is_basic = || {
                let mut positions = self.variable_positions[site].iter();
                positions.any(|&position| {
                    position != NO_POSITION && self.basis.variables[position].vertex == vertex
                })
            };
            if rate > PIVOT_TOLERANCE && !is_basic() {
                let step = (reduced[vertex] - reduced[key]).max(0.0) / rate;
                self.breakpoints.push(Breakpoint {
                    step,
                    rate,
                    entering: Entering::Variable { site, vertex },
                });
            }
        }
    }

    /// Harris's two passes: among the breakpoints within the dual tolerance of the first, the
    /// largest pivot.
    fn next_breakpoint(&self) -> Option<Breakpoint> {
        let relaxed_steps =
            self.breakpoints.iter().map(|point| point.step + DUAL_TOLERANCE / point.rate);
        let longest = relaxed_steps.fold(f64::INFINITY, f64::min);
        self.breakpoints
            .iter()
            .filter(|point| point.step <= longest)
            .max_by(|a, b| a.rate.total_cmp(&b.rate))
            .copied()
    }

    /// The site's breakpoints are measured from its key, so they are listed anew.
    fn flip(&mut self, site: usize, key: Vertex) {
        self.flips.push((site, self.basis.keys[site]));
        self.set_key(site, key);
        self.work += work::SPARSE_ENTRY * self.breakpoints.len() as u64;
        self.breakpoints.retain(|point| match point.entering {
            Entering::Variable { site: other, .. } => other != site,
            Entering::Slack { .. } => true,
        });
        self.list_breakpoints_of(site);
    }

    fn update_duals(&mut self, step: f64, objective: f64) {
        self.basis.objective = objective;
        self.basis
            .duals
            .iter_mut()
            .zip(&self.dual_direction)
            .for_each(|(dual, weight)| *dual += step * weight);
        for (reduced, rates) in self.basis.reduced_costs.iter_mut().zip(&mut self.pivot_row) {
            reduced[Vertex::Minimum] -= step * rates[Vertex::Minimum];
            reduced[Vertex::Maximum] -= step * rates[Vertex::Maximum];
            *rates = PerVertex::ZERO;
        }
    }

    /// Records the duals that lie `step` along the ray, and returns to the basis as it was before
    /// this pivot.
    fn record_infeasibility(&mut self, step: f64) {
        let basis = &mut self.basis;
        let duals =
            basis.duals.iter().zip(&self.dual_direction).map(|(dual, weight)| dual + step * weight);
        self.infeasibility_proof.extend(basis.active_rows.iter().copied().zip(duals));
        for row in basis.active_rows.drain(basis.variables.len()..) {
            basis.row_positions[row] = NO_POSITION;
        }
        basis.duals.truncate(basis.variables.len());
        self.pivot_row.fill(PerVertex::ZERO);
        while let Some((site, key)) = self.flips.pop() {
            self.set_key(site, key);
        }
    }
}
