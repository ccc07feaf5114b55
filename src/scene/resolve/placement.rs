//! Puts an element's picture in its parent: transformed, faded, and in 3D if it has any.

use std::sync::Arc;

use glam::DMat4;
use kurbo::Affine;

use super::css::RootBox;
use super::scope::{Scope, Surroundings};
use super::transform::{is_transformed, root_offset, transformation_matrix};
use crate::css::style::Style;
use crate::css::value::{Attr, Keyword, ReferenceBox};
use crate::document::{ElementId, Tag};
use crate::geometry::transform::{from_affine, is_2d, to_affine};
use crate::scene::tree::{Content, Effects, Node, SpatialStyle};

/// What an element draws before it is placed.
#[derive(Clone)]
pub struct Unplaced {
    pub content: Content,
    pub effects: Option<Arc<Effects>>,
    /// Whether the content is changing because of the element itself or what it refers to, rather
    /// than its children.
    pub is_moving: bool,
}

pub struct Placement<'a> {
    pub element: ElementId,
    /// Whether the element is a `<use>`, whose `x` and `y` are one more translation (SVG 2 §5.6.2).
    pub is_use: bool,
    pub style: &'a Style,
    pub surroundings: &'a Surroundings,
}

impl Placement<'_> {
    /// The element's node. That is `previous`, if it is still right. `scope` must already depend on
    /// the style.
    pub fn node(
        &self,
        scope: &Scope,
        unplaced: Unplaced,
        previous: Option<Arc<Node>>,
    ) -> Arc<Node> {
        let matrix = self.matrix(scope, &unplaced.content);
        let opacity = if self.surroundings.in_clip_path {
            1.0
        } else {
            self.style.opacity() as f32
        };
        let node = Node {
            element: Some(self.element),
            opacity,
            effects: unplaced.effects,
            is_moving: unplaced.is_moving || scope.validity().is_moving(),
            ..Node::new(to_affine(&matrix), unplaced.content)
        };

        let preserves_3d = self.preserves_3d(scope, &node);
        let hides_backface = self
            .style
            .specifies(Attr::BackfaceVisibility, Keyword::Hidden);
        if preserves_3d || hides_backface || !is_2d(&matrix) {
            return SpatialStyle {
                matrix,
                preserves_3d,
                hides_backface,
            }
            .node(node);
        }

        match previous {
            Some(previous) if *previous == node => previous,
            _ => node.finish(),
        }
    }

    fn matrix(&self, scope: &Scope, content: &Content) -> DMat4 {
        let viewport = self.surroundings.viewport;
        let is_root = self.element == ElementId::ROOT;

        let mut matrix = DMat4::IDENTITY;
        if is_transformed(self.style) {
            let keyword = match self.style.specified(Attr::TransformBox) {
                Some(_) if !is_root => self.style.choice(Attr::TransformBox),
                _ => ReferenceBox::ViewBox,
            };
            matrix = transformation_matrix(
                scope,
                self.style,
                content.reference_box(keyword, viewport),
                viewport,
            );
        }

        if is_root {
            matrix = root_offset(self.style, viewport) * matrix;
            if scope.dom().selection.is_none() {
                let offset = RootBox::new(self.style, viewport).content_offset();
                matrix *= from_affine(Affine::translate(offset));
            }
        } else if self.is_use {
            let offset = self.style.point(Attr::X, Attr::Y, viewport).to_vec2();
            matrix *= from_affine(Affine::translate(offset));
        }
        matrix
    }

    /// Whatever needs the children drawn as one picture flattens them (2012 draft, §9).
    fn preserves_3d(&self, scope: &Scope, node: &Node) -> bool {
        self.style
            .specifies(Attr::TransformStyle, Keyword::Preserve3d)
            && matches!(
                scope.dom()[self.element].tag(),
                Tag::G | Tag::A | Tag::Switch | Tag::Use
            )
            && node.opacity == 1.0
            && node.effects.is_none()
            && self.style.is(Attr::Overflow, Keyword::Visible)
    }
}
