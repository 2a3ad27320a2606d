//! Paints a chart's parts where its layout puts them.

use itertools::Itertools;
use plotters::style::Color;

use crate::axes::{self, AxisOptions};
use crate::canvas::{Anchor, Canvas, Position};
use crate::chart::{Chart, Content, Scale};
use crate::error::Result;
use crate::layout::{Layout, MARGIN, TITLE, TITLE_LINE};
use crate::picture::Picture;
use crate::plot::PanelPainter;
use crate::ranks::RankDiagram;
use crate::recording::Recording;
use crate::symbols::Symbols;
use crate::text::{shortened_distinctly, widest};
use crate::theme::{INK, LINE, TEXT, WARNING};
use crate::{heat_map, lines, steps};

impl Chart {
    /// Sentences for a caption, which explain the bars, bands and other symbols that are drawn.
    pub fn explanations(&self) -> Result<Vec<&'static str>> {
        Ok(self.symbols()?.sentences().collect())
    }

    pub(crate) fn symbols(&self) -> Result<Symbols> {
        let (chart, _) = self.with_placeholders();
        if RankDiagram::of(&chart).is_some() {
            return Ok(Symbols::empty());
        }
        chart.paint_panels(&Recording::default(), &Layout::new(&chart))
    }

    fn paint_panels(&self, canvas: &dyn Canvas, layout: &Layout) -> Result<Symbols> {
        let on_categories = matches!(self.x.scale, Scale::Categories(_));
        let room = layout.frames.first().map_or(0.0, |it| it.bottom_right.0 - it.top_left.0);
        let titles = self.panels.iter().map(|panel| panel.title.clone()).collect_vec();
        let (titles, mut symbols) = (shortened_distinctly(&titles, TEXT, room), Symbols::empty());
        for (index, (panel, frame)) in self.panels.iter().zip(&layout.frames).enumerate() {
            let middle = frame.at_shares(0.5, 0.5).0;
            canvas.text(
                &titles[index],
                (middle, frame.top_left.1 - 11.0),
                TEXT,
                Anchor::Centre,
                INK,
            )?;
            let below = AxisOptions {
                has_grid: frame.is_horizontal || !on_categories,
                has_labels: true,
                is_rotated: layout.is_rotated,
            };
            let has_labels = !frame.is_horizontal || index % layout.columns == 0;
            axes::paint(
                canvas,
                frame,
                below,
                AxisOptions {
                    has_grid: layout.colour_scale.is_none(),
                    has_labels,
                    is_rotated: false,
                },
            )?;
            let reference_line = self
                .reference_line
                .map(|level| [0.0, 1.0].map(|x| frame.at_shares(x, frame.y.share(level))));
            for dash in reference_line
                .and_then(|it| frame.clip(it))
                .into_iter()
                .flat_map(|it| lines::dashes(it, 0, 2))
            {
                canvas.line(&dash, INK.to_rgba(), 1.0)?;
            }
            let painter = PanelPainter { canvas, frame, palette_indices: &self.palette_indices };
            symbols |= match (&panel.content, &layout.colour_scale) {
                (Content::Cells(cells, _), Some(scale)) => heat_map::paint(painter, cells, scale)?,
                _ if panel.series().iter().all(Vec::is_empty) => painter.nothing_to_show()?,
                (Content::Points { series, joined, front }, _) => {
                    painter.points(series, *joined, front, on_categories)?
                }
                _ => steps::paint(painter, panel.series())?,
            };
        }
        Ok(symbols)
    }
}

/// Draws the axis labels. Each is centred on the panels, as far as the page allows.
fn paint_axis_labels(canvas: &dyn Canvas, layout: &Layout) -> Result<()> {
    let (Some(first), Some(last)) = (layout.frames.first(), layout.frames.last()) else {
        return Ok(());
    };
    let centred = |from: f64, to: f64, lines: &[String], end: f64| {
        let half = widest(lines, TEXT) / 2.0;
        ((from + to) / 2.0).min(end - half).max(MARGIN + half)
    };
    let right = layout.frames[layout.columns - 1].bottom_right.0;
    let x = centred(first.top_left.0, right, &layout.bottom_label, layout.size.0 - MARGIN);
    let y =
        centred(first.top_left.1, last.bottom_right.1, &layout.side_label, layout.bottom_label_top);
    for (line, offset) in offsets(&layout.bottom_label, LINE) {
        canvas.text(line, (x, layout.bottom_label_top + offset), TEXT, Anchor::Centre, INK)?;
    }
    offsets(&layout.side_label, LINE).try_for_each(|(line, offset)| {
        canvas.text(line, (MARGIN + offset - 2.0, y), TEXT, Anchor::RotatedCentre, INK)
    })
}

/// Each line, and the distance from the top of the first to its middle.
fn offsets(lines: &[String], pitch: f64) -> impl Iterator<Item = (&String, f64)> {
    lines.iter().enumerate().map(move |(row, line)| (line, pitch * (row as f64 + 0.5)))
}

impl Picture for Chart {
    fn size(&self) -> Position {
        let (chart, _) = self.with_placeholders();
        RankDiagram::of(&chart).map_or_else(|| Layout::new(&chart).size, |diagram| diagram.size)
    }

    fn warnings(&self) -> Vec<String> {
        self.with_placeholders().1.warnings()
    }

    fn points_per_unit(&self) -> f64 {
        self.size.points_per_unit
    }

    fn paint(&self, canvas: &dyn Canvas) -> Result<()> {
        let (chart, _) = self.with_placeholders();
        if let Some(diagram) = RankDiagram::of(&chart) {
            return diagram.paint(canvas);
        }
        let layout = Layout::new(&chart);
        let middle = layout.size.0 / 2.0;
        for (line, offset) in offsets(&layout.title, TITLE_LINE) {
            canvas.text(line, (middle, MARGIN + offset), TITLE, Anchor::Centre, INK)?;
        }
        chart.paint_panels(canvas, &layout)?;
        paint_axis_labels(canvas, &layout)?;
        layout.legend.paint(canvas, &chart, (middle, layout.legend_top))?;
        if let Some(scale) = &layout.colour_scale {
            scale.paint(canvas, (middle, layout.legend_top), layout.size.0 - 2.0 * MARGIN)?;
        }
        offsets(&layout.notes, LINE).try_for_each(|(line, offset)| {
            canvas.text(line, (middle, layout.notes_top + offset), TEXT, Anchor::Centre, WARNING)
        })
    }
}
