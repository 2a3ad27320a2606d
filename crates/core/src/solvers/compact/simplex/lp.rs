//! The LP's data, the changes that the search makes to it, and the main loop.

use super::basis::{Basis, DUAL_TOLERANCE, Entering, NO_POSITION};
use super::inverse::Inverse;
use crate::solvers::Monitor;
use crate::solvers::compact::cut::{Cut, Term};
use crate::solvers::compact::triangle::{Domain, PerVertex, Vertex};

/// Each cost is raised by one to two times this share, because ties would let the method cycle.
const PERTURBATION: f64 = 1e-8;
/// The multiples of this number have well spread fractional parts, which makes the perturbations
/// differ without a random source.
const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;
/// The inverse is recomputed after this many pivots, and two more for each of its rows.
const REFACTORISATION_PERIOD: usize = 400;
/// A recomputed dual further below zero shows that the basis has gone bad.
const MAX_DUAL_ERROR: f64 = 1e-5;
/// A key this little dearer than another vertex stays. The ratio test leaves such differences on
/// purpose.
const KEY_TOLERANCE: f64 = 10.0 * DUAL_TOLERANCE;

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Termination {
    Optimal,
    /// The objective passed the cutoff, which is also how an infeasible LP ends.
    Cutoff,
    PivotLimit,
}

/// A step length at which a reduced cost or a dual reaches zero, in the ratio test.
#[derive(Clone, Copy)]
pub(super) struct Breakpoint {
    pub step: f64,
    /// How fast it falls: the size of the pivot, if it enters.
    pub rate: f64,
    pub entering: Entering,
}

#[derive(Clone, Default)]
pub struct Simplex {
    pub(super) costs: Vec<PerVertex>,
    /// Pivots use these, and bounds the true costs.
    perturbed_costs: Vec<PerVertex>,
    pub(super) rows: Vec<Cut>,
    /// Each site's rows and coefficients.
    pub(super) columns: Vec<Vec<(usize, PerVertex)>>,
    pub(super) basis: Basis,
    /// Counted work so far.
    pub work: u64,
    /// Rows and duals, far along a dual ray, that show the last LP to be infeasible; otherwise
    /// empty.
    pub(super) infeasibility_proof: Vec<(usize, f64)>,

    // The rest lives for one pivot, and is kept only to spare allocations.
    /// The values of the basic variables.
    pub(super) values: Vec<f64>,
    pub(super) slacks: Vec<f64>,
    /// The direction in which the duals move: the leaving variable's row of the inverse.
    pub(super) dual_direction: Vec<f64>,
    /// That direction times the rows: how fast each reduced cost falls. All zero between pivots.
    pub(super) pivot_row: Vec<PerVertex>,
    pub(super) breakpoints: Vec<Breakpoint>,
    pub(super) column: Vec<f64>,
    /// For each site, the positions of its basic variables that are not fixed. A triangle has at
    /// most two.
    pub(super) variable_positions: Vec<[usize; 2]>,
    /// Sites whose keys the ratio test has flipped, and their old keys.
    pub(super) flips: Vec<(usize, Vertex)>,
}

fn perturbed(site: usize, costs: &PerVertex) -> PerVertex {
    let cost = |vertex: Vertex| {
        let noise = 1.0 + ((site * 3 + vertex as usize) as f64 * GOLDEN_RATIO).fract();
        costs[vertex] * (1.0 + PERTURBATION * noise)
    };
    PerVertex::when_open(cost(Vertex::Minimum), cost(Vertex::Maximum))
}

/// Adds `weight` times a row to a dense vector.
#[inline]
pub(super) fn add_row_to(sums: &mut [PerVertex], terms: &[Term], weight: f64) {
    for term in terms {
        let sum = &mut sums[term.site];
        sum[Vertex::Minimum] += weight * term.coefficients[Vertex::Minimum];
        sum[Vertex::Maximum] += weight * term.coefficients[Vertex::Maximum];
    }
}

fn slack_at(keys: &[Vertex], cut: &Cut) -> f64 {
    cut.terms.iter().map(|term| term.coefficients[keys[term.site]]).sum::<f64>() - cut.at_least
}

