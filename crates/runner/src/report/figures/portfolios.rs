//! The figures of a selection.

use cdcsp_charts::{Axis, Chart, Panel, Point, Scale};
use itertools::Itertools;

use super::Figure;
use super::sweeps::MAX_CATEGORIES;

use crate::analyse::selection::Selection;
use crate::analyse::selection::portfolio::Portfolio;
use crate::report::verdicts;
use crate::report::warnings::timed_apart;

pub fn figures(selection: &Selection) -> [Figure; 2] {
    let results = selection.results;
    [growth(selection), standings(selection)].map(|mut figure| {
        figure
            .chart
            .notes
            .extend((results.flags().unsolved() > 0).then(|| verdicts::penalty(results)));
        figure.marked_if(results.experiment.quick)
    })
}

fn instances(is_holdout: bool) -> &'static str {
    match is_holdout {
        true => "the holdout instances",
        false => "the instances that chose the members (so the members look better than they are)",
    }
}

fn gap_axis(selection: &Selection) -> Axis {
    Axis::new(
        &format!("Mean cost above {} (%)", selection.results.experiment.reference_name()),
        Scale::Linear,
    )
}

fn standings(selection: &Selection) -> Figure {
    let ((pool, is_holdout), grown) = (selection.judging_pool(), selection.complementary.members());
    let role =
        |solver: &usize| match (selection.paper.members.contains(solver), grown.contains(solver)) {
            // Each role has a palette index. Only the last role gets a hollow marker.
            (true, true) => ("kept by both methods", 21),
            (true, false) => ("kept by the paper's procedure", 22),
            (false, true) => ("kept as complementary", 23),
            (false, false) => ("not kept", 5),
        };
    let gap =
        |&solver: &usize| Some((solver, Portfolio { pool: &pool, members: &[solver] }.gap()?));
    let ranked =
        selection.candidates.iter().filter_map(gap).sorted_by(|a, b| a.1.mean.total_cmp(&b.1.mean));
    let is_kept =
        |solver: &usize| selection.paper.members.contains(solver) || grown.contains(solver);
    let shown =
        ranked.enumerate().filter(|(rank, (solver, _))| *rank < MAX_CATEGORIES || is_kept(solver));
    let shown = shown.map(|(_, standing)| standing).collect_vec();
    let roles = shown.iter().map(|(solver, _)| role(solver)).sorted().dedup().collect_vec();
    let series = |&wanted: &(&str, usize)| {
        let rows = shown.iter().enumerate().filter(|(_, (solver, _))| role(solver) == wanted);
        rows.map(|(row, &(_, gap))| Point::of(row as f64, gap)).collect()
    };
    let names = shown.iter().map(|&(solver, _)| selection.name(solver).to_owned()).collect();
    let mut chart = Chart::new(
        "Each candidate's cost".into(),
        Axis::new("", Scale::Categories(names)),
        gap_axis(selection),
        roles.iter().map(|&(role, _)| role.to_owned()).collect(),
        vec![Panel::points(roles.iter().map(series).collect(), false)],
    );
    chart.prefers_rows = true;
    chart.palette_indices = roles.iter().map(|&(_, palette_index)| palette_index).collect();
    chart.notes.extend((shown.len() < selection.candidates.len()).then(|| {
        format!(
            "{} of {} candidates are shown; standings.csv has all.",
            shown.len(),
            selection.candidates.len()
        )
    }));
    Figure::new(
        "candidates",
        format!(
            "The cost of each candidate alone. It is measured over all cases, on {}.",
            instances(is_holdout)
        ),
        chart,
    )
}

/// Cost against time, as members join a portfolio.
fn growth(selection: &Selection) -> Figure {
    let (pool, is_holdout) = selection.judging_pool();
    let point = |members: &[usize]| {
        let portfolio = Portfolio { pool: &pool, members };
        Some(Point::of(portfolio.seconds()?.mean, portfolio.gap()?))
    };
    let grown = selection.complementary.members();
    let series = vec![
        (1..=grown.len()).filter_map(|count| point(&grown[..count])).collect(),
        Vec::from_iter(point(&selection.paper.members)),
        Vec::from_iter(point(&selection.candidates)),
    ];
    let mut chart = Chart::new(
        "Cost against time as members are added".into(),
        Axis::new("Mean CPU time of all members (s, log scale)", Scale::Log),
        gap_axis(selection),
        vec![
            format!("complementary, 1 to {}", grown.len()),
            format!("the paper's procedure, {}", selection.paper.members.len()),
            format!("all {}", selection.candidates.len()),
        ],
        vec![Panel::points(series, true)],
    );
    chart.notes.extend(timed_apart(selection.results, &selection.candidates));
    let instances = instances(is_holdout);
    let caption = format!(
        "Each portfolio is measured on {instances}. The legend gives the number of members."
    );
    Figure::new("portfolios", caption, chart)
}
