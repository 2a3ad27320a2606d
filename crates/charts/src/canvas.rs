//! A drawing surface on plotters, in one coordinate system for SVG and for PNG at twice the
//! resolution.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::accents;
use crate::characters::drawable;
use crate::error::{Error, Result};
use crate::text::{font, text_width};

/// Everything is drawn this much larger than its coordinates say, because plotters rounds to whole
/// pixels.
const ZOOM: f64 = 2.0;

pub type Position = (f64, f64);

#[derive(Clone, Copy, PartialEq)]
pub enum Anchor {
    Left,
    Centre,
    Right,
    /// Reads upward, centred on the position.
    RotatedCentre,
    /// Reads upward, and ends at the position.
    RotatedEnd,
}

pub trait Canvas {
    fn line(&self, points: &[Position], colour: RGBAColor, width: f64) -> Result<()>;
    fn polygon(&self, points: &[Position], colour: RGBAColor) -> Result<()>;
    fn circle(&self, centre: Position, radius: f64, style: ShapeStyle) -> Result<()>;
    fn text(
        &self,
        text: &str,
        at: Position,
        size: f64,
        anchor: Anchor,
        colour: RGBColor,
    ) -> Result<()>;

    fn rectangle(
        &self,
        (left, top): Position,
        (right, bottom): Position,
        colour: RGBAColor,
    ) -> Result<()> {
        self.polygon(&[(left, top), (right, top), (right, bottom), (left, bottom)], colour)
    }
}

pub fn pixel((x, y): Position) -> (i32, i32) {
    ((x * ZOOM).round() as i32, (y * ZOOM).round() as i32)
}

pub fn drawn<E: std::fmt::Display>(result: Result<(), E>) -> Result<()> {
    result.map_err(Error::new)
}

pub struct Surface<B: DrawingBackend> {
    pub area: DrawingArea<B, Shift>,
    /// Whether the file keeps text as text, so that its viewer places the accents.
    pub keeps_text: bool,
}

impl<B: DrawingBackend> Canvas for Surface<B> {
    fn line(&self, points: &[Position], colour: RGBAColor, width: f64) -> Result<()> {
        let mut points: Vec<(i32, i32)> = points.iter().copied().map(pixel).collect();
        points.dedup();
        drawn(self.area.draw(&PathElement::new(
            points,
            colour.stroke_width((width * ZOOM).round().max(1.0) as u32),
        )))
    }

    fn polygon(&self, points: &[Position], colour: RGBAColor) -> Result<()> {
        drawn(self.area.draw(&Polygon::new(
            points.iter().copied().map(pixel).collect::<Vec<_>>(),
            colour.filled(),
        )))
    }

    fn circle(&self, centre: Position, radius: f64, style: ShapeStyle) -> Result<()> {
        drawn(self.area.draw(&Circle::new(pixel(centre), (radius * ZOOM).round() as i32, style)))
    }

    /// Text is placed by its start and its measured width, because the two backends disagree on
    /// other anchors.
    fn text(
        &self,
        text: &str,
        (x, y): Position,
        size: f64,
        anchor: Anchor,
        colour: RGBColor,
    ) -> Result<()> {
        if text.is_empty() {
            return Ok(());
        }
        let text = drawable(text);
        let (width, half) = (text_width(&text, size), 0.46 * size);
        let (start, turn) = match anchor {
            Anchor::Left => ((x, y - half), FontTransform::None),
            Anchor::Centre => ((x - width / 2.0, y - half), FontTransform::None),
            Anchor::Right => ((x - width, y - half), FontTransform::None),
            Anchor::RotatedCentre => ((x - half, y + width / 2.0), FontTransform::Rotate270),
            Anchor::RotatedEnd => ((x - half, y + width), FontTransform::Rotate270),
        };
        let is_rotated = matches!(turn, FontTransform::Rotate270);
        let font = font(size * ZOOM).transform(turn);
        let style = font.color(&colour).pos(Pos::new(HPos::Left, VPos::Top));
        let draw = |text: &str, along: f64, rise: f64| {
            let (right, down) = if is_rotated { (-rise, -along) } else { (along, -rise) };
            let at = pixel((start.0 + size * right, start.1 + size * down));
            drawn(self.area.draw_text(text, &style, at))
        };
        if self.keeps_text {
            return draw(&text, 0.0, 0.0);
        }
        let (letters, accents) = accents::separated(&text);
        draw(&letters, 0.0, 0.0)?;
        accents.iter().try_for_each(|it| {
            // In a bitmap, plotters starts the ink of every glyph at its origin.
            let along = it.along + it.bearing - it.letter_bearing;
            draw(&it.character.to_string(), along, it.rise)
        })
    }
}
