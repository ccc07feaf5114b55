//! Warns of what will be missing from the picture, and of references that lead nowhere.

use kurbo::Size;

use super::never_drawn::NeverDrawn;
use crate::animation::Timeline;
use crate::base::error::{Warnings, quote};
use crate::base::gaps::{Feature, Gap};
use crate::css::style::DeclaredStyle;
use crate::css::value::{Attr, Keyword, Value};
use crate::document::{Dom, Element, ElementId, HTML_NAMESPACE, HtmlTag, Tag};
use crate::geometry::transform::is_2d;

pub fn warn_of_unsupported(timeline: &Timeline, never_drawn: &NeverDrawn, warnings: &mut Warnings) {
    let dom = &timeline.document.dom;

    let mut first_3d = None;
    for (id, element) in dom.elements() {
        if never_drawn.contains(id) {
            continue;
        }

        let declared = timeline.declared(id);
        let mut messages = Vec::from_iter(unsupported_element(dom, element));
        messages.extend(unsupported_html(dom, id));
        messages.extend(event_handler(element));
        messages.extend(difference(timeline, id));
        messages.extend(missing_glyph(timeline, element));

        for (attr, value) in declared.values.iter() {
            messages.extend(broken_reference(dom, element, *attr, value, warnings));

            if is_3d_list(value) && is_flat_resource(element) {
                let tag = element.tag();
                messages.push(format!(
                    "a 3D transform cannot apply to <{tag}>, so the whole list is ignored"
                ));
            } else if is_unportable_3d(*attr, value, declared) && !dom.is_css_box(id) {
                first_3d.get_or_insert(element.position);
            }
        }

        for message in messages {
            warnings.add(element.position, message);
        }
    }

    if let Some(position) = first_3d {
        let message = "browsers do not agree on 3D inside SVG, and most draw it flat; \
                       svgplay follows the 2012 draft";
        warnings.add_portability(position, message);
    }
}

fn unsupported_element(dom: &Dom, element: &Element) -> Option<String> {
    let gap = Gap::find(Feature::Element, &element.name).filter(|_| element.is_svg())?;

    // An empty one would draw nothing.
    let is_empty = element.content.is_empty() && element.attribute("href").is_none();
    let is_in_switch = element
        .parent
        .is_some_and(|parent| dom[parent].tag() == Tag::Switch);
    (!is_data(element) && (!is_empty || is_in_switch)).then(|| gap.message(&element.name, ""))
}

/// A script of another type is only data.
fn is_data(element: &Element) -> bool {
    element
        .attribute("type")
        .is_some_and(|name| name.contains("json"))
}

fn unsupported_html(dom: &Dom, id: ElementId) -> Option<String> {
    /// The commonest that people put straight into a `<foreignObject>`.
    const HTML_TAGS: [&str; 7] = ["html", "body", "div", "p", "span", "table", "img"];

    let element = &dom[id];
    if dom.is_css_box(id) {
        let gap = Gap::find(Feature::HtmlElement, &element.name).filter(|_| !is_data(element))?;
        return Some(gap.message(&element.name, ""));
    }

    let tag = &*element.name;
    let lacks_namespace = element.is_svg() && HTML_TAGS.contains(&tag);
    (lacks_namespace && dom[element.parent?].tag() == Tag::ForeignObject).then(|| {
        format!("<{tag}> lacks xmlns=\"{HTML_NAMESPACE}\", so it is not drawn, here or in browsers")
    })
}

fn difference(timeline: &Timeline, id: ElementId) -> Option<String> {
    let own = |attr| timeline.declared(id).values.get(attr);
    let has_markers = || {
        let style = timeline.first_base_style(id);
        [Attr::MarkerStart, Attr::MarkerMid, Attr::MarkerEnd]
            .into_iter()
            .any(|attr| style.get(attr).url().is_some())
    };

    let name = if own(Attr::Bias).is_some_and(|bias| bias.number() != Some(0.0)) {
        own(Attr::PreserveAlpha)
            .is_none_or(|keeps| keeps.keyword() == Keyword::False)
            .then_some("bias")?
    } else if matches!(own(Attr::BackdropFilter), Some(Value::Filters(_))) {
        is_in_3d(timeline, id).then_some("backdrop-filter")?
    } else {
        own(Attr::VectorEffect)
            .map(Value::text)
            .filter(|effect| *effect != "none" && has_markers())?
    };
    Some(Gap::find(Feature::Difference, name)?.message(name, ""))
}

