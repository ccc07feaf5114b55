//! SMIL and CSS animations compiled to typed tracks, and the sandwich that composes them.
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
#[cfg(feature = "viewer")]
mod explanation;
mod history;
mod muting;
mod operands;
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

pub use analysis::{Activity, KeyTimes, Listing, PossibleValues};
pub use compiled::CompiledDocument;
#[cfg(feature = "viewer")]
pub use explanation::{Explainer, Explanation};
#[cfg(feature = "viewer")]
pub use muting::AnimationId;
pub use sampler::{AnimatedStyle, ElementStyle, Sampler};
pub use sandwich::motion_paths;
pub use signal::{EventType, Signal};
pub use timeline::Timeline;
