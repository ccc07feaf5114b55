//! The timeline panel: the warnings, then a row of intervals for each animation.

use std::time::Instant;

use kurbo::Rect;

use super::theme::{
    ACCENT, ACCENT_DIM, CAUTION, INK, MARGIN, PANEL, QUIET, RAISED, SMALL, TEXT, TRACK,
};
use crate::error::printable;
use crate::sketch::{Align, Sketch, TextStyle};
use crate::viewer::model::{Action, ClickAreas, ROW_HEIGHT, RULER_HEIGHT, State, TimeAxis};
use crate::viewer::worker::DocumentInfo;
use crate::{Animation, Time, Warning};

/// The names take this share of the width, as far as a limit.
const NAME_SHARE: f64 = 0.34;
const MAX_NAME_WIDTH: f64 = 300.0;

const MIN_TICK_SPACING: f64 = 70.0;
const MAX_TICKS: u64 = 200;
/// Repeats that are closer together than this are not marked.
const MIN_REPEAT_SPACING: f64 = 6.0;

pub fn draw(sketch: &mut Sketch, areas: &mut ClickAreas, state: &State, now: Instant) {
    let layout = state.layout();
    let panel = layout.panel;
    sketch.fill(&panel, PANEL);
    areas.add(panel, Action::Nothing);
    let Some(info) = &state.info else {
        return;
    };

    let axis = state.time_axis(now);
    let names_width = (panel.width() * NAME_SHARE).min(MAX_NAME_WIDTH);
    let lanes = Rect {
        x0: MARGIN + names_width,
        x1: panel.x1 - MARGIN,
        ..panel
    };
    let ruler = Rect {
        y1: panel.y0 + RULER_HEIGHT,
        ..lanes
    };
    sketch.text(
        &summary(info),
        Rect {
            x0: MARGIN,
            x1: lanes.x0 - 8.0,
            ..ruler
        },
        Align::Left,
        QUIET,
    );
    draw_ticks(sketch, axis, ruler, panel.y1);
    areas.add(ruler, Action::Scrub(lanes));

    let warnings = info.document.warnings();
    let first = state.panel_scroll as usize;
    let total = state.panel_rows();
    for (place, index) in (first..total).take(layout.visible_rows()).enumerate() {
        let top = ruler.y1 + ROW_HEIGHT * place as f64;
        let row = Rect {
            y0: top,
            y1: top + ROW_HEIGHT,
            ..panel
        };
        if let Some(warning) = warnings.get(index) {
            draw_warning(sketch, warning, row);
            continue;
        }

        let animation = &info.animations[index - warnings.len()];
        draw_label(sketch, state, animation, row, lanes.x0);
        draw_intervals(
            sketch,
            animation,
            axis,
            Rect {
                y0: row.y0 + 5.0,
                y1: row.y1 - 5.0,
                ..lanes
            },
        );
        areas.add(row, Action::Pick(animation.target.clone()));
    }

    if total > layout.visible_rows() {
        let y = |row: usize| ruler.y1 + (panel.y1 - ruler.y1) * row as f64 / total as f64;
        let bottom = y(first + layout.visible_rows());
        let thumb = Rect::new(panel.x1 - 6.0, y(first) - 4.0, panel.x1 - 3.0, bottom);
        sketch.fill(&thumb.to_rounded_rect(1.5), TRACK);
    }

    let head = axis.x(axis.position, lanes);
    sketch.fill(
        &Rect::new(head - 0.75, panel.y0 + 4.0, head + 0.75, panel.y1),
        INK,
    );
}

fn summary(info: &DocumentInfo) -> String {
    let counted = |count: usize, noun: &str| match count {
        1 => format!("1 {noun}"),
        _ => format!("{count} {noun}s"),
    };

    let animations = counted(info.animations.len(), "animation");
    match info.document.warnings().len() {
        0 => animations,
        warnings => format!("{animations}, {}", counted(warnings, "warning")),
    }
}

