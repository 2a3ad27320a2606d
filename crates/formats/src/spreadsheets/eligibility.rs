//! Which sites may serve which clusters: the guarantees, the limits on them, and what the user
//! should know of both.

use std::collections::HashMap;

use cdcsp_core::{InstanceData, LATENCY};

use super::axes::{self, Axis};
use super::ids::{Ids, Side};
use super::limits::{Attributes, DISTANCE, Limit};
use super::pair_costs::CostUnits;
use super::pairs::Pairs;
use super::request::{PAIR_COSTS, Request};
use super::unmatched::Matches;
use super::values::Values;
use super::{long_form, matrix};
use crate::error::{Error, Result};
use crate::listed_pairs::{self, is_supplied};
use crate::problem::BlockedPairs;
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
            self.settle_missing_values(&file, &mut values, higher_is_better, is_symmetric);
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
        self.store(attribute, values, higher_is_better)
    }

    /// Adds the attribute to the instance, and rules out the pairs without a finite value.
    fn store(&mut self, attribute: &str, values: Values, higher_is_better: bool) -> Result<()> {
        let mut rows = match values {
            Values::Matrix(rows) => rows,
            Values::Lists(lists) => {
                let finite =
                    lists.into_iter().map(|it| it.into_iter().filter(|it| it.1.is_finite()));
                listed_pairs::add_attribute(self.data, attribute, finite);
                return Ok(());
            }
        };
        // A matrix needs a value for every pair, so those get the worst one that there is.
        let finite = rows.iter().flatten().copied().filter(|it| it.is_finite());
        let worst = if higher_is_better { 0.0 } else { finite.fold(0.0, f64::max) };
        for (site, row) in rows.iter_mut().enumerate() {
            for (cluster, value) in row.iter_mut().enumerate().filter(|it| !it.1.is_finite()) {
                *value = worst;
                self.blocked.block(site, cluster)?;
            }
        }
        self.data.guarantees.insert(attribute.to_owned(), rows);
        Ok(())
    }

    /// The ids of the clusters and of the sites, each with a summary of its values.
    fn summaries<T: Copy + Default>(
        &self,
        values: &Values,
        add: impl Fn(&mut T, f64),
    ) -> impl Iterator<Item = (&str, T)> {
        let (sites, clusters) = (&self.data.data_centers, &self.data.user_clusters);
        let mut summaries = vec![T::default(); clusters.len() + sites.len()];
        for (site, cluster, value) in values.iter() {
            add(&mut summaries[cluster], value);
            add(&mut summaries[clusters.len() + site], value);
        }
        clusters.iter().map(|it| &*it.id).chain(sites.iter().map(|it| &*it.id)).zip(summaries)
    }

    /// Some sources write 0 where they have no measurement, which makes a place look next to
    /// everything.
    fn note_zeros(&mut self, file: &str, values: &Values) {
        let counts = self.summaries(values, |(zeros, others): &mut (usize, usize), value| {
            *zeros += usize::from(value == 0.0);
            *others += usize::from(value != 0.0 && value.is_finite());
        });
        let all_zero = counts.filter(|&(_, (zeros, others))| zeros >= 2 && others == 0);
        let mut names: Vec<&str> = all_zero.map(|(id, _)| id).collect();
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

    /// Gives the best value to a blank between a place and itself. Returns the number of pairs that
    /// are left without a finite value.
    fn settle_missing_values(
        &mut self,
        file: &str,
        values: &mut Values,
        higher_is_better: bool,
        is_symmetric: bool,
    ) -> usize {
        let have_values = self.summaries(values, |has_any: &mut bool, _| *has_any = true);
        let cut_off: Vec<&str> = have_values.filter(|it| !it.1).map(|(id, _)| id).collect();
        let whole = if cut_off.is_empty() {
            String::new()
        } else {
            format!(" It has no value at all for {}.", abridged_list(cut_off))
        };
        let (sites, clusters) = (&self.data.data_centers, &self.data.user_clusters);
        let site_of_id: HashMap<&str, usize> = sites.iter().map(|it| &*it.id).zip(0..).collect();
        let (shares_ids, mut own) = (is_symmetric || self.request.has_one_table(), 0);
        for (index, cluster) in clusters.iter().enumerate() {
            let Some(&site) = site_of_id.get(&*cluster.id) else { continue };
            // Two tables that number their rows have equal ids for different places.
            let is_same_place = shares_ids
                || cluster.id.parse::<f64>().is_err()
                || cluster.location.is_some_and(|it| Some(it) == sites[site].location);
            if is_same_place && values.get(site, index).is_nan() {
                *values.get_mut(site, index) = if higher_is_better { f64::MAX } else { 0.0 };
                own += 1;
            }
        }
        let usable = values.iter().filter(|it| it.2.is_finite()).count();
        let blocked = sites.len() * clusters.len() - usable;
        let reading = if higher_is_better { "unlimited" } else { "0" };
        self.notes.extend((own > 0).then(|| {
            format!(
                "In {file}, a blank between a place and itself was read as {reading}, for {own} \
                 places."
            )
        }));
        self.notes.extend((blocked > 0).then(|| {
            format!(
                "In {file}, {blocked} pairs are blank, missing, n/a or inf, and cannot be \
                 used.{whole}"
            )
        }));
        blocked
    }

    /// Whether a limit, a price or an option of the latency model is about latency.
    pub fn speaks_of_latency(&self) -> bool {
        let request = self.request;
        self.is_limited(LATENCY) || request.is_priced(LATENCY) || request.sets_the_latency_model()
    }

    /// Whether latencies or distances are computed from coordinates.
    pub fn needs_coordinates(&self) -> bool {
        let is_computed = |name: &str| !is_supplied(self.data, name);
        is_computed(LATENCY) && self.speaks_of_latency()
            || is_computed(DISTANCE)
                && (self.is_limited(DISTANCE) || self.request.is_priced(DISTANCE))
    }

    /// Turns the limits into the model's requirements, which are all maximums, or else into blocked
    /// pairs.
    pub fn apply_limits(&mut self) -> Result<()> {
        let (model, supplies) =
            (self.request.latency_model(), |name: &str| is_supplied(self.data, name));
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
                    self.block_where(cluster, |data, site| {
                        Ok(data.guarantee(&limit.attribute, site, cluster) < Some(bound))
                    })?;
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
        self.block_where(index, |data, site| {
            let (site, cluster) = (&data.data_centers[site], &data.user_clusters[index]);
            let unplaced = || {
                Error(format!(
                    "max_{DISTANCE} needs a latitude and longitude for both {:?} and {:?}",
                    site.id, cluster.id
                ))
            };
            let (from, to) = site.location.zip(cluster.location).ok_or_else(unplaced)?;
            Ok(from.distance_km(to) > kilometres)
        })
    }

    /// Rules out the sites of a cluster that fail a test. If pairs are listed, only those are
    /// tested.
    fn block_where(
        &mut self,
        cluster: usize,
        fails: impl Fn(&InstanceData, usize) -> Result<bool>,
    ) -> Result<()> {
        let Some(listed) = &self.data.listed_pairs else {
            for site in 0..self.data.data_centers.len() {
                if fails(self.data, site)? {
                    self.blocked.block(site, cluster)?;
                }
            }
            return Ok(());
        };
        let sites = listed.sites[cluster].iter();
        let failed: Vec<bool> =
            sites.map(|&it| fails(self.data, it as usize)).collect::<Result<_>>()?;
        listed_pairs::retain(self.data, cluster, |position, _| !failed[position]);
        Ok(())
    }
}
