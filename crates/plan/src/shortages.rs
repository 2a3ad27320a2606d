//! Why an instance is infeasible, in words.

use cdcsp_core::{Instance, Shortage, shortages};
use cdcsp_text::listed;

const MAX_GROUPS: usize = 20;
const MAX_NAMES: usize = 20;

/// How a number of units is written.
type Amount<'a> = &'a dyn Fn(u64) -> String;

/// `None` for a feasible instance.
pub fn describe_shortages(instance: &Instance) -> Option<String> {
    let amount = |units: u64| units.to_string();
    let (heading, worst) = heading(instance, &shortages(instance), &amount)?;
    Some(heading + &describe_groups(instance, &worst, &amount))
}

/// The first sentence on these shortages, and those of the period that lacks the most. `None` if
/// there are none.
pub fn heading(
    instance: &Instance,
    all: &[Shortage],
    amount: Amount,
) -> Option<(String, Vec<Shortage>)> {
    let missing = |shortages: &[Shortage]| shortages.iter().map(|it| it.demand - it.capacity).sum();
    let by_period = || all.chunk_by(|a, b| a.period == b.period);
    let worst = by_period().rev().max_by_key(|it| -> u64 { missing(it) })?;
    let lacking = format!("{} units of demand cannot be served.", amount(missing(worst)));
    let heading = match worst[0].period {
        Some(period) => format!(
            "The instance is infeasible in {} of {} periods. The worst is {}, where {lacking}",
            by_period().count(),
            instance.period_count(),
            instance.data().periods[period].id
        ),
        None => format!("The instance is infeasible: {lacking}"),
    };
    Some((heading, worst.to_vec()))
}

pub fn describe_groups(instance: &Instance, shortages: &[Shortage], amount: Amount) -> String {
    let (data, mut text) = (instance.data(), String::new());
    for shortage in shortages.iter().take(MAX_GROUPS) {
        let demands = instance.demands_in(shortage.period.unwrap_or(0));
        let clusters = shortage.clusters.iter().map(|&it| {
            format!("{} (demand {})", data.user_clusters[it.0].id, amount(demands[it.0]))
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
