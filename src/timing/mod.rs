//! Time: clock values, SMIL intervals and easing. Nothing here knows what is being animated.

mod cycle;
mod easing;
mod graph;
mod schedule;
mod simulation;
mod spec;
#[cfg(test)]
mod tests;
mod time;
mod timed;

pub use easing::Easing;
pub use graph::{Graph, Occurrence, Solution};
pub use schedule::{Interval, Schedule};
pub use spec::{Condition, Edge, Phase, Restart, Spec, TimeList};
pub use time::{End, Span, Time};
