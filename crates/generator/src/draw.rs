//! Draws one instance.

use cdcsp_core::{
    DataCenter, Instance, InstanceData, LATENCY, LatencyModel, PairCosts, UserCluster,
};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};

use crate::counties::County;
use crate::{Case, Counties, Error, Parameters, profiles};

/// A feasible instance.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Drawn {
    /// The instance.
    pub instance: Instance,
    /// How many infeasible draws came before it.
    pub redraws: u32,
}

/// Draws the `index`-th instance of a case. It depends on the arguments alone, on every platform.
pub fn generate(
    counties: &Counties,
    parameters: &Parameters,
    case: Case,
    seed: u64,
    index: u64,
) -> Result<Drawn, Error> {
    parameters.validate()?;
    cdcsp_core::limits::check_periods(
        parameters.periods as usize,
        case.data_centers(),
        case.user_clusters(),
    )
    .map_err(Error::new)?;
    let counties = counties.select(parameters.contiguous_only)?;
    let mut key = [0; 32];
    for (bytes, word) in key.chunks_mut(8).zip([
        seed,
        case.data_centers() as u64,
        case.user_clusters() as u64,
        index,
    ]) {
        bytes.copy_from_slice(&word.to_le_bytes());
    }
    let mut random = Random(ChaCha8Rng::from_seed(key));
    let validated = |data| {
        Instance::new(data).map_err(|error| {
            Error::new(format!(
                "the generator's parameters give an invalid instance of {case}: {error}"
            ))
        })
    };
    for redraws in 0..=parameters.max_redraws {
        let mut instance = validated(draw(&counties, parameters, case, &mut random))?;
        if cdcsp_core::shortages(&instance).is_empty() {
            // The extensions are drawn last, so they change nothing else about the instance.
            if parameters.is_extended() {
                instance = validated(extended(instance.data().clone(), parameters, &mut random))?;
            }
            return Ok(Drawn { instance, redraws });
        }
    }
    Err(Error::new(format!(
        "{} draws of {case} in a row were infeasible: raise requirements_ms, reachable_capacity, \
         capacity_ratio or max_redraws",
        parameters.max_redraws + 1
    )))
}

/// Only ChaCha's raw stream is stable across releases of `rand`; its distributions are not.
struct Random(ChaCha8Rng);

impl Random {
    fn between(&mut self, [low, high]: [f64; 2]) -> f64 {
        low + (high - low) * ((self.0.next_u64() >> 11) as f64 / (1_u64 << 53) as f64)
    }

    fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.0.next_u64()) * bound as u128) >> 64) as usize
    }

    /// Counties with unique ids: without replacement, unless there are too few.
    fn sample<'a>(
        &mut self,
        counties: &[&'a County],
        count: usize,
        prefix: &str,
    ) -> Vec<(String, &'a County)> {
        let mut order: Vec<usize> = (0..counties.len()).collect();
        let mut times_drawn = vec![0; counties.len()];
        let mut pick = |position: usize| {
            let index = if count > counties.len() {
                self.below(counties.len())
            } else {
                order.swap(position, position + self.below(counties.len() - position));
                order[position]
            };
            times_drawn[index] += 1;
            let repeat = if times_drawn[index] > 1 {
                format!("-{}", times_drawn[index])
            } else {
                String::new()
            };
            (format!("{prefix}-{:05}{repeat}", counties[index].fips), counties[index])
        };
        (0..count).map(&mut pick).collect()
    }
}

