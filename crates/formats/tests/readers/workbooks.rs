//! Workbooks and GeoJSON as tables.

use cdcsp_formats::table::DecimalMark;

use crate::books::Book;
use crate::support::{SITES, Tables, USERS, gzip, workbook};

#[test]
fn workbooks_and_geojson_are_tables_too() {
    let point = r#"{"type": "Feature", "properties": {"name": "x", "demand": 1.125},
        "geometry": {"type": "Point", "coordinates": [11.5, 48.125]}}"#;
    let points = format!(r#"{{"type": "FeatureCollection", "features": [{point}]}}"#);
    for book in ["plan.xlsx", "plan.ods"] {
        let with_users = |sheet: &str| {
            Tables::none().with(|it| {
                it.sites = Some(workbook(&format!("{book}#Sites")));
                it.clusters = Some(workbook(&format!("{book}#{sheet}")));
                it.unit = Some(0.125);
                it.dialect.decimal_mark = Some(DecimalMark::Comma);
            })
        };
        with_users("users").costs(1234.375 + 2.125 * 10.5, &[]);
        with_users("").users(&points).costs(1234.375 + 2.125 * 1.125, &[]);
        with_users("Userz").is_refused(&["did you mean `Users`"]);
    }
}

#[test]
fn a_vast_or_damaged_workbook_is_refused() {
    for book in ["vast.xlsx", "vast.ods"] {
        let tables = Tables::none().users(USERS).with(|it| it.sites = Some(workbook(book)));
        tables.is_refused(&[book, "limit"]);
    }
    let whole = std::fs::read(workbook("plan.xlsx")).unwrap();
    Tables::new(&whole[..900], USERS).is_refused(&["sites.csv", "damaged"]);
}

/// A is too far from y.
const LATENCIES: &str = "site,x,y\nA,5,90\nB,5,5";

fn with_users(users: impl AsRef<[u8]>) -> Tables {
    Tables::new(SITES, users).pairs("latency_ms", LATENCIES)
}

fn with_sites(sites: impl AsRef<[u8]>) -> Tables {
    Tables::new(sites, USERS).pairs("latency_ms", "site,x,y\nA,5,5\nB,5,5")
}

fn users(last_row: &str) -> Book {
    Book::new(&format!("id|demand|max_latency_ms\nx|10|20\n{last_row}"))
}

fn sites(rows: &str) -> Book {
    Book::new(&format!("id|fixed_cost|variable_cost|max_capacity\n{rows}"))
}

#[test]
fn a_merged_value_holds_for_each_cell_of_its_range() {
    // The second has an old value under the merged one, which nobody sees.
    for last_row in ["y|10|", "y|10|100"] {
        for book in users(last_row).with(|it| it.merged = vec![[1, 2, 2, 1]]).both_formats() {
            with_users(book).costs(920.0, &["merged range", "C2:C3"]);
        }
    }
    let list = Book::new("from|to|ms\nA|x|5\n|y|5\nB|x|5\n|y|5");
    let matrix = Book::new("site|x|y\nA|5|\nB|5|5");
    for (book, merged) in [(list, vec![[1, 0, 2, 1], [3, 0, 2, 1]]), (matrix, vec![[1, 1, 1, 2]])] {
        for book in book.with(|it| it.merged = merged).both_formats() {
            Tables::new(SITES, USERS).pairs("latency_ms", book).costs(120.0, &["merged range"]);
        }
    }
}

#[test]
fn merged_headings_and_tall_rows_add_no_rows() {
    let book = Book::new("Site\nid|demand|max_latency_ms\n||\nx|10|20\n||\ny|10|20");
    let merged = vec![[0, 0, 1, 3], [1, 0, 2, 1], [1, 1, 2, 1], [3, 0, 2, 1], [3, 1, 2, 1]];
    for book in book.with(|it| it.merged = merged).both_formats() {
        assert_eq!(with_users(book).costs(920.0, &[]), "");
    }
    let two_rows =
        Book::new("id|Costs||max_capacity\n|fixed_cost|variable_cost|\nA|100|1|100\nB|900|1|100");
    let merged = vec![[0, 0, 2, 1], [0, 1, 1, 2], [0, 3, 2, 1]];
    for book in two_rows.with(|it| it.merged = merged).both_formats() {
        with_sites(book).costs(120.0, &[]);
    }
}

#[test]
fn a_formula_without_a_value_is_refused_with_its_sheet_and_cell() {
    for (row, cell) in [("y|10|=", "cell C3"), ("y|=|20", "cell B3"), ("=|10|20", "cell A3")] {
        for book in users(row).both_formats() {
            with_users(book).is_refused(&["users.csv#Plan", cell, "never calculated"]);
        }
    }
    for pairs in ["site|x|y\nA|5|=\nB|5|5", "from|to|ms\nA|x|5\nA|=|5\nB|x|5\nB|y|5"] {
        for book in Book::new(pairs).both_formats() {
            Tables::new(SITES, USERS).pairs("latency_ms", book).is_refused(&["never calculated"]);
        }
    }
    with_users(users("y|10|#DIV/0!").xlsx()).is_refused(&["cell C3", "spreadsheet error #DIV/0!"]);
}

