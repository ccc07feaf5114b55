//! Gathers shapes, pictures, clips and layers in a scene of vello_cpu's, and rasterizes that.

use std::borrow::Cow;
use std::sync::Arc;

use kurbo::{Affine, BezPath, Shape as _};
use vello_cpu::color::{AlphaColor, Srgb};
use vello_cpu::peniko::{Extend, Fill, ImageQuality};
use vello_cpu::{Pixmap, RenderContext, ResetOptions, Resources};

use super::area::Area;
use super::blend::vello_blend_mode;
use super::blit::{blit, is_worth_sampling};
use super::brush::{Brush, image_paint, vello_fill};
use super::canvas::{Canvas, Parts, is_far_narrower};
use super::damage::in_whole_steps;
use super::display_list::{Compositing, ShapeItem};
use super::picture::{Picture, pixmap};
use super::trim::{is_enormous, trim};
use super::turned::sample_turned;
use crate::scene::ClipPath;

/// A clip that only saves work takes as long to make as this many columns do to draw.
const MIN_SPARED_COLUMNS: usize = 128;

/// Whether a pass would give the same pixels if it drew more or fewer columns. vello_cpu steps
/// through a gradient or an image from the first column that it draws, and so rounds differently.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precision {
    #[default]
    ExactInAnyPart,
    DependsOnPart,
}

/// What is yet to be drawn on a canvas.
pub struct GatheredScene<'a> {
    context: &'a mut RenderContext,
    resources: &'a mut Resources,
    /// The canvas's.
    area: Area,
    parts: Parts,
    /// From the surface's coordinates to the canvas's.
    to_area: Affine,
    /// Of what has gathered.
    bounds: Area,
    /// How many groups with clips or layers are open.
    depth: usize,
    /// How many clips are open that are not a layer's.
    open_clips: usize,
    /// Of all that has ever gathered.
    pub precision: Precision,
}

impl<'a> GatheredScene<'a> {
    pub fn new(
        context: &'a mut RenderContext,
        resources: &'a mut Resources,
        canvas: &Canvas,
    ) -> Self {
        let mut scene = Self {
            context,
            resources,
            area: canvas.area,
            parts: canvas.parts.clone(),
            to_area: canvas.area.placement().inverse(),
            bounds: Area::default(),
            depth: 0,
            open_clips: 0,
            precision: Precision::ExactInAnyPart,
        };
        scene.start();
        scene
    }

    /// Lends its context, while it is empty, to a scene for another canvas.
    pub fn lend<T>(&mut self, work: impl FnOnce(&mut RenderContext, &mut Resources) -> T) -> T {
        let result = work(self.context, self.resources);
        self.start();
        result
    }

    fn start(&mut self) {
        self.context.reset_with(ResetOptions {
            size: Some((self.area.width() as u16, self.area.height() as u16)),
            ..ResetOptions::default()
        });
    }

    /// Whether a clip or a layer is open, so that all must be drawn through the scene.
    pub fn is_open(&self) -> bool {
        self.depth > 0
    }

    pub fn is_empty(&self) -> bool {
        self.bounds.is_empty() && !self.is_open()
    }

    /// Draws what has gathered, and forgets it: on a background, or with none, over what the canvas
    /// holds. The scene is made once, however many parts of it are drawn.
    pub fn rasterize(&mut self, canvas: &mut Canvas, background: Option<AlphaColor<Srgb>>) {
        let bounds = std::mem::take(&mut self.bounds);

        self.context.flush();
        for &part in &self.parts {
            let touched = in_whole_steps(bounds.intersect(part), part);
            let is_narrow = background.is_none() && is_far_narrower(touched, part);
            let columns = if is_narrow { touched } else { part };
            if !columns.is_empty() {
                canvas.rasterize(self.context, self.resources, columns, background);
            }
        }

        // The context would otherwise keep the last images alive.
        self.context.reset();
    }

    /// Opens a group, all of which is within `bounds`.
    ///
    /// With a layer, the first clip applies to the layer as a whole, which keeps its edge from
    /// being counted twice.
    pub fn push(&mut self, compositing: &Compositing, bounds: Area) {
        self.depth += usize::from(!compositing.is_plain());

        let mut clips = compositing.clips.iter();
        if let Some(layer) = compositing.isolation {
            let clip = match clips.next() {
                Some(clip) => Some(self.prepare_clip(clip)),
                None => self.prepare_layer_bounds(bounds).map(Cow::Owned),
            };
            let blend_mode = vello_blend_mode(layer.blend_mode);
            self.context.push_layer(
                clip.as_deref(),
                Some(blend_mode),
                Some(layer.opacity),
                None,
                None,
            );
        }

        for clip in clips {
            let path = self.prepare_clip(clip);
            self.context.push_clip_path(&path);
            self.open_clips += 1;
        }
    }

