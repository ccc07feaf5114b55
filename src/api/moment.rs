//! A time that may be given as a share of the animation.

use std::str::FromStr;

use super::timing::Timing;
use crate::error::{Error, Result, quote};
use crate::syntax::number;
use crate::timing::Time;

/// How much is shown of a document that neither ends nor repeats.
pub(crate) const ENDLESS_LENGTH_SECONDS: f64 = 30.0;

/// A time, or a share of a document's loop or its run. It parses from `1.5s` or from `50%`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Moment {
    /// On the document's clock.
    At(Time),
    /// From 0, at the start of the loop or of the run, to 1 at its end.
    Share(f64),
}

impl Moment {
    /// The time that it is in a document.
    pub fn time(self, timing: Timing) -> Time {
        match (self, timing.repeat) {
            (Self::Share(_), Some(repeat)) => repeat.start + self.length(timing),
            _ => self.length(timing),
        }
    }

    /// The same as a duration.
    pub(crate) fn length(self, timing: Timing) -> Time {
        let whole = timing
            .duration
            .or(timing.repeat.map(|repeat| repeat.period));
        match self {
            Self::At(time) => time,
            Self::Share(share) => whole
                .unwrap_or(Time::from_secs(ENDLESS_LENGTH_SECONDS))
                .scaled(share),
        }
    }
}

impl From<Time> for Moment {
    fn from(time: Time) -> Self {
        Self::At(time)
    }
}

impl FromStr for Moment {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let Some(percent) = text.trim().strip_suffix('%') else {
            return text.parse().map(Self::At);
        };

        match number(percent) {
            Some(percent) if percent >= 0.0 => Ok(Self::Share(percent / 100.0)),
            _ => Err(Error::argument(format!(
                "{} is not a percentage such as 50%",
                quote(text)
            ))),
        }
    }
}
