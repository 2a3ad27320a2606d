//! What the Lagrangian bound says about the sites that a good plan opens.

use crate::list_model::ListModel;
use crate::lists::Lists;
use crate::solvers::lagrangian::Lagrangian;

/// A site that the LP opens at least this far is promising.
const PROMISING: f64 = 0.02;

pub struct Guide {
    /// For each site, an amount that the annealing adds to its cost.
    pub penalties: Vec<f64>,
    /// The promising sites of each class.
    pub promising: Lists,
    pub has_variable_costs: bool,
}

impl Guide {
    /// A guide that prefers no site to another.
    pub fn neutral(model: &ListModel) -> Self {
        Self {
            penalties: vec![0.0; model.sites.len()],
            promising: Lists::with_lengths(model.sites.len(), model.demand.iter().map(|_| 0)),
            has_variable_costs: model.sites.iter().any(|site| site.variable > 0.0),
        }
    }

    /// Where many sites are nearly alike, all their reduced costs are close to zero. So a site is
    /// also charged for the part of it that the LP leaves closed.
    pub fn follow(&mut self, model: &ListModel, lagrangian: &Lagrangian) {
        let (reduced_costs, openness) = (lagrangian.reduced_costs(), lagrangian.openness());
        for (site, penalty) in self.penalties.iter_mut().enumerate() {
            let closed = 1.0 - openness[site].sqrt();
            *penalty = reduced_costs[site].max(0.0) + closed * model.sites[site].open_cost(0);
        }
        let classes_of = |site: usize| {
            let is_promising = openness[site] >= PROMISING;
            if is_promising { model.classes_of.row(site) } else { &[] }.iter().copied()
        };
        let rows = (0..model.sites.len()).map(classes_of);
        self.promising = Lists::from_rows(model.demand.len(), rows).transposed();
    }
}
