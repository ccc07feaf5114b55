//! What is drawn over the document: guides and values of a picked element, messages, a verdict, and the list of keys.

use std::time::Instant;

use kurbo::{BezPath, Circle, Line, PathEl, Point, Rect};

use super::controls::KEYS;
use super::state::{Action, State, Targets};
use super::theme::{ACCENT, BAD, GLASS, GOOD, GUIDE, INK, PANEL, QUIET, STRONG, TEXT};
use super::{Trial, bar, panel};
use crate::error::printable;
use crate::sketch::{Sketch, Type};
use crate::{Color, ElementState};

const LINE: f64 = 19.0;
const PADDING: f64 = 10.0;

/// Draws the whole interface, and returns what can be clicked in it.
pub fn draw(state: &State, sketch: &mut Sketch, now: Instant) -> Targets {
    let (mut targets, mut top) = (Targets::new(), 0.0);
    let picked = state.shot.as_ref().and_then(|(_, shot)| shot.picked.as_ref());
    picked.inspect(|element| guides(sketch, element, state.density));
    if let Some(trial) = &state.item().trial {
        top = verdict(state, sketch, trial, now);
    }
    if let Some(error) = state.load_error.as_ref().or(state.draw_error.as_ref()) {
        let kept =
            if state.load_error.is_some() && state.info.is_some() { " The last good version is playing." } else { "" };
        top = banner(state, sketch, &format!("{error}.{kept}"), top, BAD);
    }
    picked.inspect(|element| values(state, sketch, element, top));
    if let Some((message, _)) = &state.message {
        let width = (TEXT.width(message) + 2.0 * PADDING + 1.0).min(state.window().width() - 2.0 * PADDING);
        let area = Rect::from_origin_size((state.window().x1 - PADDING - width, top + PADDING), (width, 26.0));
        sketch.fill(&area.to_rounded_rect(6.0), GLASS);
        sketch.text(message, area.inflate(-PADDING, 0.0), 0.0, TEXT);
    }
    if state.panel_open {
        panel::draw(state, sketch, &mut targets, now);
    }
    if state.shows_bar(now) {
        bar::draw(state, sketch, &mut targets, now);
    }
    if state.help_open {
        help(state, sketch);
        targets.push((state.window(), Action::Help));
    }
    targets
}

/// A strip across the window, as many lines high as its text needs. Returns where it ends.
fn banner(state: &State, sketch: &mut Sketch, text: &str, top: f64, color: Color) -> f64 {
    let width = state.window().width() - 2.0 * PADDING;
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if TEXT.width(&format!("{line} {word}")) <= width => *line = format!("{line} {word}"),
            _ => lines.push(word.to_owned()),
        }
    }
    lines.truncate(6);
    let bottom = top + LINE * lines.len() as f64 + PADDING;
    sketch.fill(&Rect { y0: top, y1: bottom, ..state.window() }, color);
    for (line, index) in lines.iter().zip(0..) {
        sketch.text(
            line,
            Rect::from_origin_size((PADDING, top + PADDING / 2.0 + LINE * f64::from(index)), (width, LINE)),
            0.0,
            TEXT,
        );
    }
    bottom
}

fn verdict(state: &State, sketch: &mut Sketch, trial: &Trial, now: Instant) -> f64 {
    let (text, color) = match &trial.verdict.fault {
        Some(fault) => (format!("✗ {} fails: {fault}", trial.case.id), BAD),
        None => (format!("✓ {} passes", trial.case.id), GOOD),
    };
    let top = banner(state, sketch, &text, 0.0, color);
    let (index, half) = (trial.nearest(state.clock.time(now)), state.window().width() / 2.0);
    let (frame, count) = (&trial.case.frames[index], trial.case.frames.len());
    let score = trial
        .verdict
        .wrong
        .get(index)
        .map(|wrong| format!(": {wrong} wrong, {} allowed", frame.allowed))
        .unwrap_or_default();
    let strip = Rect { y0: top, y1: top + LINE + 4.0, ..state.window() };
    sketch.fill(&strip, GLASS);
    sketch.fill(&Rect::new(half - 1.0, top, half + 1.0, state.panel().y0), PANEL);
    sketch.text("svgplay", Rect { x1: half, ..strip }, 0.5, TEXT);
    sketch.text(
        &format!("Reference {} of {count} at {}{score}", index + 1, frame.time),
        Rect { x0: half + 4.0, ..strip },
        0.5,
        TEXT,
    );
    strip.y1
}

