//! How long a document plays, and what plays when.

use crate::animation::{Activity, Listing};
use crate::player::playback::Session;
use crate::timing::{Extent, Time};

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

impl Timing {
    pub(crate) fn of(extent: &Extent) -> Self {
        Self {
            duration: (!extent.is_endless()).then_some(extent.settled),
            repeat: extent.period().map(|period| Loop {
                start: extent.settled,
                period,
            }),
        }
    }
}

impl Animation {
    /// A session's animations in source order, with the intervals that begin by a time.
    pub(super) fn list(session: &Session, until: Time) -> Vec<Self> {
        let mut animations: Vec<Self> = listings(session, until)
            .into_iter()
            .map(|listing| Self::new(session, listing, until))
            .collect();
        animations.sort_by_key(|animation| animation.line);
        animations
    }

    pub(super) fn new(session: &Session, listing: Listing, until: Time) -> Self {
        let mut intervals = Vec::new();
        let mut continues = false;
        for (begin, end) in listing.intervals {
            let begin = session.player_time(begin);
            let end = end.time().map(|end| session.player_time(end));

            // The first is listed however late it is.
            let is_late = begin > until && !intervals.is_empty();
            if is_late || intervals.len() == MAX_INTERVALS {
                continues = true;
                break;
            }
            intervals.push((begin, end));
        }

        Self {
            target: session.timeline().document.dom.label(listing.target),
            attribute: listing.attribute,
            source: listing.source,
            line: listing.position.line,
            intervals,
            continues,
            iteration: listing.iteration.time(),
        }
    }
}

/// The listings of the timeline that follows every event. `until` is the player's time.
fn listings(session: &Session, until: Time) -> Vec<Listing<'_>> {
    Activity::of(session.timeline()).listings(session.document_time(until))
}
