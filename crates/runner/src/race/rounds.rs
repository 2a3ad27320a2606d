//! Iterated racing, after irace (López-Ibáñez and others, 2016).
//!
//! In a round, all survivors run on the same next instances, and a paired t-test drops those that
//! are behind the leader. The next round adds settings near the leaders. Every setting
//! takes the instances in the same order, so its earlier runs always count, and one that was
//! dropped may be drawn again for a second chance on more of them.

use std::collections::BTreeMap;

use anyhow::Result;
use itertools::Itertools;

use super::grid::SearchSpace;
use crate::analyse::comparison::{Differences, InstanceRuns, Pair, Rank, Scale, is_behind};
use crate::analyse::draws;
use crate::analyse::statistics::{Estimate, mean};
use crate::experiment::tune::{Entrant, Fate, Step};

/// Instances before the first test. Gaps are skewed, and a t-test on fewer drops good settings.
const FIRST_TEST: usize = 12;
/// The same for a budget that could otherwise race only a handful of settings.
const MIN_FIRST_TEST: usize = 4;
/// A setting is tested again and again, so the test allows for this many looks: its interval is the
/// 99% one.
const LOOKS: usize = 5;
/// Each step adds this share of the instances so far. Every further test is a further chance to
/// drop the best setting by bad luck.
const GROWTH: f64 = 0.25;
/// A step may spend at most one in so many of its round's remaining runs.
const STEP_SHARE: usize = 3;
/// A round spends at most one in so many of its runs before its first test.
const FIRST_BLOCK_SHARE: usize = 2;
/// How many leaders go on to the next round.
const ELITES: usize = 5;
/// The least budget with which two settings and the default can run at all.
pub const MIN_BUDGET: usize = 3 * STEP_SHARE * MIN_FIRST_TEST;

/// What a race runs on.
pub trait Evaluator {
    /// How many instances there are.
    fn length(&self) -> usize;

    /// Runs each setting on the instance at that place in the order.
    fn run(&mut self, runs: &[(usize, usize)]) -> Result<Vec<InstanceRuns>>;
}

pub struct Rules {
    /// How many times a setting may run on an instance, in all.
    pub budget: usize,
    pub seed: u64,
    /// The default, which may lie beyond the grid. It runs on every instance that any setting does.
    pub default: usize,
    /// The highest multiple of the default's mean time.
    pub time_cap: Option<f64>,
}

pub struct Outcome {
    /// Their `solver` is a setting.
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
    // The whole grid runs if the budget allows, if need be with an earlier first test.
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

    /// On so many of the first instances.
    fn rank(&self, setting: usize, instances: usize) -> Rank {
        let runs = &self.scores[&setting][..instances];
        let ratios = runs.iter().filter_map(|runs| runs.ratio).collect_vec();
        Rank::new(runs.iter().map(InstanceRuns::solved_share).sum(), mean(&ratios))
    }

    /// The runs that would bring the field up to so many instances.
    fn missing(&self, field: &[usize], instances: usize) -> Vec<(usize, usize)> {
        let runners = field.iter().copied().chain([self.rules.default]);
        let places = |setting| (self.seen(setting)..instances).map(move |place| (setting, place));
        runners.unique().flat_map(places).collect()
    }

    fn decide(&mut self, setting: usize, fate: Fate) {
        self.entrants.entry(setting).and_modify(|entrant| entrant.fate = fate);
    }

    /// Races the field until the instances or the runs up to `limit` are used up.
    fn round(&mut self, round: usize, mut field: Vec<usize>, limit: usize) -> Result<()> {
        let known: BTreeMap<usize, usize> = field.iter().map(|&it| (it, self.seen(it))).collect();
        let mut instances = self.first_test;
        loop {
            let runs = self.missing(&field, instances);
            if field.is_empty() || self.spent + runs.len() > limit {
                return Ok(());
            }
            self.run(round, &field, &runs)?;
            // A stable sort, so that ties go to the earlier leader or setting, and never by time.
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
            // A lone survivor still has to draw level with any setting that it has not yet beaten,
            // or to show that it keeps to the cap.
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

    /// A setting's mean time over the most that is allowed. `None` without a cap.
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

    /// Drops those that are clearly too slow or clearly worse. `field` is sorted, the cheapest
    /// first. A setting is safe on the instances that it was `known` by before this round: it has
    /// faced those already.
    fn test(&mut self, field: &mut Vec<usize>, instances: usize, known: &BTreeMap<usize, usize>) {
        // Only a setting that is sure to keep to the cap may push out others.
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

    /// Settings that are nearly equal are never clearly worse, and would use up the budget on few
    /// instances. So the dearest go, until the next step costs at most `most` runs or two are left
    /// to pay for.
    fn cut(&mut self, field: &mut Vec<usize>, next: usize, most: usize) {
        let (mut cost, mut paid_for) = (0, 0);
        // Those that seem too slow go first.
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

    /// The best finalists that keep to the cap. A mean over more instances ranks before any over
    /// fewer.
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
