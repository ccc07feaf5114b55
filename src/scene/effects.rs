//! What applies to an element's picture as a whole: filters, clipping, masking and blending.

use std::sync::Arc;

use kurbo::{Affine, Rect, Size};

use super::instance::Trail;
use super::node::Summary;
use super::paint_server::bbox_units;
use super::placement::{planar_matrix, reference_box};
use super::resolver::{Pass, Reference};
use super::{Content, Filter, Node};
use crate::style::Style;
use crate::timing::Span;
use crate::value::{Attr, Outline, Value};

/// They apply in the order of the fields.
#[derive(Clone, Default, PartialEq)]
pub struct Effects {
    pub filters: Vec<Arc<Filter>>,
    /// The picture is cut to all of them.
    pub clips: Vec<Clip>,
    pub mask: Option<Mask>,
    /// A keyword of `mix-blend-mode` other than `normal`.
    pub blend: Option<&'static str>,
    pub isolate: bool,
}

#[derive(Clone)]
pub enum Clip {
    Path {
        outline: Arc<Outline>,
        transform: Affine,
        even_odd: bool,
    },
    /// The union of several shapes, each filled opaquely.
    Content(Arc<Node>),
}

#[derive(Clone)]
pub struct Mask {
    pub content: Arc<Node>,
    pub region: Rect,
    /// Whether the content's luminance masks, rather than its alpha.
    pub luminance: bool,
    pub linear_rgb: bool,
}

fn same_picture(a: &Node, b: &Node) -> bool {
    a.transform == b.transform && a.content.is(&b.content)
}

impl PartialEq for Clip {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (
                Self::Path { outline: a, transform: s, even_odd: p },
                Self::Path { outline: b, transform: t, even_odd: q },
            ) => (s, p) == (t, q) && (Arc::ptr_eq(a, b) || a == b),
            (Self::Content(a), Self::Content(b)) => same_picture(a, b),
            _ => false,
        }
    }
}

impl PartialEq for Mask {
    fn eq(&self, other: &Self) -> bool {
        same_picture(&self.content, &other.content)
            && (self.region, self.luminance, self.linear_rgb) == (other.region, other.luminance, other.linear_rgb)
    }
}

impl Clip {
    /// A clip path with one plain shape in it needs no layer.
    fn of(transform: Affine, content: Content) -> Self {
        let (mut inner, mut placed) = (&content, transform);
        while let [only] = inner.children()
            && only.effects.is_none()
        {
            (inner, placed) = (&only.content, placed * only.transform);
        }
        match inner {
            Content::Shape(shape) if shape.look.fill.is_some() => {
                Self::Path { outline: shape.outline.clone(), transform: placed, even_odd: shape.look.even_odd }
            }
            _ => Self::Content(Node::new(transform, content).finish()),
        }
    }

    fn everything() -> Self {
        Self::of(Affine::IDENTITY, Content::group(Vec::new()))
    }

    pub fn bounds(&self) -> Option<Rect> {
        match self {
            Self::Path { outline, transform, .. } => {
                transform.is_finite().then(|| transform.transform_rect_bbox(outline.bbox()))
            }
            Self::Content(node) => node.summary.bounds,
        }
    }
}

impl Effects {
    /// Turns the summary of some content into that of the content with these effects.
    pub(super) fn adjust(&self, summary: &mut Summary) {
        for filter in &self.filters {
            summary.bounds = Some(filter.region);
            filter.images.iter().flatten().for_each(|image| summary.charge(&image.summary));
        }
        let masked = self.mask.iter().flat_map(|mask| {
            [
                Some(mask.region),
                mask.content
                    .summary
                    .bounds
                    .map(|bounds| if mask.content.summary.bleed > 0.0 { mask.region } else { bounds }),
            ]
        });
        for limit in self.clips.iter().map(Clip::bounds).chain(masked) {
            // What bleeds past the bounds may be all that is inside the limit.
            let cut = |(bounds, limit): (Rect, Rect)| {
                if summary.bleed > 0.0 { Some(limit) } else { bounds.overlaps(limit).then(|| bounds.intersect(limit)) }
            };
            summary.bounds = summary.bounds.zip(limit).and_then(cut);
        }
        let clipping =
            self.clips.iter().filter_map(|clip| if let Clip::Content(node) = clip { Some(node) } else { None });
        clipping.chain(self.mask.as_ref().map(|mask| &mask.content)).for_each(|node| summary.charge(&node.summary));
        summary.blends = self.blend.is_some();
    }
}

