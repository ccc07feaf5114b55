//! Where a subtree may take the pointer, so that hit testing need not walk all of a scene.
//!
//! That is not always where it draws: what has no paint, or is clear, can still be hit.

use kurbo::Rect;

use super::node::{Content, Node};
use super::summary::union;
use crate::base::stack;

/// For what cannot be bounded cheaply. It is finite, so that it can be transformed.
const EVERYWHERE: Rect = Rect::new(-1e100, -1e100, 1e100, 1e100);

/// The inverse of a matrix may put a point on an edge a little outside it.
const ROUNDING: f64 = 1e-6;

impl Content {
    /// Nothing outside these is hit, and nothing at all without them.
    pub fn pointer_bounds(&self) -> Option<Rect> {
        match self {
            Self::Group(group) if group.summary.is_hit_within_bounds => {
                group.summary.bounds.map(with_margin)
            }
            Self::Group(group) => *group.pointer_bounds.get_or_init(|| {
                let children = group.children.iter();
                stack::descend(|| {
                    children
                        .map(|child| child.pointer_bounds())
                        .fold(None, union)
                })
            }),
            Self::Shape(shape) => match &shape.style.stroke_style {
                Some(stroke) if stroke.is_non_scaling => Some(EVERYWHERE),
                Some(stroke) => Some(shape.outline.bbox().inflate(stroke.reach(), stroke.reach())),
                None => Some(shape.outline.bbox()),
            },
            Self::Boxed(boxed) => Some(boxed.bbox),
            // Text is hit in the cells of its glyphs, which are larger than they are. This much more
            // than what it draws is known without shaping it.
            Self::Text(_) | Self::Deferred(_) => {
                Some(self.summary().bounds.map_or(EVERYWHERE, |bounds| {
                    bounds.inflate(bounds.height(), bounds.height())
                }))
            }
            Self::Spatial(_) => Some(EVERYWHERE),
            Self::Bitmap(..) => None,
        }
    }
}

impl Node {
    /// As its parent sees them.
    pub fn pointer_bounds(&self) -> Option<Rect> {
        if self.summary.is_hit_within_bounds {
            return self.summary.bounds.map(with_margin);
        }
        let bounds = self.content.pointer_bounds()?;
        Some(with_margin(self.transform.transform_rect_bbox(bounds)))
    }
}

fn with_margin(bounds: Rect) -> Rect {
    if bounds.is_finite() {
        bounds.inflate(ROUNDING, ROUNDING)
    } else {
        EVERYWHERE
    }
}
