//! Filters (Filter Effects 1). Each is written out with its animated values, for usvg to resolve.

use std::fmt::Write;
use std::sync::Arc;

use kurbo::{Rect, Size};
use usvg::filtra_types::Primitive;

use super::filter_functions::{equivalent_primitive, flood_attributes};
use super::image::fitted_image;
use super::scope::{ReferenceTarget, Scope};
use super::template::{Template, UNIT_SQUARE};
use crate::base::markup::{attribute, rect_attributes};
use crate::base::syntax::{Decimal, Length, joined};
use crate::base::{limits, stack};
use crate::css::style::{PercentageBasis, Style};
use crate::css::value::{Attr, CssColor, FilterFunction, Value};
use crate::document::{ElementId, Tag};
use crate::scene::tree::{Content, Effects, Filter, Node};

/// A filter function has no region, so it gets its input's bounds, with one part in this many added
/// for anti-aliasing.
const MARGIN_DIVISOR: f64 = 64.0;

/// A radius that reaches no other pixel.
const TINY_RADIUS: f64 = 1e-6;

/// `None` if a filter makes the element draw nothing. One that names no `<filter>` is skipped.
pub fn resolve_filters(
    scope: &Scope,
    style: &Style,
    content: &Content,
    viewport: Size,
) -> Option<Vec<Arc<Filter>>> {
    let Value::Filters(functions) = style.get(Attr::Filter) else {
        return Some(Vec::new());
    };

    let mut filters: Vec<Arc<Filter>> = Vec::new();
    for function in functions.iter() {
        if let FilterFunction::Url(url) = function {
            if let Some(element) = scope.find_resource(url, &[Tag::Filter]) {
                filters.push(Arc::new(filter_element(scope, element, content, viewport)?));
            }
            continue;
        }

        let summary = content.summary();
        let input = filters
            .last()
            .map(|filter| filter.region)
            .or(summary.bounds)?;
        let color = style.color(Attr::Color);
        filters.push(function_filter(
            scope,
            function,
            color,
            input,
            summary.bleed,
        )?);
    }
    Some(filters)
}

/// `None` if the node draws nothing.
pub fn blurred(scope: &Scope, node: Arc<Node>, deviation: f64) -> Option<Arc<Node>> {
    let bounds = node.summary.bounds?;
    if deviation <= 0.0 {
        return Some(node);
    }

    let blur = FilterFunction::Blur(Length::px(deviation));
    let effects = Effects {
        filters: vec![function_filter(
            scope,
            &blur,
            CssColor::BLACK,
            bounds,
            node.summary.bleed,
        )?],
        ..Effects::default()
    };
    Some(Node::with_effects(node, effects))
}

/// `input` and `bleed` are those of what is filtered.
fn function_filter(
    scope: &Scope,
    function: &FilterFunction,
    current_color: CssColor,
    input: Rect,
    bleed: f32,
) -> Option<Arc<Filter>> {
    let primitive = equivalent_primitive(function, current_color)?;
    let margin = primitive.reach + f64::from(bleed) + input.size().max_side() / MARGIN_DIVISOR;
    parse_filter(
        scope,
        input.inflate(margin, margin),
        None,
        primitive.markup,
        0,
    )
    .map(Arc::new)
}

/// A `<filter>` element. Its `<feImage>` number *n* refers to the id `{id}-{n}`.
pub fn filter_markup(id: &str, region: Rect, uses_bbox: bool, primitives: &str) -> String {
    let region = rect_attributes(region);
    let units = if uses_bbox {
        r#" primitiveUnits="objectBoundingBox""#
    } else {
        ""
    };
    let primitives = primitives.replace("href=\"#", &format!("href=\"#{id}-"));

    format!(
        r#"<filter id="{id}" filterUnits="userSpaceOnUse" {region}{units}>{primitives}</filter>"#
    )
}

