//! Presolve on lists: the reductions, and the components of what remains.

use std::borrow::Cow;

use crate::lists::Lists;
use crate::site_set::SiteSet;
use crate::solvers::Monitor;
use crate::solvers::compact::incidence::Incidence;
use crate::solvers::compact::reduction::{Effort, Reduction, Unreduced};
use crate::{Instance, bits};

/// The entries of lists that presolve may visit for each eligible pair, and at the least. Where it
/// needs more, as with long lists and no geography, it seldom finds much.
const PRESOLVE_VISITS_PER_PAIR: u64 = 20;
const MIN_PRESOLVE_VISITS: u64 = 200_000_000;
/// The clusters that are transposed between two looks at the clock.
const CLUSTERS_IN_A_STEP: usize = 1024;
/// The lists are written afresh when only this share of the sites or of the clusters is left.
const SHORTEN_BELOW: f64 = 0.6;

/// The sites and clusters of a component, in the order of a breadth-first search. Neighbours then
/// lie close together in memory, which makes every later pass quicker.
#[derive(Default)]
pub struct Members {
    pub sites: Vec<u32>,
    pub clusters: Vec<u32>,
}

/// `None` if the monitor stops it. The lists that it builds are about as large as the components'
/// models, and are gone before those are built.
pub fn presolve(
    instance: &Instance,
    sites_of: &Lists,
    monitor: &Monitor,
) -> Option<(Reduction, Vec<Members>)> {
    let (sites, mut demand) = (&instance.sites, instance.demand.clone());
    let (mut sites_of, mut forced) = (Cow::Borrowed(sites_of), Vec::new());
    let mut allowed = SiteSet::with(sites.len(), |_| true);
    loop {
        let classes_of = transposed(&sites_of, monitor)?;
        let model =
            Unreduced { sites, demand: &demand, sites_of: &*sites_of, classes_of: &classes_of };
        let visits = PRESOLVE_VISITS_PER_PAIR * sites_of.entries().len() as u64;
        let effort =
            Effort { most_visits: visits.max(MIN_PRESOLVE_VISITS), pauses_below: SHORTEN_BELOW };
        let mut left = model.reduce(&allowed, &[], effort, monitor);
        forced.append(&mut left.forced);
        if monitor.must_stop() {
            return None;
        }
        if !left.is_paused {
            let components = components(&model, &left);
            return Some((Reduction { forced, ..left }, components));
        }
        drop(classes_of);
        let mut shorter = Lists::new(sites.len());
        for (cluster, units) in demand.iter_mut().enumerate() {
            if bits::contains(&left.classes, cluster) {
                shorter.push(sites_of.row_within(cluster, left.sites.words()).map(|it| it as u32));
            } else {
                *units = 0;
                shorter.push([]);
            }
        }
        (sites_of, allowed) = (Cow::Owned(shorter), left.sites);
    }
}

/// The clusters of each site, in no particular order. `None` if the monitor stops it.
fn transposed(sites_of: &Lists, monitor: &Monitor) -> Option<Lists> {
    let goes_on = || (!monitor.must_stop()).then_some(());
    goes_on()?;
    // Clusters with the same first site share many others too.
    let mut order: Vec<usize> = (0..sites_of.rows()).collect();
    order.sort_by_cached_key(|&cluster| sites_of.row(cluster).first());
    let in_time = order.chunks(CLUSTERS_IN_A_STEP).take_while(|_| goes_on().is_some());
    let classes_of = sites_of.transposed_in(in_time.flatten().copied());
    goes_on().map(|()| classes_of)
}

fn components(model: &Unreduced<Lists>, left: &Reduction) -> Vec<Members> {
    let (mut sites, mut clusters) = (left.sites.words().to_vec(), left.classes.clone());
    let take = |candidates: &[u32], unplaced: &mut [u64], placed: &mut Vec<u32>| {
        for &index in candidates {
            if bits::contains(unplaced, index as usize) {
                bits::remove(unplaced, index as usize);
                placed.push(index);
            }
        }
    };
    let mut components = Vec::new();
    for first in bits::ones(&left.classes) {
        let (mut members, mut next) = (Members::default(), 0);
        take(&[first as u32], &mut clusters, &mut members.clusters);
        while let Some(&cluster) = members.clusters.get(next) {
            next += 1;
            let known = members.sites.len();
            take(model.sites_of.row(cluster as usize), &mut sites, &mut members.sites);
            for &site in &members.sites[known..] {
                take(model.classes_of.row(site as usize), &mut clusters, &mut members.clusters);
            }
        }
        if !members.clusters.is_empty() {
            components.push(members);
        }
    }
    components
}
