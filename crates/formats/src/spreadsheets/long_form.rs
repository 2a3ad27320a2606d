//! Long form: a row for each pair, with two ids and a value among any other columns.

use super::columns::titled;
use super::ids::{Ids, Side, side_named};
use super::pairs::{Pairs, Values};
use super::request::abridged_list;
use crate::error::Result;
use crate::table::units::{self, Unit};
use crate::table::{
    DecimalMark, HeaderPosition, MarkDetector, Numbers, Table, bare_key, column_key,
};

/// Rows that are held at a time.
const ROWS_PER_PART: usize = 20_000;
/// A list of pairs has few columns, and each is tried as one of ids.
const MAX_COLUMNS: usize = 100;
/// Trying a row as the header may read the whole file.
const MAX_HEADERS: usize = 3;
const END_WORDS: [&str; 10] =
    ["from", "to", "source", "src", "origin", "destination", "dest", "dst", "target", "id"];

pub struct ListLayout {
    start: HeaderPosition,
    site: usize,
    cluster: usize,
    /// Why the sites are in that column, if the ids would fit the other way too.
    orientation_reason: Option<&'static str>,
}

/// `None` if the text is no list of pairs. A matrix has ids in its header, and in one column only.
pub fn detect(text: &str, pairs: &Pairs) -> Option<ListLayout> {
    let is_id = |cell: &String| pairs.sites.find(cell).or(pairs.clusters.find(cell)).is_some();
    let is_title = |cell: &String| !cell.starts_with(|it: char| it.is_ascii_digit());
    let could_be =
        |cells: &[String]| (3..=MAX_COLUMNS).contains(&cells.len()) && cells.iter().all(is_title);
    // Under each delimiter, only the rows above the first that holds an id.
    let mut is_below_ids = false;
    let mut headers = HeaderPosition::candidates(text).filter(|(start, cells)| {
        is_below_ids = (is_below_ids && !start.is_top()) || cells.iter().any(is_id);
        !is_below_ids && could_be(cells)
    });
    headers.by_ref().take(MAX_HEADERS).find_map(|(start, _)| id_columns(text, start, pairs))
}

fn id_columns(text: &str, start: HeaderPosition, pairs: &Pairs) -> Option<ListLayout> {
    // The file may cover more places than the tables, and be sorted so that ours come late.
    Table::in_parts(&pairs.file, text, start, pairs.dialect, ROWS_PER_PART)
        .map_while(Result::ok)
        .find_map(|table| {
            let header = table.header();
            let is_named = |column: usize| {
                side_named(&header[column]).is_some()
                    || column_key(&header[column]).split('_').any(|word| END_WORDS.contains(&word))
            };
            let hits = |ids: &Ids| {
                (0..header.len())
                    .map(|it| table.cells(it).filter_map(|cell| ids.find(cell)).count())
                    .collect::<Vec<_>>()
            };
            let (site_hits, cluster_hits) = (hits(pairs.sites), hits(pairs.clusters));
            let all = (0..header.len())
                .flat_map(|site| (0..header.len()).map(move |cluster| (site, cluster)));
            let fits = |&(site, cluster): &(usize, usize)| {
                site != cluster && site_hits[site] > 0 && cluster_hits[cluster] > 0
            };
            // Whole numbers in a column of values can pass for ids, so titles count first.
            let score = |&(site, cluster): &(usize, usize)| {
                (
                    u8::from(is_named(site)) + u8::from(is_named(cluster)),
                    site_hits[site] + cluster_hits[cluster],
                    std::cmp::Reverse((site, cluster)),
                )
            };
            let (site, cluster) = all.filter(fits).max_by_key(score)?;
            if !fits(&(cluster, site)) {
                return Some(ListLayout { start, site, cluster, orientation_reason: None });
            }
            let (first, second) = (site.min(cluster), site.max(cluster));
            let hint = side_named(&header[first])
                .map(|it| it == Side::Sites)
                .or(side_named(&header[second]).map(|it| it == Side::Clusters));
            let is_numbered = table.cell(0, first).parse::<u64>().is_ok()
                && pairs.sites.ids.len() != pairs.clusters.ids.len();
            let is_first = hint.unwrap_or(!is_numbered || site == first) != pairs.is_transposed;
            let orientation_reason = Some(if hint.is_some() {
                "as the titles say"
            } else {
                "though the ids fit both ways"
            });
            Some(if is_first {
                ListLayout { start, site: first, cluster: second, orientation_reason }
            } else {
                ListLayout { start, site: second, cluster: first, orientation_reason }
            })
        })
}

