//! From results and a figure's spec to a chart and its caption.

mod sweeps;

use super::style::MAX_SERIES;
use super::{Axis, Chart, Content, Panel, Point, Scale};
use crate::analyse::tuning::{pareto_front, profile};
use crate::analyse::{Flags, Metric, Results, Sample};
use crate::plan::{Configuration, FigureKind, FigureSpec, Source};

const MAX_PANELS: usize = 12;
/// With more solvers than this, lines from case to case would hide the points.
const MAX_JOINED: usize = 10;

pub struct Figure {
    pub name: String,
    pub caption: String,
    pub chart: Chart,
}

struct Builder<'a> {
    results: &'a Results,
    spec: &'a FigureSpec,
    /// The solvers to show.
    solvers: Vec<usize>,
}

pub fn describe(results: &Results, spec: &FigureSpec) -> Figure {
    let experiment = &results.experiment;
    let is_shown = |solver: &Configuration| spec.solvers.as_ref().is_none_or(|names| names.contains(&solver.name));
    let builder = Builder {
        results,
        spec,
        solvers: (0..experiment.solvers.len()).filter(|&solver| is_shown(&experiment.solvers[solver])).collect(),
    };
    let (mut chart, caption) = match (spec.kind, &spec.x, &spec.y) {
        (FigureKind::HeatMap, Some(x), Some(y)) => builder.heat_map(x, y),
        (FigureKind::Pareto, ..) => builder.pareto(),
        (FigureKind::CostProfile, ..) => builder.profile(Metric::Ratio),
        (FigureKind::TimeProfile, ..) => builder.profile(Metric::Seconds),
        (_, Some(parameter), _) => builder.by_parameter(parameter),
        _ => builder.by_case(),
    };
    chart.title = spec.title.clone().unwrap_or(chart.title);
    trim(&mut chart);
    let flags: Flags = results
        .samples
        .iter()
        .filter(|((_, solver), _)| builder.solvers.binary_search(solver).is_ok())
        .map(|(_, sample)| sample.flags)
        .sum();
    let has_points = chart.panels.iter().any(|panel| matches!(&panel.content, Content::Points { series, .. } if series.iter().flatten().any(|point| point.flagged)));
    if flags.weakens() {
        chart.notes.push(format!(
            "Runs: {}.{}",
            flags.describe(),
            if has_points { " Circled points are affected." } else { "" }
        ));
    }
    let counts = || experiment.cases.iter().map(|case| case.instances());
    let (fewest, most) = (counts().min().unwrap_or(0), counts().max().unwrap_or(0));
    let instances = format!(
        "{}{most} instance{} a case",
        if fewest < most { format!("{fewest} to ") } else { String::new() },
        if most == 1 { "" } else { "s" }
    );
    if experiment.quick {
        chart.notes.push(format!("Quick run with only {instances}: not for citation."));
    }
    let repaired = if flags.weakens() || flags.count("repaired") == 0 {
        String::new()
    } else {
        format!(" Runs: {}.", flags.describe())
    };
    Figure {
        name: spec.name.clone(),
        caption: format!("{caption} {instances}.{repaired} {}", chart.notes.join(" ")).trim().to_owned(),
        chart,
    }
}

/// Keeps a chart legible, and says what it left out. A series without points stays in the legend, marked.
fn trim(chart: &mut Chart) {
    for (shown, most, what) in [(chart.legend.len(), MAX_SERIES, "series"), (chart.panels.len(), MAX_PANELS, "panels")]
    {
        if shown > most {
            chart.notes.push(format!("The first {most} of {shown} {what} are shown; summary.csv has all."));
        }
    }
    chart.legend.truncate(MAX_SERIES);
    chart.panels.truncate(MAX_PANELS);
    let mut is_empty = vec![true; chart.legend.len()];
    for panel in &mut chart.panels {
        if let Content::Points { series, .. } | Content::Steps(series) = &mut panel.content {
            series.truncate(MAX_SERIES);
            is_empty.iter_mut().zip(series).for_each(|(is_empty, points)| *is_empty &= points.is_empty());
        }
    }
    chart
        .legend
        .iter_mut()
        .zip(is_empty)
        .filter(|(_, is_empty)| *is_empty)
        .for_each(|(name, _)| name.push_str(" (no results)"));
}

