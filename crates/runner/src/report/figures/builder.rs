//! Charts that compare solvers, and the parts that all charts share.

use cdcsp_charts::{Axis, Chart, Content, Panel, Point, Scale};
use cdcsp_core::solvers::OPTIMALITY_GAP;
use itertools::Itertools;

use crate::analyse::profile::{self, Profile};
use crate::analyse::statistics::Estimate;
use crate::analyse::{Metric, Results, Sample};
use crate::experiment::parameters::value_text;
use crate::experiment::{Configuration, FigureKind, FigureSpec, Source, TestCase};
use crate::support::numbers::listed;

/// With more solvers than this, lines from case to case would hide the points.
const MAX_JOINED: usize = 10;

pub struct Builder<'a> {
    pub results: &'a Results,
    pub spec: &'a FigureSpec,
    /// The solvers to show.
    pub solvers: Vec<usize>,
}

/// Converts a cost ratio to percent above 1. A gap within the tolerance of a proof becomes zero.
pub fn gap(ratio: Estimate) -> Estimate {
    if (ratio.mean - 1.0).abs() < OPTIMALITY_GAP {
        ratio.scaled(0.0, 0.0)
    } else {
        ratio.scaled(100.0, -100.0)
    }
}

/// A mean over fewer instances than were planned has its n written beside it.
pub fn counted_point(x: f64, estimate: Estimate) -> Point {
    let label = if estimate.is_partial() { format!("n={}", estimate.n) } else { String::new() };
    Point { label, ..Point::of(x, estimate) }
}

/// Switches to a linear axis if some cost is below the reference's. A logarithmic axis would show
/// such a cost as a gap of zero.
pub fn show_savings(chart: &mut Chart) {
    if chart.y.scale == Scale::Log && chart.points().any(|point| point.y < 0.0) {
        chart.y = Axis::new(&chart.y.label.replace(", log scale", ""), Scale::Linear);
    }
}

