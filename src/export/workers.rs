//! Spreads frames over threads.
//!
//! Each worker has a source of its own, and renders consecutive frames so that its caches
//! help. A frame is a pure function of its time, so the split changes no byte.

use std::ops::Range;
use std::sync::mpsc::{self, SyncSender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;

use rayon::prelude::*;

use super::order::FrameOrder;
use super::sequence::Sequence;
use crate::Frame;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::stack;
use crate::player::frame_source::{FrameSource, FrameSources};

/// A worker's first frame is painted whole, so it is not worth starting one for fewer than this.
const MIN_FRAMES_PER_WORKER: usize = 4;

/// When order matters, workers take turns at this many frames. Few frames then wait in memory.
const BATCH: usize = 3;

/// Converts some items on rayon's threads. With one thread, rayon's are not even started.
pub fn map<I, T: Send, U: Send>(
    items: I,
    threads: usize,
    convert: impl Fn(T) -> U + Send + Sync,
) -> Vec<U>
where
    I: IntoIterator<Item = T> + IntoParallelIterator<Item = T>,
{
    match threads {
        1 => items.into_iter().map(convert).collect(),
        _ => items.into_par_iter().map(convert).collect(),
    }
}

/// Runs `work` with every position among `count` frames, in any order.
#[cfg(feature = "export")]
pub fn in_any_order(
    sources: &dyn FrameSources,
    count: usize,
    work: impl Fn(&mut dyn FrameSource, usize) -> Result<()> + Sync,
) -> Result<()> {
    share_out(sources, count, || &work, stack::drop_in_background)
}

/// Converts every frame on the workers, and gives the results to `sink` in any order.
/// Frames that repeat are mostly drawn once, and given as the same `Arc`.
pub fn convert_in_any_order<T>(
    sources: &dyn FrameSources,
    sequence: &Sequence,
    convert: impl Fn(Frame) -> T + Sync,
    sink: impl Fn(u64, Arc<T>) -> Result<()> + Sync,
) -> Result<()> {
    let order = FrameOrder::of(sequence, &*sources.source()?);
    let (order, convert, sink) = (&order, &convert, &sink);

    let new_work = || {
        let mut last = None;
        move |source: &mut dyn FrameSource, position| {
            let (number, time) = order.frame(position);
            sink(
                number,
                convert_if_changed(source.render(time)?, &mut last, convert),
            )
        }
    };

    // Another pass may follow, which needs the memory.
    share_out(sources, sequence.len(), new_work, drop)
}

/// Each worker makes its own `work`, which may so remember the frame before. If there are several,
/// each gives its source to `dispose` in the end.
fn share_out<W: FnMut(&mut dyn FrameSource, usize) -> Result<()>>(
    sources: &dyn FrameSources,
    count: usize,
    new_work: impl Fn() -> W + Sync,
    dispose: fn(Box<dyn FrameSource>),
) -> Result<()> {
    let workers = sources.threads().min(count.div_ceil(MIN_FRAMES_PER_WORKER));
    let shares = Shares::new(count, workers);

    let run = |worker: usize| {
        let mut source = sources.source_among(workers)?;
        let mut work = new_work();
        while let Some(position) = shares.next(worker) {
            work(&mut *source, position).inspect_err(|_| shares.cancel())?;
        }

        if workers > 1 {
            dispose(source);
        }
        Ok(())
    };

    thread::scope(|scope| {
        let mut others = Vec::new();
        for worker in 1..workers {
            let spawned = stack::thread().spawn_scoped(scope, move || run(worker));
            others.push(spawned.map_err(Error::no_thread)?);
        }

        let mut result = run(0);
        for other in others {
            let theirs = other
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            result = result.and(theirs);
        }
        result
    })
}

/// Converts every frame on the workers, and gives the results to `sink` in order.
/// A frame that is known to equal the one before it is given as the same `Arc`.
pub fn in_order<T: Send + Sync>(
    sources: &dyn FrameSources,
    sequence: &Sequence,
    convert: impl Fn(Frame) -> T + Sync,
    mut sink: impl FnMut(u64, Arc<T>) -> Result<()>,
) -> Result<()> {
    if sources.threads() == 1 {
        let mut source = sources.source()?;
        let mut last = None;
        return sequence.numbers().try_for_each(|number| {
            let frame = source.render(sequence.time(number))?;
            sink(number, convert_if_changed(frame, &mut last, &convert))
        });
    }

    let workers = sources.threads().min(sequence.len().div_ceil(BATCH));
    let worker_of = |number: u64| (number - sequence.numbers().start) as usize / BATCH % workers;

    let run = |worker: usize, results: &SyncSender<Result<Arc<T>>>| {
        let mut source = sources.source_among(workers)?;
        let mut last = None;
        for number in sequence
            .numbers()
            .filter(|&number| worker_of(number) == worker)
        {
            let frame = source.render(sequence.time(number))?;
            let converted = convert_if_changed(frame, &mut last, &convert);
            if results.send(Ok(converted)).is_err() {
                // The sink has failed.
                break;
            }
        }
        Ok(())
    };

    thread::scope(|scope| {
        let mut receivers = Vec::new();
        for worker in 0..workers {
            let (sender, receiver) = mpsc::sync_channel(BATCH);
            let report = move || {
                if let Err(error) = run(worker, &sender) {
                    let _ = sender.send(Err(error));
                }
            };
            stack::thread()
                .spawn_scoped(scope, report)
                .map_err(Error::no_thread)?;
            receivers.push(receiver);
        }

        for number in sequence.numbers() {
            let Ok(converted) = receivers[worker_of(number)].recv() else {
                return Err(Error::new(ErrorKind::Io, "a rendering thread stopped"));
            };
            sink(number, converted?)?;
        }
        Ok(())
    })
}

/// `last` is what the source's frame before this one became.
fn convert_if_changed<T>(
    frame: Frame,
    last: &mut Option<Arc<T>>,
    convert: impl Fn(Frame) -> T,
) -> Arc<T> {
    last.take_if(|_| frame.changed());
    last.get_or_insert_with(|| Arc::new(convert(frame))).clone()
}

/// The frames that each worker has left. One that runs out takes half of the largest share.
struct Shares(Mutex<Vec<Range<usize>>>);

impl Shares {
    fn new(count: usize, workers: usize) -> Self {
        let edge = |worker: usize| count * worker / workers;
        Self(Mutex::new(
            (0..workers)
                .map(|worker| edge(worker)..edge(worker + 1))
                .collect(),
        ))
    }

    fn lock(&self) -> MutexGuard<'_, Vec<Range<usize>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn next(&self, worker: usize) -> Option<usize> {
        let mut shares = self.lock();
        if shares.get(worker)?.is_empty() {
            let largest = shares
                .iter_mut()
                .max_by_key(|share| share.end - share.start)?;
            let later_half = largest.start.midpoint(largest.end)..largest.end;
            largest.end = later_half.start;
            shares[worker] = later_half;
        }
        shares[worker].next()
    }

    fn cancel(&self) {
        self.lock().clear();
    }
}
