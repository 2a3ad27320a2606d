//! Long form: a row for each pair, with two ids and a value among any other columns.

use super::columns::titled;
use super::ids::{Ids, Side, hints_at_an_end, side_named};
use super::list_size::{MAX_COLUMNS, ROWS_PER_PART};
use super::pairs::Pairs;
use super::unmatched::Matches;
use super::values::Values;
use crate::error::Result;
use crate::listed_pairs::check_count;
use crate::spelling::abridged_list;
use crate::table::cell::is_value;
use crate::table::{
    DecimalMark, HeaderPosition, MarkDetector, MeasuredColumn, Numbers, Table, bare_key, column_key,
};
use crate::units::{Context, Stated};

/// Trying a row as the header may read the whole file.
const MAX_HEADERS: usize = 3;

#[derive(Clone, Copy)]
pub struct ListLayout {
    start: HeaderPosition,
    site: usize,
    cluster: usize,
    /// Why the sites are in that column, if the ids would fit the other way too.
    orientation_reason: Option<&'static str>,
}

/// `None` if the text is no list of pairs. A matrix has ids in its header, and in one column only.
pub fn detect(pairs: &Pairs) -> Option<ListLayout> {
    let is_id = |cell: &String| pairs.sites.find(cell).or(pairs.clusters.find(cell)).is_some();
    let is_title = |cell: &String| !cell.starts_with(|it: char| it.is_ascii_digit());
    let could_be =
        |cells: &[String]| (3..=MAX_COLUMNS).contains(&cells.len()) && cells.iter().all(is_title);
    // Under each delimiter, only the rows above the first that holds an id.
    let mut is_below_ids = false;
    let mut headers = HeaderPosition::candidates(&pairs.source.text).filter(|(start, cells)| {
        is_below_ids = (is_below_ids && !start.is_top()) || cells.iter().any(is_id);
        !is_below_ids && could_be(cells)
    });
    headers.by_ref().take(MAX_HEADERS).find_map(|(start, _)| id_columns(start, pairs))
}

