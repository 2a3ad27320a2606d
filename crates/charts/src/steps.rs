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
/// A band that would cover more of its panel than this share is not filled.
const MAX_BAND_AREA: f64 = 0.2;

/// For each of `columns`, the last point at or before it. Columns before the first point are left
/// out.
fn held<'a>(painter: PanelPainter, points: &'a [Point], columns: &[f64]) -> Vec<(f64, &'a Point)> {
    let at = |&column: &f64| {
        let count = points.partition_point(|point| column_of(painter, point) <= column);
        Some((column, &points[count.checked_sub(1)?]))
    };
    columns.iter().filter_map(at).collect()
}

/// A point's position, rounded to a whole unit. Finer steps could not be seen.
fn column_of(painter: PanelPainter, point: &Point) -> f64 {
    let frame = painter.frame;
    frame.place(point.x, point.y).0.round().clamp(frame.top_left.0, frame.bottom_right.0 + 1.0)
}

fn corners(steps: impl Iterator<Item = Position> + Clone) -> Vec<Position> {
    let treads = steps.tuple_windows();
    treads.flat_map(|(from, to): (Position, Position)| [from, (to.0, from.1)]).dedup().collect()
}

/// Draws a series' intervals as a band. If filling the band would hide the other series, only its
/// edges are drawn.
fn paint_band(
    painter: PanelPainter,
    steps: &[(f64, &Point)],
    palette_index: usize,
) -> Result<Symbols> {
    let PanelPainter { canvas, frame, .. } = painter;
    // For each step its two columns, and what `AxisLayout::end` says of its upper and lower end.
    let treads = steps.iter().tuple_windows().map(|(&(from, point), &(to, _))| {
        let (low, high) = point.interval.filter(|(low, high)| low < high)?;
        Some(([from, to], [high, low].map(|end| frame.y.end(end))))
    });
    let (treads, ink) = (treads.collect_vec(), colour(palette_index));
    let areas =
        treads.iter().flatten().map(|([from, to], [high, low])| (to - from) * (high.0 - low.0));
    let is_wide = areas.sum::<f64>() > MAX_BAND_AREA * (frame.bottom_right.0 - frame.top_left.0);
    let mut symbols = Symbols::empty();
    for stretch in treads.split(Option::is_none).filter(|it| !it.is_empty()) {
        // The corners of the upper or the lower edge, and whether each has run off the axis.
        let edge = |side: usize| {
            let corners = stretch.iter().flatten().flat_map(move |&(columns, ends)| {
                let (share, is_outside) = ends[side];
                columns.map(|x| ((x, frame.at_shares(0.0, share).1), is_outside))
            });
            corners.dedup().collect_vec()
        };
        let (upper, lower) = (edge(0), edge(1));
        if is_wide {
            for part in
                upper.split(|it| it.1).chain(lower.split(|it| it.1)).filter(|it| it.len() > 1)
            {
                canvas.line(&part.iter().map(|it| it.0).collect_vec(), ink.mix(0.7), 0.5)?;
            }
            symbols |= Symbols::BANDS | Symbols::WIDE_BANDS;
        } else {
            let outline = upper.iter().chain(lower.iter().rev()).map(|it| it.0);
            canvas.polygon(&outline.collect_vec(), ink.mix(0.16))?;
            symbols |= Symbols::BANDS;
        }
    }
    Ok(symbols)
}

pub fn paint(painter: PanelPainter, series: &[Vec<Point>]) -> Result<Symbols> {
    let PanelPainter { canvas, frame, palette_indices } = painter;
    let (left, right) = (frame.top_left.0, frame.bottom_right.0);
    // All series get their corners in the same columns, so that overlapping lines can be detected.
    let mut columns: Vec<f64> = series.iter().flatten().map(|it| column_of(painter, it)).collect();
    columns.retain(|&column| column < right);
    columns.push(right);
    columns.sort_by(f64::total_cmp);
    columns.dedup();
    let series: Vec<_> = series.iter().map(|points| held(painter, points, &columns)).collect();
    let level = |point: &Point| frame.place(point.x, point.y).1;
    let mut symbols = Symbols::empty();
    for (steps, &palette_index) in series.iter().zip(palette_indices) {
        symbols |= paint_band(painter, steps, palette_index)?;
    }
    let path =
        |steps: &Vec<(f64, &Point)>| corners(steps.iter().map(|(x, point)| (*x, level(point))));
    symbols |=
        lines::paint(canvas, frame, &series.iter().map(path).collect_vec(), palette_indices)?;
    symbols |= axes::paint_breaks(canvas, frame)?;
    // Each series gets its markers at different positions, so that they do not hide each other.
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
