//! What each action does to the state.

use std::time::Instant;

use super::action::{Action, GalleryAction};
use super::camera::Camera;
use super::dialog::Dialog;
use super::marks::{LoopMark, LoopMarks};
use super::perform_in_panel::{choose_next, perform_in_panel};
use super::state::{State, ViewerMode};
use crate::viewer::playlist::Counterpart;
use crate::{Moment, Time};

/// Stepping goes through the frames of an export at its default rate.
const STEPS_PER_SECOND: f64 = 30.0;

const MAX_TYPED_CHARACTERS: usize = 400;

/// Does what needs neither the window nor a worker, and returns what is left to do.
pub fn perform(state: &mut State, action: Action, now: Instant) -> Option<Action> {
    if state.dialog == Some(Dialog::Menu) && action != Action::Nothing {
        state.dialog = None;
        if matches!(action, Action::Dismiss | Action::ToggleMenu) {
            return None;
        }
    }

    let action = perform_in_dialog(state, action, now)?;
    match action {
        Action::NextBackdrop => state.next_backdrop(now),
        Action::SwitchColorScheme if state.item().comparison.is_some() => {
            state.show_message("A comparison keeps the scheme that it was made in", now)
        }
        Action::SwitchColorScheme => {
            state.switch_color_scheme(now);
            return Some(action);
        }
        Action::AskForExport if state.info.is_some() || state.mode == ViewerMode::Gallery => {
            state.dialog = Some(Dialog::Export)
        }
        Action::ToggleMenu => state.dialog = Some(Dialog::Menu),
        Action::Dismiss if state.export.progress.is_some() => return Some(Action::CancelExport),
        _ if state.mode == ViewerMode::Gallery => return perform_in_gallery(state, action, now),
        _ => {
            let action = perform_on_clock(state, action, now)?;
            return perform_on_view(state, action, now);
        }
    }
    None
}

fn perform_in_dialog(state: &mut State, action: Action, now: Instant) -> Option<Action> {
    let side_in_window = state.side_in_window();
    let export = &mut state.export;
    match (&mut state.dialog, action) {
        (Some(_), Action::Dismiss) => state.dialog = None,

        (Some(Dialog::GoTo(text)), Action::Type(typed)) => append(text, &typed),
        (Some(Dialog::GoTo(text)), Action::Erase) => _ = text.pop(),
        (Some(Dialog::GoTo(text)), Action::Confirm) => match text.trim().parse::<Moment>() {
            Ok(moment) => {
                let time = state.info.as_ref()?.clip.time(moment);
                state.dialog = None;
                state.pause_at(time, now);
            }
            Err(error) => state.show_message(error.to_string(), now),
        },

        (_, Action::FocusExportField(field)) => export.focus = field,
        (_, Action::SetExportField(field, text)) => {
            export.focus = field;
            export.choices[field] = text;
        }
        (Some(Dialog::Export), Action::Move(by, 0)) => export.step(by, side_in_window),
        (Some(Dialog::Export), Action::Move(_, by)) => export.move_focus(by),
        (Some(Dialog::Export), Action::Type(typed)) => append(export.typed_text()?, &typed),
        (Some(Dialog::Export), Action::Erase) => _ = export.typed_text()?.pop(),
        (Some(Dialog::Export), Action::Confirm) => return Some(Action::StartExport),
        (_, other) => return Some(other),
    }
    None
}

fn perform_in_gallery(state: &mut State, action: Action, now: Instant) -> Option<Action> {
    let grid = state.gallery_grid();
    let gallery = &mut state.gallery;
    let filter_before = gallery.filter.clone();

    match action {
        Action::PlayOrPause => gallery.clock.toggle(now),
        Action::Confirm => return gallery.chosen_item().map(Action::Open),
        Action::Move(columns, rows) => {
            let by = columns.saturating_add(rows.saturating_mul(grid.columns as isize));
            gallery.choose(gallery.chosen.saturating_add_signed(by), grid);
        }

        Action::Gallery(GalleryAction::StartFilter) => _ = gallery.filter.get_or_insert_default(),
        Action::Type(typed) => append(gallery.filter.get_or_insert_default(), &typed),
        Action::Erase => _ = gallery.filter.take_if(|filter| filter.pop().is_none()),
        Action::Dismiss => gallery.filter = None,

        Action::Gallery(GalleryAction::Scroll(by)) => gallery.scroll_to(gallery.scroll + by, grid),
        Action::Gallery(GalleryAction::DragScroll(track)) => {
            let share = (state.pointer?.y - track.y0) / track.height().max(1.0);
            let middle = share * grid.height(gallery.matches.len());
            gallery.scroll_to(middle - grid.body.height() / 2.0, grid);
        }

        Action::Open(_) | Action::StartExport | Action::CancelExport => return Some(action),
        _ => {}
    }

    if gallery.filter != filter_before {
        let kept = gallery.chosen_item().filter(|_| gallery.filter.is_none());
        gallery.apply_filter(&state.playlist, kept, grid);
    }
    None
}

