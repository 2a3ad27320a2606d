//! A matrix: one kind of id across the top, and the other down the side.

use cdcsp_core::limits::MAX_USER_CLUSTERS;

use super::ids::{Ids, Side, corner_hint};
use super::pairs::Pairs;
use super::unmatched::Matches;
use super::values::Values;
use crate::error::{Error, Result};
use crate::spelling::unknown;
use crate::table::cell::is_missing;
use crate::table::{HeaderPosition, Numbers, Table};
use crate::units::Stated;

/// Where each id stands in the table.
struct MatrixLayout {
    /// The column of labels.
    side: usize,
    rows: Vec<usize>,
    columns: Vec<usize>,
}

/// Whether a row near the top names every cluster or every site, as no list of many pairs does.
pub fn is_likely(pairs: &Pairs) -> bool {
    let names_all = |cells: &[String], ids: &Ids| {
        cells.iter().filter_map(|it| ids.find(it)).count() >= ids.ids.len()
    };
    HeaderPosition::candidates(&pairs.source.text)
        .any(|(_, cells)| names_all(&cells, pairs.clusters) || names_all(&cells, pairs.sites))
}

pub fn read(pairs: &mut Pairs) -> Result<Values> {
    let (sites, clusters) = (pairs.sites, pairs.clusters);
    let with_across = |down: &Ids, across: &Ids| {
        let table = Table::find_header(pairs.source, &across.ids, |it| across.find(it).is_some())
            .and_then(|it| Table::starting_at(pairs.source, it, pairs.dialect, MAX_USER_CLUSTERS))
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
    let mut readings = [(&sites_down, Side::Sites), (&sites_across, Side::Clusters)];
    readings.rotate_left(usize::from(!has_sites_down));
    let [(layout, rows), (other_layout, other_rows)] = readings;
    let other = values(&table, other_layout, other_rows, &mut pairs.clone());
    let chosen = values(&table, layout, rows, pairs)?;
    if !other.is_ok_and(|other| other.iter().eq(chosen.iter())) {
        let reason = if hint.is_some() {
            "as its corner cell says"
        } else {
            "though the ids fit both ways and the values differ"
        };
        pairs.note_orientation(if has_sites_down { "the rows" } else { "the columns" }, reason);
    }
    Ok(chosen)
}

/// Further rows and columns, such as other places or remarks, are passed over here.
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
    let rows = positions(down, table.cells(side).enumerate(), |row, cause| match row {
        Some(row) => table.error(row, side, cause),
        None => Error(cause).within(format!("{}: column {}", table.name(), side + 1)),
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
                return Err(fault(
                    Some(position),
                    format!("duplicate {} {label:?}", ids.side.noun()),
                ));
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
            format!("{}, which is missing from this table", unknown(ids.side.noun(), label, [id])),
        ),
        None => fault(
            None,
            format!(
                "the {} {id:?} is missing from this table. If the ids are in another column of \
                 its own table, give --column id=TITLE",
                ids.side.noun()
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
    let (file, sites, clusters) = (table.name(), pairs.sites, pairs.clusters);
    let numbers = Numbers::with_coordinates(table, &layout.columns, Vec::new())?;
    let mut corner = Stated::in_title(&table.header()[layout.side], pairs.context());
    if corner.is_unknown {
        // The corner is mostly about the labels, as in `Site (IATA)`, so this is only named.
        corner = corner.without_unknown_unit();
    } else if !corner.is_set_off && !pairs.could_be_unit(&corner) {
        corner = Stated::default();
    }
    let mut measured = pairs.measured(corner, table, file.to_owned());
    let used: Vec<usize> = layout.columns.iter().copied().chain([layout.side]).collect();
    pairs.notes.extend(pairs.source.notes(table.header_row, &used));

    let (down, across) = if rows == Side::Sites { (sites, clusters) } else { (clusters, sites) };
    let side = Ids::new(rows, table.cells(layout.side).collect());
    let titles = table.header().iter().enumerate();
    let top = Ids::new(
        rows.other(),
        titles.map(|(at, it)| if at == layout.side { "" } else { it }).collect(),
    );
    for (labels, ids) in [(&side, down), (&top, across)] {
        let mut matches = Matches::new(ids);
        labels.ids.iter().filter(|it| !it.is_empty()).for_each(|label| _ = matches.find(label));
        pairs.notes.extend(matches.note(file));
    }

    // The row of one place and the column of another, whichever of the two is the site.
    let position = |site: usize, cluster: usize| {
        if rows == Side::Sites { (site, cluster) } else { (cluster, site) }
    };
    let own = |site, cluster| {
        let (row, column) = position(site, cluster);
        Some((layout.rows[row], layout.columns[column]))
    };
    let opposite_rows: Vec<_> = across.ids.iter().map(|it| side.find(it)).collect();
    let opposite_columns: Vec<_> = down.ids.iter().map(|it| top.find(it)).collect();
    let opposite = |site, cluster| {
        let (row, column) = position(site, cluster);
        opposite_rows[column].zip(opposite_columns[row])
    };
    let mut read = |pairs: &mut Pairs, cell: &dyn Fn(usize, usize) -> Option<(usize, usize)>| {
        let mut value =
            |at: Option<_>| at.map_or(Ok(f64::NAN), |at| pairs.value(&mut measured, &numbers, at));
        let row =
            |site| (0..clusters.ids.len()).map(|cluster| value(cell(site, cluster))).collect();
        (0..sites.ids.len()).map(row).collect::<Result<_>>().map(Values::Matrix)
    };
    let mut values = read(pairs, &own)?;
    if pairs.is_symmetric {
        let opposite = read(pairs, &opposite)?;
        pairs.mirror(&mut values, &opposite);
    } else if values.iter().count() < sites.ids.len() * clusters.ids.len() {
        let all =
            (0..sites.ids.len()).flat_map(|site| (0..clusters.ids.len()).map(move |it| (site, it)));
        let has_opposite = |&(site, cluster): &(usize, usize)| {
            let at = opposite(site, cluster).filter(|&it| Some(it) != own(site, cluster));
            at.is_some_and(|(row, column)| !is_missing(table.cell(row, column)))
        };
        pairs.suggest_symmetry(all.filter(has_opposite).map(|it| values.get(it.0, it.1).is_nan()));
    }
    Ok(values)
}
