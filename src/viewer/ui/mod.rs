//! Draws the window: the workers' pictures, and the interface over them.

mod bar;
mod dialogs;
mod export_dialog;
mod gallery;
mod guides;
mod icons;
mod inspector;
mod layers;
mod menu;
mod notices;
mod panel;
mod theme;
mod widgets;

use std::time::Instant;

use kurbo::Size;

use super::model::{ClickAreas, Dialog, State, ViewerMode};
use super::playlist::PlaylistItem;
use crate::viewer::overlay::Overlay;
use crate::{Document, Result};
pub use layers::{WindowLayers, WindowPicture};
use widgets::Ui;

// The sizes of a first window, in logical pixels.
const SIZE_OF_GALLERY: Size = Size::new(1000.0, 700.0);
const SIZE_WITHOUT_DOCUMENT: Size = Size::new(640.0, 480.0);
const SIZE_BESIDE_REFERENCE: Size = Size::new(1100.0, 640.0);
const MIN_LONGER_SIDE: f64 = 560.0;
const MIN_SIZE: Size = Size::new(320.0, 200.0);
const MAX_SIZE: Size = Size::new(1280.0, 800.0);

/// A size that was asked for is kept. Otherwise an icon is enlarged, and a poster reduced, to
/// something comfortable. Without `first`, the window opens on the gallery.
pub fn first_window_size(item: &PlaylistItem, first: Option<&Result<Document>>) -> Size {
    if item.panes() > 1 {
        return SIZE_BESIDE_REFERENCE;
    }

    let options = &item.options.render;
    let Some(first) = first else {
        return SIZE_OF_GALLERY;
    };
    let size = match first.as_ref().map(|document| item.player(document)) {
        Ok(Ok(player)) => Size::new(player.size().0.into(), player.size().1.into()),
        _ => SIZE_WITHOUT_DOCUMENT,
    };
    if options.has_size() || options.get_scale() != 1.0 {
        return size;
    }

    let enlargement = (MIN_LONGER_SIDE / size.max_side()).max(1.0);
    let scale = enlargement
        .min(MAX_SIZE.width / size.width)
        .min(MAX_SIZE.height / size.height);
    (size * scale).max(MIN_SIZE).round()
}

/// Draws the window, and gives it to `present`. Returns what can be clicked in it.
pub fn draw(
    state: &State,
    now: Instant,
    layers: &mut WindowLayers,
    present: impl FnOnce(WindowPicture) -> Result<()>,
) -> Result<ClickAreas> {
    let mut ui = Ui {
        overlay: Overlay::new(state.size, state.density),
        areas: ClickAreas::default(),
        state,
        now,
        is_covered: state.dialog.is_some(),
    };

    let top = match state.mode {
        ViewerMode::Gallery => gallery::draw(&mut ui, layers.pixels(state.size)),
        ViewerMode::Document => draw_document(&mut ui),
    };
    let top = dialogs::draw_progress(&mut ui, top);
    match &state.dialog {
        Some(Dialog::Menu) => menu::draw(&mut ui),
        Some(Dialog::GoTo(typed)) => dialogs::draw_go_to(&mut ui, typed),
        Some(Dialog::Export) => export_dialog::draw(&mut ui),
        None => menu::draw_hint(&mut ui),
    }
    ui.set_zoom(1.0);
    notices::draw_message(&mut ui.overlay, state, top);

    let frame = state
        .frame
        .as_ref()
        .filter(|_| state.mode == ViewerMode::Document);
    let mut buffer = frame.map(|frame| frame.buffer.lock());
    present(layers.compose(state, buffer.as_deref_mut(), ui.overlay))?;
    Ok(ui.areas)
}

/// Returns where the banners end.
fn draw_document(ui: &mut Ui) -> f64 {
    let state = ui.state;

    let picked = state.frame.as_ref().and_then(|frame| frame.picked.as_ref());
    if let Some(element) = picked {
        guides::draw_guides(&mut ui.overlay, element, state.density);
    }
    let top = notices::draw_banners(&mut ui.overlay, state, ui.now);
    if let Some(name) = state.picked.as_ref().filter(|_| state.panel.is_open) {
        inspector::draw(ui, name);
    }

    if state.panel.is_open {
        panel::draw(ui);
    }
    if state.shows_bar(ui.now) {
        bar::draw(ui);
    }
    if let Some(probed) = state.frame.as_ref().and_then(|frame| frame.probed.as_ref()) {
        guides::draw_probe(ui, probed);
    }
    top
}
