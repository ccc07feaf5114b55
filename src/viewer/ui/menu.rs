//! The menu, which is also the list of keys, and the hints that name a button.

use kurbo::{Rect, Size};

use super::theme::{ACCENT, CORNER_RADIUS, GLASS, PADDING, QUIET, STRONG, TEXT, TRACK};
use super::widgets::{Ui, take_top};
use crate::viewer::commands::{MenuSection, entry_for, menu};
use crate::viewer::model::Action;
use crate::viewer::overlay::{Align, TextStyle};

const COLUMN_WIDTH: f64 = 200.0;
const ROW_HEIGHT: f64 = 20.0;
const HINT_HEIGHT: f64 = 24.0;

pub fn draw(ui: &mut Ui) {
    let sections = menu(ui.state.mode);

    // In a small window it shrinks to fit, in the shape that shrinks least.
    let bulk = |size: &Size| size.width.max(1.5 * size.height);
    let shapes = (1..=sections.len()).map(|per_column| (per_column, size_of(sections, per_column)));
    let Some((per_column, size)) = shapes.min_by(|(_, a), (_, b)| {
        let by_zoom = ui.zoom_to_fit(*b).total_cmp(&ui.zoom_to_fit(*a));
        by_zoom.then(bulk(a).total_cmp(&bulk(b)))
    }) else {
        return;
    };

    let inside = ui.modal_card(size).inset(-PADDING);
    for (index, sections) in sections.chunks(per_column).enumerate() {
        let x0 = inside.x0 + (COLUMN_WIDTH + PADDING) * index as f64;
        let mut column = Rect {
            x0,
            x1: x0 + COLUMN_WIDTH,
            ..inside
        };
        for section in sections {
            draw_section(ui, section, &mut column);
        }
    }
}

fn size_of(sections: &[MenuSection], per_column: usize) -> Size {
    let height = |section: &MenuSection| ROW_HEIGHT * (section.entries.len() + 1) as f64 + PADDING;
    let columns = sections.chunks(per_column);

    let width = (COLUMN_WIDTH + PADDING) * columns.len() as f64;
    let tallest = columns
        .map(|column| column.iter().map(height).sum())
        .fold(0.0, f64::max);
    Size::new(width + PADDING, tallest + PADDING)
}

fn draw_section(ui: &mut Ui, section: &MenuSection, column: &mut Rect) {
    let indented = |row: Rect| row.inflate(-6.0, 0.0);

    let heading = indented(take_top(column, ROW_HEIGHT));
    let style = TextStyle {
        color: ACCENT,
        ..STRONG
    };
    ui.overlay
        .text(section.heading, heading, Align::Left, style);

    for entry in section.entries {
        let row = take_top(column, ROW_HEIGHT);
        ui.button(row, entry.action.clone());
        ui.overlay
            .text(entry.label, indented(row), Align::Left, TEXT);
        ui.overlay
            .text(entry.key, indented(row), Align::Right, QUIET);
    }
    take_top(column, PADDING);
}

/// Says what the button under the pointer does, and which key does the same.
pub fn draw_hint(ui: &mut Ui) {
    let Some((button, action)) = ui.state.pointer.and_then(|pointer| ui.areas.at(pointer)) else {
        return;
    };
    let action = match action {
        Action::Panel(action) => Action::Panel(action.on_chosen_row()),
        other => other.clone(),
    };
    let Some(entry) = entry_for(ui.state.mode, &action) else {
        return;
    };

    let window = ui.state.layout().window;
    let width = TEXT.width(entry.label) + QUIET.width(entry.key) + 3.0 * PADDING;
    let x = (button.center().x - width / 2.0)
        .min(window.x1 - width - 4.0)
        .max(4.0);
    let y = match button.y0 - HINT_HEIGHT - 4.0 {
        above if above > 0.0 => above,
        _ => button.y1 + 4.0,
    };

    let hint = Rect::from_origin_size((x, y), (width, HINT_HEIGHT)).round();
    ui.overlay.fill(&hint.to_rounded_rect(CORNER_RADIUS), GLASS);
    ui.overlay
        .stroke(&hint.inset(-0.5).to_rounded_rect(CORNER_RADIUS), 1.0, TRACK);
    ui.overlay
        .text(entry.label, hint.inflate(-PADDING, 0.0), Align::Left, TEXT);
    ui.overlay
        .text(entry.key, hint.inflate(-PADDING, 0.0), Align::Right, QUIET);
}
