//! The best cost, bound, gap and time while a solver runs: one line that changes on a terminal, and
//! plain lines elsewhere.

use std::io::IsTerminal;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use indicatif::ProgressBar;

use crate::run::live::{Bounds, Live};
use crate::support::numbers::{money, significant};

/// The time between updates. A run that ends sooner shows no progress.
const PAUSE: Duration = Duration::from_secs(1);
/// A plain line is repeated after this long, even if nothing has changed.
const MAX_SILENCE: Duration = Duration::from_secs(10);

pub fn while_showing<T>(live: &Live, solve: impl FnOnce() -> T) -> T {
    let (running, ended) = channel();
    std::thread::scope(|scope| {
        scope.spawn(move || show(live, &ended));
        let result = solve();
        drop(running);
        result
    })
}

fn show(live: &Live, ended: &Receiver<()>) {
    let (start, mut shown) = (Instant::now(), None::<(Bounds, Instant)>);
    let bar = Some(ProgressBar::new_spinner())
        .filter(|bar| std::io::stderr().is_terminal() && !bar.is_hidden());
    while ended.recv_timeout(PAUSE) == Err(RecvTimeoutError::Timeout) {
        let bounds = live.bounds();
        let line = line(bounds, start.elapsed());
        if let Some(bar) = &bar {
            bar.set_message(line);
        } else if shown.is_none_or(|(last, when)| last != bounds || when.elapsed() >= MAX_SILENCE) {
            say!("{line}");
            shown = Some((bounds, Instant::now()));
        }
    }
    bar.iter().for_each(ProgressBar::finish_and_clear);
}

fn line(bounds: Bounds, elapsed: Duration) -> String {
    let parts =
        [
            Some(bounds.cost.map_or("no cost reported yet".into(), |cost| {
                format!("best cost {}", money(cost))
            })),
            bounds.bound.map(|bound| format!("bound {}", money(bound))),
            bounds.gap().map(|gap| format!("gap {}%", significant(100.0 * gap))),
        ];
    format!(
        "{} s: {}",
        elapsed.as_secs(),
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    )
}
