//! The words for units, currencies and multiples.

use super::unit::{Dimension, Period, Unit};

pub const HOUR: f64 = 3600.0;
pub const DAY: f64 = 24.0 * HOUR;
const YEAR: f64 = 365.0 * DAY;

/// A size, and its names in lower case. The first name is the symbol.
type Names = (f64, &'static str);

const TIMES: [Names; 12] = [
    (1e-9, "ns nsec nanosecond"),
    (1e-6, "µs μs us usec µsec microsecond micros"),
    (1e-3, "ms msec millis millisec millisecond millisekunden milliseconde milisegundo"),
    (1.0, "s sec second sek sekunde sekunden seconde segundo"),
    (60.0, "min minute minuten minuto minuti"),
    (HOUR, "h hr hour std stunde stunden heure hora"),
    (DAY, "day d tag tage jour día dia"),
    (7.0 * DAY, "week wk woche semaine semana"),
    (14.0 * DAY, "fortnight"),
    // This is 730 hours, as in cloud providers' price lists.
    (YEAR / 12.0, "month mo mth mon monat mois mes mês"),
    (YEAR / 4.0, "quarter qtr quartal trimestre"),
    (YEAR, "year yr annum jahr année año ano anno"),
];

const PERIOD_ADJECTIVES: [(&str, &str); 6] = [
    ("h", "hourly"),
    ("day", "daily"),
    ("week", "weekly"),
    ("month", "monthly monatlich mensuel mensual pcm"),
    ("quarter", "quarterly"),
    ("year", "yearly annual annually annualised annualized jährlich annuel anual"),
];

const LENGTHS: [Names; 7] = [
    (1.0, "m metre meter metro mètre"),
    (1e3, "km kilometre kilometer kilometro kilómetro kilomètre"),
    (1e-2, "cm centimetre centimeter"),
    (1609.344, "mi mile meilen"),
    (1852.0, "nmi"),
    (0.3048, "ft foot feet"),
    (0.9144, "yd yard"),
];

/// Each kind of thing that is often counted, with its units. In brackets, any other word may be a
/// unit as well.
const COUNTS: [(&str, Names); 19] = [
    ("", (1.0, "units unit")),
    ("rack", (1.0, "racks rack")),
    ("server", (1.0, "servers server")),
    ("vm", (1.0, "VMs vm")),
    ("core", (1.0, "cores core")),
    ("vcpu", (1.0, "vCPUs vcpu")),
    ("cpu", (1.0, "CPUs cpu")),
    ("gpu", (1.0, "GPUs gpu")),
    ("user", (1.0, "users user")),
    ("person", (1.0, "people person")),
    ("session", (1.0, "sessions session")),
    ("request", (1.0, "requests request req")),
    ("query", (1.0, "queries query")),
    ("apparent power", (1.0, "VA")),
    ("apparent power", (1e3, "kVA")),
    ("apparent power", (1e6, "MVA")),
    ("mass", (1.0, "kg kilogram")),
    ("mass", (1e3, "t tonne")),
    ("mass", (0.453_592_37, "lb")),
];

const PREFIXES: [(f64, &str, &str); 12] = [
    (1e3, "k", "kilo"),
    (1e6, "M", "mega"),
    (1e9, "G", "giga"),
    (1e12, "T", "tera"),
    (1e15, "P", "peta"),
    (1e18, "E", "exa"),
    ((1_u64 << 10) as f64, "Ki", "kibi"),
    ((1_u64 << 20) as f64, "Mi", "mebi"),
    ((1_u64 << 30) as f64, "Gi", "gibi"),
    ((1_u64 << 40) as f64, "Ti", "tebi"),
    ((1_u64 << 50) as f64, "Pi", "pebi"),
    (1.0, "", ""),
];

const MULTIPLES: [Names; 6] = [
    (1e3, "k thousand tsd tausend 000 000s 1000s x1000"),
    (1e5, "lakh"),
    (1e6, "mn mio mln mill million millionen"),
    (1e7, "crore"),
    (1e9, "bn billion mrd"),
    (1e-2, "cent ct pence ¢"),
];

/// Each currency's code, and then its signs and names. A sign that several currencies share means
/// the first of them, unless a title names another one.
const CURRENCIES: [&str; 42] = [
    "USD $ US$ dollar",
    "EUR € euro",
    "GBP £",
    "JPY ¥ ￥ 円 yen",
    "CNY ¥ ￥ CN¥ 元 RMB yuan",
    "INR ₹ Rs rupee",
    "CAD $ CA$ C$",
    "AUD $ A$ AU$",
    "NZD $ NZ$",
    "HKD $ HK$",
    "SGD $ S$",
    "TWD $ NT$",
    "MXN $ MX$",
    "ARS $",
    "CLP $",
    "COP $",
    "BRL R$",
    "CHF SFr",
    "SEK kr",
    "NOK kr",
    "DKK kr",
    "PLN zł",
    "CZK Kč",
    "HUF",
    "RON lei",
    "RUB ₽ руб",
    "UAH ₴",
    "TRY ₺",
    "KRW ₩",
    "ILS ₪",
    "THB ฿",
    "VND ₫",
    "PHP ₱",
    "NGN ₦",
    "IDR Rp",
    "MYR",
    "ZAR",
    "AED",
    "SAR",
    "EGP",
    "KES",
    "PKR",
];
/// In lower case these codes are ordinary words.
const WORDLIKE_CODES: [&str; 5] = ["TRY", "COP", "RUB", "RON", "PHP"];

/// Words in brackets that say which value a column holds, and so are not units.
const REMARKS: &str = "min minimum max maximum avg average mean median peak busy total sum net \
                       gross est estimate approx forecast plan target actual current base \
                       baseline low high mid worst best case typical nominal raw new old last \
                       first next optional limit sla rtt round trip one way two return road car \
                       rail air driving walking transit straight line great circle it load excl \
                       incl vat tax capex opex off time once upfront value number id name code \
                       from to row column site hh mm ss percentile pctl";

fn has(names: &str, word: &str) -> bool {
    // Only a name of several letters has a plural: `ms` is not metres.
    let singular = word.strip_suffix('s').filter(|it| it.chars().count() > 1);
    names.split(' ').any(|name| {
        name.eq_ignore_ascii_case(word) || singular.is_some_and(|it| name.eq_ignore_ascii_case(it))
    })
}

fn find(dimension: Dimension, (size, names): Names, word: &str) -> Option<Unit> {
    let symbol = names.split(' ').next()?;
    has(names, word).then(|| Unit::new(dimension, size, symbol))
}

pub fn period(word: &str) -> Option<Period> {
    let word = word.to_lowercase();
    let time = TIMES.into_iter().find_map(|names| find(Dimension::Time, names, &word))?;
    Some(Period { seconds: time.size, name: time.symbol })
}

/// The period that a word such as `monthly` refers to.
pub fn period_adjective(word: &str) -> Option<Period> {
    let word = word.to_lowercase();
    period(PERIOD_ADJECTIVES.iter().find(|(_, adjectives)| has(adjectives, &word))?.0)
}

/// Looks up a unit. Upper and lower case are the same, except where the case has a meaning.
pub fn unit(word: &str) -> Option<Unit> {
    let lower = word.to_lowercase();
    let counted = |(kind, names): (&str, Names)| {
        Some(Unit { kind: kind.into(), ..find(Dimension::Count, names, &lower)? })
    };
    let each_second = |noun| Some(unit(noun)?.per(period("s")?));
    match lower.as_str() {
        // This is a country, and not microseconds.
        "us" if word != "us" => None,
        "%" | "percent" | "pct" => Some(Unit::new(Dimension::Percent, 1.0, "%")),
        "rps" => each_second("requests"),
        "qps" => each_second("queries"),
        _ => None
            .or_else(|| TIMES.into_iter().find_map(|it| find(Dimension::Time, it, &lower)))
            .or_else(|| LENGTHS.into_iter().find_map(|it| find(Dimension::Length, it, &lower)))
            .or_else(|| COUNTS.into_iter().find_map(counted))
            .or_else(|| prefixed_unit(word)),
    }
}

/// A unit of data, of energy, or of their rates.
fn prefixed_unit(word: &str) -> Option<Unit> {
    let after = |prefix: &str| {
        let (start, rest) = word.split_at_checked(prefix.len())?;
        start.eq_ignore_ascii_case(prefix).then_some(rest)
    };
    if ["mW", "mWh"].contains(&word) {
        return with_prefix(1e-3, "m", &word[1..], word);
    }
    PREFIXES.into_iter().find_map(|(size, short, long)| {
        let mut rests = [long, short].into_iter().filter_map(after);
        rests.find_map(|rest| with_prefix(size, short, rest, word))
    })
}

/// `rest` is what follows the prefix in `word`.
fn with_prefix(size: f64, prefix: &str, rest: &str, word: &str) -> Option<Unit> {
    let sized = |dimension, factor: f64, symbol: &str, each: Option<&str>| {
        let unit = Unit::new(dimension, size * factor, &format!("{prefix}{symbol}"));
        Some(Unit { period: each.and_then(period), ..unit })
    };
    // B is a byte and b is a bit. A word that is all in one case has its usual meaning: `gb` is
    // storage in bytes, and `GBPS` is a rate in bits.
    let has_capital = word.chars().any(char::is_uppercase);
    match rest.to_lowercase().as_str() {
        "bps" if rest == "Bps" => sized(Dimension::Data, 8.0, "B/s", Some("s")),
        "bps" | "bitps" => sized(Dimension::Data, 1.0, "bps", Some("s")),
        "b" if rest == "b" && has_capital => sized(Dimension::Data, 1.0, "bit", None),
        "bit" | "bits" => sized(Dimension::Data, 1.0, "bit", None),
        "b" | "byte" | "bytes" => sized(Dimension::Data, 8.0, "B", None),
        "w" | "watt" | "watts" => sized(Dimension::Energy, 1.0, "W", Some("h")),
        "wh" => sized(Dimension::Energy, 1.0, "Wh", None),
        _ => None,
    }
}

pub fn multiple(word: &str) -> Option<f64> {
    let word = word.to_lowercase();
    MULTIPLES.iter().find(|(_, names)| has(names, &word)).map(|(size, _)| *size)
}

/// The code, sign or name of a currency, as it is listed here.
pub fn currency(word: &str) -> Option<&'static str> {
    if word.is_empty() {
        return None;
    }
    let lower = word.to_lowercase();
    let is_meant = |name: &&str| match *name {
        _ if WORDLIKE_CODES.contains(name) => *name == word,
        "dollar" | "euro" | "rupee" => has(name, &lower),
        _ => *name == word || name.eq_ignore_ascii_case(&lower),
    };
    CURRENCIES.iter().flat_map(|names| names.split(' ')).find(is_meant)
}

/// The code of the currency that `name` means in a column whose title states the currency `title`.
pub fn currency_code<'a>(name: &'a str, title: Option<&str>) -> &'a str {
    let lists = |names: &str, name: &str| names.split(' ').any(|it| it == name);
    let mut meanings = CURRENCIES.into_iter().filter(|names| lists(names, name));
    let in_title = meanings.clone().find(|names| title.is_some_and(|it| lists(names, it)));
    in_title.or_else(|| meanings.next()).and_then(|names| names.split(' ').next()).unwrap_or(name)
}

pub fn is_remark(word: &str) -> bool {
    let word = word.to_lowercase();
    has(REMARKS, &word) || word.ends_with("ed") || word.contains(|it: char| it.is_ascii_digit())
}

/// The dimension that the words of a name such as `travel_time` imply.
pub fn implied_dimension(name: &str) -> Option<Dimension> {
    name.split('_').find_map(|word| match word {
        _ if has("latencies time traveltime duration delay ping", word) => Some(Dimension::Time),
        _ if word.starts_with("latency") || word.starts_with("rtt") => Some(Dimension::Time),
        _ if has("dist radius", word) || word.starts_with("distance") => Some(Dimension::Length),
        _ => None,
    })
}