impl Simplex {
    /// An LP without rows. Every site starts at its cheapest vertex, which is dual feasible.
    pub fn new(costs: Vec<PerVertex>, domains: Vec<Domain>) -> Self {
        let sites = costs.len();
        let mut simplex = Self {
            perturbed_costs: costs
                .iter()
                .enumerate()
                .map(|(site, costs)| perturbed(site, costs))
                .collect(),
            costs,
            columns: vec![Vec::new(); sites],
            pivot_row: vec![PerVertex::ZERO; sites],
            variable_positions: vec![[NO_POSITION; 2]; sites],
            basis: Basis {
                domains,
                keys: vec![Vertex::Closed; sites],
                variable_counts: vec![0; sites],
                ..Basis::default()
            },
            ..Self::default()
        };
        simplex.recompute_from_duals();
        simplex
    }

    /// The dual simplex method, for at most `pivots` pivots and until the monitor stops it.
    pub fn solve(&mut self, cutoff: f64, pivots: usize, monitor: &Monitor) -> Termination {
        self.infeasibility_proof.clear();
        for _ in 0..pivots {
            if self.basis.objective > cutoff {
                return Termination::Cutoff;
            }
            if self.basis.updates > REFACTORISATION_PERIOD + 2 * self.basis.variables.len() {
                self.refactorise(monitor);
            }
            if monitor.must_stop() {
                break;
            }
            self.compute_primal();
            let Some((leaving, infeasibility)) = self.choose_leaving() else {
                return Termination::Optimal;
            };
            self.compute_pivot_row(leaving);
            let Some(entering) = self.ratio_test(infeasibility, cutoff) else {
                return Termination::Cutoff;
            };
            self.update_basis(leaving, entering);
        }
        self.compute_primal();
        Termination::PivotLimit
    }

    /// With the perturbed costs, and with whatever error the updates have gathered.
    pub fn objective(&self) -> f64 {
        self.basis.objective
    }

    /// Each site's weights, as of the end of [`Self::solve`].
    pub fn point(&self, point: &mut Vec<PerVertex>) {
        point.clear();
        point.extend(self.basis.keys.iter().map(|&key| PerVertex::at(key)));
        for (variable, &value) in self.basis.variables.iter().zip(&self.values) {
            point[variable.site][variable.key] -= value;
            point[variable.site][variable.vertex] += value;
        }
    }

    pub fn save(&self, into: &mut Basis) {
        into.copy_from(&self.basis);
    }

    /// Returns to a saved basis and its domains. The rows must not have changed since.
    pub fn restore(&mut self, saved: &Basis) {
        self.basis.copy_from(saved);
    }

    pub fn rows(&self) -> &[Cut] {
        &self.rows
    }

    /// The new row's slack is basic, so the basis stays dual feasible.
    pub fn add_row(&mut self, cut: Cut) {
        let row = self.rows.len();
        cut.terms.iter().for_each(|term| self.columns[term.site].push((row, term.coefficients)));
        self.basis.slacks_at_keys.push(slack_at(&self.basis.keys, &cut));
        self.basis.row_positions.push(NO_POSITION);
        self.rows.push(cut);
    }

    pub fn stamp_active_rows(&mut self, node: u64) {
        self.basis.active_rows.iter().for_each(|&row| self.rows[row].last_active = node);
    }

    /// Takes out those inactive rows that `is_idle` selects. The others are renumbered.
    pub fn remove_inactive_rows(&mut self, is_idle: impl Fn(&Cut) -> bool) -> Vec<Cut> {
        self.infeasibility_proof.clear();
        let positions = std::mem::take(&mut self.basis.row_positions);
        self.basis.slacks_at_keys.clear();
        self.columns.iter_mut().for_each(Vec::clear);
        let mut removed = Vec::new();
        for (cut, position) in std::mem::take(&mut self.rows).into_iter().zip(positions) {
            if position == NO_POSITION && is_idle(&cut) {
                removed.push(cut);
                continue;
            }
            let row = self.rows.len();
            self.add_row(cut);
            self.basis.row_positions[row] = position;
            if position != NO_POSITION {
                self.basis.active_rows[position] = row;
            }
        }
        removed
    }

    pub fn domains(&self) -> &[Domain] {
        &self.basis.domains
    }

    pub fn set_domain(&mut self, site: usize, domain: Domain) {
        if self.basis.domains[site] != domain {
            self.basis.domains[site] = domain;
            self.restore_dual_feasibility(site);
        }
    }

