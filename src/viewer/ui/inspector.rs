//! The column beside the picture: the values of the picked element, and the easing and the source of
//! the chosen animation.

use kurbo::{Circle, Point, Rect};

use super::icons::polyline;
use super::notices::wrap;
use super::theme::{
    ACCENT, CAUTION, INK, LINE_HEIGHT, MARGIN, MUTED, PADDING, PANEL, QUIET, RAISED, SMALL, STRONG,
    TEXT,
};
use super::widgets::{Ui, element_name, take_left, take_right, take_top};
use crate::viewer::model::Action;
use crate::viewer::overlay::{Align, TextStyle};
use crate::{ElementState, ExplainedAnimation, Time, printable};

const HEADING_HEIGHT: f64 = 34.0;
const CLOSE_BUTTON: f64 = 24.0;
const MAX_VALUE_CHARACTERS: usize = 200;

/// The names of the values take no more than this share of the width.
const MAX_NAME_SHARE: f64 = 0.45;

const GRAPH_HEIGHT: f64 = 76.0;
const CURVE_POINTS: u32 = 200;
const MAX_FINDING_LINES: usize = 7;
const MAX_SOURCE_LINES: usize = 6;
const SOURCE_LINE_HEIGHT: f64 = 15.0;

/// The values leave this much room for the chosen animation, if there is one.
const ANIMATION_HEIGHT: f64 = 4.0 * LINE_HEIGHT + GRAPH_HEIGHT + 3.0 * PADDING;

pub fn draw(ui: &mut Ui, name: &str) {
    let state = ui.state;
    let area = state.layout().inspector;
    ui.overlay.fill(&area, PANEL);
    ui.overlay.fill(
        &Rect {
            y0: area.y1 - 1.0,
            ..area
        },
        RAISED,
    );
    ui.areas.add(area, Action::Nothing);
    ui.overlay.push_clip(area);

    let mut free = area.inflate(-MARGIN, 0.0);
    draw_heading(ui, name, take_top(&mut free, HEADING_HEIGHT));

    let reserved = state.panel.chosen.map_or(PADDING, |_| ANIMATION_HEIGHT);
    let most_rows = ((free.height() - reserved) / LINE_HEIGHT).max(1.0) as usize;
    if let Some(element) = state.frame.as_ref().and_then(|frame| frame.picked.as_ref()) {
        draw_values(ui, element, &mut free, most_rows);
    }

    if let Some(index) = state.panel.chosen {
        let divider = take_top(&mut free, 2.0 * PADDING).center().y.round();
        let divider = Rect::new(area.x0, divider, area.x1, divider + 1.0);
        ui.overlay.fill(&divider, RAISED);
        draw_animation(ui, &state.panel.animations()[index], free);
    }
    ui.overlay.pop_clip();
}

fn draw_heading(ui: &mut Ui, name: &str, mut line: Rect) {
    line.x1 += MARGIN / 2.0;
    let close = take_right(&mut line, CLOSE_BUTTON);
    let close = Rect::from_center_size(close.center(), (CLOSE_BUTTON, CLOSE_BUTTON));
    ui.text_button(close, "✕", QUIET, Action::Dismiss);

    let style = TextStyle {
        color: ACCENT,
        ..STRONG
    };
    ui.overlay
        .text(&element_name(name), line, Align::Left, style);
}

fn draw_values(ui: &mut Ui, element: &ElementState, free: &mut Rect, most_rows: usize) {
    let mut rows: Vec<(&str, String)> = Vec::new();
    for (name, value) in &element.attributes {
        rows.push((name, with_two_decimals(&value.animated)));
    }
    if let Some([x, y, width, height]) = element.bbox {
        rows.push(("size", format!("{width:.1} × {height:.1}")));
        rows.push(("corner", format!("{x:.1}, {y:.1}")));
    }
    rows.truncate(most_rows);

    let widths = rows.iter().map(|(name, _)| QUIET.width(name) + PADDING);
    let names_width = widths
        .fold(0.0, f64::max)
        .min(free.width() * MAX_NAME_SHARE);

    for (name, value) in &rows {
        let mut line = take_top(free, LINE_HEIGHT);
        let label = take_left(&mut line, names_width);
        ui.overlay.text(
            name,
            Rect {
                x1: label.x1 - 4.0,
                ..label
            },
            Align::Left,
            QUIET,
        );
        ui.overlay.text(value, line, Align::Left, TEXT);
    }
}

