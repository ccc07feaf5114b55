//! What stands for `x11.rs` on a system that has no X11.

use winit::event_loop::ActiveEventLoop;
use winit::window::{Window, WindowAttributes};

use crate::Result;

pub const SPARE_BITS: u32 = 0;

pub fn check_libraries() -> Result<()> {
    Ok(())
}

pub fn adapt_window(attributes: WindowAttributes, _: &ActiveEventLoop) -> Result<WindowAttributes> {
    Ok(attributes)
}

pub fn has_foreign_visual(_: &Window) -> bool {
    false
}

pub fn watch_visibility(_: &Window, _: impl Fn(bool) + Send + 'static) {}
