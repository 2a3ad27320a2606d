//! A maximum flow from clusters to sites, for eligibility that is kept as lists. It uses Dinic's
//! algorithm, and its time and memory follow the eligible pairs.

use crate::lists::Lists;

/// The level of a site or cluster that no path reaches, or from which no path leads on.
const UNREACHED: u32 = u32::MAX;

pub struct ListFlow<'a> {
    sites_of: &'a Lists,
    /// The demand of each cluster that is not served.
    pub missing: Vec<u64>,
    room: Vec<u64>,
    /// Each site's clusters and their units. A cluster may appear more than once.
    served: Vec<Vec<(u32, u64)>>,
}

/// Where the search of one phase stands at each site, or at each cluster.
struct Layer {
    /// The number of sites before it on a shortest path from a cluster that is short.
    levels: Vec<u32>,
    /// The position of the first arc that may still lead to room.
    next_arcs: Vec<usize>,
}

impl Layer {
    fn new(size: usize) -> Self {
        Self { levels: vec![UNREACHED; size], next_arcs: vec![0; size] }
    }
}

impl<'a> ListFlow<'a> {
    /// Serves as much of the demand as the capacities allow.
    pub fn maximum(sites_of: &'a Lists, demand: &[u64], capacities: Vec<u64>) -> Self {
        let served = vec![Vec::new(); capacities.len()];
        Self::completing(sites_of, demand.to_vec(), capacities, served)
    }

    /// Starts from a flow that has `served` some clusters and has left each site some `room`.
    pub fn completing(
        sites_of: &'a Lists,
        missing: Vec<u64>,
        room: Vec<u64>,
        served: Vec<Vec<(u32, u64)>>,
    ) -> Self {
        let mut flow = Self { sites_of, missing, room, served };
        flow.serve_directly();
        while flow.run_phase() {}
        flow
    }

    /// A site's clusters with their units. A cluster may appear more than once.
    pub fn shares(&self, site: usize) -> impl Iterator<Item = (u32, u64)> + '_ {
        self.served[site].iter().copied().filter(|&(_, units)| units > 0)
    }

    /// The clusters to which a site gives any units. One may appear more than once.
    pub fn served_by(&self, site: usize) -> impl Iterator<Item = usize> + '_ {
        self.served[site].iter().filter(|it| it.1 > 0).map(|it| it.0 as usize)
    }

    fn serve_directly(&mut self) {
        for (cluster, sites) in self.sites_of.iter().enumerate() {
            for &site in sites {
                if self.missing[cluster] == 0 {
                    break;
                }
                self.augment(&[(cluster, site as usize)], &[]);
            }
        }
    }

    /// Augments along paths that are shortest to their last site, until none is left. Returns
    /// whether there was any.
    fn run_phase(&mut self) -> bool {
        let short: Vec<usize> =
            (0..self.missing.len()).filter(|&it| self.missing[it] > 0).collect();
        self.served.iter_mut().for_each(|shares| shares.retain(|it| it.1 > 0));
        let [mut clusters, mut sites] = self.layers(&short);
        let mut has_augmented = false;
        for cluster in short {
            while self.missing[cluster] > 0
                && let Some(path) = self.find_path(cluster, &mut clusters, &mut sites)
            {
                self.augment(&path, &sites.next_arcs);
                has_augmented = true;
            }
        }
        has_augmented
    }

    /// A breadth-first search from the short clusters.
    fn layers(&self, short: &[usize]) -> [Layer; 2] {
        let (mut clusters, mut sites) =
            (Layer::new(self.missing.len()), Layer::new(self.room.len()));
        short.iter().for_each(|&cluster| clusters.levels[cluster] = 0);
        let mut queue = std::collections::VecDeque::from(short.to_vec());
        while let Some(cluster) = queue.pop_front() {
            let level = clusters.levels[cluster];
            for site in self.sites_of.row(cluster).iter().map(|&site| site as usize) {
                if sites.levels[site] != UNREACHED {
                    continue;
                }
                sites.levels[site] = level;
                for next in self.served_by(site) {
                    if clusters.levels[next] == UNREACHED {
                        clusters.levels[next] = level + 1;
                        queue.push_back(next);
                    }
                }
            }
        }
        [clusters, sites]
    }

    /// A depth-first search for a site with room. Each step of the path is a cluster and a site
    /// that takes it on. That site gives up the cluster of the next step.
    fn find_path(
        &self,
        start: usize,
        clusters: &mut Layer,
        sites: &mut Layer,
    ) -> Option<Vec<(usize, usize)>> {
        let (mut path, mut cluster) = (Vec::new(), start);
        loop {
            let level = path.len() as u32;
            let Some(&site) = self.sites_of.row(cluster).get(clusters.next_arcs[cluster]) else {
                clusters.levels[cluster] = UNREACHED;
                (cluster, _) = path.pop()?;
                continue;
            };
            let site = site as usize;
            if self.room[site] > 0 {
                path.push((cluster, site));
                return Some(path);
            }
            if sites.levels[site] != level {
                clusters.next_arcs[cluster] += 1;
                continue;
            }
            let leads_on = |&(next, units): &(u32, u64)| {
                units > 0 && clusters.levels[next as usize] == level + 1
            };
            match self.served[site][sites.next_arcs[site]..].iter().position(leads_on) {
                Some(skipped) => {
                    sites.next_arcs[site] += skipped;
                    path.push((cluster, site));
                    cluster = self.served[site][sites.next_arcs[site]].0 as usize;
                }
                None => sites.levels[site] = UNREACHED,
            }
        }
    }

    /// Sends as much as fits along a path. `given_up` has, for each site on the way, the position
    /// of the share that it gives up.
    fn augment(&mut self, path: &[(usize, usize)], given_up: &[usize]) {
        let Some((&(_, last_site), inner)) = path.split_last() else { return };
        let start = path[0].0;
        let shares = inner.iter().map(|&(_, site)| self.served[site][given_up[site]].1);
        let units = shares.fold(self.missing[start].min(self.room[last_site]), u64::min);
        if units == 0 {
            return;
        }
        self.missing[start] -= units;
        self.room[last_site] -= units;
        inner.iter().for_each(|&(_, site)| self.served[site][given_up[site]].1 -= units);
        for &(cluster, site) in path {
            match self.served[site].last_mut().filter(|last| last.0 as usize == cluster) {
                Some(last) => last.1 += units,
                None => self.served[site].push((cluster as u32, units)),
            }
        }
    }
}
