//! The top of the panel: its buttons, and the ticks of time.

use kurbo::Rect;

use crate::Time;
use crate::viewer::model::{Action, PanelAction, TimeScale};
use crate::viewer::overlay::{Align, TextStyle};
use crate::viewer::ui::icons;
use crate::viewer::ui::theme::{CAUTION, MARGIN, MUTED, QUIET, RAISED, SMALL};
use crate::viewer::ui::widgets::{Ui, counted, take_right};

const BUTTON: f64 = 22.0;
const MIN_TICK_SPACING: f64 = 64.0;
const MAX_TICKS: u64 = 200;

pub fn draw(ui: &mut Ui, scale: TimeScale) {
    let ruler = Rect {
        y1: ui.state.layout().rows().y0,
        ..scale.track
    };
    draw_ticks(ui, scale, ruler);
    ui.areas.add(ruler, Action::Scrub(scale));

    let mut free = Rect {
        x0: MARGIN,
        x1: ruler.x0 - 8.0,
        ..ruler.inflate(0.0, -1.0)
    };
    for (label, factor) in [("+", 2.0), ("−", 0.5)] {
        let style = TextStyle {
            size: 14.0,
            ..QUIET
        };
        let action = Action::Panel(PanelAction::Zoom(factor));
        ui.text_button(take_right(&mut free, BUTTON), label, style, action);
    }
    for direction in [1, -1] {
        let area = take_right(&mut free, BUTTON);
        ui.button(area, Action::Panel(PanelAction::StepKeyframe(direction)));
        ui.overlay.fill(
            &icons::step_keyframe(area.center(), direction.into()),
            MUTED,
        );
    }
    draw_summary(ui, free);
}

fn draw_summary(ui: &mut Ui, area: Rect) {
    let panel = &ui.state.panel;
    match panel.silent().count() {
        0 => ui.overlay.text(
            &counted(panel.animations().len(), "animation"),
            area,
            Align::Left,
            QUIET,
        ),
        silent => {
            ui.button(area.inflate(4.0, 0.0), Action::Panel(PanelAction::PlayAll));
            let style = TextStyle {
                color: CAUTION,
                ..QUIET
            };
            ui.overlay
                .text(&format!("{silent} muted"), area, Align::Left, style);
        }
    }
}

/// Ticks are 1, 2 or 5 times a power of ten seconds apart.
fn draw_ticks(ui: &mut Ui, scale: TimeScale, ruler: Rect) {
    let seconds = (scale.end - scale.start).as_secs();
    let shortest = (seconds * MIN_TICK_SPACING / ruler.width().max(1.0)).max(1e-3);
    let decade = 10_f64.powf(shortest.log10().floor());
    let steps = [1.0, 2.0, 5.0, 10.0].map(|multiple| multiple * decade);
    let step = Time::from_secs(
        steps
            .into_iter()
            .find(|step| *step >= shortest)
            .unwrap_or(shortest),
    );

    let (first, _) = scale.start.periods(step);
    let times = (first..first + MAX_TICKS).map(|count| step.times(count));
    for time in times.filter(|time| (scale.start..scale.end).contains(time)) {
        let x = scale.x(time).round();
        ui.overlay.fill(
            &Rect::new(x, ruler.y0 + 6.0, x + 1.0, scale.track.y1),
            RAISED,
        );

        let label = time.to_string();
        let area = Rect {
            x0: x + 5.0,
            ..ruler
        };
        if SMALL.width(&label) < area.width() {
            ui.overlay.text(&label, area, Align::Left, SMALL);
        }
    }
}
