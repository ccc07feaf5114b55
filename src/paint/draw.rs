//! Hands placed things to vello_cpu.

use std::borrow::Cow;
use std::cell::RefCell;
use std::sync::Arc;

use kurbo::{Affine, BezPath};
use vello_cpu::peniko::{Extend, Fill};
use vello_cpu::{PixmapMut, RasterizerSettings, RenderContext, ResetOptions, Resources, TargetInit};

use super::area::Area;
use super::brush::{self, Brush, Picture};
use super::placed::{Body, Drawing, Placed, Wrapping};
use super::trim::{is_enormous, trim};
use crate::value::{Color, Outline};

thread_local! {
    static CONTEXT: RefCell<(RenderContext, Resources)> = RefCell::new((RenderContext::new(1, 1), Resources::new()));
}

/// One pass over an area of pixels.
pub struct Pen<'a> {
    context: &'a mut RenderContext,
    area: Area,
    /// From the surface's coordinates to the area's.
    shift: Affine,
}

/// Draws into the pixels of an area: on a background, or with none, over what they hold.
pub fn pass(area: Area, background: Option<Color>, pixels: &mut [u8], draw: impl FnOnce(&mut Pen)) {
    let (width, height) = (area.width() as u16, area.height() as u16);
    let Some(target) = PixmapMut::new(width, height, pixels) else { return };
    CONTEXT.with_borrow_mut(|(context, resources)| {
        let empty = ResetOptions { size: Some((width, height)), ..ResetOptions::default() };
        context.reset_with(empty);
        draw(&mut Pen { context, area, shift: area.placement().inverse() });
        context.flush();
        let target_init = background.map_or(TargetInit::SrcOver, |color| TargetInit::Clear(brush::color(color)));
        context.render_with(target, resources, RasterizerSettings { target_init, ..RasterizerSettings::default() });
        // The context would otherwise keep the last images alive.
        context.reset();
    });
}

impl Pen<'_> {
    pub fn draw(&mut self, placed: &Placed) {
        crate::stack::descend(|| {
            if !placed.bounds.overlaps(self.area) {
                return;
            }
            match &placed.body {
                Body::Nothing => {}
                Body::Shape(drawing) => self.shape(drawing),
                Body::Picture(picture) => self.picture(picture),
                Body::Filtered(filtered) => filtered.picture.iter().for_each(|picture| self.picture(picture)),
                Body::Masked(masked) => masked.picture.iter().for_each(|picture| self.picture(picture)),
                Body::Group(group) => {
                    self.open(&group.wrapping);
                    group.touching(self.area).for_each(|child| self.draw(child));
                    self.close(&group.wrapping);
                }
            }
        })
    }

    /// With a layer, the first clip applies to the layer as a whole, which keeps its edge from being counted twice.
    pub fn open(&mut self, wrapping: &Wrapping) {
        let mut clips = wrapping.clips.iter();
        if let Some((opacity, blend)) = wrapping.layer {
            let clip = clips.next().map(|clip| self.aim(clip));
            self.context.push_layer(clip.as_deref(), Some(blend), Some(opacity), None, None);
        }
        for clip in clips {
            let path = self.aim(clip);
            self.context.push_clip_path(&path);
        }
    }

    pub fn close(&mut self, wrapping: &Wrapping) {
        wrapping.clips.iter().skip(usize::from(wrapping.layer.is_some())).for_each(|_| self.context.pop_clip());
        wrapping.layer.inspect(|_| self.context.pop_layer());
    }

    fn aim<'c>(&mut self, (outline, ctm, even_odd): &'c (Arc<Outline>, Affine, bool)) -> Cow<'c, BezPath> {
        let enormous = is_enormous(Area::around(ctm.transform_rect_bbox(outline.bbox())));
        self.context.set_transform(if enormous { self.shift } else { self.shift * *ctm });
        self.context.set_fill_rule(if *even_odd { Fill::EvenOdd } else { Fill::NonZero });
        if enormous { Cow::Owned(trim(&outline.path, *ctm)) } else { Cow::Borrowed(&outline.path) }
    }

    fn shape(&mut self, drawing: &Drawing) {
        let enormous = is_enormous(drawing.whole);
        self.context.set_transform(if enormous { self.shift } else { self.shift * drawing.ctm });
        if drawing.crisp {
            self.context.set_aliasing_threshold(Some(127));
        }
        for (path, brush, own) in drawing.passes() {
            self.dip(brush, own && drawing.even_odd, if enormous { drawing.ctm } else { Affine::IDENTITY });
            if enormous {
                self.context.fill_path(&trim(path, drawing.ctm));
            } else if own && drawing.outline.is_rect() {
                self.context.fill_rect(&drawing.outline.bbox());
            } else {
                self.context.fill_path(path);
            }
        }
        if drawing.crisp {
            self.context.set_aliasing_threshold(None);
        }
    }

    fn dip(&mut self, brush: &Brush, even_odd: bool, placement: Affine) {
        self.context.set_fill_rule(if even_odd { Fill::EvenOdd } else { Fill::NonZero });
        match brush {
            Brush::Solid(color) => self.context.set_paint(*color),
            Brush::Server(server) => {
                self.context.set_paint(server.0.clone());
                self.context.set_paint_transform(placement * server.1);
            }
        }
    }

    fn picture(&mut self, picture: &Picture) {
        self.context.set_transform(self.shift * picture.transform);
        self.context.set_paint(brush::image(picture.pixels.clone(), Extend::Pad, picture.quality, 1.0));
        self.context.reset_paint_transform();
        self.context.fill_rect(&picture.rect());
    }
}
