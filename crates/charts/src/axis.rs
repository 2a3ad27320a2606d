//! An axis's range and ticks.
//!
//! plotters' own logarithmic axis has no labels within one decade (plotters-rs/plotters#654), never
//! returns on an empty range, and cannot take the negative lower end that a t-interval on skewed
//! times often has.

use crate::chart::{Axis, Scale};

/// Three positions on a logarithmic axis that shows zero, as shares of its length: the zero, the
/// break, and the start of the logarithmic part.
const ZERO: f64 = 0.04;
pub const BREAK: f64 = 0.105;
const AFTER_BREAK: f64 = 0.125;

pub struct AxisLayout {
    low: f64,
    high: f64,
    is_log: bool,
    pub has_break: bool,
    /// Each tick's value and label. A tick without a label is only a grid line.
    pub ticks: Vec<(f64, String)>,
}

impl AxisLayout {
    /// Like [`Self::new`], but uses the axis's own range if it has one.
    pub fn of(axis: &Axis, values: &[f64], interval_ends: &[f64], max_ticks: usize) -> Self {
        match (axis.range, &axis.scale) {
            (Some([low, high]), Scale::Linear) => Self::between(low, high, false, max_ticks),
            (Some([low, high]), Scale::Log) => Self::decades(low.log10(), high.log10(), max_ticks),
            _ => Self::new(&axis.scale, values, interval_ends, max_ticks),
        }
    }

