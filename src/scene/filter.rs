//! Filters. Each is written out with its animated values, for usvg to resolve.

use std::fmt::Write;
use std::sync::Arc;

use kurbo::{Affine, Rect, Size};
use usvg::filtra_types::Primitive;

use super::instance::Trail;
use super::markup::{self, attribute, rect_attributes};
use super::resolver::{Pass, Reference};
use super::{Content, Node};
use crate::document::ElementId;
use crate::style::{Axis, Style};
use crate::syntax::Decimal;
use crate::timing::Span;
use crate::value::{Attr, Color, FilterFunction, Value};

pub struct Filter {
    pub region: Rect,
    /// The bounding box that the primitives are measured in, unless they are in user units.
    pub bbox: Option<Rect>,
    primitives: String,
    pub resolved: Arc<usvg::filter::Filter>,
    /// What each `<feImage>` shows, from the corner of its subregion.
    pub images: Vec<Option<Arc<Node>>>,
}

impl PartialEq for Filter {
    fn eq(&self, other: &Self) -> bool {
        let same = |(a, b): (&Option<Arc<Node>>, &Option<Arc<Node>>)| match (a, b) {
            (Some(a), Some(b)) => a.transform == b.transform && a.content.is(&b.content),
            _ => a.is_none() && b.is_none(),
        };
        (self.region, self.bbox, &self.primitives) == (other.region, other.bbox, &other.primitives)
            && self.images.iter().zip(&other.images).all(same)
    }
}

