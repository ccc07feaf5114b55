//! Paint: colours, gradients and patterns, resolved to the user space of the shape that uses them.

use std::sync::Arc;

use kurbo::{Affine, Point, Rect, Size};

use super::Content;
use super::instance::{Context, Trail};
use super::node::Summary;
use super::placement::planar_matrix;
use super::resolver::{Pass, Reference};
use super::viewport::{fit, view_box};
use crate::document::ElementId;
use crate::style::{Axis, Style};
use crate::timing::Span;
use crate::value::{Attr, Color, Value};

#[derive(Clone, PartialEq)]
pub struct Paint {
    pub source: Source,
    pub opacity: f32,
}

#[derive(Clone, PartialEq)]
pub enum Source {
    Solid(Color),
    Gradient(Arc<Gradient>),
    Pattern(Arc<Pattern>),
}

#[derive(PartialEq)]
pub struct Gradient {
    pub geometry: Geometry,
    /// At least two, in order.
    pub stops: Vec<(f32, Color)>,
    /// A keyword of `spreadMethod`.
    pub spread: &'static str,
    pub linear_rgb: bool,
    pub transform: Affine,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Geometry {
    Linear(Point, Point),
    /// The focal circle, then the outer one.
    Radial((Point, f64), (Point, f64)),
}

pub struct Pattern {
    pub content: Content,
    /// From the content to a tile at the origin.
    pub content_transform: Affine,
    pub size: Size,
    /// From that tile to user space.
    pub transform: Affine,
}

impl PartialEq for Pattern {
    fn eq(&self, other: &Self) -> bool {
        self.content.is(&other.content)
            && (self.content_transform, self.size, self.transform)
                == (other.content_transform, other.size, other.transform)
    }
}

impl Paint {
    pub fn solid(color: Color) -> Self {
        Self { source: Source::Solid(color), opacity: 1.0 }
    }

    /// `None` if nothing of it would be seen.
    pub(super) fn faded(self, opacity: f64) -> Option<Self> {
        let clear = matches!(self.source, Source::Solid(color) if color.alpha() == 0.0);
        (!clear).then_some(Self { opacity: opacity as f32, ..self })
    }

    /// Shapes share a pattern's tile, so it counts only once towards the limits.
    pub(super) fn charge(&self, summary: &mut Summary) {
        if let Source::Pattern(pattern) = &self.source {
            let content = pattern.content.summary();
            summary.charge(&Summary { weight: content.weight / 64, ..content });
        }
    }

    /// The same paint, for use in coordinates that `by` maps these to.
    pub(super) fn transformed(&self, by: Affine) -> Self {
        let source = match &self.source {
            Source::Solid(_) => return self.clone(),
            Source::Gradient(g) => {
                Source::Gradient(Arc::new(Gradient { transform: by * g.transform, stops: g.stops.clone(), ..**g }))
            }
            Source::Pattern(p) => {
                Source::Pattern(Arc::new(Pattern { transform: by * p.transform, content: p.content.clone(), ..**p }))
            }
        };
        Self { source, ..*self }
    }
}

/// Maps the unit square to a bounding box, as `objectBoundingBox` units do. `None` if the box has no area.
pub(super) fn bbox_units(bbox: Rect) -> Option<Affine> {
    (bbox.width() > 0.0 && bbox.height() > 0.0)
        .then(|| Affine::new([bbox.width(), 0.0, 0.0, bbox.height(), bbox.x0, bbox.y0]))
}

/// A resource's attributes, which it may take from the templates that its `href` leads through.
pub(super) struct Template<'a> {
    tag: &'a str,
    chain: Vec<(ElementId, Arc<Style>)>,
}

