//! Workbooks and GeoJSON as tables.

use cdcsp_formats::table::DecimalMark;

use crate::support::{Tables, USERS, workbook};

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
