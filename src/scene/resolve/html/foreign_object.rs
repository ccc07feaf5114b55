//! Keeps each stage of a `<foreignObject>` from one frame to the next, and runs only those that a
//! change has outdated (SVG 2 §12.2).

use std::cell::Cell;

use kurbo::{Affine, Rect, Size};

use super::drawn::{DrawInputs, DrawnList};
use crate::animation::AnimatedStyle;
use crate::base::error::Result;
use crate::css::value::{Attr, Keyword};
use crate::css::viewport::Viewport;
use crate::document::{Dom, ElementId};
use crate::html::{Change, LayoutResources, PlacedBoxes, StyledTree, lay_out, painting_order};
use crate::scene::resolve::scope::{Scope, Surroundings};
use crate::scene::tree::{Content, Node};

pub struct ForeignObject {
    styles: StyledTree,
    /// With the size that it is for. It is stale after a change of layout.
    layout: Option<(Size, PlacedBoxes)>,
    drawn: DrawnList,
}

impl ForeignObject {
    pub fn new(dom: &Dom, element: ElementId) -> Self {
        Self {
            styles: StyledTree::new(dom, element),
            layout: None,
            drawn: DrawnList::default(),
        }
    }

    /// After the timeline has changed for some element in it.
    pub fn expire_styles(&mut self) {
        self.styles.expire();
    }

    pub fn resolve(
        &mut self,
        scope: &Scope,
        animated: &AnimatedStyle,
        surroundings: &Surroundings,
    ) -> Option<Content> {
        let style = &animated.current.style;
        let side = |attr| {
            style
                .length(attr, surroundings.viewport)
                .unwrap_or(0.0)
                .max(0.0)
        };
        let size = Size::new(side(Attr::Width), side(Attr::Height));
        let area =
            Rect::from_origin_size(style.point(Attr::X, Attr::Y, surroundings.viewport), size);

        // Mermaid has one for each edge with no label. Browsers do show what overflows an empty one.
        let clips = !matches!(style.keyword(Attr::Overflow), Keyword::Visible);
        if clips && size.is_zero_area() {
            return None;
        }

        if let Err(error) = self.update(scope, animated, size, surroundings) {
            scope
                .frame
                .fail(error.at(scope.dom()[self.styles.root()].position));
            return None;
        }

        let viewport = Viewport {
            area,
            transform: Affine::translate(area.origin().to_vec2()),
            size,
            clips,
        };
        // It is a stacking context (SVG 2 §3.4.1).
        let mut content = self.drawn.content();
        if clips && content.summary().blends {
            content = Content::group(vec![Node::isolated(content)]);
        }
        let node = if clips {
            Node::in_viewport(&viewport, content)
        } else {
            Node::new(viewport.transform, content).finish()
        };
        Some(Content::framed(area, vec![node]))
    }

    fn update(
        &mut self,
        scope: &Scope,
        animated: &AnimatedStyle,
        size: Size,
        surroundings: &Surroundings,
    ) -> Result<()> {
        let (mut change, validity) = self.styles.update(&scope.frame.styles.sampler, animated);
        scope.depend_on(validity);

        let kept = self
            .layout
            .take()
            .filter(|(earlier, _)| *earlier == size && change < Change::Layout);
        let placed = match kept {
            Some((_, placed)) => placed,
            None => {
                change = Change::Layout;
                lay_out(self.resources(scope), size)?
            }
        };

        if change >= Change::Order {
            self.drawn.replace(painting_order(&placed, &self.styles));
        }
        self.layout = Some((size, placed));

        self.drawn.update(&DrawInputs {
            scope,
            styles: &self.styles,
            surroundings,
            is_layout_moving: self.styles.is_layout_moving(),
            shape_count: Cell::new(0),
        });
        Ok(())
    }

    fn resources<'a>(&'a self, scope: &Scope<'a>) -> LayoutResources<'a> {
        let document = scope.frame.document;
        LayoutResources {
            dom: scope.dom(),
            styles: &self.styles,
            images: &document.images,
            shaper: &document.text_shaper,
            deadline: scope.frame.effort.deadline,
        }
    }
}