pub fn parse_filter(
    scope: &Scope,
    region: Rect,
    bbox: Option<Rect>,
    primitives: String,
    image_count: usize,
) -> Option<Filter> {
    let mut fragment = filter_markup("f", region, bbox.is_some(), &primitives);

    // usvg needs something for each image to refer to. What is really shown is in `Filter::images`.
    for number in 0..image_count {
        let _ = write!(
            fragment,
            r#"<defs><rect id="f-{number}" width="1" height="1"/></defs>"#
        );
    }
    let _ = write!(
        fragment,
        r#"<rect filter="url(#f)" {}/>"#,
        rect_attributes(bbox.unwrap_or(region))
    );

    let resolved = scope.frame.document.filter_parser.parse(&fragment)?;
    Some(Filter {
        region,
        bbox,
        primitives,
        resolved,
        images: Vec::new(),
    })
}

pub fn filter_element(
    scope: &Scope,
    element: ElementId,
    content: &Content,
    viewport: Size,
) -> Option<Filter> {
    // Browsers no longer let a filter take its primitives from another through `href`.
    let template = Template::resolve(scope, element, &[]);
    let bbox = || content.bbox().unwrap_or_default();
    let region = template.region(Attr::FilterUnits, &bbox, viewport)?;
    let uses_bbox = template.uses_bbox(Attr::PrimitiveUnits);

    let mut writer = PrimitiveWriter {
        scope,
        percentages_of: if uses_bbox { UNIT_SQUARE } else { viewport },
        bbox: uses_bbox.then(bbox),
        markup: String::new(),
        images: Vec::new(),
    };
    for child in scope.dom()[element].children() {
        writer.write(child);
    }
    let mut filter = parse_filter(
        scope,
        region,
        uses_bbox.then(bbox),
        writer.markup,
        writer.images.len(),
    )?;

    let primitives = filter
        .resolved
        .nodes()
        .iter()
        .zip(filter.resolved.subregions());
    let image_primitives =
        primitives.filter(|(node, _)| matches!(node.primitive, Primitive::Image(_)));
    for (style, (_, subregion)) in writer.images.iter().zip(image_primitives) {
        let size = Size::new(subregion.width.into(), subregion.height.into());
        filter.images.push(fe_image(scope, style, size, viewport));
    }
    Some(filter)
}

/// §9.15.
fn fe_image(scope: &Scope, style: &Style, subregion: Size, viewport: Size) -> Option<Arc<Node>> {
    let dom = scope.dom();
    match dom.by_url(style.text(Attr::Href)) {
        Some(element) if dom[element].is_rendered() => scope
            .content_of(ReferenceTarget::Element(element), viewport)
            .map(Node::of),
        _ => fitted_image(scope, style, subregion.to_rect()),
    }
}

/// In browsers, a convolution whose kernel does not fit gives nothing, rather than passing its input
/// on.
fn has_valid_kernel(style: &Style, cells: f64) -> bool {
    let mut targets = [Attr::TargetX, Attr::TargetY]
        .into_iter()
        .zip(style.get(Attr::Order).numbers());
    style.get(Attr::KernelMatrix).numbers().len() as f64 == cells
        && targets.all(|(attr, order)| (0.0..*order).contains(&style.number(attr)))
}

struct PrimitiveWriter<'a> {
    scope: &'a Scope<'a>,
    percentages_of: Size,
    /// The box that the primitives are measured in, unless they are in user units.
    bbox: Option<Rect>,
    markup: String,
    /// The style of each `<feImage>` so far.
    images: Vec<Arc<Style>>,
}

