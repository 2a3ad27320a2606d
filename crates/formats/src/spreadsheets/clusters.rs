//! The table of clusters.

use cdcsp_core::UserCluster;

use super::axes::FirstPairs;
use super::columns::{Columns, Field};
use super::costs::{Costs, Price};
use super::limits::{self, Attributes, Limit};
use super::places::{Places, Reading};
use super::totals;
use crate::error::Result;
use crate::units::{Context, Converter};

pub struct Clusters<'a> {
    pub places: Places<'a>,
    pub clusters: Vec<UserCluster>,
    pub limits: Vec<Limit>,
    unserved_cost: Option<Field>,
}

pub fn read<'a>(
    mut columns: Columns<'a>,
    pairs: &FirstPairs,
    quantities: &mut Converter,
    attributes: &mut Attributes,
) -> Result<Clusters<'a>> {
    let (demand, unserved_cost) = (columns.required("demand")?, columns.optional("unserved_cost")?);
    let limit_fields = limits::find(&mut columns, attributes)?;
    let fields = limit_fields.iter().map(|it| it.field).chain([demand]).chain(unserved_cost);
    let mut places = Places::new(columns, fields, pairs)?;
    let reading = Reading::required("demand", demand, Context::Quantity);
    let demands = places.read(&reading, &mut |stated, name| quantities.factor(stated, name))?;
    let demands: Vec<f64> = demands.into_iter().flatten().collect();
    let limits = limit_fields.into_iter().map(|it| it.read(&mut places, attributes));
    let limits = limits.collect::<Result<_>>()?;
    let cluster = |index: usize| {
        let mut cluster = UserCluster::new(&places.ids[index], demands[index]);
        cluster.location = places.locations[index];
        cluster
    };
    let clusters = (0..demands.len()).map(cluster).collect();
    let note = totals::check(&places, &demands, "demand")?;
    places.columns.notes.extend(note);
    Ok(Clusters { places, clusters, limits, unserved_cost })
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
        let prices = costs.read(&mut self.places, &reading, Price::ForQuantity, quantities)?;
        Ok(prices.into_iter().map(|price| price.filter(|it| it.is_finite())).collect())
    }
}
