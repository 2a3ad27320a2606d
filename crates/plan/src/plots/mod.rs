//! The pictures of a plan other than its map.

mod curve;
mod load;

pub use curve::curve;
pub use load::LoadPlot;
