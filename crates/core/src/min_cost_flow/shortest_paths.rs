//! Successive shortest paths, which the tests compare the simplex method with. A search starts at
//! one cluster, and ends at the first pool with room.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Flow, Options, Transport};

/// How many of a cluster's sites a search looks at, before it sees whether it needs the next.
const SITES_AT_A_TIME: usize = 8;

/// A cluster starts with a list of so many of its cheapest sites, which grows fourfold whenever a
/// search comes to its end.
const FIRST_LISTED: usize = 32;

/// How a search came to a node.
#[derive(Clone, Copy)]
enum Arc {
    Start,
    /// From a cluster to a site, at this cost.
    Assign(usize, i64),
    /// From this site, back to a cluster that it serves.
    Release(usize),
    /// Along an outlet to its pool, or back to its site.
    Fill(usize),
    Drain(usize),
}

/// Nodes are the clusters, then the sites, then the pools.
struct Search<'a> {
    problem: &'a Transport<'a>,
    /// Each cluster's cheapest options in order, and whether it has more.
    lists: Vec<(Options, bool)>,
    flows: Vec<Vec<Flow>>,
    outlet_flows: Vec<u64>,
    room: Vec<u64>,
    /// Each site's and pool's outlets.
    outlets_at: Vec<Vec<usize>>,
    /// They start at zero and only fall, and keep every reduced cost at zero or above.
    potentials: Vec<i64>,
    distances: Vec<i64>,
    arcs: Vec<Arc>,
    reached: Vec<usize>,
    /// A distance, a node, and for a cluster how many of its sites have been looked at. Among
    /// equals the higher node comes first, which is the one nearer a pool.
    queue: BinaryHeap<(Reverse<i64>, usize, usize)>,
}

impl Transport<'_> {
    /// Each site's flows, or `None` if there is no solution. It runs on one thread.
    pub fn solve_without_limits(&self) -> Option<Vec<Vec<Flow>>> {
        let first_list = |(cluster, &demand): (usize, &u64)| match demand {
            0 => (Vec::new(), false),
            _ => self.cheapest(cluster, FIRST_LISTED),
        };
        let nodes = self.demands.len() + self.sites + self.pools.len();
        let mut search = Search {
            problem: self,
            lists: self.demands.iter().enumerate().map(first_list).collect(),
            flows: vec![Vec::new(); self.sites],
            outlet_flows: vec![0; self.outlets.len()],
            room: self.pools.clone(),
            outlets_at: vec![Vec::new(); nodes],
            potentials: vec![0; nodes],
            distances: vec![i64::MAX; nodes],
            arcs: vec![Arc::Start; nodes],
            reached: Vec::new(),
            queue: BinaryHeap::new(),
        };
        for (index, outlet) in self.outlets.iter().enumerate() {
            search.outlets_at[self.site_node(outlet.site)].push(index);
            search.outlets_at[self.pool_node(outlet.pool)].push(index);
        }
        for (cluster, &demand) in self.demands.iter().enumerate() {
            let mut left = demand;
            while left > 0 {
                let pool = search.nearest_room(cluster)?;
                left -= search.augment(pool, left);
            }
        }
        Some(search.flows)
    }

    fn cheapest(&self, cluster: usize, count: usize) -> (Options, bool) {
        let mut options = (self.options)(cluster);
        let has_more = options.len() > count;
        if has_more {
            options.select_nth_unstable(count);
        }
        let mut cheapest = options[..count.min(options.len())].to_vec();
        cheapest.sort_unstable();
        (cheapest, has_more)
    }
}

