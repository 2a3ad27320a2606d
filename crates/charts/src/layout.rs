//! Places a chart's title, panels, labels, legend and notes. Each gets its own space, so that none
//! covers the data. Text wraps, and never shrinks.

use crate::axis::AxisLayout;
use crate::canvas::Position;
use crate::chart::{Axis, Chart, Content, Panel, Scale};
use crate::frame::Frame;
use crate::heat_map::{ColourScale, SCALE_HEIGHT};
use crate::legend::Legend;
use crate::text::{shortened_distinctly, widest, wrapped};
use crate::theme::{LINE, TEXT};

pub const MARGIN: f64 = 4.0;
pub const TITLE: f64 = 16.0;
pub const TITLE_LINE: f64 = 22.0;
/// With less room than this, a chart is made larger than was asked.
pub const MIN_WIDTH: f64 = 230.0;
const MIN_PLOT_HEIGHT: f64 = 50.0;
/// Panels are placed side by side only if each gets at least this width.
const MIN_PANEL_WIDTH: f64 = 175.0;
/// The room between a frame and its ticks' labels, and the gap between frames.
const TICK_ROOM: f64 = 9.0;
const GAP: f64 = 8.0;
const MAX_ROTATED_LABEL: f64 = 170.0;

pub struct Layout<'a> {
    pub size: Position,
    pub title: Vec<String>,
    pub frames: Vec<Frame>,
    pub columns: usize,
    /// The lines of the bottom axis's label and of the side axis's label, and the top edge of the
    /// bottom label.
    pub bottom_label: Vec<String>,
    pub side_label: Vec<String>,
    pub bottom_label_top: f64,
    /// Whether the tick labels along the bottom are rotated to read upward.
    pub is_rotated: bool,
    pub legend: Legend,
    pub colour_scale: Option<ColourScale<'a>>,
    pub legend_top: f64,
    pub notes: Vec<String>,
    pub notes_top: f64,
}

/// How the panels share the page.
struct Grid {
    columns: usize,
    is_horizontal: bool,
    /// The height of the ticks' labels along the bottom, if they must be rotated.
    rotated: Option<f64>,
    /// The height of a plotting area, if nothing else decides it.
    plot_height: f64,
}

fn categories(axis: &Axis) -> &[String] {
    if let Scale::Categories(names) = &axis.scale { names } else { &[] }
}

impl Grid {
    fn new(chart: &Chart, room: f64, is_heat_map: bool) -> Self {
        let (names, panels) = (categories(&chart.x), chart.panels.len().max(1));
        let label = widest(names, TEXT);
        let columns = ((room / MIN_PANEL_WIDTH) as usize).clamp(1, panels.min(2));
        // The side axis takes about 75 units.
        let is_crowded = (label + 6.0) * names.len() as f64 > room / columns as f64 - 75.0;
        if !names.is_empty() && !is_heat_map && (is_crowded || chart.prefers_rows) {
            let beside_labels = room - label.min(room / 2.0);
            let columns = ((beside_labels / MIN_PANEL_WIDTH) as usize).clamp(1, panels);
            let at_a_name = chart.points().count().div_ceil(panels * names.len());
            let pitch = (7.0 * at_a_name as f64 + 6.0).clamp(LINE, 44.0);
            let plot_height = (pitch * names.len() as f64).max(MIN_PLOT_HEIGHT);
            let columns = panels.div_ceil(panels.div_ceil(columns));
            return Self { columns, is_horizontal: true, rotated: None, plot_height };
        }
        let usual =
            if panels > 1 { (0.3 * room).clamp(100.0, 230.0) } else { (0.48 * room).min(370.0) };
        let rows = LINE * categories(&chart.y).len().min(60) as f64;
        let rotated = (is_crowded && !names.is_empty()).then_some(label.min(MAX_ROTATED_LABEL));
        Self { columns, is_horizontal: false, rotated, plot_height: usual.max(rows) }
    }
}

/// The values of a panel along `x`, and along `y` with the ends of their intervals.
fn values(panel: &Panel, reference_line: Option<f64>) -> [(Vec<f64>, Vec<f64>); 2] {
    let points = || panel.series().iter().flatten();
    let ends = points().filter_map(|point| point.interval).flat_map(<[f64; 2]>::from);
    // A band may extend beyond the axis. If its ends counted, they could add an empty decade to a
    // logarithmic axis.
    let ends = ends.filter(|_| !matches!(panel.content, Content::Steps(_)));
    [
        (points().map(|point| point.x).collect(), Vec::new()),
        (points().map(|point| point.y).chain(reference_line).collect(), ends.collect()),
    ]
}

