//! Cost against time, with the settings that nothing beats in both.

use cdcsp_charts::{Chart, Content, MAX_SERIES, Panel, Point};
use itertools::Itertools;

use super::builder::Builder;
use crate::analyse::tuning::pareto_front;
use crate::experiment::FigureKind;
use crate::experiment::parameters::value_text;

impl Builder<'_> {
    pub(super) fn pareto(&self) -> (Chart, String) {
        let families = self.solvers.chunk_by(|&a, &b| self.solver(a).name == self.solver(b).name);
        let families = families.map(|it| (self.solver(it[0]), it.to_vec())).collect();
        let (families, limit_note) = self.thinned(families, MAX_SERIES);
        let shown = families.iter().flat_map(|(_, family)| family).copied().collect_vec();
        let panel = |(case, label): (usize, &String)| {
            let front =
                pareto_front(self.results, case, |solver| shown.binary_search(&solver).is_ok());
            let point = |&solver: &usize| {
                let (sample, setting) = (self.results.sample(case, solver)?, self.solver(solver));
                let label = match (setting.swept.is_empty(), front.contains(&solver)) {
                    (true, _) => setting.name.clone(),
                    (_, true) => {
                        setting.swept.iter().map(|(_, value)| value_text(value)).join(", ")
                    }
                    _ => String::new(),
                };
                let point = self.point(sample.time?.mean, Some(sample))?;
                Some(Point { interval: None, name: setting.label.clone(), label, ..point })
            };
            let series = families
                .iter()
                .map(|(_, family)| family.iter().filter_map(point).collect())
                .collect();
            let front = front.iter().filter_map(point).map(|point| (point.x, point.y)).collect();
            Panel {
                title: label.clone(),
                content: Content::Points { series, joined: false, front },
            }
        };
        let mut chart = Chart::new(
            "Cost against time".into(),
            self.measure(FigureKind::Time).1,
            self.measure(FigureKind::Ratio).1,
            families.iter().map(|(first, _)| first.name.clone()).collect(),
            self.cases().map(panel).collect(),
        );
        chart.notes.extend(limit_note);
        let mut caption =
            "Mean cost ratio against mean CPU time, one point for each setting.".to_owned();
        for (first, _) in families.iter().filter(|(first, _)| !first.swept.is_empty()) {
            let parameters = first.swept.iter().map(|(name, _)| name).join(", ");
            caption += &format!(" A setting of {} is labelled with its {parameters}.", first.name);
        }
        (chart, caption)
    }
}
