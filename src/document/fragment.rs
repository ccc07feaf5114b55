//! What the fragment of a document's own URL selects (SVG 2 §16.3).

use super::dom::{Dom, ElementId};
use super::tag::Tag;

const VIEW_ATTRIBUTES: [&str; 2] = ["viewBox", "preserveAspectRatio"];

/// Sets the `:target`, and gives the root the attributes of a view. Returns false if the fragment
/// selects nothing.
pub fn select_fragment(dom: &mut Dom, fragment: &str) -> bool {
    let decoded = percent_encoding::percent_decode_str(fragment).decode_utf8_lossy();

    let mut view = Vec::new();
    if let Some(specification) = call(&decoded, "svgView") {
        for name in VIEW_ATTRIBUTES {
            let value = specification.split(';').find_map(|part| call(part, name));
            view.extend(value.map(|value| (name, value.to_owned())));
        }
    } else {
        dom.target = dom.by_id(&decoded);
        let Some(target) = dom.target else {
            return false;
        };

        for name in VIEW_ATTRIBUTES {
            let value = dom[target]
                .attribute(name)
                .filter(|_| dom[target].tag() == Tag::View);
            view.extend(value.map(|value| (name, value.to_owned())));
        }
    }

    let root = &mut dom.elements[ElementId::ROOT.index()];
    for (name, value) in view {
        root.set_attribute(name, &value);
    }
    true
}

/// What is between the brackets of `name(…)`.
fn call<'a>(text: &'a str, name: &str) -> Option<&'a str> {
    text.trim()
        .strip_prefix(name)?
        .strip_prefix('(')?
        .strip_suffix(')')
}
