//! The stretch of time that the scrubber and the timeline show.

use std::ops::Range;

use kurbo::Rect;

use crate::{Clip, Time};

/// The axis of a document with no known end grows by this much at a time.
const GROWTH_SECONDS: f64 = 10.0;

#[derive(Clone, Copy)]
pub struct TimeAxis {
    pub length: Time,
    /// Where the loop starts, if the document has one. It ends with the axis.
    pub loop_start: Option<Time>,
    /// The current time, folded into the loop.
    pub position: Time,
}

impl TimeAxis {
    /// The axis of a clip. It has any lead-in as well as the clip, since that is played too.
    pub fn new(clip: Clip, may_run_on: bool, time: Time) -> Self {
        if let Some(loop_start) = clip.loop_start {
            let (_, into_loop) = (time - loop_start).periods(clip.end() - loop_start);
            return Self {
                length: clip.end(),
                loop_start: Some(loop_start),
                position: time.min(loop_start + into_loop),
            };
        }

        let mut length = clip.duration;
        if may_run_on {
            let growth = Time::from_secs(GROWTH_SECONDS);
            let (passed, _) = time.periods(growth);
            length = length.max(growth.times(passed + 1));
        }
        Self {
            length,
            loop_start: None,
            position: time,
        }
    }

    /// How far along it a time is.
    pub fn share(self, time: Time) -> f64 {
        time.ratio(self.length.max(Time::TICK))
    }

    /// Lays the part between two shares along a track.
    pub fn scale(self, shown: Range<f64>, track: Rect) -> TimeScale {
        TimeScale {
            start: self.length.scaled(shown.start),
            end: self.length.scaled(shown.end),
            track,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TimeScale {
    pub start: Time,
    pub end: Time,
    pub track: Rect,
}

impl TimeScale {
    /// How wide a length of time is.
    pub fn width(self, length: Time) -> f64 {
        length.ratio((self.end - self.start).max(Time::TICK)) * self.track.width()
    }

    /// Where a time is. It may be off the track, though never far.
    pub fn x(self, time: Time) -> f64 {
        let reach = self.track.width().abs();
        self.track.x0 + self.width(time - self.start).clamp(-reach, 2.0 * reach)
    }

    /// The time at a place along the track. It stops short of the end, which in a loop is the start.
    pub fn time_at(self, x: f64) -> Time {
        let share = (x - self.track.x0) / self.track.width().max(1.0);
        self.start + (self.end - self.start).scaled(share.clamp(0.0, 0.9999))
    }
}

/// Minutes, seconds and hundredths.
pub fn clock_text(time: Time) -> String {
    let hundredths = (time.as_secs() * 100.0 + 1e-6) as u64;
    format!(
        "{}:{:02}.{:02}",
        hundredths / 6000,
        hundredths / 100 % 60,
        hundredths % 100
    )
}
