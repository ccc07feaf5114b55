//! A frame as static SVG: the input of the reference renderer, and what `render -o frame.svg` writes.

use std::fmt::Write;
use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use kurbo::{Affine, BezPath, PathEl, Rect, Size};
use resvg::tiny_skia::{LineCap, LineJoin};
use rustc_hash::FxHashMap;

use super::markup::{attribute, rect_attributes};
use super::{Clip, Content, Effects, Geometry, Node, Paint, Sampling, Shape, Source, Spatial};
use crate::document::Dom;
use crate::syntax::joined;
use crate::transform::Homography;

/// A PNG of something that SVG cannot express, and where on the canvas it goes.
pub struct Raster {
    pub png: Vec<u8>,
    pub area: Rect,
}

/// Writes a scene on a canvas. `pixel` is the size of a viewport pixel there. What is off the canvas is left out.
pub fn snapshot(
    scene: &Node,
    dom: &Dom,
    canvas: Size,
    pixel: f64,
    rasterize: &dyn Fn(&Content, Affine) -> Option<Raster>,
) -> String {
    let mut writer = Writer {
        dom,
        pixel,
        rasterize,
        definitions: String::new(),
        count: 0,
        patterns: FxHashMap::default(),
        named: Default::default(),
    };
    let mut body = String::new();
    writer.node(scene, Place { ctm: Affine::IDENTITY, canvas: Some(canvas.to_rect()), named: true }, &mut body);
    let Size { width, height } = canvas;
    let head = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">"#
    );
    format!("{head}\n<defs>\n{}</defs>\n{body}</svg>\n", writer.definitions)
}

struct Writer<'a> {
    dom: &'a Dom,
    pixel: f64,
    rasterize: &'a dyn Fn(&Content, Affine) -> Option<Raster>,
    definitions: String,
    count: usize,
    /// The id of the pattern that holds each content, by the content's address.
    patterns: FxHashMap<usize, String>,
    named: rustc_hash::FxHashSet<crate::document::ElementId>,
}

#[derive(Clone, Copy)]
struct Place {
    ctm: Affine,
    /// What can be seen, unless the content is reused or a filter may move it.
    canvas: Option<Rect>,
    /// Whether elements keep their ids. Those of a nested document do not.
    named: bool,
}

/// Numbers are written with the 32 bits that a reader keeps.
fn short(number: f64) -> f32 {
    (number as f32).clamp(f32::MIN, f32::MAX) + 0.0
}

