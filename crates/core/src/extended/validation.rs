//! What makes the data of the extensions invalid.

use rustc_hash::FxHashSet;

use super::PairCosts;
use crate::eligibility::Eligibility;
use crate::index::ClusterIndex;
use crate::limits::{self, MAX_COST, MAX_DEMAND, MAX_WEIGHT, MIN_WEIGHT};
use crate::model::InstanceData;
use crate::validation::{Fault, InstanceError, Place, fault, unique, within};

/// The longest great-circle distance, rounded up.
const MAX_DISTANCE_KM: f64 = 2.1e4;

pub fn validate(data: &InstanceData) -> Result<(), InstanceError> {
    periods(data).map_err(of_instance)?;
    for (index, cluster) in data.user_clusters.iter().enumerate() {
        period_demands(&cluster.period_demands, data.periods.len()).map_err(|(field, cause)| {
            InstanceError { place: Place::UserCluster(index, field), cause }
        })?;
    }
    match &data.pair_costs {
        None => Ok(()),
        Some(PairCosts::Matrix(rows)) => matrix(rows, data),
        Some(PairCosts::PerKm(price)) => per_km(*price, data),
        Some(PairCosts::Listed(rows)) => listed(rows, data),
    }
}

/// This check needs the eligible pairs, so it comes after the others.
pub fn validate_listed_pairs(
    data: &InstanceData,
    eligibility: &Eligibility,
) -> Result<(), InstanceError> {
    if !matches!(data.pair_costs, Some(PairCosts::Listed(_))) {
        return Ok(());
    }
    for (index, cluster) in data.user_clusters.iter().enumerate() {
        let mut sites = eligibility.sites_of(index).iter();
        if let Some(site) = sites.find(|&site| data.pair_cost(site, index).is_none()) {
            let cause = format!(
                "{:?} may serve {:?}, but the pair has no cost",
                data.data_centers[site].id, cluster.id
            );
            return Err(InstanceError { place: Place::PairCost(site, index), cause });
        }
    }
    Ok(())
}

fn of_instance((key, cause): Fault) -> InstanceError {
    InstanceError { place: Place::Instance(key), cause }
}

fn periods(data: &InstanceData) -> Result<(), Fault> {
    limits::check_periods(data.periods.len(), data.data_centers.len(), data.user_clusters.len())
        .or_else(|cause| fault("periods", cause))?;
    let mut ids = FxHashSet::default();
    for (index, period) in data.periods.iter().enumerate() {
        unique(&period.id, &mut ids)
            .and_then(|()| weight(period.weight))
            .map_err(|(field, cause)| (format!("periods[{index}].{field}"), cause))?;
    }
    Ok(())
}

fn weight(value: f64) -> Result<(), Fault> {
    if value > 0.0 && value < MIN_WEIGHT {
        return fault("weight", format!("{value:e} is below the limit of {MIN_WEIGHT:e}; use 0"));
    }
    within("weight", value, 0.0, MAX_WEIGHT)
}

fn period_demands(demands: &[f64], periods: usize) -> Result<(), Fault> {
    if !demands.is_empty() && periods == 0 {
        return fault("demand", "a demand for each period is given, but there are no periods");
    }
    if !demands.is_empty() && demands.len() != periods {
        return fault("demand", format!("{} values for {periods} periods", demands.len()));
    }
    demands.iter().enumerate().try_for_each(|(period, &demand)| {
        within("", demand, 0.0, MAX_DEMAND)
            .map_err(|(_, cause)| (format!("demand[{period}]"), cause))
    })
}

fn row_count(rows: usize, data: &InstanceData) -> Result<(), InstanceError> {
    let sites = data.data_centers.len();
    if rows == sites {
        return Ok(());
    }
    Err(of_instance(("pair_costs".into(), format!("{rows} rows for {sites} data centers"))))
}

fn pair_cost(site: usize, cluster: usize, cost: f64) -> Result<(), InstanceError> {
    within("", cost, 0.0, MAX_COST)
        .map_err(|(_, cause)| InstanceError { place: Place::PairCost(site, cluster), cause })
}

fn matrix(rows: &[Vec<f64>], data: &InstanceData) -> Result<(), InstanceError> {
    row_count(rows.len(), data)?;
    let clusters = data.user_clusters.len();
    for (site, row) in rows.iter().enumerate() {
        if row.len() != clusters {
            let cause = format!("ragged matrix: {} values for {clusters} user clusters", row.len());
            return Err(of_instance((format!("pair_costs[{site}]"), cause)));
        }
        row.iter().enumerate().try_for_each(|(cluster, &cost)| pair_cost(site, cluster, cost))?;
    }
    Ok(())
}

fn per_km(price: f64, data: &InstanceData) -> Result<(), InstanceError> {
    within("pair_costs.per_km", price, 0.0, MAX_COST / MAX_DISTANCE_KM).map_err(of_instance)?;
    let site = data.data_centers.iter().position(|it| it.location.is_none());
    let cluster = data.user_clusters.iter().position(|it| it.location.is_none());
    let place = match (site, cluster) {
        (Some(site), _) => Place::DataCenter(site, "latitude".into()),
        (_, Some(cluster)) => Place::UserCluster(cluster, "latitude".into()),
        (None, None) => return Ok(()),
    };
    let cause = "a pair cost for each kilometre needs a latitude and a longitude".into();
    Err(InstanceError { place, cause })
}

fn listed(rows: &[Vec<(ClusterIndex, f64)>], data: &InstanceData) -> Result<(), InstanceError> {
    row_count(rows.len(), data)?;
    let clusters = data.user_clusters.len();
    for (site, row) in rows.iter().enumerate() {
        for (position, &(ClusterIndex(cluster), cost)) in row.iter().enumerate() {
            let refuse =
                |cause| Err(of_instance((format!("pair_costs.listed[{site}][{position}]"), cause)));
            if cluster >= clusters {
                return refuse(format!(
                    "there is no user cluster {cluster}: the {clusters} clusters count from 0"
                ));
            }
            if position > 0 && row[position - 1].0.0 >= cluster {
                return refuse("a row must list each cluster once, in ascending order".into());
            }
            pair_cost(site, cluster, cost)?;
        }
    }
    Ok(())
}
