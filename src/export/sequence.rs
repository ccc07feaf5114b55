//! Which moments are rendered, and when each is shown.

use std::ops::Range;

use crate::api::ENDLESS_LENGTH_SECONDS;
use crate::error::{Error, Result};
use crate::{Time, Timing, limits};

/// A loop longer than this is not exported whole unless that is asked for.
const LONGEST_LOOP_SECONDS: f64 = 120.0;

/// The frames that the user asked for.
#[derive(Clone, Debug)]
pub struct FrameRequest {
    /// Exactly these moments, if there are any.
    pub times: Vec<Time>,
    pub fps: f64,
    pub start: Option<Time>,
    pub duration: Option<Time>,
    /// How long the final picture of a document that ends is shown.
    pub hold: Time,
    pub numbers: Option<Range<u64>>,
    /// The document's seconds in each of the export's. It is not zero.
    pub speed: f64,
    pub bounces: bool,
}

impl FrameRequest {
    /// The whole animation, with no hold.
    pub fn at_rate(fps: f64) -> Self {
        Self {
            times: Vec::new(),
            fps,
            start: None,
            duration: None,
            hold: Time::ZERO,
            numbers: None,
            speed: 1.0,
            bounces: false,
        }
    }
}

/// The whole animation, or one seamless loop of it.
pub struct NaturalRange {
    pub start: Time,
    pub duration: Time,
    /// Why it is only the beginning, if it is.
    pub cut_short: Option<String>,
}

impl NaturalRange {
    pub fn of(timing: Timing) -> Self {
        if let Some(duration) = timing.duration {
            return Self {
                start: Time::ZERO,
                duration,
                cut_short: None,
            };
        }

        let reason = match timing.repeat {
            Some(repeat) if repeat.period.as_secs() <= LONGEST_LOOP_SECONDS => {
                return Self {
                    start: repeat.start,
                    duration: repeat.period,
                    cut_short: None,
                };
            }
            Some(repeat) => format!("one seamless loop takes {}", repeat.period),
            None => "this never ends or repeats".to_owned(),
        };
        let cap = Time::from_secs(ENDLESS_LENGTH_SECONDS);
        let cut_short = Some(format!("{reason}, so only the first {cap} is used"));
        Self {
            start: Time::ZERO,
            duration: cap,
            cut_short,
        }
    }

    pub fn end(&self) -> Time {
        self.start + self.duration
    }
}

/// Numbered frames. Frame *n* comes on at *n* / fps in the export.
#[derive(Clone, Debug)]
pub struct Sequence {
    /// The moments, if they are not evenly spaced.
    listed: Vec<Time>,
    start: Time,
    /// How much of the document's time it covers.
    span: Time,
    speed: f64,
    bounces: bool,
    /// How far into the span a bounce goes. The very end of a loop is its start again.
    turn: Time,
    /// The length of the export, without the held frame.
    duration: Time,
    held: Option<HeldFrame>,
    fps: f64,
    numbers: Range<u64>,
    /// Why it is only the beginning of the animation, if it is and that was not asked for.
    pub cut_short: Option<String>,
}

/// The frame at the end of a document, which comes after the evenly spaced ones.
#[derive(Clone, Copy, Debug)]
struct HeldFrame {
    number: u64,
    hold: Time,
}

impl Sequence {
    /// `timing` is asked only if the request leaves the length open.
    pub fn new(request: &FrameRequest, timing: impl FnOnce() -> Timing) -> Result<Self> {
        let mut sequence = if !request.times.is_empty() {
            Self::of_times(request.times.clone(), request.fps)
        } else if let Some(duration) = request.duration {
            Self::evenly_spaced(request.start.unwrap_or_default(), duration, request)
        } else {
            Self::whole(request, timing())
        };

        // Even no time at all has its one frame.
        let count = sequence.numbers.end.max(1);
        sequence.numbers = match &request.numbers {
            Some(numbers) => numbers.start..numbers.end.min(count),
            None => 0..count,
        };
        if sequence.numbers.is_empty() {
            let last = count - 1;
            let message = format!("--frames is past the last frame, which is number {last}");
            return Err(Error::argument(message));
        }

        limits::FRAMES.check(sequence.len())?;
        Ok(sequence)
    }

    fn of_times(times: Vec<Time>, fps: f64) -> Self {
        let duration = offset(times.len() as u64, fps);
        Self {
            listed: times,
            ..Self::evenly_spaced(Time::ZERO, duration, &FrameRequest::at_rate(fps))
        }
    }

