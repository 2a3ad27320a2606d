//! Ctrl-C and the signals that a scheduler sends.

use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use anyhow::Result;
use signal_hook::consts::{SIGCONT, SIGINT, SIGTERM, SIGXFSZ};
use signal_hook::iterator::Signals;

static STOPPING: AtomicBool = AtomicBool::new(false);
static RESUMPTIONS: AtomicUsize = AtomicUsize::new(0);
static MAY_WIND_UP: AtomicBool = AtomicBool::new(false);
/// The signal that asked the solver to finish, or 0.
static FINISH_REQUESTED: AtomicI32 = AtomicI32::new(0);
static BUSY: AtomicUsize = AtomicUsize::new(0);
static ADVICE: Mutex<&str> = Mutex::new("Interrupted.");

/// A shell exits with this plus the number of the signal that ended it.
const SIGNAL_STATUS: i32 = 128;

/// How long a solver has to return its best solution after a signal. Some solvers, such as CBC,
/// never check for the request.
const WIND_UP_TIME: Duration = Duration::from_secs(5);

/// Runs `solve`. Meanwhile, the first signal does not end the process, but asks the solver to
/// return its best solution.
pub fn with_graceful_finish<T>(solve: impl FnOnce() -> T) -> T {
    MAY_WIND_UP.store(true, SeqCst);
    let result = solve();
    MAY_WIND_UP.store(false, SeqCst);
    result
}

/// The exit status to use, if a signal has asked the solver to finish.
pub fn finish_requested() -> Option<u8> {
    Some(FINISH_REQUESTED.load(SeqCst))
        .filter(|&signal| signal != 0)
        .map(|signal| (SIGNAL_STATUS + signal) as u8)
}

/// Whether a process ended by one of the signals that ask a job to stop.
pub fn was_asked_to_stop(status: ExitStatus) -> bool {
    matches!(
        status.signal().or(status.code().map(|code| code - SIGNAL_STATUS)),
        Some(SIGINT | SIGTERM)
    )
}

pub fn stopping() -> bool {
    STOPPING.load(SeqCst)
}

/// How often the process has continued after Ctrl-Z or a scheduler had suspended it.
pub fn resumptions() -> usize {
    RESUMPTIONS.load(SeqCst)
}

/// After this call, the message on an interruption tells the user how to resume.
pub fn runs_are_stored() {
    if let Ok(mut advice) = ADVICE.lock() {
        *advice =
            "Interrupted. Every finished run is stored: run the same command again to resume.";
    }
}

/// While a value of this type exists, a signal does not end the process at once. It protects the
/// stopping of a worker, and the writing of a record.
pub struct Busy(());

impl Busy {
    /// If a signal has come already, this never returns: it waits for the process to end.
    pub fn begin() -> Self {
        BUSY.fetch_add(1, SeqCst);
        let busy = Self(());
        if stopping() {
            drop(busy);
            loop {
                std::thread::park();
            }
        }
        busy
    }
}

impl Drop for Busy {
    fn drop(&mut self) {
        BUSY.fetch_sub(1, SeqCst);
    }
}

pub fn install() -> Result<()> {
    // With this signal caught, exceeding the file size limit is a failed write, as on a full disk.
    // Otherwise it would end the process.
    signal_hook::flag::register(SIGXFSZ, Arc::default())?;
    let mut signals = Signals::new([SIGINT, SIGTERM, SIGCONT])?;
    std::thread::Builder::new().spawn(move || {
        for signal in signals.forever() {
            if signal == SIGCONT {
                RESUMPTIONS.fetch_add(1, SeqCst);
            } else if MAY_WIND_UP.load(SeqCst) && FINISH_REQUESTED.swap(signal, SeqCst) == 0 {
                std::thread::spawn(move || {
                    std::thread::sleep(WIND_UP_TIME);
                    if MAY_WIND_UP.load(SeqCst) {
                        exit(signal);
                    }
                });
            } else {
                exit(signal);
            }
        }
    })?;
    Ok(())
}

fn exit(signal: i32) -> ! {
    STOPPING.store(true, SeqCst);
    let start = Instant::now();
    while BUSY.load(SeqCst) > 0 && start.elapsed() < Duration::from_secs(3) {
        std::thread::sleep(Duration::from_millis(2));
    }
    say!("\n{}", ADVICE.lock().map_or("Interrupted.", |advice| *advice));
    std::process::exit(SIGNAL_STATUS + signal)
}
