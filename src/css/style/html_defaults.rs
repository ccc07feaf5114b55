//! What an HTML element has before any style sheet: the default styles of HTML §15.3, and then what
//! its attributes hint at.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::shorthand::expand;
use crate::css::value::{Attr, Value, ValueSyntax};
use crate::document::{Dom, Element, ElementId, HtmlTag, PseudoElement};

type Longhands = Vec<(Attr, Value)>;

/// Tags, and their declarations. Later rows win.
const DEFAULTS: &[(&str, &str)] = &[
    (
        "area base datalist head link meta noembed noframes noscript param rp script",
        "display: none",
    ),
    ("source style template title track", "display: none"),
    (
        "html body address article aside blockquote center dd details dialog",
        "display: block",
    ),
    (
        "dir div dl dt fieldset figcaption figure footer form h1 h2 h3 h4 h5 h6",
        "display: block",
    ),
    (
        "header hgroup hr legend main menu nav ol p pre search section summary ul",
        "display: block",
    ),
    ("body", "margin: 8px"),
    ("p dl dir menu ol ul pre", "margin: 1em 0"),
    ("blockquote figure", "margin: 1em 40px"),
    ("dd", "margin-left: 40px"),
    ("center", "text-align: -webkit-center"),
    (
        "hr",
        "color: gray; border: 1px inset #eee; margin: 0.5em auto; overflow: hidden",
    ),
    (
        "fieldset",
        "border: 2px groove #efefef; margin: 0 2px; padding: 0.35em 0.75em 0.625em",
    ),
    ("h1", "font-size: 2em; margin: 0.67em 0"),
    ("h2", "font-size: 1.5em; margin: 0.83em 0"),
    ("h3", "font-size: 1.17em; margin: 1em 0"),
    ("h4", "margin: 1.33em 0"),
    ("h5", "font-size: 0.83em; margin: 1.67em 0"),
    ("h6", "font-size: 0.67em; margin: 2.33em 0"),
    ("h1 h2 h3 h4 h5 h6 th", "font-weight: bold"),
    ("b strong", "font-weight: bolder"),
    ("address cite dfn em i var", "font-style: italic"),
    ("code kbd pre samp tt", "font-family: monospace"),
    ("pre", "white-space: pre"),
    ("nobr", "white-space: nowrap"),
    ("big", "font-size: larger"),
    ("small sub sup", "font-size: smaller"),
    ("sub", "vertical-align: sub"),
    ("sup", "vertical-align: super"),
    ("ins u", "text-decoration: underline"),
    ("del s strike", "text-decoration: line-through"),
    ("mark", "background-color: yellow; color: black"),
    ("bdi", "unicode-bidi: isolate"),
    (
        "dir menu ol ul",
        "padding-left: 40px; counter-reset: list-item",
    ),
    ("dir menu ul", "list-style-type: disc"),
    ("ol", "list-style-type: decimal"),
    ("li", "display: list-item"),
    (
        "table",
        "display: table; box-sizing: border-box; border-spacing: 2px; border-color: gray",
    ),
    ("table", "border-collapse: separate; text-indent: 0"),
    (
        "caption",
        "display: table-caption; text-align: -webkit-center",
    ),
    ("colgroup", "display: table-column-group"),
    ("col", "display: table-column"),
    ("thead", "display: table-header-group"),
    ("tbody", "display: table-row-group"),
    ("tfoot", "display: table-footer-group"),
    ("tr", "display: table-row"),
    ("td th", "display: table-cell; padding: 1px"),
    ("thead tbody tfoot", "vertical-align: middle"),
    ("tr td th", "vertical-align: inherit"),
    ("th", "text-align: center"),
    (
        "button",
        "display: inline-block; box-sizing: border-box; padding: 2px 7px",
    ),
    (
        "button",
        "font: 13.333px sans-serif; text-align: center; color: black",
    ),
    (
        "button",
        "background-color: #efefef; border: 1px solid #767676; border-radius: 2px",
    ),
];

/// What `<font size>` gives, from 1.
const FONT_SIZES: [&str; 7] = [
    "x-small",
    "small",
    "medium",
    "large",
    "x-large",
    "xx-large",
    "xxx-large",
];

