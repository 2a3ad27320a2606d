//! A grid of shaded cells, and the colour scale that all panels share. The lowest cell is outlined.

use cdcsp_text::significant;
use itertools::Itertools;
use plotters::style::{Color, WHITE};

use crate::canvas::{Anchor, Canvas, Position};
use crate::chart::{Chart, Content};
use crate::error::Result;
use crate::plot::PanelPainter;
use crate::symbols::Symbols;
use crate::text::{shortened, text_width};
use crate::theme::{GRID, INK, LINE, TEXT, WARNING, shade};

pub const SCALE_HEIGHT: f64 = 2.0 * LINE + 6.0;
const BANDS: u8 = 40;

pub struct ColourScale<'a> {
    label: &'a str,
    low: f64,
    high: f64,
}

impl<'a> ColourScale<'a> {
    /// The scale covers zero and the values of every panel. A scale that covered only one panel's
    /// values would show their noise at full contrast.
    pub fn of(chart: &'a Chart) -> Option<Self> {
        let mut scale = None;
        for panel in &chart.panels {
            let Content::Cells(cells, label) = &panel.content else { continue };
            let scale = scale.get_or_insert(Self { label, low: 0.0, high: 0.0 });
            for &value in cells.iter().flatten().flatten() {
                (scale.low, scale.high) = (scale.low.min(value), scale.high.max(value));
            }
        }
        scale
    }

    pub fn share(&self, value: f64) -> f64 {
        if self.high > self.low { (value - self.low) / (self.high - self.low) } else { 0.0 }
    }

    pub fn paint(&self, canvas: &dyn Canvas, (middle, top): Position, room: f64) -> Result<()> {
        let (ends, y) = ([self.low, self.high].map(significant), top + LINE / 2.0 + 4.0);
        let half = (room / 2.0 - text_width(&ends[0], TEXT).max(text_width(&ends[1], TEXT)) - 6.0)
            .min(150.0);
        for band in 0..BANDS {
            let at = |band: u8| middle + half * (2.0 * f64::from(band) / f64::from(BANDS) - 1.0);
            let value = self.low + (self.high - self.low) * f64::from(band) / f64::from(BANDS - 1);
            canvas.rectangle(
                (at(band), y - 6.0),
                (at(band + 1) + 0.5, y + 6.0),
                shade(self.share(value)).to_rgba(),
            )?;
        }
        canvas.text(&ends[0], (middle - half - 5.0, y), TEXT, Anchor::Right, INK)?;
        canvas.text(&ends[1], (middle + half + 5.0, y), TEXT, Anchor::Left, INK)?;
        canvas.text(
            &shortened(self.label, TEXT, room),
            (middle, y + LINE),
            TEXT,
            Anchor::Centre,
            INK,
        )
    }
}

pub fn paint(
    painter: PanelPainter,
    cells: &[Vec<Option<f64>>],
    scale: &ColourScale,
) -> Result<Symbols> {
    let PanelPainter { canvas, frame, .. } = painter;
    let Some((&low, &high)) = cells.iter().flatten().flatten().minmax().into_option() else {
        return painter.nothing_to_show();
    };
    let mut lowest = None;
    for (row, values) in cells.iter().enumerate() {
        for (column, value) in values.iter().enumerate() {
            let corner = |step: f64| frame.place(column as f64 + step, row as f64 - step);
            let (top_left, bottom_right) = (corner(-0.5), corner(0.5));
            let share = value.map(|value| scale.share(value));
            canvas.rectangle(top_left, bottom_right, share.map_or(GRID, shade).to_rgba())?;
            let text = value.map_or("none".into(), |value| {
                if value.abs() < 10.0 && high - low > 0.05 {
                    format!("{value:.2}")
                } else {
                    significant(value)
                }
            });
            if text_width(&text, TEXT) < bottom_right.0 - top_left.0 - 2.0
                && bottom_right.1 - top_left.1 > TEXT
            {
                let ink = if share.is_some_and(|share| share > 0.55) { WHITE } else { INK };
                canvas.text(&text, corner(0.0), TEXT, Anchor::Centre, ink)?;
            }
            lowest =
                lowest.or((*value == Some(low) && high > low).then_some((top_left, bottom_right)));
        }
    }
    let Some(((left, top), (right, bottom))) = lowest else { return Ok(Symbols::empty()) };
    for edge in [(left, top), (right, top), (right, bottom), (left, bottom), (left, top)].windows(2)
    {
        canvas.line(edge, WARNING.to_rgba(), 2.0)?;
    }
    Ok(Symbols::OUTLINE)
}
