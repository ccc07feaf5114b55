//! Hands display items to vello_cpu, or draws pictures and batches of small shapes without it.

use std::borrow::Cow;
use std::cell::RefCell;
use std::sync::Arc;

use kurbo::{Affine, BezPath, Shape as _};
use vello_cpu::peniko::{Extend, Fill, ImageQuality};
use vello_cpu::{Pixmap, RenderContext, ResetOptions, Resources};

use super::area::Area;
use super::blend::vello_blend_mode;
use super::blit::{as_blit, blit, is_worth_sampling};
use super::brush::{Brush, image_paint};
use super::canvas::{Canvas, is_far_narrower};
use super::damage::in_whole_steps;
use super::display_list::{
    Compositing, DisplayItem, GroupItem, IsolatedGroup, ItemKind, ShapeItem,
};
use super::picture::{Picture, pixmap};
use super::trim::{is_enormous, trim};
use super::turned::{drawn_columns, sample_turned};
use crate::base::stack;
use crate::css::value::{CssColor, FillRule};
use crate::scene::ClipPath;

/// With crisp edges, a pixel is painted if it is more than half covered.
const CRISP_THRESHOLD: u8 = 127;

/// A small shape's edges are asked for this many small shapes before they are drawn.
const SMALL_SHAPES_AHEAD: usize = 4;

/// A clip that only saves work takes as long to make as this many columns do to draw.
const MIN_SPARED_COLUMNS: usize = 128;

thread_local! {
    /// Kept only for its allocations. It is reset at each use.
    static CONTEXT: RefCell<(RenderContext, Resources)> =
        RefCell::new((RenderContext::new(1, 1), Resources::new()));
}

/// Draws items onto a canvas, in order. They gather in vello_cpu, until something does without it.
pub struct DrawPass<'a, 'c> {
    context: &'a mut RenderContext,
    resources: &'a mut Resources,
    canvas: &'a mut Canvas<'c>,
    /// The bounds of the canvas's parts.
    drawn: Area,
    /// From the surface's coordinates to the canvas's.
    to_area: Affine,
    /// Until it has been drawn.
    background: Option<CssColor>,
    /// The bounds of what has gathered.
    gathered: Area,
    /// How many groups with clips or layers are open.
    depth: usize,
    /// How many clips are open that are not a layer's.
    open_clips: usize,
    precision: Precision,
}

/// Whether a pass would give the same pixels if it drew more or fewer columns. vello_cpu steps
/// through a gradient or an image from the first column that it draws, and so rounds differently.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precision {
    #[default]
    ExactInAnyPart,
    DependsOnPart,
}

/// Draws onto a canvas: on a background, or with none, over what it holds.
pub fn draw_pass(
    canvas: &mut Canvas,
    background: Option<CssColor>,
    draw: impl FnOnce(&mut DrawPass),
) -> Precision {
    CONTEXT.with_borrow_mut(|(context, resources)| {
        draw_pass_with(context, resources, canvas, background, draw)
    })
}

