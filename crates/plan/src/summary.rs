//! A plan in words and in a table.

use cdcsp_core::{Outcome, Status};
use cdcsp_text::{listed, money, printable, significant, terminal_table};

use crate::allocation::{Allocation, SiteLoad, quantity};
use crate::headroom::{self, Headrooms};
use crate::measure::Measure;

const MAX_UNSERVED_NAMED: usize = 20;
/// A longer table of open sites would push the cost out of a terminal's memory.
const MAX_SITES_LISTED: usize = 2000;
/// How many open sites are listed instead.
const LARGEST_SITES_LISTED: usize = 20;

/// A column's title, and its cell for a site.
type Column<'a> = (&'static str, &'a dyn Fn(&SiteLoad) -> String);

/// A mean, with about as many digits as whole units have.
pub fn mean_amount(quantity: f64) -> String {
    if quantity >= 100.0 { format!("{quantity:.0}") } else { significant(quantity) }
}

fn open_sites(plan: &Allocation) -> String {
    let amount = |units: u64| match plan.problem.unit == 1.0 {
        true => units.to_string(),
        false => plan.quantity(units).to_string(),
    };
    let site = |it: &SiteLoad| &plan.problem.sites[it.site];
    let capacity = |it: &SiteLoad| site(it).max_capacity as u64;
    let usage =
        |it: &SiteLoad, units: f64| match plan.has_periods() && plan.problem.unlimited[it.site] {
            true => "-".to_owned(),
            false => format!("{:.0}%", 100.0 * units / capacity(it).max(1) as f64),
        };
    let name: Column = ("Open site", &|it| printable(&site(it).id).replace('\n', " "));
    let loads: &[Column] = match plan.has_periods() {
        true => &[
            ("Peak load", &|it| amount(it.peak())),
            ("Mean load", &|it| mean_amount(plan.mean(&it.served))),
            ("Capacity", &|it| amount(capacity(it))),
            ("Peak use", &|it| usage(it, it.peak() as f64)),
            ("Mean use", &|it| usage(it, plan.mean(&it.served) / plan.problem.unit)),
            ("Mean top-up", &|it| mean_amount(plan.mean(&it.top_ups()))),
        ],
        false => &[
            ("Load", &|it| amount(it.load)),
            ("Capacity", &|it| amount(capacity(it))),
            ("Utilisation", &|it| usage(it, it.load as f64)),
            ("Top-up", &|it| amount(it.top_ups()[0])),
        ],
    };
    let costs: [Column; 2] = [
        ("Fixed cost", &|it| money(site(it).fixed_cost)),
        ("Variable cost", &|it| money(plan.variable_cost(it.site, &it.paid))),
    ];
    let pair_cost: Column = ("Pair cost", &|it| money(it.pair_cost));
    let mut columns = [&[name], loads, &costs].concat();
    columns.extend(plan.problem.instance.has_pair_costs().then_some(pair_cost));
    let titles: Vec<_> = columns.iter().map(|it| (it.0, it.0 != name.0)).collect();
    let row = |it: &SiteLoad| columns.iter().map(|column| column.1(it)).collect();
    if plan.open.len() <= MAX_SITES_LISTED {
        return terminal_table(&titles, &plan.open.iter().map(row).collect::<Vec<_>>());
    }
    let mut largest = Vec::from_iter(&plan.open);
    largest.sort_by_key(|it| std::cmp::Reverse(it.load));
    let rows = Vec::from_iter(largest.into_iter().take(LARGEST_SITES_LISTED).map(row));
    format!(
        "{}\nThese are the {LARGEST_SITES_LISTED} open sites with the highest loads. The \
         assignments (--assignments) name them all.",
        terminal_table(&titles, &rows)
    )
}

/// The gap as a percentage of the cost.
pub fn gap(cost: f64, bound: f64) -> f64 {
    if cost > 0.0 { 100.0 * (1.0 - bound / cost).max(0.0) } else { 0.0 }
}

fn quality(outcome: &Outcome, cost: f64) -> String {
    match (outcome.status, outcome.lower_bound) {
        (Status::Optimal, _) => "Proven optimal, to a relative gap of 1e-6.".to_owned(),
        (_, Some(bound)) => format!(
            "Not proven optimal: the gap is {}%, as no solution costs less than {}.",
            significant(gap(cost, bound)),
            money(bound)
        ),
        (_, None) => "Not proven optimal, and this solver gives no lower bound, so the gap is \
                      unknown."
            .to_owned(),
    }
}

fn mean_and_worst(plan: &Allocation, measure: &Measure) -> Option<String> {
    let (what, unit) = measure.words();
    let all = plan.serving().map(|link| (link, measure.between(link.site, link.cluster)));
    let (worst, furthest) = all.max_by(|a, b| a.1.total_cmp(&b.1))?;
    Some(format!(
        "Mean {what} {}{unit}, weighted by demand. Worst {}{unit}, from {} to {}.",
        significant(plan.mean_distance(measure)?),
        significant(furthest),
        plan.problem.sites[worst.site].id,
        plan.clusters()[worst.cluster].id
    ))
}