fn draw(
    counties: &[&County],
    parameters: &Parameters,
    case: Case,
    random: &mut Random,
) -> InstanceData {
    let sites = random.sample(counties, case.data_centers(), "dc");
    let mut clusters = Vec::with_capacity(case.user_clusters());
    for (id, county) in random.sample(counties, case.user_clusters(), "uc") {
        let mut cluster =
            UserCluster::new(id, (county.population / parameters.people_per_unit).ceil());
        cluster.location = Some(county.location);
        cluster.requirements.insert(
            LATENCY.into(),
            parameters.requirements_ms[random.below(parameters.requirements_ms.len())],
        );
        clusters.push(cluster);
    }
    let total_capacity =
        parameters.capacity_ratio * clusters.iter().map(|cluster| cluster.demand).sum::<f64>();
    let sites = data_centers(sites, total_capacity, median_income(counties), parameters, random);
    let model = LatencyModel { base_ms: parameters.base_ms, ms_per_km: parameters.ms_per_km };
    if parameters.reachable_capacity > 0.0 {
        clusters.iter_mut().for_each(|cluster| {
            raise_requirement(cluster, &sites, model, parameters.reachable_capacity)
        });
    }
    let mut data = InstanceData::new(sites, clusters);
    data.latency_model = Some(model);
    data
}

fn extended(mut data: InstanceData, parameters: &Parameters, random: &mut Random) -> InstanceData {
    let &Parameters { periods, volatility, ref peak_hours, cost_per_km, .. } = parameters;
    data.periods = profiles::periods(periods);
    for cluster in &mut data.user_clusters {
        let peak_hour = peak_hours[random.below(peak_hours.len())];
        cluster.period_demands = profiles::demands(cluster, periods, volatility, peak_hour);
    }
    data.pair_costs = (cost_per_km > 0.0).then_some(PairCosts::PerKm(cost_per_km));
    data
}

fn median_income(counties: &[&County]) -> f64 {
    let mut incomes: Vec<f64> = counties.iter().map(|county| county.median_income).collect();
    incomes.sort_unstable_by(f64::total_cmp);
    (incomes[(incomes.len() - 1) / 2] + incomes[incomes.len() / 2]) / 2.0
}

fn data_centers(
    sites: Vec<(String, &County)>,
    total_capacity: f64,
    median_income: f64,
    parameters: &Parameters,
    random: &mut Random,
) -> Vec<DataCenter> {
    let weights: Vec<f64> =
        sites.iter().map(|_| random.between(parameters.capacity_weight)).collect();
    let total_weight: f64 = weights.iter().sum();
    let capacities: Vec<f64> =
        weights.iter().map(|weight| (total_capacity * weight / total_weight).ceil()).collect();
    let mean_capacity = (capacities.iter().sum::<f64>() / capacities.len() as f64).max(1.0);
    let to_the_cent = |cost: f64| (cost * 100.0).round() / 100.0;
    let build = |((id, county), capacity): ((String, &County), f64)| {
        let income_index = county.median_income / median_income;
        let minimum = (capacity * random.between(parameters.minimum_load)).floor();
        let variable =
            parameters.variable_cost * income_index * random.between(parameters.cost_noise);
        let size = mean_capacity * libm::pow(capacity / mean_capacity, parameters.scale_exponent);
        let fixed =
            parameters.fixed_cost * income_index * size * random.between(parameters.cost_noise);
        let mut site =
            DataCenter::new(id, to_the_cent(fixed), to_the_cent(variable), minimum, capacity);
        site.location = Some(county.location);
        site
    };
    sites.into_iter().zip(capacities).map(build).collect()
}

/// Raises the requirement to the latency, rounded up to 0.01 ms, within which the sites hold
/// `times` the demand.
fn raise_requirement(
    cluster: &mut UserCluster,
    sites: &[DataCenter],
    model: LatencyModel,
    times: f64,
) {
    let (Some(at), Some(requirement)) = (cluster.location, cluster.requirements.get_mut(LATENCY))
    else {
        return;
    };
    let mut missing = times * cluster.demand;
    let mut beyond = Vec::new();
    for (latency, capacity) in sites
        .iter()
        .filter_map(|site| Some((model.latency_ms(site.location?, at), site.max_capacity)))
    {
        if latency <= *requirement {
            missing -= capacity;
        } else {
            beyond.push((latency, capacity));
        }
        if missing <= 0.0 {
            return;
        }
    }
    beyond.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    for (latency, capacity) in beyond {
        *requirement = ((latency * 100.0).ceil() / 100.0).max(latency);
        missing -= capacity;
        if missing <= 0.0 {
            return;
        }
    }
}
