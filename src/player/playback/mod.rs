//! A document as the user's events have changed it. Each event is hit-tested against the frame of
//! its own time.

mod dispatch;
mod event;
mod log;
mod session;
#[cfg(feature = "encode")]
mod triggers;
mod values;

pub use event::Event;
pub use log::Playback;
pub use session::Session;
#[cfg(feature = "encode")]
pub use triggers::possible_triggers;
