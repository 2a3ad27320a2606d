//! Which sites may serve which clusters: the guarantees, the limits on them, and what the user
//! should know of both.

use cdcsp_core::{InstanceData, LATENCY};

use super::axes::{self, Axis};
use super::ids::{Ids, Side};
use super::limits::{Attributes, DISTANCE, Limit};
use super::pair_costs::CostUnits;
use super::pairs::{Pairs, Values};
use super::request::{PAIR_COSTS, Request};
use super::unmatched::Matches;
use super::{long_form, matrix};
use crate::error::{Error, Result};
use crate::problem::{BlockedPairs, MAX_DENSE_PAIRS};
use crate::spelling::abridged_list;
use crate::table::column_key;
use crate::table::source::Source;

pub struct Eligibility<'a> {
    pub request: &'a Request,
    pub data: &'a mut InstanceData,
    pub limits: &'a [Limit],
    pub attributes: &'a mut Attributes,
    pub cost_units: &'a mut CostUnits,
    pub notes: &'a mut Vec<String>,
    pub blocked: BlockedPairs,
}

/// A matrix under a title can look like a list, so whatever reads as a matrix is one.
fn read_either(pairs: &mut Pairs) -> Result<Values> {
    let Some(layout) = long_form::detect(pairs) else {
        return matrix::read(pairs).map_err(|error| unmatched_list(pairs).unwrap_or(error));
    };
    let mut as_matrix = pairs.clone();
    if matrix::is_likely(pairs)
        && let Ok(values) = matrix::read(&mut as_matrix)
    {
        *pairs = as_matrix;
        return Ok(values);
    }
    if pairs.sites.ids.len() * pairs.clusters.ids.len() > MAX_DENSE_PAIRS {
        return Err(Error(format!(
            "{}: the tables make more pairs than the limit of {MAX_DENSE_PAIRS} for a list",
            pairs.source.name
        )));
    }
    long_form::read(layout, pairs)
}

/// The refusal of a file that has the shape of a list, but in which no label matches one side's
/// ids.
fn unmatched_list(pairs: &Pairs) -> Option<Error> {
    let axes = axes::read(pairs.source, pairs.dialect).ok().filter(|it| it[0].is_of_list)?;
    let is_found = |ids: &Ids, axis: &Axis| axis.labels.iter().any(|it| ids.find(it).is_some());
    let sides = [(pairs.sites, pairs.clusters), (pairs.clusters, pairs.sites)];
    let (ids, others) =
        sides.into_iter().find(|it| !axes.iter().any(|axis| is_found(it.0, axis)))?;
    let usual = &axes[usize::from(ids.side == Side::Clusters)];
    let axis = [usual].into_iter().chain(&axes).find(|it| !is_found(others, it)).unwrap_or(usual);
    let mut matches = Matches::new(ids);
    axis.labels.iter().for_each(|label| _ = matches.find(label));
    Some(Error(format!(
        "{}: it lists pairs, but no label matches a {}: {} has {}. If the ids are in another \
         column of their own table, give --column {}.id=TITLE",
        pairs.source.name,
        ids.side.noun(),
        axis.place,
        matches.labels()?,
        ids.side.prefix()
    )))
}

