//! GeoJSON points as a table, with a row for each and a column for each property.

use std::path::Path;

use serde::Deserialize;
use serde_json::{Map, Value};

use super::header::column_key;
use super::number::{to_csv, unambiguous};
use crate::error::{Error, Result};

/// Features with many different properties would make a table of mostly empty cells.
const MAX_PROPERTIES: usize = 500;

#[derive(Deserialize)]
struct Collection {
    features: Vec<Feature>,
}

#[derive(Deserialize)]
struct Feature {
    id: Option<Value>,
    geometry: Value,
    properties: Option<Map<String, Value>>,
}

fn cell(value: Option<&Value>) -> String {
    match value {
        None | Some(Value::Null) => String::new(),
        Some(Value::String(text)) => text.clone(),
        Some(Value::Number(number)) if number.is_f64() => {
            number.as_f64().map(unambiguous).unwrap_or_default()
        }
        Some(other) => other.to_string(),
    }
}

pub fn to_table(text: &str, path: &Path, notes: &mut Vec<String>) -> Result<String> {
    let Collection { features } = crate::json::parse(text)
        .map_err(|error| error.within("it is JSON, but not a GeoJSON FeatureCollection"))?;
    let mut names: Vec<&String> = Vec::new();
    for name in features.iter().flat_map(|feature| feature.properties.iter().flat_map(Map::keys)) {
        // The coordinates come from the geometry, so properties with these names are ignored.
        if !names.contains(&name) && !["latitude", "longitude"].contains(&&*column_key(name)) {
            names.push(name);
        }
        if names.len() > MAX_PROPERTIES {
            return Err(Error(format!(
                "it has more properties than the limit of {MAX_PROPERTIES}"
            )));
        }
    }
    let uses_ids = features.iter().all(|it| it.id.is_some())
        && !names.iter().any(|name| column_key(name) == "id");
    let own = ["longitude", "latitude"].into_iter().chain(uses_ids.then_some("id"));
    let mut rows =
        vec![own.map(String::from).chain(names.iter().map(|&name| name.clone())).collect()];
    for (index, feature) in features.iter().enumerate() {
        let position = feature.geometry["coordinates"]
            .as_array()
            .filter(|it| it.len() >= 2 && feature.geometry["type"] == "Point");
        let position = position
            .ok_or_else(|| Error(format!("features[{index}]: its geometry is not a Point")))?;
        let properties = names.iter().map(|&name| feature.properties.as_ref()?.get(name));
        let values = position[..2]
            .iter()
            .map(Some)
            .chain(uses_ids.then_some(feature.id.as_ref()))
            .chain(properties);
        rows.push(values.map(cell).collect());
    }
    notes.push(format!(
        "{} is read as a table, in which its first feature is row 2.",
        path.display()
    ));
    Ok(to_csv(rows))
}
