//! What makes instance data invalid.

use std::fmt;

use rustc_hash::FxHashSet;

use crate::limits::{self, MAX_CAPACITY, MAX_COST, MAX_DEMAND, MIN_COST};
use crate::model::{DataCenter, InstanceData, LATENCY, Location, UserCluster};

/// Where in the data a fault lies. Indices count from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// A key of the instance itself.
    Instance(String),
    /// A data center and one of its fields.
    DataCenter(usize, String),
    /// A cluster and one of its fields. A requirement is named `requirements.<attribute>`.
    UserCluster(usize, String),
    /// An attribute, a data center and a cluster.
    Guarantee(String, usize, usize),
    /// The pair cost of a data center and a cluster.
    PairCost(usize, usize),
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Instance(key) => f.write_str(key),
            Self::DataCenter(index, field) => write!(f, "data_centers[{index}].{field}"),
            Self::UserCluster(index, field) => write!(f, "user_clusters[{index}].{field}"),
            Self::Guarantee(attribute, row, column) => {
                write!(f, "guarantees.{attribute}[{row}][{column}]")
            }
            Self::PairCost(row, column) => write!(f, "pair_costs[{row}][{column}]"),
        }
    }
}

/// Why data is not an instance.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{place}: {cause}")]
#[non_exhaustive]
pub struct InstanceError {
    /// Where the fault lies.
    pub place: Place,
    /// What is wrong there.
    pub cause: String,
}

/// A field's name and what is wrong with it.
pub(crate) type Fault = (String, String);

pub fn validate(data: &InstanceData) -> Result<(), InstanceError> {
    let whole = |(key, cause): Fault| InstanceError { place: Place::Instance(key), cause };
    limits::check_size(data.data_centers.len(), data.user_clusters.len())
        .or_else(|cause| fault("size", cause))
        .map_err(whole)?;
    supplies(data).map_err(whole)?;
    listed_pairs(data).map_err(whole)?;
    let mut ids = FxHashSet::default();
    for (index, site) in data.data_centers.iter().enumerate() {
        unique(&site.id, &mut ids).and_then(|()| data_center(site, data)).map_err(
            |(field, cause)| InstanceError { place: Place::DataCenter(index, field), cause },
        )?;
    }
    ids.clear();
    for (index, cluster) in data.user_clusters.iter().enumerate() {
        unique(&cluster.id, &mut ids).and_then(|()| user_cluster(cluster, data)).map_err(
            |(field, cause)| InstanceError { place: Place::UserCluster(index, field), cause },
        )?;
    }
    for (attribute, matrix) in &data.guarantees {
        for (row, values) in matrix.iter().enumerate() {
            for (column, &value) in values.iter().enumerate() {
                within("", value, 0.0, f64::MAX).map_err(|(_, cause)| InstanceError {
                    place: Place::Guarantee(attribute.clone(), row, column),
                    cause,
                })?;
            }
        }
    }
    Ok(())
}

pub(crate) fn fault(field: &str, cause: impl Into<String>) -> Result<(), Fault> {
    Err((field.to_owned(), cause.into()))
}

pub(crate) fn within(field: &str, value: f64, low: f64, high: f64) -> Result<(), Fault> {
    if !value.is_finite() {
        fault(field, format!("{value} is not a finite number"))
    } else if value < 0.0 && low == 0.0 {
        fault(field, format!("{value} is negative"))
    } else if value > high && low == 0.0 {
        fault(field, format!("{value:e} is above the limit of {high:e}"))
    } else if value < low || value > high {
        fault(field, format!("{value} is out of range: it must lie between {low} and {high}"))
    } else {
        Ok(())
    }
}

fn cost(field: &str, value: f64) -> Result<(), Fault> {
    if value > 0.0 && value < MIN_COST {
        return fault(
            field,
            format!(
                "{value:e} is below the limit of {MIN_COST:e}; use 0 or a smaller currency unit"
            ),
        );
    }
    within(field, value, 0.0, MAX_COST)
}

pub(crate) fn unique<'a>(id: &'a str, seen: &mut FxHashSet<&'a str>) -> Result<(), Fault> {
    if id.trim().is_empty() {
        fault("id", "the id is empty")
    } else if !seen.insert(id) {
        fault("id", format!("duplicate id {id:?}"))
    } else {
        Ok(())
    }
}

fn location(location: Option<Location>, needed: bool) -> Result<(), Fault> {
    match location {
        Some(at) => within("latitude", at.latitude, -90.0, 90.0).and(within(
            "longitude",
            at.longitude,
            -180.0,
            180.0,
        )),
        None if needed => fault("latitude", "the latency model needs a latitude and a longitude"),
        None => Ok(()),
    }
}

