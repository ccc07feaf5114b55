//! `<text>`: its spans, their paints, and their shadows.

use std::sync::Arc;

use kurbo::{Affine, Size};

use super::copies::SharedGeometry;
use super::filter::blurred;
use super::scope::{Scope, Surroundings};
use super::shape::resolve_shape_style;
use super::transform::planar_matrix;
use crate::animation::ElementStyle;
use crate::base::{limits, stack};
use crate::css::shapes::shape_outline;
use crate::css::style::Style;
use crate::css::value::{Attr, FillRule, Keyword, PathData, Shadow, Value};
use crate::document::{ElementId, ShownChild, Tag};
use crate::geometry::outline::Outline;
use crate::scene::tree::{Content, LazyLayout, Node, Paint, ShapeStyle, Text, TextSpan};
use crate::text::{DecorationLines, SvgTextBuilder, TextPath};

/// The `<text>`, or an element in it.
struct StyledSpan {
    element: ElementId,
    style: Arc<Style>,
    /// The product of the opacities inside the `<text>`.
    opacity: f64,
}

struct SpanCollector<'a> {
    scope: &'a Scope<'a>,
    viewport: Size,
    builder: SvgTextBuilder,
    spans: Vec<StyledSpan>,
}

// Inlined, it would enlarge the frame that every level of nesting has on the stack.
#[inline(never)]
pub fn resolve_text(
    scope: &Scope,
    element: ElementId,
    style: &ElementStyle,
    surroundings: &Surroundings,
) -> Option<Content> {
    let mut collector = SpanCollector {
        scope,
        viewport: surroundings.viewport,
        builder: SvgTextBuilder::new(&style.style, surroundings.viewport),
        spans: Vec::new(),
    };
    collector.add_element(element, style, 1.0, None);
    let text = collector.builder.finish();

    if let Err(error) = limits::CHARACTERS.check(text.characters().len()) {
        scope.frame.fail(error.at(scope.dom()[element].position));
        return None;
    }
    if text.characters().all(|c| c == ' ') {
        return None;
    }

    let document = scope.frame.document;
    let layout = LazyLayout::new(
        text,
        document.text_shaper.clone(),
        document.decoded_images.clone(),
    );
    let layout = scope.share(layout, SharedGeometry::layout)?;

    // Every span's paint is measured in the box of the whole text (SVG 2 §11.12).
    let bbox = || layout.get().bbox.unwrap_or_default();

    let mut spans = Vec::new();
    for span in &collector.spans {
        let shape_style = resolve_shape_style(scope, &span.style, None, &bbox, surroundings);
        spans.push(TextSpan {
            element: (span.element != element).then_some(span.element),
            style: ShapeStyle {
                fill_rule: FillRule::NonZero,
                ..shape_style
            },
            opacity: if surroundings.in_clip_path {
                1.0
            } else {
                span.opacity as f32
            },
            has_own_colors: !surroundings.in_clip_path,
        });
    }

    if spans.iter().any(|span| span.style.stroke.is_some()) {
        let count = layout.source.characters().len();
        scope.share((), |shared, _, ()| shared.count_stroked_glyphs(count))?;
    }

    let mut layers = Vec::new();
    if !surroundings.in_clip_path {
        layers = shadows(scope, &layout, &collector.spans, &spans);
    }

    let text = Content::Text(Arc::new(Text::new(layout.clone(), spans)));
    if layers.is_empty() {
        return Some(text);
    }
    let shadows = Content::boxed(bbox(), false, Some(Node::group(layers)));
    Some(Content::group(vec![Node::of(shadows), Node::of(text)]))
}

/// Lowest first (CSS Text Decoration 3 §4). Spans that inherit one shadow cast it together.
fn shadows(
    scope: &Scope,
    layout: &Arc<LazyLayout>,
    styled: &[StyledSpan],
    spans: &[TextSpan],
) -> Vec<Arc<Node>> {
    let lists: Vec<&Value> = styled
        .iter()
        .map(|span| span.style.get(Attr::TextShadow))
        .collect();

    let mut nodes = Vec::new();
    for (index, list) in lists.iter().enumerate() {
        if list.items().is_empty() || lists[..index].contains(list) {
            continue;
        }

        for item in list.items().iter().rev() {
            let Value::Shadow(shadow) = item else {
                continue;
            };

            // Each shadow has a copy of every span.
            if let Err(error) = limits::ELEMENTS.check((nodes.len() + 1) * spans.len()) {
                scope
                    .frame
                    .fail(error.at(scope.dom()[styled[0].element].position));
                return Vec::new();
            }

            let mut silhouettes = Vec::new();
            for (number, span) in spans.iter().enumerate() {
                let casts = lists[number] == *list;
                let color = shadow
                    .color
                    .unwrap_or(styled[number].style.color(Attr::Color));
                silhouettes.push(silhouette(span, casts.then(|| Paint::solid(color))));
            }
            let text = Text::new(layout.clone(), silhouettes);
            nodes.push(cast_shadow(scope, text.node().clone(), shadow));
        }
    }
    nodes.into_iter().flatten().collect()
}

