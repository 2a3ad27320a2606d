//! Places as points on the unit sphere, for work on millions of pairs.

use cdcsp_core::Location;
use rstar::RTree;
use rstar::primitives::GeomWithData;

pub type Point = [f64; 3];

/// `libm` makes it the same on every platform.
pub fn point(location: Location) -> Point {
    let (sin_north, cos_north) = libm::sincos(location.latitude.to_radians());
    let (sin_east, cos_east) = libm::sincos(location.longitude.to_radians());
    [cos_north * cos_east, cos_north * sin_east, sin_north]
}

/// The great-circle distance, as a share of the distance to the other side of the globe. It takes
/// a small part of the time of the haversine formula.
#[inline]
pub fn arc(a: Point, b: Point) -> f64 {
    let squared_chord = (a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2) + (a[2] - b[2]).powi(2);
    libm::asin((squared_chord.sqrt() / 2.0).min(1.0)) * std::f64::consts::FRAC_2_PI
}

/// Finds the nearest of some sites.
pub struct NearestSites(RTree<GeomWithData<Point, usize>>);

impl NearestSites {
    /// Of several sites at one place, the first is kept.
    pub fn new(sites: impl Iterator<Item = (usize, Location)>) -> Self {
        let mut entries: Vec<_> = sites.map(|it| GeomWithData::new(point(it.1), it.0)).collect();
        entries.sort_by_key(|entry| entry.geom().map(f64::to_bits));
        entries.dedup_by_key(|entry| *entry.geom());
        Self(RTree::bulk_load(entries))
    }

    pub fn nearest(&self, to: Location) -> Option<usize> {
        self.0.nearest_neighbor(point(to)).map(|entry| entry.data)
    }
}