impl Pass<'_> {
    pub(super) fn effects(
        &self,
        style: &Style,
        content: &Content,
        viewport: Size,
        in_clip: bool,
        trail: &Trail,
        span: &mut Span,
    ) -> Option<Effects> {
        const PROPERTIES: [Attr; 5] = [Attr::ClipPath, Attr::Filter, Attr::Mask, Attr::MixBlendMode, Attr::Isolation];
        if PROPERTIES.iter().all(|attr| style.specified(*attr).is_none()) {
            return None;
        }
        let mut effects = Effects::default();
        self.clip(style.get(Attr::ClipPath), content, viewport, trail, &mut effects.clips, span);
        if !in_clip {
            match self.filters(style, content, viewport, trail, span) {
                Some(filters) => effects.filters = filters,
                None => effects.clips.push(Clip::everything()),
            }
            if let Some(element) =
                style.get(Attr::Mask).url().and_then(|url| self.find(url, &["mask"])).filter(|&mask| !trail.holds(mask))
            {
                effects.mask = self.mask(element, content, viewport, trail, span);
                effects.clips.extend(effects.mask.is_none().then(Clip::everything));
            }
            if let Value::Keyword(mode) = style.get(Attr::MixBlendMode) {
                effects.blend = Some(*mode).filter(|mode| *mode != "normal");
            }
            // Isolation costs a layer, and shows only if something inside blends.
            effects.isolate = style.keyword(Attr::Isolation) == "isolate" && content.summary().blends;
        }
        (effects != Effects::default()).then_some(effects)
    }

    fn clip(
        &self,
        value: &Value,
        content: &Content,
        viewport: Size,
        trail: &Trail,
        clips: &mut Vec<Clip>,
        span: &mut Span,
    ) {
        crate::stack::descend(|| {
            if let Value::Shape(shape) = value {
                let outline =
                    shape.outline(reference_box(shape.reference_box.unwrap_or("border-box"), content, viewport));
                return clips.push(Clip::Path { outline, transform: Affine::IDENTITY, even_odd: shape.even_odd });
            }
            let Some(element) = value.url().and_then(|url| self.find(url, &["clipPath"])) else { return };
            let style = self.style_of(element, span);
            let Some(shapes) =
                self.content_of(Reference { element, whole: false, viewport, context_paint: None, from: trail }, span)
            else {
                return;
            };
            let clip = if style.keyword(Attr::ClipPathUnits) == "objectBoundingBox" {
                let bbox = content.bbox().unwrap_or_default();
                let reference =
                    if style.specified(Attr::TransformOrigin).is_some() { bbox } else { bbox.size().to_rect() };
                bbox_units(bbox)
                    .map_or_else(Clip::everything, |units| Clip::of(planar_matrix(&style, reference) * units, shapes))
            } else {
                Clip::of(planar_matrix(&style, viewport.to_rect()), shapes)
            };
            clips.push(clip);
            if let Some(trail) = trail.through(self, element) {
                self.clip(style.get(Attr::ClipPath), content, viewport, &trail, clips, span);
            }
        })
    }

    /// `None` if the mask lets nothing through.
    fn mask(
        &self,
        element: crate::document::ElementId,
        content: &Content,
        viewport: Size,
        trail: &Trail,
        span: &mut Span,
    ) -> Option<Mask> {
        let (template, bbox) = (self.template(element, &[], span), || content.bbox().unwrap_or_default());
        let region = template.region(Attr::MaskUnits, &bbox, viewport)?;
        let units = if template.is_relative(Attr::MaskContentUnits) { bbox_units(bbox())? } else { Affine::IDENTITY };
        let shapes =
            self.content_of(Reference { element, whole: false, viewport, context_paint: None, from: trail }, span)?;
        Some(Mask {
            content: Node::new(units, shapes).finish(),
            region,
            luminance: template.style().keyword(Attr::MaskType) == "luminance",
            linear_rgb: template.style().keyword(Attr::ColorInterpolation) == "linearRGB",
        })
    }
}
