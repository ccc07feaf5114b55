//! All that the window is showing.

use std::time::{Duration, Instant};

use kurbo::{Affine, Point, Size, Vec2};

use super::axis::TimeAxis;
use super::camera::{Camera, Framing};
use super::clock::Clock;
use super::layout::Layout;
use crate::Time;
use crate::error::{Error, Result};
use crate::viewer::playlist::{Counterpart, PlaylistItem};
use crate::viewer::worker::{Backdrop, DocumentInfo, DrawRequest, DrawnFrame};

/// How long the bar and a message stay after the last thing that the user did.
const LINGER: Duration = Duration::from_secs(2);

pub struct State {
    pub playlist: Vec<PlaylistItem>,
    pub index: usize,
    pub info: Option<DocumentInfo>,
    /// Why the file did not load. The last good version may still be playing.
    pub load_error: Option<String>,
    pub draw_error: Option<String>,
    pub frame: Option<DrawnFrame>,
    pub clock: Clock,
    pub(super) camera: Camera,
    pub(super) backdrop: Backdrop,
    /// In pixels.
    pub size: (u32, u32),
    /// Pixels to a unit of the interface.
    pub density: f64,
    /// In units of the interface.
    pub pointer: Option<Point>,
    pub last_activity: Option<Instant>,
    pub(super) bar_disabled: bool,
    pub panel_open: bool,
    /// The first row in view.
    pub panel_scroll: f64,
    pub help_open: bool,
    /// The id or the path of an element.
    pub picked: Option<String>,
    pub message: Option<Message>,
}

pub struct Message {
    pub text: String,
    pub until: Instant,
}

