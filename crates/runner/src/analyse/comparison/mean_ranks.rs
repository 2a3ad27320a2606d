//! Several solvers by their mean rank: Friedman's test, and then Wilcoxon's for each pair with
//! Holm's adjustment (Demšar, 2006; Benavoli, Corani and Mangili, 2016).

use itertools::Itertools;

use super::differences::{Differences, Pair, Scale};
use super::runs::{InstanceRuns, Rank};
use super::verdict::{Comparison, Family, MIN_UNTIED, Verdict, compare};
use crate::analyse::draws::Draw;
use crate::analyse::statistics::{
    ALPHA, friedman, holm, mean, shared_ranks, signed_rank_test, wilcoxon,
};

pub struct MeanRanks {
    /// Each solver's mean rank. The best rank is 1.
    pub ranks: Vec<f64>,
    /// The number of independent instances behind the ranks.
    pub n: usize,
    /// Friedman's statistic and p. `None` with too few instances.
    pub friedman: Option<(f64, f64)>,
    pub pairs: Vec<PairTest>,
}

pub struct PairTest {
    pub solvers: [usize; 2],
    /// The pair's comparison, which supplies its wins, ties and losses.
    pub comparison: Comparison,
    pub p: Option<f64>,
    pub p_holm: Option<f64>,
    /// The verdict on the first solver.
    pub verdict: Verdict,
}

impl PairTest {
    pub fn is_clear(&self) -> bool {
        matches!(self.verdict, Verdict::Better | Verdict::Worse)
    }
}

impl MeanRanks {
    /// Each entry of `instances` has the runs of every solver. Returns `None` if there is no
    /// instance, or only one solver.
    pub fn of(instances: &[(Draw, Vec<InstanceRuns>)], scale: Scale) -> Option<Self> {
        let solvers = Some(instances.first()?.1.len()).filter(|&count| count > 1)?;
        let draws = instances.iter().into_group_map_by(|(draw, _)| *draw).into_iter();
        let blocks = draws.sorted_by_key(|(draw, _)| *draw).map(|(_, instances)| {
            let rank = |solver: usize| {
                let runs = || instances.iter().map(|(_, runs)| runs[solver]);
                let costs = runs().filter_map(|it| it.cost).collect_vec();
                Rank::new(runs().map(|it| it.solved_share()).sum(), mean(&costs))
            };
            shared_ranks(&(0..solvers).map(rank).collect_vec())
        });
        let blocks = blocks.collect_vec();
        let friedman = friedman(&blocks).filter(|_| blocks.len() >= MIN_UNTIED);
        let mean_rank = |solver: usize| mean(&blocks.iter().map(|it| it[solver]).collect_vec());
        let are_unequal = friedman.is_some_and(|(_, p)| p < ALPHA);
        Some(Self {
            ranks: (0..solvers).filter_map(mean_rank).collect(),
            n: blocks.len(),
            friedman,
            pairs: test_pairs(instances, solvers, scale, are_unequal),
        })
    }

    /// The pairs that the bars of a critical-difference figure would show wrongly. Either a bar
    /// spans two solvers that differ, or no bar spans two solvers that do not clearly differ.
    pub fn not_shown_by_bars(&self) -> impl Iterator<Item = &PairTest> {
        let span = |group: Vec<usize>| self.ranks[group[0]]..=self.ranks[group[group.len() - 1]];
        let spans = self.groups().into_iter().map(span).collect_vec();
        self.pairs.iter().filter(move |test| {
            let holds_both = |span: &std::ops::RangeInclusive<f64>| {
                test.solvers.iter().all(|&solver| span.contains(&self.ranks[solver]))
            };
            spans.iter().any(holds_both) == test.is_clear()
        })
    }

    /// The longest sequences of solvers with neighbouring ranks in which no pair has a clear
    /// verdict.
    pub fn groups(&self) -> Vec<Vec<usize>> {
        let order =
            (0..self.ranks.len()).sorted_by(|&a, &b| self.ranks[a].total_cmp(&self.ranks[b]));
        let order = order.collect_vec();
        let is_clear = |it: &&PairTest| it.is_clear();
        let is_group = |group: &[usize]| {
            !self
                .pairs
                .iter()
                .filter(is_clear)
                .any(|it| it.solvers.iter().all(|it| group.contains(it)))
        };
        let (mut groups, mut covered) = (Vec::new(), 0);
        for start in 0..order.len() {
            let ends = (start + 2..=order.len()).take_while(|&end| is_group(&order[start..end]));
            if let Some(end) = ends.last().filter(|&end| end > covered) {
                groups.push(order[start..end].to_vec());
                covered = end;
            }
        }
        groups
    }
}

/// No pair gets a clear verdict unless Friedman's test says that the solvers `are_unequal`.
fn test_pairs(
    instances: &[(Draw, Vec<InstanceRuns>)],
    solvers: usize,
    scale: Scale,
    are_unequal: bool,
) -> Vec<PairTest> {
    let examine = |(first, second): (usize, usize)| {
        let pairs =
            instances.iter().filter_map(|(draw, runs)| Pair::new(*draw, runs[first], runs[second]));
        let differences = Differences::of_costs(&pairs.collect_vec(), scale);
        ([first, second], compare(&differences, Family::default()), differences)
    };
    let all = (0..solvers).tuple_combinations().map(examine).collect_vec();
    let p_values =
        all.iter().map(|(.., differences)| wilcoxon(&differences.values())).collect_vec();
    let untied =
        all.iter().zip(&p_values).map(|((_, it, _), p)| p.filter(|_| it.wins + it.losses > 0));
    let adjusted = holm(&untied.collect_vec());
    let test = |((solvers, comparison, differences), p, p_holm): (
        ([usize; 2], Comparison, Differences),
        _,
        Option<f64>,
    )| {
        let favours_first =
            signed_rank_test(&differences.values()).is_some_and(|(sum, _)| sum < 0.0);
        let more_unsolved = differences.more_unsolved();
        let verdict = match comparison.verdict {
            Verdict::Same | Verdict::NotTested(_) => comparison.verdict,
            _ if !are_unequal || p_holm.is_none_or(|p| p >= ALPHA) => Verdict::Unclear,
            _ if favours_first && !more_unsolved.is_gt() => Verdict::Better,
            _ if !favours_first && !more_unsolved.is_lt() => Verdict::Worse,
            _ => Verdict::Unclear,
        };
        PairTest { solvers, comparison, p, p_holm: p_holm.or(p), verdict }
    };
    itertools::izip!(all, p_values, adjusted).map(test).collect()
}
