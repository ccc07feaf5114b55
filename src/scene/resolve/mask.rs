//! The layers of `mask`: `<mask>` elements, images and gradients (CSS Masking 1 §7 and §9).

use std::sync::Arc;

use kurbo::{Rect, Size};

use super::css::{ImageLayer, LayerProperties};
use super::scope::{ReferenceTarget, Scope};
use super::template::Template;
use crate::css::style::Style;
use crate::css::value::{Attr, CssColor, Keyword, ReferenceBox, Value};
use crate::document::{ElementId, Tag};
use crate::scene::tree::{Content, Mask, MaskMode, Node, Paint};

/// What one layer, or all of them, let through.
pub enum Masking {
    Everything,
    Nothing,
    Some(Mask),
}

pub fn resolve_mask(scope: &Scope, style: &Style, content: &Content, viewport: Size) -> Masking {
    let layers: Vec<ImageLayer> = ImageLayer::all(style, LayerProperties::MASK).collect();
    let resolve = |layer| resolve_layer(scope, layer, content, viewport);

    match &layers[..] {
        [only] => return resolve(only),
        all if all
            .iter()
            .all(|layer| *layer.item(Attr::Mask) == Value::NONE) =>
        {
            return Masking::Everything;
        }
        _ => {}
    }

    // §7.8. Among several, a layer with no image is clear.
    let mut below = Vec::new();
    for (index, layer) in layers.iter().enumerate() {
        let intersects =
            index > 0 && layer.item(Attr::MaskComposite).keyword() == Keyword::Intersect;
        match (resolve(layer), intersects) {
            (Masking::Some(mask), true) => below = vec![Node::masked(Node::group(below), mask)],
            (Masking::Some(mask), false) => below.push(coverage(mask)),
            (_, true) => below.clear(),
            (_, false) => {}
        }
    }

    let content = Node::group(below);
    match content.summary.bounds {
        Some(region) => Masking::Some(Mask {
            content,
            region,
            mode: MaskMode::Alpha,
        }),
        None => Masking::Nothing,
    }
}

/// A picture that is opaque where a mask lets things through.
fn coverage(mask: Mask) -> Arc<Node> {
    Node::masked(
        Node::filled_rect(mask.region, Paint::solid(CssColor::BLACK)),
        mask,
    )
}

fn resolve_layer(scope: &Scope, layer: &ImageLayer, content: &Content, viewport: Size) -> Masking {
    let image = layer.item(Attr::Mask);
    let mode = layer.item(Attr::MaskMode).keyword();

    let mask = match image.url() {
        _ if *image == Value::NONE => return Masking::Everything,
        Some(url) if scope.dom().is_element_url(url) => {
            match scope.find_resource(url, &[Tag::Mask]) {
                Some(element) if !scope.chain.contains(element) => {
                    mask_element(scope, element, mode, content, viewport)
                }
                _ => return Masking::Everything,
            }
        }
        Some(url) if scope.dom().is_in_unread_file(url) => return Masking::Everything,
        _ => mask_image(scope, layer, mode, content, viewport),
    };
    mask.map_or(Masking::Nothing, Masking::Some)
}

fn mask_image(
    scope: &Scope,
    layer: &ImageLayer,
    mode: Keyword,
    content: &Content,
    viewport: Size,
) -> Option<Mask> {
    let area = |attr| -> Option<Rect> {
        let keyword: ReferenceBox = layer.item(attr).text().parse().ok()?;
        Some(content.reference_box(keyword, viewport))
    };

    // With `no-clip`, it reaches as far as anything is drawn.
    let region = area(Attr::MaskClip).or(content.summary().bounds)?;
    Some(Mask {
        content: layer.node(scope, area(Attr::MaskOrigin)?, region)?,
        region,
        mode: if mode == Keyword::Luminance {
            MaskMode::Luminance
        } else {
            MaskMode::Alpha
        },
    })
}

/// §9.1.
fn mask_element(
    scope: &Scope,
    element: ElementId,
    mode: Keyword,
    content: &Content,
    viewport: Size,
) -> Option<Mask> {
    let template = Template::resolve(scope, element, &[]);
    let bbox = || content.bbox().unwrap_or_default();
    let region = template.region(Attr::MaskUnits, &bbox, viewport)?;
    let coordinates = template.coordinates(Attr::MaskContentUnits, &bbox, viewport)?;

    let style = template.style();
    let mode = match mode {
        Keyword::MatchSource => style.keyword(Attr::MaskType),
        given => given,
    };
    let mode = if mode != Keyword::Luminance {
        MaskMode::Alpha
    } else if style.is(Attr::ColorInterpolation, Keyword::LinearRgb) {
        MaskMode::LinearLuminance
    } else {
        MaskMode::Luminance
    };

    let shapes = scope.content_of(ReferenceTarget::ChildrenOf(element), viewport)?;
    Some(Mask {
        content: Node::new(coordinates.to_user_space, shapes).finish(),
        region,
        mode,
    })
}
