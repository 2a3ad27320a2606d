//! A plan as CSV files.

use std::collections::HashSet;

use cdcsp_text::Field;

use crate::allocation::Allocation;
use crate::records::PeriodUse;

/// Stands for the site in the row of demand that none serves.
const NO_SITE: &str = "(unserved)";
/// Stands for the cluster in the row of a site that pays its minimum in a period without load.
const NO_CLUSTER: &str = "(top-up)";

#[derive(Default)]
struct Row<'a> {
    period: usize,
    site: &'a str,
    cluster: &'a str,
    units: u64,
    top_up: u64,
    distance: Option<f64>,
    pair_cost: f64,
}

pub fn assignments(plan: &Allocation) -> String {
    let has_pair_costs = plan.problem.instance.has_pair_costs();
    let mut header = Vec::from_iter(plan.has_periods().then_some("period"));
    header.extend(["data_center", "user_cluster", "units", "top_up_units"]);
    header.extend(plan.measure.as_ref().map(|measure| measure.name));
    header.extend(has_pair_costs.then_some("pair_cost"));
    let amount = |units: u64| match plan.problem.unit == 1.0 {
        true => Field::Count(units),
        false => Field::Number(Some(plan.quantity(units))),
    };
    let mut rows = rows(plan);
    rows.sort_by_key(|it| it.period);
    let fields = rows.into_iter().map(|it| {
        let mut row = Vec::from_iter(plan.periods().get(it.period).map(|it| Field::Text(&it.id)));
        row.extend([Field::Text(it.site), Field::Text(it.cluster)]);
        row.extend([amount(it.units), amount(it.top_up)]);
        row.extend(plan.measure.as_ref().map(|_| Field::Number(it.distance)));
        row.extend(has_pair_costs.then_some(Field::Number(Some(it.pair_cost))));
        row
    });
    cdcsp_text::csv(&header, fields)
}

fn rows<'a>(plan: &Allocation<'a>) -> Vec<Row<'a>> {
    let (sites, clusters) = (&plan.problem.sites, plan.clusters());
    let served = plan.links.iter().map(|link| Row {
        period: link.period,
        site: &sites[link.site].id,
        cluster: &clusters[link.cluster].id,
        units: link.units,
        top_up: link.top_up,
        distance: plan.distance(link),
        pair_cost: link.pair_cost,
    });
    let mut rows: Vec<Row> = served.collect();
    if plan.problem.instance.is_extended() {
        let loaded: HashSet<_> = plan.links.iter().map(|it| (it.site, it.period)).collect();
        for it in &plan.open {
            let idle = it.paid.iter().enumerate();
            let idle =
                idle.filter(|&(period, &units)| units > 0 && !loaded.contains(&(it.site, period)));
            rows.extend(idle.map(|(period, &units)| {
                let site = &sites[it.site].id;
                Row { period, site, cluster: NO_CLUSTER, units, top_up: units, ..Row::default() }
            }));
        }
    }
    rows.extend(plan.unserved.iter().map(|it| {
        let (period, cluster, units) = (it.period, &clusters[it.cluster].id, it.units);
        Row { period, site: NO_SITE, cluster, units, ..Row::default() }
    }));
    rows
}

/// A row for each period. After the totals come the loads, in a column for each open site.
pub fn periods(plan: &Allocation, periods: &[PeriodUse]) -> String {
    let title = |site: usize| format!("load {}", plan.problem.sites[site].id);
    let titles: Vec<String> = plan.open.iter().map(|it| title(it.site)).collect();
    let mut header = vec!["period", "weight", "demand", "unserved", "headroom"];
    header.extend(titles.iter().map(String::as_str));
    let rows = periods.iter().enumerate().map(|(index, it)| {
        let loads = plan.open.iter().map(|site| plan.quantity(site.served[index]));
        let numbers = [it.weight, it.demand, it.unserved, it.headroom].into_iter().chain(loads);
        let numbers = numbers.map(|it| Field::Number(it.is_finite().then_some(it)));
        [Field::Text(&it.id)].into_iter().chain(numbers).collect()
    });
    cdcsp_text::csv(&header, rows)
}
