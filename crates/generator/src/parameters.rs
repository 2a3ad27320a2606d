//! The generator's parameters. The paper gives none of these values, and they are not fitted to its
//! results.

use serde::{Deserialize, Serialize};

use crate::Error;
use crate::profiles::MINUTES_IN_A_DAY;

/// A named set of parameters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Preset {
    /// Our reconstruction of the paper's instances.
    #[default]
    Paper,
    /// The cloudlet setting of the paper's outlook: tight latency requirements.
    Edge,
    /// Shorter reach still, so that regions hardly share sites.
    Cloudlet,
    /// Set covering: short reach, fixed costs alone, and capacity that never binds.
    Cover,
    /// The edge setting with few, large sites whose fixed costs dominate.
    Fixed,
    /// The edge setting with minimum loads of 70 to 100% of capacity.
    Floor,
}

/// How counties become an instance. A pair `[low, high]` is a uniform distribution.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Parameters {
    /// Leaves out Alaska, Hawaii and the territories.
    pub contiguous_only: bool,
    /// Demand is the population over this, rounded up.
    pub people_per_unit: f64,
    /// Latency at distance zero.
    pub base_ms: f64,
    /// Latency added by each kilometre.
    pub ms_per_km: f64,
    /// Each cluster requires one of these latencies.
    pub requirements_ms: Vec<f64>,
    /// A requirement is raised until the sites within it hold this many times the cluster's
    /// demand.
    pub reachable_capacity: f64,
    /// Total maximum capacity over total demand.
    pub capacity_ratio: f64,
    /// A site's share of the total capacity, before scaling.
    pub capacity_weight: [f64; 2],
    /// A site's minimum capacity over its maximum.
    pub minimum_load: [f64; 2],
    /// The variable cost where income is the median.
    pub variable_cost: f64,
    /// The fixed cost for each unit of capacity, for a site of mean size where income is the
    /// median.
    pub fixed_cost: f64,
    /// Fixed cost grows with capacity to this power.
    pub scale_exponent: f64,
    /// A factor on each cost.
    pub cost_noise: [f64; 2],
    /// Infeasible draws allowed for one instance.
    pub max_redraws: u32,
    /// The number of equal periods in a day. With 0, demand is constant and the instance has no
    /// periods.
    pub periods: u32,
    /// With periods, the share of its peak by which a cluster's demand falls at its quietest hour.
    pub volatility: f64,
    /// With periods, each cluster peaks at one of these hours of its local time.
    pub peak_hours: Vec<f64>,
    /// The pair cost of a unit for each kilometre. With 0, the instance has no pair costs.
    pub cost_per_km: f64,
}

impl Default for Parameters {
    fn default() -> Self {
        let latency = cdcsp_core::LatencyModel::default();
        Self {
            contiguous_only: true,
            people_per_unit: 1000.0,
            base_ms: latency.base_ms,
            ms_per_km: latency.ms_per_km,
            requirements_ms: vec![40.0, 60.0, 80.0, 100.0],
            reachable_capacity: 0.0,
            capacity_ratio: 3.0,
            capacity_weight: [0.5, 1.5],
            minimum_load: [0.1, 0.3],
            variable_cost: 100.0,
            fixed_cost: 100.0,
            scale_exponent: 0.7,
            cost_noise: [0.8, 1.2],
            max_redraws: 200,
            periods: 0,
            volatility: 0.9,
            peak_hours: vec![13.0, 21.0],
            cost_per_km: 0.0,
        }
    }
}

impl From<Preset> for Parameters {
    fn from(preset: Preset) -> Self {
        match preset {
            Preset::Paper => Self::default(),
            Preset::Edge => Self {
                requirements_ms: vec![15.0, 20.0, 30.0],
                reachable_capacity: 5.0,
                ..Self::default()
            },
            Preset::Cloudlet => {
                Self { requirements_ms: vec![12.0, 14.0, 16.0], ..Preset::Edge.into() }
            }
            // With this ratio, even the smallest of the most sites allowed holds about all demand.
            // The fixed cost is scaled down to match, so a site costs as in the edge preset.
            Preset::Cover => Self {
                requirements_ms: vec![14.0, 16.0],
                capacity_ratio: 1e5,
                minimum_load: [0.0, 0.0],
                variable_cost: 0.0,
                fixed_cost: 3e-3,
                ..Preset::Edge.into()
            },
            Preset::Fixed => {
                Self { fixed_cost: 1000.0, capacity_ratio: 10.0, ..Preset::Edge.into() }
            }
            Preset::Floor => Self { minimum_load: [0.7, 1.0], ..Preset::Edge.into() },
        }
    }
}

impl Parameters {
    /// Whether the instances have periods or pair costs.
    pub fn is_extended(&self) -> bool {
        self.periods > 0 || self.cost_per_km > 0.0
    }

    /// Names the first parameter that is out of range.
    pub fn validate(&self) -> Result<(), Error> {
        let ranges: [(&str, &[f64], f64, f64); 17] = [
            ("people_per_unit", &[self.people_per_unit], 0.1, 1e12),
            ("base_ms", &[self.base_ms], 0.0, 1e9),
            ("ms_per_km", &[self.ms_per_km], 0.0, 1e9),
            ("requirements_ms", &self.requirements_ms, 0.0, 1e15),
            ("reachable_capacity", &[self.reachable_capacity], 0.0, 1e9),
            ("capacity_ratio", &[self.capacity_ratio], 1.0, 1e6),
            ("capacity_weight", &self.capacity_weight, 1e-6, 1e6),
            ("minimum_load", &self.minimum_load, 0.0, 1.0),
            ("variable_cost", &[self.variable_cost], 0.0, 1e12),
            ("fixed_cost", &[self.fixed_cost], 0.0, 1e12),
            ("scale_exponent", &[self.scale_exponent], 0.0, 10.0),
            ("cost_noise", &self.cost_noise, 0.0, 1e6),
            ("max_redraws", &[f64::from(self.max_redraws)], 0.0, 1e5),
            ("periods", &[f64::from(self.periods)], 0.0, f64::from(MINUTES_IN_A_DAY)),
            ("volatility", &[self.volatility], 0.0, 1.0),
            ("peak_hours", &self.peak_hours, 0.0, 24.0),
            ("cost_per_km", &[self.cost_per_km], 0.0, 1e9),
        ];
        for (name, values, low, high) in ranges {
            if values.is_empty() {
                return Err(Error::in_parameter(name, "is empty".into()));
            }
            if let Some(value) = values.iter().find(|value| !(low..=high).contains(*value)) {
                return Err(Error::in_parameter(
                    name,
                    format!("is {value}, but must lie between {low} and {high}"),
                ));
            }
        }
        let default = Self::default();
        let of_profiles = [
            ("volatility", self.volatility != default.volatility),
            ("peak_hours", self.peak_hours != default.peak_hours),
        ];
        if let Some((name, _)) = of_profiles.iter().find(|(_, is_set)| *is_set && self.periods == 0)
        {
            let cause = "has no effect without periods: also set periods, such as periods = 24";
            return Err(Error::in_parameter(name, cause.into()));
        }
        let pairs = [
            ("capacity_weight", self.capacity_weight),
            ("minimum_load", self.minimum_load),
            ("cost_noise", self.cost_noise),
        ];
        match pairs.into_iter().find(|(_, [low, high])| low > high) {
            Some((name, [low, high])) => Err(Error::in_parameter(
                name,
                format!("is [{low}, {high}], but the lower end must come first"),
            )),
            None => Ok(()),
        }
    }
}
