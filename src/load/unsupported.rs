//! Warns of what will be missing from the picture, and of references that lead nowhere.

use crate::animation::Timeline;
use crate::document::{Dom, Element};
use crate::error::{Warnings, quote};
use crate::style::DeclaredStyle;
use crate::value::{Attr, FilterFunction, Value};

pub fn warn_of_unsupported(timeline: &Timeline, warnings: &mut Warnings) {
    let dom = &timeline.document.dom;

    let mut first_3d = None;
    for (id, element) in dom.elements() {
        let declared = timeline.declared(id);
        let mut messages = Vec::from_iter(unsupported_element(dom, element));
        messages.extend(event_handler(element));

        for (attr, value) in declared.values.iter() {
            messages.extend(broken_reference(dom, element, *attr, value));

            if is_3d_list(value) && is_flat_resource(element) {
                let tag = element.tag();
                messages.push(format!(
                    "a 3D transform cannot apply to <{tag}>, so the whole list is ignored"
                ));
            } else if is_unportable_3d(*attr, value, declared) {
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
    let is_in_switch = || {
        element
            .parent
            .is_some_and(|parent| dom[parent].tag() == "switch")
    };

    let message = match element.tag() {
        "script" => "scripts never run, so whatever this one would draw or start is missing",
        "foreignObject" if is_in_switch() => {
            "HTML in <foreignObject> is not laid out, so the fallback in the <switch> is drawn"
        }
        "foreignObject" => {
            "HTML in <foreignObject> is not laid out, so it is missing from the picture"
        }
        "font" => "SVG fonts are not supported, here or in browsers, so another font is used",
        tag @ ("meshgradient" | "hatch" | "flowRoot" | "tref" | "video" | "audio") => {
            &format!("<{tag}> is not supported, here or in browsers, so it is not drawn")
        }
        _ => return None,
    };
    Some(message.to_owned())
}

fn event_handler(element: &Element) -> Option<String> {
    let (name, _) = element
        .attributes
        .iter()
        .find(|(name, _)| name.starts_with("on"))?;
    element
        .is_svg
        .then(|| format!("scripts never run, so {name} does nothing"))
}

fn broken_reference(dom: &Dom, element: &Element, attr: Attr, value: &Value) -> Option<String> {
    let may_link_outside = matches!(element.tag(), "a" | "image" | "feImage" | "script");
    let url = match value {
        _ if attr == Attr::Href && !may_link_outside => value.text(),
        Value::Filters(filters) => filters.iter().find_map(|filter| match filter {
            FilterFunction::Url(url) => Some(url.as_str()),
            _ => None,
        })?,
        _ => value.url()?,
    };
    if url.is_empty() || dom.by_url(url).is_some() {
        return None;
    }

    let cause = if url.starts_with('#') {
        "names no element"
    } else {
        "is not in this document"
    };
    Some(format!(
        "{} {cause}, so this {} is ignored",
        quote(url),
        attr.name()
    ))
}

fn is_3d_list(value: &Value) -> bool {
    value.transform().is_some_and(|list| list.is_3d())
}

/// 2012 draft, §7.5.
fn is_flat_resource(element: &Element) -> bool {
    matches!(
        element.tag(),
        "linearGradient" | "radialGradient" | "pattern" | "clipPath" | "mask"
    )
}

/// Browsers do agree on a 3D function in the CSS `transform` property, which they flatten.
fn is_unportable_3d(attr: Attr, value: &Value, declared: &DeclaredStyle) -> bool {
    attr == Attr::Perspective
        || value.text() == "preserve-3d"
        || is_3d_list(value) && !declared.has_css_transform
}