    pub fn narrow(&mut self, site: usize, to: Domain) {
        self.set_domain(site, self.basis.domains[site] & to);
    }

    /// Makes the cheapest vertex in the site's domain its key. Every variable is boxed, so this
    /// always works, and the method needs no first phase.
    fn restore_dual_feasibility(&mut self, site: usize) {
        let basis = &mut self.basis;
        let (reduced, domain, key) =
            (basis.reduced_costs[site], basis.domains[site], basis.keys[site]);
        let cheapest = domain
            .vertices()
            .min_by(|&a, &b| reduced[a].total_cmp(&reduced[b]))
            .unwrap_or(Vertex::Closed);
        let key_stays = domain.allows(key) && reduced[key] <= reduced[cheapest] + KEY_TOLERANCE;
        if basis.variable_counts[site] > 0 {
            for variable in basis
                .variables
                .iter_mut()
                .filter(|variable| variable.site == site && !variable.is_fixed)
            {
                if !key_stays || !domain.allows(variable.vertex) {
                    variable.is_fixed = true;
                    basis.variable_counts[site] -= 1;
                }
            }
        }
        if !key_stays {
            basis.objective += reduced[cheapest] - reduced[key];
            self.set_key(site, cheapest);
        }
    }

    pub(super) fn set_key(&mut self, site: usize, key: Vertex) {
        let old = std::mem::replace(&mut self.basis.keys[site], key);
        for (row, coefficients) in &self.columns[site] {
            self.basis.slacks_at_keys[*row] += coefficients[key] - coefficients[old];
        }
    }

    /// Recomputes everything that pivots update. A basis that has gone bad is dropped, and solving
    /// starts afresh. If the monitor stops it, nothing changes.
    pub fn refactorise(&mut self, monitor: &Monitor) {
        match self.inverse_of_working_basis(monitor) {
            Some(inverse) => self.basis.inverse = inverse,
            None if monitor.must_stop() => return,
            None => self.basis.clear(),
        }
        if !self.recompute_duals() {
            self.basis.clear();
        }
        self.recompute_from_duals();
    }

    fn recompute_from_duals(&mut self) {
        let basis = &mut self.basis;
        basis.updates = 0;
        basis.reduced_costs.clone_from(&self.perturbed_costs);
        let mut right_sides = 0.0;
        for (&row, &dual) in basis.active_rows.iter().zip(&basis.duals) {
            add_row_to(&mut basis.reduced_costs, &self.rows[row].terms, -dual);
            right_sides += dual * self.rows[row].at_least;
        }
        let at_keys: f64 =
            basis.reduced_costs.iter().zip(&basis.keys).map(|(reduced, &key)| reduced[key]).sum();
        basis.objective = right_sides + at_keys;
        for (slack, cut) in basis.slacks_at_keys.iter_mut().zip(&self.rows) {
            *slack = slack_at(&basis.keys, cut);
        }
        (0..self.costs.len()).for_each(|site| self.restore_dual_feasibility(site));
    }

    /// `None` if it is nearly singular, or the monitor stops it.
    fn inverse_of_working_basis(&mut self, monitor: &Monitor) -> Option<Inverse> {
        let size = self.basis.variables.len();
        let mut inverse = Inverse::identity(size);
        for (position, &variable) in self.basis.variables.iter().enumerate() {
            self.basis.fill_column(&mut self.column, variable, &self.columns[variable.site]);
            if monitor.must_stop() || !inverse.bring_in(position, &self.column) {
                return None;
            }
        }
        self.work += size.pow(3) as u64 / 2;
        Some(inverse)
    }

    /// The basic costs times the inverse. False if they are not dual feasible.
    fn recompute_duals(&mut self) -> bool {
        let basis = &mut self.basis;
        basis.duals.fill(0.0);
        for (position, variable) in basis.variables.iter().enumerate() {
            let cost = variable.entry(&self.perturbed_costs[variable.site]);
            basis
                .duals
                .iter_mut()
                .zip(basis.inverse.row(position))
                .for_each(|(dual, value)| *dual += cost * value);
        }
        basis.duals.iter().all(|&dual| dual > -MAX_DUAL_ERROR && dual.is_finite())
    }
}