fn draw_warning(sketch: &mut Sketch, warning: &Warning, row: Rect) {
    // This covers the ticks.
    sketch.fill(&row, PANEL);
    let text = format!("⚠ line {}: {}", warning.line, warning.message);

    sketch.text(
        &text,
        row.inflate(-MARGIN, 0.0),
        Align::Left,
        TextStyle {
            color: CAUTION,
            ..TEXT
        },
    );
}

fn draw_label(sketch: &mut Sketch, state: &State, animation: &Animation, row: Rect, right: f64) {
    let is_picked = state.picked.as_ref() == Some(&animation.target);
    if is_picked || state.pointer.is_some_and(|pointer| row.contains(pointer)) {
        sketch.fill(&row, RAISED);
    }

    let label = Rect {
        x0: MARGIN,
        x1: right - 10.0,
        ..row
    };
    let attribute_width = (QUIET.width(&animation.attribute) + 1.0).min(label.width() / 2.0);
    let attribute = Rect {
        x0: label.x1 - attribute_width,
        ..label
    };
    sketch.text(&animation.attribute, attribute, Align::Right, QUIET);

    let name = printable(animation.target.trim_start_matches("/svg/"));
    let style = TextStyle {
        color: if is_picked { ACCENT } else { INK },
        ..TEXT
    };
    sketch.text(
        &name,
        Rect {
            x1: attribute.x0 - 6.0,
            ..label
        },
        Align::Left,
        style,
    );
}

/// Ticks are 1, 2 or 5 times a power of ten seconds apart.
fn draw_ticks(sketch: &mut Sketch, axis: TimeAxis, ruler: Rect, bottom: f64) {
    const LABEL_WIDTH: f64 = 40.0;

    let shortest = (axis.length.as_secs() * MIN_TICK_SPACING / ruler.width().max(1.0)).max(1e-3);
    let decade = 10_f64.powf(shortest.log10().floor());
    let steps = [1.0, 2.0, 5.0, 10.0].map(|multiple| multiple * decade);
    let step = Time::from_secs(
        steps
            .into_iter()
            .find(|step| *step >= shortest)
            .unwrap_or(shortest),
    );

    for time in (0..MAX_TICKS).map(|count| step.times(count)) {
        if time >= axis.length {
            break;
        }
        let x = axis.x(time, ruler).round();
        sketch.fill(&Rect::new(x, ruler.y0 + 6.0, x + 1.0, bottom), RAISED);
        if x + LABEL_WIDTH < ruler.x1 {
            sketch.text(
                &time.to_string(),
                Rect {
                    x0: x + 5.0,
                    ..ruler
                },
                Align::Left,
                SMALL,
            );
        }
    }
}

/// Each interval is a bar, with a notch at each repeat. The one that is playing is brighter.
fn draw_intervals(sketch: &mut Sketch, animation: &Animation, axis: TimeAxis, lane: Rect) {
    if animation.intervals.is_empty() {
        sketch.text(
            "not begun",
            Rect {
                x0: lane.x0 + 5.0,
                ..lane
            },
            Align::Left,
            SMALL,
        );
    }
    let marked_iteration = animation
        .iteration
        .filter(|iteration| iteration.ratio(axis.length) * lane.width() > MIN_REPEAT_SPACING);

    for &(begin, end) in animation
        .intervals
        .iter()
        .filter(|(begin, _)| *begin < axis.length)
    {
        let end = end.unwrap_or(Time::MAX);
        let left = axis.x(begin, lane);
        let right = (axis.x(end, lane) - 1.0).max(left + 1.5);
        let color = if (begin..end).contains(&axis.position) {
            ACCENT
        } else {
            ACCENT_DIM
        };
        sketch.fill(
            &Rect {
                x0: left,
                x1: right,
                ..lane
            }
            .to_rounded_rect(2.5),
            color,
        );

        let Some(iteration) = marked_iteration else {
            continue;
        };
        let (before_zero, _) = (-begin).periods(iteration);
        let mut repeat = begin + iteration.times(before_zero + 1);
        while repeat < end.min(axis.length) {
            let x = axis.x(repeat, lane).round();
            sketch.fill(
                &Rect {
                    x0: x,
                    x1: x + 1.0,
                    ..lane
                },
                PANEL,
            );
            repeat = repeat + iteration;
        }
    }
}
