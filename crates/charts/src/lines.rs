//! The lines of several series, drawn so that none hides another and none is moved.

use std::collections::HashMap;

use plotters::style::Color;

use crate::canvas::{Canvas, Position};
use crate::error::Result;
use crate::frame::{Frame, between, distance};
use crate::symbols::Symbols;
use crate::theme::colour;

pub const WIDTH: f64 = 1.5;
const DASH: f64 = 7.0;

type Segment = [Position; 2];

/// Draws the lines. `paths` has the corners of each series. Overlapping lines are drawn with
/// alternating dashes.
pub fn paint(
    canvas: &dyn Canvas,
    frame: &Frame,
    paths: &[Vec<Position>],
    palette_indices: &[usize],
) -> Result<Symbols> {
    let segments = |path: &[Position]| {
        let all = path.windows(2).map(|ends| [ends[0], ends[1]]);
        all.filter(|[from, to]| from != to).collect::<Vec<Segment>>()
    };
    let stretch = |segment: &Segment| segment.map(|end| frame.along_x(end).to_bits());
    let mut by_stretch: HashMap<[u64; 2], Vec<(usize, Segment)>> = HashMap::new();
    for (series, path) in paths.iter().enumerate() {
        for segment in segments(path) {
            by_stretch.entry(stretch(&segment)).or_default().push((series, segment));
        }
    }
    let mut symbols = Symbols::empty();
    for (series, path) in paths.iter().enumerate() {
        let mut pieces: Vec<Segment> = Vec::new();
        for segment in segments(path) {
            let Some(visible) = frame.clip(segment) else { continue };
            let covers = |(_, other): &&(usize, Segment)| {
                (0..2).all(|end| distance(segment[end], other[end]) < 2.0 * WIDTH)
            };
            let overlapping: Vec<usize> =
                by_stretch[&stretch(&segment)].iter().filter(covers).map(|it| it.0).collect();
            if overlapping.len() > 1 {
                let turn = overlapping.partition_point(|&other| other < series);
                dashes(visible, turn, overlapping.len()).for_each(|dash| join(&mut pieces, dash));
                symbols.set(
                    Symbols::SHARED_LINES,
                    symbols.contains(Symbols::SHARED_LINES)
                        || distance(visible[0], visible[1]) > DASH,
                );
            } else {
                join(&mut pieces, visible);
            }
        }
        // The pieces are drawn one at a time, because plotters draws the corners of a thick line
        // wrongly.
        let colour = colour(palette_indices[series]).to_rgba();
        pieces.iter().try_for_each(|piece| canvas.line(piece, colour, WIDTH))?;
    }
    Ok(symbols)
}

/// Every `turns`-th dash of a segment, starting with number `turn`. Dashes are counted from the
/// page's edge, so that the pattern stays even over many short segments.
pub fn dashes([from, to]: Segment, turn: usize, turns: usize) -> impl Iterator<Item = Segment> {
    let is_flat = (to.0 - from.0).abs() >= (to.1 - from.1).abs();
    let (start, end) =
        if is_flat { (from.0 / DASH, to.0 / DASH) } else { (from.1 / DASH, to.1 / DASH) };
    let (low, high) = (start.min(end), start.max(end));
    let dash = move |number: usize| {
        let ends = [(number as f64).max(low), (number as f64 + 1.0).min(high)];
        ends.map(|at| between(from, to, (at - start) / (end - start)))
    };
    (low as usize..high.ceil() as usize)
        .filter(move |number| low < high && number % turns == turn)
        .map(dash)
}

/// Adds a piece. If it continues the last piece horizontally, the two are joined.
fn join(pieces: &mut Vec<Segment>, [from, to]: Segment) {
    match pieces.last_mut() {
        Some(last) if last[1] == from && last[0].1 == from.1 && from.1 == to.1 => last[1] = to,
        _ => pieces.push([from, to]),
    }
}
