//! Which periods bind: how far each one's demand could grow before the open sites run out of room.

use cdcsp_text::{listed, significant};

use crate::allocation::Allocation;

/// A period binds if its demand could grow by less than this share.
pub const MAX_BINDING_HEADROOM: f64 = 0.05;
const MAX_NAMED: usize = 5;

/// For each period, the share by which its served demand could grow, in all clusters alike, if the
/// open sites were used in the best way. It is infinite if no capacity limits that.
pub type Headrooms = Vec<f64>;

/// The result is empty if the problem has no periods.
pub fn of(plan: &Allocation) -> Headrooms {
    let (problem, instance) = (plan.problem, &plan.problem.instance);
    let capacity = |site: usize| match problem.unlimited[site] {
        true => None,
        false => Some(problem.sites[site].max_capacity as u64),
    };
    let sites: Vec<_> = plan.open.iter().map(|it| (it.site, capacity(it.site))).collect();
    let mut unserved = plan.unserved.iter().peekable();
    let served_in = |period: usize| {
        let mut served = instance.demands_in(period).to_vec();
        served[problem.clusters..].fill(0);
        while let Some(it) = unserved.next_if(|it| it.period == period) {
            served[it.cluster] = served[it.cluster].saturating_sub(it.units);
        }
        served
    };
    let demands = (0..plan.periods().len()).map(served_in);
    cdcsp_core::growth_factors(instance, &sites, demands).into_iter().map(|it| it - 1.0).collect()
}

pub fn binds(headroom: f64) -> bool {
    headroom < MAX_BINDING_HEADROOM
}

/// `None` if the problem has no periods.
pub fn describe(plan: &Allocation, headrooms: &Headrooms) -> Option<String> {
    let mut order: Vec<usize> = (0..headrooms.len()).collect();
    // Among the periods without any room, those that leave the most unserved come first.
    let unserved = plan.unserved_totals();
    order.sort_by(|&a, &b| {
        headrooms[a].total_cmp(&headrooms[b]).then(unserved[b].cmp(&unserved[a]))
    });
    let tightest = *order.first()?;
    if headrooms[tightest].is_infinite() {
        return Some("No period binds, as no capacity limits the demand that is served.".into());
    }
    let named = |&period: &usize| {
        format!("{} ({}%)", plan.periods()[period].id, significant(100.0 * headrooms[period]))
    };
    order.retain(|&period| binds(headrooms[period]));
    let limit = 100.0 * MAX_BINDING_HEADROOM;
    Some(match order.is_empty() {
        true => format!(
            "No period binds: in each, the open sites could serve at least {limit}% more in every \
             cluster. The least room is in {}.",
            named(&tightest)
        ),
        false => format!(
            "Periods that bind, as the open sites could not serve {limit}% more in every cluster: \
             {} of {}. They have room for this much more: {}.",
            order.len(),
            headrooms.len(),
            listed(order.iter().map(named), MAX_NAMED)
        ),
    })
}
