//! The attributes that say how far a site is from a cluster, in time or in distance.

use cdcsp_core::{InstanceData, LATENCY};

use crate::listed_pairs;
use crate::units::{Context, Dimension, Stated, Unit, implied_dimension};

/// An attribute that measures time or distance.
#[derive(Clone, Debug, PartialEq)]
pub struct Separation {
    /// Its key among the instance's guarantees.
    pub attribute: String,
    /// Time or length.
    pub dimension: Dimension,
    /// Its name without the unit, such as `travel time`.
    pub noun: String,
    /// The symbol of the unit of its values, if that is known.
    pub unit: Option<String>,
}

impl Separation {
    /// Judges the attributes by their names.
    pub(crate) fn all_in(data: &InstanceData) -> Vec<Self> {
        Self::in_order(listed_pairs::attributes(data).filter_map(|it| Self::named(it)))
    }

    /// Latency comes first, then times, then distances.
    pub(crate) fn in_order(all: impl Iterator<Item = Self>) -> Vec<Self> {
        let mut all: Vec<Self> = all.collect();
        all.sort_by_key(|it| (it.attribute != LATENCY, it.dimension != Dimension::Time));
        all
    }

    pub(crate) fn named(attribute: &str) -> Option<Self> {
        Self::new(attribute, Stated::in_title(attribute, Context::Attribute).unit().as_ref())
    }

    /// `unit` is that of the attribute's values, if it is known.
    pub(crate) fn new(attribute: &str, unit: Option<&Unit>) -> Option<Self> {
        let stem = Stated::in_title(attribute, Context::Attribute).stem;
        // A unit of which only the name is known says nothing about what it measures.
        let stated = unit.filter(|it| it.dimension != Dimension::Count);
        let dimension = stated.map(|it| it.dimension).or_else(|| implied_dimension(&stem))?;
        let noun = match (stem.as_str(), dimension) {
            ("", Dimension::Time) => "time".into(),
            ("", _) => "distance".into(),
            _ => stem.replace('_', " "),
        };
        let is_rate = stated.is_some_and(|it| it.period.is_some());
        ([Dimension::Time, Dimension::Length].contains(&dimension) && !is_rate).then(|| Self {
            attribute: attribute.to_owned(),
            dimension,
            noun,
            unit: unit.map(|it| it.symbol.clone()),
        })
    }
}