/// Later ones win.
pub fn html_defaults(dom: &Dom, id: ElementId) -> Longhands {
    /// The table, parsed once and only for a document that has HTML.
    static BY_TAG: LazyLock<FxHashMap<&str, Longhands>> = LazyLock::new(|| {
        let mut by_tag: FxHashMap<_, Longhands> = FxHashMap::default();
        for (tags, declarations) in DEFAULTS {
            let longhands = parse(declarations);
            for tag in tags.split(' ') {
                by_tag.entry(tag).or_default().extend_from_slice(&longhands);
            }
        }
        by_tag
    });

    let element = &dom[id];
    let mut values = BY_TAG
        .get(&*element.name)
        .filter(|_| element.is_html())
        .cloned()
        .unwrap_or_default();
    values.extend(parse(&in_context(dom, id)));

    for (name, text) in &element.attributes {
        values.extend(hint(element, name, text.trim_ascii()).unwrap_or_default());
    }
    values
}

fn parse(declarations: &str) -> Longhands {
    let pairs = declarations
        .split(';')
        .filter_map(|pair| pair.split_once(':'));
    pairs
        .flat_map(|(name, text)| declare(name.trim(), text).unwrap_or_default())
        .collect()
}

fn declare(property: &str, text: &str) -> Option<Longhands> {
    expand(property, text, ValueSyntax::Css)
}

/// The default styles that depend on more than the tag.
fn in_context(dom: &Dom, id: ElementId) -> String {
    let element = &dom[id];
    let ancestors = || dom.ancestry(id).skip(1).map(|ancestor| &dom[ancestor]);
    let parent = ancestors().next();
    let is_closed = |element: &Element| element.attribute("open").is_none();

    let mut declarations = String::new();
    match (
        element.html_tag(),
        parent.map_or(HtmlTag::Other, Element::html_tag),
    ) {
        (HtmlTag::A, _) if element.is_link() => {
            declarations += "color: #00e; text-decoration: underline"
        }
        (_, HtmlTag::Q) if element.pseudo == Some(PseudoElement::Before) => {
            declarations += "content: open-quote"
        }
        (_, HtmlTag::Q) if element.pseudo == Some(PseudoElement::After) => {
            declarations += "content: close-quote"
        }
        (HtmlTag::Dialog, _) if is_closed(element) => declarations += "display: none",
        (tag, HtmlTag::Details) if tag != HtmlTag::Summary && parent.is_some_and(is_closed) => {
            declarations += "display: none"
        }
        (HtmlTag::Li, HtmlTag::Ol) if parent.is_some_and(is_reversed) => {
            declarations += "counter-increment: list-item -1"
        }
        (HtmlTag::Tr, HtmlTag::Table) => declarations += "vertical-align: middle",

        (tag @ (HtmlTag::Ul | HtmlTag::Ol), _) => {
            match ancestors()
                .filter(|list| matches!(list.html_tag(), HtmlTag::Ul | HtmlTag::Ol))
                .count()
            {
                0 => {}
                _ if tag == HtmlTag::Ol => declarations += "margin: 0;",
                1 => declarations += "margin: 0; list-style-type: circle;",
                _ => declarations += "margin: 0; list-style-type: square;",
            }
            if is_reversed(element) {
                let items = element
                    .children()
                    .filter(|&child| dom[child].html_tag() == HtmlTag::Li);
                declarations += &format!("counter-reset: list-item {};", items.count() + 1);
            }
            if dom.ancestry(id).find_map(|id| dom[id].attribute("dir")) == Some("rtl") {
                declarations += "padding: 0 40px 0 0";
            }
        }
        (HtmlTag::Td | HtmlTag::Th, _) => {
            let table = ancestors().find(|table| table.html_tag() == HtmlTag::Table);
            let number = |name| {
                table?
                    .attribute(name)?
                    .trim_end_matches("px")
                    .parse::<u16>()
                    .ok()
            };
            if number("border").is_some_and(|width| width > 0) {
                declarations += "border: 1px inset gray;";
            }
            if let Some(padding) = number("cellpadding") {
                declarations += &format!("padding: {padding}px");
            }
        }
        _ => {}
    }
    declarations
}

fn is_reversed(list: &Element) -> bool {
    list.attribute("reversed").is_some()
}

