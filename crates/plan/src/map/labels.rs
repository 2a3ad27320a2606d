//! Where the names of the open sites go.

use cdcsp_charts::Result;
use cdcsp_charts::drawing::{Anchor, Bounds, Canvas, Color, INK, Position, WHITE, text_width};

use super::view::View;

pub const FONT_SIZE: f64 = 12.0;
/// Beside the text, and from its middle to the top of its box.
const PADDING: f64 = 3.0;
const HALF_HEIGHT: f64 = 8.0;
/// How far from the edge of its site a label may stand, in the order that they are tried.
const OFFSETS: [f64; 5] = [4.0, 14.0, 28.0, 46.0, 70.0];
/// Between a label and any open site. It is less than the first offset.
const CLEARANCE: f64 = 3.5;
const SIDES: [Position; 8] = [
    (0.0, -1.0),
    (0.0, 1.0),
    (1.0, 0.0),
    (-1.0, 0.0),
    (1.0, -1.0),
    (-1.0, -1.0),
    (1.0, 1.0),
    (-1.0, 1.0),
];

pub struct Label {
    pub text: String,
    bounds: Bounds,
    /// The line from the edge of its site.
    leader: [Position; 2],
}

/// What labels must keep clear of.
pub struct Obstacles {
    /// The dots of the open sites. No label comes close to one, and no leader crosses one.
    pub open_sites: Vec<Bounds>,
    /// No label covers one of these crosses.
    pub closed_sites: Vec<Bounds>,
    /// A label covers as few of these as it can without moving further away.
    pub clusters: Vec<Bounds>,
}

impl Label {
    fn beside(text: &str, site: &Bounds, offset: f64, (across, down): Position) -> Self {
        let ((x, y), radius) = (site.centre, site.half.0);
        let half = (text_width(text, FONT_SIZE) / 2.0 + PADDING, HALF_HEIGHT);
        let centre =
            (x + across * (half.0 + radius + offset), y + down * (half.1 + radius + offset));
        let bounds = Bounds { centre, half };
        let end = bounds.nearest(site.centre);
        let share = radius / (end.0 - x).hypot(end.1 - y);
        let leader = [(x + share * (end.0 - x), y + share * (end.1 - y)), end];
        Self { text: text.to_owned(), bounds, leader }
    }

    /// A leader is level, upright or diagonal, so it keeps close to the box around its two ends.
    fn leader_bounds(&self) -> Bounds {
        let [from, to] = self.leader;
        Bounds {
            centre: ((from.0 + to.0) / 2.0, (from.1 + to.1) / 2.0),
            half: ((from.0 - to.0).abs() / 2.0, (from.1 - to.1).abs() / 2.0),
        }
    }

    fn collides_with(&self, other: &Self) -> bool {
        self.bounds.overlaps(&other.bounds)
            || self.bounds.overlaps(&other.leader_bounds())
            || other.bounds.overlaps(&self.leader_bounds())
    }

    /// Whether it could be taken for the label of the `other` site. Where the other's dot holds its
    /// own site, no leader can avoid that dot.
    fn is_confusable(&self, own: &Bounds, other: &Bounds) -> bool {
        let (centre, radius, [from, to]) = (other.centre, other.half.0, self.leader);
        let is_inside = |(x, y): Position| (x - centre.0).hypot(y - centre.1) < radius;
        let step = (to.0 - from.0, to.1 - from.1);
        let along = (centre.0 - from.0) * step.0 + (centre.1 - from.1) * step.1;
        let share = (along / (step.0 * step.0 + step.1 * step.1)).clamp(0.0, 1.0);
        let nearest = (from.0 + share * step.0, from.1 + share * step.1);
        self.bounds.overlaps(&Bounds::around(centre, radius + CLEARANCE))
            || is_inside(nearest) && !is_inside(own.centre)
    }

    pub fn paint(&self, canvas: &dyn Canvas) -> Result<()> {
        let [top_left, bottom_right] = self.bounds.corners();
        // The white line keeps the leader visible among dark dots.
        canvas.line(&self.leader, WHITE.to_rgba(), 2.0)?;
        canvas.line(&self.leader, INK.to_rgba(), 1.0)?;
        canvas.rectangle(top_left, bottom_right, WHITE.mix(0.85))?;
        canvas.text(&self.text, self.bounds.centre, FONT_SIZE, Anchor::Centre, INK)
    }
}

/// Gives each text in turn the nearest free place around the marker of its site. A text that finds
/// none is left out.
pub fn place(
    texts: impl Iterator<Item = (String, Bounds)>,
    obstacles: &Obstacles,
    view: &View,
) -> Vec<Label> {
    let mut labels: Vec<Label> = Vec::new();
    for (text, site) in texts {
        let is_free = |label: &Label| {
            label.bounds.corners().into_iter().all(|corner| view.holds(corner))
                && !labels.iter().any(|other| label.collides_with(other))
                && !obstacles.open_sites.iter().any(|other| label.is_confusable(&site, other))
                && !obstacles.closed_sites.iter().any(|marker| label.bounds.overlaps(marker))
        };
        let covered = |label: &Label| {
            obstacles.clusters.iter().filter(|it| label.bounds.overlaps(it)).count()
        };
        let best_at = |offset| {
            let candidates = SIDES.map(|side| Label::beside(&text, &site, offset, side));
            candidates.into_iter().filter(is_free).min_by_key(covered)
        };
        let found = OFFSETS.into_iter().find_map(best_at);
        labels.extend(found);
    }
    labels
}
