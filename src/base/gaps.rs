//! The one table of what svgplay knows of and does not draw. Every warning about a missing feature
//! comes from it, and `docs/support.md` lists it.
//!
//! What is drawn is in `value/table.rs`. A name that is in neither table has no effect on a
//! picture in a browser, and is passed over in silence.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::base::error::quote;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Feature {
    Property,
    PseudoElement,
    AtRule,
    Element,
    HtmlElement,
    /// Something that is drawn, but not quite as in browsers.
    Difference,
}

/// The elements on which a feature changes the picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subjects {
    All,
    /// What CSS lays out in a `<foreignObject>`.
    Html,
    /// The root, a `<foreignObject>`, and what CSS lays out.
    Boxes,
    /// Text of either kind, and whatever holds some.
    Text,
    /// A `<text>`, and whatever holds one.
    SvgText,
    /// Bitmaps, and whatever holds one.
    Images,
}

#[derive(Debug)]
pub struct Gap {
    feature: Feature,
    /// Separated by spaces. One that ends with `*` stands for all that start so.
    names: &'static str,
    pub subjects: Subjects,
    /// The words that a value may be made of, and still draw as it does here.
    harmless: &'static str,
    /// Whether a value with `none` in it is harmless, whatever else it has.
    is_off_with_none: bool,
    consequence: &'static str,
}

const fn property(subjects: Subjects, names: &'static str, harmless: &'static str) -> Gap {
    Gap {
        feature: Feature::Property,
        names,
        subjects,
        harmless,
        is_off_with_none: false,
        consequence: "is not supported, so it is ignored",
    }
}

/// For a shorthand whose other parts only say how its one image or mark is drawn.
const fn off_with_none(subjects: Subjects, names: &'static str) -> Gap {
    Gap {
        is_off_with_none: true,
        ..property(subjects, names, "")
    }
}

const fn other(
    feature: Feature,
    subjects: Subjects,
    names: &'static str,
    consequence: &'static str,
) -> Gap {
    Gap {
        feature,
        names,
        subjects,
        harmless: "",
        is_off_with_none: false,
        consequence,
    }
}

const SCRIPT: &str =
    "is a script, and scripts never run, so whatever it would draw or start is missing";

const GAPS: &[Gap] = {
    use Feature::{AtRule, Difference, Element, HtmlElement, PseudoElement};
    use Subjects::{All, Boxes, Html, Images, SvgText, Text};

    &[
        property(All, "all", ""),
        property(All, "animation-timeline", "auto"),
        property(All, "content-visibility", "visible auto"),
        off_with_none(
            All,
            "mask-border mask-border-source mask-box-image mask-box-image-source",
        ),
        property(All, "mask-composite", "add intersect"),
        property(All, "mask-position-x mask-position-y", "0 0% left top"),
        property(All, "offset-position", "normal auto"),
        property(All, "transition-behavior", "normal"),
        property(All, "zoom", "normal 1 100%"),
        property(Boxes, "background-blend-mode", "normal"),
        property(
            Boxes,
            "background-position-x background-position-y",
            "0 0% left top",
        ),
        off_with_none(Boxes, "border-image border-image-source"),
        property(Html, "box-reflect shape-outside", "none"),
        property(Html, "border-block-* border-inline-*", "0 0px none"),
        property(
            Html,
            "border-start-* border-end-* overflow-clip-margin",
            "0 0px",
        ),
        property(Html, "box-align box-flex box-pack", "stretch start 0"),
        property(Html, "box-decoration-break", "slice"),
        property(Html, "columns column-count column-width", "auto 1"),
        property(Html, "contain container-type", "none normal style"),
        property(
            Html,
            "corner-* initial-letter interpolate-size",
            "round normal numeric-only",
        ),
        property(Html, "clip empty-cells", "auto show"),
        property(
            Html,
            "hanging-punctuation hyphens line-break",
            "none manual auto",
        ),
        property(
            Html,
            "list-style-image object-view-box position-area quotes",
            "none auto",
        ),
        property(Html, "position-anchor text-align-last text-justify", "auto"),
        property(Html, "text-box* text-security", "none normal"),
        off_with_none(Html, "text-emphasis text-emphasis-style"),
        property(
            Html,
            "text-wrap text-wrap-style",
            "wrap nowrap auto pretty stable",
        ),
        property(Html, "writing-mode", "horizontal-tb"),
        property(Images, "image-orientation", "from-image"),
        property(Text, "font-language-override font-palette", "normal"),
        property(Text, "font-optical-sizing", "auto"),
        property(
            Text,
            "font-variant-alternates font-variant-east-asian",
            "normal",
        ),
        property(Text, "font-variant-emoji font-variant-position", "normal"),
        property(Text, "text-combine-upright", "none"),
        property(SvgText, "text-decoration-style", "solid"),
        property(SvgText, "text-underline-offset", "auto"),
        property(Text, "text-underline-position", "auto from-font"),
        other(
            PseudoElement,
            Text,
            "first-letter first-line",
            "is not supported, so its rule is ignored",
        ),
        other(
            AtRule,
            All,
            "container",
            "is not supported, so its rules are ignored",
        ),
        other(Element, All, "script", SCRIPT),
        #[cfg(not(feature = "html"))]
        other(
            Element,
            All,
            "foreignObject",
            "holds HTML, which this build cannot lay out, so it is not drawn",
        ),
        other(
            HtmlElement,
            Html,
            "input select textarea progress meter",
            "is a form control, so its box is left empty",
        ),
        other(
            HtmlElement,
            Html,
            "button",
            "is a form control, so it is drawn as a plain box",
        ),
        other(
            HtmlElement,
            Html,
            "video audio iframe embed object canvas",
            "embeds what cannot be played here, so its box is left empty",
        ),
        other(
            HtmlElement,
            Html,
            "details legend marquee math ruby",
            "is not supported, so it is laid out as plain text",
        ),
        other(HtmlElement, Html, "script", SCRIPT),
        other(
            Element,
            All,
            "font",
            "is an SVG font, which is not supported here or in browsers, so another font is used",
        ),
        other(
            Element,
            All,
            "meshgradient hatch flowRoot tref video audio",
            "is not supported, here or in browsers, so it is not drawn",
        ),
        other(
            Difference,
            All,
            "bias",
            "is scaled by alpha as the specification says, and browsers do not scale it",
        ),
        other(
            Difference,
            All,
            "non-scaling-stroke",
            "does not keep markers from scaling, as it does in browsers",
        ),
        other(
            Difference,
            Html,
            "backdrop-filter",
            "is not drawn in perspective or inside a 3D transform, so what is behind stays as it is",
        ),
    ]
};

