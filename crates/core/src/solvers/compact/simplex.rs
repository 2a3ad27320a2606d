//! The master problem's LP, solved by a dual simplex method made for its shape.
//!
//! A site's `(x, z)` ranges over a triangle with the corners closed, open at its minimum, and open at its maximum.
//! Each site rests at one corner, and the basis holds only *slides* from there towards another. The triangles
//! therefore need no rows, and the basis is as large as the number of binding cuts: small enough to keep its inverse.
//!
//! Nothing here has to be exact. [`Simplex::proven_bound`] is valid for any non-negative duals, so rounding errors
//! can slow the search but cannot make it wrong.

use super::cut::{CLOSED, Corners, Cut, Term};
use super::inverse::Inverse;

/// Allowed corners, as bits.
pub const ONLY_CLOSED: u8 = 0b001;
pub const ONLY_OPEN: u8 = 0b110;

const FEASIBILITY: f64 = 1e-8;
const OPTIMALITY: f64 = 1e-10;
const PIVOT: f64 = 1e-8;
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

    fn update_primal(&mut self) {
        let basis = &self.basis;
        self.column.clear();
        self.column.extend(basis.binding.iter().map(|&row| -basis.resting_slack[row]));
        basis.inverse.times(&self.column, &mut self.amounts);
        self.slack.clone_from(&basis.resting_slack);
        for (slide, &amount) in basis.slides.iter().zip(&self.amounts).filter(|(_, amount)| amount.abs() > 1e-13) {
            self.work += 4 * self.columns[slide.site].len() as u64;
            for (row, values) in &self.columns[slide.site] {
                self.slack[*row] += amount * (values[slide.to] - values[slide.from]);
            }
        }
        self.work += (2 * basis.slides.len().pow(2) + 16 * basis.rest.len() + 2 * self.rows.len()) as u64;
    }

    /// The worst infeasibility, measured along its edge (dual steepest edge).
    fn choose_leaving(&mut self) -> Option<(Leaving, f64)> {
        self.slide_at.fill([NOWHERE; 2]);
        for (position, slide) in self.basis.slides.iter().enumerate().filter(|(_, slide)| !slide.stale) {
            let places = &mut self.slide_at[slide.site];
            places[usize::from(places[0] != NOWHERE)] = position;
        }
        for position in 0..self.amounts.len() {
            self.turn_if_overshot(position);
        }
        let mut best: (f64, Option<(Leaving, f64)>) = (0.0, None);
        for (position, (slide, &amount)) in self.basis.slides.iter().zip(&self.amounts).enumerate() {
            if amount < -FEASIBILITY || (slide.stale && amount > FEASIBILITY) {
                let score = amount * amount / (1.0 + squares(self.basis.inverse.row(position)));
                if score > best.0 {
                    best = (score, Some((Leaving::Slide(position, -amount.signum()), amount.abs())));
                }
            }
        }
        // A row's edge costs a product with the inverse, so only the few most violated rows are measured.
        for _ in 0..3 {
            let free_rows =
                self.slack.iter().enumerate().filter(|&(row, &slack)| slack < -FEASIBILITY && !self.is_binding(row));
            let Some((row, &slack)) = free_rows.min_by(|a, b| a.1.total_cmp(b.1)) else { break };
            if slack * slack <= best.0 {
                break;
            }
            self.slack[row] = 0.0;
            self.express_row(row);
            let score = slack * slack / (1.0 + squares(&self.direction));
            if score > best.0 {
                best = (score, Some((Leaving::Row(row), -slack)));
            }
        }
        best.1
    }

    /// A site whose slides add up to more than 1 has left its triangle. Resting it at the far corner instead turns
    /// that into one negative slide.
    fn turn_if_overshot(&mut self, position: usize) {
        let slide = self.basis.slides[position];
        let other = self.slide_at[slide.site].into_iter().find(|&other| other != position && other != NOWHERE);
        let beside = other.map_or(0.0, |other| self.amounts[other]);
        if slide.stale || self.amounts[position] + beside <= 1.0 + FEASIBILITY || self.amounts[position] < beside {
            return;
        }
        self.basis.inverse.negate_row(position, other);
        self.amounts[position] = 1.0 - self.amounts[position] - beside;
        self.basis.slides[position] = Slide { from: slide.to, to: slide.from, ..slide };
        if let Some(other) = other {
            self.basis.slides[other].from = slide.to;
        }
        self.move_rest(slide.site, slide.to);
    }

    /// Sets `direction` to minus the row's entries on the slides, times the inverse.
    fn express_row(&mut self, row: usize) {
        for term in &self.rows[row].terms {
            self.pull[term.site] = term.corners;
        }
        self.direction.clear();
        self.direction.resize(self.basis.slides.len(), 0.0);
        for (position, slide) in self.basis.slides.iter().enumerate() {
            let entry = self.pull[slide.site][slide.to] - self.pull[slide.site][slide.from];
            if entry != 0.0 {
                self.work += self.direction.len() as u64;
                self.direction
                    .iter_mut()
                    .zip(self.basis.inverse.row(position))
                    .for_each(|(sum, value)| *sum -= entry * value);
            }
        }
        self.rows[row].terms.iter().for_each(|term| self.pull[term.site] = [0.0; 3]);
    }

    fn set_direction(&mut self, leaving: Leaving) {
        match leaving {
            Leaving::Slide(position, sign) => {
                self.direction.clear();
                self.direction.extend(self.basis.inverse.row(position).iter().map(|value| -sign * value));
            }
            Leaving::Row(row) => {
                self.express_row(row);
                self.direction.push(1.0);
                self.basis.position[row] = self.basis.binding.len();
                self.basis.binding.push(row);
                self.basis.duals.push(0.0);
            }
        }
        for (&row, &weight) in self.basis.binding.iter().zip(&self.direction).filter(|(_, weight)| weight.abs() > 1e-14)
        {
            self.work += 4 * self.rows[row].terms.len() as u64;
            add_terms(&mut self.pull, &self.rows[row].terms, weight);
        }
    }

    /// The ratio test. It passes a breakpoint, and lets that site change corners, while the dual objective still
    /// rises at a positive `slope`. `None` when the duals could rise for ever.
    fn move_duals(&mut self, mut slope: f64, cutoff: f64) -> Option<Entering> {
        self.candidates.clear();
        for (position, (&dual, &weight)) in self.basis.duals.iter().zip(&self.direction).enumerate() {
            if weight < -PIVOT {
                self.candidates.push((dual.max(0.0) / -weight, -weight, Entering::Slack(position)));
            }
        }
        for site in 0..self.pull.len() {
            if self.basis.allowed[site] != ONLY_CLOSED && self.pull[site] != [0.0; 3] {
                self.list_corners(site);
            }
        }
        let (mut step, mut objective) = (0.0, self.basis.objective);
        self.flipped.clear();
        let entering = loop {
            // Harris: among the breakpoints within the tolerance of the first, take the largest pivot.
            let reach =
                self.candidates.iter().fold(f64::INFINITY, |reach, &(at, rate, _)| reach.min(at + OPTIMALITY / rate));
            let first = self.candidates.iter().filter(|(at, ..)| *at <= reach).max_by(|a, b| a.1.total_cmp(&b.1));
            let Some(&(at, rate, entering)) = first else {
                self.keep_ray(step + (2.0 * cutoff - objective).max(0.0) / slope);
                return None;
            };
            objective += slope * (at - step).max(0.0);
            step = step.max(at);
            match entering {
                Entering::Corner(site, corner) if self.basis.sliding[site] == 0 && slope - rate > FEASIBILITY => {
                    slope -= rate;
                    self.flipped.push((site, self.basis.rest[site]));
                    self.move_rest(site, corner);
                    self.work += 4 * self.candidates.len() as u64;
                    self.candidates
                        .retain(|(.., other)| !matches!(other, Entering::Corner(other, _) if *other == site));
                    self.list_corners(site);
                }
                _ => break entering,
            }
        };
        self.basis.objective = objective;
        self.basis.duals.iter_mut().zip(&self.direction).for_each(|(dual, weight)| *dual += step * weight);
        for (reduced, pull) in self.basis.reduced.iter_mut().zip(&mut self.pull) {
            *reduced = [0.0, reduced[1] - step * pull[1], reduced[2] - step * pull[2]];
            *pull = [0.0; 3];
        }
        Some(entering)
    }

    /// Records the duals that lie `step` along the direction, and returns to the basis before the ratio test.
    fn keep_ray(&mut self, step: f64) {
        let basis = &mut self.basis;
        self.ray.extend(
            basis
                .binding
                .iter()
                .zip(&basis.duals)
                .zip(&self.direction)
                .map(|((&row, dual), weight)| (row, dual + step * weight)),
        );
        for row in basis.binding.drain(basis.slides.len()..) {
            basis.position[row] = NOWHERE;
        }
        basis.duals.truncate(basis.slides.len());
        self.pull.fill([0.0; 3]);
        while let Some((site, corner)) = self.flipped.pop() {
            self.move_rest(site, corner);
        }
    }

    #[inline]
    fn list_corners(&mut self, site: usize) {
        let (rest, reduced, pull) = (self.basis.rest[site], &self.basis.reduced[site], &self.pull[site]);
        for corner in corners(self.basis.allowed[site]) {
            let rate = pull[corner] - pull[rest];
            let is_basic = || {
                self.slide_at[site]
                    .iter()
                    .any(|&position| position != NOWHERE && self.basis.slides[position].to == corner)
            };
            if rate > PIVOT && !is_basic() {
                self.candidates.push((
                    (reduced[corner] - reduced[rest]).max(0.0) / rate,
                    rate,
                    Entering::Corner(site, corner),
                ));
            }
        }
    }

    /// When a row leaves, `set_direction` has already appended it to the binding cuts.
    fn pivot(&mut self, leaving: Leaving, entering: Entering) {
        let basis = &mut self.basis;
        basis.pivots += 1;
        if let Leaving::Slide(position, _) = leaving {
            let slide = basis.slides[position];
            basis.sliding[slide.site] -= u8::from(!slide.stale);
        }
        match entering {
            Entering::Corner(site, to) => {
                let slide = Slide { site, from: basis.rest[site], to, stale: false };
                basis.sliding[site] += 1;
                fill_column(&mut self.column, slide, &self.columns, basis);
                match leaving {
                    Leaving::Slide(position, _) => {
                        basis.inverse.replace_column(position, &self.column);
                        basis.slides[position] = slide;
                    }
                    Leaving::Row(_) => {
                        basis.inverse.grow(&self.column, &self.direction);
                        basis.slides.push(slide);
                    }
                }
            }
            Entering::Slack(freed) => {
                match leaving {
                    Leaving::Slide(position, _) => {
                        basis.inverse.shrink(position, freed);
                        basis.slides.swap_remove(position);
                    }
                    Leaving::Row(_) => basis.inverse.replace_row(freed, &self.direction),
                }
                basis.duals.swap_remove(freed);
                let row = basis.binding.swap_remove(freed);
                if let Some(&moved) = basis.binding.get(freed) {
                    basis.position[moved] = freed;
                }
                basis.position[row] = NOWHERE;
            }
        }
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

fn squares(values: &[f64]) -> f64 {
    super::inverse::dot(values, values)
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
