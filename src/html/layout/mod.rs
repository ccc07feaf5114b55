//! Gives each box its size and its place.
//!
//! taffy lays out blocks, floats, flex and grid containers, and what is absolutely positioned.
//! `inline` and `table` do the rest, as two more algorithms that `engine` dispatches to. `place`
//! then walks down from the root and writes the result.

mod build;
mod child;
mod engine;
mod flex;
mod grid_style;
mod inline;
mod lengths;
mod node;
mod place;
mod replaced;
mod resources;
mod table;
mod taffy_style;

pub use place::lay_out;
pub use resources::LayoutResources;
