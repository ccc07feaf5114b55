//! Spreads frames over threads. Each has a player of its own, and renders consecutive frames so that
//! the player's caches help. A frame is a pure function of its time, so the split changes no byte.

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError, mpsc};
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

/// The frames that each worker has left. One that runs out takes the later half of the largest share.
struct Shares(Mutex<Vec<Range<u64>>>);

impl Shares {
    fn new(numbers: Range<u64>, workers: usize) -> Self {
        let edge = |worker: usize| numbers.start + (numbers.end - numbers.start) * worker as u64 / workers as u64;
        Self(Mutex::new((0..workers).map(|worker| edge(worker)..edge(worker + 1)).collect()))
    }

    fn next(&self, worker: usize) -> Option<u64> {
        let mut shares = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if shares.get(worker)?.is_empty() {
            let largest = shares.iter_mut().max_by_key(|share| share.end - share.start)?;
            let middle = largest.start.midpoint(largest.end);
            shares[worker] = middle..std::mem::replace(&mut largest.end, middle);
        }
        shares[worker].next()
    }

    fn cancel(&self) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clear();
    }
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
        let shares = Shares::new(sequence.numbers.clone(), workers);
        let run = |worker: usize| {
            let mut player = self.player_among(workers)?;
            let mut numbers = std::iter::from_fn(|| shares.next(worker));
            numbers
                .try_for_each(|number| work(&mut player, number, sequence.time(number)))
                .inspect_err(|_| shares.cancel())
        };
        thread::scope(|scope| {
            let others = (1..workers).map(|worker| spawn(scope, move || run(worker))).collect::<Result<Vec<_>>>()?;
            others.into_iter().fold(run(0), |result, other| {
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
