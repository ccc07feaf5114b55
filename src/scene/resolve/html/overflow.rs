//! The clip of `overflow` (CSS Overflow 3 §3.1).

use std::sync::Arc;

use super::shapes::edge;
use crate::html::{BoxFragment, clipped_axes};
use crate::outline::Outline;
use crate::scene::tree::{ClipPath, Clipping, Content, Effects, Node};
use crate::stack;
use crate::style::Style;
use crate::value::BlendMode;

/// A clip on one axis reaches this far along the other.
const UNCLIPPED: f64 = 1e5;

pub fn overflow_clip(style: &Style, fragment: &BoxFragment) -> Arc<Outline> {
    match clipped_axes(style) {
        [true, false] => Outline::rect(fragment.padding_box().inflate(0.0, UNCLIPPED)),
        [false, true] => Outline::rect(fragment.padding_box().inflate(UNCLIPPED, 0.0)),
        _ => edge(style, fragment, "padding-box").outline(),
    }
}

/// A clip in the scene isolates what is in it, and `overflow` does not. So where something blends,
/// each child is clipped alone and then blended.
pub fn clip_overflow(content: Content, outline: Arc<Outline>) -> Arc<Node> {
    if !content.summary().blends {
        return Node::clipped(Node::of(content), outline);
    }

    let children = content.children().iter();
    Node::group(children.map(|child| clip_child(child, &outline)).collect())
}

fn clip_child(child: &Arc<Node>, outline: &Arc<Outline>) -> Arc<Node> {
    if child.is_bundle() {
        return stack::descend(|| clip_overflow(child.content.clone(), outline.clone()));
    }
    let Some(effects) = child
        .effects
        .as_deref()
        .filter(|effects| effects.has_blend_mode())
    else {
        return Node::clipped(child.clone(), outline.clone());
    };

    let isolated = Effects {
        blend_mode: BlendMode::Normal,
        isolate: true,
        ..effects.clone()
    };
    let inner = Node {
        effects: Some(Arc::new(isolated)),
        ..Node::clone(child)
    };

    let outer = Effects {
        clips: vec![Clipping::Path(ClipPath::new(outline.clone()))],
        blend_mode: effects.blend_mode,
        ..Effects::default()
    };
    Node::with_effects(inner.finish(), outer)
}