/// One axis layout for each panel. A category's name is shortened to fit `label_room`.
fn axis_layouts(chart: &Chart, axis: usize, max_ticks: f64, label_room: f64) -> Vec<AxisLayout> {
    let mut of = [&chart.x, &chart.y][axis].clone();
    if let Scale::Categories(names) = &mut of.scale {
        *names = shortened_distinctly(names, TEXT, label_room);
    }
    let axis_layout = |panel| {
        let (values, ends) = &values(panel, chart.reference_line)[axis];
        AxisLayout::of(&of, values, ends, (max_ticks as usize).clamp(3, 11))
    };
    chart.panels.iter().map(axis_layout).collect()
}

fn widest_tick(axis_layouts: &[AxisLayout]) -> f64 {
    widest(
        axis_layouts.iter().flat_map(|axis_layout| &axis_layout.ticks).map(|(_, label)| label),
        TEXT,
    )
}

impl<'a> Layout<'a> {
    pub fn new(chart: &'a Chart) -> Self {
        let width = chart.size.width.max(MIN_WIDTH);
        let room = width - 2.0 * MARGIN;
        let (legend, colour_scale) = (Legend::new(chart, room), ColourScale::of(chart));
        let grid = Grid::new(chart, room, colour_scale.is_some());
        let (across, up) = if grid.is_horizontal { (1, 0) } else { (0, 1) };
        let axes = [&chart.x, &chart.y];
        let title = wrapped(&chart.title, TITLE, room);
        let bottom_label = wrapped(&axes[across].label, TEXT, room);
        let notes: Vec<String> =
            chart.notes.iter().flat_map(|it| wrapped(it, TEXT, room)).collect();

        // First the vertical layout. The plotting areas get the height that is left over.
        let rows = chart.panels.len().div_ceil(grid.columns).max(1) as f64;
        let top =
            MARGIN + TITLE_LINE * title.len() as f64 + if title.is_empty() { 0.0 } else { GAP };
        let has_headings = chart.panels.iter().any(|panel| !panel.title.is_empty());
        let above_plot = if has_headings { LINE + GAP } else { GAP / 2.0 };
        let around_plot = above_plot + TICK_ROOM + grid.rotated.unwrap_or(TEXT + 1.0);
        let key = legend.height() + colour_scale.as_ref().map_or(0.0, |_| SCALE_HEIGHT);
        let below = LINE * (bottom_label.len() + notes.len()) as f64 + GAP / 2.0 + key + MARGIN;
        let least = MIN_PLOT_HEIGHT.max(if grid.is_horizontal {
            TEXT * categories(&chart.x).len() as f64
        } else {
            0.0
        });
        let left_over = |height: f64| ((height - top - below) / rows - around_plot).max(least);
        let plot_height = chart.size.height.map_or(grid.plot_height, left_over);
        let bottom = top + rows * (plot_height + around_plot);

        // Then the horizontal layout. Horizontal panels share the names of their rows.
        let side_label = wrapped(&axes[up].label, TEXT, bottom - top);
        let left = MARGIN + LINE * side_label.len() as f64;
        let share_for_names = if grid.is_horizontal { 0.5 } else { 0.35 / grid.columns as f64 };
        let ups = axis_layouts(chart, up, plot_height / 30.0, share_for_names * (room - left));
        let labels = widest_tick(&ups) + TICK_ROOM;
        let (left, beside_plot) =
            if grid.is_horizontal { (left + labels - GAP, GAP) } else { (left, labels) };
        let cell_width = (width - MARGIN - left) / grid.columns as f64;
        let max_ticks = |label: f64| (cell_width - beside_plot) / (label + 18.0);
        let name_room = grid.rotated.unwrap_or(f64::INFINITY);
        let label = widest_tick(&axis_layouts(chart, across, max_ticks(30.0), name_room));
        let acrosses = axis_layouts(chart, across, max_ticks(label), name_room);
        // A number at the end of the axis extends beyond that end.
        let overhang =
            if categories(axes[across]).is_empty() { widest_tick(&acrosses) / 2.0 } else { 0.0 };
        let plot_width = (cell_width - beside_plot - overhang.max(GAP)).max(1.0);

        let frame = |(index, (across, up)): (usize, (AxisLayout, AxisLayout))| {
            let left = left + cell_width * (index % grid.columns) as f64 + beside_plot;
            let top =
                top + (plot_height + around_plot) * (index / grid.columns) as f64 + above_plot;
            let (x, y) = if grid.is_horizontal { (up, across) } else { (across, up) };
            let (top_left, bottom_right) = ((left, top), (left + plot_width, top + plot_height));
            Frame { top_left, bottom_right, x, y, is_horizontal: grid.is_horizontal }
        };
        let legend_top = bottom + LINE * bottom_label.len() as f64 + GAP / 2.0;
        Self {
            size: (width, bottom + below),
            frames: acrosses.into_iter().zip(ups).enumerate().map(frame).collect(),
            columns: grid.columns,
            bottom_label_top: bottom,
            is_rotated: grid.rotated.is_some(),
            notes_top: legend_top + key,
            title,
            bottom_label,
            side_label,
            legend,
            colour_scale,
            legend_top,
            notes,
        }
    }
}