fn distinct<T: PartialEq>(items: impl Iterator<Item = T>) -> Vec<T> {
    items.fold(Vec::new(), |mut found, item| {
        if !found.contains(&item) {
            found.push(item);
        }
        found
    })
}

fn chart(title: String, x: Axis, y: Axis, legend: Vec<String>, panels: Vec<Panel>) -> Chart {
    Chart { title, notes: Vec::new(), x, y, legend, panels }
}

impl Builder<'_> {
    fn solver(&self, index: usize) -> &Configuration {
        &self.results.experiment.solvers[index]
    }

    fn cases(&self) -> impl Iterator<Item = (usize, &String)> {
        self.results.experiment.cases.iter().map(|case| &case.label).enumerate()
    }

    /// The reference by name, unless it has proven every optimum.
    fn reference(&self) -> &str {
        let experiment = &self.results.experiment;
        let samples = self.cases().map(|(case, _)| self.results.sample(case, experiment.reference_index()));
        let is_optimum = samples.flatten().all(|sample| sample.proven == sample.costs.len());
        if is_optimum && self.solver(experiment.reference_index()).proving {
            "the optimum"
        } else {
            &experiment.reference
        }
    }

    /// What is measured, as a title and as an axis.
    fn measure(&self, kind: FigureKind) -> (&'static str, Axis) {
        let reference = self.reference();
        match kind {
            FigureKind::Time => {
                ("Computation time", Axis { label: "Mean CPU time (s, log scale)".into(), scale: Scale::Log })
            }
            FigureKind::Gap => (
                "Excess cost",
                Axis { label: format!("Mean cost above {reference} (%, log scale)"), scale: Scale::Log },
            ),
            _ => ("Cost ratio", Axis { label: format!("Mean cost ratio to {reference}"), scale: Scale::Linear }),
        }
    }

    fn point(&self, x: f64, sample: Option<&Sample>) -> Option<Point> {
        let estimate = match self.spec.kind {
            FigureKind::Time => sample?.time?,
            // Within the tolerance of a proof, a gap is zero.
            FigureKind::Gap => sample?.ratio.map(|ratio| {
                if (ratio.mean - 1.0).abs() < 1e-6 { ratio.scaled(0.0, 0.0) } else { ratio.scaled(100.0, -100.0) }
            })?,
            _ => sample?.ratio?,
        };
        Some(Point { x, y: estimate.mean, interval: estimate.interval, flagged: sample?.flags.weakens() })
    }

    fn lines(&self, along: &str, x: Axis, legend: Vec<String>, panels: Vec<Panel>) -> (Chart, String) {
        let (title, y) = self.measure(self.spec.kind);
        let caption =
            format!("{} by {along}, with t-based 95% intervals. An arrow marks one that runs off the axis.", y.label);
        (chart(format!("{title} by {along}"), x, y, legend, panels), caption)
    }

    fn by_case(&self) -> (Chart, String) {
        let cases = &self.results.experiment.cases;
        let (names, variants) =
            (distinct(cases.iter().map(|case| &case.name)), distinct(cases.iter().map(|case| &case.variant)));
        let series = |chosen: &[usize]| {
            let of_solver = |&solver: &usize| {
                chosen
                    .iter()
                    .zip(0..)
                    .filter_map(|(&case, x)| self.point(f64::from(x), self.results.sample(case, solver)))
                    .collect()
            };
            self.solvers.iter().map(of_solver).collect()
        };
        let legend = self.solvers.iter().map(|&solver| self.solver(solver).label.clone()).collect();
        if variants.len() > 1 && cases.len() == names.len() * variants.len() {
            let panel = |name: &&String| {
                let chosen: Vec<usize> = (0..cases.len()).filter(|&case| cases[case].name == **name).collect();
                Panel {
                    title: name.to_string(),
                    content: Content::Points { series: series(&chosen), joined: false, front: vec![] },
                }
            };
            let x = Axis {
                label: "Generator setting".into(),
                scale: Scale::Categories(variants.into_iter().cloned().collect()),
            };
            return self.lines("generator setting", x, legend, names.iter().map(panel).collect());
        }
        let are_sizes = cases.iter().all(|case| matches!(case.source, Source::Generated(_)));
        let label = if are_sizes { "Test case (data centers/user clusters)" } else { "Test case" };
        let x = Axis {
            label: label.into(),
            scale: Scale::Categories(self.cases().map(|(_, label)| label.clone()).collect()),
        };
        let content = Content::Points {
            series: series(&(0..cases.len()).collect::<Vec<_>>()),
            joined: are_sizes && self.solvers.len() <= MAX_JOINED,
            front: vec![],
        };
        self.lines("test case", x, legend, vec![Panel { title: String::new(), content }])
    }

    fn pareto(&self) -> (Chart, String) {
        let families: Vec<&[usize]> =
            self.solvers.chunk_by(|&a, &b| self.solver(a).name == self.solver(b).name).collect();
        let panel = |(case, label): (usize, &String)| {
            let point = |&solver: &usize| {
                let sample = self.results.sample(case, solver)?;
                Some(Point { interval: None, ..self.point(sample.time?.mean, Some(sample))? })
            };
            let front = pareto_front(self.results, case, |solver| self.solvers.binary_search(&solver).is_ok());
            let series = families.iter().map(|family| family.iter().filter_map(point).collect()).collect();
            Panel {
                title: label.clone(),
                content: Content::Points {
                    series,
                    joined: false,
                    front: front.iter().filter_map(point).map(|point| (point.x, point.y)).collect(),
                },
            }
        };
        let legend = families.iter().map(|family| self.solver(family[0]).name.clone()).collect();
        let chart = chart(
            "Cost against time".into(),
            self.measure(FigureKind::Time).1,
            self.measure(FigureKind::Ratio).1,
            legend,
            self.cases().map(panel).collect(),
        );
        (chart, "Mean cost ratio against mean CPU time, one point for each setting. The grey line is the Pareto front, whose settings the summary marks.".into())
    }

    fn profile(&self, metric: Metric) -> (Chart, String) {
        let (factors, instances) = profile(self.results, &self.solvers, metric);
        let (what, x) = match metric {
            Metric::Ratio => (
                "cost",
                Axis { label: "Cost over the cheapest solver's on the same instance".into(), scale: Scale::Linear },
            ),
            Metric::Seconds => (
                "time",
                Axis {
                    label: "CPU time over the fastest solver's on the same instance (log scale)".into(),
                    scale: Scale::Log,
                },
            ),
        };
        let steps = |factors: &Vec<f64>| {
            factors
                .iter()
                .zip(1..)
                .map(|(&factor, count)| Point::at(factor, 100.0 * f64::from(count) / instances as f64))
                .collect()
        };
        let legend = self.solvers.iter().map(|&solver| self.solver(solver).label.clone()).collect();
        let y = Axis { label: "Instances within that factor (%)".into(), scale: Scale::Linear };
        let panels = vec![Panel { title: String::new(), content: Content::Steps(factors.iter().map(steps).collect()) }];
        let caption = format!(
            "Performance profile of {what} over the {instances} instances that all these solvers run on. Higher is better; a run without a solution never counts."
        );
        let mut chart = chart(format!("Performance profile: {what}"), x, y, legend, panels);
        let all: usize = self.results.experiment.cases.iter().map(|case| case.instances()).sum();
        if instances < all {
            chart.notes.push(format!(
                "Only {instances} of {all} instances count, because some solvers do not run on every case."
            ));
        }
        (chart, caption)
    }
}
