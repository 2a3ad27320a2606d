//! Iterated racing, after irace (López-Ibáñez and others, 2016).
//!
//! In a round, all surviving settings run on the same next instances, and a paired t-test drops
//! those that are behind the leader. The next round adds settings near the leaders. Every setting
//! takes the instances in the same order, so its earlier runs always count. A dropped setting may
//! be drawn again, and then gets a second chance on more instances.

use std::collections::BTreeMap;

use anyhow::Result;
use itertools::Itertools;

use super::grid::SearchSpace;
use crate::analyse::comparison::{Differences, InstanceRuns, Pair, Rank, Scale, is_behind};
use crate::analyse::draws;
use crate::analyse::statistics::{Estimate, mean};
use crate::experiment::tune::{Entrant, Fate, Step};

/// The number of instances before the first test. Gaps are skewed, so a t-test on fewer instances
/// drops good settings.
const FIRST_TEST: usize = 12;
/// A small budget lowers [`FIRST_TEST`] as far as this, or it could race only a few settings.
const MIN_FIRST_TEST: usize = 4;
/// A setting is tested many times. The test is adjusted for this many repeats, so it uses a 99%
/// interval.
const LOOKS: usize = 5;
/// Each step adds this share of the instances so far. Steps are not smaller, because every extra
/// test is another chance to drop the best setting by bad luck.
const GROWTH: f64 = 0.25;
/// A step may use at most its round's remaining runs divided by this number.
const STEP_SHARE: usize = 3;
/// Before its first test, a round uses at most its runs divided by this number.
const FIRST_BLOCK_SHARE: usize = 2;
/// How many leaders go on to the next round.
const ELITES: usize = 5;
/// The smallest budget with which two settings and the default can run.
pub const MIN_BUDGET: usize = 3 * STEP_SHARE * MIN_FIRST_TEST;

/// The source of a race's runs.
pub trait Evaluator {
    /// How many instances there are.
    fn length(&self) -> usize;

    /// Runs each pair of a setting and a position in the sequence of instances.
    fn run(&mut self, runs: &[(usize, usize)]) -> Result<Vec<InstanceRuns>>;
}

pub struct Rules {
    /// The total number of times that settings may run on instances.
    pub budget: usize,
    pub seed: u64,
    /// The default setting, which may lie outside the grid. It runs on every instance that any
    /// other setting runs on.
    pub default: usize,
    /// The highest mean time that is allowed, as a multiple of the default's.
    pub time_cap: Option<f64>,
}

pub struct Outcome {
    /// In these entrants, `solver` is the index of a setting.
    pub entrants: Vec<Entrant>,
    pub steps: Vec<Step>,
    pub winner: Option<usize>,
}

struct State<'a> {
    evaluator: &'a mut dyn Evaluator,
    rules: &'a Rules,
    first_test: usize,
    scores: BTreeMap<usize, Vec<InstanceRuns>>,
    entrants: BTreeMap<usize, Entrant>,
    steps: Vec<Step>,
    spent: usize,
}

pub fn race(grid: &SearchSpace, evaluator: &mut dyn Evaluator, rules: &Rules) -> Result<Outcome> {
    let mut random = fastrand::Rng::with_seed(rules.seed);
    let rounds = 2 + grid.0.len().max(1).ilog2() as usize;
    // The whole grid runs if the budget allows that, if necessary with an earlier first test.
    let whole_test = rules.budget / FIRST_BLOCK_SHARE / (grid.len() + 1);
    let is_whole = whole_test >= MIN_FIRST_TEST.min(evaluator.length());
    let first_test = match is_whole {
        true => whole_test,
        false => rules.budget.isqrt() / STEP_SHARE,
    };
    let first_test = first_test.clamp(MIN_FIRST_TEST, FIRST_TEST).min(evaluator.length());
    let mut state = State {
        evaluator,
        rules,
        first_test,
        scores: BTreeMap::new(),
        entrants: BTreeMap::new(),
        steps: Vec::new(),
        spent: 0,
    };
    let mut leaders = Vec::new();
    for round in 1..=rounds {
        let left = rules.budget - state.spent;
        let share = if is_whole && round == 1 { left } else { left / (rounds - round + 1) };
        let allowance = share.max(MIN_BUDGET.min(left));
        let places = allowance / FIRST_BLOCK_SHARE / first_test;
        let newcomers = match leaders.is_empty() {
            true => grid.spread(places, &mut random),
            false => grid.near(&leaders, places, 0.5_f64.powi(round as i32), &mut random),
        };
        let field = leaders.iter().copied().chain(newcomers).collect();
        state.round(round, field, state.spent + allowance)?;
        leaders = state.leaders();
    }
    let State { entrants, steps, .. } = state;
    Ok(Outcome {
        entrants: entrants.into_values().collect(),
        steps,
        winner: leaders.first().copied(),
    })
}

