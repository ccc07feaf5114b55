//! Plays a document: frames, values and events.

use std::fmt;
use std::time::Instant;

use kurbo::Point;

use super::clip::Clip;
use super::document::Document;
use super::engine::Engine;
use super::explained::{AnimationId, ExplainedAnimation};
use super::frame::Frame;
use super::inspect::{self, ElementState};
use super::intro::choose_clip;
use super::render_options::RenderOptions;
use super::timing::{Animation, Timing};
use super::view::View;
use crate::base::error::{Error, Result};
use crate::paint::pixels::unpremultiply;
use crate::player::playback::{Event, Session};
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
    view: View,
}

impl Player {
    /// A player with no events yet. It fails if the size is past the limits.
    pub fn new(document: &Document, options: &RenderOptions) -> Result<Self> {
        Self::with_events(document, options, &[])
    }

    /// A player that has been sent some events, which may be in any order. Trimming leaves room for
    /// what they bring, unless they have positions, which are in the trimmed frame.
    pub fn with_events(
        document: &Document,
        options: &RenderOptions,
        events: &[(Time, Event)],
    ) -> Result<Self> {
        let options = if options.trims {
            document.trimmed(options, events, None)?
        } else {
            options.clone()
        };
        let loaded = document.loaded.clone();
        let deadline = options.effort.deadline;
        let engine = deadline
            .run(move || Engine::new(loaded, options))
            .map_err(|error| document.locate_error(error))?;

        let mut player = Self {
            document: document.clone(),
            view: View::new(engine.view().canvas, engine.view().pixel_size(), (0.0, 0.0)),
            engine,
        };
        if !events.is_empty() {
            player.set_events(events.iter().cloned())?;
        }
        Ok(player)
    }

