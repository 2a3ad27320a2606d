//! The table of clusters.

use cdcsp_core::UserCluster;

use super::axes::FirstPairs;
use super::columns::{Columns, Field};
use super::costs::{Costs, Price};
use super::demand::{DemandFile, Demands};
use super::limits::{self, Attributes, Limit};
use super::places::{Places, Reading};
use super::totals;
use crate::error::Result;
use crate::units::{Context, Converter};

pub struct Clusters<'a> {
    pub places: Places<'a>,
    pub clusters: Vec<UserCluster>,
    pub limits: Vec<Limit>,
    /// What the file of `--demand` holds. Its values have moved into the clusters.
    pub demands: Option<Demands>,
    unserved_cost: Option<Field>,
}

pub fn read<'a>(
    mut columns: Columns<'a>,
    pairs: &FirstPairs,
    demand_file: Option<&DemandFile>,
    quantities: &mut Converter,
    attributes: &mut Attributes,
) -> Result<Clusters<'a>> {
    let demand = demand_file.is_none().then(|| columns.required("demand")).transpose()?;
    let unserved_cost = columns.optional("unserved_cost")?;
    let limit_fields = limits::find(&mut columns, attributes)?;
    let fields = limit_fields.iter().map(|it| it.field).chain(demand).chain(unserved_cost);
    let mut places = Places::new(columns, fields, pairs)?;
    let mut clusters: Vec<_> = places.ids.iter().map(|id| UserCluster::new(id, 0.0)).collect();
    clusters.iter_mut().zip(&places.locations).for_each(|(it, &at)| it.location = at);
    if let Some(field) = demand {
        let reading = Reading::required("demand", field, Context::Quantity);
        let values = places.read(&reading, &mut |stated, name| quantities.factor(stated, name))?;
        clusters.iter_mut().zip(values).for_each(|(it, value)| it.demand = value.unwrap_or(0.0));
    }
    let mut demands = demand_file.map(|it| it.read(&mut places, quantities)).transpose()?;
    let by_period = demands.iter_mut().flat_map(|it| std::mem::take(&mut it.values));
    for (cluster, values) in clusters.iter_mut().zip(by_period) {
        cluster.demand = values.iter().copied().fold(0.0, f64::max);
        cluster.period_demands = values;
    }
    let limits = limit_fields.into_iter().map(|it| it.read(&mut places, attributes));
    let limits = limits.collect::<Result<_>>()?;
    // Peaks do not add up to the peak of a row of totals, but sums over all periods do.
    let amount = |it: &UserCluster| it.period_demands.iter().sum::<f64>().max(it.demand);
    let note = totals::check(&places, &Vec::from_iter(clusters.iter().map(amount)), "demand")?;
    places.columns.notes.extend(note);
    Ok(Clusters { places, clusters, limits, demands, unserved_cost })
}

impl Clusters<'_> {
    /// `None` for a cluster that must be served. The sites' `costs` set the currency and the
    /// period.
    pub fn unserved_costs(
        &mut self,
        costs: &mut Costs,
        quantities: &mut Converter,
    ) -> Result<Vec<Option<f64>>> {
        let Some(field) = self.unserved_cost else { return Ok(vec![None; self.places.rows.len()]) };
        let reading = Reading {
            accepts_blank: true,
            accepts_unlimited: true,
            ..Reading::required("unserved_cost", field, Context::Cost)
        };
        let prices = costs.read(&mut self.places, &reading, Price::Quantity, quantities)?;
        Ok(prices.into_iter().map(|price| price.filter(|it| it.is_finite())).collect())
    }
}
