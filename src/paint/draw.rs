//! Draws display items onto a canvas, each in the quickest way that can draw it: straight onto the
//! pixels, or gathered with others for vello_cpu.

use std::cell::RefCell;

use kurbo::Affine;
use vello_cpu::color::{AlphaColor, Srgb};
use vello_cpu::{RenderContext, Resources};

use super::area::Area;
use super::blit::{as_blit, blit, is_worth_sampling};
use super::brush::{Brush, PaintedArea, to_vello};
use super::canvas::Canvas;
use super::damage::in_whole_steps;
use super::display_list::{
    Compositing, DisplayItem, GroupItem, IsolatedGroup, ItemKind, ShapeItem,
};
use super::gathered::{GatheredScene, Precision};
use super::ink::PixelInk;
use super::picture::Picture;
use super::strips::StripRequest;
use super::turned::{drawn_columns, sample_turned};
use crate::base::stack;
use crate::css::value::{CssColor, FillRule};

/// A small shape's edges are asked for this many small shapes before they are drawn.
const SMALL_SHAPES_AHEAD: usize = 4;

/// vello_cpu leaves out what a wide opaque shape hides. So once wide shapes have filled the canvas
/// this many times over, the rest are left to it.
const MAX_FLAT_COATS: usize = 16;
const MIN_WIDE_COLUMNS: usize = 256;

thread_local! {
    /// Kept only for its allocations. It is reset at each use.
    static CONTEXT: RefCell<(RenderContext, Resources)> =
        RefCell::new((RenderContext::new(1, 1), Resources::new()));
}

/// Draws items onto a canvas, in order.
pub struct DrawPass<'a, 'c> {
    canvas: &'a mut Canvas<'c>,
    /// The bounds of the canvas's parts.
    drawn: Area,
    /// Until it has been drawn.
    background: Option<AlphaColor<Srgb>>,
    gathered: GatheredScene<'a>,
    /// The widths of the wide flat shapes so far, added up.
    widely_filled_columns: usize,
    /// Of what did not gather.
    precision: Precision,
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
    let parts = canvas.parts.iter().copied();
    let mut pass = DrawPass {
        drawn: parts.fold(Area::default(), Area::union),
        gathered: GatheredScene::new(context, resources, canvas),
        canvas,
        background: background.map(to_vello),
        widely_filled_columns: 0,
        precision: Precision::ExactInAnyPart,
    };

    draw(&mut pass);
    pass.catch_up();
    pass.precision.max(pass.gathered.precision)
}

impl DrawPass<'_, '_> {
    pub fn draw(&mut self, item: &DisplayItem) {
        let overlaps = |part: &Area| part.overlaps(item.bounds);
        if !self.canvas.parts.iter().any(overlaps) {
            return;
        }

        let is_enclosed = self.gathered.is_open();
        match &item.kind {
            ItemKind::Shape(shape) if self.is_worth_drawing_flat(shape) => {
                self.draw_flat(shape, item.bounds)
            }
            ItemKind::Shape(shape) => self.gathered.add_shape(shape, item.bounds),
            _ if !is_enclosed && let Some((picture, opacity)) = as_blit(item) => {
                self.catch_up();
                let canvas = &mut *self.canvas;
                for part in &canvas.parts {
                    let part = part.intersect(item.bounds);
                    blit(picture, opacity, part, canvas.area, canvas.pixels);
                }
            }
            ItemKind::Group(group) => stack::descend(|| match group.compositing.isolation {
                Some(layer) if !is_enclosed && group.compositing.needs_own_canvas() => {
                    self.draw_on_own_canvas(group, layer, item.bounds)
                }
                None if group.is_unclipped_in(self.canvas.area) => {
                    self.draw_group(group, &Compositing::default(), item.bounds)
                }
                _ => self.draw_group(group, &group.compositing, item.bounds),
            }),
            kind => match kind.picture() {
                Some(picture)
                    if self.gathered.is_empty()
                        && !picture.is_upright()
                        && is_worth_sampling(picture, item.bounds) =>
                {
                    self.draw_turned(picture, item.bounds)
                }
                Some(picture) => self.gathered.add_picture(picture, item.bounds),
                None => {}
            },
        }
    }

