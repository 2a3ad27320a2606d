//! The best cost, bound, gap and time while a solver runs: one line that changes on a terminal, and
//! plain lines elsewhere.

use std::io::IsTerminal;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use indicatif::ProgressBar;

use crate::run::live::{Live, Standing};
use crate::support::numbers::{money, significant};

/// A run that ends sooner shows nothing.
const PAUSE: Duration = Duration::from_secs(1);
/// A plain line is repeated after this long without news.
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
    let (start, mut shown) = (Instant::now(), None::<(Standing, Instant)>);
    let bar = Some(ProgressBar::new_spinner())
        .filter(|bar| std::io::stderr().is_terminal() && !bar.is_hidden());
    while ended.recv_timeout(PAUSE) == Err(RecvTimeoutError::Timeout) {
        let standing = live.standing();
        let line = line(standing, start.elapsed());
        if let Some(bar) = &bar {
            bar.set_message(line);
        } else if shown.is_none_or(|(last, when)| last != standing || when.elapsed() >= MAX_SILENCE)
        {
            say!("{line}");
            shown = Some((standing, Instant::now()));
        }
    }
    bar.iter().for_each(ProgressBar::finish_and_clear);
}

fn line(standing: Standing, elapsed: Duration) -> String {
    let parts =
        [
            Some(standing.cost.map_or("no cost reported yet".into(), |cost| {
                format!("best cost {}", money(cost))
            })),
            standing.bound.map(|bound| format!("bound {}", money(bound))),
            standing.gap().map(|gap| format!("gap {}%", significant(100.0 * gap))),
        ];
    format!(
        "{} s: {}",
        elapsed.as_secs(),
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    )
}
