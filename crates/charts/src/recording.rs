//! A canvas that draws nothing, and notes what it was asked to draw.

use std::cell::RefCell;

use plotters::style::{RGBAColor, RGBColor, ShapeStyle};

use crate::bounds::Bounds;
use crate::canvas::{Anchor, Canvas, Position};
use crate::characters::drawable;
use crate::error::Result;
use crate::text::text_width;

/// Half the height that letters fill, as a share of the font's size.
const HALF_HEIGHT: f64 = 0.45;

#[derive(Clone, Debug)]
pub struct DrawnText {
    pub text: String,
    pub size: f64,
    pub bounds: Bounds,
}

/// A line. With a width of zero, it is the outline of a filled shape.
#[derive(Clone, Debug)]
pub struct Stroke {
    pub points: Vec<Position>,
    pub colour: RGBAColor,
    pub width: f64,
}

#[derive(Default)]
pub struct Recording {
    texts: RefCell<Vec<DrawnText>>,
    strokes: RefCell<Vec<Stroke>>,
    circles: RefCell<Vec<(Position, f64)>>,
}

impl Recording {
    pub fn texts(&self) -> Vec<DrawnText> {
        self.texts.borrow().clone()
    }

    pub fn strokes(&self) -> Vec<Stroke> {
        self.strokes.borrow().clone()
    }

    /// The centre and the radius of each circle.
    pub fn circles(&self) -> Vec<(Position, f64)> {
        self.circles.borrow().clone()
    }

    /// The corners of all lines and polygons, and the centres of all circles.
    pub fn points(&self) -> Vec<Position> {
        let corners = self.strokes().into_iter().flat_map(|stroke| stroke.points);
        corners.chain(self.circles().into_iter().map(|(centre, _)| centre)).collect()
    }
}

impl Canvas for Recording {
    fn line(&self, points: &[Position], colour: RGBAColor, width: f64) -> Result<()> {
        self.strokes.borrow_mut().push(Stroke { points: points.to_vec(), colour, width });
        Ok(())
    }

    fn polygon(&self, points: &[Position], colour: RGBAColor) -> Result<()> {
        self.line(points, colour, 0.0)
    }

    fn circle(&self, centre: Position, radius: f64, _: ShapeStyle) -> Result<()> {
        self.circles.borrow_mut().push((centre, radius));
        Ok(())
    }

    fn text(
        &self,
        text: &str,
        (x, y): Position,
        size: f64,
        anchor: Anchor,
        _: RGBColor,
    ) -> Result<()> {
        let (along, across) = (text_width(text, size) / 2.0, HALF_HEIGHT * size);
        let (centre, half) = match anchor {
            Anchor::Left => ((x + along, y), (along, across)),
            Anchor::Centre => ((x, y), (along, across)),
            Anchor::Right => ((x - along, y), (along, across)),
            Anchor::RotatedCentre => ((x, y), (across, along)),
            Anchor::RotatedEnd => ((x, y + along), (across, along)),
        };
        let drawn =
            DrawnText { text: drawable(text).into(), size, bounds: Bounds { centre, half } };
        self.texts.borrow_mut().extend((!text.is_empty()).then_some(drawn));
        Ok(())
    }
}
