//! SMIL and CSS animations compiled to typed tracks, and the sandwich that composes them.
//!
//! A [`Score`] is what the document says. A [`Timeline`] is a score in one environment with the events so far.
//! A [`Moment`] is a timeline at one time, and gives each element's style.

mod css_timing;
mod dress;
mod extent;
mod function;
mod keyframes;
mod moment;
mod motion;
mod score;
mod smil;
mod timeline;
mod times;
mod transition;

use crate::timing::{Easing, End, Span, Time};

pub use extent::{Extent, Listing};
pub use moment::{Lineage, Moment, Overlay, Styled};
pub use score::Score;
pub use timeline::Timeline;
pub use times::Signal;

/// The progress around a sample over which its value stays the same, or `None` if the value is changing.
type Hold = Option<(f64, f64)>;

/// How long a sample lasts, in an iteration that began at `since` and runs through progress 0 to 1 in `dur`.
fn held(hold: Option<f64>, since: Time, dur: Time, now: Time) -> Span {
    // Erring early costs one more evaluation. Erring late would show a stale frame.
    let until = |progress: f64| since + dur.scaled((progress.min(1.0) - 4.0 * Easing::TOLERANCE).max(0.0)) - Time::TICK;
    hold.map_or(Span::moving(now), |progress| Span::holding(now, End::At(until(progress))))
}
