//! The control bar.

use std::time::Instant;

use kurbo::{BezPath, Circle, Point, Rect, Shape};

use super::theme::{ACCENT, ACCENT_DIM, GLASS, INK, MARGIN, MUTED, QUIET, RAISED, TEXT, TRACK};
use crate::sketch::{Align, Sketch, TextStyle};
use crate::viewer::model::{Action, ClickAreas, State, TimeAxis};
use crate::viewer::worker::SURROUND;
use crate::{Color, Time};

const BUTTON: f64 = 30.0;
const NARROW_BUTTON: f64 = 26.0;
/// A bar narrower than this leaves out the lesser buttons.
const ROOMY_WIDTH: f64 = 420.0;
const MIN_NAME_WIDTH: f64 = 60.0;

/// Clicking the speed raises it as far as this, and then takes it down by so many steps.
const TOP_SPEED: f64 = 4.0;
const STEPS_BACK: isize = -6;

pub fn draw(sketch: &mut Sketch, areas: &mut ClickAreas, state: &State, now: Instant) {
    let bar = state.layout().bar;
    let axis = state.time_axis(now);
    sketch.fill(&bar, if state.panel_open { SURROUND } else { GLASS });
    areas.add(bar, Action::Nothing);

    let track = Rect::new(
        bar.x0 + MARGIN,
        bar.y0 + 10.0,
        bar.x1 - MARGIN,
        bar.y0 + 14.0,
    );
    draw_scrubber(sketch, axis, track);
    areas.add(
        Rect {
            y1: track.y1 + 6.0,
            ..bar
        },
        Action::Scrub(track),
    );

    let free = Rect::new(
        bar.x0 + 6.0,
        bar.y1 - BUTTON - 2.0,
        bar.x1 - 6.0,
        bar.y1 - 2.0,
    );
    let mut row = ButtonRow {
        sketch,
        areas,
        state,
        free,
        is_roomy: bar.width() >= ROOMY_WIDTH,
    };
    row.transport_buttons(now);
    row.setting_buttons();
    row.time_and_name(axis);
}

fn draw_scrubber(sketch: &mut Sketch, axis: TimeAxis, track: Rect) {
    let radius = track.height() / 2.0;
    sketch.fill(&track.to_rounded_rect(radius), TRACK);

    if let Some(start) = axis.loop_start {
        let repeated = Rect {
            x0: axis.x(start, track),
            ..track
        };
        sketch.fill(&repeated.to_rounded_rect(radius), ACCENT_DIM);
        for x in [repeated.x0, repeated.x1] {
            sketch.fill(
                &Rect {
                    x0: x,
                    x1: x,
                    ..track
                }
                .inflate(1.0, 3.0),
                ACCENT,
            );
        }
    }

    let head = axis.x(axis.position, track);
    sketch.fill(&Rect { x1: head, ..track }.to_rounded_rect(radius), ACCENT);
    sketch.fill(&Circle::new((head, track.center().y), 6.0), INK);
}

/// Buttons are taken from both ends of the row, and the time and the name have what is left.
struct ButtonRow<'a> {
    sketch: &'a mut Sketch,
    areas: &'a mut ClickAreas,
    state: &'a State,
    free: Rect,
    is_roomy: bool,
}

