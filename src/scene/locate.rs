//! Where in a scene each element is.

use glam::DMat4;
use kurbo::Rect;
use rustc_hash::FxHashMap;

use super::tree::{Content, Node};
use crate::base::stack;
use crate::document::ElementId;
use crate::geometry::transform::{flatten, from_affine, is_2d};

#[derive(Clone, Copy)]
pub struct ElementLocation {
    /// From its parent's coordinates to the viewport's.
    pub parent_ctm: DMat4,
    /// From its own coordinates to the viewport's.
    pub ctm: DMat4,
    pub bbox: Option<Rect>,
    pub stroke_bbox: Option<Rect>,
}

/// Finds the first place where each wanted element is drawn.
pub fn locate(
    scene: &Node,
    is_wanted: &dyn Fn(ElementId) -> bool,
) -> FxHashMap<ElementId, ElementLocation> {
    let mut locator = Locator {
        is_wanted,
        found: FxHashMap::default(),
    };
    locator.visit(scene, DMat4::IDENTITY, false);
    locator.found
}

struct Locator<'a> {
    is_wanted: &'a dyn Fn(ElementId) -> bool,
    found: FxHashMap<ElementId, ElementLocation>,
}

impl Locator<'_> {
    fn visit(&mut self, node: &Node, parent_ctm: DMat4, in_3d_context: bool) {
        let mut matrix = from_affine(node.transform);
        let mut content = &node.content;
        let mut preserves_3d = in_3d_context && node.is_bundle();
        if let Content::Spatial(spatial) = content {
            matrix = spatial.matrix;
            content = &spatial.inner.content;
            preserves_3d = spatial.preserves_3d;
        }

        // A parent that does not share its space shows the child's picture, flat.
        let ctm = if in_3d_context || is_2d(&parent_ctm) {
            parent_ctm * matrix
        } else {
            flatten(&parent_ctm) * flatten(&matrix)
        };

        if let Some(element) = node.element
            && (self.is_wanted)(element)
        {
            self.found
                .entry(element)
                .or_insert_with(|| ElementLocation {
                    parent_ctm,
                    ctm,
                    bbox: content.bbox(),
                    stroke_bbox: content.stroke_bbox(),
                });
        }

        for child in content.children() {
            stack::descend(|| self.visit(child, ctm, preserves_3d));
        }
    }
}
