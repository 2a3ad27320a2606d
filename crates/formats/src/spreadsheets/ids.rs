//! Finding a site or a cluster by its label in another table.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use crate::table::column_key;

pub struct Ids<'a> {
    pub side: Side,
    pub ids: Vec<&'a str>,
    exact: HashMap<&'a str, usize>,
    /// `None` where two ids look alike.
    alike: HashMap<String, Option<usize>>,
}

/// Without differences in case, in spaces, in a full stop at the end, or in how accents are
/// composed. A whole number loses the zeros that programs drop or add: `01500` and `1500.0` are
/// `1500`.
pub fn folded(id: &str) -> String {
    let whole =
        id.split_once('.').filter(|it| it.1.bytes().all(|it| it == b'0')).map_or(id, |it| it.0);
    if !whole.is_empty() && whole.bytes().all(|it| it.is_ascii_digit()) {
        return format!("0{}", whole.trim_start_matches('0'));
    }
    let id = id.strip_suffix('.').unwrap_or(id);
    let lower: String = match id.is_ascii() {
        true => id.to_ascii_lowercase(),
        false => id.nfkc().flat_map(char::to_lowercase).collect(),
    };
    Vec::from_iter(lower.split_whitespace()).join(" ")
}

impl<'a> Ids<'a> {
    pub fn new(side: Side, ids: Vec<&'a str>) -> Self {
        let mut alike = HashMap::new();
        for (index, id) in ids.iter().enumerate() {
            alike.entry(folded(id)).and_modify(|found| *found = None).or_insert(Some(index));
        }
        Self { side, exact: ids.iter().copied().zip(0..).collect(), alike, ids }
    }

    pub fn find(&self, label: &str) -> Option<usize> {
        self.exact.get(label).copied().or_else(|| *self.alike.get(&folded(label))?)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Sites,
    Clusters,
}

impl Side {
    pub fn other(self) -> Self {
        if self == Self::Sites { Self::Clusters } else { Self::Sites }
    }

    pub fn noun(self) -> &'static str {
        if self == Self::Sites { "data center" } else { "user cluster" }
    }

    /// What limits a `--column` to one table, as in `sites.id`.
    pub fn prefix(self) -> &'static str {
        if self == Self::Sites { "sites" } else { "clusters" }
    }
}

const SITE_WORDS: &str = "site center centre datacenter datacentre dc server facility facilitie";
const CLUSTER_WORDS: &str = "user cluster client customer demand";
const START_WORDS: &str = "from source src origin";
const END_WORDS: &str = "to destination dest dst target id";
/// These may go with the words above in the title of a column of labels.
const LABEL_WORDS: &str = "data name code no number city node region zip";

fn is_among(words: &str, word: &str) -> bool {
    words.split(' ').any(|it| it == word.trim_end_matches('s'))
}

/// Which of the two a title speaks of, if of just one.
pub fn side_named(title: &str) -> Option<Side> {
    let key = column_key(title);
    let [sites, clusters] =
        [SITE_WORDS, CLUSTER_WORDS].map(|words| key.split('_').any(|it| is_among(words, it)));
    (sites != clusters).then_some(if sites { Side::Sites } else { Side::Clusters })
}

/// Whether any word of a title speaks of one end of a pair.
pub fn hints_at_an_end(title: &str) -> bool {
    side_named(title).is_some()
        || names_a_start(title)
        || column_key(title).split('_').any(|it| is_among(END_WORDS, it))
}

pub fn names_a_start(title: &str) -> bool {
    column_key(title).split('_').any(|it| is_among(START_WORDS, it))
}

/// Whether the whole title does. `Site name` does, but `Site 7` is a place.
pub fn names_an_end(title: &str) -> bool {
    let (key, all) =
        (column_key(title), [SITE_WORDS, CLUSTER_WORDS, START_WORDS, END_WORDS, LABEL_WORDS]);
    hints_at_an_end(title)
        && key != "demand"
        && key.split('_').all(|word| all.iter().any(|it| is_among(it, word)))
}

/// What a matrix's rows are, by a corner such as `site` or `user cluster \ data center`.
pub fn corner_hint(corner: &str) -> Option<Side> {
    let Some((rows, columns)) = corner.split_once(['\\', '/']) else { return side_named(corner) };
    side_named(rows).or_else(|| side_named(columns).map(Side::other))
}
