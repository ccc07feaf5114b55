//! The root's border, padding, corners and shadows. It is the only SVG element with a CSS box.
//!
//! In an `<img>`, its content box keeps the size of the viewport. So a border or padding pushes the
//! drawing to the right and down, and past the edge of the canvas.

use kurbo::{Insets, Size, Vec2};

use super::border::{Border, BorderSide, rounded_box};
use super::shadow::box_shadows;
use crate::css::style::Style;
use crate::css::value::{Attr, BORDER_SIDES};
use crate::scene::resolve::scope::Scope;
use crate::scene::tree::{ClipPath, Content, Node};

pub struct RootBox<'a> {
    style: &'a Style,
    viewport: Size,
    border: Insets,
    padding: Insets,
}

impl<'a> RootBox<'a> {
    pub fn new(style: &'a Style, viewport: Size) -> Self {
        use Attr::{PaddingBottom, PaddingLeft, PaddingRight, PaddingTop};

        let insets = |[top, right, bottom, left]: [f64; 4]| Insets::new(left, top, right, bottom);
        let border = BORDER_SIDES.map(|[width, line_style, _]| style.line_width(width, line_style));
        let padding = [PaddingTop, PaddingRight, PaddingBottom, PaddingLeft].map(|attr| {
            let length = style.get(attr).length();
            length.map_or(0.0, |length| length.of(viewport.width).max(0.0))
        });

        Self {
            style,
            viewport,
            border: insets(border),
            padding: insets(padding),
        }
    }

    /// From the corner of the border box to that of the content box.
    pub fn content_offset(&self) -> Vec2 {
        Vec2::new(
            self.border.x0 + self.padding.x0,
            self.border.y0 + self.padding.y0,
        )
    }

    /// Cuts the drawing to the corners, and puts the border and the shadows under it. It is all in
    /// the coordinates of the content box.
    pub fn around(&self, scope: &Scope, content: Content) -> Content {
        let border_box = self.viewport.to_rect() + self.padding + self.border;
        let border_edge = rounded_box(self.style, border_box, [true; 2]);
        let padding_edge = border_edge.inset(self.border);
        let content_edge = padding_edge.inset(self.padding);

        let border = Border {
            outer: border_edge,
            sides: BORDER_SIDES.map(|attrs| BorderSide::new(self.style, attrs)),
        };
        let mut decorations = Vec::new();
        if self.style.is_visible() {
            decorations.extend(box_shadows(scope, self.style, border_edge, false));
            decorations.extend(box_shadows(scope, self.style, padding_edge, true));
            decorations.extend(border.nodes());
        }

        let is_cut = !content_edge.is_square() || self.content_offset() != Vec2::ZERO;
        if decorations.is_empty() && !is_cut {
            return content;
        }

        let bbox = content.bbox().unwrap_or(border_box);
        let mut drawing = Node::of(content);
        if is_cut {
            drawing = Node::with_overflow_clip(&drawing, &ClipPath::new(content_edge.outline()));
        }
        let decorations = Content::boxed(bbox, false, Some(Node::group(decorations)));
        Content::group(vec![Node::of(decorations), drawing])
    }
}
