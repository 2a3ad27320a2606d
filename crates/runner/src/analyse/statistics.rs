//! Intervals and paired tests.

use std::cell::RefCell;
use std::collections::HashMap;

use statrs::distribution::{ChiSquared, Continuous, ContinuousCDF, Normal, StudentsT};

pub const ALPHA: f64 = 0.05;
/// Costs that differ by less than this share are equal. Adding up the same sum in another order can
/// change it by this much.
const ROUNDING: f64 = 1e-12;

pub fn costs_tie(a: f64, b: f64) -> bool {
    (a - b).abs() <= ROUNDING * a.abs().max(b.abs())
}

/// A mean and its 95% interval. A single value has no interval.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    pub n: usize,
    /// How many values there would be if every run had one.
    pub planned: usize,
    pub mean: f64,
    pub interval: Option<(f64, f64)>,
    /// The standard error.
    error: f64,
    /// The skewness of the mean, which is the skewness of the values divided by the square root of
    /// their number.
    skew: f64,
    /// How many of the values are not zero. For paired differences, this is the number of instances
    /// that do not tie.
    pub untied: usize,
    /// Whether it is a ratio of positive quantities, whose interval is symmetric on a logarithmic
    /// scale.
    is_factor: bool,
}

fn student(n: usize) -> Option<StudentsT> {
    StudentsT::new(0.0, 1.0, n.checked_sub(1)? as f64).ok()
}

/// The quantile with this much probability above it. statrs's `inverse_cdf` drifts beyond 10,000
/// degrees of freedom, by 7% at ten million, while its `sf` stays accurate. A few steps of Newton's
/// method correct that error.
fn critical_value(n: usize, tail: f64) -> Option<f64> {
    thread_local! {
        /// A quantile takes dozens of incomplete beta functions, and a report asks for the same few
        /// very often.
        static KNOWN: RefCell<HashMap<(usize, u64), f64>> = RefCell::default();
    }
    let distribution = student(n)?;
    let newton_step = |t: f64, _| t + (distribution.sf(t) - tail) / distribution.pdf(t);
    let compute = || (0..4).fold(distribution.inverse_cdf(1.0 - tail), newton_step);
    Some(KNOWN.with_borrow_mut(|known| *known.entry((n, tail.to_bits())).or_insert_with(compute)))
}

/// The mean. If all values are equal, it is exactly that value.
pub fn mean(values: &[f64]) -> Option<f64> {
    moments(values).map(|(mean, _)| mean)
}

pub fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    let lower = values.len().checked_sub(1)? / 2;
    Some(values[lower].midpoint(values[values.len() / 2]))
}

/// The mean and its standard error. Equal values give exactly that value and zero.
fn moments(values: &[f64]) -> Option<(f64, f64)> {
    let (first, n) = (*values.first()?, values.len() as f64);
    if values.iter().all(|&value| value == first) {
        return Some((first, 0.0));
    }
    let mean = values.iter().sum::<f64>() / n;
    Some((
        mean,
        (values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (n - 1.0) / n).sqrt(),
    ))
}

impl Estimate {
    pub fn of(values: &[f64]) -> Option<Self> {
        let (mean, error) = moments(values)?;
        let untied = values.iter().filter(|&&value| value != 0.0).count();
        let n = values.len() as f64;
        let third_moment =
            values.iter().map(|value| (value - mean).powi(3)).sum::<f64>() / n.powi(3);
        let skew = if error > 0.0 { third_moment / error.powi(3) } else { 0.0 };
        Some(Self { untied, skew, ..Self::around(mean, error, values.len()) })
    }

    fn around(mean: f64, error: f64, n: usize) -> Self {
        Self { n, planned: n, mean, interval: None, error, skew: 0.0, untied: n, is_factor: false }
            .among(1)
    }

    pub fn out_of(self, planned: usize) -> Self {
        Self { planned, ..self }
    }

    /// Whether it rests on fewer values than were planned.
    pub fn is_partial(self) -> bool {
        self.n < self.planned
    }

    /// The same estimate with its interval computed on the logarithmic scale, so that the inverse
    /// of a ratio has the inverse interval.
    pub fn as_factor(self) -> Self {
        Self { is_factor: self.mean > 0.0, ..self }.among(1).non_negative()
    }

    /// The geometric mean, from the mean of the logarithms.
    pub fn exponential(self) -> Self {
        let mean = self.mean.exp();
        Self { mean, error: mean * self.error, skew: 0.0, ..self }.as_factor()
    }

    /// The reciprocal of a factor.
    pub fn inverse(self) -> Self {
        Self { mean: self.mean.recip(), error: self.error / self.mean.powi(2), ..self }.as_factor()
    }

