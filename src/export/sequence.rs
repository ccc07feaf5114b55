//! Which moments are rendered.

use std::ops::Range;

use crate::error::{Error, Result};
use crate::{Time, Timing, limits};

/// A loop longer than this is not exported whole unless that is asked for.
const LONGEST_LOOP_SECONDS: f64 = 120.0;
/// What is exported instead, and of an endless document that never repeats.
const CAP_SECONDS: f64 = 30.0;

/// What the user asked for.
#[derive(Clone, Debug, Default)]
pub struct Request {
    pub times: Vec<Time>,
    pub fps: f64,
    pub start: Option<Time>,
    pub duration: Option<Time>,
    pub frames: Option<Range<u64>>,
}

#[derive(Clone, Debug)]
pub struct Sequence {
    /// The moments, if they are not evenly spaced. Each is still shown for one frame.
    listed: Vec<Time>,
    start: Time,
    duration: Time,
    pub fps: f64,
    pub numbers: Range<u64>,
}

/// The start and the length of the whole animation or of one seamless loop, with a note if that had to be capped.
pub fn natural_range(timing: Timing) -> (Time, Time, Option<String>) {
    let cap = Time::from_secs(CAP_SECONDS);
    match (timing.duration, timing.repeat) {
        (Some(duration), _) => (Time::ZERO, duration, None),
        (_, Some(repeat)) if repeat.period.as_secs() <= LONGEST_LOOP_SECONDS => (repeat.start, repeat.period, None),
        (_, Some(repeat)) => (
            Time::ZERO,
            cap,
            Some(format!("one seamless loop takes {}, so only the first {cap} is used", repeat.period)),
        ),
        (_, None) => (Time::ZERO, cap, Some(format!("this never ends or repeats, so only the first {cap} is used"))),
    }
}

impl Sequence {
    /// `timing` is asked only if the request leaves the length open. Returns a note if the length had to be capped.
    pub fn new(request: &Request, timing: impl FnOnce() -> Timing) -> Result<(Self, Option<String>)> {
        let mut sequence = Self {
            listed: request.times.clone(),
            start: Time::ZERO,
            duration: Time::ZERO,
            fps: request.fps,
            numbers: 0..0,
        };
        let mut note = None;
        (sequence.start, sequence.duration) = match (request.start, request.duration) {
            _ if !request.times.is_empty() => (Time::ZERO, sequence.offset(request.times.len() as u64)),
            (start, Some(duration)) => (start.unwrap_or_default(), duration),
            (given, None) => {
                let timing = timing();
                let (start, duration, capped) = natural_range(timing);
                note = capped;
                let start = given.unwrap_or(start);
                (start, timing.duration.map_or(duration, |end| (end - start).max(Time::ZERO)))
            }
        };
        let estimate = (sequence.duration.as_secs() * request.fps).min(1e15) as u64;
        let count = (estimate.saturating_sub(1)..estimate + 2)
            .find(|&number| sequence.offset(number) >= sequence.duration)
            .unwrap_or(estimate);
        // A still document has its one frame.
        let count = count.max(1);
        sequence.numbers = request.frames.clone().map_or(0..count, |frames| frames.start..frames.end.min(count));
        if sequence.numbers.is_empty() {
            return Err(Error::argument(format!("--frames is past the last frame, which is number {}", count - 1)));
        }
        limits::FRAMES.check(sequence.len())?;
        Ok((sequence, note))
    }

    pub fn of(times: Vec<Time>) -> Self {
        let count = times.len() as u64;
        Self { listed: times, start: Time::ZERO, duration: Time::from_secs(count as f64), fps: 1.0, numbers: 0..count }
    }

    /// At most `count` of its frames, evenly spread.
    pub fn thinned(&self, count: usize) -> Self {
        let count = count.min(self.len()) as u64;
        Self::of((0..count).map(|index| self.time(self.numbers.start + index * self.len() as u64 / count)).collect())
    }

    pub fn len(&self) -> usize {
        (self.numbers.end - self.numbers.start) as usize
    }

    /// The moment of the document that a frame shows.
    pub fn time(&self, number: u64) -> Time {
        self.listed.get(number as usize).copied().unwrap_or(self.start + self.offset(number))
    }

    /// When a frame comes on in the export, in whole units of a second. Rounding each such moment, rather than each
    /// delay, keeps the delays from drifting.
    pub fn shown_at(&self, number: u64, units: f64) -> u64 {
        let end = if self.duration > Time::ZERO { self.duration } else { Time::MAX };
        ((self.offset(number).min(end) - self.offset(self.numbers.start)).as_secs() * units).round() as u64
    }

    fn offset(&self, number: u64) -> Time {
        Time::from_secs(number as f64 / self.fps)
    }
}
