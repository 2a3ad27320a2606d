//! The few sites of a cluster that the network simplex method looks at between two pricings of all
//! its options.
//!
//! A site's *price* for a cluster is the cost of their arc, minus the site's potential. The arc
//! would improve the solution if that is below the price of the sites that the cluster uses.

use super::{MAX_IMPROVED_COST, Options};

/// A cluster starts with so many of its cheapest sites. When its list grows long, so many of
/// the best are kept.
const KEPT: usize = 64;
/// The most sites that one pricing adds.
const ADDED: usize = 32;
const SITE_BITS: u32 = u64::BITS - MAX_IMPROVED_COST.ilog2() - 1;

/// A cost and a site in one word. Pricing is limited by the speed of memory.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Choice(u64);

impl Choice {
    fn new((cost, site): (i64, usize)) -> Self {
        assert!((0..=MAX_IMPROVED_COST).contains(&cost) && site >> SITE_BITS == 0);
        Self((cost as u64) << SITE_BITS | site as u64)
    }

    #[inline]
    pub fn cost(self) -> i64 {
        (self.0 >> SITE_BITS) as i64
    }

    #[inline]
    pub fn site(self) -> usize {
        (self.0 & ((1 << SITE_BITS) - 1)) as usize
    }

    #[inline]
    fn price(self, potentials: &[i64]) -> i64 {
        self.cost() - potentials[self.site()]
    }
}

/// What is known of all of a cluster's options.
#[derive(Default)]
enum All {
    #[default]
    AreCandidates,
    Stored(Vec<Choice>),
    /// There are too many to store.
    AskedAgain,
}

#[derive(Default)]
pub struct Candidates {
    choices: Vec<Choice>,
    all: All,
}

impl Candidates {
    /// The cheapest of these options. All of them are stored if there are at most `most_stored`.
    pub fn new(options: Options, most_stored: usize) -> Self {
        let mut all: Vec<Choice> = options.iter().copied().map(Choice::new).collect();
        if all.len() <= KEPT {
            return Self { choices: all, all: All::AreCandidates };
        }
        let choices = all.select_nth_unstable(KEPT).0.to_vec();
        Self {
            choices,
            all: if all.len() <= most_stored { All::Stored(all) } else { All::AskedAgain },
        }
    }

    pub fn is_complete(&self) -> bool {
        matches!(self.all, All::AreCandidates)
    }

    /// The lowest price among the candidates.
    #[inline]
    pub fn lowest_price(&self, potentials: &[i64]) -> Option<i64> {
        self.choices.iter().map(|it| it.price(potentials)).min()
    }

    /// The candidate with the lowest price.
    pub fn best(&self, potentials: &[i64]) -> Option<Choice> {
        self.choices.iter().copied().min_by_key(|it| it.price(potentials))
    }

    /// Adds the best of all options whose price is below the `present` one.
    pub fn add_better(&mut self, present: i64, potentials: &[i64], options: impl Fn() -> Options) {
        let mut better = match &self.all {
            All::AreCandidates => return,
            All::Stored(all) => best_below(present, potentials, all.iter().copied()),
            All::AskedAgain => {
                best_below(present, potentials, options().into_iter().map(Choice::new))
            }
        };
        better.retain(|it| !self.choices.contains(it));
        self.choices.extend(better);
        if self.choices.len() > 2 * KEPT - ADDED {
            keep_best(&mut self.choices, KEPT, potentials);
        }
    }
}

/// The best few of the choices whose price is below the limit.
fn best_below(
    mut limit: i64,
    potentials: &[i64],
    all: impl Iterator<Item = Choice>,
) -> Vec<Choice> {
    let mut best = Vec::new();
    for choice in all {
        if choice.price(potentials) < limit {
            best.push(choice);
            if best.len() == 2 * ADDED {
                keep_best(&mut best, ADDED, potentials);
                limit = best[ADDED - 1].price(potentials);
            }
        }
    }
    keep_best(&mut best, ADDED, potentials);
    best
}

/// Drops all but the `count` lowest prices. If any is dropped, the highest that is left comes last.
fn keep_best(choices: &mut Vec<Choice>, count: usize, potentials: &[i64]) {
    if choices.len() > count {
        choices.select_nth_unstable_by_key(count - 1, |it| (it.price(potentials), *it));
        choices.truncate(count);
    }
}
