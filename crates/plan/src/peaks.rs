//! What a plan for all periods saves over planning for the peaks.

use std::collections::BTreeSet;
use std::fmt;

use cdcsp_core::{Evaluator, Instance, Limits, PairCosts, SiteIndex, Status, check};
use cdcsp_formats::problem::Problem;
use cdcsp_text::{money, significant};

use crate::error::NoPlan;
use crate::side_search::{self, Stop};
use crate::summary::gap;

/// A plan compared with planning for the peaks. Printing it says what was compared.
///
/// Planning for the peaks chooses sites as if every cluster always had its highest demand, with the
/// same costs and the same limit on sites. All those sites stay open, and serve the real periods at
/// least cost.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PeakComparison {
    /// The number of sites that planning for the peaks opens.
    pub sites: usize,
    /// What those sites cost over the real periods.
    pub cost: f64,
    /// That cost minus the plan's own. It is negative if the plan is dearer.
    pub saving: f64,
    /// Whether those sites are proven to be a cheapest choice for the peaks.
    pub is_proven: bool,
    /// How far their cost for the peaks may be above the least, as a percentage.
    gap: Option<f64>,
}

/// One period with each cluster's peak, which weighs as much as all periods together.
fn peak_instance(instance: &Instance) -> Result<Instance, NoPlan> {
    let (mut data, weight) = (instance.data().clone(), instance.total_weight());
    data.periods.clear();
    data.user_clusters.iter_mut().for_each(|it| it.period_demands = Vec::new());
    // Equal weights add up to 1 only roughly.
    let weight = if (weight - 1.0).abs() < 1e-9 { 1.0 } else { weight };
    data.data_centers.iter_mut().for_each(|it| it.variable_cost *= weight);
    match &mut data.pair_costs {
        Some(PairCosts::Matrix(rows)) => rows.iter_mut().flatten().for_each(|it| *it *= weight),
        Some(PairCosts::Listed(rows)) => rows.iter_mut().flatten().for_each(|it| it.1 *= weight),
        Some(PairCosts::PerKm(price)) => *price *= weight,
        _ => {}
    }
    Instance::new(data).map_err(|cause| no_comparison(Status::Failed, &cause.to_string()))
}

/// The least cost when these sites are open. One that no period needs has been built all the same,
/// and pays its fixed cost and its minimum.
fn cost_of_sites(problem: &Problem, mut sites: BTreeSet<SiteIndex>) -> Option<f64> {
    let instance = &problem.instance;
    let usable = sites.iter().copied().chain(problem.given_sites());
    let assignments = Evaluator::new(instance).assign(usable)?;
    assignments.iter().filter(|it| it.units > 0).for_each(|it| _ = sites.remove(&it.site));
    let idle_cost = |site: &SiteIndex| {
        let (data, minimum) =
            (&instance.data().data_centers[site.0], *instance.capacity(*site).start());
        data.fixed_cost + data.variable_cost * minimum as f64 * instance.total_weight()
    };
    Some(check(instance, &assignments).ok()?.total + sites.iter().map(idle_cost).sum::<f64>())
}

fn no_comparison(status: Status, cause: &str) -> NoPlan {
    let reason = format!("This plan cannot be compared with planning for the peaks: {cause}.");
    NoPlan { status, reason }
}

impl PeakComparison {
    pub(crate) fn new(
        problem: &Problem,
        own_cost: f64,
        limits: &Limits,
        stop: Stop,
    ) -> Result<Self, NoPlan> {
        let peaks = peak_instance(&problem.instance)?;
        let outcome = side_search::solve(&peaks, limits, stop);
        let cause = match (outcome.status, peaks.max_open()) {
            (Status::Optimal | Status::Feasible, _) => None,
            (Status::Infeasible, None) => Some("no sites can serve all clusters' peaks at once"),
            (Status::Infeasible, Some(_)) => {
                Some("no sites within the limit can serve all clusters' peaks at once")
            }
            _ => Some(outcome.message.as_deref().unwrap_or("no plan for the peaks was found")),
        };
        cause.map_or(Ok(()), |cause| Err(no_comparison(outcome.status, cause)))?;
        let rejected = || no_comparison(Status::Failed, "the checker rejects the plan for those");
        let for_peaks = check(&peaks, &outcome.assignments).map_err(|_| rejected())?.total;
        let chosen = outcome.assignments.iter().filter(|it| it.units > 0).map(|it| it.site);
        let cost = cost_of_sites(problem, chosen.collect()).ok_or_else(rejected)?;
        let used = outcome.assignments.iter().filter_map(|it| problem.own_site(it.site));
        let forced = (0..problem.sites.len()).filter(|&site| problem.must_open[site]);
        let own_sites: BTreeSet<usize> = used.chain(forced).collect();
        Ok(Self {
            sites: own_sites.len(),
            cost,
            saving: cost - own_cost,
            is_proven: outcome.status == Status::Optimal,
            gap: outcome.lower_bound.map(|bound| gap(for_peaks, bound)),
        })
    }
}

impl fmt::Display for PeakComparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let difference = money(self.saving.abs());
        let share = significant(100.0 * self.saving.abs() / self.cost);
        match self.saving {
            saving if saving.abs() <= 1e-9 * self.cost => {
                f.write_str("This plan costs the same as")?
            }
            0.0.. => write!(f, "This plan saves {difference} ({share}%) over")?,
            _ => write!(f, "This plan costs {difference} more than")?,
        }
        write!(
            f,
            " planning for the peaks, which opens {} of the sites and costs {}.\nThose sites are \
             chosen as if every cluster always had its highest demand, and all stay open to serve \
             the real periods at least cost. ",
            self.sites,
            money(self.cost)
        )?;
        match (self.is_proven, self.gap) {
            (true, _) => f.write_str("They are proven optimal for the peaks."),
            (false, gap) => write!(
                f,
                "They are not proven optimal for the peaks{}, so a better choice could change this \
                 difference.",
                gap.map_or(String::new(), |it| format!(" (the gap is {}%)", significant(it)))
            ),
        }
    }
}
