//! Hands display items to vello_cpu.

use std::borrow::Cow;
use std::cell::RefCell;

use kurbo::{Affine, BezPath};
use vello_cpu::peniko::{self, Compose, Extend, Fill, Mix};
use vello_cpu::{
    PixmapMut, RasterizerSettings, RenderContext, ResetOptions, Resources, TargetInit,
};

use super::area::Area;
use super::brush::{Brush, image_paint, to_vello};
use super::display_list::{Compositing, DisplayItem, ItemKind, ShapeItem};
use super::picture::Picture;
use super::trim::{is_enormous, trim};
use crate::scene::ClipPath;
use crate::stack;
use crate::value::{BlendMode, CssColor, FillRule};

/// With crisp edges, a pixel is painted if it is more than half covered.
const CRISP_THRESHOLD: u8 = 127;

thread_local! {
    /// Kept only for its allocations. It is reset at each use.
    static CONTEXT: RefCell<(RenderContext, Resources)> =
        RefCell::new((RenderContext::new(1, 1), Resources::new()));
}

/// One pass of vello_cpu over an area of pixels.
pub struct DrawPass<'a> {
    context: &'a mut RenderContext,
    area: Area,
    /// From the surface's coordinates to the area's.
    to_area: Affine,
}

/// Draws into the pixels of an area: on a background, or with none, over what they hold.
pub fn draw_pass(
    area: Area,
    background: Option<CssColor>,
    pixels: &mut [u8],
    draw: impl FnOnce(&mut DrawPass),
) {
    let [width, height] = [area.width(), area.height()].map(|side| side as u16);
    let Some(target) = PixmapMut::new(width, height, pixels) else {
        return;
    };
    let target_init = match background {
        Some(color) => TargetInit::Clear(to_vello(color)),
        None => TargetInit::SrcOver,
    };

    CONTEXT.with_borrow_mut(|(context, resources)| {
        context.reset_with(ResetOptions {
            size: Some((width, height)),
            ..ResetOptions::default()
        });
        draw(&mut DrawPass {
            context,
            area,
            to_area: area.placement().inverse(),
        });

        context.flush();
        context.render_with(
            target,
            resources,
            RasterizerSettings {
                target_init,
                ..RasterizerSettings::default()
            },
        );

        // The context would otherwise keep the last images alive.
        context.reset();
    });
}

impl DrawPass<'_> {
    pub fn draw(&mut self, item: &DisplayItem) {
        if !item.bounds.overlaps(self.area) {
            return;
        }

        match &item.kind {
            ItemKind::Nothing => {}
            ItemKind::Shape(shape) => self.draw_shape(shape),
            ItemKind::Picture(picture) => self.draw_picture(Some(picture)),
            ItemKind::Filtered(layer) => self.draw_picture(layer.picture.as_ref()),
            ItemKind::Masked(layer) => self.draw_picture(layer.picture.as_ref()),
            ItemKind::Group(group) => stack::descend(|| {
                self.push(&group.compositing);
                for child in group.children_touching(self.area) {
                    self.draw(child);
                }
                self.pop(&group.compositing);
            }),
        }
    }

    /// With a layer, the first clip applies to the layer as a whole, which keeps its edge from
    /// being counted twice.
    pub fn push(&mut self, compositing: &Compositing) {
        let mut clips = compositing.clips.iter();
        if let Some(layer) = compositing.isolation {
            let clip = clips.next().map(|clip| self.prepare_clip(clip));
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
        }
    }

    pub fn pop(&mut self, compositing: &Compositing) {
        let has_layer = compositing.isolation.is_some();
        for _ in usize::from(has_layer)..compositing.clips.len() {
            self.context.pop_clip();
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

    fn draw_picture(&mut self, picture: Option<&Picture>) {
        let Some(picture) = picture else { return };

        self.context.set_transform(self.to_area * picture.transform);
        self.context.set_paint(image_paint(
            picture.pixels.clone(),
            Extend::Pad,
            picture.quality,
            1.0,
        ));
        self.context.reset_paint_transform();
        self.context.fill_rect(&picture.rect());
    }
}

fn vello_blend_mode(mode: BlendMode) -> peniko::BlendMode {
    let mix = match mode {
        BlendMode::PlusLighter => return peniko::BlendMode::new(Mix::Normal, Compose::Plus),
        BlendMode::Normal => Mix::Normal,
        BlendMode::Multiply => Mix::Multiply,
        BlendMode::Screen => Mix::Screen,
        BlendMode::Overlay => Mix::Overlay,
        BlendMode::Darken => Mix::Darken,
        BlendMode::Lighten => Mix::Lighten,
        BlendMode::ColorDodge => Mix::ColorDodge,
        BlendMode::ColorBurn => Mix::ColorBurn,
        BlendMode::HardLight => Mix::HardLight,
        BlendMode::SoftLight => Mix::SoftLight,
        BlendMode::Difference => Mix::Difference,
        BlendMode::Exclusion => Mix::Exclusion,
        BlendMode::Hue => Mix::Hue,
        BlendMode::Saturation => Mix::Saturation,
        BlendMode::Color => Mix::Color,
        BlendMode::Luminosity => Mix::Luminosity,
    };
    peniko::BlendMode::new(mix, Compose::SrcOver)
}
