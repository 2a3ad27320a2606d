//! A matrix: one kind of id across the top, and the other down the side.

use cdcsp_core::limits::MAX_USER_CLUSTERS;

use super::ids::{Ids, Side, side_named};
use super::pairs::{Pairs, Values};
use crate::error::{Error, Result};
use crate::spelling::unknown;
use crate::table::units::Unit;
use crate::table::{HeaderPosition, Numbers, Table};

/// Where each id stands in the table.
struct MatrixLayout {
    /// The column of labels.
    side: usize,
    rows: Vec<usize>,
    columns: Vec<usize>,
}

/// Whether a row near the top names every cluster or every site, as no list of many pairs does.
pub fn is_likely(text: &str, pairs: &Pairs) -> bool {
    let names_all = |cells: &[String], ids: &Ids| {
        cells.iter().filter_map(|it| ids.find(it)).count() >= ids.ids.len()
    };
    HeaderPosition::candidates(text)
        .any(|(_, cells)| names_all(&cells, pairs.clusters) || names_all(&cells, pairs.sites))
}

pub fn read(text: &str, pairs: &mut Pairs) -> Result<Values> {
    let (sites, clusters) = (pairs.sites, pairs.clusters);
    let with_across = |down: &Ids, across: &Ids| {
        let table =
            Table::from_text(&pairs.file, text, &across.ids, pairs.dialect, MAX_USER_CLUSTERS)
                .map_err(|error| (0, error))?;
        let found = table.header().iter().filter_map(|it| across.find(it)).count();
        lay_out(&table, down, across).map(|layout| (table, layout)).map_err(|error| (found, error))
    };
    let (table, sites_down) = match with_across(sites, clusters) {
        Ok(sites_down) => sites_down,
        Err((found, error)) => {
            return match with_across(clusters, sites) {
                Ok((table, sites_across)) => values(&table, &sites_across, Side::Clusters, pairs),
                // One id in a header may be the first of the column below it.
                Err((more, other)) => Err(if more > found.max(1) { other } else { error }),
            };
        }
    };
    let Ok(sites_across) = lay_out(&table, clusters, sites) else {
        return values(&table, &sites_down, Side::Sites, pairs);
    };
    let hint = corner_hint(&table.header()[sites_down.side]);
    let has_sites_down = (hint != Some(Side::Clusters)) != pairs.is_transposed;
    let both = [
        values(&table, &sites_down, Side::Sites, pairs),
        values(&table, &sites_across, Side::Clusters, pairs),
    ];
    let [chosen, other] = if has_sites_down {
        both
    } else {
        let [a, b] = both;
        [b, a]
    };
    let chosen = chosen?;
    let bits = |values: &Values| values.iter().flatten().map(|it| it.to_bits()).collect::<Vec<_>>();
    if !other.is_ok_and(|other| bits(&other) == bits(&chosen)) {
        let reason = if hint.is_some() {
            "as its corner cell says"
        } else {
            "though the ids fit both ways and the values differ"
        };
        pairs.note_orientation(if has_sites_down { "the rows" } else { "the columns" }, reason);
    }
    Ok(chosen)
}

/// What the rows are, by a corner such as `site` or `user cluster \ data center`.
fn corner_hint(corner: &str) -> Option<Side> {
    let Some((rows, columns)) = corner.split_once(['\\', '/']) else { return side_named(corner) };
    let opposite = |side| if side == Side::Sites { Side::Clusters } else { Side::Sites };
    side_named(rows).or_else(|| side_named(columns).map(opposite))
}

/// Further rows and columns, such as other places or remarks, are passed over.
fn lay_out(table: &Table, down: &Ids, across: &Ids) -> Result<MatrixLayout> {
    let header = table.header();
    let labels = |column: usize| table.cells(column).filter_map(|it| down.find(it)).count();
    let others = (0..header.len()).filter(|&column| across.find(&header[column]).is_none());
    // Of equals the first, since whole numbers in another place's column can pass for ids.
    let side = others.min_by_key(|&column| std::cmp::Reverse(labels(column))).unwrap_or(0);
    let titles = header.iter().map(String::as_str).enumerate().filter(|it| it.0 != side);
    let columns = positions(across, titles, |column, cause| match column {
        Some(column) => table.header_error(format!("column {}: {cause}", column + 1)),
        None => table.header_error(cause),
    })?;
    let rows = positions(down, table.cells(side).enumerate(), |row, cause| {
        table.error(row.unwrap_or(table.len() - 1), side, cause)
    })?;
    Ok(MatrixLayout { side, rows, columns })
}

/// Where each id stands among the labels. `fault` takes the position of the label at fault, if
/// there is one.
fn positions<'a>(
    ids: &Ids,
    labels: impl Iterator<Item = (usize, &'a str)>,
    fault: impl Fn(Option<usize>, String) -> Error,
) -> Result<Vec<usize>> {
    let (mut found, mut unmatched) = (vec![None; ids.ids.len()], Vec::new());
    for (position, label) in labels {
        match ids.find(label) {
            Some(index) if found[index].replace(position).is_some() => {
                return Err(fault(Some(position), format!("duplicate {} {label:?}", ids.what)));
            }
            Some(_) => {}
            None => unmatched.push((position, label)),
        }
    }
    let missing = |id: &str| match unmatched
        .iter()
        .find(|(_, label)| label.len() < 200 && strsim::jaro(label, id) > 0.9)
    {
        Some(&(position, label)) => fault(
            Some(position),
            format!("{}, which is missing from this table", unknown(ids.what, label, [id])),
        ),
        None => fault(
            None,
            format!(
                "the {} {id:?} is missing from this table. If the ids are in another column of \
                 its own table, give --column id=TITLE",
                ids.what
            ),
        ),
    };
    found
        .into_iter()
        .zip(&ids.ids)
        .map(|(position, id)| position.ok_or_else(|| missing(id)))
        .collect()
}

/// `rows` says what the rows are.
fn values(table: &Table, layout: &MatrixLayout, rows: Side, pairs: &mut Pairs) -> Result<Values> {
    let numbers = Numbers::with_coordinates(table, &layout.columns, Vec::new())?;
    // A corner such as `Region W` has no unit in mind.
    let fits = |unit: &&Unit| pairs.converter.unit.is_none_or(|it| it.dimension == unit.dimension);
    let unit = Unit::in_title(&table.header()[layout.side]).filter(fits);
    let cell = |site: usize, cluster: usize| match rows {
        Side::Sites => (layout.rows[site], layout.columns[cluster]),
        Side::Clusters => (layout.rows[cluster], layout.columns[site]),
    };
    let (sites, clusters) = (pairs.sites.ids.len(), pairs.clusters.ids.len());
    (0..sites)
        .map(|site| {
            (0..clusters)
                .map(|cluster| pairs.value(table, &numbers, cell(site, cluster), unit))
                .collect()
        })
        .collect()
}
