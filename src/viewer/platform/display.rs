//! Connects to the display, and opens a window that fits it.

use kurbo::Size;
use winit::dpi::LogicalSize;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::window::Window;

use super::failure::failure;
use super::x11;
use crate::Result;

const MIN_WINDOW_SIZE: LogicalSize<u32> = LogicalSize::new(160, 120);

/// The first window takes no more of the screen's width or height than this, which leaves room for
/// its frame and for panels.
const MAX_SHARE_OF_SCREEN: f64 = 0.9;

/// Whether a window could be seen. On Windows and macOS it could, except through SSH.
pub fn has_display() -> bool {
    let is_set = |name: &str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    if cfg!(any(windows, target_os = "macos")) {
        return !is_set("SSH_CONNECTION");
    }
    ["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"]
        .into_iter()
        .any(is_set)
}

pub fn event_loop<T>() -> Result<EventLoop<T>> {
    x11::check_libraries()?;
    EventLoop::with_user_event().build().map_err(|_| {
        failure(
            "there is no display to open a window on",
            "`svgplay render FILE -o OUT` writes frames without one",
        )
    })
}

/// `wanted` is in logical pixels. It is reduced if the screen is too small for it.
pub fn create_window(event_loop: &ActiveEventLoop, title: &str, wanted: Size) -> Result<Window> {
    let mut size = wanted;
    // Wayland names no primary monitor.
    let monitor = event_loop
        .primary_monitor()
        .or_else(|| event_loop.available_monitors().next());
    if let Some(monitor) = monitor {
        let screen: LogicalSize<f64> = monitor.size().to_logical(monitor.scale_factor());
        let fit =
            (screen.width / size.width).min(screen.height / size.height) * MAX_SHARE_OF_SCREEN;
        if fit > 0.0 && fit < 1.0 {
            size = (size * fit).floor();
        }
    }

    let attributes = Window::default_attributes()
        .with_title(title)
        .with_inner_size(LogicalSize::new(size.width, size.height))
        .with_min_inner_size(MIN_WINDOW_SIZE);
    event_loop
        .create_window(x11::adapt_window(attributes, event_loop)?)
        .map_err(|cause| failure("cannot open a window", cause))
}
