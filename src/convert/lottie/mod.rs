//! Writes a stretch of time as Lottie, or as a dotLottie archive.
//!
//! It keeps to what the Lottie 1.0 specification has, and adds only blend modes.

mod file;
mod layers;
mod properties;
mod schema;
mod shapes;

pub use file::{LottieClip, dot_lottie, lottie_json};
