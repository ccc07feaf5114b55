//! What each element draws by itself, apart from its children.

use std::sync::Arc;

use kurbo::{Affine, Rect};
use rustc_hash::FxHashMap;

use super::tree::{Content, Node};
use crate::base::stack;
use crate::document::ElementId;
use crate::geometry::outline::Outline;

/// An instance that draws something of its own.
pub struct Leaf {
    /// From the root down to it. For a copy, the way leads through the `<use>`.
    pub ancestry: Vec<ElementId>,
    /// Around all that it has a bearing on, which under a filter is all that that draws.
    pub bounds: Rect,
    /// From its own coordinates to those of `bounds`. In 3D it is that of the plane's parent.
    pub ctm: Affine,
    /// Its geometry, if it is a shape.
    pub outline: Option<Arc<Outline>>,
}

impl Leaf {
    pub fn element(&self) -> ElementId {
        self.ancestry.last().copied().unwrap_or(ElementId::ROOT)
    }
}

/// In the order of painting, and with bounds as a camera sees them.
pub fn leaves(scene: &Node, camera: Affine) -> Vec<Leaf> {
    let mut collector = LeafCollector::default();
    collector.visit(scene, camera, None);
    collector.leaves
}

/// A scene with nothing in it but one leaf, under all the effects of its ancestors. What is in 3D is
/// kept or left out as a whole.
pub fn with_only(node: &Arc<Node>, ancestry: &[ElementId]) -> Option<Arc<Node>> {
    let rest = match node.element {
        Some(element) => ancestry.strip_prefix(&[element])?,
        None => ancestry,
    };

    let children = match &node.content {
        Content::Group(group) => &group.children[..],
        Content::Deferred(deferred) => std::slice::from_ref(deferred.node()),
        Content::Spatial(_) => return Some(node.clone()),
        _ => return rest.is_empty().then(|| node.clone()),
    };

    let kept: Vec<_> = stack::descend(|| {
        children
            .iter()
            .filter_map(|child| with_only(child, rest))
            .collect()
    });
    (!kept.is_empty()).then(|| {
        Node {
            content: Content::group(kept),
            ..Node::clone(node)
        }
        .finish()
    })
}

#[derive(Default)]
struct LeafCollector {
    ancestry: Vec<ElementId>,
    leaves: Vec<Leaf>,
    /// The index of the leaf with each ancestry. A box is painted in several parts.
    indices: FxHashMap<Vec<ElementId>, usize>,
}

impl LeafCollector {
    /// `spread` is the bounds of the outermost ancestor that may move a leaf's pixels anywhere in those.
    fn visit(&mut self, node: &Node, parent_ctm: Affine, spread: Option<Rect>) {
        let Some(own_bounds) = node.summary.bounds else {
            return;
        };
        let bounds = spread.unwrap_or(parent_ctm.transform_rect_bbox(own_bounds));
        let ctm = parent_ctm * node.transform;
        let has_filter = node
            .effects
            .as_ref()
            .is_some_and(|effects| !effects.filters.is_empty());
        let spread = spread.or(has_filter.then_some(bounds));

        self.ancestry.extend(node.element);
        stack::descend(|| match &node.content {
            Content::Group(group) => {
                for child in &group.children {
                    self.visit(child, ctm, spread);
                }
            }
            Content::Deferred(deferred) => self.visit(deferred.node(), ctm, spread),
            Content::Spatial(spatial) => self.visit(&spatial.inner, ctm, Some(bounds)),
            Content::Shape(shape) => self.add(bounds, ctm, Some(shape.outline.clone())),
            Content::Bitmap(..) | Content::Text(_) | Content::Boxed(_) => {
                self.add(bounds, ctm, None)
            }
        });
        if node.element.is_some() {
            self.ancestry.pop();
        }
    }

    fn add(&mut self, bounds: Rect, ctm: Affine, outline: Option<Arc<Outline>>) {
        let index = *self
            .indices
            .entry(self.ancestry.clone())
            .or_insert(self.leaves.len());

        match self.leaves.get_mut(index) {
            Some(leaf) => leaf.bounds = leaf.bounds.union(bounds),
            None => self.leaves.push(Leaf {
                ancestry: self.ancestry.clone(),
                bounds,
                ctm,
                outline,
            }),
        }
    }
}
