//! The card that asks how to export, and shows the command line that does the same.

use kurbo::{Rect, Size};

use super::notices::wrap;
use super::theme::{CAUTION, CORNER_RADIUS, INK, LINE_HEIGHT, PADDING, QUIET, SMALL, STRONG, TEXT};
use super::widgets::{Ui, counted, take_left, take_right, take_top};
use crate::viewer::export::ExportField;
use crate::viewer::model::{Action, State, ViewerMode, clock_text, presets, takes_typing};
use crate::viewer::overlay::{Align, TextStyle};
use crate::viewer::worker::SURROUND;
use crate::{ClipKind, printable};

const CARD: Size = Size::new(500.0, 410.0);
const CARD_PADDING: f64 = 18.0;
const CONTROL_HEIGHT: f64 = 28.0;
const GAP: f64 = 5.0;

const LABEL_WIDTH: f64 = 98.0;
const PRESET_WIDTH: f64 = 66.0;
const BUTTON_WIDTH: f64 = 80.0;

const COMMAND_LINES: usize = 3;
const COMMAND_LINE_HEIGHT: f64 = 15.0;

/// No more of a command than this could be shown.
const MAX_COMMAND_CHARACTERS: usize = 400;

pub fn draw(ui: &mut Ui) {
    let mut free = ui.modal_card(CARD).inset(-CARD_PADDING);
    draw_heading(ui, take_top(&mut free, LINE_HEIGHT));
    take_top(&mut free, PADDING);

    for field in ExportField::ALL {
        draw_row(ui, field, take_top(&mut free, CONTROL_HEIGHT));
        take_top(&mut free, GAP);
    }

    take_top(&mut free, GAP);
    let height = COMMAND_LINES as f64 * COMMAND_LINE_HEIGHT + 1.5 * PADDING;
    draw_command(ui, take_top(&mut free, height));

    free.y0 = free.y1 - CONTROL_HEIGHT;
    let is_ready = matches!(ui.state.export.plan, Some(Ok(_)));
    ui.raised_button(
        take_right(&mut free, BUTTON_WIDTH),
        "Export",
        is_ready,
        Action::StartExport,
    );
    take_right(&mut free, GAP);
    ui.text_button(
        take_right(&mut free, BUTTON_WIDTH),
        "Cancel",
        TEXT,
        Action::Dismiss,
    );

    if is_ready {
        let area = take_left(&mut free, 1.6 * BUTTON_WIDTH);
        ui.raised_button(area, "Copy command", false, Action::CopyExportCommand);
    }
}

fn draw_heading(ui: &mut Ui, line: Rect) {
    let state = ui.state;
    let style = TextStyle {
        size: 14.0,
        ..STRONG
    };
    let subject = match state.mode {
        ViewerMode::Gallery => counted(state.gallery.matches.len(), "file"),
        ViewerMode::Document => exported_range(state),
    };

    ui.overlay.text("Export", line, Align::Left, style);
    ui.overlay.text(&subject, line, Align::Right, QUIET);
}

fn draw_row(ui: &mut Ui, field: ExportField, mut row: Rect) {
    let form = &ui.state.export;
    let has_focus = form.focus == field;
    let text = &form.choices[field];
    let (label, placeholder) = words_of(field);

    let style = if has_focus { STRONG } else { QUIET };
    ui.overlay
        .text(label, take_left(&mut row, LABEL_WIDTH), Align::Left, style);

    for preset in presets(field, ui.state.side_in_window()) {
        let is_chosen = preset.text == *text;
        let action = Action::SetExportField(field, preset.text);
        ui.raised_button(
            take_left(&mut row, PRESET_WIDTH),
            preset.label,
            is_chosen,
            action,
        );
    }
    if !takes_typing(field) {
        return;
    }

    let mut placeholder = placeholder.to_owned();
    if field == ExportField::Destination {
        let area = take_right(&mut row, BUTTON_WIDTH);
        ui.raised_button(area, "Folder…", false, Action::ChooseExportFolder);
        take_right(&mut row, GAP - 1.0);
        if let Some(Ok(plan)) = &form.plan {
            placeholder = printable(&plan.destination);
        }
    } else {
        row.x0 =
            row.x1 - (CARD.width - 2.0 * CARD_PADDING - LABEL_WIDTH - 4.0 * PRESET_WIDTH - GAP);
    }

    let area = row.inset(-1.5);
    ui.field(area, &printable(text), has_focus, &placeholder);
    ui.areas.add(area, Action::FocusExportField(field));
}

/// The label of a row, and what its field shows while that is empty.
fn words_of(field: ExportField) -> (&'static str, &'static str) {
    match field {
        ExportField::Format => ("Format", ""),
        ExportField::Size => ("Longer side", "pixels"),
        ExportField::Rate => ("Frame rate", "a second"),
        ExportField::Background => ("Background", "#rrggbb"),
        ExportField::Limit => ("At most", "bytes"),
        ExportField::Intro => ("Intro", ""),
        ExportField::Destination => ("Save to", ""),
    }
}

/// The command, or what is wrong with it.
fn draw_command(ui: &mut Ui, area: Rect) {
    ui.overlay
        .fill(&area.to_rounded_rect(CORNER_RADIUS), SURROUND);
    let (text, color) = match &ui.state.export.plan {
        Some(Ok(plan)) => (&plan.command_line, INK),
        Some(Err(problem)) => (problem, CAUTION),
        None => return,
    };

    let text: String = text.chars().take(MAX_COMMAND_CHARACTERS).collect();
    let style = TextStyle { color, ..SMALL };
    let mut free = area.inflate(-PADDING, -0.75 * PADDING);

    for line in wrap(&printable(&text), style, free.width(), COMMAND_LINES) {
        ui.overlay.text(
            &line,
            take_top(&mut free, COMMAND_LINE_HEIGHT),
            Align::Left,
            style,
        );
    }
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
