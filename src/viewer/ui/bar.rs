//! The control bar.

use kurbo::{Circle, Point, Rect};

use super::icons;
use super::theme::{
    ACCENT, ACCENT_DIM, CAUTION, GLASS, INK, MARGIN, MUTED, QUIET, STRONG, TEXT, TRACK,
};
use super::widgets::{Ui, lit_if, take_left, take_right};
use crate::Time;
use crate::viewer::model::{Action, LoopMark, TimeAxis, TimeScale, clock_text};
use crate::viewer::overlay::{Align, TextStyle};
use crate::viewer::worker::SURROUND;

const BUTTON: f64 = 30.0;
const NARROW_BUTTON: f64 = 24.0;
/// A bar narrower than this leaves the lesser buttons to the menu.
const ROOMY_WIDTH: f64 = 520.0;
const MIN_NAME_WIDTH: f64 = 60.0;

/// Clicking the speed raises it as far as this, and then takes it down by so many steps.
const TOP_SPEED: f64 = 4.0;
const STEPS_BACK: isize = -6;

pub fn draw(ui: &mut Ui) {
    let state = ui.state;
    let bar = state.layout().bar;
    ui.overlay
        .fill(&bar, if state.panel.is_open { SURROUND } else { GLASS });
    ui.areas.add(bar, Action::Nothing);

    let axis = state.time_axis(ui.now);
    let track = Rect::new(
        bar.x0 + MARGIN,
        bar.y0 + 10.0,
        bar.x1 - MARGIN,
        bar.y0 + 14.0,
    );
    let scale = axis.scale(0.0..1.0, track);
    ui.areas.add(
        Rect {
            y1: track.y1 + 6.0,
            ..bar
        },
        Action::Scrub(scale),
    );
    draw_scrubber(ui, axis, scale);

    // Buttons are taken from both ends of the row, and the time and the name have what is left.
    let mut free = Rect::new(
        bar.x0 + 6.0,
        bar.y1 - BUTTON - 2.0,
        bar.x1 - 6.0,
        bar.y1 - 2.0,
    );
    let is_roomy = bar.width() >= ROOMY_WIDTH;
    draw_transport_buttons(ui, &mut free, is_roomy);
    draw_setting_buttons(ui, &mut free, is_roomy);
    draw_time_and_name(ui, free, axis);
}

fn draw_scrubber(ui: &mut Ui, axis: TimeAxis, scale: TimeScale) {
    let track = scale.track;
    let between = |start: Time, end: Time| {
        let [x0, x1] = [start, end].map(|time| scale.x(time).min(track.x1).max(track.x0));
        Rect { x0, x1, ..track }
    };
    let radius = track.height() / 2.0;
    ui.overlay.fill(&track.to_rounded_rect(radius), TRACK);

    if let Some(start) = axis.loop_start {
        ui.overlay.fill(
            &between(start, axis.length).to_rounded_rect(radius),
            ACCENT_DIM,
        );
        for time in [start, axis.length] {
            ui.overlay
                .fill(&between(time, time).inflate(1.0, 3.0), ACCENT);
        }
    }

    let played = between(Time::ZERO, axis.position);
    match &ui.state.clock.section {
        Some(section) => ui
            .overlay
            .fill(&between(section.start, section.end), CAUTION),
        None => ui.overlay.fill(&played.to_rounded_rect(radius), ACCENT),
    }
    for mark in [LoopMark::A, LoopMark::B] {
        if let Some(time) = ui.state.marks.get(mark) {
            let handle = between(time, time).inflate(2.0, 6.0);
            ui.overlay.fill(&handle.to_rounded_rect(2.0), CAUTION);
            ui.areas
                .add(handle.inflate(4.0, 2.0), Action::DragMark(mark, scale));
        }
    }
    ui.overlay
        .fill(&Circle::new((played.x1, track.center().y), 6.0), INK);
}

/// Returns where its icon goes.
fn icon_button(ui: &mut Ui, area: Rect, action: Action) -> Point {
    ui.button(area, action);
    area.center()
}

fn draw_transport_buttons(ui: &mut Ui, free: &mut Rect, is_roomy: bool) {
    let center = icon_button(ui, take_left(free, BUTTON), Action::PlayOrPause);
    let is_running = ui.state.clock.is_running(ui.now);
    ui.overlay
        .fill(&icons::play_or_pause(center, is_running), INK);
    if ui.state.playlist.len() == 1 {
        return;
    }

    for direction in [-1, 1].into_iter().filter(|_| is_roomy) {
        let center = icon_button(ui, take_left(free, NARROW_BUTTON), Action::Skip(direction));
        ui.overlay.fill(&icons::skip(center, direction as f64), INK);
    }
    let center = icon_button(ui, take_left(free, BUTTON), Action::ShowGallery);
    ui.overlay.fill(&icons::gallery(center), MUTED);
}

fn draw_setting_buttons(ui: &mut Ui, free: &mut Rect, is_roomy: bool) {
    let state = ui.state;
    let center = icon_button(ui, take_right(free, BUTTON), Action::ToggleMenu);
    ui.overlay.fill(&icons::menu(center), MUTED);
    let center = icon_button(ui, take_right(free, BUTTON), Action::TogglePanel);
    ui.overlay
        .fill(&icons::timeline(center), lit_if(state.panel.is_open));

    if is_roomy {
        let center = icon_button(ui, take_right(free, BUTTON), Action::AskForExport);
        ui.overlay.fill(&icons::export(center), MUTED);

        let style = TextStyle {
            size: 18.0,
            color: lit_if(state.clock.looping),
            bold: false,
        };
        ui.text_button(take_right(free, BUTTON), "↻", style, Action::ToggleLooping);

        for (mark, label) in [(LoopMark::B, "B"), (LoopMark::A, "A")] {
            let color = if state.marks.get(mark).is_some() {
                CAUTION
            } else {
                MUTED
            };
            let style = TextStyle { color, ..STRONG };
            ui.text_button(
                take_right(free, NARROW_BUTTON),
                label,
                style,
                Action::SetMark(mark),
            );
        }
        if state.clock.section.is_some() {
            let style = TextStyle {
                color: CAUTION,
                ..TEXT
            };
            ui.text_button(
                take_right(free, NARROW_BUTTON),
                "✕",
                style,
                Action::ClearMarks,
            );
        }
    }

    let clock = &state.clock;
    let label = format!("{}{}×", if clock.reversed { "−" } else { "" }, clock.speed);
    let steps = if clock.speed >= TOP_SPEED {
        STEPS_BACK
    } else {
        1
    };
    let style = TextStyle {
        color: lit_if(clock.reversed || clock.speed != 1.0),
        ..TEXT
    };
    let area = take_right(free, TEXT.width(&label) + 14.0);
    ui.text_button(area, &label, style, Action::ChangeSpeed(steps));
}

fn draw_time_and_name(ui: &mut Ui, mut free: Rect, axis: TimeAxis) {
    let time = clock_text(axis.position);
    let area = take_left(&mut free, TEXT.width(&time) + 10.0);
    ui.text_button(area, &time, TEXT, Action::AskForTime);

    let suffix = if axis.loop_start.is_some() {
        " loop"
    } else {
        ""
    };
    let length = format!("/ {}{suffix}", clock_text(axis.length));
    ui.overlay.text(&length, free, Align::Left, QUIET);

    take_left(&mut free, QUIET.width(&length) + 16.0);
    take_right(&mut free, 8.0);
    if free.width() > MIN_NAME_WIDTH {
        ui.overlay
            .text(&ui.state.item().name, free, Align::Right, QUIET);
    }
}
