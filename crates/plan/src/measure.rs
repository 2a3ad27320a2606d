//! How far a site is from a cluster: in latency, in another time, or in distance.

use cdcsp_core::{ClusterIndex, LATENCY, LatencyModel, ListedPairs, Location};
use cdcsp_formats::problem::{Problem, Separation};

use crate::sphere::{self, NearestSites, Point};

enum Source<'a> {
    Matrix(&'a [Vec<f64>]),
    /// The pairs, and the values beside them.
    Listed(&'a ListedPairs, &'a [Vec<f64>]),
    Model(LatencyModel),
    GreatCircle,
}

pub struct Measure<'a> {
    /// The attribute, such as `latency_ms`.
    pub name: &'a str,
    /// Such as `latency`, and `ms`.
    noun: &'a str,
    unit: Option<&'a str>,
    source: Source<'a>,
    problem: &'a Problem,
}

impl<'a> Measure<'a> {
    /// The one that decides the assignment. `None` if nothing says how far places are apart.
    pub fn of(problem: &'a Problem) -> Option<Self> {
        Self::all(problem).into_iter().next()
    }

    /// Latency comes first, or the great-circle distance if only that is limited. Other times and
    /// distances follow. Without any, the coordinates give a distance.
    pub fn all(problem: &'a Problem) -> Vec<Self> {
        let data = problem.instance.data();
        let is_placed = problem.sites.iter().all(|it| it.location.is_some())
            && data.user_clusters[..problem.clusters].iter().all(|it| it.location.is_some());
        let derived =
            |name, noun, unit, source| Self { name, noun, unit: Some(unit), source, problem };
        let great_circle =
            || is_placed.then(|| derived("distance_km", "distance", "km", Source::GreatCircle));
        let model = data.latency_model.filter(|_| !data.guarantees.contains_key(LATENCY));
        let modelled = model.map(|it| derived(LATENCY, "latency", "ms", Source::Model(it)));
        let supplied = problem.separations.iter().filter_map(|separation| {
            let Separation { attribute, noun, unit, .. } = separation;
            let listed = || {
                let pairs = data.listed_pairs.as_ref()?;
                Some(Source::Listed(pairs, pairs.guarantees.get(attribute)?))
            };
            let source =
                data.guarantees.get(attribute).map(|it| Source::Matrix(it)).or_else(listed)?;
            Some(Self { name: attribute, noun, unit: unit.as_deref(), source, problem })
        });
        let mut all: Vec<Self> = modelled.into_iter().chain(supplied).collect();
        if let Some(distance) = great_circle().filter(|_| problem.shows_distance || all.is_empty())
        {
            // Any latency is then only the reader's way to limit the distance.
            all.retain(|it| it.name != LATENCY && it.name != distance.name);
            all.insert(0, distance);
        }
        all
    }

    pub fn is_modelled(&self) -> bool {
        matches!(self.source, Source::Model(_))
    }

    /// Between a site and a cluster of the planner's own. It is infinite if the values are listed,
    /// and this pair is not.
    pub fn between(&self, site: usize, cluster: usize) -> f64 {
        let ends = || -> Option<(Location, Location)> {
            self.problem.sites[site]
                .location
                .zip(self.problem.instance.data().user_clusters[cluster].location)
        };
        match self.source {
            Source::Matrix(rows) => rows[site][cluster],
            Source::Listed(pairs, values) => {
                pairs.position(site, cluster).map_or(f64::INFINITY, |it| values[cluster][it])
            }
            Source::Model(model) => ends().map_or(0.0, |(from, to)| model.latency_ms(from, to)),
            Source::GreatCircle => ends().map_or(0.0, |(from, to)| from.distance_km(to)),
        }
    }

    /// A quick function of a site and a cluster, for pairs that may be used. Its values lie from 0
    /// to 1, and it ranks all assignments of the same demand as [`Self::between`] does.
    pub fn scaled(&self) -> impl Fn(usize, usize) -> f64 + Sync + '_ {
        let instance = &self.problem.instance;
        let (mut sites, mut clusters, mut largest) = (Vec::new(), Vec::new(), f64::MIN_POSITIVE);
        let is_by_arc = self.grows_with_distance();
        if is_by_arc {
            let point = |at: Option<Location>| -> Option<Point> { at.map(sphere::point) };
            sites.extend(self.problem.sites.iter().map(|it| point(it.location)));
            clusters.extend(instance.data().user_clusters.iter().map(|it| point(it.location)));
        } else {
            for cluster in 0..self.problem.clusters {
                let usable = instance.eligible_sites(ClusterIndex(cluster));
                let own = usable.filter_map(|site| self.problem.own_site(site));
                largest = own.map(|site| self.between(site, cluster)).fold(largest, f64::max);
            }
        }
        move |site, cluster| match is_by_arc {
            true => sites[site].zip(clusters[cluster]).map_or(0.0, |(a, b)| sphere::arc(a, b)),
            false => self.between(site, cluster) / largest,
        }
    }

    /// A function that gives the nearest of the `usable` sites, which ascend, to a cluster, and how
    /// far it is.
    pub fn nearest_among<'s>(
        &'s self,
        usable: &'s [usize],
    ) -> impl Fn(usize) -> Option<(usize, f64)> + 's {
        let placed = usable.iter().filter_map(|&it| Some((it, self.problem.sites[it].location?)));
        let index = self.grows_with_distance().then(|| NearestSites::new(placed));
        move |cluster| {
            let location = self.problem.instance.data().user_clusters[cluster].location;
            let candidates: Vec<usize> = match (&self.source, index.as_ref().zip(location)) {
                (_, Some((index, location))) => index.nearest(location).into_iter().collect(),
                (Source::Listed(pairs, _), _) => {
                    let listed = pairs.sites[cluster].iter().map(|&site| site as usize);
                    listed.filter(|site| usable.binary_search(site).is_ok()).collect()
                }
                (Source::Matrix(_), _) => usable.to_vec(),
                // Every site is as far as any other.
                _ => usable.first().copied().into_iter().collect(),
            };
            let distances = candidates.into_iter().map(|site| (site, self.between(site, cluster)));
            distances.min_by(|a, b| a.1.total_cmp(&b.1))
        }
    }

    /// Whether it is a rising, linear function of the great-circle distance.
    fn grows_with_distance(&self) -> bool {
        match self.source {
            Source::Model(model) => model.ms_per_km > 0.0,
            Source::GreatCircle => true,
            Source::Matrix(_) | Source::Listed(..) => false,
        }
    }

    /// Such as `latency`, and ` ms`.
    pub fn words(&self) -> (&str, String) {
        (self.noun, self.unit.map_or(String::new(), |unit| format!(" {unit}")))
    }
}
