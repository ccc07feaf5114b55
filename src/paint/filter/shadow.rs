//! A drop shadow as a picture of its own, under what casts it.
//!
//! What casts it must be drawn again whenever it moves by part of a pixel. The shadow is soft, so
//! it can be kept and drawn anywhere, and most of the work is in the shadow.

use kurbo::{Affine, Rect, Vec2};
use usvg::filtra_types::{
    self, ColorInterpolation, ColorMatrix, DropShadow, GaussianBlur, Input, Primitive,
};

use super::graph::{BLUR_REACH, PrimitiveGraph};
use crate::paint::picture::axis_scales;
use crate::scene::Node;

/// A shadow is soft from this standard deviation on, in pixels.
const MIN_DEVIATION: f64 = 3.0;

/// A region that misses this much of a shadow, in standard deviations, cuts nothing that shows.
const REGION_TOLERANCE: f64 = 0.25;

pub struct SeparableShadow<'a> {
    shadow: &'a DropShadow,
    /// Before the offset.
    pub region: Rect,
    pub offset: Vec2,
}

pub fn has_separable_shadow(node: &Node, ctm: Affine) -> bool {
    SeparableShadow::of(node, ctm).is_some()
}

impl<'a> SeparableShadow<'a> {
    /// `None` unless the node's only filter is a soft drop shadow, which is merged with the source
    /// in sRGB as any two pictures are, and whose region cuts neither.
    pub fn of(node: &'a Node, ctm: Affine) -> Option<Self> {
        let [filter] = node.effects.as_ref()?.filters.as_slice() else {
            return None;
        };
        let [only] = filter.resolved.nodes() else {
            return None;
        };
        let Primitive::DropShadow(shadow) = &only.primitive else {
            return None;
        };

        let scales = axis_scales(ctm);
        let deviations = Vec2::new(shadow.std_dev_x.into(), shadow.std_dev_y.into());
        let is_soft = (deviations.x * scales.x).min(deviations.y * scales.y) >= MIN_DEVIATION;
        let is_plain = only.inputs == [Input::SourceGraphic]
            && only.color_interpolation != ColorInterpolation::LinearRgb
            && filter.resolved.subregions() == [filter.resolved.region];

        let summary = node.content.summary();
        let bounds = summary
            .bounds
            .filter(|_| summary.bleed == 0.0 && !summary.blends)?;
        let spread = |reach: f64| bounds.inflate(reach * deviations.x, reach * deviations.y);
        let offset = Vec2::new(shadow.dx.into(), shadow.dy.into());
        let visible = spread(f64::from(BLUR_REACH) - REGION_TOLERANCE) + offset;
        let is_whole = filter.region.contains_rect(bounds.union(visible));

        (is_soft && is_plain && is_whole).then(|| Self {
            shadow,
            region: spread(BLUR_REACH.into()),
            offset,
        })
    }

    /// The primitives that make the shadow alone, before its offset (Filter Effects 1 §9.12).
    pub fn graph(&self) -> PrimitiveGraph {
        let Rect { x0, y0, x1, y1 } = self.region;
        let region = filtra_types::Rect::from_ltrb(x0 as f32, y0 as f32, x1 as f32, y1 as f32);

        let blur = Primitive::GaussianBlur(GaussianBlur {
            std_dev_x: self.shadow.std_dev_x,
            std_dev_y: self.shadow.std_dev_y,
            ..GaussianBlur::default()
        });
        let color = self.shadow.color.with_opacity(self.shadow.opacity);
        #[rustfmt::skip]
        let flood = Primitive::ColorMatrix(ColorMatrix::Matrix([
            0.0, 0.0, 0.0, 0.0, color.r,
            0.0, 0.0, 0.0, 0.0, color.g,
            0.0, 0.0, 0.0, 0.0, color.b,
            0.0, 0.0, 0.0, color.a, 0.0,
        ]));

        let mut graph = PrimitiveGraph::new(region);
        let mut input = Input::SourceGraphic;
        for primitive in [blur, flood] {
            input = graph.push(filtra_types::Node {
                color_interpolation: ColorInterpolation::Srgb,
                ..filtra_types::Node::new(primitive, [input])
            });
        }
        graph
    }
}
