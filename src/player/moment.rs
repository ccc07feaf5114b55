//! A time that may be given as a share of the animation.

use std::str::FromStr;

use super::timing::Timing;
use crate::base::error::{Error, Result, quote};
use crate::base::syntax::number;
use crate::timing::Time;

/// How much is shown of a document that neither ends nor repeats.
pub(super) const ENDLESS_LENGTH_SECONDS: f64 = 30.0;

/// A time, or a share of a document's [clip](crate::Clip). It parses from `1.5s` or from `50%`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Moment {
    /// On the document's clock.
    At(Time),
    /// From 0, at the start of the clip, to 1 at its end.
    Share(f64),
}

impl Moment {
    /// The time that it is in a document, where a share is one of the whole loop or of the run.
    /// [`Clip::time`](crate::Clip::time) gives what exports and the command line take it for.
    pub fn time(self, timing: Timing) -> Time {
        let share = match self {
            Self::At(time) => return time,
            Self::Share(share) => share,
        };

        match (timing.duration, timing.repeat) {
            (Some(duration), _) => duration.scaled(share),
            (None, Some(repeat)) => repeat.start + repeat.period.scaled(share),
            (None, None) => Time::from_secs(ENDLESS_LENGTH_SECONDS).scaled(share),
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
