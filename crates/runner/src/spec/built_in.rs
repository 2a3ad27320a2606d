//! The specs that ship inside the program.

macro_rules! specs {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../experiments/", $name, ".toml")))),*]
    };
}

/// The name and the text of each spec.
type Specs = &'static [(&'static str, &'static str)];

/// What `reproduce` runs, in the order of its report.
pub const REPRODUCED: Specs = specs![
    "tabu-list-size",
    "tabu-iterations",
    "small-cases",
    "large-cases",
    "large-sample",
    "against-optimum",
    "edge",
    "volatile",
    "sensitivity",
    "tabu-grid",
    "tabu-tuning",
    "selection",
    "selection-sensitivity",
];

pub const STARTER: &str = "starter";

/// The starter spec for a first experiment, and the specs of `reproduce`.
pub fn all() -> impl Iterator<Item = (&'static str, &'static str)> {
    let starter: Specs = specs!["starter"];
    starter.iter().chain(REPRODUCED).copied()
}
