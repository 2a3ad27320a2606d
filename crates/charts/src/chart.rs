//! What a figure shows, independent of how it is drawn.

use crate::theme::Size;

/// By default, series start at this palette index, which is hollow and has the first colour. The
/// lower numbers are left for series that must look the same in several charts.
const FIRST_DEFAULT_INDEX: usize = 35;

/// One or more panels that share their axes and their legend.
#[derive(Clone, Debug)]
pub struct Chart {
    /// The title, which may be empty.
    pub title: String,
    /// Short warnings. They are printed under the figure, so that every copy of it shows them.
    pub notes: Vec<String>,
    /// If this is false, the notes are not drawn, and a caption must carry them.
    pub draws_notes: bool,
    /// The axis of the categories or of the independent variable.
    pub x: Axis,
    /// The axis of what was measured.
    pub y: Axis,
    /// The name of each series. Every panel has them in this order.
    pub legend: Vec<String>,
    /// For each series, the number that selects its colour and marker.
    pub palette_indices: Vec<usize>,
    /// The plotting areas, in reading order.
    pub panels: Vec<Panel>,
    /// A value of `y` at which a dashed line is drawn.
    pub reference_line: Option<f64>,
    /// Whether categories run down the side, even if they would fit along the bottom.
    pub prefers_rows: bool,
    /// The size to draw it at.
    pub size: Size,
}

impl Chart {
    /// A chart of the default size, without notes.
    pub fn new(title: String, x: Axis, y: Axis, legend: Vec<String>, panels: Vec<Panel>) -> Self {
        let palette_indices = (FIRST_DEFAULT_INDEX..).take(legend.len()).collect();
        let (notes, size) = (Vec::new(), Size::default());
        Self {
            title,
            notes,
            draws_notes: true,
            x,
            y,
            legend,
            palette_indices,
            panels,
            reference_line: None,
            prefers_rows: false,
            size,
        }
    }

    /// The points of all series in all panels.
    pub fn points(&self) -> impl Iterator<Item = &Point> {
        self.panels.iter().flat_map(Panel::series).flatten()
    }
}

/// One plotting area.
#[derive(Clone, Debug)]
pub struct Panel {
    /// The panel's heading, which may be empty.
    pub title: String,
    /// What the panel shows.
    pub content: Content,
}

impl Panel {
    /// A panel without a heading. With `joined`, lines connect the points of each series.
    pub fn points(series: Vec<Vec<Point>>, joined: bool) -> Self {
        Self { title: String::new(), content: Content::Points { series, joined, front: vec![] } }
    }

    /// The points of each series. A heat map or a diagram of ranks has none.
    pub fn series(&self) -> &[Vec<Point>] {
        match &self.content {
            Content::Points { series, .. } | Content::Steps(series) => series,
            Content::Cells(..) | Content::Ranks { .. } => &[],
        }
    }
}

/// The kinds of plot.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Content {
    /// A line plot or a scatter plot.
    Points {
        /// The points of each series.
        series: Vec<Vec<Point>>,
        /// Whether lines connect the points of a series.
        joined: bool,
        /// The corners of a Pareto front, which is drawn as a staircase. It may be empty.
        front: Vec<(f64, f64)>,
    },
    /// Functions that hold each point's value until the next. Their intervals form a band.
    Steps(Vec<Vec<Point>>),
    /// A heat map: a value for each row and column, and the name of the colour scale.
    Cells(Vec<Vec<Option<f64>>>, String),
    /// A critical-difference diagram. The label of `x` names its axis, and it has no separate
    /// legend. Several such panels are stacked, and panels of other kinds are then not drawn.
    Ranks {
        /// The mean rank of each name in the legend, from 1 to the number of names. A name with
        /// any other value, such as NaN, is left out.
        ranks: Vec<f64>,
        /// For each thick bar, the indices in the legend of the names that it joins.
        groups: Vec<Vec<usize>>,
    },
}

/// A mean, and its confidence interval.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    /// The value to plot.
    pub mean: f64,
    /// The lower and the upper end, if they are known.
    pub interval: Option<(f64, f64)>,
}

/// One value of a series.
#[derive(Clone, Debug)]
pub struct Point {
    /// The point's position on the x axis.
    pub x: f64,
    /// The point's position on the y axis.
    pub y: f64,
    /// The ends of the 95% confidence interval of `y`.
    pub interval: Option<(f64, f64)>,
    /// Whether the point is circled, as a warning that it is less reliable than the others.
    pub flagged: bool,
    /// What the point stands for. This appears only in the CSV file.
    pub name: String,
    /// Text that is written beside the point if there is room.
    pub label: String,
}

impl Point {
    /// A point with an error bar.
    pub fn of(x: f64, estimate: impl Into<Estimate>) -> Self {
        let estimate = estimate.into();
        Self { interval: estimate.interval, ..Self::at(x, estimate.mean) }
    }

    /// A point without an error bar.
    pub fn at(x: f64, y: f64) -> Self {
        Self { x, y, interval: None, flagged: false, name: String::new(), label: String::new() }
    }
}

/// What an axis measures, and on which scale.
#[derive(Clone, Debug)]
pub struct Axis {
    /// The quantity and its unit.
    pub label: String,
    /// How values are spaced.
    pub scale: Scale,
    /// The ends of the axis. With `None`, they follow from the values.
    pub range: Option<[f64; 2]>,
}

/// How values are spaced along an axis.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Scale {
    /// Equal differences are equally far apart.
    Linear,
    /// Equal ratios are equally far apart. Zero is drawn beyond a break in the axis.
    Log,
    /// A point's coordinate is its category's index.
    Categories(Vec<String>),
}

impl Axis {
    /// An axis whose range follows from the values.
    pub fn new(label: &str, scale: Scale) -> Self {
        Self { label: label.to_owned(), scale, range: None }
    }
}

impl Scale {
    /// A scale that suits these numbers. It is logarithmic if they are few, are positive, and span
    /// a factor of 100 or more.
    pub fn fitting(numbers: &[f64]) -> Self {
        let is_wide = || numbers.iter().any(|a| numbers.iter().any(|b| *a >= 100.0 * b));
        if numbers.len() < 30 && numbers.iter().all(|&number| number > 0.0) && is_wide() {
            Self::Log
        } else {
            Self::Linear
        }
    }
}
