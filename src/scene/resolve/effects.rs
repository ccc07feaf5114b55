//! What applies to an element's picture as a whole: filters, clipping, masking (CSS Masking 1) and
//! blending.

use kurbo::{Affine, Size};

use super::filter::resolve_filters;
use super::mask::{Masking, resolve_mask};
use super::scope::{ReferenceTarget, Scope, Surroundings};
use super::template::bbox_units;
use super::transform::planar_matrix;
use crate::base::stack;
use crate::css::style::Style;
use crate::css::value::{Attr, Keyword, ReferenceBox, Value};
use crate::document::Tag;
use crate::scene::tree::{ClipPath, Clipping, Content, Effects, Node};

const PROPERTIES: [Attr; 5] = [
    Attr::ClipPath,
    Attr::Filter,
    Attr::Mask,
    Attr::MixBlendMode,
    Attr::Isolation,
];

// Inlined, it would enlarge the frame that every level of nesting has on the stack.
#[inline(never)]
pub fn resolve_effects(
    scope: &Scope,
    style: &Style,
    content: &Content,
    surroundings: &Surroundings,
) -> Option<Effects> {
    if PROPERTIES
        .iter()
        .all(|attr| style.specified(*attr).is_none())
    {
        return None;
    }

    let viewport = surroundings.viewport;
    let mut effects = Effects {
        clips: clips(scope, style, content, viewport),
        ..Effects::default()
    };

    if !surroundings.in_clip_path {
        match resolve_filters(scope, style, content, viewport) {
            Some(filters) => effects.filters = filters,
            None => effects.clips.push(clip_everything()),
        }

        match resolve_mask(scope, style, content, viewport) {
            Masking::Everything => {}
            Masking::Nothing => effects.clips.push(clip_everything()),
            Masking::Some(mask) => effects.mask = Some(mask),
        }

        // Isolation costs a layer, and shows only if something inside blends.
        effects.blend_mode = style.choice(Attr::MixBlendMode);
        effects.isolate = style.is(Attr::Isolation, Keyword::Isolate) && content.summary().blends;
    }

    (effects != Effects::default()).then_some(effects)
}

/// What a style's `clip-path` gives, then what that of the `<clipPath>` gives, and so on (§6.1).
fn clips(scope: &Scope, style: &Style, content: &Content, viewport: Size) -> Vec<Clipping> {
    let value = style.get(Attr::ClipPath);
    if let Value::Shape(shape) = value {
        let keyword = shape.reference_box.unwrap_or(ReferenceBox::BorderBox);
        return vec![Clipping::Path(ClipPath {
            outline: shape.outline(content.reference_box(keyword, viewport)),
            transform: Affine::IDENTITY,
            rule: shape.fill_rule,
        })];
    }

    let Some(element) = value
        .url()
        .and_then(|url| scope.find_resource(url, &[Tag::ClipPath]))
    else {
        return Vec::new();
    };
    let own_style = scope.style_of(element);
    let Some(shapes) = scope.content_of(ReferenceTarget::ChildrenOf(element), viewport) else {
        return Vec::new();
    };

    let mut all = vec![match clip_path_transform(&own_style, content, viewport) {
        Some(transform) => clip_to(shapes, transform),
        None => clip_everything(),
    }];

    let further = stack::descend(|| {
        scope.inside(element, |scope| clips(scope, &own_style, content, viewport))
    });
    all.extend(further.unwrap_or_default());
    all
}

fn clip_path_transform(style: &Style, content: &Content, viewport: Size) -> Option<Affine> {
    if !style.is(Attr::ClipPathUnits, Keyword::ObjectBoundingBox) {
        return Some(planar_matrix(style, viewport.to_rect()));
    }

    // CSS Transforms 1 §7.4. Without an origin, browsers keep turning it about that of user space.
    let bbox = content.bbox().unwrap_or_default();
    let reference_box = match style.specified(Attr::TransformOrigin) {
        Some(_) => bbox,
        None => bbox.size().to_rect(),
    };
    Some(planar_matrix(style, reference_box) * bbox_units(bbox)?)
}

/// A clip path with one plain shape in it needs no layer.
fn clip_to(shapes: Content, transform: Affine) -> Clipping {
    let mut inner = &shapes;
    let mut inner_transform = transform;
    while let [only] = inner.children()
        && only.effects.is_none()
    {
        inner = &only.content;
        inner_transform *= only.transform;
    }

    match inner {
        Content::Shape(shape) if shape.style.fill.is_some() => Clipping::Path(ClipPath {
            outline: shape.outline.clone(),
            transform: inner_transform,
            rule: shape.style.fill_rule,
        }),
        _ => Clipping::Content(Node::new(transform, shapes).finish()),
    }
}

fn clip_everything() -> Clipping {
    Clipping::Content(Node::group(Vec::new()))
}
