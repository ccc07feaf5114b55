//! A document, its style sheets and a time in; each element's animated style out. SMIL and CSS
//! animations are compiled to typed tracks, and the sandwich composes those.
//!
//! A [`CompiledDocument`] is what the document says. A [`Timeline`] is that in one environment,
//! with the events so far. A [`Sampler`] is a timeline at one time, and gives each element's style.
//! The `analysis` says what holds at all times.

mod analysis;
mod changes;
mod class_groups;
mod classes;
mod compiled;
mod css;
mod editing;
mod explanation;
mod history;
mod muting;
mod operands;
mod outside;
mod priority;
mod restyle;
mod sampler;
mod sandwich;
mod signal;
mod smil;
mod subjects;
#[cfg(test)]
mod tests;
mod timeline;
mod tween;

pub use analysis::{
    Activity, HiddenTrack, Hider, KeyTimes, Listing, Obstacle, PossibleValues, Triggers,
    all_blocks, all_values, hidden_tracks,
};
pub use compiled::CompiledDocument;
pub use css::{CssTiming, FillMode, PropertyFamily};
pub use explanation::{Explainer, Explanation};
pub use muting::AnimatedTrack;
pub use sampler::{AnimatedStyle, ElementStyle, Sampler};
pub use sandwich::motion_paths;
pub use signal::{EventType, Signal};
#[cfg(feature = "convert")]
pub use smil::is_portable;
pub use smil::{AnimationValues, CalcMode, Effect};
pub use timeline::Timeline;
