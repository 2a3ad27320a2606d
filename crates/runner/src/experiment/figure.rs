//! What a figure is to show.

use cdcsp_charts::Style;
use serde::{Deserialize, Serialize};

use super::configuration::Configuration;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum FigureKind {
    Ratio,
    Gap,
    Time,
    HeatMap,
    CostProfile,
    TimeProfile,
    Pareto,
    Difference,
    Convergence,
    TimeToTarget,
    CriticalDifference,
}

impl FigureKind {
    pub fn needs_traces(self) -> bool {
        matches!(self, Self::Convergence | Self::TimeToTarget)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FigureSpec {
    pub name: String,
    #[serde(flatten)]
    pub style: Style,
    pub kind: FigureKind,
    /// The swept solver parameter on the x axis. With `None`, the axis shows the cases.
    pub x: Option<String>,
    /// The second parameter of a heat map.
    pub y: Option<String>,
    /// The base that differences are measured from: a value of `x` or, if there is no `x`, a
    /// solver's label.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub against: Option<String>,
    /// How many percent above the reference's cost a run's target lies.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub target_percent: Option<f64>,
    /// The names of the solvers to show; `None` for all.
    pub solvers: Option<Vec<String>>,
}

impl FigureSpec {
    pub fn shows(&self, solver: &Configuration) -> bool {
        self.solvers.as_ref().is_none_or(|names| names.contains(&solver.name))
    }
}
