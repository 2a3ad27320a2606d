//! Cells that hold a word in place of a number.

use super::number::{NumberText, clock_seconds};
use crate::units::{Context, Stated};

/// The text that stands for a workbook's formula if the file holds no reliable value for it.
pub const UNCALCULATED: &str = "#UNCALCULATED!";

/// What spreadsheet programs show for a formula that has failed, after the `#`.
const ERROR_VALUES: &str = "N/A DIV/0! REF! VALUE! NAME? NUM! NULL! SPILL! CALC! DATA! \
                            GETTING_DATA ERROR! NV WERT! BEZUG! ZAHL! VALEUR! NOM? ¡VALOR!";

fn is_any(cell: &str, words: &[&str]) -> bool {
    !cell.starts_with(|it: char| it.is_ascii_digit())
        && words.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

pub fn is_missing(cell: &str) -> bool {
    is_any(cell, &["", "n/a", "na", "#n/a", "nan", "null", "none", "-", "–", "—"])
}

pub fn is_infinite(cell: &str) -> bool {
    is_any(cell, &["inf", "+inf", "infinity", "infinite", "∞"])
}

/// Whether the cell says that a capacity or a limit is unlimited.
pub fn is_unlimited(cell: &str) -> bool {
    is_infinite(cell) || is_any(cell, &["unlimited", "no limit"])
}

/// Why the cell cannot be used, if it stands for a formula without a value.
pub fn formula_fault(cell: &str) -> Option<String> {
    let is_error = |name: &str| ERROR_VALUES.split(' ').any(|it| it == name);
    if cell == UNCALCULATED {
        Some(
            "its formula was never calculated, so the file holds no value that can be trusted. \
             Open the workbook in a spreadsheet program, recalculate all formulas and save it"
                .into(),
        )
    } else {
        let has_failed = cell.strip_prefix('#').is_some_and(is_error)
            || cell.strip_prefix("Err:").is_some_and(|code| code.parse::<u16>().is_ok());
        has_failed.then(|| format!("it holds the spreadsheet error {cell}: correct its formula"))
    }
}

/// Whether the cell is a number, perhaps with a unit, or a formula that should have given one.
pub fn is_value(cell: &str) -> bool {
    let has_known_unit = |number: &NumberText| {
        let stated = || Stated::in_cell(number.suffix, Context::Attribute);
        number.suffix.is_empty() || stated().is_some_and(|it| !it.is_unknown)
    };
    NumberText::new(cell).is_some_and(|it| it.is_number() && has_known_unit(&it))
        || clock_seconds(cell).is_some()
        || formula_fault(cell).is_some()
}
