//! Plays a document: frames, values and events.

use std::fmt;
use std::time::Instant;

use kurbo::Point;

use super::clip::Clip;
use super::document::Document;
use super::engine::Engine;
use super::frame::Frame;
use super::inspect::{self, ElementState};
use super::intro::choose_clip;
use super::options::RenderOptions;
use super::timing::{Animation, Timing};
use crate::error::{Error, Result};
use crate::pixels::unpremultiply;
use crate::playback::{Event, Session};
use crate::timing::{Extent, Time};
use crate::{paint, scene};

/// Draws one document at one size.
///
/// A frame depends only on its time and on the events sent for that time or earlier. Times may be
/// asked for in any order. The player keeps what it can from one frame to the next, so nearby times
/// are the cheapest.
pub struct Player {
    document: Document,
    engine: Engine,
}

impl Player {
    /// Fails if the size is past the limits.
    pub fn new(document: &Document, options: &RenderOptions) -> Result<Self> {
        let loaded = document.loaded.clone();
        let own_options = if options.trims {
            document.trimmed(options, &[], None)?
        } else {
            options.clone()
        };
        let engine = options
            .effort
            .deadline
            .run(move || Engine::new(loaded, own_options))
            .map_err(|error| document.locate_error(error))?;

        Ok(Self {
            document: document.clone(),
            engine,
        })
    }

    /// The width and the height of its frames, in pixels.
    pub fn size(&self) -> (u32, u32) {
        self.engine.view().canvas
    }

    /// The x, y, width and height of the part that it shows, in the document's own pixels, if its
    /// options crop or trim.
    pub fn crop(&self) -> Option<[f64; 4]> {
        let crop = self.engine.crop()?;
        Some([crop.x0, crop.y0, crop.width(), crop.height()])
    }

    /// Sets the moment at which any call that can fail gives up, even in the middle of a frame,
    /// with [`ErrorKind::Timeout`](crate::ErrorKind::Timeout). The player then has the events that
    /// it had before that call, and works again once it is given a later deadline, or none.
    ///
    /// With a deadline, each call runs on a thread of its own and not on rayon's. After a timeout,
    /// that thread goes on in the background to the end of the filter or the shape that it is on.
    ///
    /// ```
    /// use std::time::{Duration, Instant};
    /// use svgplay::{Document, ErrorKind, LoadOptions, Player, RenderOptions, Time};
    ///
    /// let document = Document::from_bytes("<svg/>", &LoadOptions::default())?;
    /// let mut player = Player::new(&document, &RenderOptions::default())?;
    ///
    /// player.set_deadline(Instant::now());
    /// assert_eq!(player.render(Time::ZERO).unwrap_err().kind(), ErrorKind::Timeout);
    ///
    /// player.set_deadline(Instant::now() + Duration::from_secs(600));
    /// player.render(Time::ZERO)?;
    /// # Ok::<(), svgplay::Error>(())
    /// ```
    pub fn set_deadline(&mut self, deadline: impl Into<Option<Instant>>) {
        self.engine.set_deadline(deadline.into().into());
    }

    /// Adds an event to the log. It affects the frames from its time on, whenever they are asked
    /// for.
    pub fn send(&mut self, time: Time, event: Event) -> Result<()> {
        let to_viewport = self.engine.view().camera.inverse();
        let event = event.moved(|point| to_viewport * point);
        self.run(move |engine| engine.playback.record(time, event))
    }

    /// How long the document plays, given the events so far.
    ///
    /// While the pointer rests over a document that moves and that reacts to hovering, the first
    /// call after each event plays ahead to find what comes under it.
    pub fn timing(&self) -> Timing {
        Timing::of(&self.extent())
    }

    /// The stretch of time that stands for the document, given the events so far. If there is a
    /// lead-in, it draws some small frames to find whether that can be seen.
    pub fn clip(&mut self) -> Result<Clip> {
        self.run(|engine| choose_clip(engine))
    }

    /// The animations, with the intervals that begin by a time, given the events so far.
    pub fn animations(&self, until: Time) -> Vec<Animation> {
        Animation::list(self.foreseen_session(), until)
    }

    /// How the frames go on. Nothing is proved of them if playing ahead fails.
    pub(crate) fn extent(&self) -> Extent {
        let foreseen = self.engine.playback.foreseen();
        foreseen.map(Session::extent).unwrap_or_else(|_| {
            let mut extent = self.engine.playback.session.extent();
            extent.never_repeats = true;
            extent
        })
    }

