//! The master problem's LP, solved by a dual simplex method made for its shape.
//!
//! A site's `(x, z)` ranges over a triangle with the corners closed, open at its minimum, and open at its maximum.
//! Each site rests at one corner, and the basis holds only *slides* from there towards another. The triangles
//! therefore need no rows, and the basis is as large as the number of binding cuts: small enough to keep its inverse.
//!
//! Nothing here has to be exact. [`Simplex::proven_bound`] is valid for any non-negative duals, so rounding errors
//! can slow the search but cannot make it wrong.

mod inverse;
mod pivot;

use super::cut::{CLOSED, Corners, Cut, Term};
use inverse::Inverse;

/// Allowed corners, as bits.
pub const ONLY_CLOSED: u8 = 0b001;
pub const ONLY_OPEN: u8 = 0b110;

const OPTIMALITY: f64 = 1e-10;
const NOWHERE: usize = usize::MAX;

#[derive(Clone, Copy)]
struct Slide {
    site: usize,
    from: usize,
    to: usize,
    /// Its site has since moved to another corner, so it must go to zero and leave.
    stale: bool,
}

#[derive(Clone, Copy)]
enum Leaving {
    /// A slide outside its bounds, and the sign of the change that it needs.
    Slide(usize, f64),
    /// A violated cut.
    Row(usize),
}

#[derive(Clone, Copy)]
enum Entering {
    Corner(usize, usize),
    /// The slack of the binding cut at this position.
    Slack(usize),
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum End {
    Optimal,
    /// The objective passed the cutoff, which is also how an infeasible LP ends.
    CutOff,
    Unfinished,
}

/// Everything that pivots change.
#[derive(Clone, Default)]
pub struct Basis {
    pub allowed: Vec<u8>,
    rest: Vec<usize>,
    slides: Vec<Slide>,
    /// The live slides of each site.
    sliding: Vec<u8>,
    binding: Vec<usize>,
    /// Each row's position in `binding`.
    position: Vec<usize>,
    /// A row for each slide, a column for each binding cut.
    inverse: Inverse,
    duals: Vec<f64>,
    /// Each corner's cost less its dual value.
    reduced: Vec<Corners>,
    /// Each row's activity minus its right side, with all sites at rest.
    resting_slack: Vec<f64>,
    objective: f64,
    pivots: usize,
}

impl Basis {
    /// `clone_from` that keeps the allocations.
    pub fn copy_from(&mut self, other: &Self) {
        self.allowed.clone_from(&other.allowed);
        self.rest.clone_from(&other.rest);
        self.slides.clone_from(&other.slides);
        self.sliding.clone_from(&other.sliding);
        self.binding.clone_from(&other.binding);
        self.position.clone_from(&other.position);
        self.inverse.copy_from(&other.inverse);
        self.duals.clone_from(&other.duals);
        self.reduced.clone_from(&other.reduced);
        self.resting_slack.clone_from(&other.resting_slack);
        (self.objective, self.pivots) = (other.objective, other.pivots);
    }
}

#[derive(Default)]
pub struct Simplex {
    costs: Vec<Corners>,
    /// Slightly shifted costs. Pivots use them, because ties would let the method cycle.
    shifted_costs: Vec<Corners>,
    pub rows: Vec<Cut>,
    columns: Vec<Vec<(usize, Corners)>>,
    pub basis: Basis,
    /// Multiply-adds so far, roughly: a clock that is the same on every machine.
    pub work: u64,
    amounts: Vec<f64>,
    slack: Vec<f64>,
    /// The direction in which the duals move, and what it does to each corner.
    direction: Vec<f64>,
    pull: Vec<Corners>,
    candidates: Vec<(f64, f64, Entering)>,
    column: Vec<f64>,
    slide_at: Vec<[usize; 2]>,
    /// Sites that the present ratio test has moved, and their old corners.
    flipped: Vec<(usize, usize)>,
    /// Rows and duals that show the last LP to be infeasible; otherwise empty.
    ray: Vec<(usize, f64)>,
}

impl Simplex {
    pub fn new(costs: Vec<Corners>, allowed: Vec<u8>) -> Self {
        let sites = costs.len();
        let noise = |site: usize, corner: usize| 1.0 + ((site * 3 + corner) as f64 * 0.618_033_988_749_895).fract();
        let shift = |(site, cost): (usize, &Corners)| {
            [0.0, cost[1] * (1.0 + 1e-8 * noise(site, 1)), cost[2] * (1.0 + 1e-8 * noise(site, 2))]
        };
        let mut simplex = Self {
            shifted_costs: costs.iter().enumerate().map(shift).collect(),
            costs,
            columns: vec![Vec::new(); sites],
            pull: vec![[0.0; 3]; sites],
            slide_at: vec![[NOWHERE; 2]; sites],
            basis: Basis { allowed, rest: vec![CLOSED; sites], sliding: vec![0; sites], ..Basis::default() },
            ..Self::default()
        };
        simplex.refresh();
        simplex
    }

