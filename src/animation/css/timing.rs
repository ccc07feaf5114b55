//! The timing model of Web Animations 1 §4, as far as CSS drives it.

use strum::EnumString;

use crate::timing::{Easing, End, Time};

/// One entry of the comma-separated `animation-*` or `transition-*` lists.
#[derive(Clone, Debug, PartialEq)]
pub struct CssTiming {
    /// The keyframes of an animation, or the property of a transition.
    pub name: String,
    pub duration: Time,
    pub delay: Time,
    pub easing: Easing,
    pub iterations: f64,
    pub direction: PlaybackDirection,
    pub fill: FillMode,
    pub is_paused: bool,
    pub composite: CompositeOperation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumString)]
#[strum(serialize_all = "kebab-case")]
pub enum PlaybackDirection {
    Normal,
    Reverse,
    Alternate,
    AlternateReverse,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumString)]
#[strum(serialize_all = "lowercase")]
pub enum FillMode {
    None,
    Forwards,
    Backwards,
    Both,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumString)]
#[strum(serialize_all = "lowercase")]
pub enum CompositeOperation {
    Replace,
    Add,
    Accumulate,
}

/// Where an animation is in its keyframes (§4.9).
pub struct DirectedProgress {
    /// From 0 to 1.
    pub value: f64,
    pub is_backwards: bool,
    /// The "before flag" of a step easing function (§4.10.1).
    pub before_flag: bool,
    /// The local time at which this iteration began, in the active phase.
    pub running_since: Option<Time>,
}

impl PlaybackDirection {
    pub fn is_backwards(self, iteration: u64) -> bool {
        match self {
            Self::Normal => false,
            Self::Reverse => true,
            Self::Alternate => !iteration.is_multiple_of(2),
            Self::AlternateReverse => iteration.is_multiple_of(2),
        }
    }
}

impl CssTiming {
    /// The local time at which the last iteration ends.
    pub fn end(&self) -> End {
        match self.iterations {
            f64::INFINITY if self.duration > Time::ZERO => End::Indefinite,
            f64::INFINITY => End::At(self.delay),
            count => End::At(self.delay + self.duration.scaled(count)),
        }
    }

    /// The time after which the keyframes come round in the same direction.
    pub fn period(&self) -> Time {
        match self.direction {
            PlaybackDirection::Normal | PlaybackDirection::Reverse => self.duration,
            PlaybackDirection::Alternate | PlaybackDirection::AlternateReverse => {
                self.duration.times(2)
            }
        }
    }

    /// When the phase that a local time is in ends: before, active or after (§4.5.5).
    pub fn phase_end(&self, local: Time) -> End {
        if local < self.delay {
            End::At(self.delay)
        } else if End::At(local) < self.end() {
            self.end()
        } else {
            End::Indefinite
        }
    }

    /// The progress at a local time, if the animation has an effect then (§4.8).
    pub fn progress(&self, local: Time) -> Option<DirectedProgress> {
        if local < self.delay {
            let mut progress = self.directed(0, 0.0);
            progress.before_flag = !progress.is_backwards;
            return matches!(self.fill, FillMode::Backwards | FillMode::Both).then_some(progress);
        }

        if End::At(local) < self.end() {
            let (iteration, into) = (local - self.delay).periods(self.duration);
            let mut progress = self.directed(iteration, into.ratio(self.duration));
            progress.running_since = Some(local - into);
            return Some(progress);
        }

        // Ending on a boundary keeps the end of the last iteration, not the start of the next.
        let count = if self.iterations.is_finite() {
            self.iterations
        } else {
            1.0
        };
        let last = (count.ceil() - 1.0).max(0.0);
        let mut progress = self.directed(last as u64, count - last);
        progress.before_flag = progress.is_backwards;
        matches!(self.fill, FillMode::Forwards | FillMode::Both).then_some(progress)
    }

    fn directed(&self, iteration: u64, simple_progress: f64) -> DirectedProgress {
        let is_backwards = self.direction.is_backwards(iteration);
        let value = if is_backwards {
            1.0 - simple_progress
        } else {
            simple_progress
        };
        DirectedProgress {
            value,
            is_backwards,
            before_flag: false,
            running_since: None,
        }
    }
}
