//! The two move procedures (Section IV-B), and the long-term memory that caches their results
//! (Section IV-D).

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::bits;
use crate::instance::usable_by;
use crate::site_set::SiteSet;
use crate::solution::Assignment;
use crate::solvers::bitset_instance::BitsetInstance;
use crate::solvers::priority::{Greedy, Priority, Solution};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    Open(usize),
    Close(usize),
}

impl Move {
    pub fn site(self) -> usize {
        let (Self::Open(site) | Self::Close(site)) = self;
        site
    }
}

pub struct Neighbourhood<'a> {
    instance: &'a BitsetInstance<'a>,
    greedy: Greedy<'a>,
    /// Sites by descending variable cost.
    dearest_first: Vec<usize>,
    /// The current solution: each site's assignments.
    current: Vec<Vec<Assignment>>,
    open: SiteSet,
    /// The open sites of the neighbour that is being evaluated.
    key: SiteSet,
    /// The neighbour for each set of open sites. `None` means that the start heuristic failed on
    /// that set.
    memory: FxHashMap<SiteSet, Option<Arc<Solution>>>,
    /// How many more assignments the memory may store.
    room: usize,
}

impl<'a> Neighbourhood<'a> {
    pub fn new(
        instance: &'a BitsetInstance<'a>,
        heuristic: Priority,
        start: Arc<Solution>,
        memory_limit: usize,
    ) -> Self {
        let sites = instance.sites.len();
        let mut neighbourhood = Self {
            instance,
            greedy: Greedy::new(instance, heuristic),
            dearest_first: usable_by(&instance.sites, |site| -site.variable),
            current: vec![Vec::new(); sites],
            open: SiteSet::empty(sites),
            key: SiteSet::empty(sites),
            memory: FxHashMap::default(),
            room: memory_limit,
        };
        neighbourhood.move_to(start.clone());
        neighbourhood.memory.insert(neighbourhood.open.clone(), Some(start));
        neighbourhood
    }

    /// Makes this the current solution. A site without load is closed.
    pub fn move_to(&mut self, solution: Arc<Solution>) {
        self.current.iter_mut().for_each(Vec::clear);
        self.open.clear();
        for assignment in &solution.assignments {
            self.current[assignment.site.0].push(*assignment);
            self.open.insert(assignment.site.0);
        }
    }

    pub fn offers(&self, candidate: Move) -> bool {
        self.open.contains(candidate.site()) == matches!(candidate, Move::Close(_))
    }

    /// The paper's `transformSolution`. `None` for an infeasible closing, or an opening that shifts
    /// nothing.
    pub fn transform(&mut self, candidate: Move) -> Option<Arc<Solution>> {
        self.key.copy_from(&self.open);
        match candidate {
            Move::Open(site) => self.key.insert(site),
            Move::Close(site) => self.key.remove(site),
        }
        let assignments = match (self.memory.get(&self.key), candidate) {
            // A remembered solution may have left this site without load. It then does not count as
            // opening the site.
            (Some(Some(known)), Move::Open(site))
                if known.assignments.iter().any(|used| used.site.0 == site) =>
            {
                return Some(known.clone());
            }
            (Some(Some(known)), Move::Close(_)) => return Some(known.clone()),
            (Some(None), Move::Close(_)) => return None,
            (_, Move::Open(site)) => Some(self.shift_to(site)?),
            (None, Move::Close(_)) => {
                self.greedy.run(&self.key, true).then(|| self.greedy.assignments.clone())
            }
        };
        let neighbour =
            assignments.map(|assignments| Arc::new(Solution::new(self.instance, assignments)));
        if self.room > 0 {
            let size = self.key.words().len()
                + neighbour.as_ref().map_or(0, |solution| solution.assignments.len());
            self.room = self.room.saturating_sub(size);
            self.memory.insert(self.key.clone(), neighbour.clone());
        }
        neighbour
    }

    /// Shifts eligible assignments to a new site, the most expensive first, as long as the new site
    /// is cheaper and has room. The assignments of one site are taken in the order of the current
    /// solution.
    fn shift_to(&self, new: usize) -> Option<Vec<Assignment>> {
        let (sites, reach) = (&self.instance.sites, self.instance.clusters_of.row(new));
        let shifts = |assignment: &Assignment| {
            sites[assignment.site.0].variable > sites[new].variable
                && bits::contains(reach, assignment.cluster.0)
        };
        let assignments = || self.dearest_first.iter().flat_map(|&site| &self.current[site]);
        assignments()
            .take_while(|assignment| sites[assignment.site.0].variable > sites[new].variable)
            .find(|assignment| shifts(assignment))?;
        let mut room = sites[new].max;
        let mut kept = Vec::with_capacity(self.instance.demand.len() + sites.len());
        let mut shifted: Vec<Assignment> = Vec::new();
        for assignment in assignments() {
            let units = if room > 0 && shifts(assignment) { room.min(assignment.units) } else { 0 };
            room -= units;
            if units < assignment.units {
                kept.push(Assignment { units: assignment.units - units, ..*assignment });
            }
            if units > 0 {
                shifted.push(Assignment::new(new, assignment.cluster.0, units));
            }
        }
        // Units of one cluster may come from several sites. They are merged, because each pair may
        // appear only once.
        shifted.sort_unstable();
        kept.extend(
            shifted.chunk_by(|a, b| a.cluster == b.cluster).map(|same| Assignment {
                units: same.iter().map(|part| part.units).sum(),
                ..same[0]
            }),
        );
        Some(kept)
    }
}
