//! Finds the options of loading that are proved to have no bearing on a document.

use std::path::PathBuf;

use super::load_options::LoadOptions;
use crate::base::error::quote;
use crate::css::style::MediaFeature;
use crate::css::value::{Attr, Value, ValueSyntax};
use crate::document::{Edit, Element, ElementId, Tag, custom_property_name};
use crate::load::{LinkedImage, LoadedDocument, Preferences};

/// An option that has no effect.
pub(crate) struct UnusedOption {
    /// As its builder is named.
    pub name: &'static str,
    /// A clause that can follow "since".
    pub reason: String,
}

pub fn unused_options(
    document: &LoadedDocument,
    options: &LoadOptions,
    linked_files: &[PathBuf],
) -> Vec<UnusedOption> {
    let preferences = &options.preferences;
    let mut unused = Vec::new();
    let mut add = |name, reason: &str| {
        let reason = reason.to_owned();
        unused.push(UnusedOption { name, reason });
    };

    if let Some(reason) = preferences
        .color
        .as_ref()
        .and_then(|color| why_color_is_unused(document, color))
    {
        add("color", reason);
    }

    let sheet = &document.timeline.document.sheet;
    let uses_added_sheet = document.possible.uses_added_rule || sheet.has_added_definitions;
    if !preferences.style_sheets.is_empty() && !uses_added_sheet {
        add("stylesheet", "none of its rules matches an element");
    }

    for edit in &preferences.edits {
        if let Edit::Var { name, .. } = edit {
            let name = custom_property_name(name);
            if !document.possible.may_read_variable(&name) {
                add("var", &format!("nothing reads {}", quote(&name)));
            }
        }
    }

    let follows_scheme = |document: &LoadedDocument| {
        asks_about(document, MediaFeature::ColorScheme)
            || document.possible.may_substitute("light-dark(")
    };
    if preferences.prefers_dark && !is_true_of_any(document, &follows_scheme) {
        add(
            "color_scheme",
            "the document has no prefers-color-scheme or light-dark()",
        );
    }

    let follows_motion =
        |document: &LoadedDocument| asks_about(document, MediaFeature::ReducedMotion);
    if preferences.prefers_reduced_motion && !is_true_of_any(document, &follows_motion) {
        add(
            "reduced_motion",
            "the document has no prefers-reduced-motion",
        );
    }

    let has_language = |element: &Element| element.attribute("systemLanguage").is_some();
    if preferences.language != Preferences::default().language
        && !has_element(document, has_language)
    {
        add("language", "no element has a systemLanguage");
    }

    let may_have_text = |element: &Element| element.tag() == Tag::Text || element.is_html();
    let font_options = [
        ("font", !options.given_fonts.is_empty()),
        ("font_dir", !options.font_folders.is_empty()),
        ("system_fonts", !options.system_fonts),
    ];
    for (name, is_given) in font_options {
        if is_given && !has_element(document, may_have_text) {
            add(name, "the document has no text");
        }
    }

    if options.resources.is_some() && linked_files.is_empty() {
        add("resources", "the document links to no file");
    }
    unused
}

fn why_color_is_unused(document: &LoadedDocument, color: &str) -> Option<&'static str> {
    if !document.possible.reads_current_color() {
        return Some(
            "nothing is drawn in currentColor; to recolour what has the default black fill, add a \
             `stylesheet` that says svg { fill: currentColor }",
        );
    }

    let given = Value::parse(Attr::Color, color, ValueSyntax::Attribute);
    match document
        .timeline
        .declared(ElementId::ROOT)
        .values
        .get(Attr::Color)
    {
        own @ Some(Value::Color(_)) if own != given.as_ref() => Some(
            "the document sets a color of its own; a `stylesheet` can override that, as in \
             svg { color: teal !important }",
        ),
        _ => None,
    }
}

fn asks_about(document: &LoadedDocument, feature: MediaFeature) -> bool {
    document.timeline.document.sheet.asks_about(feature)
}

fn has_element(document: &LoadedDocument, is_wanted: impl Fn(&Element) -> bool) -> bool {
    is_true_of_any(document, &|document| {
        let mut elements = document.timeline.document.dom.elements();
        elements.any(|(_, element)| is_wanted(element))
    })
}

/// Whether something is true of a document, or of an SVG image in it.
fn is_true_of_any(document: &LoadedDocument, test: &dyn Fn(&LoadedDocument) -> bool) -> bool {
    let is_true_of_image = |image: &LinkedImage| matches!(image, LinkedImage::Svg(inner) if is_true_of_any(inner, test));
    test(document) || document.images.values().any(is_true_of_image)
}
