//! The keys, and what each action does.

use std::time::Instant;

use winit::keyboard::{Key, NamedKey};

use super::camera::Camera;
use super::state::{Action, State};
use crate::Time;

const STEPS_PER_SECOND: f64 = 30.0;

/// For the list that `?` shows.
pub const KEYS: [(&str, &str); 18] = [
    ("Space", "Play or pause"),
    (",  .", "One frame back or on"),
    ("←  →", "Seek 1 s; with Shift, 10 s"),
    ("Home", "Restart"),
    ("[  ]", "Slower or faster"),
    ("Backspace", "Normal speed"),
    ("r", "Reverse"),
    ("l", "Loop a file that ends"),
    ("n  p", "Next or previous file"),
    ("+  −  Wheel", "Zoom; drag to pan"),
    ("0  1", "Fit, or actual size"),
    ("f", "Full screen"),
    ("b", "Change the background"),
    ("t", "Timeline; click to pick"),
    ("h", "Hide the bar"),
    ("s", "Save this frame"),
    ("q", "Quit"),
    ("Ctrl + key", "If the file uses the key"),
];

pub fn action(key: &Key, shift: bool) -> Option<Action> {
    let far = if shift { 10.0 } else { 1.0 };
    Some(match key.as_ref() {
        Key::Named(NamedKey::Space) | Key::Character(" ") => Action::Toggle,
        Key::Named(NamedKey::Escape) => Action::Dismiss,
        Key::Named(NamedKey::ArrowLeft) => Action::Seek(-far),
        Key::Named(NamedKey::ArrowRight) => Action::Seek(far),
        Key::Named(NamedKey::Home) => Action::Restart,
        Key::Named(NamedKey::Backspace) => Action::NormalSpeed,
        Key::Named(NamedKey::PageDown) | Key::Character("n") => Action::Skip(1),
        Key::Named(NamedKey::PageUp) | Key::Character("p") => Action::Skip(-1),
        Key::Named(NamedKey::F11) | Key::Character("f") => Action::FullScreen,
        Key::Named(NamedKey::F1) | Key::Character("?") => Action::Help,
        Key::Character("q" | "Q") => Action::Quit,
        Key::Character(",") => Action::Step(-1),
        Key::Character(".") => Action::Step(1),
        Key::Character("[") => Action::Speed(-1),
        Key::Character("]") => Action::Speed(1),
        Key::Character("r") => Action::Reverse,
        Key::Character("l") => Action::Loop,
        Key::Character("+" | "=") => Action::Zoom(std::f64::consts::SQRT_2),
        Key::Character("-") => Action::Zoom(std::f64::consts::FRAC_1_SQRT_2),
        Key::Character("0") => Action::Fit,
        Key::Character("1") => Action::ActualSize,
        Key::Character("b") => Action::Backdrop,
        Key::Character("t") => Action::Panel,
        Key::Character("h") => Action::Bar,
        Key::Character("s") => Action::Save,
        _ => return None,
    })
}

impl State {
    /// Does what needs neither the window nor the worker.
    pub fn perform(&mut self, action: Action, now: Instant) {
        let (time, (viewport, stage)) = (self.clock.time(now), self.framing());
        match action {
            Action::Toggle => self.clock.toggle(now),
            Action::Step(direction) => {
                let next = self.stepped(time, direction);
                self.clock.adjust(now, |clock| clock.paused = true);
                self.clock.seek(next, now);
            }
            Action::Seek(seconds) => self.clock.seek(time + Time::from_secs(seconds), now),
            Action::Scrub(track) => {
                let share =
                    self.pointer.map_or(0.0, |pointer| ((pointer.x - track.x0) / track.width()).clamp(0.0, 0.9999));
                self.clock.seek(self.axis(now).length.scaled(share), now);
            }
            Action::Restart => self.clock.seek(Time::ZERO, now),
            Action::Speed(steps) => self.clock.shift_speed(steps, now),
            Action::NormalSpeed => self.clock.adjust(now, |clock| (clock.speed, clock.reversed) = (1.0, false)),
            Action::Reverse => self.clock.adjust(now, |clock| clock.reversed ^= true),
            Action::Loop => {
                self.clock.adjust(now, |clock| clock.looping ^= true);
                self.say(if self.clock.looping { "Files that end start again" } else { "Files that end stop" }, now);
            }
            Action::Zoom(factor) => {
                let at = self
                    .pointer
                    .map(|pointer| (pointer.to_vec2() * self.density).to_point())
                    .filter(|at| stage.to_rect().contains(*at));
                self.look(self.camera.zoomed(factor, at.unwrap_or(stage.to_rect().center()), viewport, stage), now);
            }
            Action::Fit => self.look(Camera::Fit, now),
            Action::ActualSize => self.look(Camera::Free(self.density, viewport.to_rect().center()), now),
            Action::Backdrop => self.backdrop = self.backdrop.next(),
            Action::Panel => self.panel_open ^= true,
            Action::Bar => self.bar_disabled ^= true,
            Action::Help => self.help_open ^= true,
            Action::Pick(name) => self.picked = Some(name).filter(|name| Some(name) != self.picked.as_ref()),
            Action::Dismiss if self.help_open => self.help_open = false,
            Action::Dismiss => self.panel_open &= self.picked.take().is_some(),
            Action::Quit | Action::FullScreen | Action::Skip(_) | Action::Save | Action::Nothing => {}
        }
    }

    fn look(&mut self, camera: Camera, now: Instant) {
        let (viewport, stage) = self.framing();
        self.camera = camera;
        self.say(format!("{:.0}%", camera.scale(viewport, stage) / self.density * 100.0), now);
    }

    /// The next frame of an export, or in a conformance case, the next reference.
    fn stepped(&self, time: Time, direction: i32) -> Time {
        if let Some(trial) = &self.item().trial {
            let times = trial.case.frames.iter().map(|frame| frame.time);
            return if direction > 0 {
                times.filter(|next| *next > time).min()
            } else {
                times.filter(|next| *next < time).max()
            }
            .unwrap_or(time);
        }
        let frames = time.as_secs() * STEPS_PER_SECOND;
        Time::from_secs(
            if direction > 0 { (frames + 1e-6).floor() + 1.0 } else { (frames - 1e-6).ceil() - 1.0 } / STEPS_PER_SECOND,
        )
    }
}
