//! Why an instance is infeasible, in words.

use cdcsp_core::{Instance, Shortage, shortages};
use cdcsp_text::listed;

const MAX_GROUPS: usize = 20;
const MAX_NAMES: usize = 20;

/// How a number of units is written.
type Amount<'a> = &'a dyn Fn(u64) -> String;

/// `None` for a feasible instance.
pub fn describe_shortages(instance: &Instance) -> Option<String> {
    let (shortages, amount) = (shortages(instance), |units: u64| units.to_string());
    (!shortages.is_empty())
        .then(|| heading(&shortages, &amount) + &describe_groups(instance, &shortages, &amount))
}

pub fn heading(shortages: &[Shortage], amount: Amount) -> String {
    let missing = shortages.iter().map(|shortage| shortage.demand - shortage.capacity).sum();
    format!("The instance is infeasible: {} units of demand cannot be served.", amount(missing))
}

pub fn describe_groups(instance: &Instance, shortages: &[Shortage], amount: Amount) -> String {
    let (data, mut text) = (instance.data(), String::new());
    for shortage in shortages.iter().take(MAX_GROUPS) {
        let clusters = shortage.clusters.iter().map(|&it| {
            format!("{} (demand {})", data.user_clusters[it.0].id, amount(instance.demand(it)))
        });
        let sites = shortage.sites.iter().map(|&it| {
            format!(
                "{} (capacity {})",
                data.data_centers[it.0].id,
                amount(*instance.capacity(it).end())
            )
        });
        let reach = match shortage.sites.is_empty() {
            true => "no site that can open meets the requirements".to_owned(),
            false => format!(
                "{}, with {} units in all",
                listed(sites, MAX_NAMES),
                amount(shortage.capacity)
            ),
        };
        text += &format!(
            "\n  Short by {} of {} units: {}\n    Within reach: {reach}",
            amount(shortage.demand - shortage.capacity),
            amount(shortage.demand),
            listed(clusters, MAX_NAMES)
        );
    }
    if shortages.len() > MAX_GROUPS {
        text += &format!("\n  ... and {} more groups of clusters", shortages.len() - MAX_GROUPS);
    }
    text
}