    pub fn objective(&self) -> f64 {
        self.basis.objective
    }

    pub fn is_binding(&self, row: usize) -> bool {
        self.basis.position[row] != NOWHERE
    }

    pub fn add_row(&mut self, cut: Cut) {
        let row = self.rows.len();
        cut.terms.iter().for_each(|term| self.columns[term.site].push((row, term.corners)));
        self.basis
            .resting_slack
            .push(cut.terms.iter().map(|term| term.corners[self.basis.rest[term.site]]).sum::<f64>() - cut.at_least);
        self.basis.position.push(NOWHERE);
        self.rows.push(cut);
    }

    /// Takes out the rows that are not binding and that `idle` selects.
    pub fn remove_rows(&mut self, idle: impl Fn(&Cut) -> bool) -> Vec<Cut> {
        self.ray.clear();
        let positions = std::mem::take(&mut self.basis.position);
        self.basis.resting_slack.clear();
        self.columns.iter_mut().for_each(Vec::clear);
        let mut removed = Vec::new();
        for (cut, position) in std::mem::take(&mut self.rows).into_iter().zip(positions) {
            if position == NOWHERE && idle(&cut) {
                removed.push(cut);
                continue;
            }
            let row = self.rows.len();
            self.add_row(cut);
            self.basis.position[row] = position;
            if position != NOWHERE {
                self.basis.binding[position] = row;
            }
        }
        removed
    }

    pub fn allow(&mut self, site: usize, corners: u8) {
        if self.basis.allowed[site] != corners {
            self.basis.allowed[site] = corners;
            self.settle(site);
        }
    }

    /// Restores dual feasibility for one site: it must rest at its cheapest allowed corner.
    fn settle(&mut self, site: usize) {
        let basis = &mut self.basis;
        let (reduced, allowed, rest) = (basis.reduced[site], basis.allowed[site], basis.rest[site]);
        let cheapest = corners(allowed).min_by(|&a, &b| reduced[a].total_cmp(&reduced[b])).unwrap_or(CLOSED);
        let stays = allowed >> rest & 1 == 1 && reduced[rest] <= reduced[cheapest] + 10.0 * OPTIMALITY;
        if basis.sliding[site] > 0 {
            for slide in basis.slides.iter_mut().filter(|slide| slide.site == site && !slide.stale) {
                if !stays || allowed >> slide.to & 1 == 0 {
                    slide.stale = true;
                    basis.sliding[site] -= 1;
                }
            }
        }
        if !stays {
            basis.objective += reduced[cheapest] - reduced[rest];
            self.move_rest(site, cheapest);
        }
    }

    fn move_rest(&mut self, site: usize, corner: usize) {
        let old = std::mem::replace(&mut self.basis.rest[site], corner);
        for (row, values) in &self.columns[site] {
            self.basis.resting_slack[*row] += values[corner] - values[old];
        }
    }

    pub fn solve(&mut self, cutoff: f64, pivots: usize) -> End {
        self.ray.clear();
        for _ in 0..pivots {
            if self.basis.objective > cutoff {
                return End::CutOff;
            }
            if self.basis.pivots > 400 + 2 * self.basis.slides.len() {
                self.refresh();
            }
            self.update_primal();
            let Some((leaving, infeasibility)) = self.choose_leaving() else { return End::Optimal };
            self.set_direction(leaving);
            match self.move_duals(infeasibility, cutoff) {
                Some(entering) => self.pivot(leaving, entering),
                None => return End::CutOff,
            }
        }
        self.update_primal();
        End::Unfinished
    }

