//! What a document can do over time. Nothing else decides that: the others ask here.
//!
//! | Question | Answer |
//! |---|---|
//! | Which values can an element ever have, in any viewport and after any event? | [`PossibleValues`] |
//! | When does a timeline end, or come round? | [`Activity::extent`] |
//! | When may its picture turn or jump? | [`Activity::key_times`] |
//! | What plays when? | [`Activity::listings`], [`Activity::transition_listings`] |
//! | What can never begin, and why? | [`Triggers`] |
//! | What plays, but is always under something else? | [`hidden_tracks`] |
//!
//! The possible values and the extent are proved, and so may decide a pixel. They err only towards
//! more values, a later end and a longer period. Key times are a hint for choosing moments.

mod activity;
mod drawn;
mod extent;
mod hiding;
mod instances;
mod key_times;
mod listing;
mod segments;
mod transitions;
mod triggers;
mod values;
mod written;

pub use activity::Activity;
pub use extent::attribute_extent;
pub use hiding::{HiddenTrack, Hider, hidden_tracks};
pub use key_times::KeyTimes;
pub use listing::ListedAnimation;
pub use listing::Listing;
pub use triggers::{Obstacle, Triggers};
pub use values::PossibleValues;
pub use written::{all_blocks, all_values};
