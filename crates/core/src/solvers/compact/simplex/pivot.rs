//! The steps of one pivot: what leaves the basis, where the duals move, and what enters.

use super::inverse::dot;
use super::{Entering, Leaving, NOWHERE, ONLY_CLOSED, OPTIMALITY, Simplex, Slide, add_terms, corners, fill_column};

const FEASIBILITY: f64 = 1e-8;
/// The smallest entry to pivot on.
const PIVOT: f64 = 1e-8;

impl Simplex {
    pub(super) fn update_primal(&mut self) {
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
    pub(super) fn choose_leaving(&mut self) -> Option<(Leaving, f64)> {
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

    pub(super) fn set_direction(&mut self, leaving: Leaving) {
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
    pub(super) fn move_duals(&mut self, mut slope: f64, cutoff: f64) -> Option<Entering> {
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
    pub(super) fn pivot(&mut self, leaving: Leaving, entering: Entering) {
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
}

fn squares(values: &[f64]) -> f64 {
    dot(values, values)
}