impl State {
    pub fn new(playlist: Vec<PlaylistItem>, clock: Clock) -> Self {
        Self {
            playlist,
            index: 0,
            info: None,
            load_error: None,
            draw_error: None,
            frame: None,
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

    pub fn item(&self) -> &PlaylistItem {
        &self.playlist[self.index]
    }

    /// Moves to another item, which is not loaded yet.
    pub fn select(&mut self, index: usize) {
        self.index = index;
        self.info = None;
        self.picked = None;
        self.camera = Camera::Fit;
        self.panel_scroll = 0.0;
    }

    /// Takes in the result of loading. A new item starts at `start`, and a reloaded one goes on
    /// from where it was.
    pub fn set_loaded(&mut self, loaded: Result<DocumentInfo>, start: Time, now: Instant) {
        if self.info.is_none() {
            let comparison = self.item().comparison.as_ref();
            self.clock.restart(
                comparison.map_or(start, |comparison| comparison.opening_time()),
                now,
            );
            self.last_activity = Some(now);
            if loaded.is_err() {
                self.frame = None;
            }
        }

        self.load_error = loaded.as_ref().err().map(Error::to_string);
        if let Ok(info) = loaded {
            self.set_info(info, now);
        }
    }

    pub fn set_info(&mut self, info: DocumentInfo, now: Instant) {
        // A case's references may lie past the end of its animations.
        let runs_past_end = info.is_interactive()
            || matches!(self.item().counterpart(), Some(Counterpart::References(..)));
        self.clock.set_timing(info.timing, runs_past_end, now);
        self.info = Some(info);
        self.scroll_panel(0.0);
    }

    pub fn set_drawn(&mut self, drawn: Result<DrawnFrame>) {
        self.draw_error = drawn.as_ref().err().map(Error::to_string);
        self.frame = drawn.ok();
    }

    pub fn has_area(&self) -> bool {
        self.size.0 > 0 && self.size.1 > 0
    }

    pub fn layout(&self) -> Layout {
        let size = Size::new(self.size.0.into(), self.size.1.into()) / self.density;
        Layout::new(size, self.panel_open.then(|| self.panel_rows()))
    }

    /// The warnings come first, and then the animations.
    pub fn panel_rows(&self) -> usize {
        let rows = |info: &DocumentInfo| info.document.warnings().len() + info.animations.len();
        self.info.as_ref().map_or(0, rows)
    }

    pub fn scroll_panel(&mut self, rows: f64) {
        let last = self
            .panel_rows()
            .saturating_sub(self.layout().visible_rows());
        self.panel_scroll = (self.panel_scroll + rows).clamp(0.0, last as f64);
    }

    /// Picks an element, and scrolls no further than it takes to show its first row.
    pub fn pick_and_reveal(&mut self, name: Option<String>) {
        self.picked = name;
        let (Some(info), Some(name)) = (&self.info, &self.picked) else {
            return;
        };
        let Some(index) = info.animations.iter().position(|row| row.target == *name) else {
            return;
        };

        let row = (info.document.warnings().len() + index) as f64;
        let rows_above = self.layout().visible_rows().saturating_sub(1) as f64;
        self.panel_scroll = self.panel_scroll.clamp(row - rows_above, row);
        self.scroll_panel(0.0);
    }

    /// The pixels above the panel.
    fn canvas_size(&self) -> (u32, u32) {
        let height = (self.layout().panel.y0 * self.density).round() as u32;
        (self.size.0.max(1), height.clamp(1, self.size.1.max(1)))
    }

    /// In a comparison, the document has one pane of the canvas.
    pub(super) fn framing(&self) -> Framing {
        let (width, height) = self.canvas_size();
        let pane_width = f64::from(width) / f64::from(self.item().panes());

        let canvas = Size::new(pane_width, height.into());
        Framing {
            viewport: self.info.as_ref().map_or(canvas, |info| info.viewport),
            canvas,
        }
    }

    /// From the viewport to pixels.
    pub fn camera_transform(&self) -> Affine {
        self.camera.transform(self.framing())
    }

    /// From units of the interface to pixels.
    pub fn to_pixels(&self, point: Point) -> Point {
        (point.to_vec2() * self.density).to_point()
    }

    /// Pans by a distance in units of the interface.
    pub fn pan(&mut self, by: Vec2) {
        self.camera = self.camera.panned(by * self.density, self.framing());
    }

    pub fn draw_request(&self, now: Instant) -> DrawRequest {
        DrawRequest {
            time: self.clock.time(now),
            size: self.canvas_size(),
            camera: self.camera_transform(),
            backdrop: self.backdrop,
            density: self.density,
            picked: self.picked.clone().filter(|_| self.panel_open),
        }
    }

    pub fn time_axis(&self, now: Instant) -> TimeAxis {
        let time = self.clock.time(now);
        match &self.info {
            Some(info) => TimeAxis::new(info.timing, info.is_interactive(), time),
            None => TimeAxis {
                length: Time::ZERO,
                loop_start: None,
                position: time,
            },
        }
    }

    /// When the bar hides, if it is there only because the user has just done something.
    pub fn bar_deadline(&self, now: Instant) -> Option<Instant> {
        self.last_activity
            .map(|last| last + LINGER)
            .filter(|deadline| now < *deadline)
    }

    pub fn shows_bar(&self, now: Instant) -> bool {
        let is_pointed_at = self
            .pointer
            .is_some_and(|pointer| self.layout().bar.contains(pointer));
        let is_wanted = self.clock.paused || is_pointed_at || self.bar_deadline(now).is_some();
        self.panel_open || (is_wanted && !self.bar_disabled)
    }

    pub fn show_message(&mut self, text: impl Into<String>, now: Instant) {
        self.message = Some(Message {
            text: text.into(),
            until: now + LINGER,
        });
    }

    pub fn title(&self, now: Instant) -> String {
        let mut title = self.item().name.clone();
        if self.playlist.len() > 1 {
            title += &format!(" ({}/{})", self.index + 1, self.playlist.len());
        }
        if self.clock.paused {
            title += &format!(", paused at {:.3}s", self.clock.time(now).as_secs());
        }
        title + " - svgplay"
    }
}