/// The box, the motion paths and the transform origin, each edged in white to show on any picture.
fn guides(sketch: &mut Sketch, element: &ElementState, density: f64) {
    let place = |point: &Point| (point.to_vec2() / density).to_point();
    let polyline = |points: &[Point]| -> BezPath {
        points
            .iter()
            .map(place)
            .enumerate()
            .map(|(index, point)| if index == 0 { PathEl::MoveTo(point) } else { PathEl::LineTo(point) })
            .collect()
    };
    let mut paths: Vec<(BezPath, Color)> =
        element.guides.routes.iter().map(|route| (polyline(route), ACCENT)).collect();
    let corners = &element.guides.corners;
    paths.push((polyline(&[corners, &corners[..corners.len().min(1)]].concat()), GUIDE));
    if let Some(origin) = element.guides.origin.as_ref().map(place) {
        let arms = [(9.0, 0.0), (0.0, 9.0)]
            .into_iter()
            .flat_map(|arm| kurbo::Shape::to_path(&Line::new(origin - arm, origin + arm), 0.1));
        paths.push((arms.chain(kurbo::Shape::to_path(&Circle::new(origin, 4.5), 0.1)).collect(), GUIDE));
    }
    for (path, color) in paths {
        sketch.stroke(&path, 3.0, Color::rgba(255, 255, 255, 150));
        sketch.stroke(&path, 1.5, color);
    }
}

fn values(state: &State, sketch: &mut Sketch, element: &ElementState, top: f64) {
    let mut rows: Vec<(&str, String)> =
        element.attributes.iter().map(|(name, value)| (name.as_str(), rounded(&value.animated))).collect();
    rows.extend(
        element.bbox.map(|[x, y, width, height]| ("box", format!("{width:.1} × {height:.1} at {x:.1}, {y:.1}"))),
    );
    rows.truncate(((state.panel().y0 - top - 4.0 * PADDING) / LINE - 1.0) as usize);
    let names = rows.iter().map(|(name, _)| QUIET.width(name)).fold(0.0, f64::max) + PADDING;
    let card = Rect::from_origin_size(
        (PADDING, top + PADDING),
        ((names + 240.0).min(state.window().width() - 2.0 * PADDING), LINE * (rows.len() + 1) as f64 + PADDING),
    );
    sketch.fill(&card.to_rounded_rect(6.0), GLASS);
    let line = |index: usize| {
        Rect::from_origin_size(
            (card.x0 + PADDING, card.y0 + PADDING / 2.0 + LINE * index as f64),
            (card.width() - 2.0 * PADDING, LINE),
        )
    };
    sketch.text(&printable(&element.name), line(0), 0.0, STRONG);
    for ((name, value), area) in rows.iter().zip((1..).map(line)) {
        sketch.text(name, area, 0.0, QUIET);
        sketch.text(value, Rect { x0: area.x0 + names, ..area }, 0.0, TEXT);
    }
}

/// A value with its numbers cut to two decimals, which is all that can be read while it plays.
fn rounded(value: &str) -> String {
    let mut decimals = None;
    let keep = |c: &char| {
        decimals = if *c == '.' { Some(0) } else { decimals.filter(|_| c.is_ascii_digit()).map(|count| count + 1) };
        decimals.is_none_or(|count| count <= 2)
    };
    printable(&value.chars().take(200).filter(keep).collect::<String>())
}

fn help(state: &State, sketch: &mut Sketch) {
    const COLUMN: f64 = 270.0;
    let window = state.window();
    let columns = if window.width() >= 1.5 * COLUMN { 2 } else { 1 };
    let rows = KEYS.len().div_ceil(columns) as f64;
    // In a small window it all shrinks to fit.
    let (width, height) = (COLUMN * columns as f64 + 3.0 * PADDING, 22.0 * (rows + 1.0) + 3.0 * PADDING);
    let fit = ((window.width() - PADDING) / width).min((window.height() - PADDING) / height).min(1.0);
    let card = Rect::from_center_size(window.center(), (width * fit, height * fit));
    sketch.fill(&window, Color::rgba(0, 0, 0, 110));
    sketch.fill(&card.to_rounded_rect(8.0), PANEL);
    let cell = |column: f64, row: f64, from: f64, to: f64| {
        let corner =
            card.origin() + ((2.0 * PADDING + COLUMN * column + from) * fit, (1.5 * PADDING + 22.0 * row) * fit);
        Rect::from_origin_size(corner, ((to - from) * fit, 22.0 * fit))
    };
    let style = |color, bold| Type { size: 12.0 * fit, color, bold };
    sketch.text("Keys", cell(0.0, 0.0, 0.0, COLUMN), 0.0, style(INK, true));
    for (index, (keys, meaning)) in KEYS.iter().enumerate() {
        let (column, row) = ((index as f64 / rows).floor(), 1.0 + index as f64 % rows);
        sketch.text(keys, cell(column, row, 0.0, 92.0), 0.0, style(ACCENT, true));
        sketch.text(meaning, cell(column, row, 96.0, COLUMN), 0.0, style(INK, false));
    }
}