impl Search<'_> {
    fn relax(&mut self, from: usize, to: usize, cost: i64, arc: Arc) {
        let distance = self.distances[from] + cost + self.potentials[from] - self.potentials[to];
        if distance < self.distances[to] {
            self.reached.extend((self.distances[to] == i64::MAX).then_some(to));
            (self.distances[to], self.arcs[to]) = (distance, arc);
            self.queue.push((Reverse(distance), to, 0));
        }
    }

    /// Dijkstra's search, which then moves the potentials. It returns a pool.
    fn nearest_room(&mut self, start: usize) -> Option<usize> {
        self.reached.drain(..).for_each(|node| self.distances[node] = i64::MAX);
        self.queue.clear();
        (self.distances[start], self.arcs[start]) = (0, Arc::Start);
        self.reached.push(start);
        self.queue.push((Reverse(0), start, 0));
        loop {
            let (Reverse(distance), node, seen) = self.queue.pop()?;
            match node.checked_sub(self.problem.pool_node(0)) {
                _ if seen == 0 && distance > self.distances[node] => {}
                Some(pool) if self.room[pool] > 0 => {
                    for &node in &self.reached {
                        self.potentials[node] += (self.distances[node] - distance).min(0);
                    }
                    return Some(pool);
                }
                Some(_) => self.leave_pool(node),
                None if node < self.problem.demands.len() => self.leave_cluster(node, seen),
                None => self.leave_site(node),
            }
        }
    }

    fn leave_cluster(&mut self, cluster: usize, seen: usize) {
        let (problem, next) = (self.problem, seen + SITES_AT_A_TIME);
        let (list, has_more) = &self.lists[cluster];
        if *has_more && next >= list.len() {
            self.lists[cluster] = problem.cheapest(cluster, 4 * list.len());
        }
        for position in seen..next.min(self.lists[cluster].0.len()) {
            let (cost, site) = self.lists[cluster].0[position];
            self.relax(cluster, problem.site_node(site), cost, Arc::Assign(cluster, cost));
        }
        // No site's potential is above zero, so none of the rest can be reached sooner than this.
        if let Some(&(cost, _)) = self.lists[cluster].0.get(next) {
            let soonest = self.distances[cluster] + cost + self.potentials[cluster];
            self.queue.push((Reverse(soonest), cluster, next));
        }
    }

    fn leave_site(&mut self, node: usize) {
        let (problem, site) = (self.problem, node - self.problem.demands.len());
        for position in 0..self.outlets_at[node].len() {
            let index = self.outlets_at[node][position];
            if self.outlet_flows[index] < problem.outlets[index].capacity {
                self.relax(
                    node,
                    problem.pool_node(problem.outlets[index].pool),
                    0,
                    Arc::Fill(index),
                );
            }
        }
        for position in 0..self.flows[site].len() {
            let Flow { cluster, cost, .. } = self.flows[site][position];
            self.relax(node, cluster, -cost, Arc::Release(site));
        }
    }

    fn leave_pool(&mut self, node: usize) {
        for position in 0..self.outlets_at[node].len() {
            let index = self.outlets_at[node][position];
            if self.outlet_flows[index] > 0 {
                self.relax(
                    node,
                    self.problem.site_node(self.problem.outlets[index].site),
                    0,
                    Arc::Drain(index),
                );
            }
        }
    }

    /// The path to a node, from its end.
    fn path(&self, mut node: usize) -> Vec<(usize, Arc)> {
        let (problem, mut path) = (self.problem, Vec::new());
        loop {
            let previous = match self.arcs[node] {
                Arc::Start => return path,
                Arc::Assign(cluster, _) => cluster,
                Arc::Release(site) => problem.site_node(site),
                Arc::Fill(outlet) => problem.site_node(problem.outlets[outlet].site),
                Arc::Drain(outlet) => problem.pool_node(problem.outlets[outlet].pool),
            };
            path.push((node, self.arcs[node]));
            node = previous;
        }
    }

    /// Sends as much as fits along the path to the pool, and returns that.
    fn augment(&mut self, pool: usize, max_units: u64) -> u64 {
        let (problem, path) = (self.problem, self.path(self.problem.pool_node(pool)));
        let capacity = |&(node, arc): &(usize, Arc)| match arc {
            Arc::Release(site) => {
                self.flows[site].iter().filter(|it| it.cluster == node).map(|it| it.units).sum()
            }
            Arc::Fill(outlet) => problem.outlets[outlet].capacity - self.outlet_flows[outlet],
            Arc::Drain(outlet) => self.outlet_flows[outlet],
            Arc::Start | Arc::Assign(..) => u64::MAX,
        };
        let units = path.iter().map(capacity).fold(max_units.min(self.room[pool]), u64::min);
        for (node, arc) in path {
            match arc {
                Arc::Assign(cluster, cost) => {
                    let flows = &mut self.flows[node - problem.demands.len()];
                    match flows.iter_mut().find(|flow| flow.cluster == cluster) {
                        Some(flow) => flow.units += units,
                        None => flows.push(Flow { cluster, units, cost }),
                    }
                }
                Arc::Release(site) => self.flows[site].retain_mut(|flow| {
                    flow.units -= if flow.cluster == node { units } else { 0 };
                    flow.units > 0
                }),
                Arc::Fill(outlet) => self.outlet_flows[outlet] += units,
                Arc::Drain(outlet) => self.outlet_flows[outlet] -= units,
                Arc::Start => {}
            }
        }
        self.room[pool] -= units;
        units
    }
}
