//! Decides when a worker is asked for a frame.

use std::time::{Duration, Instant};

use super::model::Clock;
use crate::Time;

/// `R` is all that a frame depends on but the time.
pub struct FramePacer<R> {
    /// Frames are asked for no more often than this.
    pub interval: Duration,
    /// Set from a request until its frame is on the screen. A Wayland compositor lets no frame
    /// reach a hidden window, so nothing is drawn for one.
    progress: FrameProgress,
    last: Option<LastRequest<R>>,
}

#[derive(PartialEq, Eq)]
enum FrameProgress {
    Idle,
    Drawing,
    Presenting,
}

struct LastRequest<R> {
    request: R,
    time: Time,
    slot: Instant,
    /// When its picture changes, once that is known.
    next_change: Option<Time>,
}

pub enum NextFrame {
    /// The caller must ask for the frame at this time.
    Now(Time),
    At(Instant),
    /// Not until something happens.
    Unscheduled,
}

impl<R: Clone + PartialEq> FramePacer<R> {
    pub fn new(interval: Duration) -> Self {
        Self {
            interval,
            progress: FrameProgress::Idle,
            last: None,
        }
    }

    /// The last picture no longer says anything of the next.
    pub fn invalidate(&mut self) {
        self.last = None;
    }

    /// Whether a frame has come since it was invalidated.
    pub fn has_drawn(&self) -> bool {
        self.last.is_some() && !self.is_drawing()
    }

    pub fn is_drawing(&self) -> bool {
        self.progress == FrameProgress::Drawing
    }

    pub fn next_frame(&mut self, request: &R, clock: &Clock, now: Instant) -> NextFrame {
        if self.progress != FrameProgress::Idle {
            return NextFrame::Unscheduled;
        }

        if let Some(last) = self.last.as_ref().filter(|last| last.request == *request) {
            let Some(due) = clock.due(last.time, last.next_change, now) else {
                return NextFrame::Unscheduled;
            };
            let due = due.max(last.slot + self.interval);
            if due > now {
                return NextFrame::At(due);
            }
        }

        // Counting from when the frame was due, unless that is long past, keeps the pace even.
        let next_slot = self.last.as_ref().map(|last| last.slot + self.interval);
        let slot = next_slot.filter(|slot| (*slot..*slot + self.interval).contains(&now));

        let time = clock.time(now);
        self.last = Some(LastRequest {
            request: request.clone(),
            time,
            slot: slot.unwrap_or(now),
            next_change: None,
        });
        self.progress = FrameProgress::Drawing;
        NextFrame::Now(time)
    }

    pub fn drawn(&mut self, next_change: Option<Time>) {
        if let Some(last) = &mut self.last {
            last.next_change = next_change;
        }
        self.progress = FrameProgress::Presenting;
    }

    pub fn presented(&mut self) {
        if self.progress == FrameProgress::Presenting {
            self.progress = FrameProgress::Idle;
        }
    }
}