impl Template<'_> {
    pub fn style(&self) -> &Style {
        &self.chain[0].1
    }

    fn holder(&self, attr: Attr) -> Option<&Style> {
        self.chain.iter().map(|(_, style)| &**style).find(|style| style.specified(attr).is_some())
    }

    pub fn get(&self, attr: Attr) -> Value {
        self.holder(attr).unwrap_or(self.style()).get_on(self.tag, attr).into_owned()
    }

    pub fn is_relative(&self, units: Attr) -> bool {
        self.get(units).text() == "objectBoundingBox"
    }

    fn length(&self, attr: Attr, whole: Size) -> f64 {
        self.get(attr)
            .length()
            .or_else(|| attr.default_on(self.tag)?.length())
            .map_or(0.0, |length| length.of(Axis::of(attr).extent(whole)))
    }

    /// `x`, `y`, `width` and `height` in user space, if they have an area.
    pub fn region(&self, units: Attr, bbox: &dyn Fn() -> Rect, viewport: Size) -> Option<Rect> {
        let (to_user, whole) = if self.is_relative(units) {
            (bbox_units(bbox())?, Size::new(1.0, 1.0))
        } else {
            (Affine::IDENTITY, viewport)
        };
        let [x, y, width, height] = [Attr::X, Attr::Y, Attr::Width, Attr::Height].map(|attr| self.length(attr, whole));
        (width > 0.0 && height > 0.0).then(|| to_user.transform_rect_bbox(Rect::new(x, y, x + width, y + height)))
    }

    fn transform(&self, reference: Rect) -> Affine {
        self.holder(Attr::Transform).map_or(Affine::IDENTITY, |style| planar_matrix(style, reference))
    }
}

const GRADIENTS: [&str; 2] = ["linearGradient", "radialGradient"];