    /// The frame at a time.
    pub fn render(&mut self, time: Time) -> Result<Frame<'_>> {
        let statistics = self.run(move |engine| engine.draw(time))?;
        Ok(self.engine.frame(statistics))
    }

    /// Writes the frame at a time into a buffer of width × height × 4 bytes, as RGBA with straight
    /// alpha.
    pub fn render_into(&mut self, time: Time, buffer: &mut [u8]) -> Result<()> {
        let pixels = self.render(time)?.premultiplied();
        if buffer.len() != pixels.len() {
            return Err(Error::argument(format!(
                "the buffer has {} bytes, but a frame has {}",
                buffer.len(),
                pixels.len()
            )));
        }

        buffer.copy_from_slice(pixels);
        unpremultiply(buffer);
        Ok(())
    }

    /// The frame at a time as a PNG file. The bytes are those of [`Frame::png`], and come sooner.
    pub fn png(&mut self, time: Time) -> Result<&[u8]> {
        self.run(move |engine| engine.draw_for_png(time))?;
        Ok(self.engine.png())
    }

    /// The frame at a time as a static SVG that needs no other file. Text becomes outlines.
    pub fn svg(&mut self, time: Time) -> Result<String> {
        self.run(move |engine| engine.static_svg(time))
    }

    /// The frame at a time as a usvg tree, for another renderer to draw.
    pub fn usvg_tree(&mut self, time: Time) -> Result<usvg::Tree> {
        self.run(move |engine| paint::usvg_tree(&engine.snapshot(time)?))
    }

    /// The values at a time of each element that has an id or is animated, in document order.
    pub fn sample(&mut self, time: Time) -> Result<Vec<ElementState>> {
        self.states(time, None)
    }

    /// The id or the path of the topmost element that takes the pointer at a pixel.
    pub fn element_at(&mut self, time: Time, x: f64, y: f64) -> Result<Option<String>> {
        let point = self.engine.view().camera.inverse() * Point::new(x, y);
        self.run(move |engine| {
            let scene = engine.playback.scene(time)?.root;
            let dom = &engine.playback.session.timeline().document.dom;
            Ok(scene::hit_test(&scene, point)
                .first()
                .map(|&element| dom.label(element)))
        })
    }

    /// A time before which the frame stays as it is at `time`, or `None` if it never changes again.
    /// While something moves, that is the very next instant.
    pub fn next_change(&mut self, time: Time) -> Result<Option<Time>> {
        self.run(move |engine| Ok(engine.playback.scene(time)?.next_change.time()))
    }

    /// If playing ahead fails, it is the session as far as it has got.
    fn foreseen_session(&self) -> &Session {
        let playback = &self.engine.playback;
        playback.foreseen().unwrap_or(&playback.session)
    }

    fn states(&mut self, time: Time, name: Option<String>) -> Result<Vec<ElementState>> {
        self.run(move |engine| {
            engine.playback.scene(time)?;
            let scene = engine.playback.session.whole_scene(time)?;
            Ok(inspect::states(
                &engine.playback.session.styles(time),
                &scene,
                engine.view().camera,
                name.as_deref(),
            ))
        })
    }

    /// Does some work within the deadline, and names the document in any error.
    fn run<T: Send + 'static>(
        &mut self,
        work: impl FnOnce(&mut Engine) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let result = if self.engine.deadline().is_set() {
            self.run_on_thread(work)
        } else {
            work(&mut self.engine)
        };
        result.map_err(|error| self.document.locate_error(error))
    }

    /// The engine goes to a thread that may never give it back, so a stand-in takes its place.
    fn run_on_thread<T: Send + 'static>(
        &mut self,
        work: impl FnOnce(&mut Engine) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let stand_in = self.engine.without_caches();
        let mut engine = std::mem::replace(&mut self.engine, stand_in);

        let (engine, value) = engine.deadline().run(move || {
            let value = work(&mut engine)?;
            Ok((engine, value))
        })?;
        self.engine = engine;
        Ok(value)
    }
}

/// What exports and checks need in order to choose their moments.
#[cfg(feature = "check")]
impl Player {
    /// [`Self::extent`], unless that would take playing ahead.
    pub(crate) fn known_extent(&self) -> Option<Extent> {
        (!self.engine.playback.is_following_hover()).then(|| self.extent())
    }

    /// The moments at which the picture may jump or turn.
    pub(crate) fn key_times(
        &self,
        range: std::ops::RangeInclusive<Time>,
    ) -> crate::animation::KeyTimes {
        self.foreseen_session().key_times(range)
    }

    /// Whether any event has changed what the document does.
    #[cfg(feature = "export")]
    pub(crate) fn has_reacted(&self) -> bool {
        self.foreseen_session().has_reacted
    }

