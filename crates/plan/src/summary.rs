//! A plan in words and in tables.

use cdcsp_core::{Outcome, Status};
use cdcsp_text::{Field, listed, money, printable, significant, terminal_table};

use crate::allocation::{Allocation, SiteLoad};
use crate::measure::Measure;

/// Stands for the site in the row of demand that none serves.
const NO_SITE: &str = "(unserved)";
const MAX_UNSERVED_NAMED: usize = 20;

const SITE_COLUMNS: [(&str, bool); 7] = [
    ("Open site", false),
    ("Load", true),
    ("Capacity", true),
    ("Utilisation", true),
    ("Top-up", true),
    ("Fixed cost", true),
    ("Variable cost", true),
];

pub fn assignments_csv(plan: &Allocation) -> String {
    let mut header = vec!["data_center", "user_cluster", "units", "top_up_units"];
    header.extend(plan.measure.as_ref().map(|measure| measure.name));
    let amount = |units: u64| match plan.problem.unit == 1.0 {
        true => Field::Count(units),
        false => Field::Number(Some(plan.quantity(units))),
    };
    let row = |site, cluster: usize, units: u64, top_up: u64, distance: Option<f64>| {
        let cluster = Field::Text(&plan.clusters()[cluster].id);
        let mut row = vec![Field::Text(site), cluster, amount(units), amount(top_up)];
        row.extend(plan.measure.as_ref().map(|_| Field::Number(distance)));
        row
    };
    let served = plan.links.iter().map(|link| {
        let site = plan.problem.sites[link.site].id.as_str();
        row(site, link.cluster, link.units, link.top_up, plan.distance(link))
    });
    let unserved = plan.unserved.iter().map(|it| row(NO_SITE, it.cluster, it.units, 0, None));
    cdcsp_text::csv(&header, served.chain(unserved))
}

fn open_sites(plan: &Allocation) -> String {
    let amount = |units: u64| match plan.problem.unit == 1.0 {
        true => units.to_string(),
        false => plan.quantity(units).to_string(),
    };
    let row = |&SiteLoad { site, load, top_up }: &SiteLoad| {
        let site = &plan.problem.sites[site];
        let utilisation = 100.0 * load as f64 / site.max_capacity.floor().max(1.0);
        vec![
            printable(&site.id).replace('\n', " "),
            amount(load),
            amount(site.max_capacity as u64),
            format!("{utilisation:.0}%"),
            amount(top_up),
            money(site.fixed_cost),
            money(site.variable_cost * load as f64),
        ]
    };
    terminal_table(&SITE_COLUMNS, &plan.open.iter().map(row).collect::<Vec<_>>())
}

fn quality(outcome: &Outcome, cost: f64) -> String {
    match (outcome.status, outcome.lower_bound) {
        (Status::Optimal, _) => "Proven optimal, to a relative gap of 1e-6.".to_owned(),
        (_, Some(bound)) => {
            let gap = if cost > 0.0 { 100.0 * (1.0 - bound / cost) } else { 0.0 };
            format!(
                "Not proven optimal: the gap is {}%, as no solution costs less than {}.",
                significant(gap),
                money(bound)
            )
        }
        (_, None) => "Not proven optimal, and this solver gives no lower bound, so the gap is \
                      unknown."
            .to_owned(),
    }
}

fn mean_and_worst(plan: &Allocation, measure: &Measure) -> Option<String> {
    let (what, unit) = measure.words();
    let all = || plan.serving().map(|link| (link, measure.between(link.site, link.cluster)));
    let (worst, furthest) = all().max_by(|a, b| a.1.total_cmp(&b.1))?;
    let (sum, units) = all().fold((0.0, 0.0), |(sum, units), (link, distance)| {
        let served = (link.units - link.top_up) as f64;
        (sum + served * distance, units + served)
    });
    Some(format!(
        "Mean {what} {}{unit}, weighted by demand. Worst {}{unit}, from {} to {}.",
        significant(sum / units),
        significant(furthest),
        plan.problem.sites[worst.site].id,
        plan.clusters()[worst.cluster].id
    ))
}

fn unserved(plan: &Allocation) -> Option<String> {
    let units = Some(plan.unserved.iter().map(|it| it.units).sum()).filter(|&units| units > 0)?;
    let each = plan
        .unserved
        .iter()
        .map(|it| format!("{} ({})", plan.clusters()[it.cluster].id, plan.quantity(it.units)));
    Some(format!(
        "Left unserved: {} units, of {}.",
        plan.quantity(units),
        listed(each, MAX_UNSERVED_NAMED)
    ))
}

pub fn describe(
    plan: &Allocation,
    outcome: &Outcome,
    cost: f64,
    stop_reason: Option<&str>,
) -> String {
    let sites = &plan.problem.sites;
    let over_open =
        |of: &dyn Fn(&SiteLoad) -> f64| plan.open.iter().map(of).fold(0.0, |a, b| a + b);
    let penalty = match plan.unserved.as_slice() {
        [] => String::new(),
        unserved => format!(" + unserved {}", money(unserved.iter().map(|it| it.cost).sum())),
    };
    let fixed = over_open(&|it| sites[it.site].fixed_cost);
    let variable = over_open(&|it| sites[it.site].variable_cost * it.load as f64);
    let remarks = [
        Some(quality(outcome, cost).as_str()),
        stop_reason,
        outcome.repaired.then_some("The greedy pass stranded a cluster and was repaired."),
    ]
    .into_iter()
    .flatten()
    .collect::<Vec<_>>()
    .join(" ");
    let demand = plan.clusters().iter().map(|cluster| cluster.demand.ceil() as u64).sum();
    let lines = [
        format!(
            "Total cost {} = fixed {} + variable {}{penalty}",
            money(cost),
            money(fixed),
            money(variable)
        ),
        format!("{remarks}\n\n{}\n", open_sites(plan)),
        format!(
            "{} of {} sites are open, for a demand of {} units in {} clusters.",
            plan.open.len(),
            sites.len(),
            plan.quantity(demand),
            plan.clusters().len()
        ),
        format!(
            "Units paid for only to reach a minimum (top-up): {}, costing {}.",
            plan.quantity(plan.open.iter().map(|it| it.top_up).sum()),
            money(over_open(&|it| sites[it.site].variable_cost * it.top_up as f64))
        ),
    ];
    let distances =
        Measure::all(plan.problem).into_iter().filter_map(|it| mean_and_worst(plan, &it));
    lines.into_iter().chain(unserved(plan)).chain(distances).collect::<Vec<_>>().join("\n")
}
