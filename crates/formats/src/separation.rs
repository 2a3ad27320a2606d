//! The attributes that say how far a site is from a cluster, in time or in distance.

use cdcsp_core::{InstanceData, LATENCY};

use crate::table::units::{Dimension, Unit};

/// An attribute that measures time or distance.
#[derive(Clone, Debug, PartialEq)]
pub struct Separation {
    /// The key of its matrix among the instance's guarantees.
    pub attribute: String,
    /// Time or length.
    pub dimension: Dimension,
    /// Its name without the unit, such as `travel time`.
    pub noun: String,
    /// The symbol of the unit of its values, if that is known.
    pub unit: Option<String>,
}

impl Separation {
    /// Judges the attributes by their names. Latency comes first, then times, then distances.
    pub(crate) fn all_in(data: &InstanceData) -> Vec<Self> {
        let mut all: Vec<Self> = data.guarantees.keys().filter_map(|it| Self::named(it)).collect();
        all.sort_by_key(|it| (it.attribute != LATENCY, it.dimension != Dimension::Time));
        all
    }

    fn named(attribute: &str) -> Option<Self> {
        let unit = Unit::in_title(attribute);
        let stem = attribute.rsplit_once('_').filter(|_| unit.is_some());
        let noun = stem.map_or(attribute, |it| it.0).replace('_', " ");
        let implied = noun.split(' ').find_map(|word| match word {
            "time" | "duration" | "delay" | "ping" => Some(Dimension::Time),
            _ if word.starts_with("latency") || word.starts_with("rtt") => Some(Dimension::Time),
            _ if word.starts_with("distance") => Some(Dimension::Length),
            _ => None,
        });
        let dimension = unit.map(|it| it.dimension).or(implied)?;
        [Dimension::Time, Dimension::Length].contains(&dimension).then(|| Self {
            attribute: attribute.to_owned(),
            dimension,
            noun,
            unit: unit.map(|it| it.symbol().to_owned()),
        })
    }
}
