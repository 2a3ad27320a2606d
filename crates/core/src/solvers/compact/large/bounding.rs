//! The methods that raise a part's bound. Two of them find solutions as well.

use crate::list_model::ListModel;
use crate::solvers::Monitor;
use crate::solvers::compact::component::Component;
use crate::solvers::lagrangian::Lagrangian;
use crate::solvers::set_cover::CoverSolver;

/// The Lagrangian is young until it has done this much work for each pair.
const YOUNG_WORK_PER_PAIR: u64 = 600;
/// The cover solver's work between two looks at the clock.
const COVER_STEP: u64 = 2_000_000;

pub enum Bounding<'a> {
    NotStarted,
    Lagrangian(Box<Lagrangian>),
    /// The solver for a covering model, which has a Lagrangian of its own.
    Cover(Box<CoverSolver>),
    Tree(Box<Component<'a>>),
    Finished,
}

impl Bounding<'_> {
    pub fn on_lists(model: &ListModel, seed: u64) -> Self {
        if model.is_covering() {
            Self::Cover(Box::new(CoverSolver::new(model, &[], seed)))
        } else {
            Self::Lagrangian(Box::new(Lagrangian::new(model)))
        }
    }

    pub fn lagrangian(&self) -> Option<&Lagrangian> {
        match self {
            Self::Lagrangian(lagrangian) => Some(lagrangian),
            Self::Cover(solver) => Some(solver.relaxation()),
            _ => None,
        }
    }

    /// Whether there is a Lagrangian that still rises fast, and cannot guide the search well yet.
    pub fn is_young(&self, model: &ListModel) -> bool {
        let end = YOUNG_WORK_PER_PAIR * model.pairs() as u64;
        self.lagrangian().is_some_and(|it| it.work() < end && !it.has_converged())
    }

    /// The counted work of the present method.
    pub fn work(&self) -> u64 {
        match self {
            Self::Lagrangian(lagrangian) => lagrangian.work(),
            Self::Cover(solver) => solver.work(),
            Self::Tree(tree) => tree.work(),
            Self::NotStarted | Self::Finished => 0,
        }
    }

    /// Does about this much counted work, unless the bound reaches `cutoff` first. Only a tree can
    /// use more than one thread.
    pub fn advance(
        &mut self,
        model: &ListModel,
        cutoff: f64,
        (work, threads): (u64, usize),
        monitor: &Monitor,
    ) {
        if let Self::Tree(tree) = self {
            return tree.advance(work.div_ceil(threads as u64), threads);
        }
        // The methods on lists do not look at the clock, so they go in short steps.
        let end = self.work() + work;
        while self.work() < end
            && self.lagrangian().is_some_and(|it| it.bound() < cutoff)
            && !monitor.must_stop()
        {
            let (is_young, step) = (self.is_young(model), COVER_STEP.min(end - self.work()));
            match self {
                Self::Lagrangian(lagrangian) => lagrangian.advance(model, cutoff, 0),
                Self::Cover(solver) if is_young => {
                    solver.relaxation_mut().advance(model, cutoff, 0)
                }
                Self::Cover(solver) => _ = solver.advance(model, step),
                _ => {}
            }
        }
    }
}
