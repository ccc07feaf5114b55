//! Plays a document: frames, values and events.

use std::fmt;
use std::sync::Arc;
use std::time::Instant;

use kurbo::{Affine, Point, Size};

use super::history::History;
use super::{Animation, Document, ElementState, Event, Frame, RenderOptions, Renderer, Timing, document, inspect};
use crate::error::{Error, Result, Warnings};
use crate::paint::{self, Studio, Surface};
use crate::png::{self, Encoder};
use crate::scene::{Clip, Content, Effects, Look, Node, Paint, Shape, hit};
use crate::style::Environment;
use crate::timing::Time;
use crate::value::Outline;

// A band of the picture is a strip of its PNG, so that what is not repainted is not compressed again.
const _: () = assert!(paint::BAND == png::STRIP);

/// Draws one document at one size.
///
/// A frame depends only on its time and on the events sent for that time or earlier. Times may be asked for in any
/// order. The player keeps what it can from one frame to the next, so nearby times are the cheapest.
pub struct Player {
    document: Document,
    options: RenderOptions,
    viewport: Size,
    canvas: (u32, u32),
    /// From the viewport to the canvas.
    camera: Affine,
    history: History,
    studio: Studio,
    surface: Surface,
    /// The last frame that resvg painted.
    reference: Vec<u8>,
    encoder: Encoder,
}

fn encoder(canvas: (u32, u32), options: &RenderOptions) -> Encoder {
    Encoder::new(canvas.0 as usize, canvas.1 as usize, options.background.to_rgba()[3] < 255)
}

impl Player {
    /// Fails if the size is past the limits.
    pub fn new(document: &Document, options: &RenderOptions) -> Result<Self> {
        let stage = &document.stage;
        let (viewport, canvas) = options.sizes(stage.size).map_err(|error| document.blame(error))?;
        let environment = Environment { viewport, ..stage.timeline.environment };
        let restyled =
            || crate::animation::Timeline::new(stage.timeline.score.clone(), environment, &mut Warnings::default());
        let timeline =
            stage.timeline.resized(environment).map_or_else(restyled, Ok).map_err(|error| document.blame(error))?;
        Ok(Self {
            document: document.clone(),
            options: options.clone(),
            viewport,
            canvas,
            camera: Affine::scale(f64::from(canvas.0) / viewport.width),
            history: History::new(stage.clone(), timeline, options.parallel),
            studio: Studio::default(),
            surface: Surface::with_background(options.background.value()),
            reference: Vec::new(),
            encoder: encoder(canvas, options),
        })
    }

    /// The width and the height of its frames, in pixels.
    pub fn size(&self) -> (u32, u32) {
        self.canvas
    }

    /// Adds an event to the log. It affects the frames from its time on, whenever they are asked for.
    pub fn send(&mut self, time: Time, event: Event) -> Result<()> {
        let to_viewport = self.camera.inverse();
        self.record(time, event.moved(|point| to_viewport * point))
    }

    /// [`Self::send`], with a position in the viewport.
    pub(crate) fn record(&mut self, time: Time, event: Event) -> Result<()> {
        self.history.record(time, event).map_err(|error| self.document.blame(error))
    }

    /// How long the document plays, given the events so far.
    pub fn timing(&self) -> Timing {
        self.document.stage.extent(self.history.latest()).into()
    }

    /// The animations, with the intervals that begin by a time, given the events so far.
    pub fn animations(&self, until: Time) -> Vec<Animation> {
        document::animations(self.history.latest(), until)
    }