    /// The range covers all `values`. It also covers the `interval_ends`, which come in pairs,
    /// unless an interval is so wide that the values would look flat.
    pub fn new(scale: &Scale, values: &[f64], interval_ends: &[f64], max_ticks: usize) -> Self {
        let span = |values: &mut dyn Iterator<Item = f64>| {
            values
                .filter(|value| value.is_finite())
                .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| {
                    (low.min(value), high.max(value))
                })
        };
        match scale {
            Scale::Categories(names) => Self {
                low: -0.5,
                high: names.len() as f64 - 0.5,
                is_log: false,
                has_break: false,
                ticks: names
                    .iter()
                    .zip(0..)
                    .map(|(name, index)| (f64::from(index), name.clone()))
                    .collect(),
            },
            Scale::Linear => {
                let (least, most) = span(&mut values.iter().copied());
                let mut widths: Vec<f64> =
                    interval_ends.chunks_exact(2).map(|ends| ends[1] - ends[0]).collect();
                widths.sort_by(f64::total_cmp);
                let reach =
                    widths.get(widths.len() / 2).map_or(0.0, |&median| median.max(most - least));
                let (low, high) = span(
                    &mut values
                        .iter()
                        .chain(interval_ends)
                        .map(|value| value.max(least - reach).min(most + reach)),
                );
                let is_whole = interval_ends.is_empty()
                    && high - low >= 1.0
                    && values.iter().all(|value| value.fract() == 0.0);
                if low <= high {
                    Self::linear(low, high, is_whole, max_ticks)
                } else {
                    Self::linear(0.0, 1.0, false, max_ticks)
                }
            }
            Scale::Log => {
                let (least, _) = span(&mut values.iter().copied().filter(|&value| value > 0.0));
                let (low, high) = span(
                    &mut values
                        .iter()
                        .chain(interval_ends)
                        .copied()
                        .filter(|&value| value >= least / 10.0),
                );
                let (low, high) = if low <= high { (low, high) } else { (0.1, 1.0) };
                Self::logarithmic(low, high, values.iter().any(|&value| value <= 0.0), max_ticks)
            }
        }
    }

    fn linear(low: f64, high: f64, is_whole: bool, max_ticks: usize) -> Self {
        let margin = if high - low > 1e-9 * high.abs() {
            0.05 * (high - low)
        } else {
            (0.01 * high.abs()).max(0.01)
        };
        Self::between(low - margin, high + margin, is_whole, max_ticks)
    }

    fn between(low: f64, high: f64, is_whole: bool, max_ticks: usize) -> Self {
        let rough = ((high - low) / max_ticks as f64).max(if is_whole { 1.0 } else { 0.0 });
        let decade = 10_f64.powf(rough.log10().floor());
        let step = [1.0, 2.0, 5.0]
            .into_iter()
            .map(|factor| factor * decade)
            .find(|&step| step >= rough)
            .unwrap_or(10.0 * decade);
        let decimals = (-step.log10().floor()).max(0.0) as usize;
        let ticks = ((low / step).ceil() as i64..=(high / step).floor() as i64)
            .map(|index| index as f64 * step)
            .map(|value| (value, format!("{value:.decimals$}")));
        let ticks: Vec<(f64, String)> = ticks.take(2 * max_ticks + 2).collect();
        // A single tick does not show the scale.
        if ticks.len() < 2 && max_ticks < 6 {
            return Self::between(low, high, is_whole, max_ticks + 1);
        }
        Self { low, high, is_log: false, has_break: false, ticks }
    }

    /// With `has_zero`, the axis starts with a zero, followed by a break.
    fn logarithmic(low: f64, high: f64, has_zero: bool, max_ticks: usize) -> Self {
        let margin =
            (0.05 * (high / low).log10()).max((0.8 - (high / low).log10()) / 2.0).max(0.05);
        let mut axis_layout = Self::decades(low.log10() - margin, high.log10() + margin, max_ticks);
        axis_layout.ticks.splice(..0, has_zero.then(|| (0.0, "0".to_owned())));
        Self { has_break: has_zero, ..axis_layout }
    }

    /// An axis from 10^`low` to 10^`high`.
    fn decades(low: f64, high: f64, max_ticks: usize) -> Self {
        let decades = high - low;
        // Such a short axis is nearly linear, and may contain no value of the form 1, 2 or 5 times
        // a power of ten. So it gets linear ticks.
        if decades < 0.79 {
            let ticks = Self::between(10_f64.powf(low), 10_f64.powf(high), false, max_ticks).ticks;
            return Self { low, high, is_log: true, has_break: false, ticks };
        }
        let factors: &[u8] =
            if decades < 2.0 || 3.0 * decades <= max_ticks as f64 { &[1, 2, 5] } else { &[1] };
        let every = (decades / max_ticks as f64).ceil().max(1.0) as i32;
        // Round exponents get the labels, unless only one of them is on the axis.
        let first = low.ceil() as i32;
        let round = (first..=high.floor() as i32).filter(|exponent| exponent % every == 0);
        let origin = if round.count() < 2 { first } else { 0 };
        let mut ticks = Vec::new();
        for exponent in low.floor() as i32..=high.ceil() as i32 {
            for &factor in factors {
                let value = f64::from(factor) * 10_f64.powi(exponent);
                if (low..=high).contains(&value.log10()) {
                    ticks.push((
                        value,
                        if (exponent - origin) % every == 0 {
                            power_label(factor, exponent)
                        } else {
                            String::new()
                        },
                    ));
                }
            }
        }
        Self { low, high, is_log: true, has_break: false, ticks }
    }

    /// A value's position, from 0 at the start of the axis to 1 at its end. A value outside the
    /// axis gets a position outside that range.
    pub fn share(&self, value: f64) -> f64 {
        let along = |value: f64| (value - self.low) / (self.high - self.low);
        match (self.is_log, self.has_break) {
            (false, _) => along(value),
            (true, false) => along(value.max(f64::MIN_POSITIVE).log10()),
            (true, true) if value <= 0.0 => ZERO,
            (true, true) => AFTER_BREAK + (1.0 - AFTER_BREAK) * along(value.log10()),
        }
    }

    /// The position of an interval's end, and whether it lies outside the axis and was cut off
    /// there.
    pub fn end(&self, value: f64) -> (f64, bool) {
        let (share, start) = (self.share(value), if self.has_break { AFTER_BREAK } else { 0.0 });
        (share.clamp(start, 1.0), !(start..=1.0).contains(&share))
    }
}

fn power_label(factor: u8, exponent: i32) -> String {
    if (-6..=6).contains(&exponent) {
        return format!(
            "{:.*}",
            (-exponent).max(0) as usize,
            f64::from(factor) * 10_f64.powi(exponent)
        );
    }
    format!("{factor}e{exponent}")
}
