//! Uses everything that releases 0.1.0 and 0.1.1 made public, as a program of that time could. It
//! must keep compiling, so add to it with each release, and never change what is here.

#![allow(clippy::type_complexity)]

use std::collections::BTreeMap;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::RangeInclusive;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::Path;
use std::process::ExitCode;
use std::str::FromStr;
use std::time::Duration;

use cdcsp::App;
use cdcsp_core::solvers::{
    BestOfBreed, ClusterRule, Compact, CostRule, Exact, Hybrid, OPTIMALITY_GAP, Priority, Relaxed,
    Tabu,
};
use cdcsp_core::{
    Assignment, ClusterIndex, Cost, DataCenter, ExportFormat, Instance, InstanceData,
    InstanceError, LATENCY, LatencyModel, Limits, Location, Outcome, Place, Shortage, SiteIndex,
    Solver, Status, Units, UserCluster, Violation, limits,
};
use cdcsp_generator::{Case, Counties, Drawn, Parameters, Preset};
use serde::{Deserialize, Serialize, de::DeserializeOwned};

/// Compiles only if each type on the right has the traits on the left.
macro_rules! have {
    ($($bound:path),+ => $($type:ty),+) => {{
        fn holds<T: $($bound +)+>() {}
        $(holds::<$type>();)+
    }};
}

fn traits() {
    have!(
        Clone, Debug, Send, Sync, Unpin, UnwindSafe, RefUnwindSafe => Assignment, ClusterIndex,
        Cost, DataCenter, ExportFormat, Instance, InstanceData, InstanceError, LatencyModel, Limits,
        Location, Outcome, Place, Shortage, SiteIndex, Status, Units, UserCluster, Violation,
        BestOfBreed, ClusterRule, Compact, CostRule, Exact, Hybrid, Priority, Relaxed, Tabu, Case,
        Counties, Drawn, Parameters, Preset, cdcsp_generator::Error
    );
    have!(Copy, Ord => Assignment, ClusterIndex, SiteIndex, ClusterRule, CostRule, Priority, Case);
    have!(Copy, Eq => ExportFormat, Status, Units, Preset);
    have!(Copy, PartialEq => Cost, LatencyModel, Limits, Location);
    have!(PartialEq => DataCenter, UserCluster, InstanceData, Outcome, Parameters);
    have!(Eq => InstanceError, Place, Shortage, Violation, cdcsp_generator::Error);
    have!(Hash => ClusterIndex, SiteIndex, Case);
    have!(
        Default => InstanceData, LatencyModel, Limits, Units, Compact, Exact, Hybrid, Relaxed,
        Parameters, Preset, App
    );
    have!(
        Serialize, DeserializeOwned => Assignment, ClusterIndex, SiteIndex, LatencyModel, Outcome,
        Status, Units, BestOfBreed, ClusterRule, Compact, CostRule, Exact, Hybrid, Priority,
        Relaxed, Tabu, Case, Parameters, Preset
    );
    have!(Display => Place, Status, Priority, Case);
    have!(std::error::Error => InstanceError, Violation, cdcsp_generator::Error);
    have!(FromStr<Err = String>, TryFrom<String, Error = String>, Into<String> => Priority);
    have!(
        FromStr<Err = cdcsp_generator::Error>, TryFrom<String, Error = cdcsp_generator::Error>,
        Into<String> => Case
    );
    have!(From<Preset> => Parameters);
    have!(
        cdcsp::core::solvers::Solver => BestOfBreed, Compact, Exact, Hybrid, Priority, Relaxed,
        Tabu, Mine
    );
    have!(Send, Sync => App);
}

