//! Rectangles that are parallel to the page's edges.

use crate::canvas::Position;

/// A rectangle, given by its centre and by half its width and height.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub centre: Position,
    pub half: (f64, f64),
}

impl Bounds {
    /// The square around a circle.
    pub fn around(centre: Position, radius: f64) -> Self {
        Self { centre, half: (radius, radius) }
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        (self.centre.0 - other.centre.0).abs() < self.half.0 + other.half.0
            && (self.centre.1 - other.centre.1).abs() < self.half.1 + other.half.1
    }

    /// The top left and the bottom right.
    pub fn corners(&self) -> [Position; 2] {
        let ((x, y), half) = (self.centre, self.half);
        [(x - half.0, y - half.1), (x + half.0, y + half.1)]
    }

    /// The point of the rectangle that is nearest to `(x, y)`.
    pub fn nearest(&self, (x, y): Position) -> Position {
        let [(left, top), (right, bottom)] = self.corners();
        (x.max(left).min(right), y.max(top).min(bottom))
    }
}