fn transform(out: &mut String, name: &str, affine: Affine) {
    if affine != Affine::IDENTITY {
        let _ = write!(out, r#" {name}="matrix({})""#, joined(affine.as_coeffs().map(short), " "));
    }
}

fn path_data(out: &mut String, path: &BezPath) {
    out.push_str("<path d=\"");
    for element in path.elements() {
        let (command, points): (char, &[_]) = match *element {
            PathEl::MoveTo(p) => ('M', &[p]),
            PathEl::LineTo(p) => ('L', &[p]),
            PathEl::QuadTo(c, p) => ('Q', &[c, p]),
            PathEl::CurveTo(b, c, p) => ('C', &[b, c, p]),
            PathEl::ClosePath => ('Z', &[]),
        };
        for (index, point) in points.iter().enumerate() {
            let _ = write!(out, "{}{} {}", if index == 0 { command } else { ' ' }, short(point.x), short(point.y));
        }
        out.extend(points.is_empty().then_some(command));
    }
    out.push('"');
}

fn image(out: &mut String, area: Rect, mime: &str, bytes: &[u8], extra: &str) {
    let _ = writeln!(
        out,
        r#"<image {} preserveAspectRatio="none"{extra} href="data:{mime};base64,{}"/>"#,
        rect_attributes(area),
        BASE64.encode(bytes)
    );
}

impl Writer<'_> {
    /// An id that the document does not use.
    fn new_id(&mut self) -> String {
        loop {
            self.count += 1;
            let id = format!("svgplay{}", self.count);
            if self.dom.by_id(&id).is_none() {
                return id;
            }
        }
    }

    fn node(&mut self, node: &Node, outer: Place, out: &mut String) {
        let margin = f64::from(node.summary.bleed) * self.pixel + 1.0;
        let seen = |bounds: Rect| {
            outer
                .canvas
                .is_none_or(|canvas| outer.ctm.transform_rect_bbox(bounds).inflate(margin, margin).overlaps(canvas))
        };
        if !node.summary.bounds.is_some_and(seen) {
            return;
        }
        let mut place = Place { ctm: outer.ctm * node.transform, ..outer };
        let mut attributes = String::new();
        let element = node.element.filter(|_| place.named);
        let id = element
            .and_then(|element| self.dom[element].attribute("id").filter(|id| self.dom.by_id(id) == Some(element)));
        if let Some(id) = id.filter(|_| element.is_some_and(|element| self.named.insert(element))) {
            attribute(&mut attributes, "id", id);
        }
        transform(&mut attributes, "transform", node.transform);
        if node.opacity < 1.0 {
            attribute(&mut attributes, "opacity", node.opacity);
        }
        if let Content::Text(text) = &node.content {
            attribute(&mut attributes, "aria-label", &text.characters);
        }
        let mut groups = vec![(attributes, None)];
        if let Some(effects) = &node.effects {
            place.canvas = place.canvas.filter(|_| effects.filters.is_empty());
            self.effects(effects, place, &mut groups);
        }
        groups.retain(|(attributes, _)| !attributes.is_empty());
        for (attributes, bbox) in &groups {
            let _ = write!(out, "<g{attributes}>");
            // The box that a filter measures in includes what is hidden, and the whole height of text.
            out.extend(bbox.map(|bbox| format!(r#"<rect {} fill="none"/>"#, rect_attributes(bbox))));
        }
        self.content(&node.content, place, out);
        out.extend(groups.iter().map(|_| "</g>\n"));
    }

    /// Adds a group for each effect, outermost first.
    fn effects(&mut self, effects: &Effects, place: Place, groups: &mut Vec<(String, Option<Rect>)>) {
        let reused = Place { canvas: None, named: false, ..place };
        match effects.blend {
            Some(mode) => attribute(&mut groups[0].0, "style", format!("mix-blend-mode:{mode}")),
            None if effects.isolate => attribute(&mut groups[0].0, "style", "isolation:isolate"),
            None => {}
        }
        let mask = |writer: &mut Self, content: &Node, region: Rect, style: &str| {
            let (id, mut inside) = (writer.new_id(), String::new());
            writer.node(content, reused, &mut inside);
            let region = rect_attributes(region);
            let _ = writeln!(
                writer.definitions,
                r#"<mask id="{id}" maskUnits="userSpaceOnUse" {region}{style}>{inside}</mask>"#
            );
            (format!(r#" mask="url(#{id})""#), None)
        };
        const ALPHA: &str = r#" mask-type="alpha""#;
        if let Some(own) = &effects.mask {
            let style = if !own.luminance {
                ALPHA
            } else if own.linear_rgb {
                r#" color-interpolation="linearRGB""#
            } else {
                ""
            };
            groups.push(mask(self, &own.content, own.region, style));
        }
        for clip in &effects.clips {
            groups.push(match clip {
                Clip::Content(content) => {
                    let bounds = clip.bounds().unwrap_or_default();
                    mask(self, content, bounds.inflate(bounds.width() / 8.0, bounds.height() / 8.0), ALPHA)
                }
                Clip::Path { outline, transform: placed, even_odd } => {
                    let (id, out) = (self.new_id(), &mut self.definitions);
                    let _ = write!(out, r#"<clipPath id="{id}">"#);
                    path_data(out, &outline.path);
                    transform(out, "transform", *placed);
                    out.extend([if *even_odd { r#" clip-rule="evenodd""# } else { "" }, "/></clipPath>\n"]);
                    (format!(r#" clip-path="url(#{id})""#), None)
                }
            });
        }
        for filter in effects.filters.iter().rev() {
            let id = self.new_id();
            for (number, shown) in filter.images.iter().enumerate() {
                let mut inside = String::new();
                shown.iter().for_each(|node| self.node(node, reused, &mut inside));
                let _ = writeln!(self.definitions, r#"<g id="{id}-{number}">{inside}</g>"#);
            }
            self.definitions.extend([&filter.markup(&id), "\n"]);
            groups.push((format!(r#" filter="url(#{id})""#), filter.bbox));
        }
    }

    fn content(&mut self, content: &Content, place: Place, out: &mut String) {
        match content {
            Content::Group(group) => group.children.iter().for_each(|child| self.node(child, place, out)),
            Content::Shape(shape) => self.shape(shape, place, out),
            Content::Text(text) => self.node(text.node(), place, out),
            Content::Boxed(boxed) => {
                boxed.inner.iter().for_each(|inner| self.node(inner, Place { named: false, ..place }, out))
            }
            Content::Bitmap(bitmap, sampling) => {
                let rendering = if *sampling == Sampling::Pixelated { "pixelated" } else { "smooth" };
                let style = format!(r#" style="image-rendering:{rendering}""#);
                image(out, bitmap.size.to_rect(), bitmap.format.to_mime_type(), &bitmap.bytes, &style);
            }
            Content::Spatial(spatial) if let Some(planes) = affine_plane(spatial) => self.node(&planes, place, out),
            Content::Spatial(_) | Content::Foreign(_) => {
                if let Some(Raster { png, area }) = (self.rasterize)(content, place.ctm) {
                    let mut placed = String::new();
                    transform(&mut placed, "transform", place.ctm.inverse());
                    image(out, area, "image/png", &png, &placed);
                }
            }
        }
    }

    fn shape(&mut self, shape: &Shape, place: Place, out: &mut String) {
        let look = &shape.look;
        let pen = look.pen.as_ref().filter(|_| look.stroke.is_some());
        let mut own = String::new();
        path_data(&mut own, &shape.outline.path);
        self.paint("fill", look.fill.as_ref(), place, &mut own);
        own.push_str(if look.even_odd { r#" fill-rule="evenodd""# } else { "" });
        own.push_str(if look.crisp { r#" shape-rendering="crispEdges""# } else { "" });
        let mut outlined = String::new();
        match pen {
            // usvg has no `vector-effect`, so such a stroke is written as the area that it covers.
            Some(pen) if pen.non_scaling => {
                path_data(&mut outlined, &shape.stroke_area(place.ctm, self.pixel).unwrap_or_default());
                self.paint("fill", look.stroke.as_ref(), place, &mut outlined);
                outlined.push_str("/>\n");
            }
            Some(pen) => {
                self.paint("stroke", look.stroke.as_ref(), place, &mut own);
                let cap = match pen.cap {
                    LineCap::Butt => "butt",
                    LineCap::Round => "round",
                    LineCap::Square => "square",
                };
                let join = match pen.join {
                    LineJoin::Round => "round",
                    LineJoin::Bevel => "bevel",
                    _ => "miter",
                };
                let (width, limit) = (short(pen.width), short(pen.miter_limit));
                let _ = write!(
                    own,
                    r#" stroke-width="{width}" stroke-linecap="{cap}" stroke-linejoin="{join}" stroke-miterlimit="{limit}""#
                );
                if !pen.dashes.is_empty() {
                    let _ = write!(
                        own,
                        r#" stroke-dasharray="{}" stroke-dashoffset="{}""#,
                        joined(&pen.dashes, " "),
                        short(pen.dash_offset)
                    );
                }
                own.push_str(if look.stroke_first { r#" paint-order="stroke""# } else { "" });
            }
            None => {}
        }
        own.push_str("/>\n");
        out.extend(if look.stroke_first { [outlined, own] } else { [own, outlined] });
    }

    fn paint(&mut self, name: &str, paint: Option<&Paint>, place: Place, out: &mut String) {
        let Some(paint) = paint else { return attribute(out, name, "none") };
        let (value, alpha) = match &paint.source {
            Source::Solid(color) => (color.hex(), color.alpha()),
            Source::Gradient(gradient) => (format!("url(#{})", self.gradient(gradient)), 1.0),
            Source::Pattern(pattern) => (format!("url(#{})", self.pattern(pattern, place)), 1.0),
        };
        let _ = write!(out, r#" {name}="{value}""#);
        if alpha * paint.opacity < 1.0 {
            let _ = write!(out, r#" {name}-opacity="{}""#, alpha * paint.opacity);
        }
    }

    fn gradient(&mut self, gradient: &super::Gradient) -> String {
        let (id, out) = (self.new_id(), &mut self.definitions);
        let (tag, numbers) = match gradient.geometry {
            Geometry::Linear(a, b) => ("linearGradient", vec![("x1", a.x), ("y1", a.y), ("x2", b.x), ("y2", b.y)]),
            Geometry::Radial((f, fr), (c, r)) => {
                ("radialGradient", vec![("fx", f.x), ("fy", f.y), ("fr", fr), ("cx", c.x), ("cy", c.y), ("r", r)])
            }
        };
        let _ = write!(out, r#"<{tag} id="{id}" gradientUnits="userSpaceOnUse" spreadMethod="{}""#, gradient.spread);
        numbers.into_iter().for_each(|(name, number)| attribute(out, name, short(number)));
        transform(out, "gradientTransform", gradient.transform);
        out.push_str(if gradient.linear_rgb { r#" color-interpolation="linearRGB">"# } else { ">" });
        for (offset, color) in &gradient.stops {
            let _ = write!(
                out,
                r#"<stop offset="{offset}" stop-color="{}" stop-opacity="{}"/>"#,
                color.hex(),
                color.alpha()
            );
        }
        let _ = writeln!(out, "</{tag}>");
        id
    }

    fn pattern(&mut self, pattern: &super::Pattern, place: Place) -> String {
        let address = pattern.content.children().as_ptr() as usize;
        if !self.patterns.contains_key(&address) {
            let (id, mut inside) = (self.new_id(), String::new());
            let place =
                Place { ctm: place.ctm * pattern.transform * pattern.content_transform, canvas: None, named: false };
            self.content(&pattern.content, place, &mut inside);
            let _ = writeln!(self.definitions, r#"<g id="{id}">{inside}</g>"#);
            self.patterns.insert(address, id);
        }
        let (id, out) = (self.new_id(), &mut self.definitions);
        let _ = write!(
            out,
            r#"<pattern id="{id}" patternUnits="userSpaceOnUse" {}"#,
            rect_attributes(pattern.size.to_rect())
        );
        transform(out, "patternTransform", pattern.transform);
        let _ = write!(out, r##"><use href="#{}""##, self.patterns[&address]);
        transform(out, "transform", pattern.content_transform);
        out.push_str("/></pattern>\n");
        id
    }
}

/// A lone plane that shows no perspective stays vector art.
fn affine_plane(spatial: &Spatial) -> Option<Arc<Node>> {
    let [plane] = &spatial.planes()[..] else { return None };
    Some(Node::new(Homography::of(&plane.matrix).affine()?, Content::group(vec![plane.node.clone()])).finish())
}
