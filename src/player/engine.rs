//! The inside of a player: its playback, its view, and the pixels that it keeps.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::frame::{Frame, FrameStatistics, PixelRect};
use super::render_options::{RenderOptions, Resvg};
use super::view::{CanvasView, check_canvas};
use crate::base::deadline::Deadline;
use crate::base::error::{Result, Warnings};
use crate::css::value::CssColor;
use crate::load::LoadedDocument;
use crate::paint::png::{self, PngEncoder};
use crate::paint::{self, Area, PaintContext, Painter, Surface};
use crate::player::playback::Playback;
use crate::scene::{ClipPath, Clipping, Effects, Node, Paint, StaticSvg, with_backdrops};
use crate::timing::Time;

// A band of the picture is a strip of its PNG, so what is not repainted is not compressed again.
const _: () = assert!(paint::BAND_ROWS == png::STRIP_ROWS);

pub struct Engine {
    pub playback: Playback,
    options: RenderOptions,
    /// The view that `RenderOptions` gives, before any zoom or pan.
    first_view: CanvasView,
    view: CanvasView,
    painter: Painter,
    surface: Surface,
    /// The last frame that resvg painted.
    reference_pixels: Vec<u8>,
    encoder: PngEncoder,
    /// Whether a PNG has been drawn since the last frame, and so has taken some of its damage.
    has_drawn_png: bool,
}

impl Engine {
    pub fn new(document: Arc<LoadedDocument>, options: RenderOptions) -> Result<Self> {
        let view = CanvasView::new(document.size, document.selected_area, &options)?;
        let timeline = document
            .timeline
            .with_viewport(view.viewport, &mut Warnings::default())?;

        let playback = Playback::new(document, Arc::new(timeline), options.effort);
        Ok(Self::from_parts(playback, options, view))
    }

    fn from_parts(playback: Playback, options: RenderOptions, view: CanvasView) -> Self {
        Self {
            playback,
            first_view: view,
            view,
            painter: Surface::painter(),
            surface: Surface::with_background(options.background.to_value()),
            reference_pixels: Vec::new(),
            encoder: png_encoder(view, &options),
            has_drawn_png: false,
            options,
        }
    }

    /// An engine that gives the same frames, but has drawn none yet.
    pub fn without_caches(&self) -> Self {
        let fresh = Self::from_parts(
            self.playback.without_caches(),
            self.options.clone(),
            self.view,
        );
        Self {
            first_view: self.first_view,
            ..fresh
        }
    }

    /// An engine that shows a playback as the options frame it, with no side longer than `side`.
    pub fn thumbnail(&self, playback: Playback, side: f64) -> Self {
        let mut options = self.options.clone();
        options.resvg = None;
        Self::from_parts(playback, options, self.first_view.shrunk(side))
    }

    pub fn first_view(&self) -> CanvasView {
        self.first_view
    }

    pub fn view(&self) -> CanvasView {
        self.view
    }

    pub fn set_view(&mut self, view: CanvasView) {
        if view.canvas != self.view.canvas {
            self.encoder = png_encoder(view, &self.options);
        }
        // What is kept was drawn with non-scaling strokes of the old size.
        if view.pixel_size() != self.view.pixel_size() {
            self.forget_pixels();
        }
        self.view = view;
    }

    pub fn crop(&self) -> Option<kurbo::Rect> {
        self.options.crop
    }

    pub fn deadline(&self) -> Deadline {
        self.options.effort.deadline
    }

    pub fn set_deadline(&mut self, deadline: Deadline) {
        self.options.effort.deadline = deadline;
        self.playback.session.effort = self.options.effort;
    }

    pub fn set_parallel(&mut self, parallel: bool) {
        self.options.effort.use_all_cores = parallel;
        self.playback.session.effort = self.options.effort;
    }

    /// Draws the frame that [`Self::frame`] then gives.
    pub fn draw(&mut self, time: Time) -> Result<FrameStatistics> {
        match self.options.resvg {
            None => self.draw_fast(time),
            Some(resvg) => self.draw_with_resvg(resvg, time),
        }
    }

