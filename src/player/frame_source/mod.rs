//! Frames to be had on any thread, which exports and checks are made from.

mod setup;
mod source;

pub use setup::PlayerSetup;
pub use source::{FrameSource, FrameSources};
