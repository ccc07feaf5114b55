//! The cards that ask for a time and for an export, and the one that follows an export.

use kurbo::{Rect, Size};

use super::theme::{ACCENT, GLASS, LINE_HEIGHT, PADDING, QUIET, STRONG, TEXT, TRACK};
use super::widgets::{Ui, take_left, take_right, take_top};
use crate::ClipKind;
use crate::viewer::model::{Action, EXPORT_FORMATS, ExportSize, State, clock_text};
use crate::viewer::overlay::Align;

const CARD_WIDTH: f64 = 300.0;
const CARD_PADDING: f64 = 14.0;
const CONTROL_HEIGHT: f64 = 28.0;
const GAP: f64 = 6.0;
const BUTTON_WIDTH: f64 = 76.0;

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
    ui.field(row, Some(typed), "1.5, 250ms, 01:30 or 50%");
}

pub fn draw_export(ui: &mut Ui) {
    let state = ui.state;
    let mut free = ui
        .modal_card(Size::new(CARD_WIDTH, 180.0))
        .inset(-CARD_PADDING);
    ui.overlay.text(
        "Export",
        take_top(&mut free, LINE_HEIGHT),
        Align::Left,
        STRONG,
    );
    ui.overlay.text(
        &exported_range(state),
        take_top(&mut free, LINE_HEIGHT),
        Align::Left,
        QUIET,
    );

    take_top(&mut free, GAP);
    let mut row = take_top(&mut free, CONTROL_HEIGHT);
    let width = row.width() / EXPORT_FORMATS.len() as f64;
    for (index, (_, name, _)) in EXPORT_FORMATS.iter().enumerate() {
        let is_chosen = state.export.format == index;
        ui.raised_button(
            take_left(&mut row, width),
            name,
            is_chosen,
            Action::SetExportFormat(index),
        );
    }

    take_top(&mut free, GAP);
    let mut row = take_top(&mut free, CONTROL_HEIGHT);
    let width = row.width() / 2.0;
    for size in [ExportSize::Own, ExportSize::Window] {
        let label = size_text(state, size);
        let is_chosen = state.export.size == size;
        ui.raised_button(
            take_left(&mut row, width),
            &label,
            is_chosen,
            Action::SetExportSize(size),
        );
    }

    let mut row = Rect {
        y0: free.y1 - CONTROL_HEIGHT,
        ..free
    };
    ui.raised_button(
        take_right(&mut row, BUTTON_WIDTH),
        "Export",
        true,
        Action::StartExport,
    );
    ui.text_button(
        take_right(&mut row, BUTTON_WIDTH),
        "Cancel",
        TEXT,
        Action::Dismiss,
    );
}

fn exported_range(state: &State) -> String {
    let (what, start, end) = match (&state.clock.section, &state.info) {
        (Some(section), _) => ("A to B", section.start, section.end),
        (None, Some(info)) => {
            let clip = info.clip;
            let what = match clip.kind {
                _ if clip.loop_start > Some(clip.start) => "The intro and one loop",
                ClipKind::Run => "The whole animation",
                ClipKind::CommonLoop => "One loop",
                ClipKind::LongestLoop => "The longest loop",
                _ => "The beginning",
            };
            (what, clip.start, clip.end())
        }
        (None, None) => return String::new(),
    };
    format!("{what}, {} to {}", clock_text(start), clock_text(end))
}

fn size_text(state: &State, size: ExportSize) -> String {
    let (width, height) = state.info.as_ref().map_or((0, 0), |info| info.export_size);
    let [width, height] =
        [width, height].map(|side| (f64::from(side) * state.export_scale(size)).round());
    format!("{width} × {height}")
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
