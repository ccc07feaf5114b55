//! What the author of an animation that is in error probably meant.

use super::effect::{SVG_1_TRANSFORMS, target_attrs};
use crate::base::spelling::{mended, nearest};
use crate::css::value::{Attr, Value, ValueSyntax};
use crate::document::{Element, Tag};

/// The name, the type or the value that would put it right.
pub fn correction(element: &Element, target: &Element) -> Option<String> {
    let name = element.attribute("attributeName")?.trim();
    let Ok(attrs) = target_attrs(target.tag(), name) else {
        return nearest(name, Attr::names()).map(str::to_owned);
    };

    if element.tag() == Tag::AnimateTransform {
        return transform_type(element.attribute("type")?.trim()).map(str::to_owned);
    }

    let is_valid = |text: &str| Value::parse(attrs[0], text, ValueSyntax::Animation).is_some();
    let lists = ["values", "from", "to", "by"].map(|name| element.attribute(name));
    let mut values = lists.into_iter().flatten().flat_map(|list| list.split(';'));
    mended(values.find(|text| !is_valid(text.trim()))?, is_valid)
}

fn transform_type(written: &str) -> Option<&'static str> {
    match written {
        "rotation" => Some("rotate"),
        "translation" | "move" => Some("translate"),
        _ if SVG_1_TRANSFORMS.contains(&written) => None,
        _ => nearest(written, SVG_1_TRANSFORMS),
    }
}
