//! What the window shows, and what the user can do to it. Nothing here draws, or knows of winit.

mod action;
mod axis;
mod camera;
mod clock;
mod layout;
mod perform;
mod state;

pub use action::{Action, ClickAreas};
pub use axis::TimeAxis;
pub use clock::Clock;
pub use layout::{ROW_HEIGHT, RULER_HEIGHT};
pub use perform::perform;
pub use state::State;
