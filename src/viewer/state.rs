//! What the window is showing, and how it is laid out.

use std::time::{Duration, Instant};

use kurbo::{Affine, Point, Rect, Size};

use super::Item;
use super::camera::Camera;
use super::clock::Clock;
use super::theme::Backdrop;
use super::worker::{Info, Request, Shot};
use crate::Time;
use crate::export::natural_range;

pub const BAR_HEIGHT: f64 = 52.0;
/// How long the bar and a message stay after the last thing that the user did.
pub const LINGER: Duration = Duration::from_millis(2000);

pub struct State {
    pub items: Vec<Item>,
    pub index: usize,
    pub info: Option<Info>,
    /// Why the file did not load. The last good version may still be playing.
    pub load_error: Option<String>,
    pub draw_error: Option<String>,
    pub shot: Option<(Request, Shot)>,
    pub clock: Clock,
    pub camera: Camera,
    pub backdrop: Backdrop,
    /// In pixels.
    pub size: (u32, u32),
    /// Pixels to a unit of the interface.
    pub density: f64,
    /// In units of the interface.
    pub pointer: Option<Point>,
    pub last_activity: Option<Instant>,
    pub bar_disabled: bool,
    pub panel_open: bool,
    pub panel_scroll: f64,
    pub help_open: bool,
    pub picked: Option<String>,
    pub message: Option<(String, Instant)>,
}

/// Something that the user can ask for, by a key or by a click on the interface.
#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Quit,
    Dismiss,
    Toggle,
    Step(i32),
    Seek(f64),
    /// Dragging across this area seeks.
    Scrub(Rect),
    Restart,
    Speed(isize),
    NormalSpeed,
    Reverse,
    Loop,
    Zoom(f64),
    Fit,
    ActualSize,
    FullScreen,
    Backdrop,
    Skip(isize),
    Panel,
    Bar,
    Help,
    Save,
    Pick(String),
    /// A part of the interface that only keeps a click from the document.
    Nothing,
}

/// The parts of the interface that take clicks, topmost last.
pub type Targets = Vec<(Rect, Action)>;

/// The stretch of time that the scrubber and the timeline show.
#[derive(Clone, Copy)]
pub struct Axis {
    pub length: Time,
    /// Where the loop starts, if the document has one. It ends with the axis.
    pub loop_start: Option<Time>,
    /// The current time, folded into the loop.
    pub position: Time,
}

impl Axis {
    pub fn x(self, time: Time, track: Rect) -> f64 {
        track.x0 + time.ratio(self.length).clamp(0.0, 1.0) * track.width()
    }
}

impl State {
    pub fn new(items: Vec<Item>, clock: Clock) -> Self {
        Self {
            items,
            index: 0,
            info: None,
            load_error: None,
            draw_error: None,
            shot: None,
            clock,
            camera: Camera::Fit,
            backdrop: Backdrop::Light,
            size: (0, 0),
            density: 1.0,
            pointer: None,
            last_activity: None,
            bar_disabled: false,
            panel_open: false,
            panel_scroll: 0.0,
            help_open: false,
            picked: None,
            message: None,
        }
    }

    /// Takes in the result of loading. A new item starts at `start`, and a reloaded one goes on from where it was.
    pub fn loaded(&mut self, loaded: crate::error::Result<Info>, start: Time, now: Instant) {
        if self.info.is_none() {
            self.clock.restart(self.item().trial.as_ref().map_or(start, |trial| trial.opening()), now);
            (self.last_activity, self.shot) = (Some(now), self.shot.take().filter(|_| loaded.is_ok()));
        }
        self.load_error = loaded.as_ref().err().map(crate::Error::to_string);
        if let Ok(info) = loaded {
            // A case's references may lie past the end of its animations.
            self.clock.follow(info.timing, info.is_interactive() || self.item().trial.is_some(), now);
            self.info = Some(info);
            self.scroll_panel(Some(0.0));
        }
    }

