//! A plan for a GIS: its sites and clusters as points, and its assignments as lines (RFC 7946).

use cdcsp_core::Location;
use serde_json::{Value, json};

use crate::allocation::{Allocation, quantity};
use crate::error::Error;
use crate::locations::{self, unwrapped};

/// The feature is written as text at once, because a `Value` takes ten times the memory.
fn feature(geometry: Value, properties: Value) -> String {
    json!({"type": "Feature", "geometry": geometry, "properties": properties}).to_string()
}

fn point(at: Location) -> Value {
    json!({"type": "Point", "coordinates": [at.longitude, at.latitude]})
}

/// The short way, which is cut in two where it crosses the date line.
fn line(from: Location, to: Location) -> Value {
    let (start, end) = ([from.longitude, from.latitude], [to.longitude, to.latitude]);
    let longitude = unwrapped(to.longitude, from.longitude);
    if longitude.abs() <= 180.0 {
        return json!({"type": "LineString", "coordinates": [start, [longitude, to.latitude]]});
    }
    let edge = 180_f64.copysign(longitude);
    let latitude = from.latitude
        + (to.latitude - from.latitude) * (edge - from.longitude) / (longitude - from.longitude);
    let halves = [[start, [edge, latitude]], [[-edge, latitude], end]];
    json!({"type": "MultiLineString", "coordinates": halves})
}

/// Sets a quantity's peak under its `name`. With periods, its mean is set beside that.
fn set(plan: &Allocation, properties: &mut Value, name: &str, peak: u64, mean: f64) {
    properties[name] = plan.quantity(peak).into();
    if plan.has_periods() {
        properties[format!("mean_{name}")] = quantity(plan.problem, mean).into();
    }
}

pub fn text(plan: &Allocation) -> Result<String, Error> {
    let (problem, (sites, clusters)) = (plan.problem, locations::of(plan.problem)?);
    let mean = |units: &mut dyn Iterator<Item = u64>| {
        units.zip(&plan.shares).map(|(units, share)| share * units as f64).sum()
    };
    let mut loads = vec![None; sites.len()];
    plan.open
        .iter()
        .for_each(|it| loads[it.site] = Some((it.load, mean(&mut it.served.iter().copied()))));
    let mut features = Vec::new();
    for ((site, &at), load) in problem.sites.iter().zip(&sites).zip(loads) {
        let mut properties = json!({"kind": "data_center", "id": site.id, "open": load.is_some()});
        let (peak, mean) = load.unwrap_or_default();
        set(plan, &mut properties, "load", peak, mean);
        properties["capacity"] = plan.quantity(site.max_capacity as u64).into();
        features.push(feature(point(at), properties));
    }
    let unserved = plan.unserved_by_cluster();
    for (index, (cluster, &at)) in plan.clusters().iter().zip(&clusters).enumerate() {
        let mut properties = json!({"kind": "user_cluster", "id": cluster.id});
        let demands = &mut (0..plan.shares.len()).map(|it| problem.instance.demands_in(it)[index]);
        set(plan, &mut properties, "demand", cluster.demand.ceil() as u64, mean(demands));
        let left = unserved.get(&index).copied().unwrap_or_default();
        set(plan, &mut properties, "unserved", left.peak, left.mean);
        features.push(feature(point(at), properties));
    }
    for ((site, cluster), units) in plan.served_by_pair() {
        let mut properties = json!({
            "kind": "assignment",
            "data_center": problem.sites[site].id,
            "user_cluster": plan.clusters()[cluster].id,
        });
        set(plan, &mut properties, "units", units.peak, units.mean);
        if let Some(measure) = &plan.measure {
            properties[measure.name] = measure.between(site, cluster).into();
        }
        features.push(feature(line(sites[site], clusters[cluster]), properties));
    }
    Ok(format!(
        "{{\"type\": \"FeatureCollection\", \"features\": [\n{}\n]}}\n",
        features.join(",\n")
    ))
}
