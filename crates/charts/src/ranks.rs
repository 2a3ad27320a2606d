//! A critical-difference diagram, in the layout of Demšar (2006): an axis of mean ranks, a line
//! from each name to its rank, and thick bars that join groups.

use itertools::Itertools;
use plotters::style::Color;

use crate::canvas::{Anchor, Canvas, Position};
use crate::chart::{Chart, Content};
use crate::error::Result;
use crate::layout::{MARGIN, MIN_WIDTH, TITLE, TITLE_LINE};
use crate::text::{shortened, shortened_distinctly, text_width, widest, wrapped};
use crate::theme::{INK, LINE, TEXT, WARNING, colour};

/// The axis keeps this share of the width, however long the names are.
const MIN_AXIS_SHARE: f64 = 0.36;
/// A name's line reaches this far past the axis, and its text starts after a gap.
const OVERHANG: f64 = 8.0;
const GAP: f64 = 4.0;
const TICK: f64 = 4.0;
/// The height above the axis that its ticks and their numbers need.
const ABOVE_AXIS: f64 = LINE + TICK;
const BAR_PITCH: f64 = 9.0;
const BAR_WIDTH: f64 = 3.5;
/// A bar extends this far beyond its outer members, so that it is visible even if their ranks are
/// equal.
const BAR_OVERHANG: f64 = 5.0;
const MEMBER_RADIUS: f64 = 3.0;

/// One panel.
struct Ranking<'a> {
    title: &'a str,
    /// The legend index and the rank of each entry, the lowest rank first.
    entries: Vec<(usize, f64)>,
    /// The row of each bar, and the ranks of its members in ascending order.
    bars: Vec<(usize, Vec<f64>)>,
}

impl Ranking<'_> {
    fn bar_rows(&self) -> usize {
        self.bars.iter().map(|(row, _)| row + 1).max().unwrap_or(0)
    }

    /// The height of everything above the rows of names.
    fn head_height(&self) -> f64 {
        let heading = if self.title.is_empty() { 0.0 } else { LINE + GAP };
        heading + ABOVE_AXIS + BAR_PITCH * self.bar_rows() as f64 + GAP
    }
}

/// The ranks that the axis spans, and where its ends are on the page.
struct RankAxis {
    ranks: (f64, f64),
    ends: (f64, f64),
}

impl RankAxis {
    fn place(&self, rank: f64) -> f64 {
        let share = (rank - self.ranks.0) / (self.ranks.1 - self.ranks.0);
        self.ends.0 + share * (self.ends.1 - self.ends.0)
    }

    /// Places the bars. Each group of two or more gets the first row in which its bar touches no
    /// other bar.
    fn bars(&self, entries: &[(usize, f64)], groups: &[Vec<usize>]) -> Vec<(usize, Vec<f64>)> {
        let ranks_of = |group: &Vec<usize>| {
            entries.iter().filter(|it| group.contains(&it.0)).map(|it| it.1).collect_vec()
        };
        let groups = groups.iter().map(ranks_of).filter(|ranks| ranks.len() > 1);
        let mut row_ends: Vec<f64> = Vec::new();
        let in_a_row = |ranks: Vec<f64>| {
            let start = self.place(ranks[0]) - 2.0 * BAR_OVERHANG - GAP;
            let row = row_ends.iter().position(|&end| end < start).unwrap_or(row_ends.len());
            row_ends.resize(row_ends.len().max(row + 1), 0.0);
            row_ends[row] = self.place(ranks[ranks.len() - 1]);
            (row, ranks)
        };
        groups.sorted_by(|a, b| a[0].total_cmp(&b[0])).map(in_a_row).collect()
    }

    fn paint(&self, canvas: &dyn Canvas, y: f64) -> Result<()> {
        canvas.line(&[(self.ends.0, y), (self.ends.1, y)], INK.to_rgba(), 1.0)?;
        let (first, last) = (self.ranks.0 as usize, self.ranks.1 as usize);
        let pitch = self.place(1.0) - self.place(0.0);
        let every = ((text_width(&last.to_string(), TEXT) + 2.0 * GAP) / pitch).ceil() as usize;
        for rank in first..=last {
            let x = self.place(rank as f64);
            canvas.line(&[(x, y - TICK), (x, y)], INK.to_rgba(), 1.0)?;
            if (rank - first) % every.max(1) == 0 {
                let at = (x, y - TICK - LINE / 2.0);
                canvas.text(&rank.to_string(), at, TEXT, Anchor::Centre, INK)?;
            }
        }
        Ok(())
    }
}

pub struct RankDiagram<'a> {
    chart: &'a Chart,
    pub size: Position,
    title: Vec<String>,
    axis_label: Vec<String>,
    notes: Vec<String>,
    names: Vec<String>,
    /// Whether the better half of the names is on the left, and the rest on the right. If the names
    /// are too long for that, all are on the left.
    has_two_sides: bool,
    axis: RankAxis,
    rankings: Vec<Ranking<'a>>,
    row_pitch: f64,
}

fn rank_text(rank: f64) -> String {
    format!(" ({rank:.2})")
}