fn supplies(data: &InstanceData) -> Result<(), Fault> {
    if let Some(model) = data.latency_model {
        within("latency_model.base_ms", model.base_ms, 0.0, 1e15)?;
        within("latency_model.ms_per_km", model.ms_per_km, 0.0, 1e15)?;
        if data.guarantees.contains_key(LATENCY) {
            return fault(
                "latency_model",
                format!("guarantees.{LATENCY} supplies the same attribute; keep one of them"),
            );
        }
    }
    let (rows, columns) = (data.data_centers.len(), data.user_clusters.len());
    for (attribute, matrix) in &data.guarantees {
        if matrix.len() != rows {
            return fault(
                &format!("guarantees.{attribute}"),
                format!("{} rows for {rows} data centers", matrix.len()),
            );
        }
        if let Some(row) = matrix.iter().position(|values| values.len() != columns) {
            let cause =
                format!("ragged matrix: {} values for {columns} user clusters", matrix[row].len());
            return fault(&format!("guarantees.{attribute}[{row}]"), cause);
        }
    }
    Ok(())
}

fn listed_pairs(data: &InstanceData) -> Result<(), Fault> {
    let Some(listed) = &data.listed_pairs else { return Ok(()) };
    let (sites, clusters) = (data.data_centers.len(), data.user_clusters.len());
    let one_for_each_cluster = |field: &str, lists: usize| match lists == clusters {
        true => Ok(()),
        false => fault(field, format!("{lists} lists for {clusters} user clusters")),
    };
    one_for_each_cluster("listed_pairs.sites", listed.sites.len())?;
    for (cluster, list) in listed.sites.iter().enumerate() {
        let cause = if let Some(site) = list.iter().find(|&&site| site as usize >= sites) {
            format!("there is no data center {site}: there are {sites}, and they count from 0")
        } else if let Some([first, next]) = list.array_windows().find(|[a, b]| a >= b) {
            format!("{next} follows {first}, but a list must ascend without repeats")
        } else {
            continue;
        };
        return fault(&format!("listed_pairs.sites[{cluster}]"), cause);
    }
    for (attribute, lists) in &listed.guarantees {
        let field = format!("listed_pairs.guarantees.{attribute}");
        if data.guarantees.contains_key(attribute) {
            return fault(&field, "a matrix supplies the same attribute; keep one of them");
        } else if attribute == LATENCY && data.latency_model.is_some() {
            return fault(&field, "latency_model supplies the same attribute; keep one of them");
        }
        one_for_each_cluster(&field, lists.len())?;
        for (cluster, (values, sites)) in lists.iter().zip(&listed.sites).enumerate() {
            if values.len() != sites.len() {
                let cause = format!("{} values for {} listed sites", values.len(), sites.len());
                return fault(&format!("{field}[{cluster}]"), cause);
            }
            for (position, &value) in values.iter().enumerate() {
                within("", value, 0.0, f64::MAX)
                    .map_err(|(_, cause)| (format!("{field}[{cluster}][{position}]"), cause))?;
            }
        }
    }
    Ok(())
}

fn data_center(site: &DataCenter, data: &InstanceData) -> Result<(), Fault> {
    cost("fixed_cost", site.fixed_cost)?;
    cost("variable_cost", site.variable_cost)?;
    within("min_capacity", site.min_capacity, 0.0, MAX_CAPACITY)?;
    within("max_capacity", site.max_capacity, 0.0, MAX_CAPACITY)?;
    if site.min_capacity > site.max_capacity {
        return fault(
            "min_capacity",
            format!("the minimum {} is above the maximum {}", site.min_capacity, site.max_capacity),
        );
    }
    location(site.location, data.latency_model.is_some())
}

fn user_cluster(cluster: &UserCluster, data: &InstanceData) -> Result<(), Fault> {
    within("demand", cluster.demand, 0.0, MAX_DEMAND)?;
    let mut modelled = false;
    for (attribute, &value) in &cluster.requirements {
        let field = || format!("requirements.{attribute}");
        within("", value, 0.0, f64::MAX).map_err(|(_, cause)| (field(), cause))?;
        if attribute == LATENCY && data.latency_model.is_some() {
            modelled = true;
        } else if !data.guarantees.contains_key(attribute)
            && !data.listed_pairs.as_ref().is_some_and(|it| it.guarantees.contains_key(attribute))
        {
            return fault(
                &field(),
                format!("nothing supplies a guarantee for the attribute {attribute:?}"),
            );
        }
    }
    location(cluster.location, modelled)
}
