//! Whether a part of the tree is what it was in the last frame.
//!
//! Subtrees are compared by address, never by walking them. So two that are equal draw the same,
//! but two that draw the same need not be equal.

use std::sync::Arc;

use super::node::{Clipping, Content, Effects, Filter, Mask, Node, Paint, PaintSource, Pattern};

impl Content {
    /// Whether both are the very same object.
    pub fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Group(a), Self::Group(b)) => Arc::ptr_eq(a, b),
            (Self::Shape(a), Self::Shape(b)) => Arc::ptr_eq(a, b),
            (Self::Bitmap(a, a_sampling), Self::Bitmap(b, b_sampling)) => {
                Arc::ptr_eq(a, b) && a_sampling == b_sampling
            }
            (Self::Text(a), Self::Text(b)) => Arc::ptr_eq(a, b),

            (Self::Deferred(a), Self::Deferred(b)) => Arc::ptr_eq(a, b),
            (Self::Boxed(a), Self::Boxed(b)) => Arc::ptr_eq(a, b),
            (Self::Spatial(a), Self::Spatial(b)) => Arc::ptr_eq(a, b),
            _ => false,
        }
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.transform == other.transform
            && self.opacity == other.opacity
            && self.is_moving == other.is_moving
            && self.content.is(&other.content)
            && self.effects.as_ref().map(Arc::as_ptr) == other.effects.as_ref().map(Arc::as_ptr)
    }
}

impl PartialEq for Paint {
    fn eq(&self, other: &Self) -> bool {
        let is_same_source = match (&self.source, &other.source) {
            (PaintSource::Solid(a), PaintSource::Solid(b)) => a == b,
            (PaintSource::Gradient(a), PaintSource::Gradient(b)) => a == b,
            (PaintSource::Pattern(a), PaintSource::Pattern(b)) => a == b,
            _ => false,
        };
        is_same_source && self.opacity == other.opacity
    }
}

impl PartialEq for Pattern {
    fn eq(&self, other: &Self) -> bool {
        self.content.is(&other.content)
            && self.content_transform == other.content_transform
            && self.tile_size == other.tile_size
            && self.transform == other.transform
    }
}

impl PartialEq for Effects {
    fn eq(&self, other: &Self) -> bool {
        self.filters == other.filters
            && self.clips == other.clips
            && self.mask == other.mask
            && self.blend_mode == other.blend_mode
            && self.isolate == other.isolate
            && self.backdrop == other.backdrop
    }
}

impl PartialEq for Filter {
    fn eq(&self, other: &Self) -> bool {
        self.region == other.region
            && self.bbox == other.bbox
            && self.primitives == other.primitives
            && self.images == other.images
    }
}

impl PartialEq for Clipping {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Path(a), Self::Path(b)) => a == b,
            (Self::Content(a), Self::Content(b)) => a == b,
            _ => false,
        }
    }
}

impl PartialEq for Mask {
    fn eq(&self, other: &Self) -> bool {
        self.content == other.content && self.region == other.region && self.mode == other.mode
    }
}
