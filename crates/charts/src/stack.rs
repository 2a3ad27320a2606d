//! Several charts, one below the other, as one picture.

use plotters::style::{RGBAColor, RGBColor, ShapeStyle};

use crate::canvas::{Anchor, Canvas, Position};
use crate::chart::Chart;
use crate::error::Result;
use crate::layout::Layout;
use crate::picture::Picture;

/// Charts whose y axes measure different things, so that they cannot be panels of one chart.
pub struct Stack {
    /// Each with the space to its left.
    charts: Vec<(f64, Chart)>,
}

impl Stack {
    /// The charts should have one width. Those with narrower labels are indented, so that all x
    /// axes line up.
    pub fn new(charts: Vec<Chart>) -> Self {
        let left =
            |chart: &Chart| Layout::new(chart).frames.first().map_or(0.0, |it| it.top_left.0);
        let widest = charts.iter().map(left).fold(0.0, f64::max);
        let indented = |mut chart: Chart| {
            let indent = widest - left(&chart);
            chart.size.width -= indent;
            (indent, chart)
        };
        Self { charts: charts.into_iter().map(indented).collect() }
    }
}

impl Picture for Stack {
    fn size(&self) -> Position {
        let sizes = self.charts.iter().map(|it| it.1.size());
        sizes.fold((0.0, 0.0), |(width, height), it| (it.0.max(width), height + it.1))
    }

    fn warnings(&self) -> Vec<String> {
        self.charts.iter().flat_map(|it| it.1.warnings()).collect()
    }

    fn paint(&self, canvas: &dyn Canvas) -> Result<()> {
        let mut top = 0.0;
        for (left, chart) in &self.charts {
            chart.paint(&Shifted { canvas, origin: (*left, top) })?;
            top += chart.size().1;
        }
        Ok(())
    }
}

/// A canvas whose top left corner is at `origin` on another.
struct Shifted<'a> {
    canvas: &'a dyn Canvas,
    origin: Position,
}

impl Shifted<'_> {
    fn point(&self, (x, y): Position) -> Position {
        (x + self.origin.0, y + self.origin.1)
    }

    fn points(&self, points: &[Position]) -> Vec<Position> {
        points.iter().map(|&it| self.point(it)).collect()
    }
}

impl Canvas for Shifted<'_> {
    fn line(&self, points: &[Position], colour: RGBAColor, width: f64) -> Result<()> {
        self.canvas.line(&self.points(points), colour, width)
    }

    fn polygon(&self, points: &[Position], colour: RGBAColor) -> Result<()> {
        self.canvas.polygon(&self.points(points), colour)
    }

    fn circle(&self, centre: Position, radius: f64, style: ShapeStyle) -> Result<()> {
        self.canvas.circle(self.point(centre), radius, style)
    }

    fn text(
        &self,
        text: &str,
        at: Position,
        size: f64,
        anchor: Anchor,
        colour: RGBColor,
    ) -> Result<()> {
        self.canvas.text(text, self.point(at), size, anchor, colour)
    }
}