fn signatures() {
    let _: fn() -> &'static str = cdcsp_core::cbc_version;
    let _: fn(&Instance, &[Assignment]) -> Result<Cost, Vec<Violation>> = cdcsp_core::check;
    let _: fn(&Instance, ExportFormat, Units, &mut dyn std::io::Write) -> std::io::Result<()> =
        cdcsp_core::export;
    let _: fn(&Instance) -> Vec<Shortage> = cdcsp_core::shortages;
    let _: fn(usize, usize) -> Result<(), String> = limits::check_size;
    let _: ([usize; 3], u64) = (
        [limits::MAX_DATA_CENTERS, limits::MAX_USER_CLUSTERS, limits::MAX_CBC_PAIRS],
        limits::MAX_PAIRS,
    );
    let _: [f64; 5] = [
        limits::MAX_DEMAND,
        limits::MAX_CAPACITY,
        limits::MIN_COST,
        limits::MAX_COST,
        OPTIMALITY_GAP,
    ];
    let _: (&str, u32) = (LATENCY, cdcsp_generator::VERSION);
    let _: fn(InstanceData) -> Result<Instance, InstanceError> = Instance::new;
    let _: fn(&Instance) -> &InstanceData = Instance::data;
    let _: fn(&Instance, ClusterIndex) -> u64 = Instance::demand;
    let _: fn(&Instance, SiteIndex) -> RangeInclusive<u64> = Instance::capacity;
    let _ = |instance: &Instance| -> Vec<SiteIndex> {
        instance.eligible_sites(ClusterIndex(0)).collect()
    };
    let _: fn(Location, Location) -> f64 = Location::distance_km;
    let _: fn(&LatencyModel, Location, Location) -> f64 = LatencyModel::latency_ms;
    let _: fn(String, f64, f64, f64, f64) -> DataCenter = DataCenter::new;
    let _: fn(&'static str, f64) -> UserCluster = UserCluster::new;
    let _: fn(Vec<DataCenter>, Vec<UserCluster>) -> InstanceData = InstanceData::new;
    let _: (fn(Status) -> bool, fn(Status) -> &'static str) = (Status::is_solved, Status::name);
    let _: (fn(Vec<Assignment>) -> Outcome, fn(Status) -> Outcome) =
        (Outcome::feasible, Outcome::empty);
    let _: (fn(String) -> Outcome, fn() -> Outcome) = (Outcome::failed, Outcome::out_of_time);
    let _: fn(Duration) -> cdcsp_core::solvers::Limits = Limits::with_time;
    let _: (fn(Vec<Priority>) -> BestOfBreed, fn(Priority) -> Tabu) = (BestOfBreed::new, Tabu::new);
    let _: (fn(usize) -> usize, fn(usize) -> f64) =
        (Tabu::default_list_size, Tabu::default_iterations);
    let _: Option<Priority> = Priority::all().next();

    type Generated<T> = Result<T, cdcsp_generator::Error>;
    let _: fn(&Counties, &Parameters, Case, u64, u64) -> Generated<Drawn> =
        cdcsp_generator::generate;
    let _: fn(usize, usize) -> Generated<Case> = Case::new;
    let _: [fn(Case) -> usize; 2] = [Case::data_centers, Case::user_clusters];
    let _: (fn() -> Generated<Counties>, fn(&Path) -> Generated<Counties>) =
        (Counties::census, Counties::read);
    let _: fn(&Counties) -> String = Counties::hash;
    let _ = |counties: &Counties| -> Vec<Location> { counties.locations().collect() };
    let _: fn(&Parameters) -> Generated<()> = Parameters::validate;
}

/// Types that are not `non_exhaustive` may be built and matched whole.
fn literals() {
    let _ = Assignment { site: SiteIndex(0_usize), cluster: ClusterIndex(0_usize), units: 1_u64 };
    let _ = (
        Location { latitude: 0_f64, longitude: 0_f64 },
        LatencyModel { base_ms: 0_f64, ms_per_km: 0_f64 },
    );
    let _ = Priority { cluster_rule: ClusterRule::Demand, cost_rule: CostRule::Variable };
    let _ = |(Status::Optimal
             | Status::Feasible
             | Status::Infeasible
             | Status::NoSolution
             | Status::Failed): Status| ();
    let _ = |(Units::Integer | Units::Continuous): Units| ();
    let _ = ([ExportFormat::Mps, ExportFormat::Lp], [Preset::Paper, Preset::Edge]);
    let _ = [ClusterRule::Capacity, ClusterRule::Buffer, ClusterRule::Options];
    let _ = [ClusterRule::CapacityDynamic, ClusterRule::BufferDynamic, ClusterRule::OptionsDynamic];
    let _ = [
        CostRule::Full,
        CostRule::Half,
        CostRule::Minimum,
        CostRule::FirstPays,
        CostRule::Sunk,
        CostRule::Running,
    ];
    let _: (fn(String) -> Place, fn(String, usize, usize) -> Place) =
        (Place::Instance, Place::Guarantee);
    let _: [fn(usize, String) -> Place; 2] = [Place::DataCenter, Place::UserCluster];
}

/// Compiles only if the type has these public fields.
macro_rules! fields {
    ($type:ty: $($($field:ident),+: $of:ty);+) => {
        let _ = |value: $type| { $($(let _: $of = value.$field;)+)+ };
    };
}

fn fields() {
    fields!(Cost: total, fixed, variable: f64);
    fields!(Violation: equation: u8; description: String);
    fields!(Shortage: clusters: Vec<ClusterIndex>; sites: Vec<SiteIndex>; demand, capacity: u64);
    fields!(
        DataCenter: id: String; fixed_cost, variable_cost, min_capacity, max_capacity: f64;
        location: Option<Location>
    );
    fields!(
        UserCluster: id: String; demand: f64; requirements: BTreeMap<String, f64>; location:
        Option<Location>
    );
    fields!(InstanceData: data_centers: Vec<DataCenter>; user_clusters: Vec<UserCluster>);
    fields!(
        InstanceData: latency_model: Option<LatencyModel>; guarantees: BTreeMap<String,
        Vec<Vec<f64>>>
    );
    fields!(InstanceError: place: Place; cause: String);
    fields!(Outcome: status: Status; assignments: Vec<Assignment>; lower_bound: Option<f64>);
    fields!(Outcome: repaired, timed_out: bool; message: Option<String>);
    fields!(Limits: time: Option<Duration>);
    fields!(BestOfBreed: members: Vec<Priority>; parallel: bool);
    fields!(Exact: units: Units);
    fields!(Hybrid: seed: u64; patience: Option<usize>);
    fields!(Tabu: start: Priority; list_size, iterations: Option<usize>);
    fields!(Drawn: instance: Instance; redraws: u32);
    fields!(Parameters: contiguous_only: bool; requirements_ms: Vec<f64>; max_redraws: u32);
    fields!(
        Parameters: people_per_unit, base_ms, ms_per_km, reachable_capacity, capacity_ratio: f64
    );
    fields!(Parameters: variable_cost, fixed_cost, scale_exponent: f64);
    fields!(Parameters: capacity_weight, minimum_load, cost_noise: [f64; 2]);
}

/// Implements only what `Solver` had then, and uses it as a trait object.
#[derive(Default, Serialize, Deserialize)]
struct Mine {
    seed: u64,
}

impl Solver for Mine {
    fn solve(&self, instance: &Instance, limits: &Limits) -> Outcome {
        let mut hybrid = Hybrid::default();
        hybrid.seed = self.seed;
        (Box::new(hybrid) as Box<dyn Solver>).solve(instance, limits)
    }
}

/// Implements every method that `Observer` had in release 0.1.1.
struct Watcher;

impl cdcsp_core::Observer for Watcher {
    fn on_solution(&self, _: f64) {}

    fn on_bound(&self, _: f64) {}

    fn should_stop(&self) -> bool {
        false
    }

    fn wants_result(&self) -> bool {
        true
    }
}

/// Implements none of `Observer`'s methods, and both of `Solver`'s.
struct Observed;

impl cdcsp_core::solvers::Observer for Observed {}

impl Solver for Observed {
    fn solve(&self, instance: &Instance, limits: &Limits) -> Outcome {
        self.solve_observed(instance, limits, &Watcher)
    }

    fn solve_observed(
        &self,
        instance: &Instance,
        limits: &Limits,
        observer: &dyn cdcsp_core::Observer,
    ) -> Outcome {
        (&Compact::default() as &dyn Solver).solve_observed(instance, limits, observer)
    }
}

fn added_in_0_1_1() {
    use cdcsp_formats::Error;

    let _: &(dyn Sync + 'static) = &Observed as &dyn cdcsp_core::Observer;
    let _: fn(&Instance) -> Vec<String> = cdcsp_core::export_caveats;
    let _: fn(&cdcsp_generator::Error) -> Option<&str> = cdcsp_generator::Error::parameter;
    let _: fn(&str) -> Result<Instance, Error> = cdcsp_formats::parse_instance;
    let _: fn(&Path) -> Result<Instance, Error> = cdcsp_formats::read_instance;
    let _: fn(&Instance, &mut dyn std::io::Write) -> std::io::Result<()> =
        cdcsp_formats::write_instance;
    have!(Clone, Eq, Send, Sync, Unpin, UnwindSafe, RefUnwindSafe, std::error::Error => Error);
}

fn main() -> ExitCode {
    traits();
    signatures();
    literals();
    fields();
    added_in_0_1_1();
    App::new().solver::<Mine>("mine", 1).main()
}
