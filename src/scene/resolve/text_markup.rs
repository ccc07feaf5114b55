//! Writes a `<text>` element as usvg should shape it: computed values, white space settled, and no
//! paint.

use std::fmt::Write;
use std::sync::Arc;

use kurbo::{BezPath, Size};

use super::scope::Scope;
use super::transform::planar_matrix;
use crate::animation::ElementStyle;
use crate::assets::Fonts;
use crate::document::{ChildNode, Element, ElementId};
use crate::geometry::shape_outline;
use crate::markup::{attribute, escape};
use crate::style::{PercentageBasis, Style};
use crate::syntax::{Decimal, joined};
use crate::value::{Attr, PathData, TextTransform, Value};
use crate::{limits, stack};

/// The properties and attributes that usvg is given as they are.
const INHERITED: [Attr; 10] = [
    Attr::Direction,
    Attr::DominantBaseline,
    Attr::FontStretch,
    Attr::FontStyle,
    Attr::FontVariant,
    Attr::FontVariationSettings,
    Attr::LetterSpacing,
    Attr::TextAnchor,
    Attr::WordSpacing,
    Attr::WritingMode,
];
const NOT_INHERITED: [Attr; 8] = [
    Attr::AlignmentBaseline,
    Attr::BaselineShift,
    Attr::LengthAdjust,
    Attr::Side,
    Attr::StartOffset,
    Attr::TextDecoration,
    Attr::TextRotate,
    Attr::UnicodeBidi,
];

/// Browsers make `monospace` smaller when nothing sets a size.
const DEFAULT_MONOSPACE_SIZE: f64 = 13.0;

#[derive(Default)]
pub struct TextMarkup {
    pub svg: String,
    pub characters: String,
    /// The `<text>` and the elements in it. Each is filled with its index here, as a transparent
    /// colour.
    pub spans: Vec<StyledSpan>,
}

pub struct StyledSpan {
    pub element: ElementId,
    pub style: Arc<Style>,
    /// The product of the opacities inside the `<text>`.
    pub opacity: f64,
}

/// `None` if there are no characters.
pub fn write_text(
    scope: &Scope,
    element: ElementId,
    style: &ElementStyle,
    viewport: Size,
) -> Option<TextMarkup> {
    let mut writer = TextWriter {
        scope,
        viewport,
        markup: TextMarkup::default(),
        definitions: String::new(),
        collapsible_space: None,
    };
    writer.write_element(element, style, 1.0);

    let mut markup = writer.markup;
    if let Some(trailing) = writer.collapsible_space {
        markup.svg.remove(trailing);
    }

    // Shaping takes time with the square of the length.
    if let Err(error) = limits::CHARACTERS.check(markup.characters.chars().count()) {
        scope.frame.fail(error.at(scope.dom()[element].position));
        return None;
    }

    markup.svg = with_decorations(scope, element, markup.svg) + &writer.definitions;
    (!markup.characters.trim().is_empty()).then_some(markup)
}

/// A decoration is not inherited, but it is drawn on all the text inside the element that has it
/// (CSS Text Decoration 3 §2).
fn with_decorations(scope: &Scope, element: ElementId, mut svg: String) -> String {
    for ancestor in scope.dom().ancestry(element).skip(1) {
        let declared = scope.frame.styles.sampler.timeline.declared(ancestor);
        if declared.values.get(Attr::TextDecoration).is_some() {
            let mut attributes = String::new();
            attribute(
                &mut attributes,
                "text-decoration",
                scope.style_of(ancestor).get(Attr::TextDecoration),
            );
            svg = format!("<g{attributes}>{svg}</g>");
        }
    }
    svg
}

struct TextWriter<'a> {
    scope: &'a Scope<'a>,
    viewport: Size,
    markup: TextMarkup,
    /// The paths that `<textPath>` elements follow.
    definitions: String,
    /// Where in the markup the last character is, if it is a space that may collapse.
    collapsible_space: Option<usize>,
}

