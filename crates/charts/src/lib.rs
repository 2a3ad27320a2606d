//! Line plots, scatter plots, step plots, heat maps and critical-difference diagrams as SVG, PNG,
//! PDF and CSV. The font is built in, so drawing needs nothing from the system.
//!
//! ```
//! use cdcsp_charts::{Axis, Chart, Panel, Picture, Point, Scale};
//!
//! let times = vec![Point::at(10.0, 0.02), Point::at(40.0, 1.5)];
//! let chart = Chart::new(
//!     "Running time".into(),
//!     Axis::new("Sites", Scale::Linear),
//!     Axis::new("Seconds", Scale::Log),
//!     vec!["tabu".into()],
//!     vec![Panel::points(vec![times], true)],
//! );
//! assert!(chart.svg()?.contains("Running time"));
//! assert!(chart.png()?.starts_with(b"\x89PNG") && chart.pdf()?.starts_with(b"%PDF"));
//! assert!(chart.csv().contains("tabu,40.0,1.5"));
//! # Ok::<(), cdcsp_charts::Error>(())
//! ```
//!
//! Later versions may add fields to the structs. Build each one with its constructor, or end its
//! literal with `..` and another value.

mod accents;
mod axes;
#[doc(hidden)]
mod axis;
#[doc(hidden)]
mod bounds;
#[doc(hidden)]
mod canvas;
mod characters;
mod chart;
mod csv;
mod error;
mod frame;
mod heat_map;
mod layout;
mod legend;
mod lines;
mod pdf;
mod picture;
#[doc(hidden)]
mod placeholders;
mod plot;
mod point_labels;
mod ranks;
#[doc(hidden)]
mod recording;
mod render;
#[doc(hidden)]
mod stack;
mod steps;
#[doc(hidden)]
pub mod style;
mod styling;
mod symbols;
#[cfg(test)]
mod tests;
#[doc(hidden)]
mod text;
mod theme;

pub use chart::{Axis, Chart, Content, Estimate, Panel, Point, Scale};
pub use error::{Error, Result};
pub use picture::Picture;
pub use style::{NotesPlace, Style};
pub use theme::{MAX_PANELS, MAX_SERIES, Size};

/// What the other cdcsp crates need to draw a picture of their own, and to test one. It is not
/// part of the stable interface.
#[doc(hidden)]
pub mod drawing {
    pub use plotters::style::{Color, RGBColor, WHITE};

    pub use crate::axis::AxisLayout;
    pub use crate::bounds::Bounds;
    pub use crate::canvas::{Anchor, Canvas, Position};
    pub use crate::placeholders::Placeholders;
    pub use crate::recording::Recording;
    pub use crate::stack::Stack;
    pub use crate::text::{shortened, shortened_distinctly, text_width, truncated};
    pub use crate::theme::{GRID, INK, TEXT, WARNING, colour, shade};
}
