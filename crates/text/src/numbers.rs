//! Numbers and lists for people to read. Files for programs have full precision.

/// Formats a number with three significant digits. Digits before the decimal point are never
/// dropped.
pub fn significant(value: f64) -> String {
    // The value is rounded first, because 0.09999 becomes 0.100.
    let magnitude = format!("{:.2e}", value.abs())
        .parse()
        .map_or(f64::NAN, |rounded: f64| rounded.log10().floor());
    if value == 0.0 {
        "0".into()
    } else if !(-4.0..9.0).contains(&magnitude) {
        format!("{value:.2e}")
    } else {
        format!("{value:.*}", (2.0 - magnitude).max(0.0) as usize)
    }
}

/// Formats an amount to the cent, with thousands separated. An amount below 1 keeps six significant
/// digits.
pub fn money(value: f64) -> String {
    if value != 0.0 && value.abs() < 1.0 {
        return format!("{value:.*}", (5.0 - value.abs().log10().floor()) as usize);
    }
    let text = format!("{:.2}", value.abs());
    let (whole, cents) = text.split_at(text.len().saturating_sub(3));
    let groups: Vec<_> = whole.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    format!("{}{}{cents}", if value < 0.0 { "-" } else { "" }, groups.join(","))
}

/// The first `max_items` of a list, and how many more it has.
pub fn listed(items: impl IntoIterator<Item = impl AsRef<str>>, max_items: usize) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.as_ref().to_owned()).collect();
    let rest = items.len().saturating_sub(max_items);
    items[..items.len() - rest].join(", ")
        + &if rest > 0 { format!(" and {rest} more") } else { String::new() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_rounded_for_reading() {
        assert_eq!([0.09999, 1234.5, 0.0].map(significant), ["0.100", "1234", "0"]);
        assert_eq!([-1234567.891, 0.00125].map(money), ["-1,234,567.89", "0.00125000"]);
        assert_eq!(listed(["a", "b", "c"], 2), "a, b and 1 more");
    }
}