/// What an attribute stands for (HTML §15.3 and §15.4.3).
fn hint(element: &Element, name: &str, text: &str) -> Option<Longhands> {
    let tag = element.html_tag();
    let length = || match text.parse::<f64>() {
        Ok(_) => format!("{text}px"),
        Err(_) => text.to_owned(),
    };
    let color =
        |property| declare(property, text).or_else(|| declare(property, &format!("#{text}")));
    let integer = || text.parse::<i32>().ok().map(i64::from);

    match (tag, name) {
        (_, "hidden") => declare("display", "none"),
        (HtmlTag::Bdo, "dir") => Some(
            [
                declare("direction", text)?,
                parse("unicode-bidi: isolate-override"),
            ]
            .concat(),
        ),
        (_, "dir") if text == "auto" => declare("unicode-bidi", "plaintext"),
        (_, "dir") => Some([declare("direction", text)?, parse("unicode-bidi: isolate")].concat()),

        (HtmlTag::Img, "src") => Some(vec![(Attr::Href, Value::Text(text.into()))]),
        (
            HtmlTag::Img
            | HtmlTag::Table
            | HtmlTag::Td
            | HtmlTag::Th
            | HtmlTag::Tr
            | HtmlTag::Col
            | HtmlTag::Hr
            | HtmlTag::Canvas
            | HtmlTag::Embed
            | HtmlTag::Iframe
            | HtmlTag::Object
            | HtmlTag::Video,
            "width" | "height",
        ) => declare(name, &length()),

        (HtmlTag::Img | HtmlTag::Table, "align") if matches!(text, "left" | "right") => {
            declare("float", text)
        }
        (HtmlTag::Img, "align") | (_, "valign") => declare("vertical-align", text),
        (HtmlTag::Table, "align") if text == "center" => declare("margin-inline", "auto"),
        (
            HtmlTag::P
            | HtmlTag::H1
            | HtmlTag::H2
            | HtmlTag::H3
            | HtmlTag::H4
            | HtmlTag::H5
            | HtmlTag::H6,
            "align",
        ) => declare("text-align", text),
        (_, "align") => declare("text-align", &format!("-webkit-{text}"))
            .or_else(|| declare("text-align", text)),

        (
            HtmlTag::Body
            | HtmlTag::Table
            | HtmlTag::Thead
            | HtmlTag::Tbody
            | HtmlTag::Tfoot
            | HtmlTag::Tr
            | HtmlTag::Td
            | HtmlTag::Th,
            "bgcolor",
        ) => color("background-color"),
        (HtmlTag::Table, "border") => declare("border", &format!("{} outset gray", length())),
        (HtmlTag::Table, "cellspacing") => declare("border-spacing", &length()),
        (HtmlTag::Td | HtmlTag::Th, "nowrap") => declare("white-space", "nowrap"),

        (HtmlTag::Font, "color") => color("color"),
        (HtmlTag::Hr, "color") => {
            Some([color("border-color")?, parse("border-style: solid")].concat())
        }
        (HtmlTag::Font, "face") => declare("font-family", text),
        (HtmlTag::Font, "size") => {
            let usual = if text.starts_with(['+', '-']) { 3 } else { 0 };
            declare(
                "font-size",
                FONT_SIZES[(usual + integer()?).clamp(1, 7) as usize - 1],
            )
        }

        (HtmlTag::Ol, "start") => {
            let step = if is_reversed(element) { -1 } else { 1 };
            declare("counter-reset", &format!("list-item {}", integer()? - step))
        }
        (HtmlTag::Li, "value") => declare("counter-set", &format!("list-item {}", integer()?)),
        (HtmlTag::Ol | HtmlTag::Ul | HtmlTag::Li, "type") => declare(
            "list-style-type",
            match text {
                "1" => "decimal",
                "a" => "lower-alpha",
                "A" => "upper-alpha",
                "i" => "lower-roman",
                "I" => "upper-roman",
                bullet => bullet,
            },
        ),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_default_is_valid() {
        for declaration in DEFAULTS.iter().flat_map(|row| row.1.split(';')) {
            assert!(!parse(declaration).is_empty(), "{declaration}");
        }
    }
}
