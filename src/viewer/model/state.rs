//! All that the viewer is showing.

use std::time::{Duration, Instant};

use kurbo::{Affine, Point, Size, Vec2};

use super::axis::{TimeAxis, TimeScale};
use super::camera::{Camera, Framing};
use super::clock::Clock;
use super::dialog::Dialog;
use super::export_form::ExportForm;
use super::gallery::Gallery;
use super::layout::{GalleryGrid, Layout};
use super::marks::LoopMarks;
use super::panel::TimelinePanel;
use crate::viewer::export::{ExportRequest, ExportSubject};
use crate::viewer::folders::new_places;
use crate::viewer::playlist::{Counterpart, PlaylistItem};
use crate::viewer::worker::{
    AnimationRows, Backdrop, DocumentInfo, DrawRequest, DrawnFrame, ThumbnailRequest,
};
use crate::{ColorScheme, Error, Moment, Result, Time};

/// How long the bar and a message stay after the last thing that the user did.
const LINGER: Duration = Duration::from_secs(2);
/// A message stays this much longer for each of its characters.
const READING_TIME: Duration = Duration::from_millis(40);

/// Onion skins are this far apart at the normal speed.
const ONION_SKIN_SECONDS: f64 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ViewerMode {
    Gallery,
    Document,
}

pub struct State {
    pub playlist: Vec<PlaylistItem>,
    pub index: usize,
    pub mode: ViewerMode,
    pub gallery: Gallery,
    pub(super) came_from_gallery: bool,

    pub info: Option<DocumentInfo>,
    /// Why the file did not load. The last good version may still be playing.
    pub load_error: Option<String>,
    pub draw_error: Option<String>,
    pub frame: Option<DrawnFrame>,

    pub clock: Clock,
    pub marks: LoopMarks,
    pub(super) camera: Camera,
    /// `None` for the one that suits each document.
    pub(super) chosen_backdrop: Option<Backdrop>,
    pub shows_onion_skins: bool,
    pub shows_probe: bool,
    /// The id or the path of an element.
    pub picked: Option<String>,

    /// In pixels.
    pub size: (u32, u32),
    /// Pixels to a unit of the interface.
    pub density: f64,
    /// In units of the interface.
    pub pointer: Option<Point>,
    pub last_activity: Option<Instant>,
    pub(super) bar_disabled: bool,
    pub panel: TimelinePanel,
    pub dialog: Option<Dialog>,
    pub export: ExportForm,
    pub message: Option<Message>,
}

pub struct Message {
    pub text: String,
    pub until: Instant,
}

/// Changing what is shown.
impl State {
    pub fn new(playlist: Vec<PlaylistItem>, heading: String, clock: Clock) -> Self {
        Self {
            playlist,
            index: 0,
            mode: ViewerMode::Document,
            gallery: Gallery::new(heading, clock.clone()),
            came_from_gallery: false,
            info: None,
            load_error: None,
            draw_error: None,
            frame: None,
            clock,
            marks: LoopMarks::default(),
            camera: Camera::Fit,
            chosen_backdrop: None,
            shows_onion_skins: false,
            shows_probe: false,
            picked: None,
            size: (0, 0),
            density: 1.0,
            pointer: None,
            last_activity: None,
            bar_disabled: false,
            panel: TimelinePanel::new(false),
            dialog: None,
            export: ExportForm::default(),
            message: None,
        }
    }

    /// Moves to another item, which is not loaded yet.
    pub fn select(&mut self, index: usize, now: Instant) {
        if self.mode == ViewerMode::Gallery {
            self.frame = None;
            self.load_error = None;
        }

        self.mode = ViewerMode::Document;
        self.index = index;
        self.info = None;
        self.picked = None;
        self.dialog = None;
        self.camera = Camera::Fit;
        self.panel = TimelinePanel::new(self.panel.is_open);
        self.change_marks(now, |marks| *marks = LoopMarks::default());
    }

    pub fn show_gallery(&mut self) {
        self.mode = ViewerMode::Gallery;
        self.came_from_gallery = true;

        let grid = self.gallery_grid();
        self.gallery
            .apply_filter(&self.playlist, Some(self.index), grid);
    }

    /// Takes in the result of loading. A new item starts at `start`, and a reloaded one goes on
    /// from where it was.
    pub fn set_loaded(
        &mut self,
        loaded: Result<DocumentInfo>,
        start: Option<Moment>,
        now: Instant,
    ) {
        if self.info.is_none() {
            let start = match (&self.item().comparison, start, &loaded) {
                (Some(comparison), ..) => comparison.opening_time(),
                (None, Some(start), Ok(info)) => info.clip.time(start),
                _ => Time::ZERO,
            };
            self.clock.restart(start, now);
            self.last_activity = Some(now);
            if loaded.is_err() {
                self.frame = None;
            }
        }

        self.load_error = loaded.as_ref().err().map(Error::to_string);
        if let Ok(info) = loaded {
            self.panel.is_of_current_version = false;
            self.set_info(info, now);
        }
    }

