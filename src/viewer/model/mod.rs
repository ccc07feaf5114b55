//! What the viewer shows, and what the user can do to it. Nothing here draws, or knows of winit.

mod action;
mod axis;
mod camera;
mod clock;
mod dialog;
mod export_form;
mod gallery;
mod layout;
mod marks;
mod panel;
mod perform;
mod perform_in_panel;
mod state;
#[cfg(test)]
mod tests;

pub use action::{Action, ClickAreas, GalleryAction, PanelAction};
pub use axis::{TimeAxis, TimeScale, clock_text};
pub use clock::Clock;
pub use dialog::Dialog;
pub use export_form::{presets, takes_typing};
pub use layout::{GalleryGrid, ROW_HEIGHT};
pub use marks::LoopMark;
pub use panel::PanelRow;
pub use perform::perform;
pub use state::{State, ViewerMode};
