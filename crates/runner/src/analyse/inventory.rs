//! Facts about the stored runs themselves: their machines, failures and damage.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use cdcsp_core::Status;
use cdcsp_core::solvers::OPTIMALITY_GAP;

use super::rows::Row;
use crate::store::journal::Damage;
use crate::store::provenance::Machine;

#[derive(Clone, Default)]
pub struct Inventory {
    /// Each machine, and its number of runs.
    pub machines: Vec<(Arc<Machine>, usize)>,
    pub missing_shards: BTreeSet<usize>,
    pub shards: Option<usize>,
    pub damage: Vec<Damage>,
    /// The number of infeasible draws in each case.
    pub redraws: Vec<u64>,
    /// The number of unsolved runs, by solver and message.
    pub causes: BTreeMap<(usize, String), usize>,
    /// For each solver, the number of runs whose proof or bound is disproved by another solver's
    /// solution.
    pub disproved: BTreeMap<usize, usize>,
}

impl Inventory {
    /// Counts the runs on one instance.
    pub(super) fn take_in(&mut self, rows: &[Row]) {
        if let Some(first) = rows.first() {
            self.redraws[first.case] += u64::from(first.run.record.redraws);
        }
        let cheapest =
            rows.iter().filter_map(|row| row.run.record.cost).fold(f64::INFINITY, f64::min);
        for Row { solver, run, .. } in rows {
            match self.machines.iter_mut().find(|(machine, _)| *machine == run.machine) {
                Some((_, count)) => *count += 1,
                None => self.machines.push((run.machine.clone(), 1)),
            }
            let record = &run.record;
            if !record.status.is_solved() {
                let cause = record.message.clone().unwrap_or_else(|| record.status.to_string());
                *self.causes.entry((*solver, cause)).or_default() += 1;
            }
            let proof = record.cost.filter(|_| record.status == Status::Optimal);
            if proof
                .into_iter()
                .chain(record.lower_bound)
                .any(|bound| bound > cheapest * (1.0 + 2.0 * OPTIMALITY_GAP))
            {
                *self.disproved.entry(*solver).or_default() += 1;
            }
        }
    }
}
