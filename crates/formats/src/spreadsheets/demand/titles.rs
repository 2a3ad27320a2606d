//! What the titles and labels in a file of demand say.

use crate::spreadsheets::columns::is_field_title;
use crate::spreadsheets::ids::{Side, side_named};
use crate::table::{bare_key, column_key};
use crate::units::{Context, Dimension, Stated};

const PERIOD_WORDS: &str = "period hour time timestamp date datetime day weekday week month \
                            quarter year season slot timeslot step timestep interval scenario";
/// These may go with the words above, as in `hour_of_day` and `period_id`.
const PERIOD_FILLERS: &str = "id name no number index label of start utc local";
const PLACE_WORDS: &str = "id name zone region city area location node station stop sector zip";
const SUMMARY_WORDS: &str = "total totals sum subtotal mean average avg median";

/// Columns of numbers that describe a cluster, and stand beside its periods.
const FEATURE_WORDS: &str = "population pop households inhabitants weight priority zip zipcode \
                             postcode code fips area elevation index rank max maximum min minimum";
const LENGTH_WORDS: &str = "hours days weeks duration length share probability";
const MONTHS: &str =
    "january february march april may june july august september october november december";
const WEEKDAYS: &str = "monday tuesday wednesday thursday friday saturday sunday";

fn is_among(words: &str, word: &str) -> bool {
    words.split(' ').any(|it| it == word)
}

/// Whether a column with this title holds the names of periods. `Hour 7` is itself a period.
pub fn names_periods(title: &str) -> bool {
    let key = bare_key(title);
    let mut words = key.split('_');
    words.clone().any(|it| is_among(PERIOD_WORDS, it))
        && words.all(|it| is_among(PERIOD_WORDS, it) || is_among(PERIOD_FILLERS, it))
}

/// Whether a column with this title holds the names of clusters. `Zone 7` is itself a cluster.
pub fn names_clusters(title: &str) -> bool {
    let key = column_key(title);
    let is_label = |word: &str| {
        is_among(PLACE_WORDS, word) || word != "demand" && side_named(word) == Some(Side::Clusters)
    };
    key.split('_').all(is_label)
}

pub fn names_a_summary(title: &str) -> bool {
    column_key(title).split('_').any(|it| is_among(SUMMARY_WORDS, it))
}

pub fn names_a_feature(title: &str) -> bool {
    column_key(title).split('_').all(|it| is_among(FEATURE_WORDS, it))
}

/// Whether a column with this title says how long or how likely each period is.
pub fn names_a_length(title: &str) -> bool {
    bare_key(title).split('_').any(|it| is_among(LENGTH_WORDS, it))
}

/// What the titles of one series of periods share: their [`pattern`], with one word for all months
/// and one for all weekdays. `None` if the title has no digit, month or weekday.
pub fn series(title: &str) -> Option<String> {
    const MIN_LETTERS: usize = 3;
    let own = pattern(&title.to_lowercase());
    let in_general = |word: &str| {
        let is_one_of = |names: &str| {
            word.len() >= MIN_LETTERS && names.split(' ').any(|name| name.starts_with(word))
        };
        [(MONTHS, "<month>"), (WEEKDAYS, "<weekday>")].into_iter().find(|it| is_one_of(it.0))
    };
    let words = own.split(|it: char| !it.is_alphabetic());
    match words.filter_map(|word| Some((word, in_general(word)?.1))).next() {
        Some((word, general)) => Some(own.replacen(word, general, 1)),
        None => own.contains('0').then(|| own.clone()),
    }
}

/// Whether the title is that of a coordinate, a limit or another field of a site or a cluster.
pub fn names_a_field(title: &str) -> bool {
    let key = column_key(title);
    let is_limit = ["max_", "min_", "maximum_", "minimum_"]
        .iter()
        .filter_map(|it| key.strip_prefix(it))
        .any(|attribute| attribute.starts_with(char::is_alphabetic));
    // `Demand (2030)` is a period, though the same title in a table of clusters is its demand.
    is_limit
        || ["id", "must_open", "demand"].contains(&&*key)
        || is_field_title(title) && !key.contains("demand")
}

/// The text with a 0 for each run of digits, so that `h9` and `h10` have the same pattern.
pub fn pattern(text: &str) -> String {
    let mut letters: Vec<char> =
        text.chars().map(|it| if it.is_ascii_digit() { '0' } else { it }).collect();
    letters.dedup_by(|next, previous| (*previous, *next) == ('0', '0'));
    match String::from_iter(letters).as_str() {
        // Among dates with times, midnight is often written as the date alone.
        "0-0-0 0:0" | "0-0-0 0:0:0" | "0-0-0T0:0:0" => "0-0-0".into(),
        pattern => pattern.into(),
    }
}

/// Whether the text starts as `2018-02-01` and `1/2/2018` do, or is a time of day.
pub fn is_date_or_time(text: &str) -> bool {
    let pattern = pattern(text);
    ["0-0-0", "0/0/0", "0.0.0", "0:0"].iter().any(|it| pattern.starts_with(it))
}

/// The name in a title, and the unit that follows it, as in `July (MW)` and `July MW`.
///
/// Only the end of a title is searched. Names of periods, such as `day` and `hour 3`, would pass
/// for units.
pub fn split(title: &str) -> (&str, Stated) {
    let in_brackets = title.strip_suffix([')', ']']).and_then(|it| it.rsplit_once(['(', '[']));
    let Some((name, end)) = in_brackets.or_else(|| title.rsplit_once([' ', '_'])) else {
        return (title, Stated::default());
    };
    let stated = Stated::in_title(&format!("demand ({end})"), Context::Quantity);
    let dimension = stated.measure.as_ref().map(|it| it.dimension);
    let is_unit = match in_brackets {
        Some(_) => !stated.is_unknown && (dimension.is_some() || stated.multiple.is_some()),
        // A single letter, as in `Zone B`, is part of the name.
        None => end.len() > 1 && matches!(dimension, Some(Dimension::Data | Dimension::Energy)),
    };
    match name.trim_end() {
        name if is_unit && !name.is_empty() && dimension != Some(Dimension::Time) => (name, stated),
        _ => (title, Stated::default()),
    }
}

/// The unit that each title states. A word in brackets that all of them share is a unit even if it
/// is not known.
pub fn units(titles: &[&str]) -> Vec<Stated> {
    fn brackets(title: &str) -> Option<&str> {
        Some(title.strip_suffix([')', ']'])?.rsplit_once(['(', '['])?.1)
    }
    let first = titles.first().and_then(|it| brackets(it));
    match first.filter(|_| titles.iter().all(|it| brackets(it) == first)) {
        Some(shared) => {
            vec![Stated::in_title(&format!("demand ({shared})"), Context::Quantity); titles.len()]
        }
        None => titles.iter().map(|it| split(it).1).collect(),
    }
}