    pub fn pop(&mut self, compositing: &Compositing) {
        self.depth -= usize::from(!compositing.is_plain());

        let has_layer = compositing.isolation.is_some();
        for _ in usize::from(has_layer)..compositing.clips.len() {
            self.context.pop_clip();
            self.open_clips -= 1;
        }
        if has_layer {
            self.context.pop_layer();
        }
    }

    /// Sets the transform and the rule for a clip, and returns its path.
    fn prepare_clip<'c>(&mut self, clip: &'c ClipPath) -> Cow<'c, BezPath> {
        self.context.set_fill_rule(vello_fill(clip.rule));

        if is_enormous(Area::around(clip.bounds())) {
            self.context.set_transform(self.to_area);
            return Cow::Owned(trim(&clip.outline.path, clip.transform));
        }
        self.context.set_transform(self.to_area * clip.transform);
        Cow::Borrowed(&clip.outline.path)
    }

    /// vello_cpu fades and composites a layer that has no clip across the whole canvas. This gives
    /// one that cuts nothing. A clip that is open would count twice with it.
    fn prepare_layer_bounds(&mut self, bounds: Area) -> Option<BezPath> {
        let columns = with_clear_edges(bounds, self.area)?;
        let all: usize = self.parts.iter().map(|part| part.width()).sum();
        let kept: usize = self
            .parts
            .iter()
            .map(|part| part.intersect(columns).width())
            .sum();

        (self.open_clips == 0 && all - kept >= MIN_SPARED_COLUMNS).then(|| {
            self.context.set_fill_rule(Fill::NonZero);
            self.context.set_transform(self.to_area);
            columns.rect().to_path(0.0)
        })
    }

    pub fn add_shape(&mut self, shape: &ShapeItem, bounds: Area) {
        self.bounds = self.bounds.union(bounds);

        // A trimmed path is already on the surface.
        self.context.set_transform(if shape.is_enormous {
            self.to_area
        } else {
            self.to_area * shape.ctm
        });
        self.context
            .set_aliasing_threshold(shape.aliasing_threshold());

        for painted in shape.painted_areas().into_iter().flatten() {
            self.set_brush(painted.brush, shape);
            self.context.set_fill_rule(vello_fill(painted.rule));

            match painted.rect {
                _ if shape.is_enormous => self.context.fill_path(&trim(painted.path, shape.ctm)),
                Some(rect) => self.context.fill_rect(&rect),
                None => self.context.fill_path(painted.path),
            }
        }

        self.context.set_aliasing_threshold(None);
    }

    fn set_brush(&mut self, brush: &Brush, shape: &ShapeItem) {
        match brush {
            Brush::Solid(color) => self.context.set_paint(*color),
            Brush::Server(server) => {
                self.precision = Precision::DependsOnPart;
                let to_path = if shape.is_enormous {
                    shape.ctm
                } else {
                    Affine::IDENTITY
                };
                self.context.set_paint(server.paint.clone());
                self.context.set_paint_transform(to_path * server.transform);
            }
        }
    }

    /// Sampling a picture onto the grid first leaves vello_cpu only its edges and a copy, which is
    /// much quicker.
    pub fn add_picture(&mut self, picture: &Picture, bounds: Area) {
        self.bounds = self.bounds.union(bounds);

        let is_on_grid = picture.grid_area().is_some();
        if is_on_grid || !is_worth_sampling(picture, bounds) {
            if !is_on_grid {
                self.precision = Precision::DependsOnPart;
            }

            self.context.set_transform(self.to_area * picture.transform);
            self.set_image(picture.pixels.clone(), picture.quality, Affine::IDENTITY);
            return self.context.fill_rect(&picture.shown);
        }

        let seen = self.parts.iter().map(|part| part.intersect(bounds));
        let area = seen.fold(Area::default(), Area::union);
        let (pixels, edges) = if picture.is_upright() {
            let mut pixels = vec![0; area.bytes()];
            blit(picture, u8::MAX, area, area, &mut pixels);
            (pixels, area.rect().to_path(0.0))
        } else {
            (sample_turned(picture, area), picture.edges())
        };

        self.context.set_transform(self.to_area);
        self.set_image(pixmap(pixels, area), ImageQuality::Low, area.placement());
        self.context.fill_path(&edges);
    }

    fn set_image(&mut self, pixels: Arc<Pixmap>, quality: ImageQuality, transform: Affine) {
        self.context
            .set_paint(image_paint(pixels, Extend::Pad, quality, 1.0));
        self.context.set_paint_transform(transform);
    }
}

/// A clip around some bounds that changes no pixel of a canvas. vello_cpu rounds otherwise in the
/// tiles along a clip's edge, so those must be clear or outside. `None` if there is no room for them.
fn with_clear_edges(bounds: Area, canvas: Area) -> Option<Area> {
    const MARGIN: i32 = 8;

    let columns = Area {
        x0: bounds.x0,
        x1: bounds.x1,
        ..canvas
    };
    let clip = columns.inflated(MARGIN, MARGIN);
    (canvas.x0 < clip.x0 && clip.x1 < canvas.x1).then_some(clip)
}