fn value_column(table: &Table, layout: &ListLayout, pairs: &Pairs) -> Result<usize> {
    let (header, attribute) = (table.header(), pairs.attribute);
    if let Some(title) = pairs.column {
        let cause = || format!("no column {title}; the columns are {}", header.join(", "));
        return titled(table, title).ok_or_else(|| table.header_error(cause()));
    }
    let is_numeric = |&column: &usize| {
        let starts_a_number = |it: char| it.is_ascii_digit() || ".,-+".contains(it);
        table.cells(column).any(|it| {
            units::split(it).0.chars().all(|it| starts_a_number(it) || it == 'e')
                && it.starts_with(starts_a_number)
        })
    };
    let others: Vec<usize> =
        (0..header.len()).filter(|it| ![layout.site, layout.cluster].contains(it)).collect();
    let stem = attribute.split('_').next().unwrap_or(attribute);
    let those = |holds: &dyn Fn(&String) -> bool| {
        others.iter().copied().filter(|&it| holds(&header[it])).collect::<Vec<_>>()
    };
    let numeric: Vec<usize> = others.iter().copied().filter(is_numeric).collect();
    let choices = [
        those(&|title| column_key(title) == attribute),
        those(&|title| bare_key(title).split('_').any(|word| word == stem)),
        those(&|title| column_key(title) == "value"),
        those(&|title| {
            Unit::in_title(title)
                .zip(pairs.converter.unit)
                .is_some_and(|(a, b)| a.dimension == b.dimension)
        }),
        numeric.clone(),
        others.clone(),
    ];
    choices.iter().find(|it| it.len() == 1).map(|it| it[0]).ok_or_else(|| {
        let titles = abridged_list(numeric.iter().map(|&column| header[column].as_str()));
        table.header_error(format!(
            "which column holds {attribute}? Choose among {titles} with --column {attribute}=TITLE"
        ))
    })
}

pub fn read(text: &str, layout: &ListLayout, pairs: &mut Pairs) -> Result<Values> {
    let file = pairs.file.clone();
    let parts =
        |pairs: &Pairs| Table::in_parts(&file, text, layout.start, pairs.dialect, ROWS_PER_PART);
    let Some(first) = parts(pairs).next().transpose()? else { return Ok(Vec::new()) };
    let (column, header) = (value_column(&first, layout, pairs)?, first.header());
    pairs.notes.push(format!(
        "{file} lists pairs, and its column {} is read as {}.",
        header[column], pairs.attribute
    ));
    if let Some(reason) = layout.orientation_reason {
        pairs.note_orientation(&format!("the column {}", header[layout.site]), reason);
    }
    // The decimal mark is known only at the end, and is nearly always the point. So the first pass
    // reads with that.
    let mut detector = MarkDetector::default();
    let mut inspect = |part: &Table| detector.gather(part, &[column], &[]);
    let with_points =
        fill(parts(pairs), layout, (column, DecimalMark::Point), pairs, &mut inspect)?;
    let (values, repeated) = match detector.mark(pairs.dialect.decimal_mark)? {
        DecimalMark::Point => with_points?,
        mark => {
            drop(with_points);
            fill(parts(pairs), layout, (column, mark), pairs, &mut |_| Ok(()))??
        }
    };
    pairs.notes.extend((repeated > 0).then(|| {
        format!(
            "In {file}, {repeated} rows repeat a pair with another value. The worst value counts."
        )
    }));
    Ok(values)
}

/// The values and how many rows contradict an earlier one, or the first cell that is no number with
/// this mark.
fn fill(
    parts: impl Iterator<Item = Result<Table>>,
    layout: &ListLayout,
    (column, mark): (usize, DecimalMark),
    pairs: &mut Pairs,
    look_at: &mut dyn FnMut(&Table) -> Result<()>,
) -> Result<Result<(Values, usize)>> {
    let mut values = vec![vec![f64::NAN; pairs.clusters.ids.len()]; pairs.sites.ids.len()];
    let (mut repeated, mut fault) = (0, None);
    for part in parts {
        let part = part?;
        look_at(&part)?;
        let (numbers, unit) =
            (Numbers::with_mark(&part, mark), Unit::in_title(&part.header()[column]));
        for row in 0..part.len() {
            let site = pairs.sites.find(part.cell(row, layout.site));
            let Some((site, cluster)) = site
                .zip(pairs.clusters.find(part.cell(row, layout.cluster)))
                .filter(|_| fault.is_none())
            else {
                continue;
            };
            match (pairs.value(&part, &numbers, (row, column), unit), &mut values[site][cluster]) {
                (Ok(value), known) => {
                    repeated += usize::from((value - *known).abs() > 0.0);
                    *known =
                        if pairs.higher_is_better { known.min(value) } else { known.max(value) };
                }
                (Err(error), _) => fault = Some(error),
            }
        }
    }
    Ok(fault.map_or(Ok((values, repeated)), Err))
}
