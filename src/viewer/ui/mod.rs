//! Draws the window: the worker's frame, and the interface over it.

mod bar;
mod help;
mod inspector;
mod notices;
mod panel;
mod theme;

use std::time::Instant;

use kurbo::Size;

use super::model::{Action, ClickAreas, State};
use super::playlist::PlaylistItem;
use super::worker::SURROUND;
use crate::Document;
use crate::sketch::Sketch;

// The sizes of a first window, in logical pixels.
const SIZE_WITHOUT_DOCUMENT: Size = Size::new(640.0, 480.0);
const SIZE_BESIDE_REFERENCE: Size = Size::new(1100.0, 640.0);
const MIN_LONGER_SIDE: f64 = 560.0;
const MIN_SIZE: Size = Size::new(320.0, 200.0);
const MAX_SIZE: Size = Size::new(1280.0, 800.0);

/// A size that was asked for is kept. Otherwise an icon is enlarged, and a poster reduced, to
/// something comfortable.
pub fn first_window_size(item: &PlaylistItem, document: Option<&Document>) -> Size {
    if item.panes() > 1 {
        return SIZE_BESIDE_REFERENCE;
    }

    let size = match document.map(|document| item.player(document)) {
        Some(Ok(player)) => Size::new(player.size().0.into(), player.size().1.into()),
        _ => SIZE_WITHOUT_DOCUMENT,
    };
    let options = &item.options.render;
    if options.has_size() || options.scale != 1.0 {
        return size;
    }

    let enlargement = (MIN_LONGER_SIDE / size.max_side()).max(1.0);
    let scale = enlargement
        .min(MAX_SIZE.width / size.width)
        .min(MAX_SIZE.height / size.height);
    (size * scale).max(MIN_SIZE).round()
}

/// Fills `pixels` with opaque RGBA of the window's size, and returns what can be clicked in it.
pub fn draw(state: &State, now: Instant, pixels: &mut Vec<u8>) -> ClickAreas {
    copy_frame(state, pixels);

    let mut sketch = Sketch::new(state.size, state.density);
    let mut areas = ClickAreas::default();
    let picked = state.frame.as_ref().and_then(|frame| frame.picked.as_ref());

    if let Some(element) = picked {
        inspector::draw_guides(&mut sketch, element, state.density);
    }
    let top = notices::draw_banners(&mut sketch, state, now);
    if let Some(element) = picked {
        inspector::draw_values(&mut sketch, state, element, top);
    }
    notices::draw_message(&mut sketch, state, top);

    if state.panel_open {
        panel::draw(&mut sketch, &mut areas, state, now);
    }
    if state.shows_bar(now) {
        bar::draw(&mut sketch, &mut areas, state, now);
    }
    if state.help_open {
        help::draw(&mut sketch, state.layout().window);
        areas.add(state.layout().window, Action::ToggleHelp);
    }

    sketch.finish(pixels);
    areas
}

/// Until the worker has caught up with a new size, the last frame is shown as far as it goes.
fn copy_frame(state: &State, pixels: &mut Vec<u8>) {
    let row_bytes = state.size.0 as usize * 4;
    pixels.resize(row_bytes * state.size.1 as usize, 0);

    let mut sources = state
        .frame
        .iter()
        .flat_map(|frame| frame.pixels.chunks(frame.width * 4));
    for row in pixels.chunks_mut(row_bytes) {
        let source = sources.next().unwrap_or_default();
        let (copied, rest) = row.split_at_mut(source.len().min(row_bytes));
        copied.copy_from_slice(&source[..copied.len()]);
        rest.as_chunks_mut().0.fill(SURROUND.to_rgba());
    }
}
