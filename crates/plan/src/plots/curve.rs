//! The cost, the unserved demand and the mean distance against the limit on sites.

use cdcsp_charts::drawing::Stack;
use cdcsp_charts::{Axis, Chart, Panel, Point, Scale};
use cdcsp_core::Status;

use crate::curve::{Curve, CurvePoint};

const CHART_HEIGHT: f64 = 260.0;

pub fn curve(curve: &Curve, title: &str) -> Stack {
    let points = curve.points();
    // Around a single value, an axis would have ticks at fractions.
    let solved: Vec<f64> =
        points.iter().filter(|it| it.cost.is_some()).map(|it| it.max_sites as f64).collect();
    let scale = match solved[..] {
        [only] => Scale::Categories(vec![only.to_string()]),
        _ => Scale::Linear,
    };
    let place = |it: &CurvePoint| if solved.len() == 1 { 0.0 } else { it.max_sites as f64 };
    let chart = |label: &str, value: fn(&CurvePoint) -> Option<f64>| {
        let point = |it: &CurvePoint| {
            let flagged = it.status != Status::Optimal;
            Some(Point { flagged, ..Point::at(place(it), value(it)?) })
        };
        let panel = Panel::points(vec![points.iter().filter_map(point).collect()], true);
        let x = Axis::new("Limit on open sites", scale.clone());
        let y = Axis::new(label, Scale::Linear);
        let mut chart = Chart::new(String::new(), x, y, Vec::new(), vec![panel]);
        (chart.size.height, chart.palette_indices) = (Some(CHART_HEIGHT), vec![0]);
        chart
    };
    let mut charts = vec![chart("Total cost", |it| it.cost)];
    charts[0].title = title.to_owned();
    let leaves_demand = points.iter().any(|it| it.unserved.is_some_and(|units| units > 0.0));
    charts.extend(leaves_demand.then(|| chart(curve.unserved_title(), |it| it.unserved)));
    charts.extend(curve.distance_title().map(|label| chart(&label, |it| it.mean_distance)));
    let has = |status| points.iter().any(|it| it.status == status);
    let notes = [
        (!leaves_demand).then_some("No plan leaves any demand unserved."),
        has(Status::Feasible).then_some("A circled plan is not proven optimal."),
        points
            .iter()
            .any(|it| it.cost.is_none())
            .then_some("No plan is known for the lower limits."),
    ];
    if let Some(last) = charts.last_mut() {
        last.notes = vec![notes.into_iter().flatten().collect::<Vec<_>>().join(" ")];
    }
    Stack::new(charts)
}
