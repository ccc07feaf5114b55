//! 3D transforms and 3D rendering contexts (2012 draft, §5.1 and §12).

use std::sync::Arc;

use glam::DMat4;
use kurbo::{Affine, Rect};

use super::node::{Summary, union};
use super::{Content, Node};
use crate::document::ElementId;
use crate::transform::{Homography, from_affine};

/// An element that is more than a 2D transform: it has depth, a back, or children that share its space.
#[derive(Clone)]
pub struct Spatial {
    /// Its transformation matrix, after its parent's perspective.
    pub matrix: DMat4,
    pub preserves: bool,
    hides_back: bool,
    /// The element as it is drawn in its own plane.
    pub inner: Arc<Node>,
}

/// Flat content somewhere in space.
pub struct Plane {
    /// The accumulated 3D transformation matrix.
    pub matrix: DMat4,
    pub node: Arc<Node>,
    /// The elements of the context that hold it, outermost first.
    pub holders: Vec<ElementId>,
}

impl Spatial {
    /// The node for an element that `flat` would be without its matrix.
    pub(super) fn node(flat: Node, matrix: DMat4, preserves: bool, hides_back: bool) -> Arc<Node> {
        let (element, moving) = (flat.element, flat.moving);
        let inner = Node { element: None, transform: Affine::IDENTITY, moving: false, ..flat }.finish();
        let content = Content::Spatial(Arc::new(Self { matrix, preserves, hides_back, inner }));
        Node { element, moving, ..Node::new(Affine::IDENTITY, content) }.finish()
    }

    /// A 3D rendering context for some children.
    pub(super) fn context(children: Content) -> Arc<Node> {
        Self::node(Node::new(Affine::IDENTITY, children), DMat4::IDENTITY, true, false)
    }

    /// The planes that can be seen, in document order.
    pub fn planes(&self) -> Vec<Plane> {
        let mut planes = Vec::new();
        self.gather(&DMat4::IDENTITY, &mut Vec::new(), &mut planes);
        planes
    }

    fn gather(&self, outer: &DMat4, holders: &mut Vec<ElementId>, planes: &mut Vec<Plane>) {
        crate::stack::descend(|| {
            let matrix = *outer * self.matrix;
            // The third element of the inverse's third row says which side faces the eye.
            let faces_away = || self.hides_back && matrix.inverse().z_axis.z < 0.0;
            let shown = matrix.is_finite() && matrix.determinant() != 0.0 && !faces_away();
            let mut flat = Vec::new();
            let flush = |flat: &mut Vec<Arc<Node>>, holders: &[ElementId], planes: &mut Vec<Plane>| {
                let node = match flat.len() {
                    0 => return,
                    1 => flat.remove(0),
                    _ => Node::new(Affine::IDENTITY, Content::group(std::mem::take(flat))).finish(),
                };
                planes.extend(shown.then(|| Plane { matrix, node, holders: holders.to_vec() }));
            };
            let mut pending =
                if self.preserves { self.inner.content.children().iter().rev().collect() } else { Vec::new() };
            flat.extend((!self.preserves).then(|| self.inner.clone()));
            while let Some(child) = pending.pop() {
                match &child.content {
                    Content::Spatial(spatial) => {
                        flush(&mut flat, holders, planes);
                        let depth = holders.len();
                        holders.extend(child.element);
                        spatial.gather(&(matrix * from_affine(child.transform)), holders, planes);
                        holders.truncate(depth);
                    }
                    Content::Group(run) if child.summary.spatial => pending.extend(run.children.iter().rev()),
                    _ => flat.push(child.clone()),
                }
            }
            flush(&mut flat, holders, planes);
        })
    }

    /// The bounds of what is seen of a box of each plane.
    pub(super) fn project(&self, bbox: impl Fn(&Node) -> Option<Rect>) -> Option<Rect> {
        self.planes()
            .iter()
            .map(|plane| Homography::of(&plane.matrix).map_rect(bbox(&plane.node)?, None))
            .fold(None, union)
    }

    pub(super) fn summary(&self) -> Summary {
        Summary { bounds: self.project(|node| node.summary.bounds), spatial: true, ..self.inner.summary }
    }
}

/// Children as a parent's `perspective` shows them. It leaves those that lie in the parent's plane as they are.
pub(super) fn with_perspective(children: &Content, perspective: &DMat4) -> Content {
    let seen = |child: &Arc<Node>| {
        let content = match &child.content {
            _ if !child.summary.spatial => return child.clone(),
            Content::Spatial(spatial) => {
                Content::Spatial(Arc::new(Spatial { matrix: *perspective * spatial.matrix, ..Spatial::clone(spatial) }))
            }
            run => with_perspective(run, perspective),
        };
        Node { content, ..Node::clone(child) }.finish()
    };
    Content::group(children.children().iter().map(seen).collect())
}
