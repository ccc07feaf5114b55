//! The inside of a player: its playback, its view, and the pixels that it keeps.

use std::sync::Arc;
use std::time::Instant;

use super::frame::{Frame, FrameStatistics};
use super::options::{RenderOptions, Renderer};
use super::view::CanvasView;
use crate::deadline::Deadline;
use crate::error::{Result, Warnings};
use crate::load::LoadedDocument;
use crate::paint::{self, PaintContext, Painter, Surface};
use crate::playback::Playback;
use crate::png::{self, PngEncoder};
use crate::scene::{ClipPath, Clipping, Effects, Node, Paint, Snapshot, with_backdrops};
use crate::timing::Time;

// A band of the picture is a strip of its PNG, so what is not repainted is not compressed again.
const _: () = assert!(paint::BAND_ROWS == png::STRIP_ROWS);

pub struct Engine {
    pub playback: Playback,
    options: RenderOptions,
    /// That of the options. A window may show the document otherwise.
    first_view: CanvasView,
    view: CanvasView,
    painter: Painter,
    surface: Surface,
    /// The last frame that resvg painted.
    reference_pixels: Vec<u8>,
    encoder: PngEncoder,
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
        let options = self.options.clone().renderer(Renderer::Fast);
        Self::from_parts(playback, options, self.first_view.shrunk(side))
    }

    #[cfg(feature = "viewer")]
    pub fn first_view(&self) -> CanvasView {
        self.first_view
    }

    pub fn view(&self) -> CanvasView {
        self.view
    }

    #[cfg(feature = "viewer")]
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

    /// Draws the frame that [`Self::frame`] then gives.
    pub fn draw(&mut self, time: Time) -> Result<FrameStatistics> {
        match self.options.renderer {
            Renderer::Fast => self.draw_fast(time),
            Renderer::Resvg => self.draw_with_resvg(time),
        }
    }

    /// Draws the frame that [`Self::png`] then gives, which is quicker if nothing else is wanted.
    pub fn draw_for_png(&mut self, time: Time) -> Result<()> {
        if self.options.renderer == Renderer::Resvg {
            return self.draw_with_resvg(time).map(drop);
        }

        let scene = self.scene_on_canvas(time)?;
        let compressor = self.encoder.compressor();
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
        let pixels = match self.options.renderer {
            Renderer::Fast => self.surface.pixels(),
            Renderer::Resvg => &self.reference_pixels,
        };

        Frame {
            size: self.view.canvas,
            pixels,
            encoder: &mut self.encoder,
            is_parallel: self.options.effort.is_parallel(),
            statistics,
        }
    }

    pub fn static_svg(&mut self, time: Time) -> Result<String> {
        Ok(self.snapshot(time)?.svg)
    }

    pub fn snapshot(&mut self, time: Time) -> Result<Snapshot> {
        let mut layers = Vec::new();
        let background = self.options.background.to_value();
        if background.alpha() > 0.0 {
            layers.push(Node::filled_rect(
                self.view.canvas_rect(),
                Paint::solid(background),
            ));
        }
        layers.push(self.scene_on_canvas(time)?);

        let scene = Node::group(layers);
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
        let started = Instant::now();
        let scene = self.scene_on_canvas(time)?;
        let resolved = Instant::now();

        self.paint(|surface, width, height, context| {
            surface.paint(&scene, width, height, context)
        })?;

        self.encoder.invalidate(self.surface.damaged());
        Ok(FrameStatistics {
            changed: self.surface.damaged().any(|damaged| damaged),
            resolve_time: resolved - started,
            paint_time: resolved.elapsed(),
        })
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

    fn draw_with_resvg(&mut self, time: Time) -> Result<FrameStatistics> {
        let started = Instant::now();
        // The reference owes nothing to an earlier frame.
        self.playback.session.forget_scene();
        let tree = paint::usvg_tree(&self.snapshot(time)?)?;
        let resolved = Instant::now();

        self.reference_pixels = paint::render_with_resvg(&tree)?;
        self.encoder.invalidate(std::iter::repeat(true));
        Ok(FrameStatistics {
            changed: true,
            resolve_time: resolved - started,
            paint_time: resolved.elapsed(),
        })
    }

    /// The scene through the camera: cut to the viewport, and blending with nothing under it.
    fn scene_on_canvas(&mut self, time: Time) -> Result<Arc<Node>> {
        let scene = with_backdrops(self.playback.scene(time)?.root, self.view.pixel_size())?;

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

fn png_encoder(view: CanvasView, options: &RenderOptions) -> PngEncoder {
    // Without the limit, nothing is ever drawn.
    let (width, height) = if options.has_size_limit {
        view.canvas
    } else {
        (1, 1)
    };
    PngEncoder::new(
        width as usize,
        height as usize,
        !options.background.is_opaque(),
    )
}
