//! How far a site is from a cluster: in latency, in another time, or in distance.

use cdcsp_core::{ClusterIndex, LATENCY, LatencyModel, Location};
use cdcsp_formats::problem::{Problem, Separation};

enum Source<'a> {
    Matrix(&'a [Vec<f64>]),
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
            let source = Source::Matrix(data.guarantees.get(attribute)?);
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
        (self.noun, self.unit.map_or(String::new(), |unit| format!(" {unit}")))
    }
}
