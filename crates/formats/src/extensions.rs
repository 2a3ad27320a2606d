//! The parts of an instance file that format 2 adds: periods, a demand for each period, and pair
//! costs.

use std::borrow::Cow;
use std::fmt;
use std::io::{self, Write};

use cdcsp_core::{ClusterIndex, InstanceData, PairCosts, Period, UserCluster};
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{Error as _, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use crate::error::{Error, Result};
use crate::json::write_list;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a period: an object with an id")]
pub struct PeriodEntry<'a> {
    id: Cow<'a, str>,
    #[serde(default, deserialize_with = "not_null", skip_serializing_if = "Option::is_none")]
    weight: Option<f64>,
}

/// Programs write `null` for a number that went missing, which must not become the default.
fn not_null<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<f64>, D::Error> {
    f64::deserialize(deserializer).map(Some)
}

/// The limit is read as any number, because many programs write 7 as `7.0`.
pub fn max_open(value: f64) -> Result<usize> {
    if value < 0.0 || value.fract() != 0.0 {
        return Err(Error(format!("max_open: {value} is not a whole number of zero or more")));
    }
    Ok(value as usize)
}

/// The weight of a period that states none.
fn default_weight(periods: usize) -> f64 {
    1.0 / periods as f64
}

pub fn periods(entries: Vec<PeriodEntry>) -> Result<Vec<Period>> {
    if entries.is_empty() {
        return Err(Error::new("periods: the list is empty; leave it out if there are no periods"));
    }
    let default = default_weight(entries.len());
    Ok(entries.into_iter().map(|it| Period::new(it.id, it.weight.unwrap_or(default))).collect())
}

/// A cluster's `demand`.
#[derive(Serialize)]
#[serde(untagged)]
pub enum Demand<'a> {
    Constant(f64),
    ByPeriod(Cow<'a, [f64]>),
}

impl<'a> Demand<'a> {
    pub fn of(cluster: &'a UserCluster) -> Self {
        match cluster.period_demands.as_slice() {
            [] => Self::Constant(cluster.demand),
            demands => Self::ByPeriod(Cow::Borrowed(demands)),
        }
    }

    pub fn into_cluster(self, id: Cow<str>) -> UserCluster {
        match self {
            Self::Constant(demand) => UserCluster::new(id, demand),
            Self::ByPeriod(demands) => {
                // The instance works out the peak.
                let mut cluster = UserCluster::new(id, 0.0);
                cluster.period_demands = demands.into_owned();
                cluster
            }
        }
    }
}

// Serde's untagged enums copy the value first, and their errors do not say what is wrong with it.
impl<'de> Deserialize<'de> for Demand<'_> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(DemandVisitor)
    }
}

struct DemandVisitor;

impl<'de> Visitor<'de> for DemandVisitor {
    type Value = Demand<'static>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a number, or a list with a number for each period")
    }

    fn visit_f64<E>(self, value: f64) -> Result<Self::Value, E> {
        Ok(Demand::Constant(value))
    }

    fn visit_u64<E>(self, value: u64) -> Result<Self::Value, E> {
        Ok(Demand::Constant(value as f64))
    }

    fn visit_i64<E>(self, value: i64) -> Result<Self::Value, E> {
        Ok(Demand::Constant(value as f64))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<Self::Value, A::Error> {
        let mut demands = Vec::<f64>::deserialize(SeqAccessDeserializer::new(list))?;
        if demands.is_empty() {
            return Err(A::Error::custom("the list of demands is empty"));
        }
        demands.shrink_to_fit();
        Ok(Demand::ByPeriod(Cow::Owned(demands)))
    }
}

/// The value of `pair_costs`: a matrix, or an object with `per_km` or `listed`.
pub struct PairCostsEntry(pub PairCosts);

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PairCostsObject {
    per_km: Option<f64>,
    listed: Option<Vec<Vec<(ClusterIndex, f64)>>>,
}

impl<'de> Deserialize<'de> for PairCostsEntry {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(PairCostsVisitor).map(Self)
    }
}

struct PairCostsVisitor;

impl<'de> Visitor<'de> for PairCostsVisitor {
    type Value = PairCosts;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a list with a row for each data center, or an object with per_km or listed")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, rows: A) -> Result<PairCosts, A::Error> {
        Vec::deserialize(SeqAccessDeserializer::new(rows)).map(PairCosts::Matrix)
    }

    fn visit_map<A: MapAccess<'de>>(self, keys: A) -> Result<PairCosts, A::Error> {
        let object = PairCostsObject::deserialize(MapAccessDeserializer::new(keys))?;
        match (object.per_km, object.listed) {
            (Some(price), None) => Ok(PairCosts::PerKm(price)),
            (None, Some(rows)) => Ok(PairCosts::Listed(rows)),
            _ => Err(A::Error::custom("give exactly one of the keys per_km and listed")),
        }
    }
}

/// The first key that the data needs format 2 for.
pub fn first_extended_key(data: &InstanceData) -> Option<&'static str> {
    let keys = [
        ("periods", !data.periods.is_empty()),
        ("pair_costs", data.pair_costs.is_some()),
        ("max_open", data.max_open.is_some()),
        ("listed_pairs", data.listed_pairs.is_some()),
    ];
    keys.into_iter().find(|&(_, is_used)| is_used).map(|(key, _)| key)
}

/// Writes the keys of the extensions that the data has. Each ends with a comma and a line break.
pub fn write(data: &InstanceData, out: &mut dyn Write) -> io::Result<()> {
    if let Some(limit) = data.max_open {
        writeln!(out, "\"max_open\": {limit},")?;
    }
    if !data.periods.is_empty() {
        let default = default_weight(data.periods.len());
        let has_weights = data.periods.iter().any(|period| period.weight != default);
        let entries = data.periods.iter().map(|period| PeriodEntry {
            id: Cow::Borrowed(&period.id),
            weight: has_weights.then_some(period.weight),
        });
        write_list("periods", entries, out)?;
        writeln!(out, ",")?;
    }
    match &data.pair_costs {
        None => return Ok(()),
        Some(PairCosts::Matrix(rows)) => write_list("pair_costs", rows.iter(), out)?,
        Some(PairCosts::PerKm(price)) => {
            write!(out, "\"pair_costs\": {{\"per_km\": {}}}", serde_json::to_string(price)?)?
        }
        Some(PairCosts::Listed(rows)) => {
            write!(out, "\"pair_costs\": {{")?;
            write_list("listed", rows.iter(), out)?;
            write!(out, "}}")?;
        }
        Some(_) => return Err(io::Error::other("format 2 cannot hold these pair costs")),
    }
    writeln!(out, ",")
}
