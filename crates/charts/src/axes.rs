//! A panel's axes, grid and breaks.

use plotters::style::{Color, WHITE};

use crate::axis::{AxisLayout, BREAK};
use crate::canvas::{Anchor, Canvas};
use crate::error::Result;
use crate::frame::Frame;
use crate::symbols::Symbols;
use crate::text::text_width;
use crate::theme::{GRID, INK, TEXT};

const TICK: f64 = 4.0;

/// How one axis is shown.
#[derive(Clone, Copy)]
pub struct AxisOptions {
    pub has_grid: bool,
    pub has_labels: bool,
    /// Whether the labels are rotated to read upward.
    pub is_rotated: bool,
}

/// A tick and its label. Their positions are page coordinates along the axis.
struct Tick<'a> {
    at: f64,
    label: &'a str,
    label_at: f64,
}

/// Each tick's coordinate and label. A label is left out if it would touch the previous one.
fn spaced<'a>(
    axis_layout: &'a AxisLayout,
    place: impl Fn(f64) -> f64,
    extent: impl Fn(&str) -> f64,
) -> Vec<Tick<'a>> {
    let mut last: Option<(f64, f64)> = None;
    let tick = |(value, label): &'a (f64, String)| {
        let (at, half) = (place(axis_layout.share(*value)), extent(label) / 2.0);
        if label.is_empty()
            || last.is_some_and(|(before, reach)| (at - before).abs() < half + reach)
        {
            return Tick { at, label: "", label_at: at };
        }
        last = Some((at, half));
        Tick { at, label, label_at: at }
    };
    let mut ticks: Vec<Tick> = axis_layout.ticks.iter().map(tick).collect();
    // A single label does not show the scale. So the first and the last label are moved apart until
    // both fit.
    let mut labelled = axis_layout.ticks.iter().enumerate().filter(|(_, it)| !it.1.is_empty());
    if ticks.iter().filter(|it| !it.label.is_empty()).count() == 1
        && let (Some((first, _)), Some((last, (_, label)))) =
            (labelled.next(), labelled.next_back())
    {
        let (from, to) = (ticks[first].at, ticks[last].at);
        let apart = (extent(ticks[first].label) + extent(label)) / 2.0;
        let (low, high) = (place(0.0).min(place(1.0)), place(0.0).max(place(1.0)));
        let middle = ((from + to) / 2.0).min(high - apart / 2.0).max(low + apart / 2.0);
        let half = (apart / 2.0).copysign(to - from);
        // Each label must still reach its own tick.
        if (middle - half - from).abs().max((middle + half - to).abs()) < apart / 2.0 {
            ticks[first].label_at = middle - half;
            ticks[last] = Tick { at: to, label, label_at: middle + half };
        }
    }
    ticks
}

pub fn paint(
    canvas: &dyn Canvas,
    frame: &Frame,
    bottom_axis: AxisOptions,
    side_axis: AxisOptions,
) -> Result<()> {
    let ((left, top), (right, bottom)) = (frame.top_left, frame.bottom_right);
    let (across, up) =
        if frame.is_horizontal { (&frame.y, &frame.x) } else { (&frame.x, &frame.y) };
    let width =
        |label: &str| if bottom_axis.is_rotated { TEXT } else { text_width(label, TEXT) + 5.0 };
    for Tick { at: x, label, label_at } in
        spaced(across, |share| left + share * (right - left), width)
    {
        if bottom_axis.has_grid {
            canvas.line(&[(x, top), (x, bottom)], GRID.to_rgba(), 0.5)?;
        }
        canvas.line(&[(x, bottom), (x, bottom + TICK)], INK.to_rgba(), 1.0)?;
        match bottom_axis.is_rotated {
            true => canvas.text(
                label,
                (label_at, bottom + 2.0 * TICK),
                TEXT,
                Anchor::RotatedEnd,
                INK,
            )?,
            false => {
                canvas.text(label, (label_at, bottom + TEXT + 1.0), TEXT, Anchor::Centre, INK)?
            }
        }
    }
    let level = |share: f64| {
        if frame.is_horizontal {
            frame.at_shares(share, 0.0).1
        } else {
            frame.at_shares(0.0, share).1
        }
    };
    for Tick { at: y, label, label_at } in spaced(up, level, |_| TEXT) {
        if side_axis.has_grid {
            canvas.line(&[(left, y), (right, y)], GRID.to_rgba(), 0.5)?;
        }
        canvas.line(&[(left - TICK, y), (left, y)], INK.to_rgba(), 1.0)?;
        if side_axis.has_labels {
            canvas.text(label, (left - TICK - 3.0, label_at), TEXT, Anchor::Right, INK)?;
        }
    }
    canvas.line(&[(left, top), (left, bottom)], INK.to_rgba(), 1.0)?;
    canvas.line(&[(left, bottom), (right, bottom)], INK.to_rgba(), 1.0)
}

/// Draws each axis break as a gap across the whole panel, which cuts the lines that lead to zero,
/// and as two slashes on the axis.
pub fn paint_breaks(canvas: &dyn Canvas, frame: &Frame) -> Result<Symbols> {
    let mut symbols = Symbols::empty();
    for (axis_layout, is_of_x) in [(&frame.x, true), (&frame.y, false)] {
        if !axis_layout.has_break {
            continue;
        }
        // `share` is a position on the other axis. `along` and `across` are offsets along and
        // across this axis, in units.
        let at = |share: f64, along: f64, across: f64| match is_of_x {
            true => frame.moved(frame.at_shares(BREAK, share), along, across),
            false => frame.moved(frame.at_shares(share, BREAK), across, along),
        };
        canvas.rectangle(at(0.0, -2.0, -1.0), at(1.0, 2.0, 1.0), WHITE.to_rgba())?;
        let axis = if frame.is_horizontal { 1.0 } else { 0.0 };
        for along in [-2.0, 2.0] {
            canvas.line(
                &[at(axis, along - 2.0, -5.0), at(axis, along + 2.0, 5.0)],
                INK.to_rgba(),
                1.0,
            )?;
        }
        symbols |= Symbols::BREAK;
    }
    Ok(symbols)
}