    /// Recomputes everything that pivots update. A basis that has gone bad is dropped, and solving starts afresh.
    pub fn refresh(&mut self) {
        let basis = &mut self.basis;
        let mut matrix = Vec::with_capacity(basis.slides.len().pow(2));
        for &slide in &basis.slides {
            fill_column(&mut self.column, slide, &self.columns, basis);
            matrix.extend(&self.column);
        }
        self.work += basis.slides.len().pow(3) as u64 / 2;
        let mut sound = basis.inverse.invert(&matrix, basis.slides.len());
        if sound {
            basis.duals.fill(0.0);
            for (position, slide) in basis.slides.iter().enumerate() {
                let cost = self.shifted_costs[slide.site][slide.to] - self.shifted_costs[slide.site][slide.from];
                basis.duals.iter_mut().zip(basis.inverse.row(position)).for_each(|(dual, value)| *dual += cost * value);
            }
            sound = basis.duals.iter().all(|&dual| dual > -1e-5 && dual.is_finite());
        }
        if !sound {
            basis.inverse.invert(&[], 0);
            basis.slides.clear();
            basis.binding.clear();
            basis.duals.clear();
            basis.sliding.fill(0);
            basis.position.fill(NOWHERE);
        }
        basis.pivots = 0;
        basis.reduced.clone_from(&self.shifted_costs);
        let mut objective = 0.0;
        for (&row, &dual) in basis.binding.iter().zip(&basis.duals) {
            add_terms(&mut basis.reduced, &self.rows[row].terms, -dual);
            objective += dual * self.rows[row].at_least;
        }
        basis.objective =
            objective + basis.reduced.iter().zip(&basis.rest).map(|(reduced, &rest)| reduced[rest]).sum::<f64>();
        for (slack, cut) in basis.resting_slack.iter_mut().zip(&self.rows) {
            *slack = cut.terms.iter().map(|term| term.corners[basis.rest[term.site]]).sum::<f64>() - cut.at_least;
        }
        (0..self.costs.len()).for_each(|site| self.settle(site));
    }

    /// The Lagrangian bound of the present duals, computed afresh from the true costs, less what rounding could
    /// have added. `reduced` receives each corner's reduced cost.
    pub fn proven_bound(&self, reduced: &mut Vec<Corners>) -> f64 {
        reduced.clone_from(&self.costs);
        let (mut bound, mut magnitude) = (0.0, 0.0);
        let present =
            self.basis.binding.iter().copied().zip(self.basis.duals.iter().copied()).filter(|_| self.ray.is_empty());
        for (row, dual) in present.chain(self.ray.iter().copied()).filter(|(_, dual)| *dual > 0.0) {
            let cut = &self.rows[row];
            add_terms(reduced, &cut.terms, -dual);
            bound += dual * cut.at_least;
            magnitude += dual * (cut.at_least.abs() + cut.terms.len() as f64);
        }
        for (reduced, &allowed) in reduced.iter().zip(&self.basis.allowed) {
            bound += least(reduced, allowed);
        }
        let bound = bound - 1e-14 * magnitude;
        if bound.is_finite() { bound } else { 0.0 }
    }

    /// Each site's weight on each corner, as of the end of [`Self::solve`].
    pub fn point(&self, point: &mut Vec<Corners>) {
        point.clear();
        point.extend(
            self.basis.rest.iter().map(|&rest| std::array::from_fn(|corner| f64::from(u8::from(corner == rest)))),
        );
        for (slide, &amount) in self.basis.slides.iter().zip(&self.amounts) {
            point[slide.site][slide.from] -= amount;
            point[slide.site][slide.to] += amount;
        }
    }
}

#[inline]
fn corners(allowed: u8) -> impl Iterator<Item = usize> {
    (0..3).filter(move |corner| allowed >> corner & 1 == 1)
}

/// The least value among the allowed corners.
#[inline]
pub fn least(values: &Corners, allowed: u8) -> f64 {
    corners(allowed).fold(f64::INFINITY, |least, corner| least.min(values[corner]))
}

#[inline]
fn add_terms(sums: &mut [Corners], terms: &[Term], weight: f64) {
    for term in terms {
        let sum = &mut sums[term.site];
        sum[1] += weight * term.corners[1];
        sum[2] += weight * term.corners[2];
    }
}

/// A slide's entries in the binding cuts.
fn fill_column(column: &mut Vec<f64>, slide: Slide, columns: &[Vec<(usize, Corners)>], basis: &Basis) {
    column.clear();
    column.resize(basis.binding.len(), 0.0);
    for (row, values) in &columns[slide.site] {
        if let Some(entry) = column.get_mut(basis.position[*row]) {
            *entry = values[slide.to] - values[slide.from];
        }
    }
}
