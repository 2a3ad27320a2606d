//! Which instances are independent of each other.
//!
//! With several generator settings, one random draw gives several instances. Likewise, one file may
//! be in several cases. Tests and intervals count each draw or file once.

use super::statistics::mean;
use crate::experiment::{Experiment, Source};
use crate::support::hash::Key;

/// A stream of random numbers and a position in it, or a file.
pub type Draw = (Key, usize);

/// The draw behind each instance of each case.
pub fn of(experiment: &Experiment) -> Vec<Vec<Draw>> {
    let of_case = |source: &Source| match source {
        Source::Generated(from) => {
            let stream = Key::of(&(from.size, from.seed));
            (0..from.instances).map(|index| (stream, index)).collect()
        }
        Source::Files(files) => files.iter().map(|file| (file.key, 0)).collect(),
    };
    experiment.cases.iter().map(|case| of_case(&case.source)).collect()
}

/// A draw for an instance that is known to be independent of the others.
pub fn independent(instance: usize) -> Draw {
    (Key::default(), instance)
}

/// One value for each draw: the mean over the instances that it gave.
pub fn means(values: impl IntoIterator<Item = (Draw, f64)>) -> Vec<f64> {
    let mut values: Vec<(Draw, f64)> = values.into_iter().collect();
    values.sort_by_key(|&(draw, _)| draw);
    let of_draw = |group: &[(Draw, f64)]| match group {
        [(_, value)] => Some(*value),
        _ => mean(&group.iter().map(|&(_, value)| value).collect::<Vec<_>>()),
    };
    values.chunk_by(|a, b| a.0 == b.0).filter_map(of_draw).collect()
}
