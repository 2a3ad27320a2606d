//! Any two lines as titles and as what follows a number. Their units must convert consistently.

#![no_main]
#![allow(dead_code, unused_imports)]

#[path = "../../../src/units/mod.rs"]
mod units;

use units::{Context, Stated};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (first, second) = text.split_once('\n').unwrap_or((text, ""));
    for context in [Context::Attribute, Context::Quantity, Context::Cost] {
        let [title, other] = [first, second].map(|it| Stated::in_title(it, context));
        let cell = Stated::in_cell(second, context).map(|it| it.within(&title));
        assert!(title.priced_count.is_none_or(f64::is_normal), "{title:?}");
        let units = [title.unit(), title.money(), other.unit(), cell.and_then(|it| it.unit())];
        for from in units.iter().flatten() {
            assert_eq!(from.factor_to(from), Some(1.0), "{from:?}");
            for to in units.iter().flatten() {
                match (from.factor_to(to), to.factor_to(from)) {
                    (Some(there), Some(back)) => assert!((there * back - 1.0).abs() < 1e-9),
                    (there, back) => assert_eq!(there, back),
                }
            }
        }
    }
});
