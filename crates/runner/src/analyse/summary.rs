//! The table `summary.csv`.

use std::collections::BTreeSet;

use anyhow::Result;
use polars::prelude::{Column, IdxCa, IdxSize};
use strum::VariantArray;

use super::columns::{Labels, append};
use super::sheet::{Sheet, estimate_columns};
use super::statistics::Estimate;
use super::{Flag, Results, Sample};

impl Results {
    /// The table `summary.csv`.
    pub fn summary(&self) -> Result<Sheet> {
        let indices = |of: fn(&(usize, usize)) -> usize| {
            IdxCa::from_vec("".into(), self.samples.keys().map(|key| of(key) as IdxSize).collect())
        };
        let count = |name: &str, of: &dyn Fn(&Sample) -> usize| {
            Column::new(
                name.into(),
                self.samples.values().map(|sample| of(sample) as u64).collect::<Vec<_>>(),
            )
        };
        let labels = Labels::new(&self.experiment, &indices(|key| key.0), &indices(|key| key.1))?;
        let mut columns = vec![labels.case, labels.solver];
        columns.push(count("n", &|sample| sample.ratio.map_or(0, |ratio| ratio.n)));
        for (name, metric) in [("ratio", super::Metric::Ratio), ("seconds", super::Metric::Seconds)]
        {
            let estimates: Vec<Option<Estimate>> =
                self.samples.values().map(|sample| sample.estimate(metric)).collect();
            columns.extend(estimate_columns(
                [&format!("{name}_mean"), &format!("{name}_low"), &format!("{name}_high")],
                &estimates,
            ));
        }
        columns.push(count("seconds_n", &|sample| sample.time.map_or(0, |time| time.n)));
        columns.push(count("instances", &|sample| sample.instances.len()));
        columns.push(count("proven", &|sample| sample.proven));
        columns.extend(
            Flag::VARIANTS.iter().map(|&flag| count(flag.column(), &|sample| sample.flags[flag])),
        );
        let fronts: Vec<Vec<usize>> = (0..self.experiment.cases.len())
            .map(|case| super::tuning::pareto_front(self, case, |_| true))
            .collect();
        columns.push(Column::new(
            "pareto".into(),
            self.samples
                .keys()
                .map(|(case, solver)| fronts[*case].contains(solver))
                .collect::<Vec<_>>(),
        ));
        columns.extend(labels.details);
        self.append_optional(&mut columns);
        Sheet::new(columns)
    }

    /// Appends the columns about repetitions and external programs, if some solver has a value for
    /// them.
    fn append_optional(&self, columns: &mut Vec<Column>) {
        let mut add = |prefix: &str, name: &str, value: &dyn Fn(&Sample) -> Option<f64>| {
            let values: Vec<Option<f64>> = self.samples.values().map(value).collect();
            if values.iter().any(Option::is_some) {
                append(columns, prefix, Column::new(name.into(), values));
            }
        };
        add("run_", "repetition_sd", &|sample| Some(sample.spread?.deviation));
        add("run_", "repetition_best", &|sample| Some(sample.spread?.best));
        add("run_", "repetition_worst", &|sample| Some(sample.spread?.worst));
        add("run_", "reported_seconds_mean", &|sample| Some(sample.reported_time?.mean));
        let outputs: BTreeSet<&String> =
            self.samples.values().flat_map(|sample| sample.outputs.keys()).collect();
        for name in outputs {
            add("output_", &format!("{name}_mean"), &|sample| sample.outputs.get(name).copied());
        }
    }
}