    /// The same estimate with its interval widened for this number of simultaneous comparisons
    /// (Bonferroni).
    pub fn among(self, comparisons: usize) -> Self {
        let reach = critical_value(self.n, ALPHA / 2.0 / comparisons as f64)
            .map(|critical| critical * self.error);
        let ends = |reach: f64| match self.is_factor {
            true => (self.mean / (reach / self.mean).exp(), self.mean * (reach / self.mean).exp()),
            false => (self.mean - reach, self.mean + reach),
        };
        Self { interval: reach.map(ends), ..self }
    }

    /// Like `among`, but the interval is also widened on the side of the values' long tail, by the
    /// first term of the Cornish-Fisher expansion (Johnson, 1978). Gaps are mostly zero and
    /// occasionally large. On such values the t-interval misses the true mean on that side far more
    /// often than it should. Verdicts use this interval.
    pub fn cautious(self, comparisons: usize) -> Self {
        let plain = self.among(comparisons);
        let widen = |(low, high): (f64, f64)| {
            let critical = (high - self.mean) / self.error;
            let shift = self.error * self.skew * (2.0 * critical.powi(2) + 1.0) / 6.0;
            (low + shift.min(0.0), high + shift.max(0.0))
        };
        if self.skew == 0.0 { plain } else { Self { interval: plain.interval.map(widen), ..plain } }
    }

    /// The level at which the cautious interval just reaches zero. It is never below the p of the
    /// t-test.
    pub fn cautious_p(self) -> Option<f64> {
        let distribution = student(self.n)?;
        if self.error == 0.0 {
            return Some(if self.mean == 0.0 { 1.0 } else { 0.0 });
        }
        let t = self.mean.abs() / self.error;
        // Only a long tail on the side of zero matters. Then t = c + skew (2 c^2 + 1) / 6, which is
        // solved for the critical value c in a form that also holds without skew.
        let skew = (-self.mean.signum() * self.skew).max(0.0);
        let rest = (t - skew / 6.0).max(0.0);
        let critical = 2.0 * rest / (1.0 + (1.0 + 4.0 * skew / 3.0 * rest).sqrt());
        Some((2.0 * distribution.sf(critical)).min(1.0))
    }

    /// The difference from an estimate on other instances: Welch's interval, with the smaller
    /// sample's degrees of freedom, which errs on the wide side.
    pub fn minus_independent(self, other: Self) -> Self {
        let difference = Self::around(
            self.mean - other.mean,
            self.error.hypot(other.error),
            self.n.min(other.n),
        );
        Self { untied: self.untied + other.untied, ..difference }
    }

    /// Cuts the interval off at zero, for a quantity that cannot be negative. On skewed values the
    /// t-interval can reach below zero.
    pub fn non_negative(self) -> Self {
        Self { interval: self.interval.map(|(low, high)| (low.max(0.0), high)), ..self }
    }

    /// A difference of cost ratios, in percentage points.
    pub fn in_points(self) -> Self {
        self.scaled(100.0, 0.0)
    }

    /// The mean of the pairs' first values divided by the mean of their second values, with an
    /// interval by the delta method.
    pub fn ratio_of_means(pairs: &[(f64, f64)]) -> Option<Self> {
        let (above, below) =
            pairs.iter().fold((0.0, 0.0), |sums, pair| (sums.0 + pair.0, sums.1 + pair.1));
        let ratio = Some(above / below).filter(|ratio| ratio.is_finite())?;
        let residuals: Vec<f64> = pairs.iter().map(|(a, b)| a - ratio * b).collect();
        Some(Self::around(ratio, moments(&residuals)?.1 * pairs.len() as f64 / below, pairs.len()))
    }

    /// The estimate of `factor * x + offset`.
    pub fn scaled(self, factor: f64, offset: f64) -> Self {
        let at = |value: f64| factor * value + offset;
        Self {
            mean: at(self.mean),
            error: factor.abs() * self.error,
            skew: factor.signum() * self.skew,
            is_factor: false,
            interval: self
                .interval
                .map(|(low, high)| (at(low).min(at(high)), at(low).max(at(high)))),
            ..self
        }
    }

    pub fn is_above(self, level: f64) -> bool {
        self.interval.is_some_and(|(low, _)| low > level)
    }

    pub fn is_below(self, level: f64) -> bool {
        self.interval.is_some_and(|(_, high)| high < level)
    }
}

/// The two-sided paired t-test on these differences, as `(t, p)`; `None` for fewer than two.
///
/// statrs's own test panics on equal differences. Here all zero gives p = 1, and any other constant
/// p = 0.
pub fn t_test(differences: &[f64]) -> Option<(f64, f64)> {
    let (distribution, (mean, error)) = (student(differences.len())?, moments(differences)?);
    let t = if mean == 0.0 { 0.0 } else { mean / error };
    // `1 - cdf` would lose small values.
    Some((t, if t.is_finite() { (2.0 * distribution.sf(t.abs())).min(1.0) } else { 0.0 }))
}

