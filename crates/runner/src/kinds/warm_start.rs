//! A solver together with the solution that it starts from.

use cdcsp_core::{Assignment, Instance, Limits, Observer, Outcome, Solver};

pub struct WarmStart {
    pub solver: Box<dyn Solver>,
    pub initial: Vec<Assignment>,
}

struct Unobserved;

impl Observer for Unobserved {
    fn wants_result(&self) -> bool {
        false
    }
}

impl Solver for WarmStart {
    fn takes_extensions(&self) -> bool {
        self.solver.takes_extensions()
    }

    fn solve(&self, instance: &Instance, limits: &Limits) -> Outcome {
        self.solve_observed(instance, limits, &Unobserved)
    }

    fn solve_observed(
        &self,
        instance: &Instance,
        limits: &Limits,
        observer: &dyn Observer,
    ) -> Outcome {
        self.solver.solve_from(instance, &self.initial, limits, observer)
    }
}