    /// Draws the frame that [`Self::png`] then gives, which is quicker if nothing else is wanted.
    /// `look` is shown the pixels that are drawn.
    pub fn draw_for_png(&mut self, time: Time, look: &(dyn Fn(&[u8]) + Sync)) -> Result<()> {
        if let Some(resvg) = self.options.resvg {
            self.draw_with_resvg(resvg, time)?;
            look(&self.reference_pixels);
            return Ok(());
        }

        self.has_drawn_png = true;
        let scene = self.scene_on_canvas(time)?;
        let compress = self.encoder.compressor();
        let compressor = |rows: &[u8]| {
            look(rows);
            compress(rows)
        };
        let strips = self.paint(|surface, width, height, context| {
            surface.paint_and_convert(&scene, width, height, context, compressor)
        })?;
        for (index, strip) in strips {
            self.encoder.replace_strip(index, strip);
        }
        Ok(())
    }

    pub fn png(&mut self) -> &[u8] {
        self.frame(FrameStatistics::default()).png()
    }

    pub fn frame(&mut self, statistics: FrameStatistics) -> Frame<'_> {
        let pixels = match self.options.resvg {
            None => self.surface.pixels(),
            Some(_) => &self.reference_pixels,
        };

        Frame {
            size: self.view.canvas,
            pixels,
            encoder: &mut self.encoder,
            is_parallel: self.options.effort.is_parallel(),
            statistics,
        }
    }

    pub fn background(&self) -> CssColor {
        self.options.background.to_value()
    }

    /// All that is on the canvas at a time.
    pub fn scene_with_background(&mut self, time: Time) -> Result<Arc<Node>> {
        let mut layers = Vec::new();
        let background = self.background();
        if background.alpha() > 0.0 {
            layers.push(Node::filled_rect(
                self.view.canvas_rect(),
                Paint::solid(background),
            ));
        }
        layers.push(self.scene_on_canvas(time)?);
        Ok(Node::group(layers))
    }

    pub fn static_svg(&mut self, time: Time) -> Result<StaticSvg> {
        let scene = self.scene_with_background(time)?;
        let (width, height) = self.view.canvas;
        let dom = &self.playback.session.timeline().document.dom;
        paint::static_svg(
            &scene,
            dom,
            width as usize,
            height as usize,
            self.view.pixel_size(),
            self.options.effort,
        )
    }

    fn draw_fast(&mut self, time: Time) -> Result<FrameStatistics> {
        let stopwatch = Stopwatch::new(self.options.is_timed);
        let scene = self.scene_on_canvas(time)?;
        self.paint_scene(&scene, stopwatch)
    }

    /// Draws a scene other than the document's own, as the next frame.
    #[cfg(feature = "diff")]
    pub fn draw_scene(&mut self, scene: Arc<Node>) -> Result<FrameStatistics> {
        self.options.resvg = None;
        self.paint_scene(&self.on_canvas(scene)?, Stopwatch::new(false))
    }

    fn paint_scene(
        &mut self,
        scene: &Arc<Node>,
        mut stopwatch: Stopwatch,
    ) -> Result<FrameStatistics> {
        let resolve_time = stopwatch.lap();

        let changes = self.paint(|surface, width, height, context| {
            surface.paint(scene, width, height, context)
        })?;

        self.encoder.invalidate(self.surface.damaged());
        let damage = self.take_damage(changes);
        Ok(FrameStatistics {
            changed: !damage.is_empty(),
            damage,
            resolve_time,
            paint_time: stopwatch.lap(),
        })
    }

    /// What has changed since the last frame, with rectangles of the same columns joined.
    fn take_damage(&mut self, changes: Vec<Area>) -> Vec<PixelRect> {
        if std::mem::take(&mut self.has_drawn_png) {
            return vec![PixelRect::whole(self.view.canvas)];
        }

        let mut damage: Vec<PixelRect> = Vec::new();
        for area in changes {
            let rect = PixelRect {
                x: area.x0 as u32,
                y: area.y0 as u32,
                width: area.width() as u32,
                height: area.height() as u32,
            };
            match damage.last_mut() {
                Some(above)
                    if (above.x, above.width, above.y + above.height)
                        == (rect.x, rect.width, rect.y) =>
                {
                    above.height += rect.height
                }
                _ => damage.push(rect),
            }
        }
        damage
    }

    /// `work` is given the width and the height of the canvas.
    fn paint<T>(
        &mut self,
        work: impl FnOnce(&mut Surface, usize, usize, PaintContext) -> T,
    ) -> Result<T> {
        let (width, height) = self.view.canvas;
        let painted = self
            .painter
            .paint(self.view.pixel_size(), self.options.effort, |context| {
                work(&mut self.surface, width as usize, height as usize, context)
            });

        // After a failure it is missing layers, so no later frame may build on it.
        painted.inspect_err(|_| self.forget_pixels())
    }

    fn draw_with_resvg(&mut self, Resvg(render): Resvg, time: Time) -> Result<FrameStatistics> {
        let mut stopwatch = Stopwatch::new(self.options.is_timed);
        // The reference owes nothing to an earlier frame.
        self.playback.session.forget_scene();
        let tree = paint::usvg_tree(&self.static_svg(time)?)?;
        let resolve_time = stopwatch.lap();

        self.reference_pixels = render(&tree)?;
        self.encoder.invalidate(std::iter::repeat(true));
        Ok(FrameStatistics {
            changed: true,
            damage: vec![PixelRect::whole(self.view.canvas)],
            resolve_time,
            paint_time: stopwatch.lap(),
        })
    }

    fn scene_on_canvas(&mut self, time: Time) -> Result<Arc<Node>> {
        // A player that was made for values has not been held to this yet.
        check_canvas(self.view.canvas.0, self.view.canvas.1)?;

        let scene = self.playback.scene(time)?.root;
        self.on_canvas(scene)
    }

    /// A scene through the camera: cut to the viewport, and blending with nothing under it.
    fn on_canvas(&self, scene: Arc<Node>) -> Result<Arc<Node>> {
        let scene = with_backdrops(scene, self.view.pixel_size())?;

        let mut effects = Effects {
            isolate: scene.summary.blends,
            ..Effects::default()
        };
        if !self.view.fills_canvas() {
            effects
                .clips
                .push(Clipping::Path(ClipPath::rect(self.view.shown)));
        }

        let effects = (effects != Effects::default()).then(|| Arc::new(effects));
        Ok(Node {
            effects,
            ..Node::new(self.view.camera, scene.content.clone())
        }
        .finish())
    }

    fn forget_pixels(&mut self) {
        self.painter = Surface::painter();
        self.surface = Surface::with_background(self.options.background.to_value());
    }
}

/// Times the stages of a frame. Unless it runs, it never reads the clock.
struct Stopwatch(Option<Instant>);

impl Stopwatch {
    fn new(runs: bool) -> Self {
        Self(runs.then(Instant::now))
    }

    fn lap(&mut self) -> Duration {
        let started = std::mem::replace(self, Self::new(self.0.is_some()));
        self.0
            .zip(started.0)
            .map_or(Duration::ZERO, |(now, then)| now - then)
    }
}

fn png_encoder(view: CanvasView, options: &RenderOptions) -> PngEncoder {
    // Past the limits, nothing is ever drawn.
    let (width, height) = view.canvas;
    let (width, height) = check_canvas(width, height).map_or((1, 1), |()| (width, height));
    PngEncoder::new(
        width as usize,
        height as usize,
        !options.background.is_opaque(),
    )
}

/// Is shown rows of premultiplied pixels, on any thread.
#[cfg(feature = "encode")]
pub type RowWatcher = Arc<dyn Fn(&[u8]) + Send + Sync>;
