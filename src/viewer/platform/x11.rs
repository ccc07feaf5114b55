//! What winit leaves undone on X11.

use std::error::Error;

use winit::event_loop::ActiveEventLoop;
use winit::platform::x11::{ActiveEventLoopExtX11, WindowAttributesExtX11};
use winit::raw_window_handle::{HasWindowHandle, RawWindowHandle};
use winit::window::{Window, WindowAttributes};
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    self, ChangeWindowAttributesAux, ConnectionExt, EventMask, MapState, Screen, VisualClass,
};

use super::failure::failure;
use crate::Result;

/// The top byte of a softbuffer pixel. A visual of depth 32 reads it as alpha, and others ignore
/// it.
pub const SPARE_BITS: u32 = 0xff00_0000;

/// The red, green and blue masks of the only visuals that wgpu and softbuffer both draw on.
const EIGHT_BIT_MASKS: [u32; 3] = [0xff_0000, 0x00_ff00, 0x00_00ff];

/// The `WM_STATE` of a window that is minimized or on another workspace (ICCCM §4.1.3.1).
const ICONIC_STATE: u32 = 3;

/// Without one of its libraries winit panics, or seems to find no display. So they are tried first.
pub fn check_libraries() -> Result<()> {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    let uses_wayland = is_set("WAYLAND_DISPLAY") || is_set("WAYLAND_SOCKET");
    let uses_x11 = !uses_wayland && is_set("DISPLAY");

    let (library, package) = if !uses_wayland && !uses_x11 {
        return Ok(());
    } else if xkbcommon_dl::xkbcommon_option().is_none() {
        ("libxkbcommon", "libxkbcommon0")
    } else if uses_x11 && xkbcommon_dl::x11::xkbcommon_x11_option().is_none() {
        ("libxkbcommon-x11", "libxkbcommon-x11-0")
    } else if uses_x11 && x11_dl::xcursor::Xcursor::open().is_err() {
        ("libXcursor", "libxcursor1")
    } else if uses_x11 && x11_dl::xinput2::XInput2::open().is_err() {
        ("libXi", "libxi6")
    } else {
        return Ok(());
    };

    Err(failure(
        &format!("the window needs {library}, which cannot be loaded"),
        format!("install it (the package {package} on Debian and Ubuntu)"),
    ))
}

/// Names the window for the desktop, and gives it a visual that can be drawn on.
pub fn adapt_window(
    attributes: WindowAttributes,
    event_loop: &ActiveEventLoop,
) -> Result<WindowAttributes> {
    let attributes = attributes.with_name("svgplay", "svgplay");
    if !event_loop.is_x11() {
        return Ok(attributes);
    }
    let Ok((connection, screen_number)) = x11rb::connect(None) else {
        return Ok(attributes);
    };

    // On a screen of depth 16 or 30, the server converts what is drawn on such a visual.
    let screen = &connection.setup().roots[screen_number];
    let visuals = eight_bit_visuals(screen);
    if visuals.contains(&screen.root_visual) {
        return Ok(attributes);
    }
    match visuals.first() {
        Some(visual) => Ok(attributes.with_x11_visual(*visual)),
        None => Err(failure(
            &format!("cannot draw on an X display of depth {}", screen.root_depth),
            "start it with depth 24, or with the Composite extension",
        )),
    }
}

/// Whether the window's visual is not the screen's own. A graphics adapter that presents to such a
/// window can leave it black, with no error.
pub fn has_foreign_visual(window: &Window) -> bool {
    let (Some(id), Ok((connection, screen_number))) = (window_id(window), x11rb::connect(None))
    else {
        return false;
    };
    let root_visual = connection.setup().roots[screen_number].root_visual;
    let attributes = connection
        .get_window_attributes(id)
        .ok()
        .and_then(|cookie| cookie.reply().ok());
    attributes.is_some_and(|attributes| attributes.visual != root_visual)
}

fn window_id(window: &Window) -> Option<xproto::Window> {
    match window.window_handle().ok()?.as_raw() {
        RawWindowHandle::Xlib(handle) => Some(handle.window as xproto::Window),
        RawWindowHandle::Xcb(handle) => Some(handle.window.get()),
        _ => None,
    }
}

fn eight_bit_visuals(screen: &Screen) -> Vec<xproto::Visualid> {
    let mut ids = Vec::new();
    for visual in screen
        .allowed_depths
        .iter()
        .flat_map(|depth| &depth.visuals)
    {
        let masks = [visual.red_mask, visual.green_mask, visual.blue_mask];
        if visual.class == VisualClass::TRUE_COLOR && masks == EIGHT_BIT_MASKS {
            ids.push(visual.visual_id);
        }
    }
    ids
}

/// Calls `changed` with whether the window is hidden, as it is on another workspace.
/// winit reports only a window that others cover. It calls it with `false` too when the server has
/// lost a part of the picture, which winit does not tell from a redraw that was asked for.
pub fn watch_visibility(window: &Window, changed: impl Fn(bool) + Send + 'static) {
    let Some(id) = window_id(window) else {
        return;
    };

    // It ends with an error when the window is gone. If it cannot start, nothing is lost but time.
    let _ = std::thread::Builder::new().spawn(move || {
        let _ = report_visibility(id, changed);
    });
}

fn report_visibility(window: xproto::Window, changed: impl Fn(bool)) -> Result<(), Box<dyn Error>> {
    let (connection, _) = x11rb::connect(None)?;
    let wm_state = connection.intern_atom(false, b"WM_STATE")?.reply()?.atom;

    let mut was_hidden = false;
    let mut is_exposed = false;
    loop {
        // A window manager may hide only its frame, and may move the window to another frame.
        listen_to_ancestors(&connection, window)?;

        let map_state = connection.get_window_attributes(window)?.reply()?.map_state;
        let state = connection
            .get_property(false, window, wm_state, wm_state, 0, 1)?
            .reply()?;
        let is_iconic = state.value32().and_then(|mut values| values.next()) == Some(ICONIC_STATE);

        let is_hidden = map_state != MapState::VIEWABLE || is_iconic;
        if is_hidden != was_hidden || is_exposed {
            changed(is_hidden);
            was_hidden = is_hidden;
        }

        is_exposed = matches!(connection.wait_for_event()?, Event::Expose(_));
        while let Some(event) = connection.poll_for_event()? {
            is_exposed |= matches!(event, Event::Expose(_));
        }
    }
}

fn listen_to_ancestors(
    connection: &impl Connection,
    mut window: xproto::Window,
) -> Result<(), Box<dyn Error>> {
    let events = EventMask::STRUCTURE_NOTIFY | EventMask::PROPERTY_CHANGE | EventMask::EXPOSURE;
    let attributes = ChangeWindowAttributesAux::new().event_mask(events);
    loop {
        connection.change_window_attributes(window, &attributes)?;
        let tree = connection.query_tree(window)?.reply()?;
        if tree.parent == tree.root {
            return Ok(());
        }
        window = tree.parent;
    }
}
