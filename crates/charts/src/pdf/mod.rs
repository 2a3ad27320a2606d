//! A drawing surface that becomes a one-page vector PDF. plotters has no such backend.

mod font;

use std::cell::RefCell;
use std::collections::BTreeSet;

use pdf_writer::{Content, Filter, Name, Pdf, Rect, Ref};
use plotters::style::{Color, RGBAColor, RGBColor, ShapeStyle};

use crate::accents;
use crate::canvas::{Anchor, Canvas, Position};
use crate::characters::drawable;
use crate::error::Result;
use crate::text::text_width;
use font::{Font, deflated};

/// A quarter circle is nearly the Bézier curve whose control points lie this many radii along the
/// tangents.
const KAPPA: f64 = 0.5523;
/// From the middle of a line of text down to its baseline, as a share of its size.
const BASELINE: f64 = 0.32;
const FONT_NAME: Name = Name(b"F");

pub struct Page {
    /// The page's size, in the canvas's units.
    size: Position,
    points_per_unit: f64,
    content: RefCell<Content>,
    font: RefCell<Font>,
    /// The opacities that have been used, in percent.
    opacities: RefCell<BTreeSet<u8>>,
}

impl Page {
    pub fn new(size: Position, points_per_unit: f64) -> Self {
        Self {
            size,
            points_per_unit,
            content: RefCell::new(Content::new()),
            font: RefCell::new(Font::new()),
            opacities: RefCell::default(),
        }
    }

    /// Converts a length to points. It is rounded to a hundredth, which keeps the file small.
    fn length(&self, units: f64) -> f32 {
        ((100.0 * units * self.points_per_unit).round() / 100.0) as f32
    }

    /// Converts a position. In a PDF, y counts upward from the bottom.
    fn point(&self, (x, y): Position) -> (f32, f32) {
        (self.length(x), self.length(self.size.1 - y))
    }

    fn in_colour(&self, colour: RGBAColor, draw: impl FnOnce(&mut Content)) -> Result<()> {
        let mut content = self.content.borrow_mut();
        let [red, green, blue] = [colour.0, colour.1, colour.2].map(|part| f32::from(part) / 255.0);
        content.save_state().set_fill_rgb(red, green, blue).set_stroke_rgb(red, green, blue);
        if colour.3 < 1.0 {
            let percent = (100.0 * colour.3).round() as u8;
            self.opacities.borrow_mut().insert(percent);
            content.set_parameters(Name(opacity_name(percent).as_bytes()));
        }
        draw(&mut content);
        content.restore_state();
        Ok(())
    }

    fn trace<'a>(&self, content: &'a mut Content, points: &[Position]) -> &'a mut Content {
        for (index, (x, y)) in points.iter().map(|&point| self.point(point)).enumerate() {
            if index == 0 {
                content.move_to(x, y)
            } else {
                content.line_to(x, y)
            };
        }
        content
    }

    /// Returns the file. It holds no date or random identifier, so the same figure gives the same
    /// bytes.
    pub fn finish(self) -> Result<Vec<u8>> {
        let (mut pdf, mut next) = (Pdf::new(), Ref::new(1));
        // pdfLaTeX warns of any later version.
        pdf.set_version(1, 5);
        let [catalog, tree, page, stream] = std::array::from_fn(|_| next.bump());
        let bounds = Rect::new(0.0, 0.0, self.length(self.size.0), self.length(self.size.1));
        let font = self.font.into_inner().embed(&mut pdf, &mut next)?;
        pdf.catalog(catalog).pages(tree);
        pdf.pages(tree).kids([page]).count(1);
        let states: Vec<(u8, Ref)> =
            self.opacities.into_inner().into_iter().map(|percent| (percent, next.bump())).collect();
        for &(percent, state) in &states {
            let opacity = f32::from(percent) / 100.0;
            pdf.ext_graphics(state).stroking_alpha(opacity).non_stroking_alpha(opacity);
        }
        {
            let mut page = pdf.page(page);
            let mut resources = page.parent(tree).media_box(bounds).contents(stream).resources();
            resources.fonts().pair(FONT_NAME, font);
            let mut named = resources.ext_g_states();
            for (percent, state) in states {
                named.pair(Name(opacity_name(percent).as_bytes()), state);
            }
        }
        pdf.stream(stream, &deflated(&self.content.into_inner().finish())?)
            .filter(Filter::FlateDecode);
        Ok(pdf.finish())
    }
}

fn opacity_name(percent: u8) -> String {
    format!("A{percent}")
}

impl Canvas for Page {
    fn line(&self, points: &[Position], colour: RGBAColor, width: f64) -> Result<()> {
        self.in_colour(colour, |content| {
            self.trace(content.set_line_width(self.length(width)), points).stroke();
        })
    }

    fn polygon(&self, points: &[Position], colour: RGBAColor) -> Result<()> {
        self.in_colour(colour, |content| _ = self.trace(content, points).fill_nonzero())
    }

    fn circle(&self, (x, y): Position, radius: f64, style: ShapeStyle) -> Result<()> {
        self.in_colour(style.color, |content| {
            // plotters gives a stroke's width in its own pixels, and one unit is two such pixels.
            content.set_line_width(self.length(f64::from(style.stroke_width) / 2.0));
            self.trace(content, &[(x + radius, y)]);
            for (cos, sin) in [(1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0)] {
                let rotated = |(a, b): Position| {
                    self.point((x + radius * (a * cos - b * sin), y + radius * (a * sin + b * cos)))
                };
                let [a, b, end] = [(1.0, KAPPA), (KAPPA, 1.0), (0.0, 1.0)].map(rotated);
                content.cubic_to(a.0, a.1, b.0, b.1, end.0, end.1);
            }
            if style.filled {
                content.fill_nonzero()
            } else {
                content.close_and_stroke()
            };
        })
    }

    fn text(
        &self,
        text: &str,
        (x, y): Position,
        size: f64,
        anchor: Anchor,
        colour: RGBColor,
    ) -> Result<()> {
        let text = drawable(text);
        let (width, drop) = (text_width(&text, size), BASELINE * size);
        let (start, (cos, sin)) = match anchor {
            Anchor::Left => ((x, y + drop), (1.0, 0.0)),
            Anchor::Centre => ((x - width / 2.0, y + drop), (1.0, 0.0)),
            Anchor::Right => ((x - width, y + drop), (1.0, 0.0)),
            Anchor::RotatedCentre => ((x + drop, y + width / 2.0), (0.0, 1.0)),
            Anchor::RotatedEnd => ((x + drop, y + width), (0.0, 1.0)),
        };
        let (letters, accents) = accents::separated(&text);
        self.in_colour(colour.to_rgba(), |content| {
            content.begin_text().set_font(FONT_NAME, self.length(size));
            let mut show = |text: &str, along: f64, rise: f64| {
                let (right, down) = if sin > 0.0 { (-rise, -along) } else { (along, -rise) };
                let (x, y) = self.point((start.0 + size * right, start.1 + size * down));
                let content = content.set_text_matrix([cos, sin, -sin, cos, x, y]);
                self.font.borrow_mut().show(content, text);
            };
            show(&letters, 0.0, 0.0);
            accents.iter().for_each(|it| show(&it.character.to_string(), it.along, it.rise));
            content.end_text();
        })
    }
}
