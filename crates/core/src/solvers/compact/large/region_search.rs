//! The local search of a large part: it passes over the plan again and again, and anneals one
//! region at a time.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};

use super::annealing::{Annealing, Schedule};
use super::guide::Guide;
use super::plan::{Plan, Service};
use super::region;
use crate::bits;
use crate::list_model::ListModel;
use crate::solvers::{Monitor, threads};

/// The counted work of visiting a pair, a share or a slot.
const WORK_OF_A_VISIT: u64 = 2;
/// The open sites of a region. The flow's other slots are for the sites that the annealing opens.
const REGION_SIZE: usize = 40;
/// The sweeps of the first pass. They grow with the square of the passes, up to the maximum.
const FIRST_SWEEPS: usize = 10;
const MAX_SWEEPS: usize = 200;
/// The guide finds a good plan soon, but can keep the search from the best. So after this many
/// passes, each region follows it with one of these strengths.
const FULLY_GUIDED_PASSES: usize = 5;
const STRENGTHS: [f64; 4] = [1.0, 1.0, 0.5, 0.2];
/// Up to this many classes, a site's reach has little effect on the time of its moves.
const MIN_USUAL_REACH: usize = 50;
/// Regions differ in the time that they take, so each thread is given several at once.
const REGIONS_FOR_A_THREAD: usize = 3;

pub struct RegionSearch {
    pub guide: Guide,
    /// The passes that have started.
    pub passes: usize,
    /// The median number of classes that an open site reaches.
    usual_reach: usize,
    /// The classes at which this pass may still start a region, in random order.
    starts: Vec<u32>,
    /// The classes that have been in a region of this pass.
    visited: Vec<u64>,
    random: ChaCha8Rng,
    visits: u64,
}

/// A region, before and after its annealing.
struct Task {
    before: Vec<Service>,
    after: Vec<Service>,
    schedule: Schedule,
    visits: u64,
}

impl RegionSearch {
    pub fn new(model: &ListModel, seed: u64) -> Self {
        Self {
            guide: Guide::neutral(model),
            passes: 0,
            usual_reach: 0,
            starts: Vec::new(),
            visited: bits::empty(model.demand.len()),
            random: ChaCha8Rng::seed_from_u64(seed),
            visits: 0,
        }
    }

    pub fn work(&self) -> u64 {
        WORK_OF_A_VISIT * self.visits
    }

    /// Improves one region, or several for each thread. The plan never gets dearer.
    pub fn step(&mut self, model: &ListModel, plan: &mut Plan, threads: usize, monitor: &Monitor) {
        // No region may open a site that another has taken out of the plan.
        let open = plan.open().clone();
        let mut tasks = Vec::new();
        let wanted = if threads > 1 { REGIONS_FOR_A_THREAD * threads } else { 1 };
        while tasks.len() < wanted
            && let Some(start) = self.next_start(model, plan, tasks.is_empty())
        {
            let before =
                region::take(model, plan, (start, REGION_SIZE), &mut self.random, &mut self.visits);
            let shares = before.iter().flat_map(|service| &service.shares);
            shares.for_each(|share| bits::insert(&mut self.visited, share.class as usize));
            tasks.push(Task { before, after: Vec::new(), schedule: self.schedule(), visits: 0 });
        }
        tasks.iter_mut().for_each(|task| region::hand_over(model, plan, &mut task.before));
        threads::for_each(threads, &mut tasks, |task| {
            let mut annealing =
                Annealing::new(model, &self.guide, &task.before, &open, task.schedule);
            task.after = annealing.run(monitor);
            task.visits = annealing.visits();
        });
        for Task { before, after, visits, .. } in tasks {
            let fits = region::fits(model, plan, &after);
            region::put_back(model, plan, if fits { &after } else { &before });
            self.visits += visits;
        }
    }

    fn schedule(&mut self) -> Schedule {
        let strength = STRENGTHS[self.random.next_u32() as usize % STRENGTHS.len()];
        Schedule {
            sweeps: FIRST_SWEEPS.saturating_mul(self.passes.saturating_pow(2)).min(MAX_SWEEPS),
            usual_reach: self.usual_reach.max(MIN_USUAL_REACH),
            strength: if self.passes > FULLY_GUIDED_PASSES { strength } else { 1.0 },
            seed: self.random.next_u64(),
        }
    }

    /// An open site beside a class that this pass has not visited. `None` at the end of a pass,
    /// unless it `may_start_a_pass`.
    fn next_start(
        &mut self,
        model: &ListModel,
        plan: &Plan,
        may_start_a_pass: bool,
    ) -> Option<usize> {
        loop {
            let Some(class) = self.starts.pop().map(|class| class as usize) else {
                may_start_a_pass.then(|| self.start_a_pass(model, plan))?;
                continue;
            };
            if !bits::contains(&self.visited, class) {
                let mut sites = model.sites_of.row(class).iter().map(|&site| site as usize);
                return sites.find(|&site| plan.open().contains(site));
            }
        }
    }

    fn start_a_pass(&mut self, model: &ListModel, plan: &Plan) {
        self.passes += 1;
        let reach = |site: usize| model.classes_of.row(site).len();
        let mut reaches: Vec<usize> = plan.open().iter().map(reach).collect();
        reaches.sort_unstable();
        self.usual_reach = reaches.get(reaches.len() / 2).copied().unwrap_or(0);
        self.visited.fill(0);
        self.starts.extend(0..model.demand.len() as u32);
        for last in 1..self.starts.len() {
            self.starts.swap(last, self.random.next_u32() as usize % (last + 1));
        }
        self.visits += 4 * self.starts.len() as u64;
    }
}
