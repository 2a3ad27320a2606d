//! How far a site is from a cluster: by latency where that is known, and otherwise by distance.

use cdcsp_core::{ClusterIndex, LATENCY, LatencyModel, Location};
use cdcsp_formats::problem::Problem;

enum Source<'a> {
    Matrix(&'a [Vec<f64>]),
    Model(LatencyModel),
    GreatCircle,
}

pub struct Measure<'a> {
    /// The attribute, such as `latency_ms`.
    pub name: &'a str,
    source: Source<'a>,
    problem: &'a Problem,
}

impl<'a> Measure<'a> {
    /// `None` if nothing says how far places are apart.
    pub fn of(problem: &'a Problem) -> Option<Self> {
        let data = problem.instance.data();
        let is_placed = problem.sites.iter().all(|it| it.location.is_some())
            && data.user_clusters[..problem.clusters].iter().all(|it| it.location.is_some());
        let matrix = |is_wanted: &dyn Fn(&str) -> bool| {
            let (name, rows) = data.guarantees.iter().find(|(name, _)| is_wanted(name))?;
            Some((name.as_str(), Source::Matrix(rows)))
        };
        let great_circle = || is_placed.then_some(("distance_km", Source::GreatCircle));
        let (name, source) = great_circle()
            .filter(|_| problem.shows_distance)
            .or_else(|| matrix(&|name| name == LATENCY))
            .or_else(|| data.latency_model.map(|model| (LATENCY, Source::Model(model))))
            .or_else(|| {
                matrix(&|name| ["latency", "rtt", "distance"].iter().any(|it| name.starts_with(it)))
            })
            .or_else(great_circle)?;
        Some(Self { name, source, problem })
    }

    pub fn is_modelled(&self) -> bool {
        matches!(self.source, Source::Model(_))
    }

    /// Between a site and a cluster of the planner's own.
    pub fn between(&self, site: usize, cluster: usize) -> f64 {
        let ends = || -> Option<(Location, Location)> {
            self.problem.sites[site]
                .location
                .zip(self.problem.instance.data().user_clusters[cluster].location)
        };
        match self.source {
            Source::Matrix(rows) => rows[site][cluster],
            Source::Model(model) => ends().map_or(0.0, |(from, to)| model.latency_ms(from, to)),
            Source::GreatCircle => ends().map_or(0.0, |(from, to)| from.distance_km(to)),
        }
    }

    /// No pair that may be used is further apart.
    pub fn upper_bound(&self) -> f64 {
        let here = Location { latitude: 0.0, longitude: 0.0 };
        let antipode = Location { longitude: 180.0, ..here };
        let usable = |cluster| {
            self.problem
                .instance
                .eligible_sites(ClusterIndex(cluster))
                .map(move |site| (site.0, cluster))
        };
        match self.source {
            Source::Matrix(rows) => (0..self.problem.clusters)
                .flat_map(usable)
                .map(|(site, cluster)| rows[site][cluster])
                .fold(0.0, f64::max),
            Source::Model(model) => model.latency_ms(here, antipode),
            Source::GreatCircle => here.distance_km(antipode),
        }
    }

    /// Such as `latency`, and ` ms`.
    pub fn words(&self) -> (&str, String) {
        match self.name.rsplit_once('_') {
            Some((what, unit)) => (what, format!(" {unit}")),
            None => (self.name, String::new()),
        }
    }
}
