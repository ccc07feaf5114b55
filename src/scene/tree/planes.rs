//! 3D transforms and 3D rendering contexts (2012 draft, §5.1 and §12).

use std::sync::Arc;

use glam::DMat4;
use kurbo::{Affine, Rect};

use super::node::{Content, Node, Spatial};
use super::summary::{Summary, union};
use crate::base::stack;
use crate::document::ElementId;
use crate::geometry::transform::{Homography, from_affine};

/// What an element has besides its flat picture.
#[derive(Clone, Copy)]
pub struct SpatialStyle {
    pub matrix: DMat4,
    pub preserves_3d: bool,
    pub hides_backface: bool,
}

/// Flat content somewhere in space.
pub struct Plane {
    /// The accumulated 3D transformation matrix.
    pub matrix: DMat4,
    pub node: Arc<Node>,
    /// The elements of the context that hold it, outermost first.
    pub ancestors: Vec<ElementId>,
}

impl SpatialStyle {
    /// The style of a 3D rendering context that is not itself transformed.
    pub const CONTEXT: Self = Self {
        matrix: DMat4::IDENTITY,
        preserves_3d: true,
        hides_backface: false,
    };

    /// The node for an element that `flat` would be without its matrix.
    pub fn node(self, flat: Node) -> Arc<Node> {
        let Node {
            element, is_moving, ..
        } = flat;
        let inner = Node {
            element: None,
            transform: Affine::IDENTITY,
            is_moving: false,
            ..flat
        };

        let spatial = Spatial {
            matrix: self.matrix,
            preserves_3d: self.preserves_3d,
            hides_backface: self.hides_backface,
            inner: inner.finish(),
            summary: Summary::default(),
        };
        Node {
            element,
            is_moving,
            ..Node::new(Affine::IDENTITY, spatial.finish())
        }
        .finish()
    }
}

impl Spatial {
    fn finish(mut self) -> Content {
        self.summary = Summary {
            bounds: self.project(|node| node.summary.bounds),
            is_spatial: true,
            is_hit_within_bounds: false,
            ..self.inner.summary
        };
        Content::Spatial(Arc::new(self))
    }

    /// The planes that can be seen, in document order.
    pub fn planes(&self) -> Vec<Plane> {
        let mut collector = PlaneCollector::default();
        collector.add(self, DMat4::IDENTITY);
        collector.planes
    }

    /// The bounds of what is seen of a box of each plane.
    pub(super) fn project(&self, box_of: impl Fn(&Node) -> Option<Rect>) -> Option<Rect> {
        let seen =
            |plane: &Plane| Homography::of(&plane.matrix).map_rect(box_of(&plane.node)?, None);
        self.planes().iter().map(seen).fold(None, union)
    }

    fn is_seen_through(&self, matrix: &DMat4) -> bool {
        // The third element of the inverse's third row says which side faces the eye.
        let faces_away = || matrix.inverse().z_axis.z < 0.0;
        matrix.is_finite() && matrix.determinant() != 0.0 && !(self.hides_backface && faces_away())
    }
}

#[derive(Default)]
struct PlaneCollector {
    planes: Vec<Plane>,
    ancestors: Vec<ElementId>,
}

impl PlaneCollector {
    fn add(&mut self, spatial: &Spatial, outer: DMat4) {
        let matrix = outer * spatial.matrix;
        if !spatial.preserves_3d {
            return self.add_plane(spatial, matrix, vec![spatial.inner.clone()]);
        }

        // Neighbours with no 3D of their own lie together in the parent's plane.
        let mut flat = Vec::new();
        let mut pending: Vec<&Arc<Node>> = spatial.inner.content.children().iter().rev().collect();
        while let Some(child) = pending.pop() {
            match &child.content {
                Content::Spatial(inner) => {
                    self.add_plane(spatial, matrix, std::mem::take(&mut flat));

                    let depth = self.ancestors.len();
                    self.ancestors.extend(child.element);
                    stack::descend(|| self.add(inner, matrix * from_affine(child.transform)));
                    self.ancestors.truncate(depth);
                }
                Content::Group(bundle) if child.summary.is_spatial => {
                    pending.extend(bundle.children.iter().rev())
                }
                _ => flat.push(child.clone()),
            }
        }
        self.add_plane(spatial, matrix, flat);
    }

    fn add_plane(&mut self, owner: &Spatial, matrix: DMat4, mut nodes: Vec<Arc<Node>>) {
        if nodes.is_empty() || !owner.is_seen_through(&matrix) {
            return;
        }

        let node = if nodes.len() == 1 {
            nodes.remove(0)
        } else {
            Node::group(nodes)
        };
        self.planes.push(Plane {
            matrix,
            node,
            ancestors: self.ancestors.clone(),
        });
    }
}

/// Children as a parent's `perspective` shows them. It leaves those that lie in the parent's plane
/// as they are.
pub fn with_perspective(children: &Content, perspective: &DMat4) -> Content {
    let seen = |child: &Arc<Node>| {
        let content = match &child.content {
            _ if !child.summary.is_spatial => return child.clone(),
            Content::Spatial(spatial) => Spatial {
                matrix: *perspective * spatial.matrix,
                ..Spatial::clone(spatial)
            }
            .finish(),
            bundle => with_perspective(bundle, perspective),
        };
        Node {
            content,
            ..Node::clone(child)
        }
        .finish()
    };
    Content::group(children.children().iter().map(seen).collect())
}
