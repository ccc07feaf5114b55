//! An attribute on its way from one keyframe to the next.
//!
//! Finding the sandwich's layers, their intervals and their keyframes touches far more memory than
//! interpolating does. So where one layer alone gives a value, what was found is kept. A tween does
//! the arithmetic that its layer does, and so gives the very same value.

use super::operands::ProgressRange;
use crate::css::value::{Attr, Value};
use crate::timing::{Easing, Time, Validity};

/// A shortcut to one attribute's value between two keyframes. It is stale outside its validity, its
/// iteration or its keyframes. An element has at most one for each attribute.
#[derive(Clone, Debug)]
pub struct Tween {
    pub attr: Attr,
    /// How long the sandwich has the same layers.
    pub validity: Validity,
    pub iteration: Iteration,
    pub keyframes: KeyframePair,
}

#[derive(Clone, Debug)]
pub struct Iteration {
    pub since: Time,
    pub duration: Time,
    pub is_backwards: bool,
}

/// Two keyframes that follow one another.
#[derive(Clone, Debug)]
pub struct KeyframePair {
    pub from: Value,
    pub to: Value,
    pub range: ProgressRange,
    /// An easing that never rests.
    pub easing: Easing,
    pub interpolation: Interpolation,
}

/// Whose rules values are mixed by.
#[derive(Clone, Copy, Debug)]
pub enum Interpolation {
    Smil,
    Css,
}

impl Tween {
    pub fn holds_at(&self, now: Time) -> bool {
        let ProgressRange { start, end } = self.keyframes.range;
        let progress = self.iteration.progress(now);

        // At a keyframe itself, it is for the layer to say which pair applies.
        self.validity.contains(now)
            && start.max(0.0) < progress
            && progress < end.min(1.0) - 2.0 * Easing::TOLERANCE
    }

    pub fn value_at(&self, now: Time) -> Value {
        debug_assert!(self.holds_at(now));

        let KeyframePair {
            from, to, range, ..
        } = &self.keyframes;
        let local = (self.iteration.progress(now) - range.start) / (range.end - range.start);
        let eased = self.keyframes.easing.apply(local, false);

        match self.keyframes.interpolation {
            // Values that do not interpolate are not changing, and so have no tween.
            Interpolation::Smil => from
                .interpolate(to, eased, self.attr)
                .unwrap_or_else(|| from.clone()),
            Interpolation::Css => from.interpolate_css(to, eased, self.attr),
        }
    }
}

impl Iteration {
    /// The share of the iteration that has passed. It is outside 0 to 1 in another iteration.
    fn progress(&self, now: Time) -> f64 {
        let progress = (now - self.since).ratio(self.duration);
        if self.is_backwards {
            1.0 - progress
        } else {
            progress
        }
    }
}
