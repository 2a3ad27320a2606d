//! The sites within each cluster's latency limit, found through a spatial index.
//!
//! Places are points on the unit sphere, so the poles and the date line need no special case.
//! Clusters that lie close together share one query of the index. Its answer is sorted once, and
//! each of them then tests those sites with a dot product, which costs much less than a query.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::bits;
use crate::listed_pairs::ListedPairs;
use crate::model::{EARTH_RADIUS_KM, InstanceData, LatencyModel, Location};

/// Up to this many sites, testing all of them is quicker than building an index.
const MAX_SITES_WITHOUT_INDEX: usize = 128;
/// Clusters share a query if they lie in one cell of a grid. A cell's side is between this share of
/// their radius and twice this share.
const CELL_SIDE_IN_RADII: f64 = 0.25;
/// Far more than the rounding error of a dot product, or of a distance between two points.
const ROUNDING_MARGIN: f64 = 1e-9;

type Point = [f64; 3];

fn point(location: Location) -> Point {
    let (north, east) = (location.latitude.to_radians(), location.longitude.to_radians());
    [north.cos() * east.cos(), north.cos() * east.sin(), north.sin()]
}

fn distance(a: Point, b: Point) -> f64 {
    (0..3).map(|axis| (a[axis] - b[axis]).powi(2)).sum::<f64>().sqrt()
}

/// The part of the globe from which a cluster may be served.
struct Disc {
    cluster: usize,
    location: Location,
    limit: f64,
    centre: Point,
    /// A site is within the limit if its dot product with the centre is above `inside`, and beyond
    /// the limit if that is below `outside`.
    inside: f64,
    outside: f64,
}

impl Disc {
    fn new(cluster: usize, location: Location, limit: f64, model: LatencyModel) -> Self {
        let cosine_at = |latency: f64| {
            let angle = (latency - model.base_ms) / model.ms_per_km / EARTH_RADIUS_KM;
            if angle < 0.0 { 2.0 } else { angle.min(std::f64::consts::PI).cos() }
        };
        let (inside, outside) = if model.ms_per_km > 0.0 {
            (
                cosine_at(limit * (1.0 - 1e-12)) + ROUNDING_MARGIN,
                cosine_at(limit * (1.0 + 1e-12)) - ROUNDING_MARGIN,
            )
        } else if model.base_ms <= limit {
            (-2.0, -2.0)
        } else {
            (2.0, 2.0)
        };
        Self { cluster, location, limit, centre: point(location), inside, outside }
    }

    /// No site within the limit is further from the centre, in a straight line.
    fn radius(&self) -> f64 {
        (2.0 - 2.0 * self.outside).max(0.0).sqrt() + ROUNDING_MARGIN
    }

    /// Discs of about the same size have one grid. This is the grid, and the disc's cell in it.
    fn cell(&self) -> (i32, [i64; 3]) {
        let grid = self.radius().log2().ceil();
        let side = grid.exp2() * CELL_SIDE_IN_RADII;
        (grid as i32, self.centre.map(|coordinate| (coordinate / side).floor() as i64))
    }
}

/// Sites in ascending order, with one vector for each coordinate so that the tests vectorise.
#[derive(Default)]
struct Candidates {
    sites: Vec<u32>,
    coordinates: [Vec<f64>; 3],
}

impl Candidates {
    fn set(&mut self, sites: impl Iterator<Item = u32>, points: &[Point]) {
        self.sites.clear();
        self.sites.extend(sites);
        self.sites.sort_unstable();
        for (axis, values) in self.coordinates.iter_mut().enumerate() {
            values.clear();
            values.extend(self.sites.iter().map(|&site| points[site as usize][axis]));
        }
    }
}

pub struct Nearby<'a> {
    /// If the pairs are listed, a cluster's list replaces the query.
    listed: Option<&'a ListedPairs>,
    model: LatencyModel,
    locations: Vec<Location>,
    points: Vec<Point>,
    index: Option<RTree<GeomWithData<Point, u32>>>,
    /// Discs that share a query follow each other.
    discs: Vec<Disc>,
    group_sizes: Vec<usize>,
}

