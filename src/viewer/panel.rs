//! The timeline panel: the warnings, then a row of intervals for each animation.

use std::time::Instant;

use kurbo::Rect;

use super::state::{Action, Axis, State, Targets};
use super::theme::{ACCENT, ACCENT_DIM, CAUTION, INK, PANEL, QUIET, RAISED, TEXT, TRACK};
use crate::error::printable;
use crate::sketch::{Sketch, Type};
use crate::{Animation, Time};

pub const ROW: f64 = 20.0;
const RULER: f64 = 24.0;
const MARGIN: f64 = 14.0;

pub fn height_for(rows: usize) -> f64 {
    RULER + ROW * rows.max(3) as f64 + 4.0
}

/// How many rows are in view.
fn capacity(panel: Rect) -> usize {
    ((panel.height() - RULER) / ROW) as usize
}

impl State {
    /// Scrolls by some rows, or to the first row of the picked element if `by` is `None`.
    pub fn scroll_panel(&mut self, by: Option<f64>) {
        let Some(info) = &self.info else { return };
        let shown = capacity(self.panel());
        let picked = info
            .animations
            .iter()
            .position(|animation| Some(&animation.target) == self.picked.as_ref())
            .map(|row| (row + info.warnings.len()) as f64);
        let wanted = by
            .map(|by| self.panel_scroll + by)
            .or(picked.map(|row| self.panel_scroll.clamp(row - shown.saturating_sub(1) as f64, row)));
        self.panel_scroll = wanted
            .unwrap_or(self.panel_scroll)
            .clamp(0.0, (info.animations.len() + info.warnings.len()).saturating_sub(shown) as f64);
    }
}

pub fn draw(state: &State, sketch: &mut Sketch, targets: &mut Targets, now: Instant) {
    let (panel, axis) = (state.panel(), state.axis(now));
    sketch.fill(&panel, PANEL);
    targets.push((panel, Action::Nothing));
    let Some(info) = &state.info else { return };
    let lanes = Rect { x0: MARGIN + (panel.width() * 0.34).min(300.0), x1: panel.x1 - MARGIN, ..panel };
    let ruler = Rect { y1: panel.y0 + RULER, ..lanes };
    let count = |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    let summary = count(info.animations.len(), "animation")
        + &if info.warnings.is_empty() {
            String::new()
        } else {
            format!(", {}", count(info.warnings.len(), "warning"))
        };
    sketch.text(&summary, Rect { x0: MARGIN, x1: lanes.x0 - 8.0, ..ruler }, 0.0, QUIET);
    ticks(sketch, axis, ruler, panel.y1);
    targets.push((ruler, Action::Scrub(lanes)));

    let (total, first) = (info.warnings.len() + info.animations.len(), state.panel_scroll as usize);
    for (place, index) in (first..total).take(capacity(panel)).enumerate() {
        let row = Rect::from_origin_size((0.0, ruler.y1 + ROW * place as f64), (panel.width(), ROW));
        if let Some(warning) = info.warnings.get(index) {
            sketch.fill(&row, PANEL);
            sketch.text(
                &format!("⚠ line {}: {}", warning.line, warning.message),
                row.inflate(-MARGIN, 0.0),
                0.0,
                Type { color: CAUTION, ..TEXT },
            );
            continue;
        }
        let animation = &info.animations[index - info.warnings.len()];
        let picked = state.picked.as_ref() == Some(&animation.target);
        if picked || state.pointer.is_some_and(|pointer| row.contains(pointer)) {
            sketch.fill(&row, RAISED);
        }
        let label = Rect { x0: MARGIN, x1: lanes.x0 - 10.0, ..row };
        let attribute =
            Rect { x0: label.x1 - (QUIET.width(&animation.attribute) + 1.0).min(label.width() / 2.0), ..label };
        let name = printable(animation.target.trim_start_matches("/svg/"));
        sketch.text(
            &name,
            Rect { x1: attribute.x0 - 6.0, ..label },
            0.0,
            Type { color: if picked { ACCENT } else { INK }, ..TEXT },
        );
        sketch.text(&animation.attribute, attribute, 1.0, QUIET);
        intervals(sketch, animation, axis, Rect { y0: row.y0 + 5.0, y1: row.y1 - 5.0, ..lanes });
        targets.push((row, Action::Pick(animation.target.clone())));
    }
    if total > capacity(panel) {
        let y = |row: usize| ruler.y1 + (panel.y1 - ruler.y1) * row as f64 / total as f64;
        sketch.fill(
            &Rect::new(panel.x1 - 6.0, y(first) - 4.0, panel.x1 - 3.0, y(first + capacity(panel))).to_rounded_rect(1.5),
            TRACK,
        );
    }
    let head = axis.x(axis.position, lanes);
    sketch.fill(&Rect::new(head - 0.75, panel.y0 + 4.0, head + 0.75, panel.y1), INK);
}

/// A tick at a round number of seconds, about every 80 units.
fn ticks(sketch: &mut Sketch, axis: Axis, ruler: Rect, bottom: f64) {
    let wanted = (axis.length.as_secs() * 70.0 / ruler.width().max(1.0)).max(1e-3);
    let decade = 10_f64.powf(wanted.log10().floor());
    let step = Time::from_secs(
        [1.0, 2.0, 5.0, 10.0]
            .into_iter()
            .map(|multiple| multiple * decade)
            .find(|step| *step >= wanted)
            .unwrap_or(wanted),
    );
    for time in (0..200).map(|count| step.times(count)).take_while(|time| *time < axis.length) {
        let x = axis.x(time, ruler).round();
        sketch.fill(&Rect::new(x, ruler.y0 + 6.0, x + 1.0, bottom), RAISED);
        if x + 40.0 < ruler.x1 {
            sketch.text(&time.to_string(), Rect { x0: x + 5.0, ..ruler }, 0.0, Type { size: 10.5, ..QUIET });
        }
    }
}

/// Each interval is a bar, with a notch at each repeat. The one that is playing is brighter.
fn intervals(sketch: &mut Sketch, animation: &Animation, axis: Axis, lane: Rect) {
    if animation.intervals.is_empty() {
        return sketch.text("not begun", Rect { x0: lane.x0 + 5.0, ..lane }, 0.0, Type { size: 10.5, ..QUIET });
    }
    for &(begin, end) in animation.intervals.iter().filter(|(begin, _)| *begin < axis.length) {
        let end = end.unwrap_or(Time::MAX);
        let bar =
            Rect { x0: axis.x(begin, lane), x1: (axis.x(end, lane) - 1.0).max(axis.x(begin, lane) + 1.5), ..lane };
        sketch.fill(&bar.to_rounded_rect(2.5), if (begin..end).contains(&axis.position) { ACCENT } else { ACCENT_DIM });
        let Some(iteration) = animation.iteration.filter(|iteration| iteration.ratio(axis.length) * lane.width() > 6.0)
        else {
            continue;
        };
        let passed = (-begin).periods(iteration).0;
        for time in
            (passed + 1..).map(|count| begin + iteration.times(count)).take_while(|time| *time < end.min(axis.length))
        {
            let x = axis.x(time, lane).round();
            sketch.fill(&Rect { x0: x, x1: x + 1.0, ..lane }, PANEL);
        }
    }
}
