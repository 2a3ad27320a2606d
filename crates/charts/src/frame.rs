//! Where a panel's values go on the page.

use crate::axis::AxisLayout;
use crate::canvas::Position;

/// A point this close outside the frame is on its edge.
const EDGE: f64 = 1e-6;

/// A panel's plotting area and its two axes.
pub struct Frame {
    pub top_left: Position,
    pub bottom_right: Position,
    pub x: AxisLayout,
    pub y: AxisLayout,
    /// Whether `x` runs down the side, and `y` along the bottom.
    pub is_horizontal: bool,
}

impl Frame {
    pub fn place(&self, x: f64, y: f64) -> Position {
        self.at_shares(self.x.share(x), self.y.share(y))
    }

    pub fn at_shares(&self, x: f64, y: f64) -> Position {
        let ((left, top), (right, bottom)) = (self.top_left, self.bottom_right);
        match self.is_horizontal {
            true => (left + y * (right - left), top + x * (bottom - top)),
            false => (left + x * (right - left), bottom - y * (bottom - top)),
        }
    }

    /// A position's page coordinate along the x axis.
    pub fn along_x(&self, position: Position) -> f64 {
        if self.is_horizontal { position.1 } else { position.0 }
    }

    /// The position moved by these numbers of units towards higher `x` and higher `y`.
    pub fn moved(&self, (left, top): Position, x: f64, y: f64) -> Position {
        if self.is_horizontal { (left + y, top + x) } else { (left + x, top - y) }
    }

    pub fn holds(&self, (x, y): Position) -> bool {
        (self.top_left.0 - EDGE..=self.bottom_right.0 + EDGE).contains(&x)
            && (self.top_left.1 - EDGE..=self.bottom_right.1 + EDGE).contains(&y)
    }

    /// The part of a segment that lies inside, by Liang and Barsky's method.
    pub fn clip(&self, [from, to]: [Position; 2]) -> Option<[Position; 2]> {
        let (mut enters, mut leaves) = (0.0_f64, 1.0_f64);
        let ((left, top), (right, bottom)) = (self.top_left, self.bottom_right);
        for (start, step, low, high) in
            [(from.0, to.0 - from.0, left, right), (from.1, to.1 - from.1, top, bottom)]
        {
            if step == 0.0 && !(low - EDGE..=high + EDGE).contains(&start) {
                return None;
            } else if step != 0.0 {
                let (first, second) = ((low - start) / step, (high - start) / step);
                (enters, leaves) = (enters.max(first.min(second)), leaves.min(first.max(second)));
            }
        }
        (enters <= leaves).then(|| [enters, leaves].map(|share| between(from, to, share)))
    }
}

pub fn between(from: Position, to: Position, share: f64) -> Position {
    (from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1))
}

pub fn distance(from: Position, to: Position) -> f64 {
    (to.0 - from.0).hypot(to.1 - from.1)
}
