//! One problem, written in random units, layouts and workbook features. Each form must give the
//! same cost. A form with a deliberate fault must instead be refused with its cause.

use std::sync::LazyLock;

use itertools::Itertools;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

use crate::books::Book;
use crate::support::{Tables, gzip, optimum};

/// Each site's fixed cost in dollars a year, price in dollars for a kW and year, and capacity in
/// kW.
const SITES: [[f64; 3]; 4] = [
    [24_000.0, 120.0, 900.0],
    [6_000.0, 360.0, 600.0],
    [60_000.0, 60.0, 4000.0],
    [1_200.0, 240.0, 300.0],
];
/// Each cluster's demand in kW and limit in minutes. The first two limits can be one merged cell.
const CLUSTERS: [[f64; 2]; 3] = [[500.0, 30.0], [400.0, 30.0], [300.0, 45.0]];
const MINUTES: [[f64; 3]; 4] =
    [[30.0, 36.0, 15.0], [90.0, 30.0, 60.0], [15.0, 15.0, 48.0], [33.0, 60.0, 45.0]];
/// Numbers in another order than that of the rows, and names.
const SITE_IDS: [[&str; 4]; 2] = [["3", "1", "4", "2"], ["Ulm", "Hof", "Köln", "Bad Ems"]];
const CLUSTER_IDS: [[&str; 3]; 2] = [["12", "13", "11"], ["north", "east", "west"]];

/// A unit's spelling, and how many of it make one of the unit that the constants are in.
type Unit = (&'static str, f64);

const TIMES: [Unit; 7] = [
    ("min", 1.0),
    ("minutes", 1.0),
    ("s", 60.0),
    ("sec", 60.0),
    ("ms", 6e4),
    ("h", 1.0 / 60.0),
    ("hours", 1.0 / 60.0),
];
const POWERS: [Unit; 5] =
    [("kW", 1.0), ("kilowatts", 1.0), ("W", 1e3), ("MW", 1e-3), ("megawatt", 1e-3)];
/// The total is for the period of the fixed cost, so that is always a year.
const FIXED_COSTS: [Unit; 5] = [
    ("USD/year", 1.0),
    ("$ per year", 1.0),
    ("k$/yr", 1e-3),
    ("USD p.a.", 1.0),
    ("thousand USD per annum", 1e-3),
];
const PRICES: [Unit; 6] = [
    ("$/kW/year", 1.0),
    ("USD per kW per month", 1.0 / 12.0),
    ("$/MW/quarter", 250.0),
    ("USD/W/year", 1e-3),
    ("$ per 100 kW per year", 100.0),
    ("USD/kWh", 1.0 / 8760.0),
];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fault {
    None,
    OtherCurrency,
    OtherDimension,
    UnknownUnit,
    Uncalculated,
}

const FAULTS: [Fault; 4] =
    [Fault::OtherCurrency, Fault::OtherDimension, Fault::UnknownUnit, Fault::Uncalculated];

#[derive(Clone, Copy, Debug, PartialEq)]
enum File {
    Csv,
    Semicolons,
    GzippedTabs,
    Xlsx,
    Ods,
}

/// Where a column's unit stands.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Spelling {
    Brackets,
    SquareBrackets,
    AfterIn,
    InCells,
}

#[derive(Clone, Copy, Debug)]
struct Column(Unit, Spelling);

#[derive(Clone, Copy, Debug)]
struct Sheet {
    file: File,
    has_caption: bool,
    has_formulas: bool,
    has_hidden_parts: bool,
}

impl Column {
    fn any(units: &[Unit]) -> impl Strategy<Value = Self> + use<> {
        use Spelling::{AfterIn, Brackets, InCells, SquareBrackets};
        let spellings = select(&[Brackets, SquareBrackets, AfterIn, InCells][..]);
        // A cell with further digits is refused, as it could be a date or a range.
        (select(units.to_vec()), spellings).prop_map(|(unit, spelling)| {
            Self(
                unit,
                if spelling == InCells && unit.0.contains('1') { Brackets } else { spelling },
            )
        })
    }

    fn title(self, name: &str) -> String {
        let Self((unit, _), spelling) = self;
        match spelling {
            Spelling::Brackets => format!("{name} ({unit})"),
            Spelling::SquareBrackets => format!("{name} [{unit}]"),
            Spelling::AfterIn => format!("{} in {unit}", name.replace('_', " ")),
            Spelling::InCells => name.into(),
        }
    }

