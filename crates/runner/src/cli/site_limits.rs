//! The value of `--max-sites`.

use std::ops::RangeInclusive;
use std::str::FromStr;

#[derive(Clone)]
pub enum SiteLimits {
    One(usize),
    /// Both ends are included.
    Range(RangeInclusive<usize>),
}

impl FromStr for SiteLimits {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let number = |text: &str| {
            let advice = "give a whole number, such as 5, or a range, such as 1..10";
            text.trim().parse::<usize>().map_err(|_| advice)
        };
        match ["..=", "..", "-", ":"].iter().find_map(|mark| text.split_once(mark)) {
            None => number(text).map(Self::One),
            Some((low, high)) => match (number(low)?, number(high)?) {
                (low, high) if low <= high => Ok(Self::Range(low..=high)),
                _ => Err("give the lower end of the range first"),
            },
        }
    }
}
