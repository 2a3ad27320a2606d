//! What it costs to serve a cluster from a site: from a file, or at a price for each unit of an
//! attribute such as distance.

use cdcsp_core::limits::MAX_COST;
use cdcsp_core::{ClusterIndex, InstanceData, LATENCY, PairCosts};

use super::costs::{Costs, Price};
use super::limits::{Attributes, DISTANCE};
use super::request::{PAIR_COSTS, PairCostBasis, Request};
use crate::error::{Error, Result};
use crate::listed_pairs::{MAX_DENSE_PAIRS, is_supplied, list_if_sparse};
use crate::spelling::{abridged_list, unknown};
use crate::table::column_key;
use crate::units::{Converter, Dimension, Stated, round_off};

/// Brings the numbers of a file of pair costs to the currency and the units of the other costs.
#[derive(Clone)]
pub struct CostUnits {
    pub costs: Costs,
    pub quantities: Converter,
    pub basis: Option<PairCostBasis>,
}

impl CostUnits {
    pub fn factor(&mut self, stated: &Stated, name: &str) -> Result<f64, String> {
        if let Some(unit) = stated.measure.as_ref().filter(|it| it.dimension == Dimension::Length) {
            return Err(format!(
                "{} is a length, and no cost. To put a price on it, give the file as --guarantees \
                 distance=FILE, with --pair-price distance=PRICE",
                unit.symbol
            ));
        }
        let is_whole = self.basis == Some(PairCostBasis::Cluster);
        let price = if is_whole { Price::Cluster } else { Price::Quantity };
        self.costs.factor(stated, name, price, &mut self.quantities)
    }
}

/// Refuses options that leave open what a pair cost is for, or that would have no effect.
pub fn check_options(request: &Request, attributes: &Attributes) -> Result<()> {
    let has_costs = request.pair_costs.is_some() || !request.pair_prices.is_empty();
    match (has_costs, request.pair_costs_per) {
        (true, None) => {
            return Err(Error::new(
                "say what a pair cost is for. Give --pair-costs-per unit if it is paid for each \
                 unit of demand, or --pair-costs-per cluster if it is paid once for all of a \
                 cluster's demand",
            ));
        }
        (false, Some(_)) => {
            return Err(Error::new(
                "--pair-costs-per would have no effect without --pair-costs or --pair-price",
            ));
        }
        _ => {}
    }
    let known = || attributes.converters.keys().map(String::as_str).filter(|&it| it != PAIR_COSTS);
    for (position, (name, price)) in request.pair_prices.iter().enumerate() {
        let key = column_key(name);
        let fault = if !known().any(|it| it == key) {
            unknown("attribute", name, known())
        } else if request.pair_prices[..position].iter().any(|it| column_key(&it.0) == key) {
            "it is given twice".into()
        } else if !(0.0..=MAX_COST).contains(price) {
            format!("{price} is not a number from 0 to {MAX_COST:e}")
        } else {
            continue;
        };
        return Err(Error(fault).within(format!("--pair-price {name}")));
    }
    Ok(())
}

/// An attribute, and the price of one of its units.
pub struct Term {
    attribute: String,
    price: f64,
}

/// The file's costs and each price, which add up to a pair's cost.
pub fn terms(
    request: &Request,
    attributes: &Attributes,
    units: &mut CostUnits,
) -> Result<Vec<Term>> {
    let file = request.pair_costs.iter().map(|_| Term { attribute: PAIR_COSTS.into(), price: 1.0 });
    let priced = |(name, price): &(String, f64)| {
        let option = format!("--pair-price {name}");
        let converter = &attributes.converters[&column_key(name)];
        if converter.has_converted() && !converter.is_implied {
            let cause = "its values and limits are in several units, so it is not clear which the \
                         price is for. Put that unit in the attribute's name, as in distance_km";
            return Err(Error::new(cause).within(&option));
        }
        let factor = units.factor(&Stated::default(), &option);
        let factor = factor.map_err(|it| Error(it).within(&option))?;
        Ok(Term { attribute: column_key(name), price: price * factor })
    };
    file.map(Ok).chain(request.pair_prices.iter().map(priced)).collect()
}

/// Says in words what is paid.
pub fn note(request: &Request, attributes: &Attributes) -> Option<String> {
    let file = request.pair_costs.iter().map(|path| format!("the value in {}", path.display()));
    let priced = request.pair_prices.iter().map(|(name, price)| {
        let key = column_key(name);
        let is_computed = key == DISTANCE && !attributes.supplied.contains(&key);
        let what = if is_computed { "great-circle distance" } else { &key };
        match &attributes.converters[&key].unit {
            Some(unit) => format!("{price} for each {} of {what}", unit.symbol),
            None => format!("{price} times {what}"),
        }
    });
    let amount = file.chain(priced).collect::<Vec<_>>().join(" plus ");
    Some(match request.pair_costs_per? {
        PairCostBasis::Unit => format!("Each unit of demand that a site serves costs {amount}."),
        PairCostBasis::Cluster => format!(
            "Serving all of a cluster's demand{} from one site costs {amount}. A part of that \
             demand costs the same part.",
            if request.demand.is_some() { " in all periods" } else { "" }
        ),
    })
}

