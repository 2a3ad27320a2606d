//! The settings of a sweep as points in a grid, and random draws from it.

use fastrand::Rng;
use itertools::Itertools;

use crate::experiment::Configuration;

/// The number of random draws that are allowed for each wanted setting. A draw may hit a setting
/// that is taken already.
const ATTEMPTS: usize = 20;

pub struct Dimension {
    pub length: usize,
    /// Whether the values are sorted numbers, so that neighbouring values are similar.
    pub is_ordered: bool,
}

/// A setting is an index into the grid, in which the last axis varies fastest.
pub struct SearchSpace(pub Vec<Dimension>);

impl SearchSpace {
    /// Builds the grid from all settings of one sweep, in the order in which a spec gives them.
    pub fn of(settings: &[&Configuration]) -> Self {
        let axis = |index: usize| {
            let values = settings.iter().map(|setting| &setting.swept[index].1).unique();
            let numbers: Vec<Option<f64>> = values.map(|value| value.as_f64()).collect();
            let is_monotone = numbers.is_sorted() || numbers.iter().rev().is_sorted();
            Dimension {
                length: numbers.len(),
                is_ordered: is_monotone && numbers.iter().all(Option::is_some),
            }
        };
        Self((0..settings[0].swept.len()).map(axis).collect())
    }

    pub fn len(&self) -> usize {
        self.0.iter().map(|axis| axis.length).product()
    }

    fn setting(&self, positions: impl IntoIterator<Item = usize>) -> usize {
        self.0
            .iter()
            .zip(positions)
            .fold(0, |setting, (axis, position)| setting * axis.length + position)
    }

    pub fn positions(&self, setting: usize) -> Vec<usize> {
        let mut span = self.len();
        let position = |axis: &Dimension| {
            span /= axis.length;
            setting / span % axis.length
        };
        self.0.iter().map(position).collect()
    }

    /// Up to `count` settings in which each axis's values are equally common (a Latin hypercube).
    pub fn spread(&self, count: usize, random: &mut Rng) -> Vec<usize> {
        if count >= self.len() {
            return (0..self.len()).collect();
        }
        let mut column = |axis: &Dimension| {
            let mut positions = (0..axis.length).collect_vec();
            random.shuffle(&mut positions);
            let mut column = positions.into_iter().cycle().take(count).collect_vec();
            random.shuffle(&mut column);
            column
        };
        let columns = self.0.iter().map(&mut column).collect_vec();
        let row = |index: usize| self.setting(columns.iter().map(|column| column[index]));
        (0..count).map(row).unique().collect()
    }

    /// Draws up to `count` settings near the leaders, most often near the first leader. A numeric
    /// parameter moves by up to `reach`, as a share of its axis.
    pub fn near(
        &self,
        leaders: &[usize],
        count: usize,
        reach: f64,
        random: &mut Rng,
    ) -> Vec<usize> {
        let draw = |_| {
            let rank = random.usize(..leaders.len()).min(random.usize(..leaders.len()));
            self.neighbour(leaders[rank], reach, random)
        };
        let drawn = (0..count.saturating_mul(ATTEMPTS)).map(draw);
        drawn.filter(|setting| !leaders.contains(setting)).unique().take(count).collect()
    }

    /// Draws a setting near this one. One parameter is always drawn again. With n parameters, each
    /// of the others is drawn again with a probability of 1/n.
    fn neighbour(&self, setting: usize, reach: f64, random: &mut Rng) -> usize {
        let (axes, mut positions) = (self.0.len(), self.positions(setting));
        let chosen = random.usize(0..axes);
        for (index, (axis, position)) in self.0.iter().zip(&mut positions).enumerate() {
            if index == chosen || random.usize(0..axes) == 0 {
                let steps = if axis.is_ordered {
                    (reach * axis.length as f64).ceil() as usize
                } else {
                    axis.length
                };
                *position = random
                    .usize(position.saturating_sub(steps)..axis.length.min(*position + steps + 1));
            }
        }
        self.setting(positions)
    }
}