impl Eligibility<'_> {
    fn limits_on(&self, attribute: &str) -> impl Iterator<Item = &Limit> {
        self.limits.iter().filter(move |limit| limit.attribute == attribute)
    }

    pub fn is_limited(&self, attribute: &str) -> bool {
        self.limits_on(attribute).any(|limit| limit.values.iter().any(Option::is_some))
    }

    pub fn read_guarantees(&mut self, attribute: &str, source: Source) -> Result<()> {
        let (request, data) = (self.request, &*self.data);
        let sites = Ids::new(Side::Sites, data.data_centers.iter().map(|it| &*it.id).collect());
        let clusters =
            Ids::new(Side::Clusters, data.user_clusters.iter().map(|it| &*it.id).collect());
        let mut pairs = Pairs {
            attribute,
            source: &source,
            sites: &sites,
            clusters: &clusters,
            dialect: request.dialect,
            is_transposed: request.transposed.iter().any(|name| column_key(name) == attribute),
            is_symmetric: request.symmetric.iter().any(|name| column_key(name) == attribute),
            higher_is_better: self.limits_on(attribute).any(|limit| limit.is_minimum),
            column: request
                .columns
                .iter()
                .find(|it| column_key(&it.0) == attribute)
                .map(|it| &*it.1),
            converter: self.attributes.converters[attribute].clone(),
            cost_units: (attribute == PAIR_COSTS && request.pair_costs.is_some())
                .then(|| self.cost_units.clone()),
            notes: Vec::new(),
        };
        let mut values = read_either(&mut pairs).map_err(|it| source.explain(it))?;
        if let Some(units) = pairs.cost_units.take() {
            *self.cost_units = units;
        }
        let Pairs { converter, notes, higher_is_better, is_symmetric, .. } = pairs;
        let file = source.name;
        drop(source.text);
        converter.refuse_unclear_numbers().map_err(Error)?;
        self.notes.extend(notes);
        self.attributes.converters.insert(attribute.to_owned(), converter);
        let is_separation = self.attributes.separation(attribute).is_some();
        if is_separation {
            self.note_zeros(&file, &values);
        }
        let blocked =
            self.block_missing_values(&file, &mut values, higher_is_better, is_symmetric)?;
        if !self.is_limited(attribute) && !request.is_priced(attribute) && blocked == 0 {
            let use_of_it = match is_separation {
                true => "It only decides among assignments of equal cost.",
                false => "To put a price on it, give --pair-price.",
            };
            self.notes.push(format!(
                "{file} has no effect on the cost, as no cluster has a limit on {attribute}. \
                 {use_of_it}"
            ));
        }
        self.data.guarantees.insert(attribute.to_owned(), values);
        Ok(())
    }

    /// Some sources write 0 where they have no measurement, which makes a place look next to
    /// everything.
    fn note_zeros(&mut self, file: &str, values: &Values) {
        let are_zeros = |values: &mut dyn Iterator<Item = f64>| {
            let (zeros, others) =
                values.filter(|it| it.is_finite()).fold((0, 0), |(zeros, others), it| {
                    if it == 0.0 { (zeros + 1, others) } else { (zeros, others + 1) }
                });
            zeros >= 2 && others == 0
        };
        let sites = self
            .data
            .data_centers
            .iter()
            .zip(values)
            .filter(|(_, row)| are_zeros(&mut row.iter().copied()));
        let clusters = self
            .data
            .user_clusters
            .iter()
            .enumerate()
            .filter(|&(column, _)| are_zeros(&mut values.iter().map(|row| row[column])));
        let mut names: Vec<&str> =
            sites.map(|it| &*it.0.id).chain(clusters.map(|it| &*it.1.id)).collect();
        names.sort_unstable();
        names.dedup();
        if !names.is_empty() {
            self.notes.push(format!(
                "In {file}, every value for {} is 0, and is taken as that. If it means \"not \
                 measured\", leave those cells blank.",
                abridged_list(names)
            ));
        }
    }

    /// Blocks the pairs without a finite value, and returns their number. They get the worst value
    /// there is, as an instance needs one.
    fn block_missing_values(
        &mut self,
        file: &str,
        values: &mut Values,
        higher_is_better: bool,
        is_symmetric: bool,
    ) -> Result<usize> {
        let highest =
            values.iter().flatten().copied().filter(|it| it.is_finite()).fold(0.0, f64::max);
        let clusters = self.data.user_clusters.iter().enumerate();
        let has_none = |column: usize| values.iter().all(|row| row[column].is_nan());
        let mut cut_off: Vec<&str> =
            clusters.filter(|it| has_none(it.0)).map(|it| &*it.1.id).collect();
        let (mut own, mut blocked) = (0, 0);
        let shares_ids = is_symmetric || self.request.has_one_table();
        for (index, (site, row)) in self.data.data_centers.iter().zip(values).enumerate() {
            cut_off.extend(row.iter().all(|it| it.is_nan()).then_some(&*site.id));
            for (column, (cluster, value)) in
                self.data.user_clusters.iter().zip(row).enumerate().filter(|it| !it.1.1.is_finite())
            {
                // Two tables that number their rows have equal ids for different places.
                let is_same_place = site.id == cluster.id
                    && (shares_ids
                        || site.id.parse::<f64>().is_err()
                        || site.location.is_some_and(|it| Some(it) == cluster.location));
                if is_same_place && value.is_nan() {
                    (*value, own) = (if higher_is_better { f64::MAX } else { 0.0 }, own + 1);
                } else {
                    (*value, blocked) = (if higher_is_better { 0.0 } else { highest }, blocked + 1);
                    self.blocked.block(index, column)?;
                }
            }
        }
        let reading = if higher_is_better { "unlimited" } else { "0" };
        self.notes.extend((own > 0).then(|| {
            format!(
                "In {file}, a blank between a place and itself was read as {reading}, for {own} \
                 places."
            )
        }));
        let whole = if cut_off.is_empty() {
            String::new()
        } else {
            format!(" It has no value at all for {}.", abridged_list(cut_off))
        };
        self.notes.extend((blocked > 0).then(|| {
            format!(
                "In {file}, {blocked} pairs are blank, missing, n/a or inf, and cannot be \
                 used.{whole}"
            )
        }));
        Ok(blocked)
    }

    /// Whether a limit, a price or an option of the latency model is about latency.
    pub fn speaks_of_latency(&self) -> bool {
        let request = self.request;
        self.is_limited(LATENCY) || request.is_priced(LATENCY) || request.sets_the_latency_model()
    }

    /// Whether latencies or distances are computed from coordinates.
    pub fn needs_coordinates(&self) -> bool {
        let is_computed = |name: &str| !self.data.guarantees.contains_key(name);
        is_computed(LATENCY) && self.speaks_of_latency()
            || is_computed(DISTANCE)
                && (self.is_limited(DISTANCE) || self.request.is_priced(DISTANCE))
    }

    /// Turns the limits into the model's requirements, which are all maximums, or else into blocked
    /// pairs.
    pub fn apply_limits(&mut self) -> Result<()> {
        let (model, supplies) =
            (self.request.latency_model(), |name: &str| self.data.guarantees.contains_key(name));
        let (has_latencies, has_distances) = (supplies(LATENCY), supplies(DISTANCE));
        let uses_model = !has_latencies && self.speaks_of_latency();
        if uses_model {
            let which = if self.request.sets_the_latency_model() { "the" } else { "the default" };
            self.notes.push(format!(
                "Latency comes from {which} latency model: {} ms + {} ms/km of great-circle \
                 distance.",
                model.base_ms, model.ms_per_km
            ));
            self.data.latency_model = Some(model);
        } else if self.request.sets_the_latency_model() {
            return Err(Error(format!(
                "--base-ms and --ms-per-km would have no effect, as a file supplies {LATENCY}"
            )));
        }
        for limit in self.limits {
            for (cluster, bound) in
                limit.values.iter().enumerate().filter_map(|(index, it)| Some((index, (*it)?)))
            {
                if limit.is_minimum {
                    let rows = self.data.guarantees[&limit.attribute].iter().enumerate();
                    rows.filter(|(_, row)| row[cluster] < bound)
                        .try_for_each(|(site, _)| self.blocked.block(site, cluster))?;
                } else if limit.attribute != DISTANCE || has_distances {
                    self.require(cluster, &limit.attribute, bound);
                } else if !has_latencies && model.ms_per_km > 0.0 {
                    // Through the latency model, a limit on distance needs no matrix.
                    self.data.latency_model = Some(model);
                    self.require(cluster, LATENCY, model.base_ms + model.ms_per_km * bound);
                } else {
                    self.block_beyond(cluster, bound)?;
                }
            }
        }
        Ok(())
    }

    fn require(&mut self, cluster: usize, attribute: &str, bound: f64) {
        let known = self.data.user_clusters[cluster]
            .requirements
            .entry(attribute.to_owned())
            .or_insert(bound);
        *known = known.min(bound);
    }

    fn block_beyond(&mut self, index: usize, kilometres: f64) -> Result<()> {
        let cluster = &self.data.user_clusters[index];
        for (row, site) in self.data.data_centers.iter().enumerate() {
            let unplaced = || {
                Error(format!(
                    "max_{DISTANCE} needs a latitude and longitude for both {:?} and {:?}",
                    site.id, cluster.id
                ))
            };
            let (from, to) = site.location.zip(cluster.location).ok_or_else(unplaced)?;
            if from.distance_km(to) > kilometres {
                self.blocked.block(row, index)?;
            }
        }
        Ok(())
    }
}
