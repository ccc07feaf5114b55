//! Keyframes.

use std::sync::Arc;

/// How a value gets from one keyframe to the next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pace {
    /// The value stays until the next keyframe, and then jumps.
    Hold,
    Linear,
    /// Along a straight line, with the x1, y1, x2 and y2 of a cubic Bézier for its timing.
    Eased([f64; 4]),
}

#[derive(Clone, Debug, PartialEq)]
pub struct TrackKey {
    /// From the start of what was followed. A jump at the end of a motion is two keys at one time.
    pub seconds: f64,
    pub value: Arc<[f64]>,
    pub pace: Pace,
}

/// Some numbers over time. The first value holds before the first key, and the last after the last.
#[derive(Clone, Debug, PartialEq)]
pub struct KeyTrack {
    /// Never empty.
    pub keys: Vec<TrackKey>,
    /// How many decimals its numbers need.
    pub decimals: u8,
}

impl KeyTrack {
    /// A track whose numbers may be off by a tolerance.
    pub fn new(keys: Vec<TrackKey>, tolerance: f64) -> Self {
        /// Rounding takes no more than this share of the tolerance.
        const ROUNDING_SHARE: f64 = 0.05;
        const MAX_DECIMALS: f64 = 9.0;

        let decimals = -(2.0 * ROUNDING_SHARE * tolerance).log10();
        let mut track = Self {
            keys: Vec::with_capacity(keys.len()),
            decimals: decimals.ceil().clamp(0.0, MAX_DECIMALS) as u8,
        };
        for key in keys {
            track.push(key);
        }
        track
    }

    pub fn constant(value: &[f64], tolerance: f64) -> Self {
        let key = TrackKey {
            seconds: 0.0,
            value: value.into(),
            pace: Pace::Hold,
        };
        Self::new(vec![key], tolerance)
    }

    /// Rounds a key, and leaves out whatever would make no difference.
    fn push(&mut self, mut key: TrackKey) {
        let unit = 10f64.powi(self.decimals.into());
        // Adding zero takes the sign off a negative zero.
        let round = |number: &f64| (number * unit).round() / unit + 0.0;
        key.value = key.value.iter().map(round).collect();

        if let Some(last) = self.keys.last_mut()
            && last.value == key.value
        {
            last.pace = Pace::Hold;
        }

        while let Some((last, earlier)) = self.keys.split_last() {
            let before = earlier.last();
            let ends_motion = before.is_some_and(|before| before.pace != Pace::Hold);
            let is_never_seen =
                last.seconds == key.seconds && (!ends_motion || last.value == key.value);
            if !is_never_seen {
                break;
            }
            self.keys.pop();
        }

        let only_holds_on = |last: &TrackKey| {
            last.pace == Pace::Hold && key.pace == Pace::Hold && last.value == key.value
        };
        if !self.keys.last().is_some_and(only_holds_on) {
            self.keys.push(key);
        }
    }

    pub fn first(&self) -> &[f64] {
        &self.keys[0].value
    }

    pub fn moves(&self) -> bool {
        self.keys.iter().any(|key| *key.value != *self.first())
    }

    pub fn is_always(&self, value: &[f64]) -> bool {
        self.keys.iter().all(|key| *key.value == *value)
    }

    /// A track with the same times, and other numbers. Between keys it is right if the change is linear.
    pub fn map(&self, change: impl Fn(&[f64]) -> Vec<f64>) -> Self {
        let changed = |key: &TrackKey| TrackKey {
            value: change(&key.value).into(),
            ..*key
        };
        Self {
            keys: self.keys.iter().map(changed).collect(),
            ..*self
        }
    }
}
