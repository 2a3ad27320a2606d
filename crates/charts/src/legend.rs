//! The names of a chart's series, in a grid under it.

use plotters::style::Color;

use crate::canvas::{Anchor, Canvas, Position};
use crate::chart::{Chart, Content};
use crate::error::Result;
use crate::lines;
use crate::text::{shortened_distinctly, widest};
use crate::theme::{INK, LINE, TEXT, colour, marker};

/// The length of the line before a name, and the room that an entry needs besides its name.
const SAMPLE: f64 = 22.0;
const PADDING: f64 = SAMPLE + 17.0;

pub struct Legend {
    names: Vec<String>,
    entry_width: f64,
    columns: usize,
}

impl Legend {
    /// A series without points stays in the legend, and is marked as having no results.
    pub fn new(chart: &Chart, room: f64) -> Self {
        let is_empty = |series: usize| {
            chart.panels.iter().all(|panel| panel.series().get(series).is_none_or(Vec::is_empty))
        };
        let name = |(series, name): (usize, &String)| {
            format!("{name}{}", if is_empty(series) { " (no results)" } else { "" })
        };
        let names: Vec<String> = chart.legend.iter().enumerate().map(name).collect();
        let names = shortened_distinctly(&names, TEXT, room - PADDING);
        let entry_width = widest(&names, TEXT) + PADDING;
        let rows = names.len().div_ceil(((room / entry_width) as usize).max(1)).max(1);
        Self { columns: names.len().div_ceil(rows).max(1), names, entry_width }
    }

    pub fn height(&self) -> f64 {
        LINE * self.names.len().div_ceil(self.columns) as f64
    }

    pub fn paint(&self, canvas: &dyn Canvas, chart: &Chart, (middle, top): Position) -> Result<()> {
        let has_lines = chart
            .panels
            .iter()
            .any(|it| !matches!(it.content, Content::Points { joined: false, .. }));
        let left = middle - self.entry_width * self.columns as f64 / 2.0 + 5.0;
        for (series, (name, &palette_index)) in
            self.names.iter().zip(&chart.palette_indices).enumerate()
        {
            let x = left + self.entry_width * (series % self.columns) as f64;
            let y = top + LINE * ((series / self.columns) as f64 + 0.5);
            if has_lines {
                canvas.line(
                    &[(x, y), (x + SAMPLE, y)],
                    colour(palette_index).to_rgba(),
                    lines::WIDTH,
                )?;
            }
            marker(canvas, palette_index, (x + SAMPLE / 2.0, y), 1.0)?;
            canvas.text(name, (x + SAMPLE + 5.0, y), TEXT, Anchor::Left, INK)?;
        }
        Ok(())
    }
}
