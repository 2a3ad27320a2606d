//! Regions: groups of neighbouring open sites, which are taken out of a plan, improved, and put
//! back.

use rand_chacha::rand_core::RngCore;
use rustc_hash::FxHashMap;

use super::plan::{Plan, Service, Share};
use crate::list_model::ListModel;

/// The random walks from each site of a region, by which it finds its neighbours.
const WALKS: usize = 24;

/// Takes a region of at most `size` sites out of the plan. It starts at `first`, and grows by the
/// open site at which most walks have ended. The visits of pairs are added to `visits`.
///
/// A walk goes from one of a site's classes to any of its sites, on to any of that site's classes,
/// and ends at the open sites of that class. Two open sites are thus neighbours if a third could
/// take over a part of both, even if they share no class.
pub fn take(
    model: &ListModel,
    plan: &mut Plan,
    (first, size): (usize, usize),
    random: &mut impl RngCore,
    visits: &mut u64,
) -> Vec<Service> {
    let (mut region, mut links) = (Vec::new(), FxHashMap::<usize, usize>::default());
    let mut next = Some(first);
    while let Some(site) = next.filter(|_| region.len() < size) {
        links.remove(&site);
        let service = plan.take(site);
        for walk in 0..WALKS {
            let mut class = any(&service.shares, random).class as usize;
            // The short walks find the sites that can take over load without a third.
            if walk % 3 > 0 {
                let third = any(model.sites_of.row(class), random) as usize;
                class = any(model.classes_of.row(third), random) as usize;
            }
            let sites = model.sites_of.row(class);
            *visits += (sites.len() + WALKS) as u64;
            let open = sites.iter().map(|&it| it as usize).filter(|&it| plan.open().contains(it));
            open.for_each(|neighbour| *links.entry(neighbour).or_default() += 1);
        }
        region.push(service);
        *visits += links.len() as u64;
        next = links.iter().max_by_key(|&(&site, &count)| (count, site)).map(|(&site, _)| site);
    }
    region
}

/// There must be at least one item.
fn any<T: Copy>(items: &[T], random: &mut impl RngCore) -> T {
    items[random.next_u32() as usize % items.len()]
}

/// Gives the open sites outside the region all the load that they can take at no higher price.
/// Their spare capacity thereby moves into the region, where the search can use it.
pub fn hand_over(model: &ListModel, plan: &mut Plan, region: &mut [Service]) {
    region.iter_mut().for_each(|service| hand_over_from(model, plan, service));
}

fn hand_over_from(model: &ListModel, plan: &mut Plan, service: &mut Service) {
    let own = model.sites[service.site];
    for share in &mut service.shares {
        for site in model.sites_of.row(share.class as usize).iter().map(|&it| it as usize) {
            if !plan.open().contains(site) {
                continue;
            }
            let (other, load) = (model.sites[site], plan.service(site).load);
            let free = if other.variable == 0.0 { other.max } else { other.min };
            let mut room = free.saturating_sub(load);
            if other.variable <= own.variable {
                room = room.max((other.max - load).min(service.load.saturating_sub(own.min)));
            }
            let units = room.min(share.units);
            if units > 0 {
                plan.add(site, Share { class: share.class, units }, &model.demand);
                share.units -= units;
                service.load -= units;
            }
        }
    }
    service.shares.retain(|share| share.units > 0);
}

/// Whether the plan has room for these services. Another region may have opened the same site.
pub fn fits(model: &ListModel, plan: &Plan, region: &[Service]) -> bool {
    region.iter().all(|it| plan.service(it.site).load + it.load <= model.sites[it.site].max)
}

pub fn put_back(model: &ListModel, plan: &mut Plan, region: &[Service]) {
    for service in region {
        service.shares.iter().for_each(|&share| plan.add(service.site, share, &model.demand));
    }
}
