//! The `cdcsp` command with one more solver kind, `first-fit`, which a spec can name and sweep like
//! any other.

use cdcsp::core::{Assignment, ClusterIndex, Instance, Limits, Outcome, SiteIndex, Solver, Status};

/// Gives each cluster the eligible sites with the lowest variable cost.
#[derive(Default, serde::Serialize, serde::Deserialize)]
struct FirstFit {
    /// Serves the largest clusters first.
    largest_first: bool,
}

impl Solver for FirstFit {
    fn solve(&self, instance: &Instance, _: &Limits) -> Outcome {
        let data = instance.data();
        let mut clusters: Vec<ClusterIndex> =
            (0..data.user_clusters.len()).map(ClusterIndex).collect();
        if self.largest_first {
            clusters.sort_by_key(|&cluster| std::cmp::Reverse(instance.demand(cluster)));
        }
        let (mut loads, mut assignments) = (vec![0; data.data_centers.len()], Vec::new());
        for cluster in clusters {
            let mut sites: Vec<SiteIndex> = instance.eligible_sites(cluster).collect();
            sites.sort_by(|a, b| {
                data.data_centers[a.0]
                    .variable_cost
                    .total_cmp(&data.data_centers[b.0].variable_cost)
            });
            let mut missing = instance.demand(cluster);
            for site in sites {
                let units = missing.min(instance.capacity(site).end() - loads[site.0]);
                assignments.extend((units > 0).then_some(Assignment { site, cluster, units }));
                loads[site.0] += units;
                missing -= units;
            }
            if missing > 0 {
                return Outcome::empty(Status::NoSolution);
            }
        }
        // An open site must provide at least its minimum.
        for assignment in &mut assignments {
            let short =
                instance.capacity(assignment.site).start().saturating_sub(loads[assignment.site.0]);
            assignment.units += short;
            loads[assignment.site.0] += short;
        }
        Outcome::feasible(assignments)
    }
}

pub fn main() -> std::process::ExitCode {
    cdcsp::App::new().solver::<FirstFit>("first-fit", 1).main()
}