/// The `<filter>` element. Its `<feImage>` number *n* refers to the id `{id}-{n}`.
fn element(id: &str, region: Rect, relative: bool, primitives: &str) -> String {
    let units = if relative { r#" primitiveUnits="objectBoundingBox""# } else { "" };
    let primitives = primitives.replace("href=\"#", &format!("href=\"#{id}-"));
    format!(
        r#"<filter id="{id}" filterUnits="userSpaceOnUse" {}{units}>{primitives}</filter>"#,
        rect_attributes(region)
    )
}

impl Filter {
    pub(super) fn markup(&self, id: &str) -> String {
        element(id, self.region, self.bbox.is_some(), &self.primitives)
    }

    /// How far from a pixel of the result its sources may lie, in user units. `None` if anywhere.
    pub fn reach(&self) -> Option<f64> {
        let reach = |primitive: &Primitive<usvg::Group>| match primitive {
            Primitive::GaussianBlur(blur) => Some(3.0 * blur.std_dev_x.max(blur.std_dev_y)),
            Primitive::Offset(offset) => Some(offset.dx.abs().max(offset.dy.abs())),
            Primitive::DropShadow(s) => Some(3.0 * s.std_dev_x.max(s.std_dev_y) + s.dx.abs().max(s.dy.abs())),
            Primitive::Morphology(morphology) => Some(morphology.radius_x.max(morphology.radius_y)),
            Primitive::DisplacementMap(map) => Some(map.scale.abs() / 2.0),
            Primitive::Tile(_) | Primitive::ConvolveMatrix(_) => None,
            _ => Some(0.0),
        };
        self.resolved.nodes().iter().map(|node| reach(&node.primitive).map(f64::from)).sum()
    }
}

impl Pass<'_> {
    /// `None` if a filter makes the element draw nothing. One that names no `<filter>` is skipped.
    pub(super) fn filters(
        &self,
        style: &Style,
        content: &Content,
        viewport: Size,
        trail: &Trail,
        span: &mut Span,
    ) -> Option<Vec<Arc<Filter>>> {
        let Value::Filters(functions) = style.get(Attr::Filter) else { return Some(Vec::new()) };
        let mut filters: Vec<Arc<Filter>> = Vec::new();
        for function in functions.iter() {
            let filter = match function {
                FilterFunction::Url(url) => match self.find(url, &["filter"]) {
                    Some(element) => self.filter_element(element, content, viewport, trail, span)?,
                    None => continue,
                },
                _ => {
                    let (primitive, reach) = shorthand(function, style.color(Attr::Color));
                    let bounds = filters.last().map(|filter| filter.region).or(content.summary().bounds)?;
                    let margin = reach + f64::from(content.summary().bleed) + bounds.size().max_side() / 64.0;
                    self.resolve_filter(bounds.inflate(margin, margin), None, primitive, 0)?
                }
            };
            filters.push(Arc::new(filter));
        }
        Some(filters)
    }

    fn resolve_filter(&self, region: Rect, bbox: Option<Rect>, primitives: String, images: usize) -> Option<Filter> {
        let mut fragment = element("f", region, bbox.is_some(), &primitives);
        // usvg needs something for each image to refer to. What is really shown is in `Filter::images`.
        fragment.extend((0..images).map(|n| format!(r#"<defs><rect id="f-{n}" width="1" height="1"/></defs>"#)));
        let _ = write!(fragment, r#"<rect filter="url(#f)" {}/>"#, rect_attributes(bbox.unwrap_or(region)));
        let parse = || markup::parse(&fragment, None)?.filters().first().cloned();
        let resolved = self.stage.filters.get(&fragment, parse, |_| 4 * fragment.len())?;
        Some(Filter { region, bbox, primitives, resolved, images: Vec::new() })
    }

    fn filter_element(
        &self,
        element: ElementId,
        content: &Content,
        viewport: Size,
        trail: &Trail,
        span: &mut Span,
    ) -> Option<Filter> {
        // Browsers no longer let a filter take its primitives from another through `href`.
        let (template, bbox) = (self.template(element, &[], span), || content.bbox().unwrap_or_default());
        let region = template.region(Attr::FilterUnits, &bbox, viewport)?;
        let relative = template.is_relative(Attr::PrimitiveUnits);
        let (mut primitives, mut images) = (String::new(), Vec::new());
        for child in self.dom()[element].children() {
            self.write_primitive(
                child,
                if relative { Size::new(1.0, 1.0) } else { viewport },
                &mut primitives,
                &mut images,
                span,
            );
        }
        let mut filter = self.resolve_filter(region, relative.then(bbox), primitives, images.len())?;
        let nodes = filter.resolved.nodes().iter().zip(filter.resolved.subregions());
        let areas = nodes.filter(|(node, _)| matches!(node.primitive, Primitive::Image(_))).map(|(_, area)| area);
        let show = |(style, area): (&Arc<Style>, usvg::filtra_types::Rect)| {
            let (url, area) = (style.keyword(Attr::Href), Size::new(area.width.into(), area.height.into()));
            match self.dom().by_url(url).filter(|&target| self.dom()[target].is_rendered()) {
                Some(element) => {
                    let content = self.content_of(
                        Reference { element, whole: true, viewport, context_paint: None, from: trail },
                        span,
                    )?;
                    Some(Node::new(Affine::IDENTITY, content).finish())
                }
                None => self.picture(style, area.to_rect(), &mut None, trail, span),
            }
        };
        filter.images = images.iter().zip(areas).map(show).collect();
        Some(filter)
    }

    fn write_primitive(
        &self,
        id: ElementId,
        whole: Size,
        out: &mut String,
        images: &mut Vec<Arc<Style>>,
        span: &mut Span,
    ) {
        crate::stack::descend(|| {
            let element = &self.dom()[id];
            let tag = element.tag();
            if !tag.starts_with("fe") || !tag.bytes().all(|byte| byte.is_ascii_alphabetic()) {
                return;
            }
            let style = self.style_of(id, span);
            // In browsers, a kernel of the wrong size gives nothing rather than passing its input on.
            let cells = style.get(Attr::Order).numbers().iter().product::<f64>();
            let broken = tag == "feConvolveMatrix" && style.get(Attr::KernelMatrix).numbers().len() as f64 != cells;
            if !broken && let Err(error) = crate::limits::KERNEL.check(cells as usize) {
                return self.fail(error.at(element.position));
            }
            let tag = if broken { "feFlood" } else { tag };
            out.extend(["<", tag]);
            for attr in style.specified_attrs() {
                match style.get(attr) {
                    Value::Length(length) if matches!(attr, Attr::X | Attr::Y | Attr::Width | Attr::Height) => {
                        attribute(out, attr.name(), Decimal(length.of(Axis::of(attr).extent(whole))));
                    }
                    _ if attr.is_property() || matches!(attr, Attr::Href | Attr::Class) => {}
                    value => attribute(out, attr.name(), value),
                }
            }
            attribute(
                out,
                "color-interpolation-filters",
                style.keyword(Attr::ColorInterpolationFilters).replace("auto", "sRGB"),
            );
            match tag {
                "feFlood" if broken => flood(out, Color::TRANSPARENT),
                "feFlood" | "feDropShadow" => {
                    flood(out, style.color(Attr::FloodColor).faded(style.number(Attr::FloodOpacity)))
                }
                "feDiffuseLighting" | "feSpecularLighting" => {
                    attribute(out, "lighting-color", style.color(Attr::LightingColor))
                }
                "feImage" => {
                    attribute(out, "href", format!("#{}", images.len()));
                    images.push(style);
                }
                _ => {}
            }
            out.push('>');
            for child in element.children().filter(|&child| self.dom()[child].tag() != "feImage") {
                self.write_primitive(child, whole, out, images, span);
            }
            out.extend(["</", tag, ">"]);
        })
    }
}

fn flood(out: &mut String, color: Color) {
    attribute(out, "flood-color", color.hex());
    attribute(out, "flood-opacity", Decimal(color.alpha().into()));
}

/// The primitive that a filter function stands for (Filter Effects 1 §13), and how far it spreads the picture.
fn shorthand(function: &FilterFunction, current: Color) -> (String, f64) {
    let primitive = |tag: &str, attributes: String, inside: String| {
        format!(r#"<{tag} color-interpolation-filters="sRGB" {attributes}>{inside}</{tag}>"#)
    };
    let matrix = |kind: &str, values: String| {
        primitive("feColorMatrix", format!(r#"type="{kind}" values="{values}""#), String::new())
    };
    let linear = |channels: &str, slope: f64, intercept: f64| {
        let function = |channel| {
            format!(r#"<feFunc{channel} type="linear" slope="{}" intercept="{}"/>"#, Decimal(slope), Decimal(intercept))
        };
        primitive("feComponentTransfer", String::new(), channels.chars().map(function).collect())
    };
    let (name, amount) = match function {
        FilterFunction::Blur([deviation]) => {
            let deviation = deviation.px.max(0.0);
            return (
                primitive("feGaussianBlur", format!(r#"stdDeviation="{}""#, Decimal(deviation)), String::new()),
                3.0 * deviation,
            );
        }
        FilterFunction::DropShadow([x, y, deviation], color) => {
            let deviation = deviation.px.max(0.0);
            let mut attributes =
                format!(r#"dx="{}" dy="{}" stdDeviation="{}""#, Decimal(x.px), Decimal(y.px), Decimal(deviation));
            flood(&mut attributes, color.unwrap_or(current));
            return (
                primitive("feDropShadow", attributes, String::new()),
                3.0 * deviation + x.px.abs().max(y.px.abs()),
            );
        }
        FilterFunction::Adjust(name, amount) => (*name, *amount),
        FilterFunction::Url(_) => ("opacity", 1.0),
    };
    let (share, amount) = (amount.clamp(0.0, 1.0), if name == "hue-rotate" { amount } else { amount.max(0.0) });
    let markup = match name {
        "brightness" => linear("RGB", amount, 0.0),
        "contrast" => linear("RGB", amount, 0.5 - amount / 2.0),
        "invert" => linear("RGB", 1.0 - 2.0 * share, share),
        "grayscale" => matrix("saturate", Decimal(1.0 - share).to_string()),
        "hue-rotate" => matrix("hueRotate", Decimal(amount).to_string()),
        "saturate" => matrix("matrix", towards([[0.213, 0.715, 0.072]; 3], 1.0 - amount)),
        "sepia" => {
            matrix("matrix", towards([[0.393, 0.769, 0.189], [0.349, 0.686, 0.168], [0.272, 0.534, 0.131]], share))
        }
        _ => linear("A", share, 0.0),
    };
    (markup, 0.0)
}

/// The values of a colour matrix that is `share` of the way from the identity to `target`.
fn towards(target: [[f64; 3]; 3], share: f64) -> String {
    let row = |r: usize| {
        let [a, b, c] = [0, 1, 2].map(|c| Decimal(f64::from(r == c) * (1.0 - share) + target[r][c] * share));
        format!("{a} {b} {c} 0 0 ")
    };
    (0..3).map(row).collect::<String>() + "0 0 0 1 0"
}
