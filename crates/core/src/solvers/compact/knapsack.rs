//! The knapsack relaxation: the open sites cost at least as much as the cheapest choice of sites
//! that can hold all demand, whatever their reach.
//!
//! It settles models with a few sizes of site whose fixed costs are nearly in proportion to their
//! capacities. There, very many nodes have the same LP bound, so branching alone does not raise it.
//! Few sizes also make the knapsack problem easy.

use std::cmp::Reverse;

use super::cut::{Cut, Term};
use super::hall::{HallSet, Supplier};
use super::node::{Node, Side};
use super::triangle::Point;
use super::work;
use crate::load_model::LoadModel;

/// The dynamic program gives up when it holds more choices than this.
const MAX_CHOICES: usize = 2_000;
/// The knapsack is solved again for each node only if it took no more counted work than this at the
/// root.
const MAX_WORK_AT_A_NODE: u64 = 1_000_000;
/// The cut binds at a point that has less slack than this.
const BINDING_SLACK: f64 = 1e-6;

/// Some sites together. Supply beyond the demand does not count.
#[derive(Clone, Copy)]
struct Choice {
    supply: u64,
    cost: f64,
}

#[derive(Clone)]
pub struct Knapsack {
    /// The fixed costs of the open sites are at least those of the cheapest choice.
    pub cut: Cut,
    /// What every solution pays for its units at the least. It is `None` if nodes get no bound.
    variable_cost: Option<f64>,
}

impl Knapsack {
    /// `all` is the set of all classes. It is `None` if the sites are too varied.
    pub fn new(model: &LoadModel, all: &HallSet, counted_work: &mut u64) -> Option<Self> {
        let (before, site) = (*counted_work, |it: &Supplier| model.sites[it.site]);
        let least = least_fixed_cost(model, all, |_| None, counted_work)?;
        let terms = all.suppliers.iter().map(|it| Term::on_opening(it.site, site(it).fixed));
        let cut = least.is_finite().then(|| Cut::new(terms, least))??;
        // With several prices, the LP knows more of a node's variable costs than the lowest price.
        let price = site(all.suppliers.first()?).variable;
        let bounds_nodes = all.suppliers.iter().all(|it| site(it).variable == price)
            && *counted_work - before <= MAX_WORK_AT_A_NODE;
        let variable_cost = price * all.demand as f64 * (1.0 - 2.0 * f64::EPSILON);
        Some(Self { cut, variable_cost: bounds_nodes.then_some(variable_cost) })
    }

    /// A bound on a node's cost. There is none unless the cut binds at its parent's `point`,
    /// because otherwise the LP's bound is most likely higher.
    pub fn bound(
        &self,
        (model, all): (&LoadModel, &HallSet),
        node: &Node,
        point: &Point,
        counted_work: &mut u64,
    ) -> Option<f64> {
        let variable = self.variable_cost.filter(|_| self.cut.violation(point) > -BINDING_SLACK)?;
        Some(variable + least_fixed_cost(model, all, |site| node.side_of(site), counted_work)?)
    }
}

/// The cost of the cheapest choice that keeps to the fixed sides, which is infinite if there is no
/// such choice. It is `None` if the dynamic program gives up.
fn least_fixed_cost(
    model: &LoadModel,
    all: &HallSet,
    side_of: impl Fn(usize) -> Option<Side>,
    counted_work: &mut u64,
) -> Option<f64> {
    // These are the choices that no other beats in both supply and cost (Nemhauser and Ullmann), by
    // falling supply.
    let mut choices = vec![Choice { supply: 0, cost: 0.0 }];
    for &Supplier { site, supply } in &all.suppliers {
        let with_site = |choice: &Choice| Choice {
            supply: (choice.supply + supply).min(all.demand),
            cost: choice.cost + model.sites[site].fixed,
        };
        let mut candidates: Vec<Choice> = match side_of(site) {
            Some(Side::Closed) => continue,
            Some(Side::Open) => choices.iter().map(with_site).collect(),
            None => choices.iter().map(with_site).chain(choices.iter().copied()).collect(),
        };
        // The stable sort only has to merge two sorted runs.
        candidates.sort_by_key(|choice| Reverse(choice.supply));
        choices.clear();
        for choice in candidates {
            match choices.last_mut() {
                Some(last) if last.cost <= choice.cost => {}
                Some(last) if last.supply == choice.supply => *last = choice,
                _ => choices.push(choice),
            }
        }
        *counted_work += work::KNAPSACK_CHOICE * choices.len() as u64;
        if choices.len() > MAX_CHOICES {
            return None;
        }
    }
    let cheapest = choices.first().filter(|choice| choice.supply == all.demand);
    // Each addition, here and in the caller, may round the sum up.
    let allowance = f64::EPSILON * (all.suppliers.len() + 2) as f64;
    Some(cheapest.map_or(f64::INFINITY, |choice| choice.cost * (1.0 - allowance)))
}
