//! The part of the world that a map shows: an equirectangular projection, true to scale at its
//! middle latitude.

use cdcsp_charts::drawing::Position;
use cdcsp_core::Location;

use crate::locations::unwrapped;

pub const TOP_LEFT: Position = (76.0, 48.0);
pub const WIDTH: f64 = 864.0;
const HEIGHTS: (f64, f64) = (360.0, 760.0);
/// The view is this much larger than its places.
const MARGIN: f64 = 1.16;
/// In degrees: about 200 metres, for places that all coincide.
const MIN_SPAN: f64 = 0.002;

pub struct View {
    /// Longitudes may pass 180, so that the east is always the greater.
    pub south_west: Location,
    pub north_east: Location,
    pub height: f64,
}

impl View {
    /// Around these places. It is cut where they leave the widest gap, which need not be the date
    /// line.
    pub fn around(places: &[Location]) -> Self {
        let mut longitudes: Vec<f64> = places.iter().map(|at| at.longitude).collect();
        longitudes.sort_by(f64::total_cmp);
        let plain =
            (longitudes.first().copied().unwrap_or(0.0), longitudes.last().copied().unwrap_or(0.0));
        let turned = longitudes.windows(2).map(|pair| (pair[1], pair[0] + 360.0));
        let width = |(west, east): &(f64, f64)| east - west;
        let narrowest = turned.min_by(|a, b| width(a).total_cmp(&width(b)));
        // A world map keeps its usual middle, unless another saves a good part of it.
        let (west, east) = narrowest.filter(|it| width(it) < 0.8 * width(&plain)).unwrap_or(plain);
        let latitudes = || places.iter().map(|at| at.latitude);
        let (south, north) = (
            latitudes().reduce(f64::min).unwrap_or(0.0),
            latitudes().reduce(f64::max).unwrap_or(0.0),
        );
        let (tall, wide) = (
            (MARGIN * (north - south)).max(MIN_SPAN),
            (MARGIN * (east - west)).clamp(MIN_SPAN, 360.0),
        );
        let middle = Location { latitude: (south + north) / 2.0, longitude: (west + east) / 2.0 };
        let squeeze = middle.latitude.to_radians().cos().max(0.2);
        let height = (WIDTH * tall / (wide * squeeze)).clamp(HEIGHTS.0, HEIGHTS.1);
        let degrees_a_pixel = (tall / height).max(wide * squeeze / WIDTH);
        let corner = |side: f64| Location {
            latitude: middle.latitude + side * degrees_a_pixel * height / 2.0,
            longitude: middle.longitude
                + side * (degrees_a_pixel * WIDTH / squeeze).min(360.0) / 2.0,
        };
        Self { south_west: corner(-1.0), north_east: corner(1.0), height }
    }

    pub fn degrees_wide(&self) -> f64 {
        self.north_east.longitude - self.south_west.longitude
    }

    fn project(&self, latitude: f64, longitude: f64) -> Position {
        let (low, high) = (self.south_west, self.north_east);
        (
            TOP_LEFT.0 + WIDTH * (longitude - low.longitude) / self.degrees_wide(),
            TOP_LEFT.1 + self.height * (high.latitude - latitude) / (high.latitude - low.latitude),
        )
    }

    fn in_view(&self, longitude: f64) -> f64 {
        unwrapped(longitude, self.south_west.longitude + self.degrees_wide() / 2.0)
    }

    pub fn place(&self, at: Location) -> Position {
        self.project(at.latitude, self.in_view(at.longitude))
    }

    pub fn holds(&self, (x, y): Position) -> bool {
        (TOP_LEFT.0..=TOP_LEFT.0 + WIDTH).contains(&x)
            && (TOP_LEFT.1..=TOP_LEFT.1 + self.height).contains(&y)
    }

    /// What shows of the short way between two places. One that leaves a world map comes back in on
    /// its other side.
    pub fn segments(&self, from: Location, to: Location) -> impl Iterator<Item = [Position; 2]> {
        let start = self.in_view(from.longitude);
        let end = unwrapped(to.longitude, start);
        let shifts = [Some(0.0), Some(self.in_view(end) - end).filter(|shift| shift.abs() > 1.0)];
        shifts.into_iter().flatten().filter_map(move |shift| {
            self.clip(
                self.project(from.latitude, start + shift),
                self.project(to.latitude, end + shift),
            )
        })
    }

    /// By Liang and Barsky's method.
    fn clip(&self, from: Position, to: Position) -> Option<[Position; 2]> {
        let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
        for (start, step, low, length) in [
            (from.0, to.0 - from.0, TOP_LEFT.0, WIDTH),
            (from.1, to.1 - from.1, TOP_LEFT.1, self.height),
        ] {
            if step == 0.0 && !(low..=low + length).contains(&start) {
                return None;
            } else if step != 0.0 {
                let (a, b) = ((low - start) / step, (low + length - start) / step);
                (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
            }
        }
        let at = |share: f64| (from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1));
        (enter <= leave).then(|| [at(enter), at(leave)])
    }
}
