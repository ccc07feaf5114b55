//! Clock values, conditions and easing functions in; intervals and progress out. Nothing here knows
//! what is being animated.
//!
//! A quoted heading is one of SMIL 3.0 Timing and Synchronization.

mod arc;
mod cycle;
mod easing;
mod element;
mod extent;
mod graph;
mod milestone;
#[cfg_attr(not(any(feature = "diff", feature = "encode")), allow(dead_code))]
mod retiming;
mod schedule;
mod simulation;
mod spec;
#[cfg(test)]
mod tests;
mod time;
mod validity;

pub use easing::Easing;
pub use extent::Extent;
pub use graph::{Solution, TimingGraph};
pub use retiming::Retiming;
#[cfg(any(feature = "diff", feature = "encode"))]
pub use retiming::SeamlessLoop;
pub use schedule::{Interval, Schedule};
pub use spec::{Condition, Edge, Occurrence, Phase, Restart, TimeList, TimingSpec};
pub use time::{End, Time};
pub use validity::{Sampled, Validity};