fn id_columns(start: HeaderPosition, pairs: &Pairs) -> Option<ListLayout> {
    // The file may cover more places than the tables, and be sorted so that ours come late.
    Table::in_parts(pairs.source, start, pairs.dialect, ROWS_PER_PART)
        .map_while(Result::ok)
        .find_map(|table| {
            let header = table.header();
            let is_named = |column: usize| hints_at_an_end(&header[column]);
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

/// What the title of the values states. Beside a column `time_max`, `time_min` is not in minutes.
fn stated_in(title: &str, header: &[String], context: Context) -> Stated {
    let key = column_key(title);
    let with = |word| {
        Vec::from_iter(key.split('_').map(|it| if it == "min" { word } else { it })).join("_")
    };
    let siblings = ["max", "avg", "mean", "median"].map(with);
    if header.iter().map(|it| column_key(it)).any(|it| it != key && siblings.contains(&it)) {
        Stated::in_title_without_minutes(title, context)
    } else {
        Stated::in_title(title, context)
    }
}

fn value_column(table: &Table, layout: &ListLayout, pairs: &Pairs) -> Result<usize> {
    let (header, attribute) = (table.header(), pairs.attribute);
    if let Some(title) = pairs.column {
        let cause = || format!("no column {title}; the columns are {}", header.join(", "));
        return titled(table, title).ok_or_else(|| table.header_error(cause()));
    }
    let is_numeric = |&column: &usize| table.cells(column).any(is_value);
    let others: Vec<usize> =
        (0..header.len()).filter(|it| ![layout.site, layout.cluster].contains(it)).collect();
    let context = pairs.context();
    let stem = attribute.split('_').next().filter(|_| context != Context::Cost).unwrap_or("cost");
    let those = |holds: &dyn Fn(&String) -> bool| {
        others.iter().copied().filter(|&it| holds(&header[it])).collect::<Vec<_>>()
    };
    let numeric: Vec<usize> = others.iter().copied().filter(is_numeric).collect();
    let choices = [
        those(&|title| column_key(title) == attribute),
        those(&|title| bare_key(title).split('_').any(|word| word == stem)),
        those(&|title| column_key(title) == "value"),
        those(&|title| {
            pairs.converter.unit.is_some()
                && pairs.could_be_unit(&stated_in(title, header, context))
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

pub fn read(layout: ListLayout, pairs: &mut Pairs) -> Result<Values> {
    let (source, file) = (pairs.source, &pairs.source.name);
    let mut parts = Table::in_parts(source, layout.start, pairs.dialect, ROWS_PER_PART);
    let Some(first) = parts.next().transpose()? else {
        return Ok(Values::new(pairs.sites.ids.len(), pairs.clusters.ids.len(), 0));
    };
    let lines = source.text.bytes().filter(|&it| it == b'\n').count();
    check_count(lines).map_err(|it| it.within(file))?;
    let (column, header) = (value_column(&first, &layout, pairs)?, first.header());
    let title = &header[column];
    pairs.notes.push(format!(
        "{file} lists pairs, and its column {title} is read as {}.",
        pairs.attribute
    ));
    pairs.notes.extend(source.notes(first.header_row, &[layout.site, layout.cluster, column]));
    let name = format!("the column {title:?} of {file}");
    let measured = pairs.measured(stated_in(title, header, pairs.context()), &first, name);
    let mut list = List { layout, column, lines, measured, mark: DecimalMark::Point };

    // The decimal mark is known only at the end, and is nearly always the point. So the first pass
    // reads with that.
    let mut detector = MarkDetector::default();
    let with_points = list.fill(pairs, &mut |part| detector.gather(part, &[column], &[]))?;
    list.mark = detector.mark(pairs.dialect.decimal_mark)?;
    let Filled { mut values, repeated, matches } = if list.mark == DecimalMark::Point {
        with_points?
    } else {
        drop(with_points);
        list.fill(pairs, &mut |_| Ok(()))??
    };
    pairs.notes.extend((repeated > 0).then(|| {
        format!(
            "In {file}, {repeated} rows repeat a pair with another value. The worst value counts."
        )
    }));
    let mut direction_matters = true;
    if pairs.is_symmetric {
        list.layout = ListLayout { site: layout.cluster, cluster: layout.site, ..layout };
        let opposite = list.fill(pairs, &mut |_| Ok(()))??;
        direction_matters = pairs.mirror(&mut values, &opposite.values);
        // Either column may name a site or a cluster, so only a label that is neither is unmatched.
        let others = [pairs.clusters, pairs.sites];
        for ((own, opposite), others) in matches.into_iter().zip(opposite.matches).zip(others) {
            pairs.notes.extend(own.joined(opposite, others).note(file));
        }
    } else {
        pairs.notes.extend(matches.iter().filter_map(|it| it.note(file)));
        let (sites, clusters) = (pairs.sites, pairs.clusters);
        let rows =
            first.cells(layout.cluster).zip(first.cells(layout.site)).filter(|it| it.0 != it.1);
        let opposite =
            rows.filter_map(|(site, cluster)| sites.find(site).zip(clusters.find(cluster)));
        // Where both tables number their rows, equal labels are different places.
        let is_numbered =
            first.cell(0, layout.site).parse::<u64>().is_ok() && sites.ids != clusters.ids;
        pairs.suggest_symmetry(
            opposite.filter(|_| !is_numbered).map(|it| values.get(it.0, it.1).is_nan()),
        );
    }
    if let Some(reason) = layout.orientation_reason.filter(|_| direction_matters) {
        pairs.note_orientation(&format!("the column {}", header[layout.site]), reason);
    }
    Ok(values)
}

struct List {
    layout: ListLayout,
    column: usize,
    /// The lines of the file, which are about as many as its pairs.
    lines: usize,
    measured: MeasuredColumn,
    mark: DecimalMark,
}

struct Filled<'a> {
    values: Values,
    /// How many rows contradict an earlier one.
    repeated: usize,
    /// Of the sites and of the clusters.
    matches: [Matches<'a>; 2],
}

impl List {
    /// One pass through the file. The inner error is the first cell that is no value with this
    /// mark.
    fn fill<'a>(
        &mut self,
        pairs: &mut Pairs<'a>,
        inspect: &mut dyn FnMut(&Table) -> Result<()>,
    ) -> Result<Result<Filled<'a>>> {
        let mut values = Values::new(pairs.sites.ids.len(), pairs.clusters.ids.len(), self.lines);
        let [mut sites, mut clusters] = [pairs.sites, pairs.clusters].map(Matches::new);
        let (mut repeated, mut fault) = (0, None);
        for part in Table::in_parts(pairs.source, self.layout.start, pairs.dialect, ROWS_PER_PART) {
            let part = part?;
            inspect(&part)?;
            let numbers = Numbers::with_mark(&part, self.mark);
            for row in 0..part.len() {
                let site = sites.find(part.text(row, self.layout.site)?);
                let cluster = clusters.find(part.text(row, self.layout.cluster)?);
                let Some((site, cluster)) = site.zip(cluster).filter(|_| fault.is_none()) else {
                    continue;
                };
                let known = values.get_mut(site, cluster);
                match pairs.value(&mut self.measured, &numbers, (row, self.column)) {
                    Ok(value) => {
                        repeated += usize::from((value - *known).abs() > 0.0);
                        *known = if pairs.higher_is_better {
                            known.min(value)
                        } else {
                            known.max(value)
                        };
                    }
                    Err(error) => fault = Some(error),
                }
            }
        }
        Ok(fault.map_or(Ok(Filled { values, repeated, matches: [sites, clusters] }), Err))
    }
}