    pub fn set_info(&mut self, info: DocumentInfo, now: Instant) {
        // A case's references may lie past the end of its animations.
        let runs_past_end = info.is_interactive()
            || matches!(self.item().counterpart(), Some(Counterpart::References(..)));
        self.clock.set_timing(info.timing, runs_past_end, now);
        self.info = Some(info);
    }

    pub fn set_rows(&mut self, rows: AnimationRows) {
        self.panel.set_content(rows);

        let visible_rows = self.layout().visible_rows();
        self.panel.scroll_to(self.panel.scroll, visible_rows);
    }

    pub fn set_drawn(&mut self, drawn: Result<DrawnFrame>) {
        self.draw_error = drawn.as_ref().err().map(Error::to_string);
        self.frame = drawn.ok();
    }

    /// In pixels.
    pub fn resize(&mut self, size: (u32, u32)) {
        self.size = size;

        let grid = self.gallery_grid();
        self.gallery.scroll_to(self.gallery.scroll, grid);
        if self.panel.is_open {
            let visible_rows = self.layout().visible_rows();
            self.panel.scroll_to(self.panel.scroll, visible_rows);
        }
    }

    /// Picks an element, and scrolls to its rows.
    pub fn pick_and_reveal(&mut self, name: Option<String>) {
        let keys = &self.panel.content.keys;
        if let Some(index) = keys
            .iter()
            .position(|key| Some(&key.target) == name.as_ref())
        {
            let visible_rows = self.layout().visible_rows();
            self.panel.reveal(index, visible_rows);
        }

        self.panel.choose(None);
        self.picked = name;
    }

    /// The panel follows, if that takes the time out of its view.
    pub fn pause_at(&mut self, time: Time, now: Instant) {
        self.clock.adjust(now, |clock| clock.paused = true);
        self.clock.seek(time, now);

        let axis = self.time_axis(now);
        let share = axis.share(axis.position);
        if !self.panel.shown.contains(&share) {
            self.panel.center_on(share);
        }
    }

    /// Marks are on the axis, so the clock goes back to its first time round.
    pub fn change_marks(&mut self, now: Instant, change: impl FnOnce(&mut LoopMarks)) {
        change(&mut self.marks);

        let axis = self.time_axis(now);
        let section = self.marks.section(axis.length);
        self.clock.adjust(now, |clock| clock.section = section);
        self.clock.seek(axis.position, now);
    }

    /// Going round the backdrops comes back to the automatic choice.
    pub fn next_backdrop(&mut self, now: Instant) {
        if self.mode == ViewerMode::Document {
            let next = self.draw_request().backdrop.next();
            self.chosen_backdrop = (next != self.suited_backdrop()).then_some(next);
            return;
        }

        self.chosen_backdrop = match self.chosen_backdrop {
            Some(Backdrop::Light) => None,
            other => Some(other.unwrap_or(Backdrop::Light).next()),
        };
        let name = self
            .chosen_backdrop
            .map_or("to suit each file", Backdrop::name);
        self.show_message(format!("Background: {name}"), now);
    }

    /// Has every item loaded in the other colour scheme from now on.
    pub fn switch_color_scheme(&mut self, now: Instant) {
        let (scheme, name) = match self.item().options.color_scheme {
            ColorScheme::Dark => (ColorScheme::Light, "Light"),
            _ => (ColorScheme::Dark, "Dark"),
        };

        for item in self
            .playlist
            .iter_mut()
            .filter(|item| item.comparison.is_none())
        {
            item.options.color_scheme = scheme;
        }
        self.chosen_backdrop = None;
        self.show_message(format!("{name} colour scheme"), now);
    }

    /// Takes in the playlist as it is after its folders have changed. What was open, chosen or in
    /// sight stays so.
    pub fn replace_playlist(&mut self, playlist: Vec<PlaylistItem>) {
        let places = new_places(&self.playlist, &playlist);
        let chosen = self.gallery.chosen_item().and_then(|index| places[index]);
        let (scroll, grid) = (self.gallery.scroll, self.gallery_grid());

        self.index = places[self.index].unwrap_or(self.index.min(playlist.len() - 1));
        self.playlist = playlist;
        self.gallery.move_thumbnails(&places);
        self.gallery.apply_filter(&self.playlist, chosen, grid);
        self.gallery.scroll_to(scroll, grid);
    }

    /// Pans by a distance in units of the interface.
    pub fn pan(&mut self, by: Vec2) {
        self.camera = self.camera.panned(by * self.density, self.framing());
    }