impl PrimitiveWriter<'_> {
    fn write(&mut self, id: ElementId) {
        let dom = self.scope.dom();
        let element = &dom[id];
        let mut tag = element.tag();
        if !tag.is_part_of_filter() {
            return;
        }

        let style = self.scope.style_of(id);
        let cells: f64 = style.get(Attr::Order).numbers().iter().product();
        let has_wrong_kernel = tag == Tag::FeConvolveMatrix && !has_valid_kernel(&style, cells);
        if has_wrong_kernel {
            tag = Tag::FeFlood;
        } else if let Err(error) = limits::KERNEL.check(cells as usize) {
            return self.scope.frame.fail(error.at(element.position));
        }

        self.markup.extend(["<", tag.into()]);
        self.write_attributes(tag, &style);
        if has_wrong_kernel {
            flood_attributes(&mut self.markup, CssColor::TRANSPARENT);
        } else {
            self.write_inputs(tag, style);
        }
        self.markup.push('>');

        for child in element
            .children()
            .filter(|&child| dom[child].tag() != Tag::FeImage)
        {
            stack::descend(|| self.write(child));
        }
        self.markup.extend(["</", tag.into(), ">"]);
    }

    fn write_attributes(&mut self, tag: Tag, style: &Style) {
        let is_light = matches!(tag, Tag::FePointLight | Tag::FeSpotLight);
        if is_light {
            self.write_light(style);
        }

        for attr in style.specified_attrs() {
            let is_subregion = matches!(attr, Attr::X | Attr::Y | Attr::Width | Attr::Height);
            match style.get(attr) {
                _ if is_light && attr != Attr::LimitingConeAngle => {}
                // usvg takes one radius of zero for both, and browsers for just its own axis.
                Value::Numbers(radii)
                    if attr == Attr::Radius && radii.iter().any(|radius| *radius > 0.0) =>
                {
                    let radii = radii
                        .iter()
                        .map(|&radius| if radius == 0.0 { TINY_RADIUS } else { radius });
                    attribute(&mut self.markup, attr.name(), joined(radii, " "));
                }
                Value::Length(length) if is_subregion => {
                    let basis = PercentageBasis::of(attr).extent(self.percentages_of);
                    attribute(&mut self.markup, attr.name(), Decimal(length.of(basis)));
                }
                _ if attr.is_property() || matches!(attr, Attr::Href | Attr::Class) => {}
                value => attribute(&mut self.markup, attr.name(), value),
            }
        }

        let color_space = style
            .text(Attr::ColorInterpolationFilters)
            .replace("auto", "sRGB");
        attribute(&mut self.markup, "color-interpolation-filters", color_space);
    }

    /// usvg takes a light's coordinates as user units, whatever `primitiveUnits` says (§11.4).
    fn write_light(&mut self, style: &Style) {
        let frame = self.bbox.unwrap_or(UNIT_SQUARE.to_rect());
        let depth = PercentageBasis::NormalizedDiagonal.extent(frame.size());

        for (attrs, start, scale) in [
            ([Attr::X, Attr::PointsAtX], frame.x0, frame.width()),
            ([Attr::Y, Attr::PointsAtY], frame.y0, frame.height()),
            ([Attr::Z, Attr::PointsAtZ], 0.0, depth),
        ] {
            for attr in attrs {
                let given = style
                    .get(attr)
                    .length()
                    .map_or(style.number(attr), |length| length.px);
                attribute(
                    &mut self.markup,
                    attr.name(),
                    Decimal(start + given * scale),
                );
            }
        }

        // Browsers keep it in the range that it has on `<feSpecularLighting>`.
        let exponent = style.number(Attr::SpecularExponent).clamp(1.0, 128.0);
        attribute(&mut self.markup, "specularExponent", Decimal(exponent));
    }

    /// The colours and the images that only some primitives take.
    fn write_inputs(&mut self, tag: Tag, style: Arc<Style>) {
        match tag {
            Tag::FeFlood | Tag::FeDropShadow => {
                let color = style
                    .color(Attr::FloodColor)
                    .faded(style.number(Attr::FloodOpacity));
                flood_attributes(&mut self.markup, color);
            }
            Tag::FeDiffuseLighting | Tag::FeSpecularLighting => attribute(
                &mut self.markup,
                "lighting-color",
                style.color(Attr::LightingColor),
            ),
            Tag::FeImage => {
                attribute(&mut self.markup, "href", format!("#{}", self.images.len()));
                self.images.push(style);
            }
            _ => {}
        }
    }
}
