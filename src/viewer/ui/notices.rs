//! What is said along the top of the window: a verdict, an error, and a passing message.

use std::time::Instant;

use kurbo::Rect;

use super::theme::{BAD, CORNER_RADIUS, GLASS, GOOD, LINE_HEIGHT, PADDING, PANEL, TEXT};
use crate::viewer::model::State;
use crate::viewer::overlay::{Align, Overlay, TextStyle};
use crate::viewer::playlist::{Comparison, Counterpart};
use crate::{Color, Time};

const MAX_BANNER_LINES: usize = 6;
const MESSAGE_HEIGHT: f64 = 26.0;

/// Returns where the banners end.
pub fn draw_banners(overlay: &mut Overlay, state: &State, now: Instant) -> f64 {
    let mut top = 0.0;
    if let Some(comparison) = &state.item().comparison {
        top = draw_verdict(overlay, state, comparison, now);
    }

    let text = match (&state.load_error, &state.draw_error) {
        (Some(error), _) if state.info.is_some() => {
            format!("{error}. The last good version is playing.")
        }
        (Some(error), _) | (None, Some(error)) => format!("{error}."),
        (None, None) => return top,
    };
    draw_banner(
        overlay,
        Rect {
            y0: top,
            ..state.layout().canvas
        },
        &text,
        BAD,
    )
}

pub fn draw_message(overlay: &mut Overlay, state: &State, top: f64) {
    let Some(message) = &state.message else {
        return;
    };
    let window = state.layout().canvas;

    let width =
        (TEXT.width(&message.text) + 2.0 * PADDING + 1.0).min(window.width() - 2.0 * PADDING);
    let corner = (window.x1 - PADDING - width, top + PADDING);
    let area = Rect::from_origin_size(corner, (width, MESSAGE_HEIGHT));
    overlay.fill(&area.to_rounded_rect(CORNER_RADIUS), GLASS);
    overlay.text(
        &message.text,
        area.inflate(-PADDING, 0.0),
        Align::Left,
        TEXT,
    );
}

/// A strip across the top of an area, as many lines high as its text needs. Returns where it ends.
fn draw_banner(overlay: &mut Overlay, area: Rect, text: &str, color: Color) -> f64 {
    let width = area.width() - 2.0 * PADDING;
    let lines = wrap(text, TEXT, width, MAX_BANNER_LINES);
    let bottom = area.y0 + LINE_HEIGHT * lines.len() as f64 + PADDING;
    overlay.fill(&Rect { y1: bottom, ..area }, color);

    for (index, line) in lines.iter().enumerate() {
        let corner = (
            PADDING,
            area.y0 + PADDING / 2.0 + LINE_HEIGHT * index as f64,
        );
        overlay.text(
            line,
            Rect::from_origin_size(corner, (width, LINE_HEIGHT)),
            Align::Left,
            TEXT,
        );
    }
    bottom
}

/// The last line has all that is left, to be cut where it is drawn.
pub fn wrap(text: &str, style: TextStyle, width: f64, most: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        let longer = lines.last().map(|line| format!("{line} {word}"));
        match longer {
            Some(longer) if lines.len() == most || style.width(&longer) <= width => {
                lines.pop();
                lines.push(longer);
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}

/// The verdict, and the headings of the panes. Returns where they end.
fn draw_verdict(
    overlay: &mut Overlay,
    state: &State,
    comparison: &Comparison,
    now: Instant,
) -> f64 {
    let layout = state.layout();
    let (mark, color) = if comparison.verdict.passes() {
        ('✓', GOOD)
    } else {
        ('✗', BAD)
    };
    let top = draw_banner(
        overlay,
        layout.canvas,
        &format!("{mark} {}", comparison.banner),
        color,
    );

    let headings = pane_headings(comparison, state.clock.time(now));
    if headings.is_empty() {
        return top;
    }
    let strip = Rect {
        y0: top,
        y1: top + LINE_HEIGHT + 4.0,
        ..layout.canvas
    };
    overlay.fill(&strip, GLASS);

    let pane_width = layout.canvas.width() / headings.len() as f64;
    for (index, heading) in headings.iter().enumerate() {
        let left = pane_width * index as f64;
        if index > 0 {
            overlay.fill(
                &Rect::new(left - 1.0, top, left + 1.0, layout.panel.y0),
                PANEL,
            );
        }

        let area = Rect {
            x0: left + 4.0,
            x1: left + pane_width - 4.0,
            ..strip
        };
        overlay.text(heading, area, Align::Center, TEXT);
    }
    strip.y1
}

fn pane_headings(comparison: &Comparison, time: Time) -> Vec<String> {
    match &comparison.counterpart {
        Counterpart::Missing => Vec::new(),
        Counterpart::Document {
            headings: [own, other],
            ..
        } => vec![own.clone(), other.clone(), "Difference".into()],
        Counterpart::References(references) => {
            let index = references.nearest(time);
            let times = references.times();

            let mut heading = format!(
                "Reference {} of {} at {}",
                index + 1,
                times.len(),
                times[index]
            );
            if let Some(moment) = comparison.verdict.moments.get(index) {
                heading += &format!(
                    ": {} wrong, {} allowed",
                    moment.distance,
                    references.allowed_near(time)
                );
            }
            vec!["svgplay".into(), heading]
        }
    }
}