fn draw_pass_with(
    context: &mut RenderContext,
    resources: &mut Resources,
    canvas: &mut Canvas,
    background: Option<CssColor>,
    draw: impl FnOnce(&mut DrawPass),
) -> Precision {
    start_scene(context, canvas.area);

    let mut pass = DrawPass {
        context,
        resources,
        drawn: canvas
            .parts
            .iter()
            .copied()
            .fold(Area::default(), Area::union),
        to_area: canvas.area.placement().inverse(),
        canvas,
        background,
        gathered: Area::default(),
        depth: 0,
        open_clips: 0,
        precision: Precision::ExactInAnyPart,
    };
    draw(&mut pass);
    pass.rasterize_gathered();

    // The context would otherwise keep the last images alive.
    pass.context.reset();
    pass.precision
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

fn start_scene(context: &mut RenderContext, area: Area) {
    context.reset_with(ResetOptions {
        size: Some((area.width() as u16, area.height() as u16)),
        ..ResetOptions::default()
    });
}

impl DrawPass<'_, '_> {
    pub fn draw(&mut self, item: &DisplayItem) {
        let overlaps = |part: &Area| part.overlaps(item.bounds);
        if !self.canvas.parts.iter().any(overlaps) {
            return;
        }

        match &item.kind {
            ItemKind::Shape(shape) => {
                self.gathered = self.gathered.union(item.bounds);
                self.draw_shape(shape);
            }
            _ if self.depth == 0
                && let Some((picture, opacity)) = as_blit(item) =>
            {
                self.rasterize_gathered();
                let Canvas {
                    area,
                    pixels,
                    parts,
                } = self.canvas;
                for part in parts {
                    blit(picture, opacity, part.intersect(item.bounds), *area, pixels);
                }
            }
            ItemKind::Group(group) => stack::descend(|| match group.compositing.isolation {
                Some(layer) if self.depth == 0 && group.compositing.needs_own_canvas() => {
                    self.draw_on_own_canvas(group, layer, item.bounds)
                }
                None if group.is_unclipped_in(self.canvas.area) => {
                    self.draw_group(group, &Compositing::default(), item.bounds)
                }
                _ => self.draw_group(group, &group.compositing, item.bounds),
            }),
            kind => {
                self.gathered = self.gathered.union(item.bounds);
                if let Some(picture) = kind.picture() {
                    self.draw_picture(picture, item.bounds);
                }
            }
        }
    }

    /// Draws items that are each a small shape.
    pub fn draw_batch<'i>(&mut self, items: impl Iterator<Item = &'i DisplayItem> + Clone) {
        if self.depth > 0 {
            for item in items {
                self.draw(item);
            }
            return;
        }

        // A small shape may round otherwise once the batch is gone, even where nothing is damaged.
        self.precision = Precision::DependsOnPart;
        self.rasterize_gathered();

        let mut upcoming = items.clone().skip(SMALL_SHAPES_AHEAD);
        for item in items {
            if let Some(small_shape) = upcoming
                .next()
                .and_then(|item| item.as_small_shape()?.small_shape())
            {
                small_shape.prefetch();
            }
            if let Some(shape) = item.as_small_shape()
                && let Some(small_shape) = shape.small_shape()
            {
                small_shape.draw(shape.ctm, item.bounds, self.canvas);
            }
        }
    }

    fn draw_group(&mut self, group: &GroupItem, compositing: &Compositing, bounds: Area) {
        self.push_within(compositing, bounds);
        for child in group.children_touching(self.drawn) {
            self.draw(child);
        }
        self.pop(compositing);
    }

    /// vello_cpu blends only with what is in the same scene, and is several times as slow at it.
    fn draw_on_own_canvas(&mut self, group: &GroupItem, layer: IsolatedGroup, bounds: Area) {
        self.rasterize_gathered();

        let area = in_whole_steps(bounds.intersect(self.canvas.area), self.canvas.area);
        let mut pixels = vec![0; area.bytes()];
        let mut own = Canvas {
            area,
            pixels: &mut pixels,
            parts: self.canvas.parts_in(area).collect(),
        };

        let inside = group.compositing.inside_own_canvas();
        let precision = draw_pass_with(self.context, self.resources, &mut own, None, |pass| {
            pass.draw_group(group, &inside, bounds)
        });
        self.precision = self.precision.max(precision);

        self.canvas.blend(&own, layer.blend_mode);
        start_scene(self.context, self.canvas.area);
    }

    fn rasterize_gathered(&mut self) {
        let gathered = std::mem::take(&mut self.gathered);
        let background = self.background.take();
        if background.is_none() && gathered.is_empty() {
            return;
        }

        // The scene is made once, however many parts of it are drawn.
        self.context.flush();
        for part in self.canvas.parts.clone() {
            let touched = in_whole_steps(gathered.intersect(part), part);
            let is_narrow = background.is_none() && is_far_narrower(touched, part);
            let columns = if is_narrow { touched } else { part };
            if !columns.is_empty() {
                self.canvas
                    .rasterize(self.context, self.resources, columns, background);
            }
        }
        self.context.reset();
    }

    pub fn push(&mut self, compositing: &Compositing) {
        self.push_within(compositing, self.canvas.area);
    }

    /// With a layer, the first clip applies to the layer as a whole, which keeps its edge from
    /// being counted twice.
    fn push_within(&mut self, compositing: &Compositing, bounds: Area) {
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
        self.set_fill_rule(clip.rule);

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
        let columns = with_clear_edges(bounds, self.canvas.area)?;
        let all: usize = self.canvas.parts.iter().map(|part| part.width()).sum();
        let kept: usize = self.canvas.parts_in(columns).map(Area::width).sum();

        (self.open_clips == 0 && all - kept >= MIN_SPARED_COLUMNS).then(|| {
            self.set_fill_rule(FillRule::NonZero);
            self.context.set_transform(self.to_area);
            columns.rect().to_path(0.0)
        })
    }

    fn draw_shape(&mut self, shape: &ShapeItem) {
        // A trimmed path is already on the surface.
        self.context.set_transform(if shape.is_enormous {
            self.to_area
        } else {
            self.to_area * shape.ctm
        });
        self.context
            .set_aliasing_threshold(shape.has_crisp_edges.then_some(CRISP_THRESHOLD));

        if shape.paints_stroke_first {
            self.draw_stroke(shape);
            self.draw_fill(shape);
        } else {
            self.draw_fill(shape);
            self.draw_stroke(shape);
        }

        self.context.set_aliasing_threshold(None);
    }

    fn draw_fill(&mut self, shape: &ShapeItem) {
        let Some(brush) = &shape.fill else { return };
        self.set_brush(brush, shape);
        self.set_fill_rule(shape.fill_rule);

        if shape.outline.is_rect() && !shape.is_enormous {
            self.context.fill_rect(&shape.outline.bbox());
        } else {
            self.fill_path(&shape.outline.path, shape);
        }
    }

    fn draw_stroke(&mut self, shape: &ShapeItem) {
        let Some((area, brush)) = &shape.stroke else {
            return;
        };
        self.set_brush(brush, shape);
        self.set_fill_rule(FillRule::NonZero);
        self.fill_path(area, shape);
    }

    fn fill_path(&mut self, path: &BezPath, shape: &ShapeItem) {
        if shape.is_enormous {
            self.context.fill_path(&trim(path, shape.ctm));
        } else {
            self.context.fill_path(path);
        }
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

    fn set_fill_rule(&mut self, rule: FillRule) {
        self.context.set_fill_rule(match rule {
            FillRule::NonZero => Fill::NonZero,
            FillRule::EvenOdd => Fill::EvenOdd,
        });
    }

    /// A picture that is turned, or is inside a clip or a layer, must go through vello_cpu. Sampling it
    /// onto the grid first leaves that only its edges and a copy, which is much quicker.
    fn draw_picture(&mut self, picture: &Picture, bounds: Area) {
        let is_on_grid = picture.grid_area().is_some();
        if is_on_grid || !is_worth_sampling(picture, bounds) {
            if !is_on_grid {
                self.precision = Precision::DependsOnPart;
            }

            self.context.set_transform(self.to_area * picture.transform);
            self.set_image(picture.pixels.clone(), picture.quality, Affine::IDENTITY);
            return self.context.fill_rect(&picture.shown);
        }

        let area = self
            .canvas
            .parts_in(bounds)
            .fold(Area::default(), Area::union);
        if picture.is_upright() {
            let mut pixels = vec![0; area.bytes()];
            blit(picture, u8::MAX, area, area, &mut pixels);
            return self.draw_sampled(pixels, area, &area.rect().to_path(0.0));
        }

        let edges = picture.transform * picture.shown.to_path(0.0);
        let Some(clips) = self.clips_around_islands(picture, area) else {
            return self.draw_sampled(sample_turned(picture, area), area, &edges);
        };

        for clip in clips {
            self.context.set_transform(self.to_area);
            self.context.push_clip_path(&clip.rect().to_path(0.0));

            let area = area.intersect(clip);
            self.draw_sampled(sample_turned(picture, area), area, &edges);
            self.context.pop_clip();
        }
    }

    /// A glow on a line of text that bends or leans is mostly clear. This gives clips around the rest
    /// of an area of it, if they spare enough.
    fn clips_around_islands(&self, picture: &Picture, area: Area) -> Option<Vec<Area>> {
        if picture.islands.is_empty() || self.open_clips > 0 {
            return None;
        }

        let stretches = drawn_columns(picture, area, MIN_SPARED_COLUMNS as i32 / 2);
        let kept: usize = stretches.iter().map(|stretch| stretch.width()).sum();
        if area.width() - kept < MIN_SPARED_COLUMNS {
            return None;
        }

        let clip = |stretch| with_clear_edges(stretch, self.canvas.area);
        stretches.into_iter().map(clip).collect()
    }

    /// Fills a path on the surface with the pixels of an area of it.
    fn draw_sampled(&mut self, pixels: Vec<u8>, area: Area, edges: &BezPath) {
        self.context.set_transform(self.to_area);
        self.set_image(pixmap(pixels, area), ImageQuality::Low, area.placement());
        self.context.fill_path(edges);
    }

    fn set_image(&mut self, pixels: Arc<Pixmap>, quality: ImageQuality, transform: Affine) {
        self.context
            .set_paint(image_paint(pixels, Extend::Pad, quality, 1.0));
        self.context.set_paint_transform(transform);
    }
}
