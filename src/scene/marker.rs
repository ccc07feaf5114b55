//! Markers: arrowheads and dots at the vertices of a path.

use std::sync::Arc;

use kurbo::{Affine, PathEl, Point, Size, Vec2};

use super::instance::{Context, Trail};
use super::resolver::{Pass, Reference};
use super::viewport::Viewport;
use super::{Content, Node, Source};
use crate::document::ElementId;
use crate::style::Style;
use crate::timing::Span;
use crate::value::{Attr, Outline, Value};

#[derive(Clone, Copy)]
struct Vertex {
    at: Point,
    arriving: Option<Vec2>,
    leaving: Option<Vec2>,
}

impl Vertex {
    /// The direction in radians, which bisects a corner.
    fn direction(&self) -> f64 {
        match (self.arriving, self.leaving) {
            (Some(a), Some(b)) => a.atan2() + a.cross(b).atan2(a.dot(b)) / 2.0,
            (a, b) => a.or(b).map_or(0.0, Vec2::atan2),
        }
    }
}

/// `counts` says how many of the path's elements lead to each vertex.
fn vertices(outline: &Outline, counts: Vec<usize>) -> Vec<Vertex> {
    let mut vertices: Vec<Vertex> = Vec::with_capacity(counts.len());
    let (mut rest, mut start) = (outline.path.elements(), 0);
    for count in counts {
        let elements = rest.split_off(..count).unwrap_or_default();
        let mut points: Vec<Point> = vertices.last().map(|vertex| vertex.at).into_iter().collect();
        for element in elements {
            match *element {
                PathEl::MoveTo(p) if elements.len() == 1 => (points, start) = (vec![p], vertices.len()),
                PathEl::MoveTo(_) => {}
                PathEl::LineTo(p) => points.push(p),
                PathEl::QuadTo(c, p) => points.extend([c, p]),
                PathEl::CurveTo(b, c, p) => points.extend([b, c, p]),
                PathEl::ClosePath => points.extend(vertices.get(start).map(|vertex| vertex.at)),
            }
        }
        let Some(&at) = points.last() else { continue };
        let mut steps = points.windows(2).map(|pair| pair[1] - pair[0]).filter(|step| *step != Vec2::ZERO);
        let (first, last) = (steps.clone().next(), steps.next_back());
        let mut vertex = Vertex { at, arriving: last, leaving: None };
        if let Some(previous) = vertices.last_mut().filter(|_| points.len() > 1) {
            previous.leaving = first;
            vertex.arriving = last.or(previous.arriving);
        }
        if let (Some(PathEl::ClosePath), Some(opening)) = (elements.last(), vertices.get_mut(start)) {
            (vertex.leaving, opening.arriving) = (opening.leaving, vertex.arriving);
        }
        vertices.push(vertex);
    }
    vertices
}

impl Pass<'_> {
    pub(super) fn markers(
        &self,
        outline: &Outline,
        style: &Style,
        context: &Context,
        trail: &Trail,
        span: &mut Span,
    ) -> Option<Arc<Node>> {
        let markers = [Attr::MarkerStart, Attr::MarkerMid, Attr::MarkerEnd]
            .map(|attr| self.find(style.get(attr).url()?, &["marker"]));
        if markers == [None; 3] || style.keyword(Attr::Visibility) != "visible" {
            return None;
        }
        let counts = match style.specified(Attr::D) {
            Some(Value::Path(data)) => data.element_counts(),
            _ => vec![1; outline.path.elements().len()],
        };
        let vertices = vertices(outline, counts);
        let last = vertices.len().checked_sub(1)?;
        let paint = self.context_paint(style, outline.bbox(), context, trail, span);
        let mut nodes = Vec::new();
        for (index, (marker, range)) in markers.into_iter().zip([0..1, 1..last.max(1), last..last + 1]).enumerate() {
            let Some(marker) = marker else { continue };
            let own = self.style_of(marker, span);
            let scale = if own.keyword(Attr::MarkerUnits) == "strokeWidth" {
                style.length(Attr::StrokeWidth, context.viewport)?
            } else {
                1.0
            };
            for vertex in &vertices[range] {
                let angle = match own.get(Attr::Orient) {
                    Value::Number(degrees) => degrees.to_radians(),
                    Value::Keyword("auto-start-reverse") if index == 0 => vertex.direction() + std::f64::consts::PI,
                    _ => vertex.direction(),
                };
                let place = Affine::translate(vertex.at.to_vec2()) * Affine::rotate(angle) * Affine::scale(scale);
                nodes.extend(self.marker(
                    marker,
                    &own,
                    place,
                    &Context { paint: paint.clone(), ..context.clone() },
                    trail,
                    span,
                ));
            }
        }
        Some(Node::new(Affine::IDENTITY, Content::group(nodes)).finish())
    }

    fn marker(
        &self,
        element: ElementId,
        style: &Style,
        place: Affine,
        context: &Context,
        trail: &Trail,
        span: &mut Span,
    ) -> Option<Arc<Node>> {
        let size = Size::new(
            style.length(Attr::MarkerWidth, context.viewport)?,
            style.length(Attr::MarkerHeight, context.viewport)?,
        );
        let viewport = Viewport::new(style, size.to_rect());
        let place = place
            * Affine::translate(-(viewport.transform * style.point(Attr::RefX, Attr::RefY, viewport.size)).to_vec2());
        // A context paint stays in the coordinates of the marked shape.
        let is_server = |paint: &Option<super::Paint>| {
            paint.as_ref().is_some_and(|paint| !matches!(paint.source, Source::Solid(_)))
        };
        let context_paint = match &context.paint {
            Some(paints) if paints.iter().any(is_server) => Some(Arc::new(
                paints
                    .each_ref()
                    .map(|paint| Some(paint.as_ref()?.transformed((place * viewport.transform).inverse()))),
            )),
            plain => plain.clone(),
        };
        let content = self.content_of(
            Reference { element, whole: false, viewport: viewport.size, context_paint, from: trail },
            span,
        )?;
        let opacity = style.number(Attr::Opacity).clamp(0.0, 1.0) as f32;
        Some(Node { opacity, ..Node::new(place, Content::group(vec![viewport.frame(content)])) }.finish())
    }
}
