//! Where the tables of sites and of clusters come from: their own files, or the labels of a file of
//! pairs.

use std::collections::HashSet;
use std::path::Path;

use cdcsp_core::limits::{MAX_DATA_CENTERS, MAX_USER_CLUSTERS};

use super::axes::FirstPairs;
use super::columns::{Columns, PlaceTable, SYNONYMS, is_field_title};
use super::demand::DemandFile;
use super::id_column;
use super::ids::{Ids, Side, folded};
use super::request::Request;
use crate::error::Result;
use crate::spelling::abridged_list;
use crate::table::cell::is_value;
use crate::table::source::Source;
use crate::table::{HeaderPosition, Table, column_key, to_csv};

const SITE_COLUMNS: [&str; 5] =
    ["id", "fixed_cost", "variable_cost", "max_capacity", "min_capacity"];
const CLUSTER_COLUMNS: [&str; 2] = ["id", "demand"];
/// Further titles by which a header is known.
const PLACE_COLUMNS: [&str; 7] =
    ["latitude", "longitude", "name", "city", "region", "site", "location"];

fn max_rows(side: Side) -> usize {
    if side == Side::Sites { MAX_DATA_CENTERS } else { MAX_USER_CLUSTERS }
}

/// The tables of sites and of clusters.
pub fn read(
    request: &Request,
    pairs: &FirstPairs,
    demand: Option<&DemandFile>,
    notes: &mut Vec<String>,
) -> Result<[PlaceTable; 2]> {
    let mut read = |side| {
        let read_file = |path| match demand.filter(|_| request.demand.as_deref() == Some(path)) {
            Some(demand) => demand.place_table(),
            None => from_file(request, path, side, notes),
        };
        request.file_of(side).map(read_file).transpose()
    };
    Ok(match (read(Side::Sites)?, read(Side::Clusters)?) {
        (Some(sites), Some(clusters)) => [sites, clusters],
        (None, Some(clusters)) => [table_of(pairs, Side::Sites, Some(&clusters), notes)?, clusters],
        (Some(sites), None) => {
            let clusters = table_of(pairs, Side::Clusters, Some(&sites), notes)?;
            [sites, clusters]
        }
        (None, None) => [
            table_of(pairs, Side::Sites, None, notes)?,
            table_of(pairs, Side::Clusters, None, notes)?,
        ],
    })
}

/// A table with only ids, for the `side` that has no file. `other` is that of the other side.
fn table_of(
    pairs: &FirstPairs,
    side: Side,
    other: Option<&PlaceTable>,
    notes: &mut Vec<String>,
) -> Result<PlaceTable> {
    let (request, axes) = (pairs.request, pairs.axes()?);
    let attribute = request.pair_files().next().map_or(String::new(), |it| column_key(it.0));
    let file = pairs.source.as_ref().map_or("", |it| &it.name);
    let names = |options: &[String]| options.iter().any(|it| column_key(it) == attribute);
    let known = other.map(|it| ids_in(pairs, it, side.other())).transpose()?.unwrap_or_default();
    let known = Ids::new(side.other(), known.iter().map(String::as_str).collect());
    let hits = axes.each_ref().map(|it| it.labels.iter().filter_map(|it| known.find(it)).count());
    // With equal hits, the titles decide, then an axis that has just the other table's ids, and
    // then the rule that the sites come first.
    let by_title = axes[0].side.map(|it| it == side).or(axes[1].side.map(|it| it != side));
    let by_size = match [0, 1].map(|it| axes[it].labels.len() == hits[it]) {
        [first, second] if first != second => Some(second),
        _ => None,
    };
    let is_first = match hits[0] == hits[1] {
        true => by_title.or(by_size).unwrap_or(side == Side::Sites) != names(&request.transposed),
        false => hits[0] < hits[1],
    };
    let own = &axes[usize::from(!is_first)];
    let (mut labels, mut place) = (Vec::from_iter(&own.labels), own.place.clone());
    // A list that gives each pair once lacks one place in each of its columns.
    let [first, second] = axes
        .each_ref()
        .map(|it| HashSet::<String>::from_iter(it.labels.iter().map(|it| folded(it))));
    if names(&request.symmetric) && !first.is_disjoint(&second) {
        let more = axes[1].labels.iter().filter(|it| !first.contains(&folded(it)));
        labels = axes[0].labels.iter().chain(more).collect();
        place = format!("{} and {}", axes[0].place, axes[1].place);
    }
    let is_a_guess = hits[0] == hits[1] && first != second && place == own.place;
    let advice = is_a_guess.then(|| format!(" For the other axis, give --transpose {attribute}."));
    notes.push(format!(
        "The {} {} are taken from {place} of {file}: {}.{}",
        labels.len(),
        side.prefix(),
        abridged_list(labels.iter().map(|it| it.as_str())),
        advice.unwrap_or_default()
    ));
    let rows = ["id"].into_iter().chain(labels.iter().map(|it| it.as_str()));
    let text = to_csv(rows.map(|it| vec![it.to_owned()]));
    let source = Source::plain(format!("the {} from {file}", side.prefix()), text);
    let table = Table::starting_at(&source, HeaderPosition::TOP, request.dialect, max_rows(side))?;
    Ok(PlaceTable::new(source, table))
}

