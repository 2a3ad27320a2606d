//! Labels beside points.

use itertools::Itertools;
use plotters::style::Color;

use crate::bounds::Bounds;
use crate::canvas::{Anchor, Canvas, Position};
use crate::error::Result;
use crate::frame::{Frame, between, distance};
use crate::symbols::Symbols;
use crate::text::text_width;
use crate::theme::{INK, TEXT};

/// Half the height of a label, and half the size of a marker.
const HALF_LINE: f64 = 0.55 * TEXT;
const MARKER: f64 = 5.0;
/// No panel has room for more labels than this.
const MAX_LABELS: usize = 60;

/// The distances from its point, and the sides, that are tried for a label, in this order.
const OFFSETS: [f64; 3] = [MARKER + 2.0, 18.0, 34.0];
const SIDES: [Position; 8] = [
    (1.0, -1.0),
    (-1.0, 1.0),
    (0.0, -1.0),
    (0.0, 1.0),
    (1.0, 0.0),
    (-1.0, 0.0),
    (-1.0, -1.0),
    (1.0, 1.0),
];

/// Each label goes to the first side of its point where it covers no point and no other label. A
/// label is never shortened, because settings may differ in only one digit.
pub fn paint<'a>(
    canvas: &dyn Canvas,
    frame: &Frame,
    points: impl Iterator<Item = (Position, &'a String)> + Clone,
) -> Result<Symbols> {
    let mut taken = points.clone().map(|(at, _)| Bounds::around(at, MARKER)).collect_vec();
    let mut symbols = Symbols::empty();
    for ((x, y), label) in points.filter(|(_, label)| !label.is_empty()).take(MAX_LABELS) {
        let half = (text_width(label, TEXT) / 2.0 + 1.0, HALF_LINE);
        let beside = |(offset, (across, down)): (f64, Position)| Bounds {
            centre: (x + across * (half.0 + offset), y + down * (half.1 + offset)),
            half,
        };
        let is_free = |spot: &Bounds| {
            spot.corners().into_iter().all(|corner| frame.holds(corner))
                && !taken.iter().any(|other| spot.overlaps(other))
        };
        if let Some(spot) = OFFSETS.into_iter().cartesian_product(SIDES).map(beside).find(is_free) {
            let nearest = spot.nearest((x, y));
            let edge = between((x, y), nearest, MARKER / distance((x, y), nearest));
            canvas.line(&[edge, nearest], INK.mix(0.6), 0.5)?;
            canvas.text(label, spot.centre, TEXT, Anchor::Centre, INK)?;
            taken.push(spot);
            symbols |= Symbols::LABELS;
        }
    }
    Ok(symbols)
}