    /// The product is left as it is, with any floating-point dust.
    fn cell(self, value: f64, sheet: Sheet) -> String {
        let (Self((unit, size), spelling), is_book) = (self, sheet.is_book());
        let formula = if is_book && sheet.has_formulas { "=" } else { "" };
        let mut number = format!("{formula}{}", value * size);
        if sheet.file == File::Semicolons {
            number = number.replace('.', ",");
        }
        match spelling {
            Spelling::InCells if is_book => format!("{number}@0.0\" {unit}\""),
            Spelling::InCells => format!("{number} {unit}"),
            _ => number,
        }
    }
}

impl Sheet {
    fn any() -> impl Strategy<Value = Self> {
        let files =
            select(&[File::Csv, File::Semicolons, File::GzippedTabs, File::Xlsx, File::Ods][..]);
        (files, any::<[bool; 3]>()).prop_map(
            |(file, [has_caption, has_formulas, has_hidden_parts])| Self {
                file,
                has_caption,
                has_formulas,
                has_hidden_parts,
            },
        )
    }

    fn is_book(self) -> bool {
        matches!(self.file, File::Xlsx | File::Ods)
    }

    /// In a workbook, equal neighbours in the `merged` column become one cell.
    fn write(self, mut rows: Vec<Vec<String>>, merged: Option<usize>) -> Vec<u8> {
        let (top, mut areas) = (usize::from(self.has_caption), Vec::new());
        if let Some(column) = merged.filter(|_| self.is_book()) {
            let runs = rows.iter().map(|row| row[column].clone()).dedup_with_count().collect_vec();
            let mut start = 0;
            for (height, _) in runs {
                areas.extend((height > 1).then_some([top + start, column, height, 1]));
                rows[start + 1..start + height].iter_mut().for_each(|row| row[column].clear());
                start += height;
            }
        }
        if self.has_caption {
            areas.push([0, 0, 1, rows[0].len()]);
            rows.insert(0, vec!["Site plan".into()]);
        }
        let text = |delimiter| rows.iter().map(|row| row.join(delimiter)).join("\n");
        let book = Book::new(&text("|")).with(|book| {
            (book.merged, book.has_sheets_before) = (areas, self.has_hidden_parts);
            book.hidden_rows.extend(self.has_hidden_parts.then_some(2));
        });
        match self.file {
            File::Csv => text(",").into(),
            File::Semicolons => text(";").into(),
            File::GzippedTabs => gzip(text("\t")),
            File::Xlsx => book.xlsx(),
            File::Ods => book.ods(),
        }
    }
}

static LEAST_COST: LazyLock<f64> = LazyLock::new(least_cost);

/// By trying every way to serve each 100 kW of demand. It shares no code with the product.
fn least_cost() -> f64 {
    const STEP: f64 = 100.0;
    let splits = |cluster: usize| {
        let [demand, limit] = CLUSTERS[cluster];
        let near = (0..SITES.len()).filter(move |&site| MINUTES[site][cluster] <= limit);
        near.combinations_with_replacement((demand / STEP) as usize).collect_vec()
    };
    let cost = |plan: Vec<Vec<usize>>| {
        let site_cost = |(site, steps): (usize, usize)| {
            let ([fixed, price, capacity], load) = (SITES[site], STEP * steps as f64);
            if load <= capacity { fixed + price * load } else { f64::INFINITY }
        };
        plan.concat().into_iter().counts().into_iter().map(site_cost).sum()
    };
    (0..CLUSTERS.len())
        .map(splits)
        .multi_cartesian_product()
        .map(cost)
        .fold(f64::INFINITY, f64::min)
}

