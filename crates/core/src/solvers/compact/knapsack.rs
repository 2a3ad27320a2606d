//! The fixed-cost cut: the open suppliers of a Hall set cost at least as much as the cheapest
//! choice of suppliers that can meet its demand.
//!
//! It settles models with a few sizes of site whose fixed costs are nearly in proportion to their
//! capacities. There, very many choices have the same LP bound, so branching on single sites does
//! not raise it. The cheapest choice is a covering knapsack problem, and few sizes make that easy.

use std::cmp::Reverse;

use super::cut::{Cut, Term};
use super::hall::HallSet;
use super::work;
use crate::load_model::LoadModel;

/// The dynamic program gives up when it holds more choices than this.
const MAX_CHOICES: usize = 2_000;

/// Some suppliers together. Supply beyond the demand does not count.
#[derive(Clone, Copy)]
struct Choice {
    supply: u64,
    cost: f64,
}

/// `None` if the suppliers are too varied to find the cheapest choice.
pub fn fixed_cost_cut(model: &LoadModel, set: &HallSet, counted_work: &mut u64) -> Option<Cut> {
    let fixed_cost = |site: usize| model.sites[site].fixed;
    // By falling supply and falling cost: only the choices that no other beats in both (Nemhauser
    // and Ullmann).
    let mut choices = vec![Choice { supply: 0, cost: 0.0 }];
    for supplier in &set.suppliers {
        let with_supplier = choices.iter().map(|choice| Choice {
            supply: (choice.supply + supplier.supply).min(set.demand),
            cost: choice.cost + fixed_cost(supplier.site),
        });
        let mut all: Vec<Choice> = choices.iter().copied().chain(with_supplier).collect();
        // The stable sort only has to merge two sorted runs.
        all.sort_by_key(|choice| Reverse(choice.supply));
        let mut kept: Vec<Choice> = Vec::with_capacity(all.len());
        for choice in all {
            match kept.last_mut() {
                Some(last) if last.cost <= choice.cost => {}
                Some(last) if last.supply == choice.supply => *last = choice,
                _ => kept.push(choice),
            }
        }
        *counted_work += work::KNAPSACK_CHOICE * kept.len() as u64;
        choices = Some(kept).filter(|kept| kept.len() <= MAX_CHOICES)?;
    }
    let cheapest = choices.first().filter(|choice| choice.supply == set.demand)?;
    // Each addition may have rounded the sum up.
    let at_least = cheapest.cost * (1.0 - f64::EPSILON * set.suppliers.len() as f64);
    let terms = set.suppliers.iter().map(|it| Term::on_opening(it.site, fixed_cost(it.site)));
    Cut::new(terms, at_least)
}
