//! One animation along time: its intervals, its keyframes, and what starts each interval.

use kurbo::{BezPath, Circle, Point, Rect};

use crate::viewer::model::TimeScale;
use crate::viewer::overlay::Align;
use crate::viewer::ui::icons;
use crate::viewer::ui::theme::{
    ACCENT, ACCENT_DIM, GUIDE, GUIDE_DIM, INK, MUTED, PANEL, SMALL, TRACK,
};
use crate::viewer::ui::widgets::Ui;
use crate::{ExplainedAnimation, Time};

/// How far a keyframe's mark may reach past an end of the lane.
pub const OVERHANG: f64 = 5.0;

const MARK_REACH: f64 = 3.5;
/// Keyframes that are closer together than this on average are not marked, nor are such links.
const MIN_MARK_SPACING: f64 = 5.0;

type TimeInterval = (Time, Option<Time>);

/// Each interval is a bar. The one that is playing is brighter.
pub fn draw(ui: &mut Ui, index: usize, row: Rect, scale: TimeScale, position: Time) {
    let explained = &ui.state.panel.animations()[index];
    let lane = Rect {
        y0: row.y0 + 6.0,
        y1: row.y1 - 6.0,
        ..scale.track
    };
    if explained.animation.intervals.is_empty() {
        let text = match explained.begin() {
            Some(begin) => format!("waits for {begin}"),
            None => "not begun".to_owned(),
        };
        ui.overlay
            .text(&text, lane.inflate(-5.0, 0.0), Align::Left, SMALL);
    }

    let plays = ui.state.panel.plays(index);
    for interval @ (begin, end) in in_view(explained, scale) {
        let end = end.unwrap_or(Time::MAX);
        let color = match (plays, (begin..end).contains(&position)) {
            (false, _) => TRACK,
            (true, true) => ACCENT,
            (true, false) => ACCENT_DIM,
        };
        let x0 = scale.x(begin.max(scale.start));
        let bar = Rect {
            x0,
            x1: scale.x(end.min(scale.end)).max(x0 + 1.5),
            ..lane
        };
        ui.overlay.fill(&bar.to_rounded_rect(2.0), color);

        let marks = keyframe_marks(explained, interval, scale, lane.center().y);
        ui.overlay.stroke(&marks, 1.5, PANEL);
        ui.overlay.fill(&marks, if plays { INK } else { MUTED });
    }
}

/// A line to the start of each interval, from the moment in another row that starts it.
pub fn draw_links(ui: &mut Ui, index: usize, scale: TimeScale, area_of: impl Fn(usize) -> Rect) {
    let panel = &ui.state.panel;
    let rows = ui.state.layout().rows();
    let mut last_x = f64::NEG_INFINITY;

    for (begin, _) in in_view(&panel.animations()[index], scale) {
        let to = Point::new(scale.x(begin), area_of(index).center().y);
        let is_crowded = to.x - std::mem::replace(&mut last_x, to.x) < MIN_MARK_SPACING;
        let Some((starter, time)) = panel.content.starter(index, begin).filter(|_| !is_crowded)
        else {
            continue;
        };

        // A row that is far out of view is only just out of view, as far as the line goes.
        let y = area_of(starter)
            .center()
            .y
            .min(rows.y1 + OVERHANG)
            .max(rows.y0 - OVERHANG);
        let from = Point::new(scale.x(time), y);
        let mut line = BezPath::new();
        line.move_to(from);
        line.curve_to(from + (8.0, 0.0), to - (12.0, 0.0), to - (MARK_REACH, 0.0));

        let is_chosen = panel
            .chosen
            .is_none_or(|chosen| chosen == index || chosen == starter);
        let color = if is_chosen { GUIDE } else { GUIDE_DIM };
        ui.overlay.stroke(&line, 1.25, color);
        ui.overlay.fill(&Circle::new(from, 2.0), color);
    }
}

fn in_view(explained: &ExplainedAnimation, scale: TimeScale) -> impl Iterator<Item = TimeInterval> {
    let intervals = explained.animation.intervals.iter().copied();
    intervals
        .filter(move |(begin, end)| *begin < scale.end && end.is_none_or(|end| end >= scale.start))
}

fn keyframe_marks(
    explained: &ExplainedAnimation,
    interval: TimeInterval,
    scale: TimeScale,
    y: f64,
) -> BezPath {
    let (begin, end) = interval;
    let count = explained.offsets(0).len();
    let length = explained
        .animation
        .iteration
        .unwrap_or(scale.end - scale.start);

    let mut marks = BezPath::new();
    if scale.width(length) < MIN_MARK_SPACING * count as f64 {
        return marks;
    }

    let (first, _) = explained.iteration_at(begin, scale.start);
    let (last, _) = explained.iteration_at(begin, end.map_or(scale.end, |end| end.min(scale.end)));
    for time in (first..=last).flat_map(|iteration| explained.keyframes(interval, iteration)) {
        if (scale.start..=scale.end).contains(&time) {
            marks.extend(icons::diamond(
                Point::new(scale.x(time).round(), y),
                MARK_REACH,
            ));
        }
    }
    marks
}
