//! Colours and markers that tell 20 series apart, also in grey print and to colour-blind readers.

use plotters::style::{Color, RGBColor, WHITE};

use crate::canvas::{Canvas, Position};
use crate::error::Result;
use crate::picture::PIXEL;

/// The highest number of series that a reader can distinguish in one chart.
pub const MAX_SERIES: usize = 20;
/// The highest number of panels that stay readable in one chart.
pub const MAX_PANELS: usize = 12;
/// The size of labels, in the canvas's units. No text of a chart is smaller.
pub const TEXT: f64 = 13.0;
/// The distance from one line of labels to the next.
pub const LINE: f64 = 17.0;
/// The colour of text and axes.
pub const INK: RGBColor = RGBColor(30, 30, 30);
/// The colour of grid lines.
pub const GRID: RGBColor = RGBColor(226, 226, 226);
/// The colour of notes and of flagged points.
pub const WARNING: RGBColor = RGBColor(170, 40, 0);

/// A chart's size in the canvas's units, which scale with its font.
#[derive(Clone, Copy, Debug)]
pub struct Size {
    /// The width of the whole chart.
    pub width: f64,
    /// The height of the whole chart. With `None`, it follows from the contents.
    pub height: Option<f64>,
    /// How many typographic points one unit measures in print.
    pub points_per_unit: f64,
}

impl Default for Size {
    fn default() -> Self {
        Self { width: 860.0, height: None, points_per_unit: PIXEL }
    }
}

/// Okabe and Ito's palette, without the yellow that vanishes on white.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(0, 0, 0),
    RGBColor(86, 180, 233),
];

/// The colour of a palette index. There are seven colours, which then repeat.
pub fn colour(index: usize) -> RGBColor {
    COLOURS[index % COLOURS.len()]
}

/// Draws a marker. There are five shapes, first solid and then hollow. With seven colours, that
/// gives 70 different markers.
pub fn marker(canvas: &dyn Canvas, index: usize, (x, y): Position, scale: f64) -> Result<()> {
    let (corners, turn, radius) =
        [(16, 0.0, 4.2), (4, 0.5, 5.3), (3, 0.0, 5.8), (4, 0.0, 5.5), (3, 0.5, 5.8)][index % 5];
    let radius = scale * radius;
    let shape = |radius: f64| {
        let angle =
            |corner: u32| std::f64::consts::TAU * (f64::from(corner) + turn) / f64::from(corners);
        (0..corners)
            .map(|corner| (x + radius * angle(corner).sin(), y - radius * angle(corner).cos()))
            .collect::<Vec<_>>()
    };
    if corners == 16 {
        canvas.circle((x, y), radius, colour(index).filled())?
    } else {
        canvas.polygon(&shape(radius), colour(index).to_rgba())?
    }
    if index / 5 % 2 == 1 { canvas.polygon(&shape(radius * 0.55), WHITE.to_rgba()) } else { Ok(()) }
}

/// A colour from pale yellow to dark blue as `share` goes from 0 to 1. Its lightness falls
/// steadily.
pub fn shade(share: f64) -> RGBColor {
    let stops =
        [(255.0, 250.0, 205.0), (127.0, 205.0, 187.0), (34.0, 120.0, 180.0), (12.0, 30.0, 90.0)];
    let position = share.clamp(0.0, 1.0) * 3.0;
    let index = (position as usize).min(2);
    let mix = |from: f64, to: f64| (from + (to - from) * (position - index as f64)) as u8;
    let (from, to) = (stops[index], stops[index + 1]);
    RGBColor(mix(from.0, to.0), mix(from.1, to.1), mix(from.2, to.2))
}