fn ids_in(pairs: &FirstPairs, places: &PlaceTable, side: Side) -> Result<Vec<String>> {
    let mut columns = Columns::new(places, pairs.request, side);
    // Whole numbers among the demands must not pass for ids.
    let own = if side == Side::Sites { &SITE_COLUMNS[1..] } else { &CLUSTER_COLUMNS[1..] };
    own.iter().try_for_each(|key| columns.optional(key).map(drop))?;
    let column = id_column::choose(&mut columns, pairs)?;
    id_column::ids(&places.table, column)
}

fn from_file(
    request: &Request,
    path: &Path,
    side: Side,
    notes: &mut Vec<String>,
) -> Result<PlaceTable> {
    let source = Source::read(path, notes)?;
    let own = if side == Side::Sites { &SITE_COLUMNS[..] } else { &CLUSTER_COLUMNS };
    let usual = SYNONYMS.iter().flat_map(|(_, names)| names.iter().copied());
    let (numbers, chosen): (Vec<&str>, Vec<&str>) =
        request.columns.iter().map(|it| it.1.as_str()).partition(|it| it.parse::<usize>().is_ok());
    let titles: Vec<&str> =
        own.iter().copied().chain(PLACE_COLUMNS).chain(usual).chain(chosen).collect();
    let table_at = |start| Table::starting_at(&source, start, request.dialect, max_rows(side));
    let table = match Table::find_header(&source, &titles, is_field_title) {
        Ok(start) => table_at(start),
        Err(error) if numbers.is_empty() && request.values.is_empty() => Err(error),
        // The options may say all there is to know, so that no title is needed.
        Err(error) => HeaderPosition::by_shape(&source.text)
            .ok_or(error)
            .and_then(table_at)
            .and_then(|table| {
                refuse_data_as_header(&table, &numbers)?;
                Ok(table)
            }),
    };
    let table = table.map_err(|it| source.explain(it))?;
    Ok(PlaceTable::new(source, table))
}

/// A table without a header would lose its first row. But a title may be a year, if the user has
/// `chosen` it.
fn refuse_data_as_header(table: &Table, chosen: &[&str]) -> Result<()> {
    let header = table.header();
    let is_chosen = |title: &String| {
        chosen.contains(&&**title) && title.parse().is_ok_and(|it: usize| it > header.len())
    };
    match header.iter().find(|it| is_value(it)).filter(|_| !header.iter().any(is_chosen)) {
        Some(number) => Err(table.header_error(format!(
            "no header row found, as this row holds the number {number}: add a row of titles"
        ))),
        None => Ok(()),
    }
}
