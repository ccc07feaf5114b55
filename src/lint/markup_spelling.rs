//! The elements, attributes and keywords that SVG passes over in silence.
//!
//! Editors write many names of their own. So an unknown one is at fault only if it is near a known
//! one, or is on an animation element, where all are known.

use rustc_hash::FxHashMap;
use strum::VariantNames;

use super::finding::{FindingList, LintRule};
use crate::base::error::quote;
use crate::base::spelling::{nearest, suggestion};
use crate::css::value::Attr;
use crate::document::{Dom, Element, ElementId, Tag};

const ANIMATION_ATTRIBUTES: &str = "attributeName attributeType begin dur end min max restart \
    repeatCount repeatDur fill calcMode values keyTimes keySplines from to by additive accumulate \
    type path keyPoints rotate origin href";

/// Any element may have these, besides the ones that can be animated.
const OTHER_ATTRIBUTES: &str = "id class style lang role tabindex version baseProfile media title name \
    path rel xmlns systemLanguage requiredExtensions requiredFeatures externalResourcesRequired \
    gradientTransform patternTransform transform-box";

/// The attributes of an animation element whose unknown values are ignored, with the known ones.
const KEYWORDS: [(&str, &str); 4] = [
    ("fill", "freeze remove"),
    ("calcMode", "discrete linear paced spline"),
    ("additive", "sum replace"),
    ("accumulate", "sum none"),
];

/// No more unknown names than this are searched for what they were meant to be.
const MAX_SEARCHES: usize = 1024;

pub fn check(dom: &Dom, list: &mut FindingList) {
    let mut meanings = FxHashMap::default();

    for (_, element) in dom.elements() {
        if element.file != ElementId::ROOT || !element.is_svg() {
            continue;
        }
        let mut add = |message: String| list.add(LintRule::Misspelt, element.position, message);

        if element.tag() == Tag::Unknown {
            unknown_element(&element.name).into_iter().for_each(add);
            continue;
        }

        for (name, text) in &element.attributes {
            let is_timed = element.tag().is_timed();
            if is_timed {
                unknown_keyword(name, text.trim())
                    .into_iter()
                    .for_each(&mut add);
            }
            if is_known(element, name) || meanings.len() == MAX_SEARCHES {
                continue;
            }

            let meant = *meanings
                .entry((is_timed, &**name))
                .or_insert_with(|| meant_attribute(name, is_timed));
            // With both, the slip does no harm.
            let is_harmless = meant.is_some_and(|meant| element.attribute(meant).is_some());
            if (meant.is_some() || is_timed) && !is_harmless {
                let remedy = match meant {
                    Some(_) => suggestion(meant),
                    None => "; remove it".into(),
                };
                let (name, tag) = (quote(name), element.tag());
                add(format!(
                    "{name} is not an attribute of <{tag}>, so it is ignored{remedy}"
                ));
            }
        }
    }
}

fn unknown_element(name: &str) -> Option<String> {
    let meant = match name {
        "animation" => "animate",
        "group" => "g",
        "rectangle" => "rect",
        "animateRotate" | "animateScale" | "animateTranslate" => "animateTransform",
        "font" | "desc" | "title" | "link" | "meta" => return None,
        _ => nearest(name, Tag::VARIANTS.iter().copied())?,
    };
    Some(format!(
        "<{name}> is not an element of SVG, so it is ignored{}",
        suggestion(Some(meant))
    ))
}

fn is_known(element: &Element, name: &str) -> bool {
    let is_among = |names: &str| names.split_ascii_whitespace().any(|known| known == name);
    let is_others = name.contains(':') && !name.starts_with("xlink:h")
        || ["data-", "aria-", "on"]
            .iter()
            .any(|prefix| name.starts_with(prefix));

    is_others
        || Attr::attribute(element.tag(), name)
            .or(Attr::property(name))
            .is_some()
        || is_among(OTHER_ATTRIBUTES)
        || element.tag().is_timed() && is_among(ANIMATION_ATTRIBUTES)
}

fn meant_attribute(name: &str, is_timed: bool) -> Option<&'static str> {
    let local_name = name.trim_start_matches("xlink:");

    match (name, is_timed) {
        ("duration" | "time", true) => Some("dur"),
        ("delay" | "start", true) => Some("begin"),
        ("repeat" | "loop" | "iterations" | "iterationCount", true) => Some("repeatCount"),
        ("attribute" | "attr" | "property", true) => Some("attributeName"),
        ("easing" | "ease", true) => Some("keySplines"),
        ("keyframes" | "keyFrames", true) => Some("values"),
        (_, true) => nearest(local_name, ANIMATION_ATTRIBUTES.split_ascii_whitespace()),
        ("className", false) => Some("class"),
        ("xlinkHref", false) => Some("href"),
        ("fill-color", false) => Some("fill"),
        ("stroke-color", false) => Some("stroke"),
        (_, false) => {
            let of_svg = Attr::names().filter(|name| Attr::attribute(Tag::G, name).is_some());
            nearest(
                local_name,
                of_svg.chain(OTHER_ATTRIBUTES.split_ascii_whitespace()),
            )
        }
    }
}

fn unknown_keyword(name: &str, text: &str) -> Option<String> {
    let (_, known) = KEYWORDS.iter().find(|(attribute, _)| *attribute == name)?;
    if text.is_empty() || known.split(' ').any(|keyword| keyword == text) {
        return None;
    }

    let remedy = match (name, text) {
        ("fill", "forwards" | "both" | "hold") => suggestion(Some("freeze")),
        ("additive" | "accumulate", "add" | "true" | "yes") => suggestion(Some("sum")),
        ("calcMode", _) if text.starts_with("ease") || text.starts_with("cubic") => {
            "; write calcMode=\"spline\", with the curve in keySplines".into()
        }
        // These mean what leaving it out does.
        ("fill" | "additive", "none") => return None,
        _ => match nearest(text, known.split(' ')) {
            None => format!("; write one of: {}", known.replace(' ', ", ")),
            meant => suggestion(meant),
        },
    };
    Some(format!(
        "{name}={} is not valid on an animation, so it is ignored{remedy}",
        quote(text)
    ))
}
