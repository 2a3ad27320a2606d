//! Series that hold a value until their next point.

use itertools::Itertools;
use plotters::style::Color;

use crate::canvas::Position;
use crate::chart::Point;
use crate::error::Result;
use crate::plot::PanelPainter;
use crate::symbols::Symbols;
use crate::theme::{colour, marker};
use crate::{axes, lines};

const MARKERS: usize = 3;

/// The last point at or before each of `columns`, from the first that has one.
fn held<'a>(painter: PanelPainter, points: &'a [Point], columns: &[f64]) -> Vec<(f64, &'a Point)> {
    let at = |&column: &f64| {
        let count = points.partition_point(|point| column_of(painter, point) <= column);
        Some((column, &points[count.checked_sub(1)?]))
    };
    columns.iter().filter_map(at).collect()
}

/// One step for each unit of width is all that can be seen.
fn column_of(painter: PanelPainter, point: &Point) -> f64 {
    let frame = painter.frame;
    frame.place(point.x, point.y).0.round().clamp(frame.top_left.0, frame.bottom_right.0 + 1.0)
}

fn corners(steps: impl Iterator<Item = Position> + Clone) -> Vec<Position> {
    let treads = steps.tuple_windows();
    treads.flat_map(|(from, to): (Position, Position)| [from, (to.0, from.1)]).dedup().collect()
}

pub fn paint(painter: PanelPainter, series: &[Vec<Point>]) -> Result<Symbols> {
    let PanelPainter { canvas, frame, palette_indices } = painter;
    let (left, right) = (frame.top_left.0, frame.bottom_right.0);
    // All series have their corners in the same columns, so that those which coincide are found.
    let mut columns: Vec<f64> = series.iter().flatten().map(|it| column_of(painter, it)).collect();
    columns.retain(|&column| column < right);
    columns.push(right);
    columns.sort_by(f64::total_cmp);
    columns.dedup();
    let series: Vec<_> = series.iter().map(|points| held(painter, points, &columns)).collect();
    let level = |point: &Point| frame.place(point.x, point.y).1;
    let mut symbols = Symbols::empty();
    for (steps, &palette_index) in series.iter().zip(palette_indices) {
        let treads = steps.iter().tuple_windows().map(|(&(from, point), &(to, _))| {
            Some(([from, to], point.interval.filter(|(low, high)| low < high)?))
        });
        for stretch in treads.collect_vec().split(Option::is_none).filter(|it| !it.is_empty()) {
            let edge = |end: fn((f64, f64)) -> f64| {
                let y = |interval| frame.at_shares(0.0, frame.y.end(end(interval)).0).1;
                let corners = stretch.iter().flatten().flat_map(|&(xs, it)| xs.map(|x| (x, y(it))));
                corners.dedup().collect_vec()
            };
            let outline =
                edge(|ends| ends.1).into_iter().chain(edge(|ends| ends.0).into_iter().rev());
            canvas.polygon(&outline.collect_vec(), colour(palette_index).mix(0.16))?;
            symbols |= Symbols::BANDS;
        }
    }
    let path =
        |steps: &Vec<(f64, &Point)>| corners(steps.iter().map(|(x, point)| (*x, level(point))));
    symbols |=
        lines::paint(canvas, frame, &series.iter().map(path).collect_vec(), palette_indices)?;
    symbols |= axes::paint_breaks(canvas, frame)?;
    // Each series has its markers at places of its own.
    for (index, steps) in series.iter().enumerate() {
        let share = |mark: usize| {
            (mark as f64 + (index as f64 + 0.5) / series.len() as f64) / MARKERS as f64
        };
        let spots = (0..MARKERS).map(|mark| left + (right - left) * (0.06 + 0.92 * share(mark)));
        for x in spots.chain(steps.first().map(|first| first.0)) {
            let step = steps.iter().take_while(|step| step.0 <= x).last();
            if let Some(at) = step.map(|step| (x, level(step.1))).filter(|&at| frame.holds(at)) {
                marker(canvas, palette_indices[index], at, 1.0)?;
            }
        }
    }
    Ok(symbols)
}
