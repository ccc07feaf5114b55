//! What each action does to the state.

use std::time::Instant;

use super::action::Action;
use super::camera::Camera;
use super::state::State;
use crate::Time;
use crate::viewer::playlist::Counterpart;

/// Stepping goes through the frames of an export at its default rate.
const STEPS_PER_SECOND: f64 = 30.0;

/// Does what needs neither the window nor the worker.
pub fn perform(state: &mut State, action: Action, now: Instant) {
    let time = state.clock.time(now);
    match action {
        Action::PlayOrPause => state.clock.toggle(now),
        Action::Step(direction) => {
            let next = stepped(state, time, direction);
            state.clock.adjust(now, |clock| clock.paused = true);
            state.clock.seek(next, now);
        }
        Action::Seek(seconds) => state.clock.seek(time + Time::from_secs(seconds), now),
        Action::Scrub(track) => {
            let x = state.pointer.map_or(track.x0, |pointer| pointer.x);
            state
                .clock
                .seek(state.time_axis(now).time_at(x, track), now);
        }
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

        Action::NextBackdrop => state.backdrop = state.backdrop.next(),
        Action::TogglePanel => state.panel_open = !state.panel_open,
        Action::ToggleBar => state.bar_disabled = !state.bar_disabled,
        Action::ToggleHelp => state.help_open = !state.help_open,

        Action::Pick(name) if state.picked.as_ref() == Some(&name) => state.picked = None,
        Action::Pick(name) => state.picked = Some(name),
        Action::Dismiss if state.help_open => state.help_open = false,
        Action::Dismiss if state.picked.is_some() => state.picked = None,
        Action::Dismiss => state.panel_open = false,

        Action::Quit | Action::ToggleFullScreen | Action::Skip(_) | Action::Save => {}
        Action::Nothing => {}
    }
}

/// Zooms at the pointer, or at the middle if the pointer is elsewhere.
fn zoom(state: &mut State, factor: f64, now: Instant) {
    let framing = state.framing();
    let canvas = framing.canvas.to_rect();
    let pointer = state.pointer.map(|pointer| state.to_pixels(pointer));
    let at = pointer
        .filter(|pointer| canvas.contains(*pointer))
        .unwrap_or(canvas.center());
    set_camera(state, state.camera.zoomed(factor, at, framing), now);
}

fn set_camera(state: &mut State, camera: Camera, now: Instant) {
    state.camera = camera;
    let percent = camera.scale(state.framing()) / state.density * 100.0;
    state.show_message(format!("{percent:.0}%"), now);
}

/// The next frame of an export, or in a conformance case, the next reference.
fn stepped(state: &State, time: Time, direction: i32) -> Time {
    if let Some(Counterpart::References(_, case)) = state.item().counterpart() {
        let times = case.frames.iter().map(|frame| frame.time);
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