    pub fn item(&self) -> &Item {
        &self.items[self.index]
    }

    /// The window, in units of the interface.
    pub fn window(&self) -> Rect {
        (Size::new(self.size.0.into(), self.size.1.into()) / self.density).to_rect()
    }

    pub fn bar(&self) -> Rect {
        Rect { y0: self.window().y1 - BAR_HEIGHT, ..self.window() }
    }

    /// It has no height while it is closed.
    pub fn panel(&self) -> Rect {
        let (bar, rows) =
            (self.bar(), self.info.as_ref().map_or(0, |info| info.animations.len() + info.warnings.len()));
        let height = super::panel::height_for(rows).min(bar.y0 * 0.42).max(0.0);
        if self.panel_open {
            Rect { y0: (bar.y0 - height).round(), y1: bar.y0, ..bar }
        } else {
            Rect { y0: bar.y1, ..bar }
        }
    }

    /// The pixels above the panel.
    pub fn stage_pixels(&self) -> (u32, u32) {
        (self.size.0.max(1), ((self.panel().y0 * self.density).round() as u32).clamp(1, self.size.1.max(1)))
    }

    /// The viewport, and the pixels that the camera fits it to, which are half the stage beside a reference.
    pub fn framing(&self) -> (Size, Size) {
        let ((width, height), share) = (self.stage_pixels(), if self.item().trial.is_some() { 0.5 } else { 1.0 });
        let stage = Size::new(f64::from(width) * share, height.into());
        (self.info.as_ref().map_or(stage, |info| info.viewport), stage)
    }

    /// From the viewport to pixels.
    pub fn view(&self) -> Affine {
        let (viewport, stage) = self.framing();
        self.camera.transform(viewport, stage)
    }

    pub fn request(&self, now: Instant) -> Request {
        let picked = self.picked.clone().filter(|_| self.panel_open);
        Request {
            time: self.clock.time(now),
            size: self.stage_pixels(),
            camera: self.view(),
            backdrop: self.backdrop,
            density: self.density,
            picked,
        }
    }

    pub fn axis(&self, now: Instant) -> Axis {
        let time = self.clock.time(now);
        let Some(info) = &self.info else { return Axis { length: Time::ZERO, loop_start: None, position: time } };
        let (start, length, capped) = natural_range(info.timing);
        if info.timing.repeat.is_some() && capped.is_none() {
            let position = if time > start { start + (time - start).periods(length).1 } else { time };
            return Axis { length: start + length, loop_start: Some(start), position };
        }
        let step = Time::from_secs(10.0);
        let open = info.timing.duration.is_none() || info.is_interactive();
        Axis {
            length: if open { length.max(step.times(time.periods(step).0 + 1)) } else { length },
            loop_start: None,
            position: time,
        }
    }

    /// When the bar hides, if it is there only because the user has just done something.
    pub fn bar_deadline(&self, now: Instant) -> Option<Instant> {
        self.last_activity.map(|last| last + LINGER).filter(|deadline| now < *deadline)
    }

    pub fn shows_bar(&self, now: Instant) -> bool {
        let pointed_at = self.pointer.is_some_and(|pointer| self.bar().contains(pointer));
        self.panel_open || !self.bar_disabled && (self.clock.paused || pointed_at || self.bar_deadline(now).is_some())
    }

    pub fn say(&mut self, message: impl Into<String>, now: Instant) {
        self.message = Some((message.into(), now + LINGER));
    }

    pub fn title(&self, now: Instant) -> String {
        let place =
            if self.items.len() > 1 { format!(" ({}/{})", self.index + 1, self.items.len()) } else { String::new() };
        let paused = if self.clock.paused {
            format!(", paused at {:.3}s", self.clock.time(now).as_secs())
        } else {
            String::new()
        };
        format!("{}{place}{paused} - svgplay", self.item().name)
    }
}
