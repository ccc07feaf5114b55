//! Works on several files at once, and speaks of them in order.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;

use super::console;
use crate::stack;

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
            let _ = stack::thread().spawn_scoped(scope, lane);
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
    files: Vec<FileMessages>,
}

#[derive(Clone, Default)]
struct FileMessages {
    waiting: Vec<String>,
    is_done: bool,
}

impl OrderedMessages {
    pub fn new(count: usize) -> Self {
        Self(Mutex::new(MessageQueue {
            speaking: 0,
            files: vec![FileMessages::default(); count],
        }))
    }

    pub fn say(&self, index: usize, line: String) {
        let mut queue = lock(&self.0);
        queue.files[index].waiting.push(line);
        queue.print_what_is_due();
    }

    pub fn finish(&self, index: usize) {
        let mut queue = lock(&self.0);
        queue.files[index].is_done = true;
        queue.print_what_is_due();
    }
}

impl MessageQueue {
    fn print_what_is_due(&mut self) {
        while let Some(file) = self.files.get_mut(self.speaking) {
            for line in file.waiting.drain(..) {
                console::line(line);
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
