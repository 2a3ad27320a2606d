//! Progress on standard error: a bar on a terminal, plain lines elsewhere.

use std::io::IsTerminal;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};

use crate::support::escape::printable;

pub struct Progress {
    bar: ProgressBar,
    name: String,
    last_line: Option<Mutex<Instant>>,
    skipped: AtomicU64,
}

impl Progress {
    pub fn new(name: &str, runs: usize) -> Self {
        let bar = ProgressBar::new(runs as u64).with_prefix(printable(name));
        if let Ok(style) = ProgressStyle::with_template(
            "{prefix} {wide_bar} {pos}/{len} runs, {elapsed} so far{msg}",
        ) {
            bar.set_style(style);
        }
        let plain = !std::io::stderr().is_terminal() || bar.is_hidden();
        if !plain {
            bar.enable_steady_tick(Duration::from_millis(500));
        }
        Self {
            bar,
            skipped: AtomicU64::new(0),
            name: name.to_owned(),
            last_line: plain.then(|| Mutex::new(Instant::now())),
        }
    }

    /// Counts runs that were stored already.
    pub fn skip(&self, runs: usize) {
        self.skipped.fetch_add(runs as u64, Ordering::Relaxed);
        self.bar.inc(runs as u64);
    }

    pub fn advance(&self) {
        self.bar.inc(1);
        let (done, all) = (self.bar.position(), self.bar.length().unwrap_or(0));
        // Runs are shuffled, so the mean rate so far is a better prediction than indicatif's recent
        // rate.
        let solved = done.saturating_sub(self.skipped.load(Ordering::Relaxed)).max(1);
        let left = || {
            HumanDuration(
                self.bar.elapsed().mul_f64(all.saturating_sub(done) as f64 / solved as f64),
            )
        };
        match self.last_line.as_ref().map(Mutex::lock) {
            Some(Ok(mut last)) if last.elapsed() > Duration::from_secs(10) => {
                *last = Instant::now();
                say!("{}: {done}/{all} runs, about {} remaining", self.name, left());
            }
            Some(_) => {}
            None => self.bar.set_message(format!(", about {} remaining", left())),
        }
    }

    pub fn finish(&self) {
        // Finishing moves the bar to its end, so the position is read first. A race or an error may
        // have stopped earlier.
        let done = self.bar.position();
        self.bar.finish_and_clear();
        let stored = match self.skipped.load(Ordering::Relaxed) {
            0 => String::new(),
            skipped => format!(", {skipped} of them already stored"),
        };
        say!(
            "{}: {done}/{} runs in {:.1} s{stored}",
            self.name,
            self.bar.length().unwrap_or(0),
            self.bar.elapsed().as_secs_f64()
        );
    }
}
