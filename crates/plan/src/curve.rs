//! The cost, the unserved demand and the mean distance under each of several limits on sites.

use std::fmt;
use std::ops::RangeInclusive;

use cdcsp_core::solvers::OPTIMALITY_GAP;
use cdcsp_core::{Outcome, Status};
use cdcsp_text::{Field, money, printable, significant, terminal_table};

use crate::error::NoPlan;
use crate::measure::Measure;
use crate::plan::Plan;
use crate::problem::Problem;
use crate::site_limit::FewestSites;
use crate::summary::{gap, mean_amount};

/// The best plan that is known under one limit on sites.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CurvePoint {
    /// The limit.
    pub max_sites: usize,
    /// `Optimal` or `Feasible` if there is a plan. Otherwise it says why there is none.
    pub status: Status,
    /// The plan's cost.
    pub cost: Option<f64>,
    /// A cost that no plan within the limit can undercut.
    pub lower_bound: Option<f64>,
    /// The indices of the plan's open sites.
    pub open_sites: Vec<usize>,
    /// The demand that the plan leaves unserved. With periods, it is the weighted mean.
    pub unserved: Option<f64>,
    /// The mean of [`Curve::distance_attribute`], weighted by the demand that is served.
    pub mean_distance: Option<f64>,
}

impl CurvePoint {
    fn without_plan(max_sites: usize, status: Status) -> Self {
        let (cost, lower_bound, unserved, mean_distance) = (None, None, None, None);
        Self { max_sites, status, cost, lower_bound, open_sites: vec![], unserved, mean_distance }
    }

    fn of(max_sites: usize, plan: &Plan) -> Self {
        let allocation = plan.allocation();
        Self {
            max_sites,
            status: plan.status(),
            cost: Some(plan.cost()),
            lower_bound: plan.lower_bound(),
            open_sites: allocation.open.iter().map(|it| it.site).collect(),
            unserved: Some(allocation.mean(&allocation.unserved_totals())),
            mean_distance: allocation.measure.as_ref().and_then(|it| allocation.mean_distance(it)),
        }
    }

    /// A plan under a lower limit is a plan under this one too. It takes the place of a dearer one.
    fn or_better(self, previous: Option<&Self>) -> Self {
        let cheaper = previous.and_then(|it| Some((it, it.cost?)));
        let Some((previous, cost)) = cheaper.filter(|it| self.cost.is_none_or(|own| it.1 < own))
        else {
            return self;
        };
        let lower_bound = self.lower_bound.map(|bound| bound.min(cost));
        let is_proven = self.status == Status::Optimal
            || lower_bound.is_some_and(|bound| bound >= cost * (1.0 - OPTIMALITY_GAP));
        let status = if is_proven { Status::Optimal } else { Status::Feasible };
        Self { max_sites: self.max_sites, status, lower_bound, ..previous.clone() }
    }

    fn quality(&self) -> String {
        match (self.status, self.cost.zip(self.lower_bound)) {
            (Status::Optimal, _) => "optimal".into(),
            (Status::Feasible, Some((cost, bound))) => {
                format!("gap {}%", significant(gap(cost, bound)))
            }
            (Status::Feasible, None) => "gap unknown".into(),
            (Status::Infeasible, _) => "infeasible".into(),
            _ => "no plan found".into(),
        }
    }
}

/// A problem solved under each of several limits on sites. Printing it gives a table.
#[derive(Clone, Debug)]
pub struct Curve {
    pub(crate) problem: Problem,
    points: Vec<CurvePoint>,
    notes: Vec<String>,
}

impl Problem {
    /// Solves the problem under each of several limits on sites. `solve` gets the problem with one
    /// limit, and returns a solver's answer to its instance, or `None` to end the curve there.
    ///
    /// It is an error if no limit would give a plan, or if the solver fails.
    pub fn curve(
        &self,
        limits: RangeInclusive<usize>,
        solve: impl FnMut(&Self) -> Option<Outcome>,
    ) -> Result<Curve, NoPlan> {
        Curve::new(self, limits, solve)
    }
}

impl Curve {
    pub(crate) fn new(
        problem: &Problem,
        limits: RangeInclusive<usize>,
        mut solve: impl FnMut(&Problem) -> Option<Outcome>,
    ) -> Result<Self, NoPlan> {
        problem.check_feasible()?;
        let (reduced, mut curve) =
            (problem.reduced(), Self { problem: problem.clone(), points: vec![], notes: vec![] });
        let (first, sites) = (*limits.start(), reduced.sites.len());
        if *limits.end() > sites.max(first) {
            curve.notes.push(format!("There are {sites} sites, so no higher limit is tried."));
        }
        let mut fewest = FewestSites::of(reduced);
        for limit in limits.take_while(|&it| it <= sites.max(first)) {
            let limited = (limit >= fewest.needed).then(|| problem.with_max_sites(limit).ok());
            let point = match limited.flatten() {
                Some(limited) => {
                    let Some(outcome) = solve(&limited) else {
                        curve.notes.push(format!("The search ended before the limit of {limit}."));
                        break;
                    };
                    curve.point(limit, &limited, outcome)?
                }
                None => CurvePoint::without_plan(limit, Status::Infeasible),
            };
            if point.status == Status::Infeasible {
                fewest = fewest.above(limit);
            } else if point.cost.is_some() {
                fewest.enough = Some(fewest.enough.map_or(limit, |it| it.min(limit)));
            }
            curve.points.push(point.or_better(curve.points.last()));
        }
        if curve.points.iter().any(|it| it.cost.is_none()) {
            curve.notes.push(fewest.describe(reduced));
        }
        Ok(curve)
    }