    /// Another player of the document, as for a window that has been resized. It has the events so
    /// far, each at the same place in the root's `viewBox`. It has its options' own view, and nothing
    /// muted.
    pub fn with_options(&self, options: &RenderOptions) -> Result<Self> {
        let mut player = Self::new(&self.document, options)?;
        let earlier = self.engine.playback.without_caches();
        player.run(move |engine| engine.playback.take_events_of(&earlier))?;
        Ok(player)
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

    /// Changes [`RenderOptions::parallel`]. Sharing a frame among threads takes more processor time
    /// in all, so a window does best to share only those that one thread cannot draw in time.
    pub fn set_parallel(&mut self, parallel: bool) {
        self.engine.set_parallel(parallel);
    }

    /// Adds an event to the log, with any position in the pixels of a frame. It affects the frames from its time on, whenever they are asked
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

    /// The moments at which the picture may jump or turn.
    pub(crate) fn key_times(
        &self,
        range: std::ops::RangeInclusive<Time>,
    ) -> crate::animation::KeyTimes {
        self.foreseen_session().key_times(range)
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
        self.run(move |engine| engine.draw_for_png(time, &|_| {}))?;
        Ok(self.engine.png())
    }

    /// [`Self::png`], which also shows `look` the pixels that it draws, some rows at a time.
    #[cfg(feature = "encode")]
    pub(crate) fn png_showing(
        &mut self,
        time: Time,
        look: super::engine::RowWatcher,
    ) -> Result<&[u8]> {
        self.run(move |engine| engine.draw_for_png(time, &*look))?;
        Ok(self.engine.png())
    }

    /// The frame at a time as a static SVG that needs no other file. Text becomes outlines.
    pub fn svg(&mut self, time: Time) -> Result<String> {
        self.run(move |engine| Ok(engine.static_svg(time)?.svg))
    }

    /// The frame at a time as a usvg tree, for another renderer to draw.
    pub fn usvg_tree(&mut self, time: Time) -> Result<usvg::Tree> {
        self.run(move |engine| paint::usvg_tree(&engine.static_svg(time)?))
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
#[cfg(any(feature = "diff", feature = "encode"))]
impl Player {
    /// [`Self::extent`], unless that would take playing ahead.
    #[cfg(feature = "encode")]
    pub(crate) fn known_extent(&self) -> Option<Extent> {
        (!self.engine.playback.is_following_hover()).then(|| self.extent())
    }

    /// Whether any event has changed what the document does.
    #[cfg(feature = "encode")]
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

#[cfg(feature = "convert")]
impl Player {
    /// For a conversion, which reads scenes and draws no frames.
    pub(crate) fn into_engine(self) -> Engine {
        self.engine
    }
}

/// What it takes to say why two frames differ.
#[cfg(feature = "diff")]
impl Player {
    pub(crate) fn dissect(&mut self, time: Time) -> Result<super::dissection::Dissection> {
        self.run(move |engine| super::dissection::Dissection::of(engine, time))
    }

    /// Draws a part of a dissected scene. From then on it has the fast renderer.
    pub(crate) fn render_scene(&mut self, scene: std::sync::Arc<scene::Node>) -> Result<Frame<'_>> {
        let statistics = self.run(move |engine| engine.draw_scene(scene))?;
        Ok(self.engine.frame(statistics))
    }
}

/// Zooming and panning.
impl Player {
    /// The width and the height of the *page*, in CSS pixels. The page is the picture
    /// as the options frame it.
    pub fn page_size(&self) -> (f64, f64) {
        let first = self.engine.first_view();
        (first.canvas_rect().size() / first.pixel_size()).into()
    }

    /// Where the page is in a frame. At first it fills the frame.
    pub fn view(&self) -> View {
        self.view
    }

    /// Shows the page anywhere on frames of any size. The events so far stay where they were in the
    /// document, and positions from now on are in the new frames.
    ///
    /// ```
    /// use svgplay::{Document, LoadOptions, Player, RenderOptions, Time, View};
    ///
    /// let document = Document::open("samples/switch.svg", &LoadOptions::default())?;
    /// let mut player = Player::new(&document, &RenderOptions::default())?;
    ///
    /// player.set_view(View::fitting(player.page_size(), (800, 600)))?;
    /// assert_eq!(player.render(Time::ZERO)?.size(), (800, 600));
    /// # Ok::<(), svgplay::Error>(())
    /// ```
    pub fn set_view(&mut self, view: View) -> Result<()> {
        self.engine
            .set_view(self.engine.first_view().through(view)?);
        self.view = view;
        Ok(())
    }

    /// Where a pixel of a frame is, in the units of the root's `viewBox`.
    pub fn position_in_view_box(&mut self, time: Time, x: f64, y: f64) -> Result<(f64, f64)> {
        self.run(move |engine| {
            engine.playback.scene(time)?;
            let to_viewport = engine.playback.session.styles(time).view_box_transform();
            Ok(((engine.view().camera * to_viewport).inverse() * Point::new(x, y)).into())
        })
    }
}

/// The log of events.
impl Player {
    /// The events so far, in order of time. Whatever the view, positions are in a frame as the
    /// options give it, to a millionth of a pixel. So any player or export with those options takes
    /// them.
    pub fn events(&self) -> Vec<(Time, Event)> {
        const STEPS: f64 = 1e6;

        // Rounding takes away the noise of the way through the viewport and back.
        let camera = self.engine.first_view().camera;
        let to_frame =
            |point: Point| (((camera * point).to_vec2() * STEPS).round() / STEPS).to_point();

        let log = self.engine.playback.events().iter();
        log.map(|(time, event)| (*time, event.clone().moved(to_frame)))
            .collect()
    }

    /// Drops the past, so that a program can set values for days in the same memory. Frames from `time`
    /// on stay as they were, and earlier frames and events are errors.
    ///
    /// Of the values set by then, the log keeps the last two of each text, attribute and variable. It
    /// keeps the pointer's events, keys, and calls of `beginElement()`. [`Self::with_options`] and
    /// [`Self::mute`] start again from that log.
    ///
    /// ```
    /// use svgplay::{Document, Event, LoadOptions, Player, RenderOptions, Time};
    ///
    /// let gauge = r#"<svg xmlns="http://www.w3.org/2000/svg" width="100" height="8">
    ///     <rect id="bar" height="8" style="transition: width 0.2s"/>
    /// </svg>"#;
    /// let document = Document::from_bytes(gauge, &LoadOptions::default())?;
    /// let mut player = Player::new(&document, &RenderOptions::default())?;
    ///
    /// for percent in 0..=100 {
    ///     let now = Time::from_secs(f64::from(percent) / 60.0);
    ///     player.send(now, Event::set("bar", "width", percent.to_string()))?;
    ///     player.render(now)?;
    ///     player.forget_before(now)?;
    /// }
    /// assert_eq!(player.events().len(), 2);
    /// # Ok::<(), svgplay::Error>(())
    /// ```
    pub fn forget_before(&mut self, time: Time) -> Result<()> {
        self.run(move |engine| engine.playback.forget_before(time))
    }

    /// Starts again with other events, in any order, and with positions as [`Self::events`] gives
    /// them. If that fails, nothing has changed.
    pub fn set_events(&mut self, events: impl IntoIterator<Item = (Time, Event)>) -> Result<()> {
        let to_viewport = self.engine.first_view().camera.inverse();
        let mut log: Vec<(Time, Event)> = events
            .into_iter()
            .map(|(time, event)| (time, event.moved(|point| to_viewport * point)))
            .collect();
        log.sort_by_key(|(time, _)| *time);
        self.run(move |engine| engine.playback.replay(log))
    }
}

/// What a timeline or an inspector shows.
impl Player {
    /// The timing and the clip of some players that play at once, as far as they are known without
    /// drawing or playing ahead. It is cheap enough to ask after each move of the pointer. Any
    /// lead-in that is longer than the loop is taken for an intro.
    pub fn estimate<'a>(players: impl IntoIterator<Item = &'a Self>) -> (Timing, Clip) {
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

    /// The [animations](Self::animations) and the CSS transitions, element by element, with their
    /// values, keyframes and easing. It does not play ahead.
    pub fn explain(&self, until: Time) -> Vec<ExplainedAnimation> {
        ExplainedAnimation::list(&self.engine.playback.session, until)
    }

    /// Plays every animation but these, which still keep time and start others.
    pub fn mute(&mut self, muted: impl IntoIterator<Item = AnimationId>) -> Result<()> {
        let muted = muted.into_iter().map(|id| id.0).collect();
        self.run(move |engine| engine.playback.mute(muted))
    }

    /// The values at a time of the element that has an id or a path, if there is one.
    pub fn sample_element(&mut self, time: Time, name: &str) -> Result<Option<ElementState>> {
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
