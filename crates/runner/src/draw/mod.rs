//! Figures: from an experiment's results to the charts that `cdcsp_charts` draws.

pub mod figures;

use crate::analyse::statistics::Estimate;

impl From<Estimate> for cdcsp_charts::Estimate {
    fn from(estimate: Estimate) -> Self {
        Self { mean: estimate.mean, interval: estimate.interval }
    }
}
