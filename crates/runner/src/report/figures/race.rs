//! The figures of a race.

use cdcsp_charts::{Axis, Chart, Panel, Point, Scale};
use itertools::Itertools;
use strum::VariantArray;

use super::Figure;

use super::sweeps::{MAX_CATEGORIES, parameter_label};
use crate::analyse::race::{Analysis, Effect};
use crate::experiment::parameters::value_text;
use crate::experiment::tune::{Entrant, Fate};
use crate::report::verdicts;

pub fn figures(analysis: &Analysis) -> Vec<Figure> {
    let effects = analysis.effects().into_iter().map(|it| effect(analysis, it));
    let figures = [progress(analysis), standings(analysis)].into_iter().chain(effects);
    let mut figures = figures.collect_vec();
    if !analysis.results.inventory.causes.is_empty() {
        // The first figure shows no costs.
        for figure in &mut figures[1..] {
            figure.chart.notes.push(verdicts::penalty(&analysis.results));
        }
    }
    let is_quick = analysis.results.experiment.quick;
    figures.into_iter().map(|figure| figure.marked_if(is_quick)).collect()
}

fn progress(analysis: &Analysis) -> Figure {
    let rounds = analysis.race.steps.chunk_by(|a, b| a.round == b.round).collect_vec();
    let series = rounds
        .iter()
        .map(|steps| steps.iter().map(|it| Point::at(it.runs as f64, it.field as f64)).collect());
    let chart = Chart::new(
        "The race".into(),
        Axis::new("Runs so far, counting each instance's repetitions as one", Scale::Linear),
        Axis::new("Settings in the race (log scale)", Scale::Log),
        rounds.iter().map(|steps| format!("round {}", steps[0].round)).collect(),
        vec![Panel::points(series.collect(), true)],
    );
    let caption = "Each point shows how many settings ran at one step. A later round adds \
                   settings near the leaders.";
    Figure::new("race", caption, chart)
}

fn standings(analysis: &Analysis) -> Figure {
    let race = &analysis.race;
    let point = |entrant: &Entrant| {
        Some(Point::at(entrant.instances as f64, analysis.excess(entrant)?.mean))
    };
    let (winner, others): (Vec<&Entrant>, Vec<&Entrant>) =
        race.entrants.iter().partition(|it| Some(it.solver) == race.winner);
    let of_fate = |fate: &Fate| {
        (
            fate.to_string(),
            others.iter().filter(|it| it.fate == *fate).filter_map(|it| point(it)).collect_vec(),
        )
    };
    let groups = Fate::VARIANTS
        .iter()
        .map(of_fate)
        .chain([("winner".into(), winner.into_iter().filter_map(point).collect())]);
    let (legend, series) = groups.filter(|(_, points)| !points.is_empty()).unzip();
    let chart = Chart::new(
        "Where each setting left the race".into(),
        Axis::new("Instances that it ran on (log scale)", Scale::Log),
        Axis::new("Mean cost above the default's (points)", Scale::Linear),
        legend,
        vec![Panel::points(series, false)],
    );
    let caption = "Each point is one setting, measured on the instances that it raced on. The \
                   winner was picked on these instances, so it looks better here than it is.";
    Figure::new("race-standings", caption, chart)
}

fn effect(analysis: &Analysis, Effect { parameter, mut values }: Effect) -> Figure {
    let numbers: Option<Vec<f64>> = values.iter().map(|(value, _)| value.as_f64()).collect();
    let mut notes = Vec::new();
    if numbers.is_none() {
        values.sort_by(|a, b| a.1.mean.total_cmp(&b.1.mean));
        notes.extend((values.len() > MAX_CATEGORIES).then(|| {
            format!("The cheapest {MAX_CATEGORIES} of {} values are shown.", values.len())
        }));
        values.truncate(MAX_CATEGORIES);
    }
    let x = |index: usize| numbers.as_ref().map_or(index as f64, |numbers| numbers[index]);
    let points =
        values.iter().enumerate().map(|(index, (_, estimate))| Point::of(x(index), *estimate));
    let points = points.sorted_by(|a, b| a.x.total_cmp(&b.x)).collect();
    let scale = match &numbers {
        Some(numbers) => Scale::fitting(numbers),
        None => Scale::Categories(values.iter().map(|(value, _)| value_text(value)).collect()),
    };
    let mut chart = Chart::new(
        format!("The effect of {parameter}"),
        Axis::new(&parameter_label(&parameter), scale),
        Axis::new("Cost above the average setting's (points)", Scale::Linear),
        vec![analysis.spec.sweep.clone()],
        vec![Panel::points(vec![points], numbers.is_some())],
    );
    chart.notes = notes;
    let caption = format!(
        "Each point compares the first round's settings that have one value with all settings of \
         that round. It is measured on the {} instances before any setting was dropped, and \
         averages over the other parameters.",
        analysis.first_block()
    );
    Figure::new(format!("effect-{parameter}"), caption, chart)
}
