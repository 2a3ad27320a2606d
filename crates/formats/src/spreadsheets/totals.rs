//! Rows of totals, which would count everything twice.

use super::places::Places;
use crate::error::Result;
use crate::table::column_key;

const TOTAL_WORDS: [&str; 24] = [
    "total",
    "totals",
    "subtotal",
    "sum",
    "summe",
    "gesamt",
    "insgesamt",
    "totale",
    "totaal",
    "totalt",
    "somme",
    "suma",
    "soma",
    "summa",
    "yhteensä",
    "razem",
    "celkem",
    "toplam",
    "итого",
    "всего",
    "合计",
    "总计",
    "合計",
    "합계",
];

/// `Total`, `West total` and `Total demand` do; `Total Energies` does not.
fn names_a_total(id: &str) -> bool {
    let key = column_key(id);
    let mut words = key.rsplit('_').skip_while(|word| {
        ["demand", "capacity", "cost", "costs", "units", "all", "of"].contains(word)
    });
    words.next().is_some_and(|word| TOTAL_WORDS[..4].contains(&word))
}

/// Refuses a row that is labelled as a total. One that only equals the sum of the others may do so
/// by chance, and is named in a note. `amounts` are each place's `what`.
pub fn check(places: &Places, amounts: &[f64], what: &str) -> Result<Option<String>> {
    let (table, id) = (places.columns.table, places.id_column);
    let label = |row: usize| id.map_or("", |_| &places.ids[row]);
    let (sum, filled) =
        (amounts.iter().sum::<f64>(), amounts.iter().filter(|&&it| it > 0.0).count());
    // A sheet shows a total and its parts rounded.
    let is_sum = |row: usize| (2.0 * amounts[row] - sum).abs() <= 1e-4 * sum && sum.is_normal();
    let has_total_word =
        |row: usize| column_key(label(row)).split('_').any(|word| TOTAL_WORDS.contains(&word));
    let is_total = |&row: &usize| {
        names_a_total(label(row)) || (filled > 2 && is_sum(row) && has_total_word(row))
    };
    if let Some((row, column)) = (0..amounts.len()).find(is_total).zip(id) {
        let cause = format!(
            "{:?} looks like a row of totals: remove it, or give it another id",
            label(row)
        );
        return Err(table.error(places.rows[row], column, cause));
    }
    let found = (0..amounts.len()).rfind(|&row| filled > 2 && is_sum(row));
    Ok(found.map(|row| {
        format!(
            "In {}, the {what} in row {} ({:?}) equals the sum of all other rows. It is counted \
             as one more place: if it is a total, remove it.",
            table.name(),
            table.row_number(places.rows[row]),
            label(row)
        )
    }))
}
