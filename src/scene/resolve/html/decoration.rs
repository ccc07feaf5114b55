//! The background, the border and the outline of a box (CSS Backgrounds 3).

use std::sync::Arc;

use kurbo::{BezPath, Rect};

use super::shapes::{border_edge, edge, hit_as_area};
use crate::css::style::Style;
use crate::css::value::{Attr, BORDER_SIDES, Keyword, LineStyle};
use crate::geometry::outline::{Outline, RoundedBox};
use crate::html::{BoxFragment, Decoration, TextRun};
use crate::scene::resolve::css::{
    Border, BorderSide, ImageLayer, LayerProperties, box_shadows, filled, outline,
};
use crate::scene::resolve::scope::Scope;
use crate::scene::tree::{Content, Node};

pub fn decoration(scope: &Scope, style: &Style, decoration: &Decoration) -> Content {
    let fragment = &decoration.fragment;

    let mut nodes = Vec::new();
    if style.is_visible() {
        nodes.extend(box_shadows(
            scope,
            style,
            border_edge(style, fragment),
            false,
        ));
        nodes.extend(background(scope, style, decoration));
        nodes.extend(box_shadows(
            scope,
            style,
            edge(style, fragment, Keyword::PaddingBox),
            true,
        ));
        nodes.extend(border(style, fragment));
    }
    hit_as_area(style, fragment.border_box, nodes)
}

/// §2, lowest first. The colour is clipped as the lowest layer is.
fn background(scope: &Scope, style: &Style, decoration: &Decoration) -> Vec<Arc<Node>> {
    let fragment = &decoration.fragment;
    let color = style.color(Attr::BackgroundColor);
    if fragment.border_box.is_zero_area() {
        return Vec::new();
    }

    let mut nodes = Vec::new();
    for (index, layer) in ImageLayer::all(style, LayerProperties::BACKGROUND).enumerate() {
        let keyword = layer.item(Attr::BackgroundClip).keyword();
        let painting = edge(style, fragment, keyword);
        let clip = || shown_part(decoration, keyword);

        if index == 0 && color.alpha() > 0.0 {
            nodes.push(clipped(filled(painting.outline(), color), clip()));
        }

        let positioning = match decoration.viewport {
            Some(viewport)
                if layer.item(Attr::BackgroundAttachment).keyword() == Keyword::Fixed =>
            {
                viewport
            }
            _ => {
                edge(
                    style,
                    fragment,
                    layer.item(Attr::BackgroundOrigin).keyword(),
                )
                .rect
            }
        };
        if let Some(image) = layer.node(scope, positioning, painting.rect) {
            let rounded = clipped(image, (!painting.is_square()).then(|| painting.outline()));
            nodes.push(clipped(rounded, clip()));
        }
    }
    nodes
}

/// What a layer shows through, if that is not all of its painting area.
fn shown_part(decoration: &Decoration, clip_keyword: Keyword) -> Option<Arc<Outline>> {
    if clip_keyword == Keyword::Text {
        return Some(TextRun::glyphs(&decoration.text).outline);
    }

    let mut path = BezPath::new();
    for cell in decoration.cells.as_ref()? {
        path.extend(Outline::rect(*cell).path.iter());
    }
    Some(Outline::new(path))
}

fn clipped(node: Arc<Node>, outline: Option<Arc<Outline>>) -> Arc<Node> {
    match outline {
        Some(outline) => Node::clipped(node, outline),
        None => node,
    }
}

/// §3.
fn border(style: &Style, fragment: &BoxFragment) -> Vec<Arc<Node>> {
    let insets = fragment.border;
    let widths = [insets.y0, insets.x1, insets.y1, insets.x0];
    if !fragment.draws_border || widths == [0.0; 4] {
        return Vec::new();
    }

    let border = Border {
        outer: border_edge(style, fragment),
        sides: std::array::from_fn(|side| BorderSide {
            width: widths[side],
            ..BorderSide::new(style, BORDER_SIDES[side])
        }),
    };
    border.nodes()
}

/// CSS 2 §17.6.3.
pub fn collapsed_border(style: &Style, side: usize, area: Rect) -> Option<Content> {
    let mut line = BorderSide::new(style, BORDER_SIDES[side]);
    line.style = match line.style {
        LineStyle::Inset => LineStyle::Ridge,
        LineStyle::Outset => LineStyle::Groove,
        other => other,
    };
    if !style.is_visible() {
        return None;
    }
    if line.style == LineStyle::Solid {
        return Some(Content::group(vec![filled(
            Outline::rect(area),
            line.color,
        )]));
    }

    let mut sides = [BorderSide { width: 0.0, ..line }; 4];
    sides[side] = line;
    Some(Content::group(
        Border {
            outer: RoundedBox::square(area),
            sides,
        }
        .nodes(),
    ))
}

pub fn outline_of(style: &Style, fragment: &BoxFragment) -> Option<Content> {
    let node = outline(style, border_edge(style, fragment))?;
    Some(Content::boxed(fragment.border_box, false, Some(node)))
}