impl<'a> Nearby<'a> {
    /// `limits` has the location and the latency limit of some clusters. Every site has a location.
    pub fn new(
        data: &'a InstanceData,
        model: LatencyModel,
        limits: impl Iterator<Item = (usize, Location, f64)>,
    ) -> Self {
        let locations: Vec<Location> =
            data.data_centers.iter().filter_map(|site| site.location).collect();
        let points: Vec<Point> = locations.iter().copied().map(point).collect();
        let mut discs: Vec<Disc> =
            limits.map(|(cluster, at, limit)| Disc::new(cluster, at, limit, model)).collect();
        let (mut index, mut group_sizes) = (None, vec![discs.len()]);
        let listed = data.listed_pairs.as_ref();
        if listed.is_some() {
            group_sizes = vec![1; discs.len()];
        } else if points.len() > MAX_SITES_WITHOUT_INDEX && !discs.is_empty() {
            let entries = points.iter().zip(0..).map(|(&at, site)| GeomWithData::new(at, site));
            index = Some(RTree::bulk_load(entries.collect()));
            discs.sort_by_cached_key(Disc::cell);
            let cells: Vec<_> = discs.iter().map(Disc::cell).collect();
            group_sizes = cells.chunk_by(|a, b| a == b).map(<[_]>::len).collect();
        }
        Self { listed, model, locations, points, index, discs, group_sizes }
    }

    /// Gives `visit` each cluster, some sites in ascending order, and the set of the positions
    /// among those at which a site is within the limit. It ends early if `visit` returns `None`.
    pub fn for_each(
        &self,
        mut visit: impl FnMut(usize, &[u32], &mut [u64]) -> Option<()>,
    ) -> Option<()> {
        let (mut candidates, mut within) = (Candidates::default(), Vec::new());
        let mut discs = &self.discs[..];
        for &size in &self.group_sizes {
            let group = discs.split_off(..size)?;
            self.find_candidates(group, &mut candidates);
            within.resize(candidates.sites.len().div_ceil(64), 0);
            for disc in group {
                self.mark_within(disc, &candidates, &mut within);
                visit(disc.cluster, &candidates.sites, &mut within)?;
            }
        }
        Some(())
    }

    /// The sites in a ball that holds all these discs.
    fn find_candidates(&self, group: &[Disc], candidates: &mut Candidates) {
        if let Some(listed) = self.listed {
            return candidates.set(listed.sites[group[0].cluster].iter().copied(), &self.points);
        }
        let all = 0..self.points.len() as u32;
        let Some(index) = &self.index else { return candidates.set(all, &self.points) };
        let centre = [0, 1, 2].map(|axis| {
            group.iter().map(|disc| disc.centre[axis]).sum::<f64>() / group.len() as f64
        });
        let reach = |disc: &Disc| distance(centre, disc.centre) + disc.radius();
        let radius = group.iter().map(reach).fold(0.0, f64::max);
        let found = index.locate_within_distance(centre, radius * radius);
        candidates.set(found.map(|entry| entry.data), &self.points);
    }

    /// A dot product settles all but the pairs at the very edge of the disc. Those get the model's
    /// own formula, so the answer is the checker's at a small part of the cost.
    fn mark_within(&self, disc: &Disc, candidates: &Candidates, within: &mut [u64]) {
        let [xs, ys, zs] = candidates.coordinates.each_ref().map(|values| values.chunks(64));
        for (position, ((xs, ys), zs)) in xs.zip(ys).zip(zs).enumerate() {
            let (mut inside, mut near) = (0, 0);
            for (bit, ((x, y), z)) in xs.iter().zip(ys).zip(zs).enumerate() {
                let cosine = x * disc.centre[0] + y * disc.centre[1] + z * disc.centre[2];
                inside |= u64::from(cosine > disc.inside) << bit;
                near |= u64::from(cosine >= disc.outside) << bit;
            }
            within[position] = inside;
            for candidate in bits::word_ones(position, near & !inside) {
                let site = self.locations[candidates.sites[candidate] as usize];
                if self.model.latency_ms(site, disc.location) <= disc.limit {
                    bits::insert(within, candidate);
                }
            }
        }
    }
}