impl TextWriter<'_> {
    fn write_element(&mut self, id: ElementId, current: &ElementStyle, opacity: f64) {
        let element = &self.scope.dom()[id];
        let style = &current.style;
        let tag = if element.tag() == "a" {
            "tspan"
        } else {
            element.tag()
        };

        let _ = write!(
            self.markup.svg,
            r##"<{tag} fill="#{:06x}""##,
            self.markup.spans.len()
        );
        if tag == "text" {
            self.markup
                .svg
                .push_str(r#" fill-opacity="0" xml:space="preserve""#);
        } else if tag == "textPath" {
            self.write_path(element, style);
        }
        self.write_font(style);
        self.write_layout(style);
        self.markup.svg.push('>');
        self.markup.spans.push(StyledSpan {
            element: id,
            style: style.clone(),
            opacity,
        });

        for child in &element.content {
            match child {
                ChildNode::Text(text) => self.write_characters(text, style),
                ChildNode::Element(child) => {
                    stack::descend(|| self.write_child(*child, current, opacity))
                }
            }
        }
        self.markup.svg.extend(["</", tag, ">"]);
    }

    fn write_child(&mut self, id: ElementId, parent: &ElementStyle, parent_opacity: f64) {
        let element = &self.scope.dom()[id];
        if !matches!(element.tag(), "tspan" | "textPath" | "a") {
            return;
        }

        let current = self
            .scope
            .frame
            .styles
            .sampler
            .style(id, parent, None)
            .current;
        self.scope.depend_on(current.validity);

        if !current.style.is(Attr::Display, "none") && element.passes_conditions() {
            self.write_element(id, &current, parent_opacity * current.style.opacity());
        }
    }

    fn write_font(&mut self, style: &Style) {
        let out = &mut self.markup.svg;

        let family = style.text(Attr::FontFamily);
        attribute(out, "font-family", Fonts::normalize_families(family));

        let has_initial_size = std::ptr::eq(style.get(Attr::FontSize), Attr::FontSize.initial());
        let size = if family == "monospace" && has_initial_size {
            DEFAULT_MONOSPACE_SIZE
        } else {
            style.font_size()
        };
        attribute(out, "font-size", Decimal(size));

        // usvg reads only the hundreds.
        let hundreds = (style.number(Attr::FontWeight) / 100.0)
            .round()
            .clamp(1.0, 9.0);
        attribute(out, "font-weight", hundreds * 100.0);

        if style.is(Attr::FontKerning, "none") {
            attribute(out, "style", "font-kerning:none");
        }
    }

    fn write_layout(&mut self, style: &Style) {
        let out = &mut self.markup.svg;
        let is_nested = !self.markup.spans.is_empty();

        for attr in INHERITED {
            // A span may need the initial value to undo its parent's.
            if style.get(attr) != attr.initial() || is_nested && style.specified(attr).is_some() {
                attribute(out, attr.name(), style.get(attr));
            }
        }
        for attr in NOT_INHERITED {
            if let Some(value) = style.specified(attr) {
                attribute(out, attr.name(), value);
            }
        }

        for attr in [Attr::TextX, Attr::TextY, Attr::TextDx, Attr::TextDy] {
            if let Some(Value::Lengths(lengths)) = style.specified(attr) {
                let basis = PercentageBasis::of(attr).extent(self.viewport);
                let numbers = lengths.iter().map(|length| Decimal(length.of(basis)));
                attribute(out, attr.name(), joined(numbers, " "));
            }
        }
        if let Some(length) = style.length(Attr::TextLength, self.viewport)
            && length > 0.0
        {
            attribute(out, "textLength", Decimal(length));
        }
    }

    /// Gives a `<textPath>` its own copy of the path, as it is now (SVG 2 §11.8).
    fn write_path(&mut self, element: &Element, style: &Style) {
        let path = match element.attribute("path") {
            Some(data) => Some((
                PathData::parse_until_error(data).outline().path.clone(),
                None,
            )),
            None => self.referenced_path(style),
        };
        let Some((path, path_length)) = path else {
            return;
        };

        let id = format!("p{}", self.markup.spans.len());
        attribute(&mut self.markup.svg, "href", format!("#{id}"));

        let _ = write!(
            self.definitions,
            r#"<defs><path id="{id}" d="{}""#,
            path.to_svg()
        );
        if let Some(length) = path_length {
            attribute(&mut self.definitions, "pathLength", length);
        }
        self.definitions.push_str("/></defs>");
    }

    /// The path of the shape that `href` names, and its `pathLength`.
    fn referenced_path(&self, style: &Style) -> Option<(BezPath, Option<Value>)> {
        let dom = self.scope.dom();
        let shape = dom.by_url(style.text(Attr::Href))?;
        let shape_style = self.scope.style_of(shape);

        let outline = shape_outline(dom[shape].tag(), &shape_style, self.viewport)?;
        let transform = planar_matrix(&shape_style, self.viewport.to_rect());
        Some((
            transform * &outline.path,
            shape_style.specified(Attr::PathLength).cloned(),
        ))
    }

    /// CSS Text 3 §2.1 and §4.1, for text with no line breaks.
    fn write_characters(&mut self, text: &str, style: &Style) {
        let collapses = matches!(
            style.text(Attr::WhiteSpace),
            "normal" | "nowrap" | "pre-line"
        );
        let transform = style.keyword(Attr::TextTransform);
        let characters = &mut self.markup.characters;
        let start = characters.len();

        let mut is_after_space = self.collapsible_space.is_some() || start == 0;
        for c in text.chars() {
            let is_space = c.is_ascii_whitespace();
            match transform {
                _ if is_space && collapses && is_after_space => {}
                _ if is_space => characters.push(' '),
                TextTransform::Uppercase => characters.extend(c.to_uppercase()),
                TextTransform::Capitalize if is_after_space => characters.extend(c.to_uppercase()),
                TextTransform::Lowercase => characters.extend(c.to_lowercase()),
                TextTransform::Capitalize | TextTransform::None => characters.push(c),
            }
            is_after_space = is_space;
        }

        if characters.len() > start {
            self.markup.svg.push_str(&escape(&characters[start..]));
            self.collapsible_space =
                (collapses && characters.ends_with(' ')).then(|| self.markup.svg.len() - 1);
        }
    }
}
