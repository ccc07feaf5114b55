//! The declarations and rules that CSS drops in silence.

use rustc_hash::{FxHashMap, FxHashSet};

use super::css_source::{CssSource, WrittenDeclaration};
use super::finding::{FindingList, LintRule};
use super::subject::LintedDocument;
use crate::animation::PropertyFamily;
use crate::base::error::quote;
use crate::base::gaps::{Feature, Gap};
use crate::base::spelling::{nearest, suggestion};
use crate::css::style::{keyframe_offsets, longhands};
use crate::css::value::Attr;

/// The properties that are not in the table of attributes, and that a slip may be near.
const SHORTHANDS: &str = "animation animation-name animation-duration animation-delay \
    animation-timing-function animation-iteration-count animation-direction animation-fill-mode \
    animation-play-state animation-composition transition transition-property transition-duration \
    transition-delay transition-timing-function background border border-radius font margin padding";

const TIMING_KEYWORDS: &str = "infinite linear ease ease-in ease-out ease-in-out step-start step-end \
    steps cubic-bezier normal reverse alternate alternate-reverse forwards backwards both running paused";

/// No more unknown names than this are searched for what they were meant to be.
const MAX_SEARCHES: usize = 1024;

/// Returns the words of the declarations that are at fault, which have the names of their animations.
pub fn check(
    linted: &LintedDocument,
    css: &CssSource,
    list: &mut FindingList,
) -> FxHashSet<String> {
    let variables = linted.possible.variable_texts();
    let mut meanings = FxHashMap::default();
    let mut faulty_words = FxHashSet::default();

    for declaration in &css.declarations {
        let property = declaration.property.as_str();

        let fault = match PropertyFamily::of(property) {
            Some(_) if declaration.text.contains("var(") => {
                undefined_variable(declaration, &variables)
            }
            Some(family) => invalid_timing(declaration, family),
            None if is_known(property) || meanings.len() == MAX_SEARCHES => None,
            None => {
                let meant = *meanings
                    .entry(property)
                    .or_insert_with(|| meant_property(property));
                let message = || {
                    format!(
                        "{} is not a property, so it is ignored{}",
                        quote(property),
                        suggestion(meant)
                    )
                };
                meant.map(|_| (LintRule::Misspelt, message()))
            }
        };

        if let Some((rule, message)) = fault {
            list.add(rule, declaration.position, message);
            faulty_words.extend(declaration.words().map(str::to_owned));
        }
    }

    check_rules(css, list);
    faulty_words
}

fn check_rules(css: &CssSource, list: &mut FindingList) {
    for (at, selector) in &css.keyframe_selectors {
        if keyframe_offsets(selector).is_none() {
            let remedy = match nearest(selector, ["from", "to"]) {
                None => "; write from, to or a percentage up to 100%".into(),
                meant => suggestion(meant),
            };
            let message = format!(
                "{} is not the place of a keyframe, so that is ignored{remedy}",
                quote(selector)
            );
            list.add(LintRule::InvalidCss, *at, message);
        }
    }

    for (at, name) in &css.other_at_rules {
        if let Some(meant) =
            nearest(name, ["keyframes", "media", "font-face"]).filter(|_| !name.starts_with('-'))
        {
            let meant = suggestion(Some(format!("@{meant}")));
            list.add(
                LintRule::Misspelt,
                *at,
                format!("@{name} is not a rule, so it is ignored{meant}"),
            );
        }
    }
}

/// A name with a prefix is some program's own.
fn is_known(property: &str) -> bool {
    property.starts_with('-')
        || !longhands(property).is_empty()
        || Gap::find(Feature::Property, property).is_some()
}

fn meant_property(property: &str) -> Option<&'static str> {
    match property {
        "fill-color" => Some("fill"),
        "stroke-color" => Some("stroke"),
        "animation-repeat" | "animation-iterations" | "animation-count" => {
            Some("animation-iteration-count")
        }
        "animation-timing" | "animation-easing" => Some("animation-timing-function"),
        "animation-fill" => Some("animation-fill-mode"),
        "animate" => Some("animation"),
        _ => {
            let longhands = Attr::properties().map(Attr::name);
            nearest(
                property,
                longhands.chain(SHORTHANDS.split_ascii_whitespace()),
            )
        }
    }
}

fn invalid_timing(
    declaration: &WrittenDeclaration,
    family: PropertyFamily,
) -> Option<(LintRule, String)> {
    let WrittenDeclaration { property, text, .. } = declaration;
    if text.is_empty() || family.is_valid(property, text) {
        return None;
    }

    let is_valid = |mended: &String| family.is_valid(property, mended);
    let meant = declaration.words().take(16).find_map(|word| {
        let name = word.split('(').next().unwrap_or_default();
        let replacement = match name {
            "freeze" => "forwards".into(),
            _ if name.parse::<f64>().is_ok() => format!("{name}s"),
            _ => nearest(name, TIMING_KEYWORDS.split_ascii_whitespace())?.to_owned(),
        };
        Some(text.replacen(name, &replacement, 1)).filter(is_valid)
    });

    let remedy = match meant {
        Some(_) => suggestion(meant),
        None => "; check its keywords, and that each time has a unit".into(),
    };
    let message = format!(
        "{} is not a valid {property}, so it is ignored{remedy}",
        quote(text)
    );
    Some((LintRule::InvalidCss, message))
}

/// The first variable that has no fallback, and that nothing sets.
fn undefined_variable(
    declaration: &WrittenDeclaration,
    variables: &FxHashMap<&str, FxHashSet<&str>>,
) -> Option<(LintRule, String)> {
    let arguments = declaration.text.split("var(").skip(1);
    let mut names = arguments.filter_map(|rest| Some(rest.split_once(')')?.0.trim()));
    let name = names.find(|name| !name.contains(',') && !variables.contains_key(name))?;

    let remedy = match nearest(name, variables.keys().copied()) {
        None => "; set it, or give it a fallback".into(),
        meant => suggestion(meant),
    };
    let message = format!(
        "nothing sets {}, so this {} is ignored{remedy}",
        quote(name),
        declaration.property
    );
    Some((LintRule::InvalidCss, message))
}