    /// The frame at a time.
    pub fn render(&mut self, time: Time) -> Result<Frame<'_>> {
        let start = Instant::now();
        let (resolved, changed) = match self.options.renderer {
            Renderer::Fast => self.paint(time),
            Renderer::Resvg => self.paint_reference(time),
        }
        .map_err(|error| self.document.blame(error))?;
        let pixels = if self.options.renderer == Renderer::Fast { self.surface.pixels() } else { &self.reference };
        Ok(Frame {
            size: self.canvas,
            pixels,
            encoder: &mut self.encoder,
            changed,
            stages: [resolved - start, resolved.elapsed()],
        })
    }

    /// Writes the frame at a time into a buffer of width × height × 4 bytes, as RGBA with straight alpha.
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
        crate::pixels::unpremultiply(buffer);
        Ok(())
    }

    /// The frame at a time as a static SVG that needs no other file. Text becomes outlines.
    pub fn svg(&mut self, time: Time) -> Result<String> {
        let scene = self.staged(time).map_err(|error| self.document.blame(error))?;
        let (width, height) = self.canvas;
        let under = Some(self.options.background.value()).filter(|color| color.alpha() > 0.0).map(|color| {
            let outline = Outline::rect(Size::new(width.into(), height.into()).to_rect());
            Node::new(Affine::IDENTITY, Shape::content(outline, Look::filled(Paint::solid(color), false))).finish()
        });
        let whole = Node::new(Affine::IDENTITY, Content::group(under.into_iter().chain([scene]).collect())).finish();
        let dom = &self.document.stage.timeline.score.dom;
        paint::static_svg(&whole, dom, width as usize, height as usize, self.pixel())
            .map_err(|error| self.document.blame(error))
    }

    /// The frame at a time as a usvg tree, for another renderer to draw.
    pub fn usvg_tree(&mut self, time: Time) -> Result<usvg::Tree> {
        paint::usvg_tree(&self.svg(time)?)
    }

    /// The values at a time of each element that has an id or is animated, in document order.
    pub fn sample(&mut self, time: Time) -> Result<Vec<ElementState>> {
        let (scene, _) = self.history.scene(time).map_err(|error| self.document.blame(error))?;
        Ok(inspect::states(&self.history.pass(time), &scene, self.camera, None))
    }

    /// The id or the path of the topmost element that takes the pointer at a pixel.
    pub fn element_at(&mut self, time: Time, x: f64, y: f64) -> Result<Option<String>> {
        let (scene, _) = self.history.scene(time).map_err(|error| self.document.blame(error))?;
        let target = hit(&scene, self.camera.inverse() * Point::new(x, y)).first().copied();
        Ok(target.map(|element| self.document.stage.timeline.score.dom.label(element)))
    }

    /// A time before which the frame stays as it is at `time`, or `None` if it never changes again.
    /// While something moves, that is the very next instant.
    pub fn next_change(&mut self, time: Time) -> Result<Option<Time>> {
        Ok(self.history.scene(time).map_err(|error| self.document.blame(error))?.1.time())
    }

    /// The size of a viewport pixel on the canvas.
    fn pixel(&self) -> f64 {
        self.camera.as_coeffs()[0]
    }

    /// The scene on the canvas: cut to the viewport, and blending with nothing that is under it.
    fn staged(&mut self, time: Time) -> Result<Arc<Node>> {
        let (scene, _) = self.history.scene(time)?;
        let (viewport, (width, height)) = (self.viewport.to_rect(), self.canvas);
        let fills_canvas = self
            .camera
            .transform_rect_bbox(viewport)
            .inflate(0.01, 0.01)
            .contains_rect(Size::new(width.into(), height.into()).to_rect());
        let clip = (!fills_canvas).then(|| Clip::Path {
            outline: Outline::rect(viewport),
            transform: Affine::IDENTITY,
            even_odd: false,
        });
        let effects =
            Effects { clips: clip.into_iter().collect(), isolate: scene.summary.blends, ..Effects::default() };
        let effects = (effects != Effects::default()).then(|| Arc::new(effects));
        Ok(Node { effects, ..Node::new(self.camera, scene.content.clone()) }.finish())
    }

    /// Returns when the scene was resolved, and whether the frame changed.
    fn paint(&mut self, time: Time) -> Result<(Instant, bool)> {
        let (scene, resolved, (width, height)) = (self.staged(time)?, Instant::now(), self.canvas);
        let painted = self.studio.paint(self.pixel(), self.options.parallel, |job| {
            self.surface.paint(&scene, width as usize, height as usize, job)
        });
        if painted.is_err() {
            // It is missing layers, so no later frame may build on it.
            self.forget_pixels();
        }
        self.encoder.invalidate(self.surface.damaged());
        painted.map(|()| (resolved, self.surface.damaged().any(|damaged| damaged)))
    }

    fn forget_pixels(&mut self) {
        (self.studio, self.surface) = (Studio::default(), Surface::with_background(self.options.background.value()));
    }

    fn paint_reference(&mut self, time: Time) -> Result<(Instant, bool)> {
        self.history.forget_scene();
        let (tree, resolved) = (self.usvg_tree(time)?, Instant::now());
        self.reference = paint::render_with_resvg(&tree)?;
        self.encoder.invalidate(std::iter::repeat(true));
        Ok((resolved, true))
    }
}

/// What the window needs beyond the public API.
#[cfg(feature = "viewer")]
impl Player {
    pub(crate) fn viewport(&self) -> Size {
        self.viewport
    }

    /// Shows the viewport anywhere on a canvas of any size.
    pub(crate) fn aim(&mut self, canvas: (u32, u32), camera: Affine) -> Result<()> {
        super::options::check_canvas(canvas.0, canvas.1)?;
        if canvas != self.canvas {
            self.encoder = encoder(canvas, &self.options);
        }
        if camera.as_coeffs()[0] != self.pixel() {
            self.forget_pixels();
        }
        (self.canvas, self.camera) = (canvas, camera);
        Ok(())
    }

    /// The events so far, with positions in the viewport.
    pub(crate) fn log(&self) -> &[(Time, Event)] {
        &self.history.log
    }

    pub(crate) fn replay(&mut self, log: Vec<(Time, Event)>) -> Result<()> {
        self.history.replay(log)
    }

    pub(crate) fn sample_one(&mut self, time: Time, name: &str) -> Result<Option<ElementState>> {
        let (scene, _) = self.history.scene(time)?;
        Ok(inspect::states(&self.history.pass(time), &scene, self.camera, Some(name)).pop())
    }
}

impl fmt::Debug for Player {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Player").field("document", &self.document).field("size", &self.canvas).finish_non_exhaustive()
    }
}
