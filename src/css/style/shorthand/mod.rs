//! Shorthands and aliases.
//!
//! `names` says which longhands each name stands for, and `grammar` how a value is shared among
//! them.

mod expand;
mod font;
mod grammar;
mod grid;
mod layers;
mod names;
mod parts;

pub use expand::{expand, longhand_value, longhands};
