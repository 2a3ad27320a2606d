//! Any text as a cell, and any number in the spellings that spreadsheets give it.

#![no_main]
#![allow(dead_code, unused_imports)]

#[path = "../../../src/table/number.rs"]
mod number;
#[path = "../../../src/units/mod.rs"]
mod units;

use number::{DecimalMark, NumberText, clock_seconds, unambiguous};

fn value(cell: &str, mark: DecimalMark) -> Option<f64> {
    NumberText::new(cell).filter(|it| it.suffix.is_empty())?.value(mark)
}

libfuzzer_sys::fuzz_target!(|input: (f64, &str)| {
    let (number, cell) = input;
    for mark in [DecimalMark::Point, DecimalMark::Comma] {
        assert!(NumberText::new(cell).and_then(|it| it.value(mark)).is_none_or(f64::is_finite));
    }
    assert!(clock_seconds(cell).is_none_or(|it| it >= 0.0));
    // Rust's own parser is the reference wherever it finds a finite number.
    if let Some(expected) = cell.parse::<f64>().ok().filter(|it| it.is_finite()) {
        assert_eq!(value(cell, DecimalMark::Point), Some(expected), "{cell:?}");
    }
    // Swapping the two marks must swap the two readings.
    if cell.bytes().all(|it| b"0123456789.,' -".contains(&it)) {
        let swapped = cell.replace('.', "#").replace(',', ".").replace('#', ",");
        assert_eq!(
            value(cell, DecimalMark::Point),
            value(&swapped, DecimalMark::Comma),
            "{cell:?}"
        );
    }
    if number.is_finite() {
        let text = unambiguous(number);
        assert_eq!(value(&text, DecimalMark::Point), Some(number));
        assert!(value(&text, DecimalMark::Comma).is_none_or(|it| it == number), "{text:?}");
    }
});
