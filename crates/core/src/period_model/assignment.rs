//! The cheapest assignment of every period's demand to given sites.

use super::{Flow, FlowEnd, PeriodModel, Support};
use crate::index::ClusterIndex;
use crate::instance::Instance;
use crate::site_set::SiteSet;
use crate::solution::Assignment;

/// The served units of least cost, when all these sites are open and their minimums are paid.
/// `None` if the sites cannot serve some period. It does not look at the limit on sites.
pub fn assign(instance: &Instance, open: &SiteSet) -> Option<Vec<Assignment>> {
    let model = PeriodModel::new(instance, |site| open.contains(site));
    let (mut support, mut flow) = (Support::default(), Flow::default());
    support.set(&model, |_| 1.0);
    // Each period starts from the prices of the one before.
    let mut prices: Vec<f64> = model.sites.iter().map(|site| site.variable).collect();
    let mut assignments = Vec::new();
    for period in 0..model.periods() {
        let demands = model.demands(period);
        let end = match model.has_pair_costs {
            true => flow.minimise(&support, demands, &|site| prices[site], &|| false),
            false => flow.fill_greedily(&support, demands),
        };
        (end == FlowEnd::Served).then_some(())?;
        let members = support.members.iter().zip(&flow.site_prices);
        members.for_each(|(member, &price)| prices[member.site] = price);
        let first = assignments.len();
        // Each class's flow is shared among its clusters in turn.
        let mut next: Vec<usize> = (0..model.classes()).map(|it| support.span(it).start).collect();
        for (cluster, &demand) in instance.demands_in(period).iter().enumerate() {
            let (receiver, mut missing) =
                (instance.in_period(ClusterIndex(cluster), period), demand);
            while missing > 0 {
                let position = &mut next[model.class_of[cluster] as usize];
                let units = missing.min(flow.units[*position] as u64);
                if units == 0 {
                    *position += 1;
                    continue;
                }
                let site = support.members[support.pairs[*position].member as usize].site;
                assignments.push(Assignment::new(site, receiver.0, units));
                flow.units[*position] -= units as f64;
                missing -= units;
            }
        }
        assignments[first..].sort_unstable();
    }
    Some(assignments)
}
