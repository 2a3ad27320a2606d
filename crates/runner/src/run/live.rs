//! The state of a single run that a user watches: its best cost and bound so far, and any request
//! to end it early.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use cdcsp_core::Observer;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Bounds {
    pub cost: Option<f64>,
    pub bound: Option<f64>,
}

impl Bounds {
    /// The gap between cost and bound, as a share of the cost.
    pub fn gap(self) -> Option<f64> {
        let (cost, bound) = self.cost.zip(self.bound)?;
        Some(if cost > 0.0 { (1.0 - bound / cost).max(0.0) } else { 0.0 })
    }
}

#[derive(Default)]
pub struct Live {
    bounds: Mutex<Bounds>,
    /// The run stops once its gap is at most this.
    target: Option<f64>,
    is_told_to_stop: AtomicBool,
}

impl Live {
    pub fn new(target: Option<f64>) -> Self {
        Self { target, ..Self::default() }
    }

    pub fn bounds(&self) -> Bounds {
        *self.bounds.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn update(&self, change: impl FnOnce(&mut Bounds)) {
        change(&mut self.bounds.lock().unwrap_or_else(PoisonError::into_inner));
        if self.is_close_enough() {
            self.stop();
        }
    }

    pub fn is_close_enough(&self) -> bool {
        self.bounds().gap().zip(self.target).is_some_and(|(gap, target)| gap <= target)
    }

    pub fn stop(&self) {
        self.is_told_to_stop.store(true, Relaxed);
    }
}

impl Observer for Live {
    fn on_solution(&self, cost: f64) {
        // Each part of a composed solver reports its own costs, which may be above the best so far.
        self.update(|bounds| bounds.cost = Some(bounds.cost.map_or(cost, |best| best.min(cost))));
    }

    fn on_bound(&self, bound: f64) {
        self.update(|bounds| bounds.bound = Some(bounds.bound.map_or(bound, |it| it.max(bound))));
    }

    fn should_stop(&self) -> bool {
        self.is_told_to_stop.load(Relaxed) || super::interrupt::finish_requested().is_some()
    }
}
