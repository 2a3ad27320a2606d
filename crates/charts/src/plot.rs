//! Series of points.

use std::collections::HashMap;

use plotters::style::{Color, WHITE};

use crate::canvas::{Anchor, Canvas, Position};
use crate::chart::Point;
use crate::error::Result;
use crate::frame::{Frame, distance};
use crate::symbols::Symbols;
use crate::theme::{INK, TEXT, WARNING, colour, marker};
use crate::{axes, lines, point_labels};

/// Markers closer than this would hide each other.
const MIN_MARKER_DISTANCE: f64 = 3.0;
/// The largest distance between neighbouring series within a category.
const MAX_DODGE: f64 = 11.0;

/// What a panel is painted with.
#[derive(Clone, Copy)]
pub struct PanelPainter<'a> {
    pub canvas: &'a dyn Canvas,
    pub frame: &'a Frame,
    pub palette_indices: &'a [usize],
}

/// A point, and where it is drawn.
pub struct Placed<'a> {
    pub series: usize,
    pub point: &'a Point,
    /// The point's distance from the middle of its category.
    offset: f64,
    pub at: Position,
    /// How many markers of later series lie on top of this point.
    covered: usize,
}

impl PanelPainter<'_> {
    pub fn nothing_to_show(self) -> Result<Symbols> {
        self.canvas.text(
            "No results to show",
            self.frame.at_shares(0.5, 0.5),
            TEXT,
            Anchor::Centre,
            WARNING,
        )?;
        Ok(Symbols::empty())
    }

    /// Places the points. They are moved side by side only within a category, and only if no line
    /// joins them, because an offset would bend the line.
    fn placed<'a>(self, series: &'a [Vec<Point>], side_by_side: bool) -> Vec<Placed<'a>> {
        let frame = self.frame;
        let mut at_x: HashMap<u64, Vec<(usize, Position)>> = HashMap::new();
        let all = || {
            series
                .iter()
                .enumerate()
                .flat_map(|(index, it)| it.iter().map(move |point| (index, point)))
        };
        for (index, point) in all() {
            at_x.entry(point.x.to_bits()).or_default().push((index, frame.place(point.x, point.y)));
        }
        let slot = distance(frame.place(0.0, 1.0), frame.place(1.0, 1.0));
        let place = |(series, point): (usize, &'a Point)| {
            let (at, others) = (frame.place(point.x, point.y), &at_x[&point.x.to_bits()]);
            let (rank, count) =
                (others.partition_point(|other| other.0 < series), others.len() as f64);
            let later = &others[others.partition_point(|other| other.0 <= series)..];
            let (offset, covered) = match side_by_side {
                true => {
                    ((0.8 * slot / count).min(MAX_DODGE) * (rank as f64 - (count - 1.0) / 2.0), 0)
                }
                false => (
                    0.0,
                    later
                        .iter()
                        .filter(|other| distance(at, other.1) < MIN_MARKER_DISTANCE)
                        .count(),
                ),
            };
            Placed { series, point, offset, at: frame.moved(at, offset, 0.0), covered }
        };
        all().map(place).filter(|placed| frame.holds(placed.at)).collect()
    }

    pub fn points(
        self,
        series: &[Vec<Point>],
        joined: bool,
        front: &[(f64, f64)],
        on_categories: bool,
    ) -> Result<Symbols> {
        let Self { canvas, frame, palette_indices } = self;
        let mut symbols = self.front(front)?;
        if joined {
            let path =
                |points: &Vec<Point>| points.iter().map(|it| frame.place(it.x, it.y)).collect();
            symbols |= lines::paint(
                canvas,
                frame,
                &series.iter().map(path).collect::<Vec<_>>(),
                palette_indices,
            )?;
        }
        symbols |= axes::paint_breaks(canvas, frame)?;
        let placed = self.placed(series, on_categories && !joined);
        for point in &placed {
            symbols |= self.error_bar(point)?;
        }
        // Among many points, full markers would hide the bars and each other.
        let room = distance(frame.at_shares(0.0, 0.0), frame.at_shares(1.0, 0.0));
        let longest = series.iter().map(Vec::len).max().unwrap_or(0);
        let scale = if joined { (room / longest as f64 / 20.0).clamp(0.6, 1.0) } else { 1.0 };
        for &Placed { series, point, at, covered, .. } in &placed {
            // A marker that others cover is drawn larger, so that it shows around them.
            let size = scale * (1.0 + 0.6 * covered.min(3) as f64);
            marker(canvas, palette_indices[series], at, size)?;
            if covered > 0 {
                canvas.circle(at, 3.6 * (size - 0.35 * scale), WHITE.filled())?;
            }
            if point.flagged {
                canvas.circle(at, 9.0, WARNING.stroke_width(2))?;
            }
        }
        Ok(symbols
            | point_labels::paint(canvas, frame, placed.iter().map(|it| (it.at, &it.point.label)))?)
    }

    fn front(self, front: &[(f64, f64)]) -> Result<Symbols> {
        let corners: Vec<Position> = front.iter().map(|&(x, y)| self.frame.place(x, y)).collect();
        let mut symbols = Symbols::empty();
        for pair in corners.windows(2).filter(|pair| pair[0] != pair[1]) {
            let corner = (pair[1].0, pair[0].1);
            for segment in [[pair[0], corner], [corner, pair[1]]]
                .into_iter()
                .filter_map(|it| self.frame.clip(it))
            {
                self.canvas.line(&segment, INK.mix(0.45), 1.0)?;
                symbols |= Symbols::FRONT;
            }
        }
        Ok(symbols)
    }

    /// Draws a point's interval. An end that lies outside the axis is drawn as an arrow.
    fn error_bar(self, placed: &Placed) -> Result<Symbols> {
        let Self { canvas, frame, palette_indices } = self;
        let Some((low, high)) = placed.point.interval.filter(|(low, high)| low < high) else {
            return Ok(Symbols::empty());
        };
        let (colour, mut symbols) =
            (colour(palette_indices[placed.series]).to_rgba(), Symbols::BARS);
        for (value, inward) in [(low, 8.0), (high, -8.0)] {
            let (share, is_off) = frame.y.end(value);
            let end = frame.moved(
                frame.at_shares(frame.x.share(placed.point.x), share),
                placed.offset,
                0.0,
            );
            canvas.line(&[placed.at, end], colour, 1.0)?;
            if is_off {
                canvas.polygon(
                    &[frame.moved(end, -3.0, inward), frame.moved(end, 3.0, inward), end],
                    colour,
                )?;
                symbols |= Symbols::ARROWS;
            } else {
                canvas.line(
                    &[frame.moved(end, -3.0, 0.0), frame.moved(end, 3.0, 0.0)],
                    colour,
                    1.0,
                )?;
            }
        }
        Ok(symbols)
    }
}
