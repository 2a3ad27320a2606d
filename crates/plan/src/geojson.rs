//! A plan for a GIS: its sites and clusters as points, and its assignments as lines (RFC 7946).

use cdcsp_core::Location;
use serde_json::{Value, json};

use crate::allocation::Allocation;
use crate::error::Error;
use crate::locations::{self, unwrapped};

fn feature(geometry: Value, properties: Value) -> Value {
    json!({"type": "Feature", "geometry": geometry, "properties": properties})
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

pub fn text(plan: &Allocation) -> Result<String, Error> {
    let (problem, (sites, clusters)) = (plan.problem, locations::of(plan.problem)?);
    let (mut loads, mut unserved) = (vec![None; sites.len()], vec![0; clusters.len()]);
    plan.open.iter().for_each(|it| loads[it.site] = Some(it.load));
    plan.unserved.iter().for_each(|it| unserved[it.cluster] += it.units);
    let mut features = Vec::new();
    for ((site, &at), load) in problem.sites.iter().zip(&sites).zip(loads) {
        let (is_open, load) = (load.is_some(), plan.quantity(load.unwrap_or(0)));
        let capacity = plan.quantity(site.max_capacity as u64);
        let properties = json!({
            "kind": "data_center",
            "id": site.id,
            "open": is_open,
            "load": load,
            "capacity": capacity,
        });
        features.push(feature(point(at), properties));
    }
    for ((cluster, &at), left) in plan.clusters().iter().zip(&clusters).zip(unserved) {
        let (demand, left) = (plan.quantity(cluster.demand.ceil() as u64), plan.quantity(left));
        features.push(feature(
            point(at),
            json!({"kind": "user_cluster", "id": cluster.id, "demand": demand, "unserved": left}),
        ));
    }
    for link in plan.serving() {
        let (site, cluster) = (&problem.sites[link.site].id, &plan.clusters()[link.cluster].id);
        let units = plan.quantity(link.units - link.top_up);
        let mut properties = json!({
            "kind": "assignment",
            "data_center": site,
            "user_cluster": cluster,
            "units": units,
        });
        plan.measure
            .iter()
            .for_each(|measure| properties[measure.name] = plan.distance(link).into());
        features.push(feature(line(sites[link.site], clusters[link.cluster]), properties));
    }
    let lines: Vec<String> = features.iter().map(Value::to_string).collect();
    Ok(format!("{{\"type\": \"FeatureCollection\", \"features\": [\n{}\n]}}\n", lines.join(",\n")))
}