impl<'a> Pass<'a> {
    pub(super) fn template(&self, element: ElementId, tags: &[&str], span: &mut Span) -> Template<'a> {
        let mut chain: Vec<(ElementId, Arc<Style>)> = Vec::new();
        let mut next = Some(element);
        while let Some(element) = next.filter(|next| chain.len() < 32 && chain.iter().all(|(seen, _)| seen != next)) {
            let style = self.style_of(element, span);
            next = self.find(style.keyword(Attr::Href), tags);
            chain.push((element, style));
        }
        Template { tag: self.dom()[element].tag(), chain }
    }

    /// The first element of a template chain that has children of the wanted kind.
    pub(super) fn first_with(
        &self,
        template: &Template,
        wanted: impl Fn(&crate::document::Element) -> bool,
    ) -> Option<ElementId> {
        template
            .chain
            .iter()
            .map(|(id, _)| *id)
            .find(|&id| self.dom()[id].children().any(|child| wanted(&self.dom()[child])))
    }

    /// The `fill` or the `stroke` of an element.
    pub(super) fn paint(
        &self,
        style: &Style,
        attr: Attr,
        bbox: &dyn Fn() -> Rect,
        context: &Context,
        trail: &Trail,
        span: &mut Span,
    ) -> Option<Paint> {
        let plain = |value: &Value| match value {
            Value::Color(color) => Some(Paint::solid(*color)),
            Value::Keyword("currentColor") => Some(Paint::solid(style.color(Attr::Color))),
            Value::Keyword(name @ ("context-fill" | "context-stroke")) => {
                context.paint.as_ref()?[usize::from(*name != "context-fill")].clone()
            }
            _ => None,
        };
        let Value::Reference(reference) = style.get(attr) else { return plain(style.get(attr)) };
        let source = match (self.find(&reference.url, &GRADIENTS), self.find(&reference.url, &["pattern"])) {
            (Some(gradient), _) => self.gradient(gradient, bbox, context.viewport, span),
            (_, Some(pattern)) => self.pattern(pattern, bbox, context.viewport, trail, span),
            _ => None,
        };
        source.map(|source| Paint { source, opacity: 1.0 }).or_else(|| plain(reference.fallback.as_ref()?))
    }

    pub(super) fn context_paint(
        &self,
        style: &Style,
        bbox: Rect,
        context: &Context,
        trail: &Trail,
        span: &mut Span,
    ) -> Option<Arc<[Option<Paint>; 2]>> {
        let mut paint = |attr| self.paint(style, attr, &|| bbox, context, trail, span);
        self.stage.uses_context_paint.then(|| Arc::new([paint(Attr::Fill), paint(Attr::Stroke)]))
    }

    fn gradient(&self, element: ElementId, bbox: &dyn Fn() -> Rect, viewport: Size, span: &mut Span) -> Option<Source> {
        let template = self.template(element, &GRADIENTS, span);
        let holder = self.first_with(&template, |child| child.tag() == "stop");
        let mut stops: Vec<(f32, Color)> = Vec::new();
        for stop in holder
            .into_iter()
            .flat_map(|holder| self.dom()[holder].children())
            .filter(|&child| self.dom()[child].tag() == "stop")
        {
            let style = self.style_of(stop, span);
            let offset = (style.number(Attr::Offset) as f32).clamp(stops.last().map_or(0.0, |stop| stop.0), 1.0);
            stops.push((offset, style.color(Attr::StopColor).faded(style.number(Attr::StopOpacity))));
        }
        let relative = template.is_relative(Attr::GradientUnits);
        let (units, whole) =
            if relative { (bbox_units(bbox())?, Size::new(1.0, 1.0)) } else { (Affine::IDENTITY, viewport) };
        let length = |attr| template.length(attr, whole);
        let geometry = if template.tag == "linearGradient" {
            Geometry::Linear(
                Point::new(length(Attr::X1), length(Attr::Y1)),
                Point::new(length(Attr::X2), length(Attr::Y2)),
            )
        } else {
            let focus = |own, centre| length(if template.holder(own).is_some() { own } else { centre });
            let focal = (Point::new(focus(Attr::Fx, Attr::Cx), focus(Attr::Fy, Attr::Cy)), length(Attr::Fr).max(0.0));
            Geometry::Radial(focal, (Point::new(length(Attr::Cx), length(Attr::Cy)), length(Attr::R)))
        };
        let transform = units * template.transform(whole.to_rect());
        let degenerate = matches!(geometry, Geometry::Linear(a, b) if a == b)
            || matches!(geometry, Geometry::Radial(_, (_, ..=0.0)));
        if stops.len() < 2 || degenerate || !transform.determinant().is_normal() {
            let last = stops.last().filter(|_| transform.determinant().is_normal());
            return Some(Source::Solid(last.map_or(Color::TRANSPARENT, |stop| stop.1)));
        }
        let Value::Keyword(spread) = template.get(Attr::SpreadMethod) else { return None };
        let linear_rgb = template.style().keyword(Attr::ColorInterpolation) == "linearRGB";
        Some(Source::Gradient(Arc::new(Gradient { geometry, stops, spread, linear_rgb, transform })))
    }

    fn pattern(
        &self,
        element: ElementId,
        bbox: &dyn Fn() -> Rect,
        viewport: Size,
        trail: &Trail,
        span: &mut Span,
    ) -> Option<Source> {
        let template = self.template(element, &["pattern"], span);
        let tile = template.region(Attr::PatternUnits, bbox, viewport)?;
        let element = self.first_with(&template, |child| child.is_rendered())?;
        let content =
            self.content_of(Reference { element, whole: false, viewport, context_paint: None, from: trail }, span)?;
        let content_transform = match view_box(&template.get(Attr::ViewBox)) {
            Some(view) => fit(view, tile.size().to_rect(), template.get(Attr::PreserveAspectRatio).text()),
            None if template.is_relative(Attr::PatternContentUnits) => bbox_units(bbox().size().to_rect())?,
            None => Affine::IDENTITY,
        };
        let reference = if template.is_relative(Attr::PatternUnits)
            && template.style().specified(Attr::TransformOrigin).is_some()
        {
            bbox()
        } else {
            viewport.to_rect()
        };
        let transform = template.transform(reference) * Affine::translate(tile.origin().to_vec2());
        transform
            .determinant()
            .is_normal()
            .then(|| Source::Pattern(Arc::new(Pattern { content, content_transform, size: tile.size(), transform })))
    }
}
