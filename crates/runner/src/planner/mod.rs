//! One problem's plan, for a person.

pub mod assumptions;
mod coast;
pub mod geojson;
pub mod map;
pub mod measure;
pub mod nearest;
pub mod plan;
#[cfg(test)]
mod tests;
pub mod text;
pub mod ticker;
pub mod trouble;
mod view;