/// Whether a box is turned in perspective, or is inside something that has 3D.
fn is_in_3d(timeline: &Timeline, id: ElementId) -> bool {
    let dom = &timeline.document.dom;
    let has = |id: ElementId, attr, test: fn(&Value) -> bool| {
        timeline.declared(id).values.get(attr).is_some_and(test)
    };
    let is_turned = |id| {
        has(id, Attr::Transform, |value| {
            let list = value.transform();
            list.is_some_and(|list| !is_2d(&list.matrix(Size::ZERO)))
        })
    };

    let mut around = dom.ancestry(id).skip(1);
    dom.is_css_box(id)
        && (is_turned(id)
            || around.any(|outer| {
                is_turned(outer)
                    || has(outer, Attr::TransformStyle, |value| {
                        value.keyword() == Keyword::Preserve3d
                    })
            }))
}

/// The first character of an element's own text that no font has.
fn missing_glyph(timeline: &Timeline, element: &Element) -> Option<String> {
    let is_html_text = element.is_html()
        && !matches!(
            element.html_tag(),
            HtmlTag::Style | HtmlTag::Script | HtmlTag::Title
        );
    if !is_html_text && !matches!(element.tag(), Tag::Text | Tag::Tspan | Tag::TextPath) {
        return None;
    }

    let fonts = &timeline.document.fonts;
    let missing = element
        .text()
        .chars()
        .find(|c| !c.is_ascii() && !fonts.can_draw(*c))?;
    Some(format!(
        "no font has {}, so a box is drawn for it (see `font_dir`)",
        quote(&missing.to_string())
    ))
}

fn event_handler(element: &Element) -> Option<String> {
    let name = element.event_handler()?;
    Some(format!("scripts never run, so {name} does nothing"))
}

fn broken_reference(
    dom: &Dom,
    element: &Element,
    attr: Attr,
    value: &Value,
    warnings: &mut Warnings,
) -> Option<String> {
    let may_link_outside = matches!(
        element.tag(),
        Tag::A | Tag::Image | Tag::FeImage | Tag::Script
    ) || element.is_html();
    let urls = match attr {
        Attr::Href if !may_link_outside => vec![value.text()],
        Attr::BackgroundImage | Attr::Content => Vec::new(),
        Attr::Mask => value
            .urls()
            .into_iter()
            .filter(|url| dom.is_element_url(url))
            .collect(),
        _ => value.urls(),
    };

    let is_broken =
        |url: &&str| !url.is_empty() && dom.by_url(url).is_none() && !dom.is_in_unread_file(url);
    let url = urls.into_iter().find(is_broken)?;
    Some(format!(
        "{} names no element, so this {} is ignored{}",
        quote(url),
        attr.name(),
        warnings.suggest(|| dom.nearest_url(url))
    ))
}

fn is_3d_list(value: &Value) -> bool {
    value.transform().is_some_and(|list| list.is_3d())
}

/// 2012 draft, §7.5.
fn is_flat_resource(element: &Element) -> bool {
    matches!(
        element.tag(),
        Tag::LinearGradient | Tag::RadialGradient | Tag::Pattern | Tag::ClipPath | Tag::Mask
    )
}

/// Browsers do agree on a 3D function in the CSS `transform` property, which they flatten.
fn is_unportable_3d(attr: Attr, value: &Value, declared: &DeclaredStyle) -> bool {
    attr == Attr::Perspective && value.keyword() != Keyword::None
        || value.keyword() == Keyword::Preserve3d
        || is_3d_list(value) && !declared.has_css_transform
}