    /// It is an error if the solver has failed.
    fn point(
        &mut self,
        limit: usize,
        limited: &Problem,
        outcome: Outcome,
    ) -> Result<CurvePoint, NoPlan> {
        let (point, notes) = match outcome.status {
            Status::Infeasible => (CurvePoint::without_plan(limit, outcome.status), vec![]),
            Status::NoSolution => {
                (CurvePoint::without_plan(limit, outcome.status), Vec::from_iter(outcome.message))
            }
            _ => {
                limited.plan(outcome).map(|it| (CurvePoint::of(limit, &it), it.notes().to_vec()))?
            }
        };
        self.notes.extend(notes.iter().map(|note| format!("With a limit of {limit}: {note}")));
        Ok(point)
    }

    /// One for each limit, in ascending order.
    pub fn points(&self) -> &[CurvePoint] {
        &self.points
    }

    /// What a reader should know beside the points, such as the least limit that works.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// As [`Plan::distance_attribute`].
    pub fn distance_attribute(&self) -> Option<&str> {
        Measure::of(self.problem.reduced()).map(|measure| measure.name)
    }

    /// Such as `Mean latency (ms)`.
    pub(crate) fn distance_title(&self) -> Option<String> {
        let measure = Measure::of(self.problem.reduced())?;
        Some(match measure.words() {
            (what, unit) if unit.is_empty() => format!("Mean {what}"),
            (what, unit) => format!("Mean {what} ({})", unit.trim_start()),
        })
    }

    pub(crate) fn unserved_title(&self) -> &'static str {
        match self.problem.instance().data().periods.is_empty() {
            true => "Unserved demand",
            false => "Mean unserved demand",
        }
    }

    /// The points as a CSV file. The last column has the ids of the open sites.
    pub fn csv(&self) -> String {
        let distance = self.distance_attribute().map(|name| format!("mean_{name}"));
        let mut header =
            vec!["max_sites", "status", "open_sites", "cost", "lower_bound", "unserved"];
        header.extend(distance.as_deref().into_iter().chain(["data_centers"]));
        let sites = &self.problem.reduced().sites;
        let ids = |point: &CurvePoint| {
            point.open_sites.iter().map(|&it| sites[it].id.as_str()).collect::<Vec<_>>().join("; ")
        };
        let ids: Vec<String> = self.points.iter().map(ids).collect();
        let rows = self.points.iter().zip(&ids).map(|(it, ids)| {
            let open = Field::Count(it.open_sites.len() as u64);
            let mut row = vec![Field::Count(it.max_sites as u64), Field::Text(it.status.name())];
            row.push(if it.cost.is_some() { open } else { Field::Number(None) });
            row.extend([it.cost, it.lower_bound, it.unserved].map(Field::Number));
            row.extend(distance.as_ref().map(|_| Field::Number(it.mean_distance)));
            row.push(Field::Text(ids));
            row
        });
        cdcsp_text::csv(&header, rows)
    }

    /// The cost, the unserved demand and the mean distance against the limit, to be drawn with the
    /// methods of [`Picture`](crate::Picture).
    #[cfg(feature = "maps")]
    pub fn plot(&self, title: &str) -> impl crate::Picture + use<> {
        crate::plots::curve(self, title)
    }
}

impl fmt::Display for Curve {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let distance = self.distance_title();
        let mut titles = vec!["Limit", "Open sites", "Total cost", "Result", self.unserved_title()];
        titles.extend(distance.as_deref());
        let row = |it: &CurvePoint| {
            let mut cells = vec![
                Some(it.max_sites.to_string()),
                it.cost.map(|_| it.open_sites.len().to_string()),
                it.cost.map(money),
                Some(it.quality()),
                it.unserved.map(mean_amount),
            ];
            cells.extend(distance.as_ref().map(|_| it.mean_distance.map(significant)));
            cells.into_iter().map(Option::unwrap_or_default).collect()
        };
        let columns: Vec<_> = titles.iter().map(|&title| (title, title != "Result")).collect();
        let table = terminal_table(&columns, &self.points.iter().map(row).collect::<Vec<_>>());
        f.write_str(&printable(&table))?;
        self.notes.iter().try_for_each(|note| write!(f, "\n{}", printable(note)))
    }
}