fn perform_on_clock(state: &mut State, action: Action, now: Instant) -> Option<Action> {
    let time = state.clock.time(now);
    match action {
        Action::PlayOrPause => state.clock.toggle(now),
        Action::Step(direction) => state.pause_at(stepped(state, time, direction), now),
        Action::Seek(seconds) => state.clock.seek(time + Time::from_secs(seconds), now),
        Action::Scrub(scale) => state.clock.seek(scale.time_at(state.pointer?.x), now),
        Action::Restart => state.clock.seek(Time::ZERO, now),

        Action::ChangeSpeed(steps) => state.clock.change_speed(steps, now),
        Action::NormalSpeed => state.clock.adjust(now, |clock| {
            clock.speed = 1.0;
            clock.reversed = false;
        }),
        Action::Reverse => state
            .clock
            .adjust(now, |clock| clock.reversed = !clock.reversed),
        Action::ToggleLooping => {
            state
                .clock
                .adjust(now, |clock| clock.looping = !clock.looping);
            let outcome = if state.clock.looping {
                "start again"
            } else {
                "stop"
            };
            state.show_message(format!("Files that end {outcome}"), now);
        }

        Action::SetMark(mark) => {
            // At the end of a loop the time is that of its start.
            let axis = state.time_axis(now);
            let is_at_end =
                mark == LoopMark::B && axis.position == axis.loop_start.unwrap_or_default();
            let time = if is_at_end {
                axis.length
            } else {
                axis.position
            };
            state.change_marks(now, |marks| marks.set(mark, time));
        }
        Action::DragMark(mark, scale) => {
            let time = scale.time_at(state.pointer?.x);
            state.change_marks(now, |marks| marks.drag(mark, time));
        }
        Action::ClearMarks => state.change_marks(now, |marks| *marks = LoopMarks::default()),
        other => return Some(other),
    }
    None
}

fn perform_on_view(state: &mut State, action: Action, now: Instant) -> Option<Action> {
    match action {
        Action::Zoom(factor) => zoom(state, factor, now),
        Action::Fit => set_camera(state, Camera::Fit, now),
        Action::ActualSize => {
            let center = state.framing().viewport.to_rect().center();
            set_camera(
                state,
                Camera::Free {
                    scale: state.density,
                    center,
                },
                now,
            );
        }

        Action::ToggleOnionSkins => state.shows_onion_skins = !state.shows_onion_skins,
        Action::ToggleProbe => state.shows_probe = !state.shows_probe,
        Action::TogglePanel => state.panel.is_open = !state.panel.is_open,
        Action::ToggleBar => state.bar_disabled = !state.bar_disabled,
        Action::AskForTime if state.info.is_some() => {
            state.dialog = Some(Dialog::GoTo(String::new()))
        }

        Action::Panel(action) => perform_in_panel(state, action, now),
        Action::Move(_, rows) => choose_next(state, rows),
        Action::Pick(name) => {
            let is_picked = state.picked.as_ref() == Some(&name) && state.panel.chosen.is_none();
            state.picked = (!is_picked).then_some(name);
            state.panel.choose(None);
        }

        Action::Dismiss if state.panel.is_open && state.picked.is_some() => {
            state.picked = None;
            state.panel.choose(None);
        }
        Action::Dismiss if state.playlist.len() > 1 || state.came_from_gallery => {
            return Some(Action::ShowGallery);
        }
        Action::Dismiss => state.panel.is_open = false,
        other => return Some(other),
    }
    None
}

fn append(text: &mut String, typed: &str) {
    let room = MAX_TYPED_CHARACTERS.saturating_sub(text.chars().count());
    text.extend(
        typed
            .chars()
            .filter(|character| !character.is_control())
            .take(room),
    );
}

/// Zooms at the pointer, or at the middle if the pointer is elsewhere.
fn zoom(state: &mut State, factor: f64, now: Instant) {
    let framing = state.framing();
    let at = state
        .pointer_on_canvas()
        .unwrap_or(framing.canvas.to_rect().center());
    set_camera(state, state.camera.zoomed(factor, at, framing), now);
}

fn set_camera(state: &mut State, camera: Camera, now: Instant) {
    state.camera = camera;
    let percent = camera.scale(state.framing()) / state.density * 100.0;
    state.show_message(format!("{percent:.0}%"), now);
}

/// The next frame of an export, or in a conformance case, the next reference.
fn stepped(state: &State, time: Time, direction: i32) -> Time {
    if let Some(Counterpart::References(references)) = state.item().counterpart() {
        let times = references.times().into_iter();
        let next = if direction > 0 {
            times.filter(|other| *other > time).min()
        } else {
            times.filter(|other| *other < time).max()
        };
        return next.unwrap_or(time);
    }

    // A time that is on a frame but for rounding counts as on it.
    const ROUNDING: f64 = 1e-6;
    let frames = time.as_secs() * STEPS_PER_SECOND;
    let next = if direction > 0 {
        (frames + ROUNDING).floor() + 1.0
    } else {
        (frames - ROUNDING).ceil() - 1.0
    };
    Time::from_secs(next / STEPS_PER_SECOND)
}