impl State<'_> {
    fn seen(&self, setting: usize) -> usize {
        self.scores.get(&setting).map_or(0, Vec::len)
    }

    /// A setting's rank on the first `instances` instances.
    fn rank(&self, setting: usize, instances: usize) -> Rank {
        let runs = &self.scores[&setting][..instances];
        let ratios = runs.iter().filter_map(|runs| runs.ratio).collect_vec();
        Rank::new(runs.iter().map(InstanceRuns::solved_share).sum(), mean(&ratios))
    }

    /// The runs that are needed for every setting in `field` to have run on the first `instances`
    /// instances.
    fn missing(&self, field: &[usize], instances: usize) -> Vec<(usize, usize)> {
        let runners = field.iter().copied().chain([self.rules.default]);
        let places = |setting| (self.seen(setting)..instances).map(move |place| (setting, place));
        runners.unique().flat_map(places).collect()
    }

    fn decide(&mut self, setting: usize, fate: Fate) {
        self.entrants.entry(setting).and_modify(|entrant| entrant.fate = fate);
    }

    /// Races the settings in `field` until no instance is left, or the number of runs reaches
    /// `limit`.
    fn round(&mut self, round: usize, mut field: Vec<usize>, limit: usize) -> Result<()> {
        let known: BTreeMap<usize, usize> = field.iter().map(|&it| (it, self.seen(it))).collect();
        let mut instances = self.first_test;
        loop {
            let runs = self.missing(&field, instances);
            if field.is_empty() || self.spent + runs.len() > limit {
                return Ok(());
            }
            self.run(round, &field, &runs)?;
            // The sort is stable, so a tie is won by the earlier leader or setting, and never
            // depends on timing.
            field.sort_by_cached_key(|&setting| self.rank(setting, instances));
            let before = field.len();
            self.test(&mut field, instances, &known);
            let step = ((instances as f64 * GROWTH) as usize).max(MIN_FIRST_TEST);
            let next = self.evaluator.length().min(instances + step);
            self.cut(&mut field, next, (limit - self.spent) / STEP_SHARE);
            self.steps.push(Step {
                round,
                instances,
                runs: self.spent,
                field: before,
                survivors: field.len(),
            });
            // A single survivor must still run on as many instances as any setting that it has not
            // beaten yet. With a time cap, it must also show that it stays within the cap.
            let is_decided = field.len() == 1
                && self.rules.time_cap.is_none()
                && known.values().all(|&seen| seen <= instances);
            if next == instances || is_decided {
                return Ok(());
            }
            instances = next;
        }
    }

    fn run(&mut self, round: usize, field: &[usize], runs: &[(usize, usize)]) -> Result<()> {
        for (&(setting, _), score) in runs.iter().zip(self.evaluator.run(runs)?) {
            self.scores.entry(setting).or_default().push(score);
        }
        self.spent += runs.len();
        for &setting in field {
            let instances = self.seen(setting);
            let first = self.entrants.get(&setting).map_or(round, |entrant| entrant.round);
            self.entrants.insert(
                setting,
                Entrant { solver: setting, round: first, instances, fate: Fate::Finalist },
            );
        }
        Ok(())
    }

    /// A setting's mean time divided by the highest time allowed. `None` if there is no cap.
    fn share_of_cap(&self, setting: usize, instances: usize) -> Option<Estimate> {
        let (default, factor) = (self.rules.default, self.rules.time_cap?);
        let both = self.scores[&setting].iter().zip(&self.scores[&default]).take(instances);
        let times = both.filter_map(|(a, b)| Some((a.seconds?, factor * b.seconds?)));
        Estimate::ratio_of_means(&times.collect_vec())
    }

    fn keeps_to_cap(&self, setting: usize, instances: usize) -> bool {
        self.share_of_cap(setting, instances).is_none_or(|share| share.mean <= 1.0)
    }

    fn is_behind(&self, setting: usize, leader: usize, instances: usize) -> bool {
        let both = self.scores[&setting].iter().zip(&self.scores[&leader]).take(instances);
        let pairs =
            both.zip(0..).filter_map(|((&a, &b), it)| Pair::new(draws::independent(it), a, b));
        is_behind(&Differences::of_costs(&pairs.collect_vec(), Scale::Points), LOOKS)
    }

    /// Drops the settings that are clearly too slow or clearly worse. `field` is sorted, with the
    /// cheapest first. `known` gives the number of instances that each setting had run on before
    /// this round. A setting is not dropped for its results on those, because it has been tested on
    /// them already.
    fn test(&mut self, field: &mut Vec<usize>, instances: usize, known: &BTreeMap<usize, usize>) {
        // Other settings are dropped only against a leader that is clearly within the time cap.
        let is_quick = |&setting: &usize| {
            self.share_of_cap(setting, instances).is_none_or(|share| share.is_below(1.0))
        };
        let leader = field.iter().copied().find(is_quick);
        let fate = |setting: usize| match self.share_of_cap(setting, instances) {
            _ if instances < known[&setting] => None,
            Some(share) if share.is_above(1.0) => Some(Fate::Slow),
            _ if instances == known[&setting] && instances < self.evaluator.length() => None,
            _ => self.is_behind(setting, leader?, instances).then_some(Fate::Worse),
        };
        let fates = field.iter().map(|&setting| (setting, fate(setting))).collect_vec();
        field.clear();
        for (setting, fate) in fates {
            match fate {
                Some(fate) => self.decide(setting, fate),
                None => field.push(setting),
            }
        }
    }

    /// Drops the most expensive settings, until the next step needs at most `most` runs or only two
    /// settings need runs. Nearly equal settings are never clearly worse, so without this they
    /// would use up the budget on few instances.
    fn cut(&mut self, field: &mut Vec<usize>, next: usize, most: usize) {
        let (mut cost, mut paid_for) = (0, 0);
        // Settings that seem too slow are dropped first.
        let mut ranked = std::mem::take(field);
        ranked.sort_by_cached_key(|&setting| !self.keeps_to_cap(setting, self.seen(setting)));
        for setting in ranked {
            let runs = next.saturating_sub(self.seen(setting));
            if runs == 0 || paid_for < 2 || cost + runs <= most {
                (cost, paid_for) = (cost + runs, paid_for + usize::from(runs > 0));
                field.push(setting);
            } else {
                self.decide(setting, Fate::Cut);
            }
        }
    }

    /// The best finalists that stay within the time cap. A setting that ran on more instances ranks
    /// before any that ran on fewer.
    fn leaders(&mut self) -> Vec<usize> {
        let finalists = self.entrants.values().filter(|entrant| entrant.fate == Fate::Finalist);
        let (quick, slow): (Vec<usize>, Vec<usize>) = finalists
            .map(|entrant| entrant.solver)
            .partition(|&setting| self.keeps_to_cap(setting, self.seen(setting)));
        slow.into_iter().for_each(|setting| self.decide(setting, Fate::Slow));
        let rank = |&setting: &usize| {
            let seen = self.seen(setting);
            (std::cmp::Reverse(seen), self.rank(setting, seen))
        };
        quick.into_iter().sorted_by_cached_key(rank).take(ELITES).collect()
    }
}
