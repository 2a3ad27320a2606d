//! What the model's whole units do to a planner's numbers.

use cdcsp_formats::problem::Problem;
use cdcsp_text::significant;

use crate::allocation::quantity;

/// `None` if every quantity is a whole number of units. `can_rescale` says whether `--unit` can be
/// given.
pub fn note(problem: &Problem, can_rescale: bool) -> Option<String> {
    let (instance, periods) = (&problem.instance, 0..problem.instance.period_count());
    let clusters = instance.data().user_clusters[..problem.clusters].iter();
    let demands = clusters.flat_map(|it| periods.clone().map(|period| it.demand_in(period)));
    let over_periods = if instance.data().periods.is_empty() { "" } else { " over all periods" };
    let change = |what: &str, values: Vec<f64>, round: fn(f64) -> f64| {
        let (before, after) =
            (values.iter().sum::<f64>(), values.iter().map(|&it| round(it)).sum::<f64>());
        let shown = |units: f64| (quantity(problem, units) * 1e9).round() / 1e9;
        let share = significant(100.0 * (after - before).abs() / before);
        (after != before)
            .then(|| format!("{what} from {} to {} ({share}%)", shown(before), shown(after)))
    };
    let changes = [
        change(&format!("raises total demand{over_periods}"), demands.collect(), f64::ceil),
        change(
            "raises the sites' minimums",
            problem.sites.iter().map(|it| it.min_capacity).collect(),
            f64::ceil,
        ),
        change(
            "lowers total capacity",
            problem.sites.iter().map(|it| it.max_capacity).collect(),
            f64::floor,
        ),
    ];
    let changes = changes.into_iter().flatten().collect::<Vec<_>>().join(", and ");
    let advice = if can_rescale {
        format!(" For finer steps, give --unit {}.", quantity(problem, 0.1))
    } else {
        String::new()
    };
    (!changes.is_empty())
        .then(|| format!("Rounding to whole units of {} {changes}.{advice}", problem.unit))
}
