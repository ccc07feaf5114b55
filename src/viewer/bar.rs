//! The control bar.

use std::time::Instant;

use kurbo::{BezPath, Circle, Point, Rect, Shape};

use super::state::{Action, State, Targets};
use super::theme::{ACCENT, ACCENT_DIM, GLASS, INK, MUTED, QUIET, RAISED, SURROUND, TEXT, TRACK};
use crate::Time;
use crate::sketch::{Sketch, Type};
use crate::syntax::Decimal;

const BUTTON: f64 = 30.0;

pub fn clock_text(time: Time) -> String {
    let hundredths = (time.as_secs() * 100.0 + 1e-6) as u64;
    format!("{}:{:02}.{:02}", hundredths / 6000, hundredths / 100 % 60, hundredths % 100)
}

pub fn draw(state: &State, sketch: &mut Sketch, targets: &mut Targets, now: Instant) {
    let (bar, axis, clock) = (state.bar(), state.axis(now), &state.clock);
    sketch.fill(&bar, if state.panel_open { SURROUND } else { GLASS });
    targets.push((bar, Action::Nothing));

    let track = Rect::new(bar.x0 + 14.0, bar.y0 + 10.0, bar.x1 - 14.0, bar.y0 + 14.0);
    let head = axis.x(axis.position, track);
    sketch.fill(&track.to_rounded_rect(2.0), TRACK);
    if let Some(start) = axis.loop_start {
        let repeated = Rect { x0: axis.x(start, track), ..track };
        sketch.fill(&repeated.to_rounded_rect(2.0), ACCENT_DIM);
        [repeated.x0, repeated.x1]
            .into_iter()
            .for_each(|x| sketch.fill(&Rect::new(x - 1.0, track.y0 - 3.0, x + 1.0, track.y1 + 3.0), ACCENT));
    }
    sketch.fill(&Rect { x1: head, ..track }.to_rounded_rect(2.0), ACCENT);
    sketch.fill(&Circle::new((head, track.center().y), 6.0), INK);
    targets.push((Rect { y1: track.y1 + 6.0, ..bar }, Action::Scrub(track)));

    // Buttons are taken from both ends of a row, and the time and the name have what is left.
    let mut row = Rect::new(bar.x0 + 6.0, bar.y1 - BUTTON - 2.0, bar.x1 - 6.0, bar.y1 - 2.0);
    let mut button = |sketch: &mut Sketch, from_left: bool, width: f64, action: Action| {
        let area = if from_left { Rect { x1: row.x0 + width, ..row } } else { Rect { x0: row.x1 - width, ..row } };
        row = if from_left { Rect { x0: area.x1, ..row } } else { Rect { x1: area.x0, ..row } };
        if action != Action::Nothing && state.pointer.is_some_and(|pointer| area.contains(pointer)) {
            sketch.fill(&area.inset(-2.0).to_rounded_rect(5.0), RAISED);
        }
        targets.push((area, action));
        area
    };
    let (roomy, several) = (bar.width() >= 420.0, state.items.len() > 1);
    let play = button(sketch, true, BUTTON, Action::Toggle).center();
    sketch.fill(&if clock.is_running(now) { pause(play) } else { triangle(play + (1.0, 0.0), 6.0, 7.0) }, INK);
    for direction in [-1, 1].into_iter().filter(|_| several && roomy) {
        let (centre, side) = (button(sketch, true, BUTTON - 4.0, Action::Skip(direction)).center(), direction as f64);
        sketch.fill(&triangle(centre - (side, 0.0), 4.0 * side, 5.0), INK);
        sketch.fill(&Rect::from_center_size(centre + (4.0 * side, 0.0), (2.0, 10.0)), INK);
    }
    let lit = |on: bool| if on { ACCENT } else { MUTED };
    let help = button(sketch, false, BUTTON - 4.0, Action::Help);
    sketch.text("?", help, 0.5, Type { size: 14.0, color: lit(state.help_open), bold: true });
    let panel = button(sketch, false, BUTTON, Action::Panel).center();
    for (x, y, width) in [(-7.0, -6.0, 9.0), (-3.0, -1.5, 10.0), (-7.0, 3.0, 6.0)] {
        sketch.fill(&Rect::from_origin_size(panel + (x, y), (width, 3.0)).to_rounded_rect(1.0), lit(state.panel_open));
    }
    if roomy {
        let area = button(sketch, false, BUTTON, Action::Loop);
        sketch.text("↻", area, 0.5, Type { size: 18.0, color: lit(clock.looping), bold: false });
    }
    let speed = format!("{}{}×", if clock.reversed { "−" } else { "" }, Decimal(clock.speed));
    let area = button(
        sketch,
        false,
        TEXT.width(&speed) + 14.0,
        if clock.speed >= 4.0 { Action::Speed(-6) } else { Action::Speed(1) },
    );
    sketch.text(&speed, area, 0.5, Type { color: lit(speed != "1×"), ..TEXT });

    let time = clock_text(axis.position);
    let length = format!(" / {}{}", clock_text(axis.length), if axis.loop_start.is_some() { " loop" } else { "" });
    let area = button(sketch, true, TEXT.width(&time) + 8.0, Action::Nothing);
    sketch.text(&time, area.inflate(1.0, 0.0), 1.0, TEXT);
    let rest = Rect { x0: row.x0 + 1.0, ..row };
    sketch.text(&length, rest, 0.0, QUIET);
    let name = Rect { x0: rest.x0 + QUIET.width(&length) + 16.0, x1: rest.x1 - 8.0, ..rest };
    if name.width() > 60.0 {
        sketch.text(&state.item().name, name, 1.0, QUIET);
    }
}

/// It points right for a positive `reach`.
fn triangle(centre: Point, reach: f64, half_height: f64) -> BezPath {
    let mut path = BezPath::new();
    path.move_to(centre + (-reach, -half_height));
    path.line_to(centre + (reach, 0.0));
    path.line_to(centre + (-reach, half_height));
    path
}

fn pause(centre: Point) -> BezPath {
    [-3.5, 3.5]
        .into_iter()
        .flat_map(|x| Rect::from_center_size(centre + (x, 0.0), (4.0, 14.0)).to_rounded_rect(1.0).to_path(0.1))
        .collect()
}
