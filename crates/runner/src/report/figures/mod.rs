//! From results and a figure's spec to a chart and its caption.

mod builder;
pub mod claims;
mod convergence;
mod critical_difference;
mod differences;
pub mod palette;
mod pareto;
pub mod portfolios;
pub mod race;
mod series_limit;
mod sweeps;
#[cfg(test)]
mod tests;

use cdcsp_charts::{Chart, Content, MAX_PANELS, MAX_SERIES};

use crate::analyse::statistics::Estimate;
use crate::analyse::{Flag, Flags, Metric, Results};
use crate::experiment::{FigureKind, FigureSpec, Style};
use crate::report::caveats::peaks_note;
use crate::report::table::Table;
use crate::report::warnings::timed_apart;
use crate::support::numbers::listed;
use builder::Builder;

impl From<Estimate> for cdcsp_charts::Estimate {
    fn from(estimate: Estimate) -> Self {
        Self { mean: estimate.mean, interval: estimate.interval }
    }
}

#[derive(Clone)]
pub struct Figure {
    pub name: String,
    /// What the figure shows. The explanations of its marks and notes are added after it is laid
    /// out.
    pub caption: String,
    pub chart: Chart,
    /// The figure's own style, which has not been applied to the chart yet.
    pub style: Style,
}

impl Figure {
    pub fn new(name: impl Into<String>, caption: impl Into<String>, chart: Chart) -> Self {
        Self { name: name.into(), caption: caption.into(), chart, style: Style::default() }
    }

    /// Adds a warning to the figure itself if it comes from a quick run.
    fn marked_if(mut self, is_quick: bool) -> Self {
        self.chart.notes.extend(is_quick.then(|| "Quick run: not for citation.".into()));
        self
    }
}

/// Returns a builder with the solvers that the figure has room for, and a note if some are left
/// out.
fn builder<'a>(results: &'a Results, spec: &'a FigureSpec) -> (Builder<'a>, Option<String>) {
    let all = &results.experiment.solvers;
    let solvers = (0..all.len()).filter(|&solver| spec.shows(&all[solver])).collect();
    let builder = Builder { results, spec, solvers };
    // All other figures have a series for each solver, so the number of their solvers is limited
    // here.
    if spec.x.is_some() || spec.kind == FigureKind::Pareto {
        return (builder, None);
    }
    let singles = builder.solvers.iter().map(|&solver| (solver, vec![solver])).collect();
    let (shown, note) = builder.thinned(singles, MAX_SERIES);
    (Builder { solvers: shown.into_iter().map(|(solver, _)| solver).collect(), ..builder }, note)
}

/// The tests behind an experiment's critical-difference figures.
pub fn rank_tests(results: &Results) -> Table {
    let figures = results.experiment.figures.iter();
    let figures = figures.filter(|spec| spec.kind == FigureKind::CriticalDifference);
    critical_difference::table(figures.map(|spec| builder(results.for_conclusions(), spec).0))
}

pub fn describe(results: &Results, spec: &FigureSpec) -> Figure {
    // The seeds of one solver do not compete with each other, so they are ranked together.
    let is_ranking = spec.kind == FigureKind::CriticalDifference;
    let results = if is_ranking { results.for_conclusions() } else { results };
    let experiment = &results.experiment;
    let (builder, limit_note) = builder(results, spec);
    let (mut chart, caption) = match (spec.kind, &spec.x, &spec.y) {
        (FigureKind::HeatMap, Some(x), Some(y)) => builder.heat_map(x, y),
        (FigureKind::Convergence, ..) => builder.convergence(),
        (FigureKind::TimeToTarget, ..) => builder.time_to_target(),
        (FigureKind::CriticalDifference, ..) => builder.critical_difference(),
        (FigureKind::Pareto, ..) => builder.pareto(),
        (FigureKind::CostProfile, ..) => builder.profile(Metric::Ratio),
        (FigureKind::TimeProfile, ..) => builder.profile(Metric::Seconds),
        (FigureKind::Difference, Some(parameter), _) => builder.differences_by_parameter(parameter),
        (FigureKind::Difference, ..) => builder.differences_by_case(),
        (_, Some(parameter), _) => builder.by_parameter(parameter),
        _ => builder.by_case(),
    };

    chart.notes.extend(limit_note);
    trim(&mut chart);
    let flags: Flags = results
        .samples
        .iter()
        .filter(|((_, solver), _)| builder.solvers.binary_search(solver).is_ok())
        .map(|(_, sample)| sample.flags)
        .sum();
    let has_points = chart.points().any(|point| point.flagged);
    if flags.weakens() {
        chart.notes.push(format!(
            "Runs: {}.{}",
            flags.describe(),
            if has_points { " Circled points are affected." } else { "" }
        ));
    }
    chart.notes.extend(builder.partial_means());
    chart.notes.extend(peaks_note(results, builder.solvers.iter().copied()));
    let programs = experiment.programs(builder.solvers.iter().copied());
    let shows_times =
        matches!(spec.kind, FigureKind::Time | FigureKind::Pareto) || spec.kind.needs_traces();
    if (shows_times || spec.kind == FigureKind::TimeProfile) && !programs.is_empty() {
        chart.notes.push(format!("Times of {} include process start-up.", listed(programs, 3)));
    }
    if shows_times {
        chart.notes.extend(timed_apart(results, &builder.solvers));
    }
    let counts = || experiment.cases.iter().map(|case| case.instances());
    let (fewest, most) = (counts().min().unwrap_or(0), counts().max().unwrap_or(0));
    let instances = format!(
        "{}{most} instance{} per case",
        if fewest < most { format!("{fewest} to ") } else { String::new() },
        if most == 1 { "" } else { "s" }
    );
    if experiment.quick {
        chart.notes.push(format!("Quick run with only {instances}: not for citation."));
    }
    let repaired = if flags.weakens() || flags[Flag::Repaired] == 0 {
        String::new()
    } else {
        format!(" Runs: {}.", flags.describe())
    };
    Figure {
        name: spec.name.clone(),
        caption: format!("{caption} {instances}.{repaired}"),
        chart,
        style: spec.style.clone(),
    }
}

/// Limits a chart's series and panels so that it stays readable, and adds a note on what was left
/// out.
fn trim(chart: &mut Chart) {
    for (shown, most, what) in
        [(chart.legend.len(), MAX_SERIES, "series"), (chart.panels.len(), MAX_PANELS, "panels")]
    {
        if shown > most {
            chart.notes.push(format!(
                "The first {most} of {shown} {what} are shown; summary.csv has all."
            ));
        }
    }
    chart.legend.truncate(MAX_SERIES);
    chart.panels.truncate(MAX_PANELS);
    for panel in &mut chart.panels {
        if let Content::Points { series, .. } | Content::Steps(series) = &mut panel.content {
            series.truncate(MAX_SERIES);
        }
    }
}