fn unserved(plan: &Allocation) -> Option<String> {
    let totals = plan.unserved_totals();
    let most = totals.iter().copied().max().filter(|&units| units > 0)?;
    let each = plan.unserved_by_cluster().into_iter().map(|(cluster, units)| {
        let amount = match plan.has_periods() {
            true => format!("up to {}", plan.quantity(units.peak)),
            false => plan.quantity(units.peak).to_string(),
        };
        format!("{} ({amount})", plan.clusters()[cluster].id)
    });
    let (most, each) = (plan.quantity(most), listed(each, MAX_UNSERVED_NAMED));
    Some(match plan.has_periods() {
        true => format!(
            "Left unserved in {} of {} periods: {} units on average and {most} at most, of {each}.",
            totals.iter().filter(|&&units| units > 0).count(),
            totals.len(),
            mean_amount(plan.mean(&totals))
        ),
        false => format!("Left unserved: {most} units, of {each}."),
    })
}

fn sum_over_open(plan: &Allocation, of: impl Fn(&SiteLoad) -> f64) -> f64 {
    plan.open.iter().map(of).fold(0.0, |sum, it| sum + it)
}

fn total_cost(plan: &Allocation, cost: f64) -> String {
    let fixed = sum_over_open(plan, |it| plan.problem.sites[it.site].fixed_cost);
    let variable = sum_over_open(plan, |it| plan.variable_cost(it.site, &it.paid));
    let mut line = format!(
        "Total cost {} = fixed {} + variable {}",
        money(cost),
        money(fixed),
        money(variable)
    );
    if plan.problem.instance.has_pair_costs() {
        line += &format!(" + pair {}", money(sum_over_open(plan, |it| it.pair_cost)));
    }
    if !plan.unserved.is_empty() {
        line += &format!(" + unserved {}", money(plan.unserved.iter().map(|it| it.cost).sum()));
    }
    line
}

fn sites_and_demand(plan: &Allocation) -> String {
    let (demands, clusters) = (plan.demands(), plan.clusters().len());
    let is_exempt = |it: &&SiteLoad| plan.problem.sites[it.site].exempt_from_max_open;
    let limit = match (plan.problem.max_sites(), plan.open.iter().filter(is_exempt).count()) {
        (None, _) => String::new(),
        (Some(limit), 0) => format!(" (the limit is {limit})"),
        (Some(limit), exempt) => format!(" (the limit is {limit}, apart from {exempt} exempt)"),
    };
    let sites =
        format!("{} of {} sites are open{limit}", plan.open.len(), plan.problem.sites.len());
    let busiest = (0..demands.len()).rev().max_by_key(|&it| demands[it]).unwrap_or(0);
    let highest = plan.quantity(demands[busiest]);
    if !plan.has_periods() {
        return format!("{sites}, for a demand of {highest} units in {clusters} clusters.");
    }
    let peaks = plan.clusters().iter().map(|it| it.demand.ceil()).sum();
    format!(
        "{sites}, for {clusters} clusters in {} periods.\nTotal demand is {} units on average, and \
         {highest} at most, in {}. The clusters' own peaks add up to {}.",
        demands.len(),
        mean_amount(plan.mean(&demands)),
        plan.periods()[busiest].id,
        quantity(plan.problem, peaks)
    )
}

fn top_ups(plan: &Allocation) -> String {
    let mut totals = vec![0; plan.shares.len()];
    for site in &plan.open {
        totals.iter_mut().zip(site.top_ups()).for_each(|(total, units)| *total += units);
    }
    let amount = match plan.has_periods() {
        true => format!("{} on average", mean_amount(plan.mean(&totals))),
        false => plan.quantity(totals[0]).to_string(),
    };
    let cost = money(sum_over_open(plan, |it| plan.variable_cost(it.site, &it.top_ups())));
    format!("Units paid for only to reach a minimum (top-up): {amount}, costing {cost}.")
}

pub fn describe(
    plan: &Allocation,
    headrooms: &Headrooms,
    outcome: &Outcome,
    cost: f64,
    stop_reason: Option<&str>,
) -> String {
    // A solver of the plain model says there what it has left out of an extended one.
    let method = outcome.message.as_ref().filter(|_| plan.problem.instance.is_extended());
    let method = method.map(|it| format!("The solver reports that {it}."));
    let quality = quality(outcome, cost);
    let remarks = [
        Some(quality.as_str()),
        method.as_deref(),
        stop_reason,
        outcome.repaired.then_some("The greedy pass stranded a cluster and was repaired."),
    ];
    let remarks = remarks.into_iter().flatten().collect::<Vec<_>>().join(" ");
    let mut lines = vec![
        total_cost(plan, cost),
        format!("{remarks}\n\n{}\n", open_sites(plan)),
        sites_and_demand(plan),
        top_ups(plan),
    ];
    lines.extend(unserved(plan));
    lines.extend(Measure::all(plan.problem).iter().filter_map(|it| mean_and_worst(plan, it)));
    lines.extend(headroom::describe(plan, headrooms));
    lines.join("\n")
}
