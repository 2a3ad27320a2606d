//! The instance format.

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::Path;

use cdcsp_core::{DataCenter, Instance, InstanceData, LatencyModel, Location, limits};

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::extensions::{self, Demand, PairCostsEntry, PeriodEntry};
use crate::json::{self, UniqueMap, write_guarantees, write_list};
use crate::listed_pairs;
use crate::set_covering::{self, Layout};
use crate::text;
use crate::version::{EXTENDED_FORMAT, FORMAT, check_either_format};
use crate::warehouses;

/// Read first, because it allocates nothing.
#[derive(Deserialize)]
#[serde(expecting = "an instance: an object with data_centers and user_clusters")]
struct Sizes {
    format: Option<u32>,
    #[serde(default)]
    data_centers: Vec<IgnoredAny>,
    #[serde(default)]
    user_clusters: Vec<IgnoredAny>,
    listed_pairs: Option<listed_pairs::Size>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct InstanceFile {
    #[serde(rename = "format", default)]
    _format: IgnoredAny,
    latency_model: Option<LatencyModel>,
    data_centers: Vec<Site<'static>>,
    user_clusters: Vec<Cluster<'static>>,
    guarantees: Option<UniqueMap<Vec<Vec<f64>>>>,
    listed_pairs: Option<listed_pairs::Entry>,
    periods: Option<Vec<PeriodEntry<'static>>>,
    pair_costs: Option<PairCostsEntry>,
    max_open: Option<f64>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a data center")]
struct Site<'a> {
    id: Cow<'a, str>,
    fixed_cost: f64,
    variable_cost: f64,
    #[serde(default)]
    min_capacity: f64,
    max_capacity: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    latitude: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    longitude: Option<f64>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    exempt_from_max_open: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a user cluster")]
struct Cluster<'a> {
    id: Cow<'a, str>,
    demand: Demand<'a>,
    requirements: Option<UniqueMap<f64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    latitude: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    longitude: Option<f64>,
}

fn location(latitude: Option<f64>, longitude: Option<f64>) -> Result<Option<Location>> {
    match (latitude, longitude) {
        (Some(latitude), Some(longitude)) => Ok(Some(Location { latitude, longitude })),
        (None, None) => Ok(None),
        _ => Err(Error::new("give both latitude and longitude, or neither")),
    }
}

/// Reads an instance file in any usual encoding, gzipped or not; see [`parse_instance`]. The path
/// `-` is standard input.
pub fn read_instance(path: &Path) -> Result<Instance> {
    Ok(read_instance_in(path, None)?.0)
}

/// Like [`read_instance`], but a file of OR-Library's is read in the `stated` layout. Also returns
/// the layout of such a file.
pub fn read_instance_in(path: &Path, stated: Option<Layout>) -> Result<(Instance, Option<Layout>)> {
    let source = if path == Path::new("-") { Path::new("/dev/stdin") } else { path };
    parse_in(&text::read(source, text::MAX_FILE_BYTES)?, stated)
        .map_err(|error| error.within(path.display()))
}

/// Reads and validates an instance in JSON, or in one of OR-Library's layouts: `scp` and `rail` for
/// set covering, and `cap` for warehouse location. A file that fits two layouts is refused.
pub fn parse_instance(text: &str) -> Result<Instance> {
    Ok(parse_in(text, None)?.0)
}

fn parse_in(text: &str, stated: Option<Layout>) -> Result<(Instance, Option<Layout>)> {
    if set_covering::is_set_covering(text) {
        return parse_or_library(text, stated).map(|(instance, layout)| (instance, Some(layout)));
    }
    Ok((parse_json(text)?, None))
}

fn parse_or_library(text: &str, stated: Option<Layout>) -> Result<(Instance, Layout)> {
    match stated {
        Some(Layout::Cap(capacity)) => warehouses::parse(text, capacity),
        None if warehouses::has_the_length(text) => {
            match (set_covering::parse(text, None), warehouses::parse(text, None)) {
                (Ok((_, layout)), Ok(_)) => Err(Error(format!(
                    "it is ambiguous, as it fits OR-Library's layouts `{layout}` for set covering \
                     and `cap` for warehouse location. Give --layout {layout} or --layout cap, or \
                     set instance_layout in a spec"
                ))),
                (Ok(covering), Err(_)) => Ok(covering),
                (Err(_), warehouses) => warehouses,
            }
        }
        _ => set_covering::parse(text, stated),
    }
}

fn parse_json(text: &str) -> Result<Instance> {
    if text.trim_start().starts_with(char::is_alphabetic) {
        return Err(Error::new(
            "this is not JSON; for spreadsheets, use `solve` with --data-centers and \
             --user-clusters",
        ));
    }
    let sizes: Sizes = json::parse(text)?;
    check_either_format(sizes.format.unwrap_or(FORMAT))?;
    limits::check_size(sizes.data_centers.len(), sizes.user_clusters.len()).map_err(Error)?;
    sizes.listed_pairs.iter().try_for_each(|it| it.check(sizes.user_clusters.len()))?;
    let file: InstanceFile = json::parse(text)?;
    let mut data = InstanceData::default();
    data.latency_model = file.latency_model;
    data.guarantees = file.guarantees.unwrap_or_default().0;
    data.listed_pairs = file.listed_pairs.map(Into::into);
    data.periods = file.periods.map(extensions::periods).transpose()?.unwrap_or_default();
    data.pair_costs = file.pair_costs.map(|entry| entry.0);
    data.max_open = file.max_open.map(extensions::max_open).transpose()?;
    for (index, site) in file.data_centers.into_iter().enumerate() {
        let mut data_center = DataCenter::new(
            site.id,
            site.fixed_cost,
            site.variable_cost,
            site.min_capacity,
            site.max_capacity,
        );
        data_center.location = location(site.latitude, site.longitude)
            .map_err(|error| error.within(format!("data_centers[{index}]")))?;
        data_center.exempt_from_max_open = site.exempt_from_max_open;
        data.data_centers.push(data_center);
    }
    for (index, cluster) in file.user_clusters.into_iter().enumerate() {
        let mut user_cluster = cluster.demand.into_cluster(cluster.id);
        user_cluster.requirements = cluster.requirements.unwrap_or_default().0;
        user_cluster.location = location(cluster.latitude, cluster.longitude)
            .map_err(|error| error.within(format!("user_clusters[{index}]")))?;
        data.user_clusters.push(user_cluster);
    }
    if let (Some(FORMAT), Some(key)) = (sizes.format, extensions::first_extended_key(&data)) {
        return Err(Error(format!(
            "format: version {FORMAT} has no key {key}; write \"format\": {EXTENDED_FORMAT}"
        )));
    }
    Instance::new(data).map_err(Error::new)
}

/// Writes an instance as JSON, with one line for each site, cluster and row of a matrix. It is
/// in format 1, unless it needs a key of format 2.
pub fn write_instance(instance: &Instance, out: &mut dyn Write) -> io::Result<()> {
    let data = instance.data();
    let format = extensions::first_extended_key(data).map_or(FORMAT, |_| EXTENDED_FORMAT);
    writeln!(out, "{{\n\"format\": {format},")?;
    extensions::write(data, out)?;
    if let Some(model) = data.latency_model {
        writeln!(out, "\"latency_model\": {},", serde_json::to_string(&model)?)?;
    }
    let sites = data.data_centers.iter().map(|site| Site {
        id: Cow::Borrowed(&site.id),
        fixed_cost: site.fixed_cost,
        variable_cost: site.variable_cost,
        min_capacity: site.min_capacity,
        max_capacity: site.max_capacity,
        latitude: site.location.map(|at| at.latitude),
        longitude: site.location.map(|at| at.longitude),
        exempt_from_max_open: site.exempt_from_max_open && format == EXTENDED_FORMAT,
    });
    write_list("data_centers", sites, out)?;
    writeln!(out, ",")?;
    let clusters = data.user_clusters.iter().map(|cluster| Cluster {
        id: Cow::Borrowed(&cluster.id),
        demand: Demand::of(cluster),
        requirements: Some(UniqueMap(cluster.requirements.clone())),
        latitude: cluster.location.map(|at| at.latitude),
        longitude: cluster.location.map(|at| at.longitude),
    });
    write_list("user_clusters", clusters, out)?;
    write_guarantees(&data.guarantees, out)?;
    if let Some(listed) = &data.listed_pairs {
        writeln!(out, ",")?;
        listed_pairs::write(listed, out)?;
    }
    writeln!(out, "\n}}")
}
