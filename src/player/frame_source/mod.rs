//! Frames to be had on any thread, which exports and checks are made from.

mod setup;
#[cfg(feature = "encode")]
mod source;

pub use setup::PlayerSetup;
#[cfg(feature = "encode")]
pub use source::{FrameSource, FrameSources};
