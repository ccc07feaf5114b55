//! The list of keys.

use kurbo::Rect;

use super::theme::{ACCENT, INK, PADDING, PANEL, TEXT};
use crate::Color;
use crate::sketch::{Align, Sketch, TextStyle};
use crate::viewer::keys::HELP;

const COLUMN_WIDTH: f64 = 270.0;
const KEY_WIDTH: f64 = 92.0;
const KEY_GAP: f64 = 4.0;
const ROW_HEIGHT: f64 = 22.0;
const SHADE: Color = Color::rgba(0, 0, 0, 110);

pub fn draw(sketch: &mut Sketch, window: Rect) {
    let columns = if window.width() >= 1.5 * COLUMN_WIDTH {
        2
    } else {
        1
    };
    let rows = HELP.len().div_ceil(columns);
    let width = COLUMN_WIDTH * columns as f64 + 3.0 * PADDING;
    let height = ROW_HEIGHT * (rows + 1) as f64 + 3.0 * PADDING;

    // In a small window it all shrinks to fit.
    let room = window.size() - (PADDING, PADDING).into();
    let scale = (room.width / width).min(room.height / height).min(1.0);
    let card = Rect::from_center_size(window.center(), (width * scale, height * scale));
    sketch.fill(&window, SHADE);
    sketch.fill(&card.to_rounded_rect(8.0), PANEL);

    let cell = |column: usize, row: usize, from: f64, to: f64| {
        let x = 2.0 * PADDING + COLUMN_WIDTH * column as f64 + from;
        let y = 1.5 * PADDING + ROW_HEIGHT * row as f64;
        let size = ((to - from) * scale, ROW_HEIGHT * scale);
        Rect::from_origin_size(card.origin() + (x * scale, y * scale), size)
    };
    let style = |color, bold| TextStyle {
        size: TEXT.size * scale,
        color,
        bold,
    };

    sketch.text(
        "Keys",
        cell(0, 0, 0.0, COLUMN_WIDTH),
        Align::Left,
        style(INK, true),
    );
    for (index, (keys, meaning)) in HELP.iter().enumerate() {
        let column = index / rows;
        let row = 1 + index % rows;
        sketch.text(
            keys,
            cell(column, row, 0.0, KEY_WIDTH),
            Align::Left,
            style(ACCENT, true),
        );

        let rest = cell(column, row, KEY_WIDTH + KEY_GAP, COLUMN_WIDTH);
        sketch.text(meaning, rest, Align::Left, style(INK, false));
    }
}
