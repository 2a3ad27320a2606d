//! A running solver's link to the outside: its deadline, and its observer if it has one.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use super::interface::{Limits, Observer};
use crate::solution::loads;
use crate::{Instance, Outcome, check};

pub struct Monitor<'a> {
    deadline: Option<Instant>,
    observer: Option<&'a dyn Observer>,
    /// The bits of the best cost and bound reported. Those of non-negative floats sort as the
    /// floats do.
    cost: AtomicU64,
    bound: AtomicU64,
    /// The bits of what the rest of the instance adds to the cost and bound of the part in hand.
    cost_of_rest: AtomicU64,
    bound_of_rest: AtomicU64,
    was_asked_to_stop: AtomicBool,
    /// Held during a report, so that the reports of several threads arrive in improving order.
    reporting: Mutex<()>,
}

fn read(bits: &AtomicU64) -> f64 {
    f64::from_bits(bits.load(Relaxed))
}

impl<'a> Monitor<'a> {
    /// Starts the clock of a run that nobody observes.
    pub fn start(limits: &Limits) -> Self {
        Self {
            deadline: limits.time.and_then(|time| Instant::now().checked_add(time)),
            observer: None,
            cost: AtomicU64::new(f64::INFINITY.to_bits()),
            bound: AtomicU64::new(0),
            cost_of_rest: AtomicU64::new(0),
            bound_of_rest: AtomicU64::new(0),
            was_asked_to_stop: AtomicBool::new(false),
            reporting: Mutex::new(()),
        }
    }

    /// Runs `search` under an observer, who also hears of its result unless it declines.
    pub fn observe(
        instance: &Instance,
        limits: &Limits,
        observer: &'a dyn Observer,
        search: impl FnOnce(&Self) -> Outcome,
    ) -> Outcome {
        let monitor = Self { observer: Some(observer), ..Self::start(limits) };
        let outcome = search(&monitor);
        if !observer.wants_result() {
            return outcome;
        }
        monitor.set_rest(0.0, 0.0);
        if outcome.status.is_solved() && instance.is_extended() {
            check(instance, &outcome.assignments)
                .iter()
                .for_each(|it| monitor.report_cost(it.total));
        } else if outcome.status.is_solved() {
            monitor.report_cost(instance.cost_of(&loads(instance, &outcome.assignments)));
        }
        if let Some(bound) = outcome.lower_bound {
            monitor.report_bound(|| bound);
        }
        outcome
    }

    /// Once true, always true: a solver asks in several nested loops, and all of them must end.
    #[inline]
    pub fn must_stop(&self) -> bool {
        if let Some(observer) = self.observer
            && (self.was_asked_to_stop.load(Relaxed) || observer.should_stop())
        {
            self.was_asked_to_stop.store(true, Relaxed);
            return true;
        }
        self.deadline.is_some_and(|end| Instant::now() >= end)
    }

    /// From now on reports are about one part of the instance, and the rest adds this to them.
    pub fn set_rest(&self, cost: f64, bound: f64) {
        self.cost_of_rest.store(cost.to_bits(), Relaxed);
        self.bound_of_rest.store(bound.to_bits(), Relaxed);
    }

    /// Ignores all reports until the next [`Self::set_rest`]. While several parts are searched at
    /// once, a report does not say which part it is about.
    pub fn ignore_reports(&self) {
        self.set_rest(f64::INFINITY, f64::NEG_INFINITY);
    }

    /// Passes on the cost of a solution, if it is the best so far.
    #[inline]
    pub fn report_cost(&self, cost: f64) {
        // Adding zero also turns -0.0, whose bits would sort last, into 0.0.
        let cost = cost + read(&self.cost_of_rest) + 0.0;
        if let Some(observer) = self.observer
            && cost < read(&self.cost)
        {
            let _in_order = self.reporting.lock().unwrap_or_else(PoisonError::into_inner);
            if cost.to_bits() < self.cost.fetch_min(cost.to_bits(), Relaxed) {
                observer.on_solution(cost);
            }
        }
    }

    /// Passes on a lower bound, if it is the best so far. It is computed only for an observer.
    #[inline]
    pub fn report_bound(&self, bound: impl FnOnce() -> f64) {
        let Some(observer) = self.observer else { return };
        let bound = bound() + read(&self.bound_of_rest);
        if bound > read(&self.bound) {
            let _in_order = self.reporting.lock().unwrap_or_else(PoisonError::into_inner);
            if bound.to_bits() > self.bound.fetch_max(bound.to_bits(), Relaxed) {
                observer.on_bound(bound);
            }
        }
    }
}