    pub fn show_message(&mut self, text: impl Into<String>, now: Instant) {
        let text = text.into();
        let reading = READING_TIME * text.chars().take(200).count() as u32;
        self.message = Some(Message {
            text,
            until: now + LINGER + reading,
        });
    }
}

/// Where things are.
impl State {
    pub fn item(&self) -> &PlaylistItem {
        &self.playlist[self.index]
    }

    pub fn has_area(&self) -> bool {
        self.size.0 > 0 && self.size.1 > 0
    }

    pub fn layout(&self) -> Layout {
        let size = Size::new(self.size.0.into(), self.size.1.into()) / self.density;
        let panel_rows = self.panel.is_open.then_some(self.panel.rows.len());
        Layout::new(
            size,
            panel_rows,
            self.panel.is_open && self.picked.is_some(),
        )
    }

    pub fn gallery_grid(&self) -> GalleryGrid {
        GalleryGrid::new(self.layout().window)
    }

    /// In pixels.
    fn canvas_size(&self) -> (u32, u32) {
        let size = (self.layout().canvas.size() * self.density).round();
        ((size.width as u32).max(1), (size.height as u32).max(1))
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

    /// In pixels.
    pub(super) fn pointer_on_canvas(&self) -> Option<Point> {
        let pointer = self.to_pixels(self.pointer?);
        self.framing()
            .canvas
            .to_rect()
            .contains(pointer)
            .then_some(pointer)
    }

    pub fn time_axis(&self, now: Instant) -> TimeAxis {
        let time = self.clock.time(now);
        match &self.info {
            Some(info) => TimeAxis::new(
                info.clip,
                info.timing.duration.is_none() || info.is_interactive(),
                time,
            ),
            None => TimeAxis {
                length: Time::ZERO,
                loop_start: None,
                position: time,
            },
        }
    }

    pub fn panel_scale(&self, now: Instant) -> TimeScale {
        self.time_axis(now)
            .scale(self.panel.shown.clone(), self.layout().lanes())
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
        self.mode == ViewerMode::Document
            && (self.panel.is_open || (is_wanted && !self.bar_disabled))
    }

    pub fn title(&self, now: Instant) -> String {
        if self.mode == ViewerMode::Gallery {
            let Gallery {
                heading, matches, ..
            } = &self.gallery;
            let chosen = self
                .gallery
                .chosen_item()
                .map(|index| &self.playlist[index].name);
            return match chosen {
                Some(name) => format!("{heading}, {} shown: {name} - svgplay", matches.len()),
                None => format!("{heading}, none shown - svgplay"),
            };
        }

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

/// What the workers are asked for.
impl State {
    fn suited_backdrop(&self) -> Backdrop {
        self.info
            .as_ref()
            .map_or(Backdrop::Light, |info| info.suited_backdrop)
    }

    pub fn draw_request(&self) -> DrawRequest {
        let skin_step = Time::from_secs(ONION_SKIN_SECONDS * self.clock.speed);
        DrawRequest {
            size: self.canvas_size(),
            camera: self.camera_transform(),
            backdrop: self.chosen_backdrop.unwrap_or(self.suited_backdrop()),
            density: self.density,
            picked: self.picked.clone().filter(|_| self.panel.is_open),
            onion_skins: self.shows_onion_skins.then_some(skin_step),
            probe: self.pointer_on_canvas().filter(|_| self.shows_probe),
        }
    }

    pub fn thumbnail_request(&self) -> ThumbnailRequest {
        let Gallery {
            matches, scroll, ..
        } = &self.gallery;
        let in_sight = self.gallery_grid().in_sight(matches.len(), *scroll);
        ThumbnailRequest {
            items: matches.get(in_sight).unwrap_or_default().to_vec(),
            side: (GalleryGrid::THUMBNAIL_SIDE * self.density).round() as u32,
            backdrop: self.chosen_backdrop,
            density: self.density,
        }
    }

    /// The longer side that the document has when it fits the window, in pixels.
    pub fn side_in_window(&self) -> Option<u32> {
        let info = self
            .info
            .as_ref()
            .filter(|_| self.mode == ViewerMode::Document)?;
        let side = Camera::Fit.scale(self.framing()) * info.viewport.max_side();
        Some(side.round() as u32)
    }

    /// What the export dialog asks for: of the document, or of all that the gallery shows.
    pub fn export_request(&self) -> ExportRequest {
        let subject = match self.mode {
            ViewerMode::Document => ExportSubject::Document {
                section: self.clock.section.clone(),
            },
            ViewerMode::Gallery => ExportSubject::Items {
                items: Vec::from_iter(
                    self.gallery
                        .matches
                        .iter()
                        .map(|index| self.playlist[*index].clone()),
                ),
                is_whole_playlist: self.gallery.matches.len() == self.playlist.len(),
            },
        };

        ExportRequest {
            subject,
            choices: self.export.choices.clone(),
        }
    }
}