    /// Draws items that are each a small shape.
    pub fn draw_batch<'i>(&mut self, items: impl Iterator<Item = &'i DisplayItem> + Clone) {
        if self.gathered.is_open() {
            for item in items {
                self.draw(item);
            }
            return;
        }

        // A small shape may round otherwise once the batch is gone, even where nothing is damaged.
        self.precision = Precision::DependsOnPart;
        self.catch_up();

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

    pub fn push(&mut self, compositing: &Compositing) {
        self.gathered.push(compositing, self.canvas.area);
    }

    pub fn pop(&mut self, compositing: &Compositing) {
        self.gathered.pop(compositing);
    }

    fn is_worth_drawing_flat(&self, shape: &ShapeItem) -> bool {
        let has_few_coats = self.widely_filled_columns <= MAX_FLAT_COATS * self.drawn.width();
        self.gathered.is_empty() && shape.is_flat() && has_few_coats
    }

    fn draw_flat(&mut self, shape: &ShapeItem, bounds: Area) {
        let columns = bounds.intersect(self.drawn).width();
        if shape.fill.is_some() && columns >= MIN_WIDE_COLUMNS {
            self.widely_filled_columns += columns;
        }

        for (index, painted) in shape.painted_areas().iter().enumerate() {
            let Some(painted) = painted else { continue };
            let Brush::Solid(color) = *painted.brush else {
                continue;
            };

            if color.components[3] == 1.0 && covers_all(painted, shape, self.drawn) {
                self.background = Some(color);
                continue;
            }

            let request = StripRequest {
                path: painted.path,
                rect: painted.rect,
                rule: painted.rule,
                ctm: shape.ctm,
                aliasing_threshold: shape.aliasing_threshold(),
                band: self.canvas.area,
            };
            let key = shape.geometry_version.map(|version| (version, index));
            self.catch_up();
            self.canvas.fill(request, key, color);
        }
    }

    fn draw_turned(&mut self, picture: &Picture, bounds: Area) {
        self.catch_up();

        let seen = self
            .canvas
            .parts_in(bounds)
            .fold(Area::default(), Area::union);
        let request = StripRequest {
            path: &picture.edges(),
            rect: None,
            rule: FillRule::NonZero,
            ctm: Affine::IDENTITY,
            aliasing_threshold: None,
            band: self.canvas.area,
        };
        request.generate(|strips| {
            for area in drawn_columns(picture, seen) {
                let pixels = &sample_turned(picture, area);
                self.canvas
                    .fill_with_pixels(strips, PixelInk { area, pixels });
            }
        });
    }

    fn draw_group(&mut self, group: &GroupItem, compositing: &Compositing, bounds: Area) {
        self.gathered.push(compositing, bounds);
        for child in group.children_touching(self.drawn) {
            self.draw(child);
        }
        self.gathered.pop(compositing);
    }

    /// vello_cpu blends only with what is in the same scene, and is several times as slow at it.
    fn draw_on_own_canvas(&mut self, group: &GroupItem, layer: IsolatedGroup, bounds: Area) {
        self.catch_up();

        let area = in_whole_steps(bounds.intersect(self.canvas.area), self.canvas.area);
        let mut pixels = vec![0; area.bytes()];
        let mut own = Canvas {
            parts: self.canvas.parts_in(area).collect(),
            ..Canvas::whole(area, &mut pixels)
        };

        let inside = group.compositing.inside_own_canvas();
        let precision = self.gathered.lend(|context, resources| {
            draw_pass_with(context, resources, &mut own, None, |pass| {
                pass.draw_group(group, &inside, bounds)
            })
        });
        self.precision = self.precision.max(precision);

        self.canvas.blend(&own, layer.blend_mode);
    }

    /// Puts the background and what has gathered on the canvas.
    fn catch_up(&mut self) {
        let background = self.background.take();
        if !self.gathered.is_empty() {
            self.gathered.rasterize(self.canvas, background);
        } else if let Some(color) = background {
            self.canvas.clear(color);
        }
    }
}

/// Whether one of a shape's areas is an upright rectangle around all of some pixels.
fn covers_all(painted: &PaintedArea, shape: &ShapeItem, pixels: Area) -> bool {
    let [_, b, c, ..] = shape.ctm.as_coeffs();
    let covers = |rect| {
        shape
            .ctm
            .transform_rect_bbox(rect)
            .contains_rect(pixels.rect())
    };
    b == 0.0 && c == 0.0 && painted.rect.is_some_and(covers)
}
