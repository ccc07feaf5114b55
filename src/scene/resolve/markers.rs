//! Markers: arrowheads and dots at the vertices of a path (SVG 2 §13.7).

use std::f64::consts::PI;
use std::sync::Arc;

use kurbo::{Affine, PathEl, Point, Size, Vec2};

use super::effects::resolve_effects;
use super::paint::{resolve_context_paint, transform_paint};
use super::scope::{ContextPaint, Reference, ReferenceTarget, Scope, Surroundings};
use crate::css::style::Style;
use crate::css::value::{Attr, Keyword, Value};
use crate::css::viewport::Viewport;
use crate::document::{ElementId, Tag};
use crate::geometry::outline::Outline;
use crate::scene::tree::{Content, Node, Paint};

const PROPERTIES: [Attr; 3] = [Attr::MarkerStart, Attr::MarkerMid, Attr::MarkerEnd];

#[derive(Clone, Copy)]
struct Vertex {
    point: Point,
    incoming: Option<Vec2>,
    outgoing: Option<Vec2>,
}

/// A `<marker>`, as one shape uses it.
struct Marker<'a> {
    element: ElementId,
    style: Arc<Style>,
    context_paint: Option<&'a Arc<ContextPaint>>,
    /// The surroundings of the shape.
    surroundings: &'a Surroundings,
}

pub fn resolve_markers(
    scope: &Scope,
    outline: &Outline,
    style: &Style,
    surroundings: &Surroundings,
) -> Option<Arc<Node>> {
    let elements =
        PROPERTIES.map(|attr| scope.find_resource(style.get(attr).url()?, &[Tag::Marker]));
    if elements == [None; 3] || !style.is_visible() {
        return None;
    }

    let vertices = vertices(outline, style);
    let last = vertices.len().checked_sub(1)?;
    let context_paint = resolve_context_paint(scope, style, outline.bbox(), surroundings);

    let mut nodes = Vec::new();
    for (attr, element) in PROPERTIES.into_iter().zip(elements) {
        let Some(element) = element else { continue };
        let marker = Marker {
            element,
            style: scope.style_of(element),
            context_paint: context_paint.as_ref(),
            surroundings,
        };

        let scale = if marker.style.is(Attr::MarkerUnits, Keyword::StrokeWidth) {
            style.length(Attr::StrokeWidth, surroundings.viewport)?
        } else {
            1.0
        };
        let marked = match attr {
            Attr::MarkerStart => &vertices[..1],
            Attr::MarkerMid => &vertices[1..last.max(1)],
            _ => &vertices[last..],
        };

        scope.share((), |shared, _, ()| shared.count_markers(marked.len()))?;

        for vertex in marked {
            let radians = match marker.style.get(Attr::Orient) {
                Value::Number(degrees) => degrees.to_radians(),
                Value::Keyword(Keyword::AutoStartReverse) if attr == Attr::MarkerStart => {
                    vertex.direction() + PI
                }
                _ => vertex.direction(),
            };
            let at_vertex = Affine::translate(vertex.point.to_vec2())
                * Affine::rotate(radians)
                * Affine::scale(scale);
            nodes.extend(marker.node(scope, at_vertex));
        }
    }
    Some(Node::group(nodes))
}