fn draw_animation(ui: &mut Ui, explained: &ExplainedAnimation, mut free: Rect) {
    let state = ui.state;
    let animation = &explained.animation;

    let mut facts = vec![format!("Line {}", animation.line)];
    facts.extend(animation.iteration.map(|length| format!("takes {length}")));

    let mut lines = vec![
        (printable(&animation.attribute), STRONG),
        (explained.values().to_owned(), TEXT),
        (facts.join(", "), QUIET),
    ];
    lines.extend(
        explained
            .begin()
            .map(|begin| (format!("Begins at {begin}"), QUIET)),
    );

    let finding = state
        .panel
        .chosen
        .and_then(|index| state.panel.content.finding_on(index));
    if let Some(finding) = finding {
        let style = TextStyle {
            color: CAUTION,
            ..TEXT
        };
        let wrapped = wrap(&finding.message, style, free.width(), MAX_FINDING_LINES);
        lines.extend(wrapped.into_iter().map(|line| (line, style)));
    }

    lines.truncate((free.height() / LINE_HEIGHT) as usize);
    for (text, style) in lines {
        ui.overlay
            .text(&text, take_top(&mut free, LINE_HEIGHT), Align::Left, style);
    }

    take_top(&mut free, PADDING / 2.0);
    let height = GRAPH_HEIGHT.min(free.height() - PADDING);
    if height > LINE_HEIGHT {
        let position = state.time_axis(ui.now).position;
        draw_easing(ui, explained, take_top(&mut free, height), position);
    }

    take_top(&mut free, PADDING);
    let lines = (((free.height() - PADDING) / SOURCE_LINE_HEIGHT) as usize).min(MAX_SOURCE_LINES);
    for text in wrap(&state.panel.excerpt, SMALL, free.width(), lines)
        .iter()
        .take(lines)
    {
        ui.overlay.text(
            text,
            take_top(&mut free, SOURCE_LINE_HEIGHT),
            Align::Left,
            SMALL,
        );
    }
}

/// The way from the first value to the last over the current iteration, and how far it has come.
fn draw_easing(ui: &mut Ui, explained: &ExplainedAnimation, area: Rect, position: Time) {
    let ExplainedAnimation { animation, .. } = explained;
    let mut intervals = animation.intervals.iter();
    let current =
        intervals.find(|(begin, end)| *begin <= position && end.is_none_or(|end| position < end));
    let progress = current.map(|(begin, _)| explained.iteration_at(*begin, position));
    let iteration = progress.map_or(0, |(iteration, _)| iteration);

    // An easing may overshoot.
    let shares = (0..=CURVE_POINTS).map(|point| f64::from(point) / f64::from(CURVE_POINTS));
    let values = shares
        .clone()
        .map(|share| explained.eased(iteration, share));
    let low = values.clone().fold(0.0, f64::min);
    let high = values.fold(1.0, f64::max);

    let graph = area.inset(-6.0);
    let point_at = |share: f64| {
        let height = (explained.eased(iteration, share) - low) / (high - low);
        Point::new(
            graph.x0 + share * graph.width(),
            graph.y1 - height.clamp(0.0, 1.0) * graph.height(),
        )
    };

    ui.overlay.fill(&area.to_rounded_rect(4.0), RAISED);
    ui.overlay
        .stroke(&polyline(shares.map(point_at)), 1.5, ACCENT);
    if explained.offsets(iteration).len() as f64 <= graph.width() / 6.0 {
        for offset in explained.offsets(iteration) {
            ui.overlay.fill(&Circle::new(point_at(offset), 2.0), MUTED);
        }
    }
    if let Some((_, share)) = progress {
        ui.overlay.fill(&Circle::new(point_at(share), 3.5), INK);
    }
}

/// Two decimals are all that can be read while it plays.
fn with_two_decimals(value: &str) -> String {
    let mut text = String::new();
    let mut decimals: Option<usize> = None;
    for character in value.chars().take(MAX_VALUE_CHARACTERS) {
        decimals = match character {
            '.' => Some(0),
            '0'..='9' => decimals.map(|count| count + 1),
            _ => None,
        };
        if decimals.is_none_or(|count| count <= 2) {
            text.push(character);
        }
    }
    printable(&text)
}
