//! Partition crossover for covering models: the best of two covers, place by place.
//!
//! Two covers of a large model differ in many separate places, and each is the better one in some.

use super::plan::{Plan, Share};
use crate::bits;
use crate::list_model::ListModel;
use crate::site_set::SiteSet;

/// A plan that is no dearer than either the cover `own` or the cover `other`.
pub fn best_of_both(model: &ListModel, own: &SiteSet, other: &[u32]) -> Plan {
    let other = SiteSet::of(model.sites.len(), other.iter().map(|&site| site as usize));
    let mut uncovered = bits::from_indices(model.demand.len(), 0..model.demand.len());
    let mut plan = Plan::empty(model.sites.len());
    own.common(&other).for_each(|site| open(model, site, &mut uncovered, &mut plan));

    let differs = |site: usize| own.contains(site) != other.contains(site);
    let mut unplaced = SiteSet::with(model.sites.len(), differs);
    for first in unplaced.clone().iter() {
        if unplaced.contains(first) {
            let group = linked_sites(model, first, &uncovered, &mut unplaced);
            let (ours, theirs): (Vec<_>, Vec<_>) = group.iter().partition(|&&it| own.contains(it));
            let cost = |sites: &[usize]| sites.iter().map(|&it| model.sites[it].fixed).sum::<f64>();
            let cheaper = if cost(&theirs) < cost(&ours) { theirs } else { ours };
            cheaper.into_iter().for_each(|site| open(model, site, &mut uncovered, &mut plan));
        }
    }
    plan
}

/// Takes the sites that uncovered classes link to `first` out of `unplaced`. Either cover's sites
/// among them serve all those classes.
fn linked_sites(
    model: &ListModel,
    first: usize,
    uncovered: &[u64],
    unplaced: &mut SiteSet,
) -> Vec<usize> {
    let (mut group, mut next) = (vec![first], 0);
    unplaced.remove(first);
    while let Some(&site) = group.get(next) {
        next += 1;
        let classes = model.classes_of.row(site).iter().map(|&class| class as usize);
        for class in classes.filter(|&class| bits::contains(uncovered, class)) {
            for other in model.sites_of.row(class).iter().map(|&other| other as usize) {
                if unplaced.contains(other) {
                    unplaced.remove(other);
                    group.push(other);
                }
            }
        }
    }
    group
}

/// Gives a site all the uncovered classes that it reaches.
fn open(model: &ListModel, site: usize, uncovered: &mut [u64], plan: &mut Plan) {
    for &class in model.classes_of.row(site) {
        if bits::contains(uncovered, class as usize) {
            bits::remove(uncovered, class as usize);
            plan.add(site, Share { class, units: model.demand[class as usize] }, &model.demand);
        }
    }
}