impl Marker<'_> {
    /// §13.7.4.
    fn node(&self, scope: &Scope, at_vertex: Affine) -> Option<Arc<Node>> {
        let outer_viewport = self.surroundings.viewport;
        let width = self.style.length(Attr::MarkerWidth, outer_viewport)?;
        let height = self.style.length(Attr::MarkerHeight, outer_viewport)?;
        let viewport = Viewport::new(&self.style, Size::new(width, height).to_rect());

        let reference_point =
            viewport.transform * self.style.point(Attr::RefX, Attr::RefY, outer_viewport);
        let transform = at_vertex * Affine::translate(-reference_point.to_vec2());

        let reference = Reference {
            target: ReferenceTarget::ChildrenOf(self.element),
            viewport: viewport.size,
            context_paint: self.context_paint_inside(transform * viewport.transform),
        };
        let mut content = scope.frame.subtrees.referenced(scope, reference)?;

        // As in browsers, its own effects are in the coordinates of its content.
        if let Some(effects) = resolve_effects(scope, &self.style, &content, self.surroundings) {
            content = Content::group(vec![Node::with_effects(Node::of(content), effects)]);
        }

        let mut node = Node::new(
            transform,
            Content::group(vec![Node::in_viewport(&viewport, content)]),
        );
        node.opacity = self.style.opacity() as f32;
        Some(node.finish())
    }

    /// A context paint stays in the coordinates of the marked shape.
    fn context_paint_inside(&self, to_shape: Affine) -> Option<Arc<ContextPaint>> {
        let outer = self.context_paint?;
        let inside = |paint: &Paint| transform_paint(paint, to_shape.inverse());
        Some(Arc::new(ContextPaint {
            fill: outer.fill.as_ref().map(inside),
            stroke: outer.stroke.as_ref().map(inside),
        }))
    }
}

impl Vertex {
    /// The direction in radians, which bisects a corner.
    fn direction(&self) -> f64 {
        match (self.incoming, self.outgoing) {
            // Where the path doubles back, browsers turn to the left.
            (Some(a), Some(b)) if a.cross(b) == 0.0 && a.dot(b) < 0.0 => a.atan2() - PI / 2.0,
            (Some(a), Some(b)) => a.atan2() + a.cross(b).atan2(a.dot(b)) / 2.0,
            (a, b) => a.or(b).map_or(0.0, Vec2::atan2),
        }
    }
}

/// The end of each command, with the directions of §9.4.
fn vertices(outline: &Outline, style: &Style) -> Vec<Vertex> {
    let mut remaining = outline.path.elements();
    let elements_per_command = match style.specified(Attr::D) {
        Some(Value::Path(data)) => data.element_counts(),
        _ => vec![1; remaining.len()],
    };

    let mut vertices: Vec<Vertex> = Vec::with_capacity(elements_per_command.len());
    let mut subpath_start = 0;
    for count in elements_per_command {
        let elements = remaining.split_off(..count).unwrap_or_default();
        if let [PathEl::MoveTo(point)] = *elements {
            subpath_start = vertices.len();
            vertices.push(Vertex {
                point,
                incoming: None,
                outgoing: None,
            });
            continue;
        }

        let start = vertices.get(subpath_start).map(|vertex| vertex.point);
        let Some(previous) = vertices.last_mut() else {
            continue;
        };
        let points = control_points(previous.point, elements, start);
        let mut steps = points
            .windows(2)
            .map(|pair| pair[1] - pair[0])
            .filter(|step| *step != Vec2::ZERO);

        let mut vertex = Vertex {
            point: points[points.len() - 1],
            incoming: None,
            outgoing: None,
        };
        if points.len() > 1 {
            previous.outgoing = steps.clone().next();
            vertex.incoming = steps.next_back().or(previous.incoming);
        }

        // Both ends of a closed subpath are the same corner.
        if elements.last() == Some(&PathEl::ClosePath)
            && let Some(opening) = vertices.get_mut(subpath_start)
        {
            vertex.outgoing = opening.outgoing;
            opening.incoming = vertex.incoming;
        }
        vertices.push(vertex);
    }
    vertices
}

fn control_points(from: Point, elements: &[PathEl], subpath_start: Option<Point>) -> Vec<Point> {
    let mut points = vec![from];
    for element in elements {
        match *element {
            PathEl::MoveTo(_) => {}
            PathEl::LineTo(p) => points.push(p),
            PathEl::QuadTo(c, p) => points.extend([c, p]),
            PathEl::CurveTo(b, c, p) => points.extend([b, c, p]),
            PathEl::ClosePath => points.extend(subpath_start),
        }
    }
    points
}
