//! Spreads frames over threads. Each has a player of its own, and renders a few consecutive frames at a time so that
//! the player's caches help. A frame is a pure function of its time, so the split changes no byte.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, mpsc};
use std::thread::{self, Scope, ScopedJoinHandle};

use super::Sequence;
use crate::error::{Error, ErrorKind, Result};
use crate::{Document, Event, Frame, Player, RenderOptions, Time};

/// Enough for the deepest document that the limits allow, in any build.
pub const STACK: usize = 16 << 20;

/// All that it takes to make identical players.
#[derive(Clone)]
pub struct Rig {
    pub document: Document,
    pub options: RenderOptions,
    pub events: Vec<(Time, Event)>,
    pub threads: usize,
}

fn spawn<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    work: impl FnOnce() -> T + Send + 'scope,
) -> Result<ScopedJoinHandle<'scope, T>> {
    let spawned = thread::Builder::new().stack_size(STACK).spawn_scoped(scope, work);
    spawned.map_err(|cause| Error::new(ErrorKind::Io, format!("cannot start a thread: {cause}")))
}

impl Rig {
    pub fn player(&self) -> Result<Player> {
        self.player_among(1)
    }

    /// The same at another size, with its events where they were in the picture.
    pub fn scaled(&self, factor: f64) -> Self {
        let moved =
            |(time, event): &(Time, Event)| (*time, event.clone().moved(|point| (point.to_vec2() * factor).to_point()));
        let options = self.options.clone().scale(self.options.scale * factor);
        Self { options, events: self.events.iter().map(moved).collect(), ..self.clone() }
    }

    /// A player that is one of several keeps to its own thread.
    fn player_among(&self, workers: usize) -> Result<Player> {
        let mut player = Player::new(&self.document, &self.options.clone().parallel(workers == 1 && self.threads > 1))?;
        let mut events = self.events.clone();
        events.sort_by_key(|(time, _)| *time);
        events.into_iter().try_for_each(|(time, event)| player.send(time, event))?;
        Ok(player)
    }

    /// Runs `work` on every frame, in any order.
    pub fn for_each(
        &self,
        sequence: &Sequence,
        work: impl Fn(&mut Player, u64, Time) -> Result<()> + Sync,
    ) -> Result<()> {
        let workers = self.threads.min(sequence.len().div_ceil(4));
        let batch = (sequence.len() / workers / 8).clamp(1, 32) as u64;
        let (next, failed) = (AtomicU64::new(sequence.numbers.start), AtomicBool::new(false));
        let run = || {
            let mut player = self.player_among(workers)?;
            let batches = std::iter::repeat_with(|| next.fetch_add(batch, Ordering::Relaxed))
                .take_while(|first| *first < sequence.numbers.end);
            let mut numbers = batches
                .flat_map(|first| first..sequence.numbers.end.min(first + batch))
                .take_while(|_| !failed.load(Ordering::Relaxed));
            numbers
                .try_for_each(|number| work(&mut player, number, sequence.time(number)))
                .inspect_err(|_| failed.store(true, Ordering::Relaxed))
        };
        thread::scope(|scope| {
            let others = (1..workers).map(|_| spawn(scope, run)).collect::<Result<Vec<_>>>()?;
            others.into_iter().fold(run(), |result, other| {
                result.and(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            })
        })
    }

    /// Converts every frame on the workers, and gives the results to `sink` in order. Few wait at any moment.
    pub fn in_order<T: Send + Sync>(
        &self,
        sequence: &Sequence,
        convert: impl Fn(Frame) -> T + Sync,
        mut sink: impl FnMut(u64, Arc<T>) -> Result<()>,
    ) -> Result<()> {
        const BATCH: usize = 3;
        let workers = self.threads.min(sequence.len().div_ceil(BATCH));
        let worker_of = |number: u64| (number - sequence.numbers.start) as usize / BATCH % workers;
        let run = |worker: usize, results: &mpsc::SyncSender<Result<Arc<T>>>| {
            let (mut player, mut last) = (self.player_among(workers)?, None);
            for number in sequence.numbers.clone().filter(|&number| worker_of(number) == worker) {
                let frame = player.render(sequence.time(number))?;
                let converted = last.take().filter(|_| !frame.changed()).unwrap_or_else(|| Arc::new(convert(frame)));
                if results.send(Ok(last.insert(converted).clone())).is_err() {
                    break;
                }
            }
            Ok(())
        };
        thread::scope(|scope| {
            let start = |worker| {
                let (sender, receiver) = mpsc::sync_channel(BATCH);
                spawn(scope, move || run(worker, &sender).map_err(|error| sender.send(Err(error)).is_ok()))
                    .map(|_| receiver)
            };
            let receivers = (0..workers).map(start).collect::<Result<Vec<_>>>()?;
            let stopped = |_| Error::new(ErrorKind::Io, "a rendering thread stopped");
            sequence
                .numbers
                .clone()
                .try_for_each(|number| sink(number, receivers[worker_of(number)].recv().map_err(stopped)??))
        })
    }
}