impl Builder<'_> {
    pub fn solver(&self, index: usize) -> &Configuration {
        &self.results.experiment.solvers[index]
    }

    pub fn cases(&self) -> impl Iterator<Item = (usize, &String)> {
        self.results.experiment.cases.iter().map(|case| &case.label).enumerate()
    }

    /// The reference's name, or "the optimum" if the reference has proven every optimum.
    pub fn reference(&self) -> &str {
        let experiment = &self.results.experiment;
        let samples =
            self.cases().map(|(case, _)| self.results.sample(case, experiment.reference_index()?));
        let is_optimum = samples.flatten().all(|sample| sample.proven == sample.runs);
        if is_optimum && experiment.has_proving_reference() {
            "the optimum"
        } else {
            experiment.reference_name()
        }
    }

    /// What is measured, as a title and as an axis.
    pub fn measure(&self, kind: FigureKind) -> (&'static str, Axis) {
        let reference = self.reference();
        match kind {
            FigureKind::Time => {
                ("Computation time", Axis::new("Mean CPU time (s, log scale)", Scale::Log))
            }
            FigureKind::Gap => (
                "Excess cost",
                Axis::new(&format!("Mean cost above {reference} (%, log scale)"), Scale::Log),
            ),
            _ => {
                ("Cost ratio", Axis::new(&format!("Mean cost ratio to {reference}"), Scale::Linear))
            }
        }
    }

    pub fn point(&self, x: f64, sample: Option<&Sample>) -> Option<Point> {
        let estimate = match self.spec.kind {
            FigureKind::Time => sample?.time?,
            FigureKind::Gap => gap(sample?.ratio?),
            _ => sample?.ratio?,
        };
        Some(Point { flagged: sample?.flags.weakens(), ..counted_point(x, estimate) })
    }

    /// A note that lists the means over fewer instances. It is needed because a point's own label
    /// may not fit.
    pub fn partial_means(&self) -> Option<String> {
        const MAX_NAMED: usize = 4;
        let metrics: &[Metric] = match self.spec.kind {
            FigureKind::CostProfile | FigureKind::TimeProfile | FigureKind::CriticalDifference => {
                &[]
            }
            kind if kind.needs_traces() => &[],
            FigureKind::Time => &[Metric::Seconds],
            _ => &[Metric::Ratio],
        };
        let places = self.solvers.iter().cartesian_product(self.cases().collect_vec());
        let named = places.cartesian_product(metrics).filter_map(|((&solver, case), &metric)| {
            let estimate = self.results.sample(case.0, solver)?.estimate(metric)?;
            let (label, Estimate { n, planned, .. }) = (&self.solver(solver).label, estimate);
            estimate.is_partial().then(|| format!("{label} at {} (n={n} of {planned})", case.1))
        });
        let named = Some(listed(named, MAX_NAMED)).filter(|named| !named.is_empty())?;
        Some(format!("Means over fewer instances: {named}."))
    }

    pub fn lines(
        &self,
        along: &str,
        x: Axis,
        legend: Vec<String>,
        panels: Vec<Panel>,
    ) -> (Chart, String) {
        let (title, y) = self.measure(self.spec.kind);
        let mut chart = Chart::new(format!("{title} by {along}"), x, y, legend, panels);
        show_savings(&mut chart);
        let caption = format!("{} by {along}.", chart.y.label);
        (chart, caption)
    }

    pub fn by_case(&self) -> (Chart, String) {
        let cases = &self.results.experiment.cases;
        let names = cases.iter().map(|case| &case.name).unique().collect_vec();
        let variants = cases.iter().map(|case| &case.variant).unique().collect_vec();
        let series = |chosen: &[usize]| {
            let of_solver = |&solver: &usize| {
                chosen
                    .iter()
                    .zip(0..)
                    .filter_map(|(&case, x)| {
                        self.point(f64::from(x), self.results.sample(case, solver))
                    })
                    .collect()
            };
            self.solvers.iter().map(of_solver).collect()
        };
        let legend = self.solvers.iter().map(|&solver| self.solver(solver).label.clone()).collect();
        if variants.len() > 1 && cases.len() == names.len() * variants.len() {
            // Lines would suggest an order, which only the values of one swept number have.
            let is_one_number =
                |case: &TestCase| matches!(&case.swept[..], [(_, it)] if it.is_number());
            let is_one_sweep = cases.iter().all(is_one_number)
                && cases.iter().map(|case| &case.swept[0].0).all_equal()
                && cases.iter().map(|case| case.swept[0].1.as_f64()).is_sorted();
            let panel = |name: &&String| {
                let chosen: Vec<usize> =
                    (0..cases.len()).filter(|&case| cases[case].name == **name).collect();
                Panel {
                    title: name.to_string(),
                    content: Content::Points {
                        series: series(&chosen),
                        joined: is_one_sweep && self.solvers.len() <= MAX_JOINED,
                        front: vec![],
                    },
                }
            };
            // An axis that the spec has named needs only the values, if those all differ.
            let values = cases.iter().filter(|_| is_one_sweep).map(|it| value_text(&it.swept[0].1));
            let values = values.dedup().collect_vec();
            let is_named = self.spec.style.x_label.is_some() && values.len() == variants.len();
            let labels = if is_named { values } else { variants.into_iter().cloned().collect() };
            let x = Axis::new("Generator setting", Scale::Categories(labels));
            return self.lines("generator setting", x, legend, names.iter().map(panel).collect());
        }
        let are_sizes = cases.iter().all(|case| matches!(case.source, Source::Generated(_)));
        let label = if are_sizes { "Test case (data centers/user clusters)" } else { "Test case" };
        let x = Axis::new(
            label,
            Scale::Categories(self.cases().map(|(_, label)| label.clone()).collect()),
        );
        let content = Content::Points {
            series: series(&(0..cases.len()).collect::<Vec<_>>()),
            joined: are_sizes && self.solvers.len() <= MAX_JOINED,
            front: vec![],
        };
        self.lines("test case", x, legend, vec![Panel { title: String::new(), content }])
    }

    pub fn profile(&self, metric: Metric) -> (Chart, String) {
        let Profile { factors, instances, timed_apart } =
            profile::of(self.results, &self.solvers, metric);
        let (what, x) = match metric {
            Metric::Ratio => (
                "cost",
                Axis::new(
                    "Cost relative to the cheapest solver on the same instance",
                    Scale::Linear,
                ),
            ),
            Metric::Seconds => (
                "time",
                Axis::new(
                    "CPU time relative to the fastest solver on the same instance (log scale)",
                    Scale::Log,
                ),
            ),
        };
        let steps = |factors: &Vec<f64>| {
            let share = |count: u32| 100.0 * f64::from(count) / instances as f64;
            let rises =
                factors.iter().zip(1..).map(|(&factor, count)| Point::at(factor, share(count)));
            let mut points =
                factors.first().map(|_| Point::at(1.0, 0.0)).into_iter().chain(rises).collect_vec();
            // Among equal factors, the last point has the full count, so only that one is kept.
            points.reverse();
            points.dedup_by_key(|point| point.x);
            points.reverse();
            points
        };
        let legend = self.solvers.iter().map(|&solver| self.solver(solver).label.clone()).collect();
        let y = Axis {
            range: Some([-3.0, 103.0]),
            ..Axis::new("Instances within that factor (%)", Scale::Linear)
        };
        let panels = vec![Panel {
            title: String::new(),
            content: Content::Steps(factors.iter().map(steps).collect()),
        }];
        let caption = format!(
            "Performance profile of {what} over the {instances} instances that all these solvers \
             {}. Higher is better. A solver has solved an instance only if every run has a \
             solution{}.",
            if timed_apart > 0 { "were timed together on" } else { "run on" },
            if metric == Metric::Seconds { ", and none timed out" } else { "" }
        );
        let mut chart = Chart::new(format!("Performance profile: {what}"), x, y, legend, panels);
        let all: usize = self.results.experiment.cases.iter().map(|case| case.instances()).sum();
        if instances + timed_apart < all {
            chart.notes.push(format!(
                "Only {} of {all} instances count, because some solvers do not run on every case.",
                instances + timed_apart
            ));
        }
        chart.notes.extend((timed_apart > 0).then(|| {
            format!("{timed_apart} instances are left out, as the solvers were not timed together.")
        }));
        (chart, caption)
    }
}
