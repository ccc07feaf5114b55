//! How long a document plays, and what plays when.

use crate::animation::{Extent, Listing, Timeline, listings};
use crate::timing::Time;

/// No more of one animation's intervals than this are listed.
const MAX_INTERVALS: usize = 1000;

/// How long a document plays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Timing {
    /// When the last change is over: zero for a still document, and `None` for an endless one.
    pub duration: Option<Time>,
    /// How an endless document repeats, if it does.
    pub repeat: Option<Loop>,
}

/// From `start` on, the frame at any time is the frame one `period` later.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Loop {
    /// The end of the lead-in.
    pub start: Time,
    /// The shortest time in which every animation comes round.
    pub period: Time,
}

/// One animation of one attribute or property.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Animation {
    /// The id of the animated element, or a path such as `/svg/g[2]/rect[1]` if it has none.
    pub target: String,
    /// The attribute or property.
    pub attribute: String,
    /// The animation element's name, or `@keyframes` and the rule's name.
    pub source: String,
    /// The line of that element or rule.
    pub line: u32,
    /// The begin and the end of each interval, with `None` for one that never ends.
    pub intervals: Vec<(Time, Option<Time>)>,
    /// Whether more intervals follow those that are listed.
    pub continues: bool,
    /// The length of one iteration, if it has one.
    pub iteration: Option<Time>,
}

impl From<Extent> for Timing {
    fn from(extent: Extent) -> Self {
        Self {
            duration: (!extent.endless).then_some(extent.settled),
            repeat: extent.period.map(|period| Loop {
                start: extent.settled,
                period,
            }),
        }
    }
}

#[cfg(feature = "check")]
impl Timing {
    /// That of two documents which play at once.
    pub(crate) fn beside(self, other: Self) -> Self {
        let mut extent = Extent::STILL;
        for timing in [self, other] {
            match (timing.duration, timing.repeat) {
                (Some(duration), _) => extent.include_end(duration),
                (None, Some(Loop { start, period })) => extent.include_loop(start, Some(period)),
                (None, None) => extent.include_loop(Time::ZERO, None),
            }
        }
        extent.into()
    }
}

impl Animation {
    /// A timeline's animations in source order, with the intervals that begin by a time.
    pub(super) fn list(timeline: &Timeline, until: Time) -> Vec<Self> {
        let mut animations: Vec<Self> = listings(timeline)
            .into_iter()
            .map(|listing| Self::new(timeline, listing, until))
            .collect();
        animations.sort_by_key(|animation| animation.line);
        animations
    }

    pub(super) fn new(timeline: &Timeline, listing: Listing, until: Time) -> Self {
        let mut intervals = Vec::new();
        let mut continues = false;
        for (begin, end) in listing.intervals {
            // The first is listed however late it is.
            let is_late = begin > until && !intervals.is_empty();
            if is_late || intervals.len() == MAX_INTERVALS {
                continues = true;
                break;
            }
            intervals.push((begin, end.time()));
        }

        Self {
            target: timeline.document.dom.label(listing.target),
            attribute: listing.attribute.to_owned(),
            source: listing.source,
            line: listing.position.line,
            intervals,
            continues,
            iteration: listing.iteration.time(),
        }
    }
}
