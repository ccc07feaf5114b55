//! What each action on the timeline panel does to the state.

use std::time::Instant;

use super::action::PanelAction;
use super::state::State;
use crate::Time;

pub fn perform_in_panel(state: &mut State, action: PanelAction, now: Instant) {
    let visible_rows = state.layout().visible_rows();
    let pointer = state.pointer.unwrap_or_default();
    let panel = &mut state.panel;

    match action {
        PanelAction::Choose(index) if panel.chosen == Some(index) => {
            panel.choose(None);
            state.picked = None;
        }
        PanelAction::Choose(index) => choose(state, index),
        PanelAction::Mute(index) | PanelAction::PlayAlone(index) => {
            match index
                .or(panel.chosen)
                .filter(|index| *index < panel.animations().len())
            {
                Some(index) if matches!(action, PanelAction::Mute(_)) => panel.toggle_muted(index),
                Some(index) => panel.toggle_alone(index),
                None => {
                    panel.is_open = true;
                    state.show_message("Choose a row of the timeline first", now);
                }
            }
        }
        PanelAction::PlayAll => panel.play_all(),
        PanelAction::StepKeyframe(direction) => step_keyframe(state, direction, now),
        PanelAction::Zoom(factor) => zoom(state, factor, now),
        PanelAction::Pan(share) => {
            let shown = panel.shown.clone();
            panel.center_on(shown.start.midpoint(shown.end) + share * (shown.end - shown.start));
        }
        PanelAction::Scroll(rows) => panel.scroll_to(panel.scroll + rows, visible_rows),
        PanelAction::DragRows(track) => {
            let row = (pointer.y - track.y0) / track.height().max(1.0) * panel.rows.len() as f64;
            panel.scroll_to(row - visible_rows as f64 / 2.0, visible_rows);
        }
        PanelAction::DragTime(track) => {
            panel.center_on((pointer.x - track.x0) / track.width().max(1.0))
        }
    }
}

/// Opens the panel if need be, and chooses an animation so many below the chosen one.
pub fn choose_next(state: &mut State, by: isize) {
    state.panel.is_open = true;
    let last = state.panel.animations().len().saturating_sub(1);
    let next = state
        .panel
        .chosen
        .map(|chosen| chosen.saturating_add_signed(by));
    choose(state, next.unwrap_or(0).min(last));
}

fn choose(state: &mut State, index: usize) {
    // A click may be on a row that a reload has just taken away.
    let Some(key) = state.panel.content.keys.get(index) else {
        return;
    };

    state.picked = Some(key.target.clone());
    state.panel.choose(Some(index));
    let visible_rows = state.layout().visible_rows();
    state.panel.reveal(index, visible_rows);
}

fn step_keyframe(state: &mut State, direction: i32, now: Instant) {
    // Back from the very start of a loop is back from its end.
    let axis = state.time_axis(now);
    let wraps = direction < 0 && axis.position == Time::ZERO && axis.loop_start == Some(Time::ZERO);
    let position = if wraps { axis.length } else { axis.position };

    let next = state
        .panel
        .next_keyframe(position, direction, state.picked.as_deref());
    state.pause_at(next.unwrap_or(position), now);
}

/// Zooms at the pointer, or at the current time if the pointer is elsewhere.
fn zoom(state: &mut State, factor: f64, now: Instant) {
    let axis = state.time_axis(now);
    let scale = state.panel_scale(now);
    let below_ruler = scale.track.intersect(state.layout().rows());

    let time = match state.pointer {
        Some(pointer) if below_ruler.contains(pointer) => scale.time_at(pointer.x),
        _ => axis.position,
    };
    state.panel.is_open = true;
    state.panel.zoom(factor, axis.share(time));
}
