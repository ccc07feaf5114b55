//! Decides when the worker is asked for a frame.

use std::time::{Duration, Instant};

use super::model::Clock;
use super::worker::DrawRequest;
use crate::Time;

pub struct FramePacer {
    /// The display's refresh interval. Frames are asked for no more often than this.
    pub interval: Duration,
    /// Set from a request until its frame is on the screen. A Wayland compositor lets no frame
    /// reach a hidden window, so nothing is drawn for one.
    progress: FrameProgress,
    last: Option<LastRequest>,
}

#[derive(PartialEq, Eq)]
enum FrameProgress {
    Idle,
    Drawing,
    Presenting,
}

struct LastRequest {
    request: DrawRequest,
    slot: Instant,
    /// When its picture changes, once that is known.
    next_change: Option<Time>,
}

pub enum NextFrame {
    Now,
    At(Instant),
    /// Not until something happens.
    Unscheduled,
}

impl FramePacer {
    pub fn new() -> Self {
        Self {
            interval: Duration::from_secs(1) / 60,
            progress: FrameProgress::Idle,
            last: None,
        }
    }

    /// The last picture no longer says anything of the next.
    pub fn invalidate(&mut self) {
        self.last = None;
    }

    pub fn next_frame(&self, request: &DrawRequest, clock: &Clock, now: Instant) -> NextFrame {
        if self.progress != FrameProgress::Idle {
            return NextFrame::Unscheduled;
        }
        let Some(last) = &self.last else {
            return NextFrame::Now;
        };

        let only_time_differs = last.request
            == DrawRequest {
                time: last.request.time,
                ..request.clone()
            };
        if !only_time_differs {
            return NextFrame::Now;
        }

        let Some(due) = clock.due(last.request.time, last.next_change, now) else {
            return NextFrame::Unscheduled;
        };
        match due.max(last.slot + self.interval) {
            later if later > now => NextFrame::At(later),
            _ => NextFrame::Now,
        }
    }

    pub fn requested(&mut self, request: DrawRequest, now: Instant) {
        // Counting from when the frame was due, unless that is long past, keeps the pace even.
        let next_slot = self.last.as_ref().map(|last| last.slot + self.interval);
        let slot = next_slot.filter(|slot| (*slot..*slot + self.interval).contains(&now));

        self.last = Some(LastRequest {
            request,
            slot: slot.unwrap_or(now),
            next_change: None,
        });
        self.progress = FrameProgress::Drawing;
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
