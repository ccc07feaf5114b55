//! The card that asks for a time, and the one that follows an export.

use kurbo::{Rect, Size};

use super::theme::{ACCENT, GLASS, LINE_HEIGHT, PADDING, STRONG, TEXT, TRACK};
use super::widgets::{Ui, take_right, take_top};
use crate::viewer::model::Action;
use crate::viewer::overlay::Align;

const CARD_WIDTH: f64 = 300.0;
const CARD_PADDING: f64 = 14.0;
const CONTROL_HEIGHT: f64 = 28.0;
const GAP: f64 = 6.0;

pub fn draw_go_to(ui: &mut Ui, typed: &str) {
    let mut free = ui
        .modal_card(Size::new(CARD_WIDTH, 82.0))
        .inset(-CARD_PADDING);
    ui.overlay.text(
        "Go to a time",
        take_top(&mut free, LINE_HEIGHT),
        Align::Left,
        STRONG,
    );
    take_top(&mut free, GAP);

    let mut row = take_top(&mut free, CONTROL_HEIGHT);
    ui.raised_button(take_right(&mut row, 48.0), "Go", true, Action::Confirm);
    take_right(&mut row, GAP);
    ui.field(row, typed, true, "1.5, 250ms, 01:30 or 50%");
}

/// In the top right corner, below `top`. Returns where it ends.
pub fn draw_progress(ui: &mut Ui, top: f64) -> f64 {
    const SIZE: Size = Size::new(230.0, 44.0);
    let Some(share) = ui.state.export.progress else {
        return top;
    };

    let corner = (
        ui.state.layout().window.x1 - PADDING - SIZE.width,
        top + PADDING,
    );
    let card = Rect::from_origin_size(corner, SIZE);
    ui.card(card, GLASS);

    let mut free = card.inset(-8.0);
    ui.raised_button(
        take_right(&mut free, 64.0),
        "Cancel",
        false,
        Action::CancelExport,
    );
    let mut free = free.inflate(-4.0, 0.0);
    let label = format!("Exporting, {:.0}%", share * 100.0);
    ui.overlay
        .text(&label, take_top(&mut free, LINE_HEIGHT), Align::Left, TEXT);

    let track = Rect {
        y0: free.y1 - 6.0,
        y1: free.y1 - 2.0,
        x1: free.x1 - 4.0,
        ..free
    };
    let done = Rect {
        x1: track.x0 + share * track.width(),
        ..track
    };
    ui.overlay.fill(&track.to_rounded_rect(2.0), TRACK);
    ui.overlay.fill(&done.to_rounded_rect(2.0), ACCENT);
    card.y1
}
