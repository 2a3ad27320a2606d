//! The runs that the claims are judged on, in a form that does not depend on which experiment made
//! them.

use std::collections::BTreeMap;

use crate::analyse::{Flags, Results, Sample};

/// The paper's large cases start at this many data centers.
pub const LARGE: usize = 100;
/// The experiment with many instances and without CBC.
pub const LARGE_SAMPLE: &str = "large-sample";

/// The paper's four experiments. As a string, each is the name of the built-in experiment that
/// repeats it.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, strum::AsRefStr, strum::VariantArray,
)]
pub enum Basis {
    #[strum(serialize = "tabu-list-size")]
    ListSize,
    #[strum(serialize = "tabu-iterations")]
    Iterations,
    #[strum(serialize = "small-cases")]
    Small,
    #[strum(serialize = "large-cases")]
    Large,
}

impl Basis {
    /// The number of instances per case in the paper.
    pub fn paper_size(self) -> usize {
        if self == Self::Large { 50 } else { 100 }
    }

    fn swept_parameter(self) -> Option<&'static str> {
        match self {
            Self::ListSize => Some("list_size"),
            Self::Iterations => Some("iterations"),
            Self::Small | Self::Large => None,
        }
    }
}

/// The paper's five approaches. As a string, each is the name of its solver.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, strum::Display, strum::EnumString,
)]
#[strum(serialize_all = "lowercase")]
pub enum Approach {
    Exact,
    Relaxed,
    Priority,
    Bob,
    Tabu,
}

/// A line, or a point on a line, in one of the paper's figures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Series {
    Approach(Approach),
    /// Tabu search with this value of the swept parameter.
    Setting(u64),
}

pub struct Case {
    pub label: String,
    pub data_centers: usize,
    pub samples: BTreeMap<Series, Sample>,
}

impl Case {
    pub fn of(&self, approach: Approach) -> Option<&Sample> {
        self.samples.get(&Series::Approach(approach))
    }

    pub fn at(&self, setting: u64) -> Option<&Sample> {
        self.samples.get(&Series::Setting(setting))
    }

    /// The swept values and their samples, in ascending order.
    pub fn settings(&self) -> impl Iterator<Item = (u64, &Sample)> + Clone {
        self.samples.iter().filter_map(|(series, sample)| match series {
            Series::Setting(setting) => Some((*setting, sample)),
            Series::Approach(_) => None,
        })
    }
}

pub struct Evidence {
    /// Each basis's cases, smallest first.
    pub cases: BTreeMap<Basis, Vec<Case>>,
    /// Whether the runs on CBC are included. Without them, a claim about all heuristics is judged
    /// on the other heuristics.
    pub has_cbc: bool,
}

impl Evidence {
    /// Collects the evidence from the experiments for Figures 2 to 9.
    pub fn of_the_figures(all: &[&Results]) -> Self {
        let cases = |&basis: &Basis| {
            let results = all.iter().find(|results| results.experiment.name == basis.as_ref())?;
            Some((basis, cases(results, basis)))
        };
        Self {
            cases: <Basis as strum::VariantArray>::VARIANTS.iter().filter_map(cases).collect(),
            has_cbc: true,
        }
    }

    pub fn of_the_large_sample(results: &Results) -> Self {
        let cases = <Basis as strum::VariantArray>::VARIANTS
            .iter()
            .map(|&basis| (basis, cases(results, basis)));
        Self { cases: cases.collect(), has_cbc: false }
    }

    /// The cases of one experiment. The list is empty if that experiment has not run.
    pub fn on(&self, basis: Basis) -> &[Case] {
        self.cases.get(&basis).map_or(&[], Vec::as_slice)
    }

    pub fn heuristics(&self) -> Vec<Approach> {
        let relaxed = self.has_cbc.then_some(Approach::Relaxed);
        relaxed.into_iter().chain([Approach::Priority, Approach::Bob, Approach::Tabu]).collect()
    }

    fn samples(&self, bases: &[Basis]) -> impl Iterator<Item = &Sample> {
        bases.iter().flat_map(|&basis| self.on(basis)).flat_map(|case| case.samples.values())
    }

    /// The smallest number of instances with a cost ratio in any of these samples.
    pub fn fewest_instances(&self, bases: &[Basis]) -> usize {
        self.samples(bases).map(|sample| sample.ratio.map_or(0, |ratio| ratio.n)).min().unwrap_or(0)
    }

    pub fn unsolved_runs(&self, bases: &[Basis]) -> usize {
        let instances = self.samples(bases).flat_map(|sample| &sample.instances);
        instances.map(|runs| runs.unsolved as usize).sum()
    }

    pub fn flags(&self, bases: &[Basis]) -> Flags {
        self.samples(bases).map(|sample| sample.flags).sum()
    }

    /// Splits the evidence into as many samples of the paper's size as possible. No two share an
    /// instance.
    pub fn paper_sized(&self, bases: &[Basis]) -> impl Iterator<Item = Self> {
        let size = bases[0].paper_size();
        let instances = self.samples(bases).map(|sample| sample.instances.len()).min().unwrap_or(0);
        (0..instances / size).map(move |index| {
            let part = |case: &Case| Case {
                label: case.label.clone(),
                data_centers: case.data_centers,
                samples: case
                    .samples
                    .iter()
                    .map(|(&series, sample)| {
                        (series, sample.part(index * size..(index + 1) * size))
                    })
                    .collect(),
            };
            let cases =
                bases.iter().map(|&basis| (basis, self.on(basis).iter().map(part).collect()));
            Self { cases: cases.collect(), has_cbc: self.has_cbc }
        })
    }
}

/// Those of an experiment's cases and solvers that belong to a basis.
fn cases(results: &Results, basis: Basis) -> Vec<Case> {
    let series = |solver: usize| {
        let solver = &results.experiment.solvers[solver];
        match basis.swept_parameter() {
            Some(parameter) => Some(Series::Setting(solver.swept_value(parameter)?.as_u64()?)),
            None => Some(Series::Approach(solver.label.parse().ok()?)),
        }
    };
    let case = |(index, case): (usize, &crate::experiment::TestCase)| {
        let data_centers =
            case.data_centers().filter(|&count| (count >= LARGE) == (basis == Basis::Large))?;
        let samples = results
            .of_case(index)
            .filter_map(|(solver, sample)| Some((series(solver)?, sample.clone())));
        Some(Case { label: case.label.clone(), data_centers, samples: samples.collect() })
    };
    results.experiment.cases.iter().enumerate().filter_map(case).collect()
}
