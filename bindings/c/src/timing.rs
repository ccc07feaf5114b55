//! Times and lengths of time, as C has them.

use std::mem::offset_of;
use std::time::{Duration, Instant};

use svgplay::{Clip, Result, Time, Timing};

use crate::pointers::Growable;
use crate::status::bad_argument;

/// How long a document plays.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct SvgplayTiming {
    pub struct_size: usize,
    /// When the last change is over: 0 for a still document, and INFINITY for an endless one.
    pub duration: f64,
    /// From then on, each frame is the same as the one `loop_period` later.
    pub loop_start: f64,
    /// It is 0 if the document does not repeat.
    pub loop_period: f64,
}

// SAFETY: It is `repr(C)`, it starts with its size, and each field may be zero.
unsafe impl Growable for SvgplayTiming {
    const FIRST_SIZE: usize = offset_of!(Self, loop_period) + size_of::<f64>();
}

impl From<Timing> for SvgplayTiming {
    fn from(timing: Timing) -> Self {
        Self {
            struct_size: size_of::<Self>(),
            duration: seconds_or_never(timing.duration),
            loop_start: timing.repeat.map_or(0.0, |repeat| repeat.start.as_secs()),
            loop_period: timing.repeat.map_or(0.0, |repeat| repeat.period.as_secs()),
        }
    }
}

/// The stretch of time that stands for a document, as in a GIF of it.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct SvgplayClip {
    pub struct_size: usize,
    pub start: f64,
    /// It is 0 for a still document.
    pub duration: f64,
}

// SAFETY: It is `repr(C)`, it starts with its size, and each field may be zero.
unsafe impl Growable for SvgplayClip {
    const FIRST_SIZE: usize = offset_of!(Self, duration) + size_of::<f64>();
}

impl From<Clip> for SvgplayClip {
    fn from(clip: Clip) -> Self {
        Self {
            struct_size: size_of::<Self>(),
            start: clip.start.as_secs(),
            duration: clip.duration.as_secs(),
        }
    }
}

/// How long each call may take.
#[derive(Clone, Copy, Default)]
pub struct TimeLimit(Option<Duration>);

impl TimeLimit {
    /// Zero and infinity are no limit.
    pub fn new(seconds: f64) -> Result<Self> {
        if seconds.is_nan() || seconds < 0.0 {
            return Err(bad_argument(format!(
                "{seconds} is not a time limit of 0 or more"
            )));
        }
        let limit = Duration::try_from_secs_f64(seconds).ok();
        Ok(Self(limit.filter(|_| seconds > 0.0)))
    }

    /// For a call that starts now.
    pub fn deadline(self) -> Option<Instant> {
        self.0.and_then(|limit| Instant::now().checked_add(limit))
    }
}

pub fn time_of(seconds: f64) -> Result<Time> {
    match seconds {
        0.0..f64::INFINITY => Ok(Time::from_secs(seconds)),
        _ => Err(bad_argument(format!(
            "{seconds} is not a time of 0 or more"
        ))),
    }
}

pub fn seconds_or_never(time: Option<Time>) -> f64 {
    time.map_or(f64::INFINITY, Time::as_secs)
}