#[test]
fn a_formula_counts_only_where_it_is_used_and_may_give_an_empty_text() {
    for book in users("y|10|=\"\"").both_formats() {
        with_users(book).costs(120.0, &["blank for 1 of 2"]);
    }
    for book in Book::new("id|demand|max_latency_ms|share\nx|10|=20|=\ny|10|20|=").both_formats() {
        with_users(book).costs(920.0, &["not used in users.csv#Plan: share"]);
    }
}

#[test]
fn a_stored_result_that_may_be_a_placeholder_is_refused_or_named() {
    let book = |cost: &str, calculation| {
        let book = sites(&format!("A|{cost}|1|100\nB|900|1|100"));
        with_sites(book.with(|it| it.calculation = calculation).xlsx())
    };
    book("=0", r#"fullCalcOnLoad="1""#).is_refused(&["cell B2", "never calculated"]);
    book("=0@\"$\"0", r#"fullCalcOnLoad="1""#).is_refused(&["cell B2", "never calculated"]);
    book("=100", r#"fullCalcOnLoad="1""#).costs(120.0, &["may be out of date: B2"]);
    book("=100", r#"calcMode="manual""#).costs(120.0, &["turned off", "B2"]);
    book("=0", "").costs(20.0, &["every formula has the value 0", "B2"]);
    assert_eq!(book("=100", "").costs(120.0, &[]), "");
}

#[test]
fn the_first_visible_worksheet_is_read_and_named_in_errors() {
    let after_others = |rows| sites(rows).with(|it| it.has_sheets_before = true).both_formats();
    for book in after_others("A|100|1|100\nB|900|1|100") {
        with_sites(book).costs(120.0, &["first visible one is read: Plan"]);
    }
    for book in after_others("A|much|1|100") {
        with_sites(book).is_refused(&["sites.csv#Plan: row 2", "cell B2", "another sheet"]);
    }
}

#[test]
fn hidden_rows_and_columns_are_used_and_named() {
    let book = sites("A|100|1|100\nB|900|1|100");
    for book in
        book.with(|it| (it.hidden_rows, it.hidden_column) = (vec![1], Some(2))).both_formats()
    {
        with_sites(book)
            .costs(120.0, &["hidden rows were used like the others: 2.", "hidden columns"]);
    }
}

#[test]
fn number_formats_count_as_their_spellings_in_csv_do() {
    for book in sites("A|100@\"$\"0|1|100\nB|900@\"¥\"0|1|100").both_formats() {
        with_sites(book).is_refused(&["cell B3", "it is in JPY, where USD", "another currency"]);
    }
    with_sites(sites("A|100@[$$-409]#,##0|1|100\nB|900@#,##0\\ [$€-407]|1|100").xlsx())
        .is_refused(&["another currency"]);
    // A format that shows thousands does not change the number.
    with_sites(sites("A|100@\"$\"0,\"k\"|1@_($* 0.00_)|100\nB|900|1|100").xlsx()).costs(120.0, &[]);
    for book in users("y|10|0.1@0.0\" s\"").both_formats() {
        with_users(book).costs(120.0, &["in s are converted to ms"]);
    }
    for book in users("y|10@0\" Stk\"|20").both_formats() {
        with_users(book).costs(920.0, &["not understood", "B3"]);
    }
    for book in Book::new("id|demand|max_loss\nx|20|0.01@0%").both_formats() {
        let with_losses = |losses| Tables::new(SITES, &book).pairs("loss", losses);
        with_losses("site,x\nA,2%\nB,0.5%").costs(920.0, &[]);
        with_losses("site,x\nA,0.02\nB,0.005").is_refused(&["\"1%\" cannot be compared"]);
    }
    for book in sites("1500@00000|100|1|100").both_formats() {
        assert_eq!(Tables::new(book, "id,demand\nx,1").read().unwrap().0.sites[0].id, "01500");
    }
    let half_an_hour = Book::new(&format!("id|demand|max_time\nx|20|{}@[h]:mm:ss", 1.0 / 48.0));
    Tables::new(SITES, half_an_hour.xlsx())
        .pairs("time", "Time (min),x\nA,31\nB,30")
        .costs(920.0, &[]);
}

#[test]
fn floating_point_dust_is_not_rounded_up() {
    for dusty in [0.07 * 100.0, 1024.4 - 1017.4] {
        assert_eq!(f64::ceil(dusty), 8.0);
        Tables::new(SITES, format!("id,demand\nx,{dusty}")).costs(107.0, &[]);
        Tables::new(SITES, Book::new(&format!("id|demand\nx|={dusty}")).xlsx()).costs(107.0, &[]);
    }
    Tables::new(SITES, "id,demand\nx,7.000001").costs(108.0, &[]);
    Tables::new(sites(&format!("A|100|1|{}", 0.29 * 100.0)).xlsx(), "id,demand\nx,29")
        .costs(129.0, &[]);
    Tables::new(SITES, "id,demand,max_loss\nx,1,0.3")
        .pairs("loss", format!("site,x\nA,{}\nB,0", 0.1 + 0.2))
        .costs(101.0, &[]);
}

#[test]
fn a_gzipped_workbook_is_read() {
    with_users(gzip(users("y|10|20").xlsx())).costs(920.0, &[]);
}
