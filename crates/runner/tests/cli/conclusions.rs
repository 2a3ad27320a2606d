//! What the findings say of a user's solver, and what they leave unsaid.

use crate::sandbox::Sandbox;

fn against_priority(script: &str) -> Sandbox {
    let sandbox = Sandbox::with(
        "s.toml",
        "instances = 12\ncases = ['10/40', '12/50']\n[[solver]]\nkind = \
         'compact'\n[[solver]]\nkind = 'priority'\n[[solver]]\nkind = 'command'\nname = \
         'mine'\ncommand = ['bash', 'mine.sh', '{instance}', '{eligible}']\n",
    );
    sandbox.write("mine.sh", script);
    sandbox
}

#[test]
fn a_solver_loses_the_instances_that_it_fails_on() {
    let sandbox =
        against_priority("(( $(cksum < $1 | cut -d' ' -f1) % 4 )) && cdcsp solve $1 --json");
    let ended = sandbox.cdcsp("run s.toml --out o").expect(1, &["or the fastest: mine"]);
    let costs = |solver: &str| {
        let runs = sandbox.costs("o").into_iter().filter(|run| run[2] == solver);
        runs.map(|run| run[4].parse::<f64>().ok()).collect::<Vec<_>>()
    };
    let pairs = costs("mine").into_iter().zip(costs("priority")).filter_map(|(a, b)| a.zip(b));
    let (wins, ties): (Vec<_>, Vec<_>) = pairs.partition(|(mine, theirs)| *mine < theirs - 1e-6);
    let (wins, ties) = (wins.len(), ties.len());
    assert!(wins > 0 && wins + ties < 24);
    let lead = ended.out.lines().find(|line| line.starts_with("mine")).unwrap();
    assert!(lead.contains(&format!("count as losses: it has {},", 24 - wins - ties)));
    let mut rows = sandbox.csv("o/baseline.csv");
    rows.retain(|row| row["baseline"] == "priority");
    let overall = rows.iter().find(|row| row["case"] == "all").unwrap();
    let counts = ["wins", "ties", "losses"].map(|key| overall[key].parse::<usize>().unwrap());
    assert_eq!((counts, rows.len()), ([wins, ties, 24 - wins - ties], 3));
}

#[test]
fn a_programs_own_time_outputs_and_standard_error_are_kept() {
    let sandbox = against_priority(
        r#"echo working >&2
        cdcsp solve $1 --json --solver priority |
            sed 's/"cpu_seconds": *[^,]*/"cpu_seconds": 0.25, "moves": 7, "note": "text"/'"#,
    );
    let caveat = ["includes its process's start-up", "It reports its own time as 0.250 s"];
    sandbox.cdcsp("run s.toml --out o").expect(0, &caveat);
    let runs = sandbox.csv("o/runs.csv");
    let run = runs.iter().find(|run| run["solver"] == "mine").unwrap();
    assert_eq!(
        ["reported_seconds", "moves", "stderr"].map(|key| &run[key]),
        ["0.25", "7.0", "working"]
    );
    assert!(!run.contains_key("note"));
}

#[test]
fn the_eligible_pairs_are_those_that_the_checker_accepts() {
    let sandbox = against_priority("cp $1 instance.json; cp $2 pairs.json; cdcsp solve $1 --json");
    sandbox.cdcsp("run s.toml --out o --jobs 1").expect(0, &[]);
    let pairs: serde_json::Value = serde_json::from_str(&sandbox.read("pairs.json")).unwrap();
    let instance = cdcsp_formats::read_instance(&sandbox.path("instance.json")).unwrap();
    let data = instance.data();
    for (index, cluster) in data.user_clusters.iter().enumerate() {
        let ids: Vec<&str> = instance
            .eligible_sites(cdcsp_core::ClusterIndex(index))
            .map(|site| data.data_centers[site.0].id.as_str())
            .collect();
        assert_eq!(pairs["eligible"][&cluster.id], serde_json::json!(ids));
    }
}