impl<'a> RankDiagram<'a> {
    /// `None` unless the chart shows ranks.
    pub fn of(chart: &'a Chart) -> Option<Self> {
        let count = chart.legend.len();
        let panels = chart.panels.iter().filter_map(|panel| match &panel.content {
            Content::Ranks { ranks, groups } => Some((panel, ranks, groups)),
            _ => None,
        });
        let panels = Some(panels.collect_vec()).filter(|panels| !panels.is_empty())?;
        let width = chart.size.width.max(MIN_WIDTH);
        let (room, last) = (width - 2.0 * MARGIN, count.max(2) as f64);
        let beside_name = text_width(&rank_text(last), TEXT) + GAP + OVERHANG;
        let (wanted, spare) = (widest(&chart.legend, TEXT), (1.0 - MIN_AXIS_SHARE) * room);
        let has_two_sides = 2.0 * (wanted + beside_name) <= spare;
        let names = shortened_distinctly(&chart.legend, TEXT, spare - beside_name);
        let side = widest(&names, TEXT) + beside_name;
        let right = width - MARGIN - if has_two_sides { side } else { TEXT };
        let axis = RankAxis { ranks: (1.0, last), ends: (MARGIN + side, right) };
        let rankings = panels.into_iter().map(|(panel, ranks, groups)| {
            let ranks = ranks.iter().copied().take(count).enumerate();
            // The margin is for the rounding of a mean.
            let valid = ranks.filter(|(_, rank)| (0.999..=last + 0.001).contains(rank));
            let entries = valid.sorted_by(|a, b| a.1.total_cmp(&b.1)).collect_vec();
            Ranking { title: &panel.title, bars: axis.bars(&entries, groups), entries }
        });
        let mut diagram = Self {
            chart,
            size: (width, 0.0),
            title: wrapped(&chart.title, TITLE, room),
            axis_label: wrapped(&chart.x.label, TEXT, room),
            notes: chart.notes.iter().flat_map(|it| wrapped(it, TEXT, room)).collect(),
            names,
            has_two_sides,
            rankings: rankings.collect(),
            axis,
            row_pitch: LINE,
        };
        diagram.fit_height();
        Some(diagram)
    }

    fn left_rows(&self, ranking: &Ranking) -> usize {
        ranking.entries.len().div_ceil(if self.has_two_sides { 2 } else { 1 })
    }

    /// Sets the diagram's height. The rows of names share the height that is left over.
    fn fit_height(&mut self) {
        let heads: f64 = self.rankings.iter().map(|it| it.head_height() + GAP).sum();
        let lines = LINE * (self.axis_label.len() + self.notes.len()) as f64;
        let fixed = 2.0 * MARGIN + TITLE_LINE * self.title.len() as f64 + lines + heads;
        let rows = self.rankings.iter().map(|it| self.left_rows(it)).sum::<usize>().max(1) as f64;
        let given = self.chart.size.height.map(|height| ((height - fixed) / rows).max(TEXT));
        self.row_pitch = given.unwrap_or(LINE);
        self.size.1 = fixed + rows * self.row_pitch;
    }

    pub fn paint(&self, canvas: &dyn Canvas) -> Result<()> {
        let paragraph = |lines: &[String], top: f64, middle: f64, (size, pitch), colour| {
            let half = widest(lines, size) / 2.0;
            let x = middle.min(self.size.0 - MARGIN - half).max(MARGIN + half);
            for (row, line) in lines.iter().enumerate() {
                let y = top + pitch * (row as f64 + 0.5);
                canvas.text(line, (x, y), size, Anchor::Centre, colour)?;
            }
            Ok(top + pitch * lines.len() as f64)
        };
        let (middle, over_axis) = (self.size.0 / 2.0, (self.axis.ends.0 + self.axis.ends.1) / 2.0);
        let mut top = paragraph(&self.title, MARGIN, middle, (TITLE, TITLE_LINE), INK)?;
        top = paragraph(&self.axis_label, top, over_axis, (TEXT, LINE), INK)?;
        for ranking in &self.rankings {
            let names_top = top + ranking.head_height();
            if !ranking.title.is_empty() {
                let heading = shortened(ranking.title, TEXT, self.size.0 - 2.0 * MARGIN);
                top = paragraph(&[heading], top + GAP, over_axis, (TEXT, LINE), INK)?;
            }
            self.paint_ranking(canvas, ranking, top + ABOVE_AXIS, names_top)?;
            top = names_top + self.row_pitch * self.left_rows(ranking) as f64 + GAP;
        }
        paragraph(&self.notes, top, middle, (TEXT, LINE), WARNING).map(drop)
    }

    fn paint_ranking(
        &self,
        canvas: &dyn Canvas,
        ranking: &Ranking,
        axis_y: f64,
        names_top: f64,
    ) -> Result<()> {
        let axis = &self.axis;
        for (position, &(index, rank)) in ranking.entries.iter().enumerate() {
            // On each side the outermost rank has the top row, so that no lines cross.
            let (row, end, gap, anchor) = match position < self.left_rows(ranking) {
                true => (position, axis.ends.0 - OVERHANG, -GAP, Anchor::Right),
                false => {
                    let row = ranking.entries.len() - 1 - position;
                    (row, axis.ends.1 + OVERHANG, GAP, Anchor::Left)
                }
            };
            let (x, y) = (axis.place(rank), names_top + self.row_pitch * (row as f64 + 0.5));
            let ink = self.chart.palette_indices.get(index).map_or(INK, |&it| colour(it));
            canvas.line(&[(x, axis_y), (x, y), (end, y)], ink.to_rgba(), 1.0)?;
            let text = format!("{}{}", self.names[index], rank_text(rank));
            canvas.text(&text, (end + gap, y), TEXT, anchor, INK)?;
        }
        for (row, ranks) in &ranking.bars {
            let y = axis_y + BAR_PITCH * (row + 1) as f64;
            let (start, end) = (axis.place(ranks[0]), axis.place(ranks[ranks.len() - 1]));
            let ends = [(start - BAR_OVERHANG, y), (end + BAR_OVERHANG, y)];
            canvas.line(&ends, INK.to_rgba(), BAR_WIDTH)?;
            // A bar may pass a rank that is not in its group, so its members are marked.
            for &rank in ranks {
                canvas.circle((axis.place(rank), y), MEMBER_RADIUS, INK.filled())?;
            }
        }
        axis.paint(canvas, axis_y)
    }
}
