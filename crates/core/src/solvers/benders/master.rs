//! The master problem: a column for each site's opening, and one for each block of the operating
//! cost.

use std::sync::Arc;

use super::blocks::{Blocks, ROUNDING_ALLOWANCE};
use super::incumbent::{Incumbent, Plan};
use super::separation::Separator;
use super::subproblems::Subproblems;
use crate::limits::MIN_COST;
use crate::period_model::PeriodModel;
use crate::site_set::SiteSet;
use crate::solvers::Monitor;
use crate::solvers::compact::master::{Master, SCALED_COST};
use crate::solvers::compact::simplex::Simplex;
use crate::solvers::compact::tree;
use crate::solvers::compact::triangle::{Domain, PerVertex};

pub type Tree<'a> = tree::Tree<'a, Separator<'a>, ()>;

/// A tree for the plans that open the `forced` sites and cost no more than the `known` one.
///
/// A site has no load in the LP, so its triangle is a segment from closed to open. A block's column
/// has the same form: it runs from the block's least cost to its most, and is never branched on.
pub fn new_tree<'a>(
    model: &Arc<PeriodModel>,
    forced: &SiteSet,
    known: &Plan,
    queue_bytes: usize,
    monitor: &'a Monitor<'a>,
) -> Tree<'a> {
    let mut blocks = Blocks::new(model, known.open.len() - forced.len());
    let offset: f64 = blocks.least.iter().sum();
    // It is kept away from zero, so that the scale stays finite.
    let budget = (known.cost - offset).max(0.0) + known.cost.max(MIN_COST) * ROUNDING_ALLOWANCE;
    blocks.spans.iter_mut().for_each(|span| *span = span.min(budget));
    let (mut costs, mut domains) = (Vec::new(), Vec::new());
    for (site, tariff) in model.sites.iter().enumerate() {
        // A site that costs nothing and does not count may as well be open.
        let is_free = tariff.opening == 0.0 && !(tariff.counts && model.has_limit());
        let domain = match tariff.most > 0 && tariff.opening <= budget {
            false => Domain::CLOSED,
            true if is_free || forced.contains(site) => Domain::MAXIMUM,
            true => Domain::CLOSED | Domain::MAXIMUM,
        };
        costs.push(if domain == Domain::CLOSED { 0.0 } else { tariff.opening });
        domains.push(domain);
    }
    costs.extend(&blocks.spans);
    domains.resize(costs.len(), Domain::CLOSED | Domain::MAXIMUM);
    let scale = SCALED_COST / budget;
    let costs = costs.iter().map(|cost| PerVertex::when_open(cost * scale, cost * scale));
    let simplex = Simplex::new(costs.collect(), domains);
    let separator = Separator::new(Subproblems::new(model, monitor), blocks, &known.open);
    let master = Master::over(simplex, model.sites.len(), separator, scale, offset, monitor);
    let mut tree = Tree::over(master, (), offset, queue_bytes);
    tree.return_to_the_root();
    tree
}

/// One step of a tree, and its counted work. A plan that its separation has met goes to the
/// incumbent.
pub fn step(tree: &mut Tree, incumbent: &mut Incumbent) -> u64 {
    let work = tree.counted_step(incumbent);
    if let Some((sites, cost)) = tree.master.separator.found.take()
        && cost < incumbent.best.cost
    {
        incumbent.try_sites(&sites);
    }
    work
}
