//! The stretch of time that the scrubber and the timeline show.

use kurbo::Rect;

use crate::export::NaturalRange;
use crate::{Time, Timing};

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
    pub fn new(timing: Timing, is_interactive: bool, time: Time) -> Self {
        let range = NaturalRange::of(timing);

        if timing.repeat.is_some() && range.cut_short.is_none() {
            let (_, into_loop) = (time - range.start).periods(range.duration);
            let position = time.min(range.start + into_loop);
            return Self {
                length: range.end(),
                loop_start: Some(range.start),
                position,
            };
        }

        let mut length = range.duration;
        if timing.duration.is_none() || is_interactive {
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

    /// Where a time is along a track.
    pub fn x(self, time: Time, track: Rect) -> f64 {
        track.x0 + time.ratio(self.length).clamp(0.0, 1.0) * track.width()
    }

    /// The time at a place along a track. It stops short of the end, which in a loop is the start.
    pub fn time_at(self, x: f64, track: Rect) -> Time {
        self.length
            .scaled(((x - track.x0) / track.width()).clamp(0.0, 0.9999))
    }
}
