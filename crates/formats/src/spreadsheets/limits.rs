//! The clusters' limits, and which attribute each is on.

use std::collections::BTreeMap;

use cdcsp_core::LATENCY;

use super::columns::{Columns, Field};
use super::places::{Places, Reading};
use super::request::Request;
use crate::error::{Error, Result};
use crate::separation::Separation;
use crate::spelling::abridged_list;
use crate::table::column_key;
use crate::units::{Context, Converter, Stated};

pub const DISTANCE: &str = "distance_km";
/// Coordinates supply these, unless a file does.
pub const BUILT_IN: [&str; 2] = [LATENCY, DISTANCE];

/// The attributes that can have a limit, and the common unit of each.
pub struct Attributes {
    /// Those that a file supplies, in the order of the request.
    pub supplied: Vec<String>,
    pub converters: BTreeMap<String, Converter>,
}

impl Attributes {
    pub fn new(request: &Request) -> Result<Self> {
        let supplied: Vec<String> = request.pair_files().map(|it| column_key(it.0)).collect();
        if (1..supplied.len()).any(|it| supplied[..it].contains(&supplied[it])) {
            return Err(Error::new("--guarantees names an attribute twice"));
        }
        // A name as it was typed still tells bits from bytes.
        let typed = request.pair_files().map(|it| it.0);
        let converter = |name: &str| {
            let key = column_key(name);
            let unit = Stated::in_title(name, Context::Attribute).unit();
            let converter = Converter::new(format!("Values of {key}"), request.assumes_same_units);
            (key, converter.implying(unit, format!("the name {name}")))
        };
        Ok(Self {
            supplied,
            converters: BUILT_IN.into_iter().chain(typed).map(converter).collect(),
        })
    }

    /// The attribute that a limit on `name` is on. `title` may state another unit than its name
    /// does, as `max_latency (s)` does for `latency_ms`.
    fn of_limit(&self, name: &str, title: &Stated, states_unit: bool) -> Option<&str> {
        let stem = title.stem.split_once('_').map_or("", |it| it.1);
        let is_alike = |known: &str| {
            known == stem || states_unit && Stated::in_title(known, Context::Attribute).stem == stem
        };
        let converts = |known: &str| {
            let units = self.converters[known].unit.as_ref().zip(title.unit());
            units.is_none_or(|(own, other)| other.factor_to(own).is_some())
        };
        let supplied = || self.supplied.iter().map(String::as_str);
        let all = || supplied().chain(BUILT_IN);
        supplied()
            .find(|&it| it == name)
            .or_else(|| all().find(|it| is_alike(it) && converts(it)))
            .or_else(|| all().find(|it| is_alike(it)))
    }

    /// What the attribute measures, if that is time or distance.
    pub fn separation(&self, attribute: &str) -> Option<Separation> {
        Separation::new(attribute, self.converters.get(attribute)?.unit.as_ref())
    }
}

/// The clusters' limits on one attribute, from one column.
pub struct Limit {
    pub key: String,
    pub attribute: String,
    pub is_minimum: bool,
    /// `None` accepts any value.
    pub values: Vec<Option<f64>>,
    /// The clusters whose cell is blank.
    pub blanks: Vec<usize>,
}

pub struct LimitField {
    key: String,
    pub field: Field,
    attribute: String,
    is_minimum: bool,
}

