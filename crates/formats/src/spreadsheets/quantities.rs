//! From the user's demands and capacities to the model's whole units.

use cdcsp_core::InstanceData;
use cdcsp_core::limits::{MAX_CAPACITY, MAX_DEMAND};

use crate::problem::total_of_peaks;
use crate::units::{Converter, round_off};

/// A quantity this close to a whole number of units is that number. The rest is left over from
/// floating-point arithmetic, and must not be rounded up to a further unit.
const MAX_ABSOLUTE_DUST: f64 = 1e-10;
const MAX_RELATIVE_DUST: f64 = 1e-14;

fn without_dust(units: f64) -> f64 {
    let is_whole =
        (units - units.round()).abs() <= MAX_ABSOLUTE_DUST.max(MAX_RELATIVE_DUST * units);
    if is_whole { units.round() } else { units }
}

/// The size of a unit where the user has given none. It is 1, unless quantities were converted:
/// 600 kW must not be rounded down to 0 MW. Then it is the largest power of ten that rounds
/// nothing, down to a thousandth or to the smallest unit that the tables use.
pub fn default_unit(data: &InstanceData, converter: &Converter, notes: &mut Vec<String>) -> f64 {
    let demands = || {
        let clusters = data.user_clusters.iter();
        clusters.flat_map(|it| it.period_demands.iter().copied().chain([it.demand]))
    };
    let capacities = || {
        let all = data.data_centers.iter().flat_map(|it| [it.min_capacity, it.max_capacity]);
        all.filter(|it| it.is_finite())
    };
    let rounds =
        |unit: f64| demands().chain(capacities()).any(|it| round_off(it / unit).fract() != 0.0);
    let fits = |unit: f64| {
        demands().all(|it| it / unit <= MAX_DEMAND)
            && capacities().all(|it| it / unit <= MAX_CAPACITY)
    };
    const MIN_USUAL_UNIT: f64 = 1e-3;
    let (mut unit, finest) = (1.0, round_off(converter.min_factor).min(MIN_USUAL_UNIT));
    while converter.has_converted() && unit > finest && rounds(unit) && fits(unit / 10.0) {
        unit = round_off(unit / 10.0);
    }
    if let Some(common) = converter.unit.as_ref().filter(|_| unit != 1.0) {
        notes.push(format!(
            "Demand is split in steps of {unit} {}. --unit changes that.",
            common.symbol
        ));
    }
    unit
}

/// Costs stay the same.
pub fn count_in_units(data: &mut InstanceData, unserved_costs: &mut [Option<f64>], unit: f64) {
    let scaled = |value: f64, result: f64| if unit == 1.0 { value } else { round_off(result) };
    let count = |value: &mut f64| *value = without_dust(scaled(*value, *value / unit));
    let price = |value: &mut f64| *value = scaled(*value, *value * unit);
    for site in &mut data.data_centers {
        count(&mut site.min_capacity);
        count(&mut site.max_capacity);
        price(&mut site.variable_cost);
    }
    for cluster in &mut data.user_clusters {
        cluster.period_demands.iter_mut().chain([&mut cluster.demand]).for_each(count);
    }
    unserved_costs.iter_mut().flatten().for_each(price);
}

/// Says what an unlimited capacity is shown as.
pub fn unlimited_note(data: &InstanceData, unit: f64) -> String {
    let what = if data.periods.is_empty() { "total demand" } else { "sum of all clusters' peaks" };
    let total = round_off(total_of_peaks(data) * unit);
    format!("An unlimited capacity is shown as the {what}, {total}.")
}
