//! Bounding boxes (SVG 2 §8.10).

use kurbo::{Rect, Shape as _, Size};

use super::node::{Content, Node, Shape, Text};
use super::stroke::StrokeStyle;
use super::summary::union;
use crate::base::stack;
use crate::css::value::ReferenceBox;

/// A stroke is measured as accurately as if it were drawn this many times larger.
const MEASURING_SCALE: f64 = 8.0;

impl Content {
    /// The object bounding box.
    pub fn bbox(&self) -> Option<Rect> {
        stack::descend(|| match self {
            Self::Group(group) => *group.bbox.get_or_init(|| {
                group
                    .children
                    .iter()
                    .map(|child| bbox_in_parent(child))
                    .fold(None, union)
            }),
            Self::Shape(shape) => Some(shape.outline.bbox()),
            Self::Text(text) => text.layout.get().bbox,
            Self::Deferred(deferred) => deferred.node().content.bbox(),
            Self::Boxed(boxed) => Some(boxed.bbox),
            Self::Spatial(spatial) => spatial.project(bbox_in_parent),
            // It is always inside something that has a box.
            Self::Bitmap(..) => None,
        })
    }

    /// The stroke bounding box.
    pub fn stroke_bbox(&self) -> Option<Rect> {
        stack::descend(|| match self {
            Self::Group(group) if !group.is_framed => group
                .children
                .iter()
                .map(|child| stroke_bbox_in_parent(child))
                .fold(None, union),
            Self::Shape(shape) => Some(shape_stroke_bbox(shape)),
            Self::Text(text) => text_stroke_bbox(text),
            Self::Deferred(deferred) => deferred.node().content.stroke_bbox(),
            Self::Spatial(spatial) => spatial.project(stroke_bbox_in_parent),
            _ => self.bbox(),
        })
    }

    /// CSS's boxes stand for those of SVG (CSS Transforms 1 §6).
    pub fn reference_box(&self, keyword: ReferenceBox, viewport: Size) -> Rect {
        use ReferenceBox::*;

        match keyword {
            ViewBox => viewport.to_rect(),
            FillBox | ContentBox | PaddingBox => self.bbox().unwrap_or_default(),
            StrokeBox | BorderBox | MarginBox => self.stroke_bbox().unwrap_or_default(),
        }
    }
}

fn bbox_in_parent(node: &Node) -> Option<Rect> {
    Some(node.transform.transform_rect_bbox(node.content.bbox()?))
}

fn stroke_bbox_in_parent(node: &Node) -> Option<Rect> {
    Some(
        node.transform
            .transform_rect_bbox(node.content.stroke_bbox()?),
    )
}

fn shape_stroke_bbox(shape: &Shape) -> Rect {
    let bbox = shape.outline.bbox();
    let Some(stroke) = shape
        .style
        .stroke_style
        .as_deref()
        .filter(|stroke| !stroke.is_non_scaling)
    else {
        return bbox;
    };

    let undashed = StrokeStyle {
        dashes: Vec::new(),
        ..stroke.clone()
    };
    let area = undashed.outline(&shape.outline.path, MEASURING_SCALE);
    if area.is_empty() {
        bbox
    } else {
        area.bounding_box().union(bbox)
    }
}

fn text_stroke_bbox(text: &Text) -> Option<Rect> {
    let strokes = text
        .spans
        .iter()
        .filter_map(|span| span.style.stroke_style.as_ref());
    let reach = strokes.map(|stroke| stroke.width / 2.0).fold(0.0, f64::max);
    Some(text.layout.get().bbox?.inflate(reach, reach))
}
