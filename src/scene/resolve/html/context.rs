//! Puts a stacking context in the one around it: transformed, faded, with its effects, and in 3D if
//! it has any (CSS Transforms 1 §3, and CSS Transforms 2 §4).

use std::sync::Arc;

use glam::DMat4;
use kurbo::{Affine, Rect};

use super::backdrop::backdrop_filters;
use super::shapes::border_edge;
use crate::css::style::Style;
use crate::css::value::{Attr, Keyword, ReferenceBox, Value};
use crate::document::ElementId;
use crate::geometry::transform::{from_affine, is_2d, to_affine};
use crate::html::{RoleIn3d, StackingContext, StyledTree, preserves_3d};
use crate::scene::resolve::effects::resolve_effects;
use crate::scene::resolve::scope::{Scope, Surroundings};
use crate::scene::resolve::transform::{is_transformed, perspective_matrix, transformation_matrix};
use crate::scene::tree::{BackdropFilter, Content, Effects, Node, SpatialStyle};

pub struct ContextPlacement<'a> {
    pub element: ElementId,
    pub context: &'a StackingContext,
    pub styles: &'a StyledTree,
    pub surroundings: &'a Surroundings,
    pub is_moving: bool,
}

impl ContextPlacement<'_> {
    /// `effects` and `previous` are those of the last time, and are kept if they are still right.
    pub fn node(
        &self,
        scope: &Scope,
        content: Content,
        effects: &mut Option<Arc<Effects>>,
        previous: Option<Arc<Node>>,
    ) -> Arc<Node> {
        let style = &self.styles[self.element];

        let later = self.effects(scope, style, &content);
        if later.as_ref() != effects.as_deref() {
            *effects = later.map(Arc::new);
        }

        let matrix = self.matrix(scope, style);
        let node = Node {
            element: Some(self.element),
            opacity: style.opacity() as f32,
            effects: effects.clone(),
            is_moving: self.is_moving,
            ..Node::new(to_affine(&matrix), content)
        };

        let Some(spatial) = self.spatial_style(style, matrix) else {
            return previous
                .filter(|previous| **previous == node)
                .unwrap_or_else(|| node.finish());
        };
        match self.context.role {
            RoleIn3d::Flattened => Node::flattened(spatial.node(node)),
            RoleIn3d::Outside | RoleIn3d::Participates => spatial.node(node),
        }
    }

    /// `None` if it is only a picture in its parent's plane.
    fn spatial_style(&self, style: &Style, matrix: DMat4) -> Option<SpatialStyle> {
        let preserves_3d = preserves_3d(style);
        let hides_backface = style.is(Attr::BackfaceVisibility, Keyword::Hidden);
        let has_own_plane = self.context.role == RoleIn3d::Participates && is_transformed(style);
        if !self.context.is_transformable
            || !(preserves_3d || hides_backface || has_own_plane || !is_2d(&matrix))
        {
            return None;
        }

        let perspective = self
            .context
            .parent
            .and_then(|(parent, area)| perspective_matrix(&self.styles[parent], || area));
        Some(SpatialStyle {
            matrix: perspective.map_or(matrix, |perspective| perspective * matrix),
            preserves_3d,
            hides_backface,
        })
    }

    fn matrix(&self, scope: &Scope, style: &Style) -> DMat4 {
        let offset = from_affine(Affine::translate(self.context.offset));
        if !self.context.is_transformable {
            return offset;
        }

        let reference_box = self.reference_box(style.choice(Attr::TransformBox));
        let container = self
            .context
            .parent
            .map_or(self.surroundings.viewport, |(_, area)| area.size());
        offset * transformation_matrix(scope, style, reference_box, container)
    }

    /// Effects are measured in the box, whatever overflows it.
    fn effects(&self, scope: &Scope, style: &Style, content: &Content) -> Option<Effects> {
        let keyword = match style.get(Attr::ClipPath) {
            Value::Shape(shape) => shape.reference_box,
            _ => None,
        };
        let area = self.reference_box(keyword.unwrap_or(ReferenceBox::BorderBox));

        let in_box = Content::boxed(area, false, Some(Node::of(content.clone())));
        let mut effects = resolve_effects(scope, style, &in_box, self.surroundings);
        if let Some(backdrop) = self.backdrop(scope, style) {
            effects.get_or_insert_default().backdrop = Some(Arc::new(backdrop));
        }

        // Every stacking context isolates what blends in it (Compositing and Blending 1 §3.2).
        let isolates = content.summary().blends && !preserves_3d(style);
        effects.or_else(|| {
            isolates.then(|| Effects {
                isolate: true,
                ..Effects::default()
            })
        })
    }

    fn backdrop(&self, scope: &Scope, style: &Style) -> Option<BackdropFilter> {
        let border_edge = border_edge(style, &self.context.reference);
        let filters = backdrop_filters(scope, style, border_edge.rect, self.surroundings.viewport);
        (style.is_visible() && !filters.is_empty()).then_some(BackdropFilter {
            border_edge,
            filters,
        })
    }

    /// SVG's boxes stand for those of CSS (CSS Transforms 1 §6).
    fn reference_box(&self, keyword: ReferenceBox) -> Rect {
        let fragment = &self.context.reference;
        match keyword {
            ReferenceBox::ContentBox | ReferenceBox::FillBox => fragment.content_box(),
            ReferenceBox::PaddingBox => fragment.padding_box(),
            _ => fragment.border_box,
        }
    }
}