/// The fields whose names start with `max` or `min`.
pub fn find(columns: &mut Columns, attributes: &Attributes) -> Result<Vec<LimitField>> {
    let (table, mut fields) = (columns.table, Vec::new());
    for key in columns.keys() {
        let Some((side @ ("min" | "max" | "minimum" | "maximum"), name)) = key.split_once('_')
        else {
            continue;
        };
        let column = table.header().iter().position(|it| column_key(it) == key);
        let title =
            Stated::in_title(column.map_or(&key, |it| &table.header()[it]), Context::Attribute);
        let has_unit =
            |cell: &str| cell.is_empty() || !cell.ends_with(|it: char| it.is_ascii_digit());
        let states_unit =
            title.has_unit() || column.is_some_and(|it| table.cells(it).all(has_unit));
        let (attribute, is_minimum) =
            (attributes.of_limit(name, &title, states_unit), side.starts_with("min"));
        let is_limit = match attribute {
            Some(known) => !is_minimum || attributes.supplied.iter().any(|it| it == known),
            // One table may list both the sites and the clusters.
            None => side == "max" && !name.starts_with("capacity"),
        };
        let Some(field) = is_limit.then(|| columns.optional(&key)).transpose()?.flatten() else {
            continue;
        };
        let unsupplied = format!(
            "nothing supplies the attribute {name}: give --guarantees {name}=FILE, or call it \
             max_{LATENCY} if it is latency in ms"
        );
        match (attribute, field) {
            (None, Field::Value(_)) => return Err(Error(unsupplied).within("--value")),
            (None, Field::Column(column)) => {
                if let Some(row) = table.cells(column).position(|it| !it.is_empty()) {
                    return Err(table.error(row, column, unsupplied));
                }
            }
            (Some(attribute), _) => {
                fields.push(LimitField { attribute: attribute.into(), key, field, is_minimum });
            }
        }
    }
    if fields.iter().all(|it| !it.attribute.contains("latency")) {
        columns.refuse_lookalike("max_latency_ms", |key| {
            key.contains("latency") && !key.starts_with("max_")
        })?;
    }
    Ok(fields)
}

impl LimitField {
    pub fn read(self, places: &mut Places, attributes: &mut Attributes) -> Result<Limit> {
        let Self { key, field, attribute, is_minimum } = self;
        let reading = Reading {
            accepts_blank: true,
            accepts_unlimited: !is_minimum,
            ..Reading::required(&key, field, Context::Attribute)
        };
        let converter = attributes.converters.get_mut(&attribute).expect("each attribute has one");
        let values = places.read(&reading, &mut |stated, name| converter.factor(stated, name))?;
        let blanks = (0..values.len()).filter(|&it| values[it].is_none()).collect();
        let values = values.into_iter().map(|value| value.filter(|it| it.is_finite())).collect();
        Ok(Limit { key, attribute, is_minimum, values, blanks })
    }
}

/// Says where no limit applies. A limit on an attribute such as loss often holds for only some
/// clusters, so its blanks are mentioned only if they leave a cluster without any limit.
pub fn notes(limits: &[Limit], places: &Places, attributes: &Attributes) -> Vec<String> {
    if limits.iter().flat_map(|limit| &limit.values).all(Option::is_none) {
        return vec![no_limit(&places.columns, attributes)];
    }
    let is_free = |&cluster: &usize| limits.iter().all(|it| it.values[cluster].is_none());
    let matters = |limit: &&Limit| {
        let is_separation = attributes.separation(&limit.attribute).is_some();
        limit.blanks.iter().any(|it| is_separation || is_free(it))
    };
    let note = |limit: &Limit| {
        format!(
            "In {}, {} is blank for {} of {} clusters, which accept any value: {}.",
            places.columns.table.name(),
            limit.key,
            limit.blanks.len(),
            limit.values.len(),
            abridged_list(limit.blanks.iter().map(|&it| places.ids[it].as_str()))
        )
    };
    limits.iter().filter(matters).map(note).collect()
}

fn no_limit(clusters: &Columns, attributes: &Attributes) -> String {
    let could_be_one = |&column: &usize| {
        let title = &clusters.table.header()[column];
        let words =
            ["limit", "max", "maximum", "rtt", "ping", "delay", "sla", "distance", "radius"];
        title.is_empty()
            || Separation::named(title).is_some()
            || column_key(title).split('_').any(|word| words.contains(&word))
    };
    let supplied = attributes.supplied.iter().find(|it| attributes.separation(it).is_some());
    let advice = match (clusters.unused().find(could_be_one), supplied) {
        (Some(column), _) => format!(
            "If {} holds one, give --column max_{}={}.",
            clusters.describe(column),
            supplied.map_or(LATENCY, String::as_str),
            column + 1
        ),
        (None, Some(name)) => {
            format!("To set one, add a column max_{name} or give --value max_{name}=NUMBER.")
        }
        (None, None) => format!("To set one, add a column max_{LATENCY} or max_{DISTANCE}."),
    };
    format!(
        "No limit applies: no cluster has a requirement, so a site may serve it from any \
         distance. {advice}"
    )
}