/// Sets the pair costs of `data`, whose demand is counted in whole units of this size already. The
/// file's values are then no longer among the guarantees.
pub fn apply(
    data: &mut InstanceData,
    terms: &[Term],
    basis: PairCostBasis,
    unit: f64,
    notes: &mut Vec<String>,
) -> Result<()> {
    let is_computed = |term: &Term| term.attribute == DISTANCE && !is_supplied(data, DISTANCE);
    if terms.iter().any(is_computed) {
        require_coordinates(data)?;
    }
    let costs = match terms {
        [only] if is_computed(only) && basis == PairCostBasis::Unit => {
            PairCosts::PerKm(round_off(only.price * unit))
        }
        _ => {
            list_if_sparse(data, 0).map_err(Error::new)?;
            spelt_out(data, terms, &factors(data, basis, unit, notes))?
        }
    };
    data.pair_costs = Some(costs);
    data.guarantees.remove(PAIR_COSTS);
    data.listed_pairs.iter_mut().for_each(|it| _ = it.guarantees.remove(PAIR_COSTS));
    Ok(())
}

fn require_coordinates(data: &InstanceData) -> Result<()> {
    let sites = data.data_centers.iter().map(|it| (&it.id, it.location));
    let clusters = data.user_clusters.iter().map(|it| (&it.id, it.location));
    match sites.chain(clusters).find(|it| it.1.is_none()) {
        Some((id, _)) => Err(Error(format!(
            "--pair-price {DISTANCE} needs a latitude and longitude for every site and cluster, \
             and {id:?} has none. Add them, or give --guarantees {DISTANCE}=FILE"
        ))),
        None => Ok(()),
    }
}

/// For each cluster, what turns a stated cost into that of one whole unit.
fn factors(
    data: &InstanceData,
    basis: PairCostBasis,
    unit: f64,
    notes: &mut Vec<String>,
) -> Vec<f64> {
    if basis == PairCostBasis::Unit {
        return vec![unit; data.user_clusters.len()];
    }
    let weighted_demands = data.user_clusters.iter().map(|cluster| {
        let periods = data.periods.iter().zip(&cluster.period_demands);
        match data.periods.is_empty() {
            true => cluster.demand.ceil(),
            false => periods.map(|(period, demand)| period.weight * demand.ceil()).sum(),
        }
    });
    let factors: Vec<f64> =
        weighted_demands.map(|units| if units > 0.0 { 1.0 / units } else { 0.0 }).collect();
    let idle = data.user_clusters.iter().zip(&factors).filter(|it| *it.1 == 0.0);
    let idle = abridged_list(idle.map(|it| it.0.id.as_str()));
    let has_idle_periods = data.periods.iter().any(|it| it.weight == 0.0);
    let when = if has_idle_periods { " in any period of a weight above 0" } else { "" };
    let note = format!("Clusters without demand{when} pay no pair cost: {idle}.");
    notes.extend((!idle.is_empty()).then_some(note));
    factors
}

fn spelt_out(data: &InstanceData, terms: &[Term], factors: &[f64]) -> Result<PairCosts> {
    let (sites, clusters) = (&data.data_centers, &data.user_clusters);
    let cost = |site: usize, cluster: usize| {
        let distance = || Some(sites[site].location?.distance_km(clusters[cluster].location?));
        let of_term = |term: &Term| {
            let value = data.guarantee(&term.attribute, site, cluster);
            Some(term.price * value.or_else(|| distance().filter(|_| term.attribute == DISTANCE))?)
        };
        let (site_id, cluster_id) = (&sites[site].id, &clusters[cluster].id);
        let fault = match terms.iter().map(of_term).sum::<Option<f64>>() {
            Some(sum) if sum * factors[cluster] <= MAX_COST => return Ok(sum * factors[cluster]),
            Some(_) => format!(
                "it is above the limit of {MAX_COST:e} for a unit. To rule a pair out, leave its \
                 cell blank"
            ),
            None => format!("a price on {LATENCY} needs a latitude and longitude for both"),
        };
        Err(Error(format!("the cost of serving {cluster_id:?} from {site_id:?}: {fault}")))
    };
    if let Some(listed) = &data.listed_pairs {
        let mut rows = vec![Vec::new(); sites.len()];
        for (cluster, own) in listed.sites.iter().enumerate() {
            for site in own.iter().map(|&it| it as usize) {
                rows[site].push((ClusterIndex(cluster), cost(site, cluster)?));
            }
        }
        return Ok(PairCosts::Listed(rows));
    }
    if sites.len() * clusters.len() > MAX_DENSE_PAIRS {
        return Err(Error(format!(
            "these pair costs need a matrix, and {} sites by {} clusters are more pairs than its \
             limit of {MAX_DENSE_PAIRS}. A price on {DISTANCE} alone, for each unit, needs none",
            sites.len(),
            clusters.len()
        )));
    }
    let row = |site| (0..clusters.len()).map(|cluster| cost(site, cluster)).collect();
    (0..sites.len()).map(row).collect::<Result<_>>().map(PairCosts::Matrix)
}