    fn evenly_spaced(start: Time, span: Time, request: &FrameRequest) -> Self {
        let FrameRequest {
            fps,
            speed,
            bounces,
            ..
        } = *request;
        let one_way = at_pace(span, speed.abs().recip());
        let duration = if bounces { one_way + one_way } else { one_way };

        let numbers = 0..frames_before(duration, fps);
        Self {
            listed: Vec::new(),
            start,
            span,
            speed,
            bounces,
            turn: (span - Time::TICK).max(Time::ZERO),
            duration,
            held: None,
            fps,
            numbers,
            cut_short: None,
        }
    }

    fn whole(request: &FrameRequest, timing: Timing) -> Self {
        let range = NaturalRange::of(timing);
        let start = request.start.unwrap_or(range.start);
        let Some(end) = timing.duration else {
            let sequence = Self::evenly_spaced(start, range.duration, request);
            return Self {
                cut_short: range.cut_short,
                ..sequence
            };
        };

        let mut sequence = Self::evenly_spaced(start, (end - start).max(Time::ZERO), request);
        // There and back is a loop, which is never held.
        if request.bounces {
            sequence.turn = sequence.span;
            return sequence;
        }

        let hold = request.hold.max(offset(1, request.fps));
        sequence.held = Some(HeldFrame {
            number: sequence.numbers.end,
            hold,
        });
        sequence.numbers.end += 1;
        sequence
    }

    /// At most `count` of its frames, evenly spread. A held frame is always one of them.
    pub fn thinned(&self, count: usize) -> Self {
        let total = self.len() as u64;
        let count = total.min(count as u64);
        let ends_held = self.is_held(self.numbers.end - 1);

        let mut times = Vec::new();
        for index in 0..count {
            let position = match count - 1 {
                gaps @ 1.. if ends_held => index * (total - 1) / gaps,
                _ => index * total / count,
            };
            times.push(self.time(self.numbers.start + position));
        }
        Self {
            cut_short: self.cut_short.clone(),
            ..Self::of_times(times, self.fps)
        }
    }

    pub fn fps(&self) -> f64 {
        self.fps
    }

    pub fn numbers(&self) -> Range<u64> {
        self.numbers.clone()
    }

    pub fn len(&self) -> usize {
        (self.numbers.end - self.numbers.start) as usize
    }

    pub fn is_held(&self, number: u64) -> bool {
        self.held.is_some_and(|held| held.number == number)
    }

    /// How many times a format with a fixed rate repeats a frame.
    pub fn repeats(&self, number: u64) -> usize {
        match self.held {
            Some(held) if held.number == number => {
                (held.hold.as_secs() * self.fps).round() as usize
            }
            _ => 1,
        }
    }

    /// The moment of the document that a frame shows.
    pub fn time(&self, number: u64) -> Time {
        if let Some(time) = self.listed.get(number as usize) {
            return *time;
        }

        let played = at_pace(offset(number, self.fps), self.speed.abs());
        let distance = if self.is_held(number) {
            self.span
        } else if self.bounces && played > self.span {
            (self.span + self.span - played).max(Time::ZERO)
        } else {
            played.min(self.span)
        };
        let into_span = if self.speed < 0.0 {
            self.span - distance
        } else {
            distance
        };
        match self.bounces {
            true => self.start + into_span.min(self.turn),
            false => self.start + into_span,
        }
    }

    /// When a frame comes on in the export, in whole units of a second. Rounding each such moment,
    /// rather than each delay, keeps the delays from drifting.
    pub fn shown_at(&self, number: u64, units_per_second: f64) -> u64 {
        let position = |number: u64| match self.held {
            Some(held) if number > held.number => self.duration + held.hold,
            None if self.duration == Time::ZERO => offset(number, self.fps),
            _ => offset(number, self.fps).min(self.duration),
        };

        let since_first = position(number) - position(self.numbers.start);
        (since_first.as_secs() * units_per_second).round() as u64
    }
}

/// At the ordinary pace, not even a long time is rounded.
fn at_pace(time: Time, factor: f64) -> Time {
    if factor == 1.0 {
        time
    } else {
        time.scaled(factor)
    }
}

fn offset(number: u64, fps: f64) -> Time {
    Time::from_secs(number as f64 / fps)
}

/// How many frames come on before a time. The product is only an estimate, because of rounding.
fn frames_before(time: Time, fps: f64) -> u64 {
    const FAR_PAST_THE_LIMIT: f64 = 1e15;
    let estimate = (time.as_secs() * fps).min(FAR_PAST_THE_LIMIT) as u64;
    (estimate.saturating_sub(1)..estimate + 2)
        .find(|&number| offset(number, fps) >= time)
        .unwrap_or(estimate)
}
