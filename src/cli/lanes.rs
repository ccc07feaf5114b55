//! Works on several files at once, and speaks of them in order.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;

use super::console::{self, Progress};
use super::process;

/// One file's turn.
#[derive(Clone, Copy)]
pub struct Turn {
    pub index: usize,
    /// How many threads it should use.
    pub threads: usize,
}

/// Runs `work` once for each of `count` files, and gives the results in order.
///
/// Whole files are the best work to share, because loading one and writing one each keep to a
/// thread. The last few get every thread, so that none idles while a long one ends.
pub fn in_lanes<T: Send>(count: usize, threads: usize, work: impl Fn(Turn) -> T + Sync) -> Vec<T> {
    let next = AtomicUsize::new(0);
    let results = Mutex::new(Vec::with_capacity(count));

    let lane = || {
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            if index >= count {
                break;
            }

            let threads = if count - index <= threads { threads } else { 1 };
            let result = work(Turn { index, threads });
            lock(&results).push((index, result));
        }
    };
    thread::scope(|scope| {
        for _ in 1..threads.min(count) {
            // Without this lane, the others do its files.
            let _ = process::thread().spawn_scoped(scope, lane);
        }
        lane();
    });

    let mut results = results.into_inner().unwrap_or_else(PoisonError::into_inner);
    results.sort_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// Lines for standard error. Those about a file wait until all the files before it are done.
pub struct OrderedMessages(Mutex<MessageQueue>);

struct MessageQueue {
    /// The file whose lines are printed at once.
    speaking: usize,
    /// The progress bar makes way for each line.
    progress: Arc<Progress>,
    files: Vec<FileMessages>,
}

#[derive(Clone, Default)]
struct FileMessages {
    waiting: Vec<WaitingLine>,
    is_done: bool,
}

#[derive(Clone)]
enum WaitingLine {
    /// For standard error.
    Message(String),
    /// For standard output, with its line ending.
    Result(String),
}

impl OrderedMessages {
    pub fn new(count: usize, progress: Arc<Progress>) -> Self {
        Self(Mutex::new(MessageQueue {
            progress,
            speaking: 0,
            files: vec![FileMessages::default(); count],
        }))
    }

    pub fn say(&self, index: usize, line: String) {
        self.add(index, WaitingLine::Message(line));
    }

    pub fn print(&self, index: usize, result: String) {
        self.add(index, WaitingLine::Result(result));
    }

    pub fn finish(&self, index: usize) {
        let mut queue = lock(&self.0);
        queue.files[index].is_done = true;
        queue.print_what_is_due();
    }

    fn add(&self, index: usize, line: WaitingLine) {
        let mut queue = lock(&self.0);
        queue.files[index].waiting.push(line);
        queue.print_what_is_due();
    }
}

impl MessageQueue {
    fn print_what_is_due(&mut self) {
        while let Some(file) = self.files.get_mut(self.speaking) {
            for line in file.waiting.drain(..) {
                self.progress.suspend(|| match line {
                    WaitingLine::Message(message) => console::line(message),
                    WaitingLine::Result(result) => {
                        console::print(result).unwrap_or_else(console::error)
                    }
                });
            }
            if !file.is_done {
                break;
            }
            self.speaking += 1;
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
