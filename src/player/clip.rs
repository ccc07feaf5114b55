//! The part of a document's time that stands for the whole.

use super::moment::{ENDLESS_LENGTH_SECONDS, Moment};
use crate::timing::{Extent, Time};

/// Loops that take longer than this to come round together are not waited for.
const LONGEST_COMMON_LOOP_SECONDS: f64 = 120.0;

/// The stretch of a document that is exported when no time is asked for.
///
/// | The document | Its clip |
/// |---|---|
/// | Ends | All of it |
/// | Comes round within 120 s | That period, after the lead-in |
/// | Has loops that come round together later, or never | Its longest loop |
/// | Moves for ever without repeating | The first 30 s |
///
/// A lead-in in which something visible happens that never comes again is an *intro*. The clip has
/// the intro and then one loop if the intro is the longer, or if the loop shows no motion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Clip {
    /// The time of its first picture.
    pub start: Time,
    /// The clip's length, without any holding of the last picture. It is zero for a still document.
    pub duration: Time,
    /// Whether the clip's end runs on into its start with no jump.
    pub seamless: bool,
    /// Where its loop starts, if it has one. The loop ends with the clip, and an intro is before it.
    pub loop_start: Option<Time>,
    /// Why it is as long as it is.
    pub kind: ClipKind,
    /// Whether the lead-in that it leaves out is an intro.
    pub omits_intro: bool,
}

/// What a [`Clip`] holds of its document.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ClipKind {
    /// All of a document that ends.
    Run,
    /// A loop in which every animation comes round.
    CommonLoop,
    /// The longest of some loops, at whose seam others jump.
    LongestLoop,
    /// The beginning of a document that never repeats.
    Beginning,
}

impl Clip {
    /// The time just after its last picture.
    pub fn end(&self) -> Time {
        self.start + self.duration
    }

    /// The time that a moment stands for. A share is one of the clip, so `50%` is its middle.
    pub fn time(&self, moment: Moment) -> Time {
        match moment {
            Moment::At(time) => time,
            Moment::Share(_) => self.start + self.length(moment),
        }
    }

    /// A moment as a duration.
    pub(crate) fn length(&self, moment: Moment) -> Time {
        match moment {
            Moment::At(time) => time,
            Moment::Share(share) => self.duration.scaled(share),
        }
    }

    /// The clip of some animations, with no lead-in.
    pub(crate) fn after_lead_in(extent: &Extent) -> Self {
        let from_zero = |kind, duration| Self {
            start: Time::ZERO,
            duration,
            seamless: false,
            loop_start: None,
            kind,
            omits_intro: false,
        };
        let looping = |kind, duration| Self {
            start: extent.settled,
            seamless: kind == ClipKind::CommonLoop,
            loop_start: Some(extent.settled),
            ..from_zero(kind, duration)
        };

        let longest = extent.longest_loop();
        if extent.never_repeats {
            let once_through = extent.settled + longest.unwrap_or_default();
            let length = once_through.max(Time::from_secs(ENDLESS_LENGTH_SECONDS));
            return from_zero(ClipKind::Beginning, length);
        }

        match (longest, extent.period()) {
            (None, _) => from_zero(ClipKind::Run, extent.settled),
            (Some(longest), Some(period))
                if period == longest || period.as_secs() <= LONGEST_COMMON_LOOP_SECONDS =>
            {
                looping(ClipKind::CommonLoop, period)
            }
            (Some(longest), _) => looping(ClipKind::LongestLoop, longest),
        }
    }

    /// This clip, from the start of the document.
    pub(crate) fn with_lead_in(self) -> Self {
        Self {
            start: Time::ZERO,
            duration: self.end(),
            seamless: self.seamless && self.start == Time::ZERO,
            omits_intro: false,
            ..self
        }
    }

    /// This clip, from the start of its loop.
    #[cfg(feature = "encode")]
    pub(crate) fn without_lead_in(self) -> Self {
        let start = self.loop_start.unwrap_or(self.start);
        Self {
            start,
            duration: self.end() - start,
            seamless: self.kind == ClipKind::CommonLoop,
            omits_intro: false,
            ..self
        }
    }
}