/// Holm's adjustment of one family of p-values. Missing ones stay missing, and do not count.
pub fn holm(p_values: &[Option<f64>]) -> Vec<Option<f64>> {
    let mut order: Vec<(f64, usize)> =
        p_values.iter().zip(0..).filter_map(|(p, index)| Some(((*p)?, index))).collect();
    order.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut adjusted, mut highest) = (vec![None; p_values.len()], 0.0_f64);
    for (rank, &(p, index)) in order.iter().enumerate() {
        highest = highest.max(p * (order.len() - rank) as f64).min(1.0);
        adjusted[index] = Some(highest);
    }
    adjusted
}

/// The two-sided p of Wilcoxon's signed-rank test, by SciPy's default rules: zeros are dropped and
/// ties share their ranks; p is exact for up to 50 differences without ties or zeros and up to 13
/// with them, and otherwise from the normal approximation. All zero gives 1.
pub fn wilcoxon(differences: &[f64]) -> Option<f64> {
    (differences.len() >= 2).then(|| signed_ranks(differences).1)
}

/// Like [`wilcoxon`], but on the nonzero differences only, so that p stays exact although some
/// instances tie. It also returns the sum of the signed ranks, as `(sum, p)`.
pub fn signed_rank_test(differences: &[f64]) -> Option<(f64, f64)> {
    let untied: Vec<f64> = differences.iter().copied().filter(|&it| it != 0.0).collect();
    (differences.len() >= 2).then(|| signed_ranks(&untied))
}

fn signed_ranks(differences: &[f64]) -> (f64, f64) {
    let mut sorted: Vec<f64> =
        differences.iter().copied().filter(|&difference| difference != 0.0).collect();
    sorted.sort_by(|a, b| a.abs().total_cmp(&b.abs()));
    // Ranks are doubled, so that shared ranks are whole numbers.
    let (mut ranks, mut positive, mut tie_term) = (Vec::new(), 0, 0.0);
    for tied in sorted.chunk_by(|a, b| a.abs() == b.abs()) {
        let rank = 2 * ranks.len() + tied.len() + 1;
        ranks.extend(std::iter::repeat_n(rank, tied.len()));
        positive += rank * tied.iter().filter(|&&difference| difference > 0.0).count();
        tie_term += (tied.len() as f64).powi(3) - tied.len() as f64;
    }
    let (n, total) = (ranks.len() as f64, ranks.iter().sum::<usize>());
    let smaller = positive.min(total - positive);
    let is_plain = tie_term == 0.0 && ranks.len() == differences.len();
    let tail = if ranks.is_empty() || differences.len() <= if is_plain { 50 } else { 13 } {
        let mut ways = vec![0.0; smaller + 1];
        ways[0] = 1.0;
        for &rank in &ranks {
            (rank..=smaller).rev().for_each(|sum| ways[sum] += ways[sum - rank]);
        }
        ways.iter().sum::<f64>() / n.exp2()
    } else {
        let deviation = ((n * (n + 1.0) * (2.0 * n + 1.0) - tie_term / 2.0) / 24.0).sqrt();
        Normal::standard().sf((total as f64 / 4.0 - smaller as f64 / 2.0) / deviation)
    };
    (positive as f64 - total as f64 / 2.0, (2.0 * tail).min(1.0))
}

/// Ranks from 1. Equal values share the mean of their ranks.
pub fn shared_ranks<T: Ord>(values: &[T]) -> Vec<f64> {
    let rank = |value: &T| {
        let below = values.iter().filter(|other| *other < value).count();
        let equal = values.iter().filter(|other| *other == value).count();
        below as f64 + (equal as f64 + 1.0) / 2.0
    };
    values.iter().map(rank).collect()
}

/// Friedman's test, as `(statistic, p)`, with the correction for ties. Each block has the
/// [`shared_ranks`] of the same treatments. Ties throughout give p = 1.
pub fn friedman(blocks: &[Vec<f64>]) -> Option<(f64, f64)> {
    let treatments = blocks.first()?.len();
    let distribution = ChiSquared::new(treatments.checked_sub(1)? as f64).ok()?;
    let centre = (treatments as f64 + 1.0) / 2.0;
    let excess =
        |treatment: usize| blocks.iter().map(|ranks| ranks[treatment] - centre).sum::<f64>();
    let between: f64 = (0..treatments).map(|treatment| excess(treatment).powi(2)).sum();
    let within: f64 = blocks.iter().flatten().map(|rank| (rank - centre).powi(2)).sum();
    let statistic = if within > 0.0 { (treatments - 1) as f64 * between / within } else { 0.0 };
    Some((statistic, distribution.sf(statistic)))
}
