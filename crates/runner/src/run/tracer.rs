//! Records when a solver finds each better solution.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use cdcsp_core::Observer;

use crate::experiment::trace::{Trace, thin};

/// This is enough for the improvements of nearly any run, so no memory is allocated while the run
/// is timed.
const ROOM: usize = 64;
/// When a run has this many improvements, half of them are dropped.
const MAX_HELD_IMPROVEMENTS: usize = 4096;

/// The tracer reads the elapsed time, because reading a CPU clock is a system call and takes ten
/// times as long.
pub struct Tracer {
    start: Instant,
    improvements: Mutex<Vec<(f64, f64)>>,
}

impl Tracer {
    pub fn start() -> Self {
        Self { improvements: Mutex::new(Vec::with_capacity(ROOM)), start: Instant::now() }
    }

    pub fn elapsed(&self) -> Duration {
        self.start.elapsed()
    }

    /// Returns the trace, with each elapsed time scaled so that the whole run takes `cpu_seconds`.
    pub fn finish(self, elapsed: Duration, cpu_seconds: f64) -> Trace {
        let rate = cpu_seconds / elapsed.max(Duration::from_nanos(1)).as_secs_f64();
        let improvements = self.improvements.into_inner().unwrap_or_else(PoisonError::into_inner);
        Trace::new(improvements.into_iter().map(|(time, cost)| (time * rate, cost)).collect())
    }
}

impl Observer for Tracer {
    fn on_solution(&self, cost: f64) {
        let mut improvements = self.improvements.lock().unwrap_or_else(PoisonError::into_inner);
        if improvements.len() == MAX_HELD_IMPROVEMENTS {
            thin(&mut improvements, MAX_HELD_IMPROVEMENTS / 2);
        }
        // A plug-in may report anything, and JSON holds only finite numbers.
        improvements.extend(cost.is_finite().then(|| (self.elapsed().as_secs_f64(), cost)));
    }

    fn wants_result(&self) -> bool {
        false
    }
}