/// A span with all that it paints in one paint, or with nothing painted.
fn silhouette(span: &TextSpan, paint: Option<Paint>) -> TextSpan {
    TextSpan {
        element: None,
        style: ShapeStyle {
            fill: span.style.fill.as_ref().and(paint.clone()),
            stroke: span.style.stroke.as_ref().and(paint),
            ..span.style.clone()
        },
        opacity: span.opacity,
        has_own_colors: false,
    }
}

/// Moves and blurs a silhouette. The blur radius is twice the standard deviation.
pub fn cast_shadow(scope: &Scope, silhouette: Arc<Node>, shadow: &Shadow) -> Option<Arc<Node>> {
    let [x, y, radius, _] = &shadow.lengths;
    let blurred = blurred(scope, silhouette, radius.px / 2.0)?;
    Some(
        Node::new(
            Affine::translate((x.px, y.px)),
            Content::group(vec![blurred]),
        )
        .finish(),
    )
}

impl SpanCollector<'_> {
    fn add_element(
        &mut self,
        id: ElementId,
        current: &ElementStyle,
        opacity: f64,
        path: Option<TextPath>,
    ) {
        let dom = self.scope.dom();
        let style = &current.style;

        let mut decorations = DecorationLines::of(style);
        if self.spans.is_empty() {
            decorations = decorations.or(self.propagated_decorations(id));
        }
        self.builder
            .open_span(style, dom.language(id), decorations, path);
        self.spans.push(StyledSpan {
            element: id,
            style: style.clone(),
            opacity,
        });

        for child in dom[id].shown_children(style.replaced_text()) {
            match child {
                ShownChild::Text(text) => self.builder.push_text(text),
                ShownChild::Element(child) => {
                    stack::descend(|| self.add_child(child, current, opacity))
                }
            }
        }
        self.builder.close_span();
    }

    fn add_child(&mut self, id: ElementId, parent: &ElementStyle, parent_opacity: f64) {
        let dom = self.scope.dom();
        let element = &dom[id];

        // A path can be followed only from directly inside the text, or a link there.
        let mut holders = dom.ancestry(id).skip(1).map(|holder| dom[holder].tag());
        let may_follow_path = holders.find(|tag| *tag != Tag::A) == Some(Tag::Text);
        let is_path = element.tag() == Tag::TextPath && may_follow_path;
        if !is_path && !matches!(element.tag(), Tag::Tspan | Tag::A) {
            return;
        }

        let current = self
            .scope
            .frame
            .styles
            .sampler
            .style(id, parent, None)
            .current;
        self.scope.depend_on(current.validity);
        if current.style.is(Attr::Display, Keyword::None) || !element.passes_conditions() {
            return;
        }

        let path = is_path.then(|| self.text_path(id, &current.style));
        self.add_element(id, &current, parent_opacity * current.style.opacity(), path);
    }

    /// A decoration is not inherited, but it is drawn on all the text inside the element that has
    /// it (CSS Text Decoration 3 §2).
    fn propagated_decorations(&self, text: ElementId) -> DecorationLines {
        let mut lines = DecorationLines::default();
        for ancestor in self.scope.dom().ancestry(text).skip(1) {
            if self.scope.frame.may_specify(ancestor, Attr::TextDecoration) {
                let style = self.scope.style_of(ancestor);
                lines = lines.or(DecorationLines::of(&style));
            }
        }
        lines
    }

    /// SVG 2 §11.8. With no path to follow, none of the text is on it.
    fn text_path(&self, id: ElementId, style: &Style) -> TextPath {
        let own = self.scope.dom()[id]
            .attribute("path")
            .map(PathData::parse_until_error);
        let own = own.map(|data| (data.outline().clone(), None));
        let (mut outline, claimed_length) = own
            .filter(|(outline, _)| !outline.path.is_empty())
            .or_else(|| self.referenced_path(style))
            .unwrap_or((Outline::polyline([]), None));

        if style.is(Attr::Side, Keyword::Right) {
            outline = Outline::new(outline.path.reverse_subpaths());
        }

        // The offset is measured along the length that `pathLength` claims (§9.6.1).
        let length = outline.length();
        let claimed_length = claimed_length.unwrap_or(length);
        let offset = style
            .get(Attr::StartOffset)
            .length()
            .map_or(0.0, |offset| offset.of(claimed_length));
        TextPath {
            start_offset: if offset == 0.0 {
                0.0
            } else {
                offset * length / claimed_length
            },
            outline,
        }
    }

    /// The path of the shape that `href` names, and its `pathLength`.
    fn referenced_path(&self, style: &Style) -> Option<(Arc<Outline>, Option<f64>)> {
        let dom = self.scope.dom();
        let shape = dom.by_url(style.text(Attr::Href))?;
        let shape_style = self.scope.style_of(shape);

        // Left as it is, the outline keeps the lengths that have been measured on it.
        let mut outline = shape_outline(dom[shape].tag(), &shape_style, self.viewport)?;
        let transform = planar_matrix(&shape_style, self.viewport.to_rect());
        if transform != Affine::IDENTITY {
            outline = Outline::new(transform * &outline.path);
        }

        let claimed_length = shape_style
            .specified(Attr::PathLength)
            .and_then(Value::number);
        Some((outline, claimed_length.filter(|length| *length >= 0.0)))
    }
}
