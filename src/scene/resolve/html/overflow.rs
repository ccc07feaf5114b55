//! The clip of `overflow` (CSS Overflow 3 §3.1).

use std::sync::Arc;

use super::shapes::edge;
use crate::css::style::Style;
use crate::css::value::Keyword;
use crate::geometry::outline::Outline;
use crate::html::{BoxFragment, clipped_axes};
use crate::scene::tree::{ClipPath, Content, Node};

/// A clip on one axis reaches this far along the other.
const UNCLIPPED: f64 = 1e5;

pub fn overflow_clip(style: &Style, fragment: &BoxFragment) -> Arc<Outline> {
    match clipped_axes(style) {
        [true, false] => Outline::rect(fragment.padding_box().inflate(0.0, UNCLIPPED)),
        [false, true] => Outline::rect(fragment.padding_box().inflate(UNCLIPPED, 0.0)),
        _ => edge(style, fragment, Keyword::PaddingBox).outline(),
    }
}

pub fn clip_overflow(content: Content, outline: Arc<Outline>) -> Arc<Node> {
    Node::with_overflow_clip(&Node::of(content), &ClipPath::new(outline))
}
