//! Finds the best animation that fits in so many bytes.
//!
//! A file can give up colours, frames and size, and which of those shows least depends on the
//! document. So each is tried alone, and its bytes and its error are measured. The mixtures that
//! promise best by those are then tried, and of all that fit, the one with the least error wins.

mod error;
mod search;
mod trade_offs;

pub use search::fit;