impl ButtonRow<'_> {
    fn transport_buttons(&mut self, now: Instant) {
        let center = self.add_left(BUTTON, Action::PlayOrPause).center();
        let icon = match self.state.clock.is_running(now) {
            true => pause_icon(center),
            false => triangle(center + (1.0, 0.0), 6.0, 7.0),
        };
        self.sketch.fill(&icon, INK);

        if self.state.playlist.len() == 1 || !self.is_roomy {
            return;
        }
        for direction in [-1, 1] {
            let center = self
                .add_left(NARROW_BUTTON, Action::Skip(direction))
                .center();
            let side = direction as f64;
            self.sketch
                .fill(&triangle(center - (side, 0.0), 4.0 * side, 5.0), INK);
            self.sketch.fill(
                &Rect::from_center_size(center + (4.0 * side, 0.0), (2.0, 10.0)),
                INK,
            );
        }
    }

    fn setting_buttons(&mut self) {
        let state = self.state;

        let area = self.add_right(NARROW_BUTTON, Action::ToggleHelp);
        let style = TextStyle {
            size: 14.0,
            color: lit_if(state.help_open),
            bold: true,
        };
        self.sketch.text("?", area, Align::Center, style);

        let center = self.add_right(BUTTON, Action::TogglePanel).center();
        for (x, y, width) in [(-7.0, -6.0, 9.0), (-3.0, -1.5, 10.0), (-7.0, 3.0, 6.0)] {
            let interval = Rect::from_origin_size(center + (x, y), (width, 3.0));
            self.sketch
                .fill(&interval.to_rounded_rect(1.0), lit_if(state.panel_open));
        }

        if self.is_roomy {
            let area = self.add_right(BUTTON, Action::ToggleLooping);
            let style = TextStyle {
                size: 18.0,
                color: lit_if(state.clock.looping),
                bold: false,
            };
            self.sketch.text("↻", area, Align::Center, style);
        }

        let clock = &state.clock;
        let label = format!("{}{}×", if clock.reversed { "−" } else { "" }, clock.speed);
        let steps = if clock.speed >= TOP_SPEED {
            STEPS_BACK
        } else {
            1
        };
        let area = self.add_right(TEXT.width(&label) + 14.0, Action::ChangeSpeed(steps));
        let color = lit_if(clock.reversed || clock.speed != 1.0);
        self.sketch
            .text(&label, area, Align::Center, TextStyle { color, ..TEXT });
    }

    fn time_and_name(&mut self, axis: TimeAxis) {
        let time = clock_text(axis.position);
        let area = self.add_left(TEXT.width(&time) + 8.0, Action::Nothing);
        self.sketch
            .text(&time, area.inflate(1.0, 0.0), Align::Right, TEXT);

        let suffix = if axis.loop_start.is_some() {
            " loop"
        } else {
            ""
        };
        let length = format!(" / {}{suffix}", clock_text(axis.length));
        let rest = Rect {
            x0: self.free.x0 + 1.0,
            ..self.free
        };
        self.sketch.text(&length, rest, Align::Left, QUIET);

        let name = Rect {
            x0: rest.x0 + QUIET.width(&length) + 16.0,
            x1: rest.x1 - 8.0,
            ..rest
        };
        if name.width() > MIN_NAME_WIDTH {
            self.sketch
                .text(&self.state.item().name, name, Align::Right, QUIET);
        }
    }

    fn add_left(&mut self, width: f64, action: Action) -> Rect {
        let area = Rect {
            x1: self.free.x0 + width,
            ..self.free
        };
        self.free.x0 = area.x1;
        self.add(area, action)
    }

    fn add_right(&mut self, width: f64, action: Action) -> Rect {
        let area = Rect {
            x0: self.free.x1 - width,
            ..self.free
        };
        self.free.x1 = area.x0;
        self.add(area, action)
    }

    fn add(&mut self, area: Rect, action: Action) -> Rect {
        let is_pointed_at = self
            .state
            .pointer
            .is_some_and(|pointer| area.contains(pointer));
        if is_pointed_at && action != Action::Nothing {
            self.sketch
                .fill(&area.inset(-2.0).to_rounded_rect(5.0), RAISED);
        }

        self.areas.add(area, action);
        area
    }
}

fn lit_if(is_on: bool) -> Color {
    if is_on { ACCENT } else { MUTED }
}

/// Minutes, seconds and hundredths.
fn clock_text(time: Time) -> String {
    let hundredths = (time.as_secs() * 100.0 + 1e-6) as u64;
    format!(
        "{}:{:02}.{:02}",
        hundredths / 6000,
        hundredths / 100 % 60,
        hundredths % 100
    )
}

/// It points right for a positive `reach`.
fn triangle(center: Point, reach: f64, half_height: f64) -> BezPath {
    let mut path = BezPath::new();
    path.move_to(center + (-reach, -half_height));
    path.line_to(center + (reach, 0.0));
    path.line_to(center + (-reach, half_height));
    path
}

fn pause_icon(center: Point) -> BezPath {
    let mut path = BezPath::new();
    for x in [-3.5, 3.5] {
        let upright = Rect::from_center_size(center + (x, 0.0), (4.0, 14.0));
        path.extend(upright.to_rounded_rect(1.0).path_elements(0.1));
    }
    path
}