impl Gap {
    pub fn find(feature: Feature, name: &str) -> Option<&'static Self> {
        /// Every declaration is looked up, so the table is indexed by the first word of each name.
        static INDEX: LazyLock<FxHashMap<&str, Vec<(&str, &Gap)>>> = LazyLock::new(|| {
            let mut index: FxHashMap<_, Vec<_>> = FxHashMap::default();
            for gap in GAPS {
                for pattern in gap.names.split(' ') {
                    index
                        .entry(first_word(pattern))
                        .or_default()
                        .push((pattern, gap));
                }
            }
            index
        });

        let matches = |pattern: &str| match pattern.strip_suffix('*') {
            Some(prefix) => name.starts_with(prefix),
            None => pattern == name,
        };

        let mut rows = INDEX.get(first_word(name))?.iter();
        rows.find(|(pattern, gap)| gap.feature == feature && matches(pattern))
            .map(|(_, gap)| *gap)
    }

    /// The gap that a declaration falls into, if its value is not a harmless one.
    pub fn of_declaration(property: &str, value: &str) -> Option<&'static Self> {
        const WIDE_KEYWORDS: &str = "inherit initial unset revert revert-layer";

        let gap = Self::find(Feature::Property, property)?;
        let is_harmless = |word: &str| {
            let wide = WIDE_KEYWORDS.split(' ').filter(|_| property != "all");
            gap.harmless
                .split(' ')
                .chain(wide)
                .any(|known| known.eq_ignore_ascii_case(word))
        };

        let mut words = value.split([' ', ',']).filter(|word| !word.is_empty());
        let is_off = gap.is_off_with_none && words.clone().any(|word| word == "none");
        (!is_off && !words.all(is_harmless)).then_some(gap)
    }

    /// The warning for one use of it. Only a property has a value.
    pub fn message(&self, name: &str, value: &str) -> String {
        let subject = match self.feature {
            Feature::Property => format!("{name}: {}", quote(value)),
            Feature::PseudoElement => format!("::{name}"),
            Feature::AtRule => format!("@{name}"),
            Feature::Element | Feature::HtmlElement => format!("<{name}>"),
            Feature::Difference => name.to_owned(),
        };
        format!("{subject} {}", self.consequence)
    }
}

fn first_word(name: &str) -> &str {
    name.split(['-', '*']).next().unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_manual_names_every_gap() {
        let manual = include_str!("../../docs/support.md");
        for name in GAPS.iter().flat_map(|gap| gap.names.split(' ')) {
            assert!(manual.contains(name), "{name}");
        }
    }
}