fn pair_rows(
    layout: usize,
    (sites, clusters): ([&str; 4], [&str; 3]),
    time: Column,
    sheet: Sheet,
) -> Vec<Vec<String>> {
    let value = |site: usize, cluster: usize| time.cell(MINUTES[site][cluster], sheet);
    let row = |first: &str, rest: Vec<String>| [vec![first.to_owned()], rest].concat();
    let (title, names) =
        (time.title("time"), |ids: &[&str]| ids.iter().map(|&it| it.into()).collect());
    let (all_sites, all_clusters) = (|| 0..sites.len(), || 0..clusters.len());
    let (header, body) = match layout {
        0 => (
            row(&title, names(&clusters)),
            all_sites()
                .map(|it| row(sites[it], all_clusters().map(|to| value(it, to)).collect()))
                .collect(),
        ),
        1 => (
            row(&title, names(&sites)),
            all_clusters()
                .map(|it| row(clusters[it], all_sites().map(|from| value(from, it)).collect()))
                .collect(),
        ),
        _ => {
            let pairs = all_sites().cartesian_product(all_clusters());
            let rows = pairs
                .map(|(from, to)| row(sites[from], vec![clusters[to].into(), value(from, to)]));
            (row("from", vec!["to".into(), title]), rows.collect())
        }
    };
    [vec![header], body].concat()
}

proptest! {
    #![proptest_config(Config {
        cases: 1000,
        rng_seed: RngSeed::Fixed(2016),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn every_form_gives_the_same_cost_or_is_refused_with_its_cause(
        (fixed, mut price) in (Column::any(&FIXED_COSTS), Column::any(&PRICES)),
        (mut capacity, demand) in (Column::any(&POWERS), Column::any(&POWERS)),
        (limit, mut time) in (Column::any(&TIMES), Column::any(&TIMES)),
        mut sheets in [Sheet::any(), Sheet::any(), Sheet::any()],
        (ids, id_title) in (0..2_usize, select(&["id", "Nr"][..])),
        (layout, merges) in (0..3_usize, any::<bool>()),
        fault in prop_oneof![
            4 => Just(Fault::None),
            1 => select(&FAULTS[..]),
        ],
    ) {
        match fault {
            Fault::OtherCurrency => price.0 = ("€/kW/year", 1.0),
            Fault::OtherDimension => time = Column(("km", 1.0), Spelling::Brackets),
            Fault::UnknownUnit => capacity = Column(("pallets", 1.0), Spelling::Brackets),
            Fault::Uncalculated if !sheets[1].is_book() => sheets[1].file = File::Xlsx,
            _ => {}
        }
        let ids = (SITE_IDS[ids], CLUSTER_IDS[ids]);
        let rows = |ids: &[&str], columns: &[(&str, Column)], values: Vec<&[f64]>, sheet| {
            let titles = columns.iter().map(|(name, column)| column.title(name));
            let mut rows = vec![[id_title.to_owned()].into_iter().chain(titles).collect_vec()];
            for (id, values) in ids.iter().zip(values) {
                let cells = columns.iter().zip(values).map(|(it, &value)| it.1.cell(value, sheet));
                rows.push([(*id).to_owned()].into_iter().chain(cells).collect());
            }
            rows
        };
        let columns = [("fixed_cost", fixed), ("variable_cost", price), ("max_capacity", capacity)];
        let sites = rows(&ids.0, &columns, SITES.iter().map(|it| &it[..]).collect(), sheets[0]);
        let columns = [("demand", demand), ("max_time", limit)];
        let mut users =
            rows(&ids.1, &columns, CLUSTERS.iter().map(|it| &it[..]).collect(), sheets[1]);
        if fault == Fault::Uncalculated {
            users[3][2] = "=".into();
        }
        let pairs = pair_rows(layout, ids, time, sheets[2]);
        let users = sheets[1].write(users, merges.then_some(2));
        let tables = Tables::new(sheets[0].write(sites, None), users)
            .pairs("time", sheets[2].write(pairs, merges.then_some(0)))
            // Where nothing is converted, the step is one of the user's unit, and a MW is too
            // coarse.
            .with(|it| it.unit = (capacity.0.1 < 1.0 && demand.0.1 < 1.0).then_some(0.1));
        match fault {
            Fault::None => {
                let (problem, notes) = tables.read().map_err(TestCaseError::fail)?;
                let ratio = optimum(&problem.instance).map(|cost| cost / *LEAST_COST);
                prop_assert!(ratio.is_some_and(|it| (it - 1.0).abs() < 1e-9), "{ratio:?}\n{notes}");
            }
            Fault::OtherCurrency => tables.is_refused(&["another currency"]),
            Fault::OtherDimension => tables.is_refused(&["it is in km"]),
            Fault::UnknownUnit => tables.is_refused(&["it is in pallets"]),
            Fault::Uncalculated => tables.is_refused(&["never calculated"]),
        }
    }
}
