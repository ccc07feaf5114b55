//! The threads and the signals of a command that writes files.

use crate::STACK_SIZE;
use crate::files::discard_unfinished_and_exit;

/// Shells report a process that a signal ended as this plus the signal's number.
pub const SIGNAL_STATUS_BASE: i32 = 128;

/// Sets up the threads, and has signals remove unfinished files. Returns the number of threads.
pub fn prepare(threads: Option<u16>) -> usize {
    let threads = match threads {
        Some(threads) => usize::from(threads),
        None => std::thread::available_parallelism().map_or(1, usize::from),
    };

    // If either fails, the work still gets done: on rayon's default pool, or leaving a temporary
    // file when it is stopped.
    let _ = rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .stack_size(STACK_SIZE)
        .build_global();
    let _ = handle_signals();
    threads
}

/// A thread for loading or drawing.
pub fn thread() -> std::thread::Builder {
    std::thread::Builder::new().stack_size(STACK_SIZE)
}

#[cfg(unix)]
fn handle_signals() -> std::io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

    // A signal that the parent ignored stays ignored, which is how nohup works. Where that cannot
    // be found out, hang-up is left alone.
    let ignored = ignored_signals().unwrap_or(1 << (SIGHUP - 1));
    let handled = [SIGHUP, SIGINT, SIGTERM]
        .into_iter()
        .filter(|signal| ignored >> (signal - 1) & 1 == 0);

    let mut signals = signal_hook::iterator::Signals::new(handled)?;
    std::thread::Builder::new().spawn(move || {
        if let Some(signal) = signals.forever().next() {
            discard_unfinished_and_exit(SIGNAL_STATUS_BASE + signal);
        }
    })?;
    Ok(())
}

/// A mask in which bit *n* − 1 stands for signal *n*. Only Linux tells this to safe code.
#[cfg(unix)]
fn ignored_signals() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let mask = status
        .lines()
        .find_map(|line| line.strip_prefix("SigIgn:"))?;
    u64::from_str_radix(mask.trim(), 16).ok()
}

#[cfg(not(unix))]
fn handle_signals() -> Result<(), ctrlc::Error> {
    const SIGINT: i32 = 2;
    ctrlc::set_handler(|| discard_unfinished_and_exit(SIGNAL_STATUS_BASE + SIGINT))
}