    /// Changes the speeds of its loops so that all come round together, in the shortest time that is
    /// at least `least`. It must be sent no more events.
    pub(crate) fn make_seamless(&mut self, least: Time) -> Result<()> {
        use crate::timing::{Retiming, SeamlessLoop};

        self.run(move |engine| {
            engine.playback = engine.playback.retimed(|session| {
                let seamless = SeamlessLoop::shortest(&session.document_extent(), least);
                seamless.map_or(Retiming::Natural, |seamless| {
                    Retiming::Seamless(seamless.into())
                })
            })?;
            Ok(())
        })
    }
}

/// What a window needs in order to zoom, to pan and to keep its events over a reload.
#[cfg(feature = "viewer")]
impl Player {
    /// The size of the *page*: a frame as the options give it, in the viewport's pixels.
    pub(crate) fn page_size(&self) -> kurbo::Size {
        self.engine.first_view().canvas_rect().size() / self.engine.first_view().pixel_size()
    }

    fn viewport_to_page(&self) -> kurbo::Affine {
        self.engine
            .first_view()
            .camera
            .then_scale(self.engine.first_view().pixel_size().recip())
    }

    /// Shows the page anywhere on a canvas of any size.
    pub(crate) fn set_view(&mut self, canvas: (u32, u32), camera: kurbo::Affine) -> Result<()> {
        super::view::check_canvas(canvas.0, canvas.1)?;
        self.engine.set_view(super::view::CanvasView {
            canvas,
            camera: camera * self.viewport_to_page(),
            ..self.engine.first_view()
        });
        Ok(())
    }

    /// [`Self::send`], with a position on the page.
    pub(crate) fn send_on_page(&mut self, time: Time, event: Event) -> Result<()> {
        let to_viewport = self.viewport_to_page().inverse();
        let event = event.moved(|point| to_viewport * point);
        self.run(move |engine| engine.playback.record(time, event))
    }

    /// The events so far, with positions in a frame as the options give it.
    pub(crate) fn events_in_frame(&self) -> Vec<(Time, Event)> {
        let to_frame = |point| self.engine.first_view().camera * point;
        self.events()
            .into_iter()
            .map(|(time, event)| (time, event.moved(to_frame)))
            .collect()
    }

    /// The events so far, with positions in the viewport.
    pub(crate) fn events(&self) -> Vec<(Time, Event)> {
        self.engine.playback.events().iter().cloned().collect()
    }

    pub(crate) fn last_event_time(&self) -> Option<Time> {
        self.engine.playback.events().last().map(|(time, _)| *time)
    }

    /// The timing and the clip of some players that play at once, as far as they are known without
    /// drawing or playing ahead. Any lead-in that is longer than the loop is taken for an intro.
    pub(crate) fn outlook<'a>(players: impl IntoIterator<Item = &'a Self>) -> (Timing, Clip) {
        let mut extent = Extent::STILL;
        for player in players {
            extent.include(&player.engine.playback.session.extent());
        }

        let clip = Clip::after_lead_in(&extent);
        let has_intro = extent.last_end > Time::ZERO && clip.start > clip.duration;
        (
            Timing::of(&extent),
            if has_intro { clip.with_lead_in() } else { clip },
        )
    }

    /// Starts again with other events. If that fails, nothing has changed.
    pub(crate) fn replace_events(&mut self, events: Vec<(Time, Event)>) -> Result<()> {
        self.run(move |engine| engine.playback.replay(events))
    }

    /// [`Self::animations`], element by element, with what explains each.
    pub(crate) fn explained_animations(
        &self,
        until: Time,
    ) -> Vec<super::explained::ExplainedAnimation> {
        super::explained::ExplainedAnimation::list(&self.engine.playback.session, until)
    }

    /// Plays all but some animations.
    pub(crate) fn mute(&mut self, muted: Vec<super::explained::AnimationId>) -> Result<()> {
        self.run(move |engine| engine.playback.mute(muted))
    }

    /// Where a pixel is, in the units of the root's `viewBox`.
    pub(crate) fn position_in_view_box(&mut self, time: Time, pixel: Point) -> Result<Point> {
        self.run(move |engine| {
            engine.playback.scene(time)?;
            let to_viewport = engine.playback.session.styles(time).view_box_transform();
            Ok((engine.view().camera * to_viewport).inverse() * pixel)
        })
    }

    /// The state of the element that has an id or a path.
    pub(crate) fn sample_one(&mut self, time: Time, name: &str) -> Result<Option<ElementState>> {
        Ok(self.states(time, Some(name.to_owned()))?.pop())
    }
}

impl fmt::Debug for Player {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Player")
            .field("document", &self.document)
            .field("size", &self.size())
            .finish_non_exhaustive()
    }
}
