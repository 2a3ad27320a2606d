//! A small plot for a claim: our intervals against the paper's values.

use cdcsp_charts::{Axis, Chart, Panel, Point, Scale};

use crate::analyse::claims::{Claim, Judgement, Quantity};
use crate::report::claims::measurements::row_name;
use crate::report::claims::statements;

/// The plot's width in CSS pixels. It fits on a phone.
const WIDTH: f64 = 380.0;
/// Two hollow markers that no solver uses, and a black marker for the paper's values.
const PALETTE_INDICES: [usize; 3] = [35, 36, 33];

/// `None` if the runs that the claim needs are missing.
pub fn chart(claim: &Claim) -> Option<Chart> {
    let (rows, plot) = (&claim.judgement.plotted, &statements::of(claim).plot);
    rows.first()?;
    let names: Vec<String> = rows.iter().map(|row| row_name(&row.quantity)).collect();
    let ours = |judgement: &Judgement| {
        let point = |quantity: &Quantity| {
            let row = names.iter().position(|name| *name == row_name(quantity))?;
            Some(Point::of(row as f64, quantity.estimate))
        };
        judgement.plotted.iter().filter_map(|it| point(&it.quantity)).collect()
    };
    let papers =
        rows.iter().zip(0..).filter_map(|(it, row)| Some(Point::at(f64::from(row), it.paper?)));
    let series: [(&str, Vec<Point>); 3] = [
        ("ours", ours(&claim.judgement)),
        (
            "large sample",
            claim
                .large_sample
                .iter()
                .flat_map(|it| -> Vec<Point> { ours(&it.judgement) })
                .collect(),
        ),
        ("the paper", papers.collect()),
    ];
    let drawn =
        series.into_iter().zip(PALETTE_INDICES).filter(|((_, points), _)| !points.is_empty());
    let (legend, points, palette_indices) = itertools::multiunzip(
        drawn.map(|((name, points), palette_index)| (name.to_owned(), points, palette_index)),
    );
    let mut chart = Chart::new(
        String::new(),
        Axis::new("", Scale::Categories(names)),
        Axis::new(plot.axis, if plot.is_log { Scale::Log } else { Scale::Linear }),
        legend,
        vec![Panel::points(points, false)],
    );
    chart.size.width = WIDTH;
    Some(Chart { palette_indices, reference_line: Some(plot.level), prefers_rows: true, ..chart })
}
