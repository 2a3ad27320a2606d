//! OR-Library's files of capacitated warehouse location, which are named `cap*`.
//!
//! A file starts with the numbers of sites and customers. Each site has a capacity and a fixed
//! cost. Each customer has a demand, and then the cost of serving all of it from each site. Line
//! breaks mean nothing.

use cdcsp_core::{DataCenter, Instance, InstanceData, PairCosts, UserCluster, limits};

use crate::error::{Error, Result};
use crate::or_library::{Layout, Words};

/// `capa`, `capb` and `capc` have this word for each capacity, as they are solved with several.
const OPEN_CAPACITY: &str = "capacity";

/// Whether the text has exactly as many words as a file of its first two numbers has.
pub fn has_the_length(text: &str) -> bool {
    let mut words = text.split_whitespace();
    let mut count = || words.next()?.parse::<u32>().ok().map(u128::from);
    let (Some(sites), Some(customers)) = (count(), count()) else { return false };
    let expected = 2 * sites + customers * (sites + 1);
    expected <= text.len() as u128 && words.count() as u128 == expected
}

/// The instance, and its layout. That holds the `capacity` only if the file needs it.
pub fn parse(text: &str, capacity: Option<u64>) -> Result<(Instance, Layout)> {
    let mut words = Words::new(text, "warehouse");
    let sites: usize = words.number(|| "the number of sites".into())?;
    let customers: usize = words.number(|| "the number of customers".into())?;
    limits::check_size(sites, customers).map_err(Error)?;
    let (mut data, mut used_capacity) = (InstanceData::default(), None);
    for site in 1..=sites {
        let maximum = if words.skip(OPEN_CAPACITY) {
            used_capacity = capacity;
            capacity.ok_or_else(|| {
                words.error(format!(
                    "the file has the word {OPEN_CAPACITY:?} in place of a number. Give the \
                     capacity, as in --capacity 8000, or with the layout \"cap:8000\" in a spec or \
                     in Python"
                ))
            })? as f64
        } else {
            amount(&mut words, || format!("the capacity of site {site}"))?
        };
        let fixed = amount(&mut words, || format!("the fixed cost of site {site}"))?;
        data.data_centers.push(DataCenter::new(format!("site-{site}"), fixed, 0.0, 0.0, maximum));
    }
    // The rows grow as the file is read, so a short file with a large heading takes no memory.
    let mut rows = vec![Vec::new(); sites];
    for customer in 1..=customers {
        let demand = amount(&mut words, || format!("the demand of customer {customer}"))?;
        for (row, site) in rows.iter_mut().zip(1..) {
            let cost =
                amount(&mut words, || format!("the cost of customer {customer} at site {site}"))?;
            if demand == 0.0 && cost > 0.0 {
                return Err(words.error(format!(
                    "customer {customer} has no demand, so its cost of {cost} at site {site} \
                     cannot be spread over units"
                )));
            }
            // Demand is served in whole units, and all of those together must cost this much.
            row.push(cost / demand.ceil().max(1.0));
        }
        data.user_clusters.push(UserCluster::new(format!("customer-{customer}"), demand));
    }
    words.end(&format!("{customers} customers"))?;
    data.pair_costs = Some(PairCosts::Matrix(rows));
    Ok((Instance::new(data).map_err(Error::new)?, Layout::Cap(used_capacity)))
}

fn amount(words: &mut Words, what: impl Fn() -> String) -> Result<f64> {
    let value: f64 = words.number(&what)?;
    if value.is_finite() && value >= 0.0 {
        return Ok(value);
    }
    Err(words.error(format!("{value} cannot be {}", what())))
}
