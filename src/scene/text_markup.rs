//! Writes a `<text>` element as usvg should shape it: computed values, white space settled, and no paint.

use std::fmt::Write;
use std::sync::Arc;

use kurbo::{Rect, Size};

use super::markup::{attribute, escape};
use super::placement::planar_matrix;
use super::resolver::Pass;
use crate::animation::Lineage;
use crate::assets::Fonts;
use crate::document::{Content, ElementId};
use crate::style::{Axis, Style, outline};
use crate::syntax::{Decimal, joined};
use crate::timing::Span;
use crate::value::{Attr, PathData, Value};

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
const OWN: [Attr; 8] = [
    Attr::AlignmentBaseline,
    Attr::BaselineShift,
    Attr::LengthAdjust,
    Attr::Side,
    Attr::StartOffset,
    Attr::TextDecoration,
    Attr::TextRotate,
    Attr::UnicodeBidi,
];

#[derive(Default)]
pub struct Markup {
    pub svg: String,
    pub characters: String,
    /// The `<text>` and the elements in it. Each is filled with its index here, as a transparent colour.
    pub parts: Vec<Part>,
    paths: String,
    /// Where the last character written is, if it is a space that may collapse.
    space: Option<usize>,
}

pub struct Part {
    pub element: ElementId,
    pub style: Arc<Style>,
    /// The product of the opacities inside the `<text>`.
    pub opacity: f64,
}

impl Markup {
    /// `None` if there are no characters.
    pub fn write(pass: &Pass, element: ElementId, lineage: &Lineage, viewport: Size, span: &mut Span) -> Option<Self> {
        let mut markup = Self::default();
        markup.element(pass, Part { element, style: lineage.style.clone(), opacity: 1.0 }, lineage, viewport, span);
        if let Some(trailing) = markup.space {
            markup.svg.remove(trailing);
        }
        // Shaping takes time with the square of the length.
        if let Err(error) = crate::limits::CHARACTERS.check(markup.characters.chars().count()) {
            pass.fail(error.at(pass.dom()[element].position));
            return None;
        }
        // A decoration is not inherited, but it is drawn on all the text inside the element that has it.
        let decorates = |above: &ElementId| {
            pass.moment.timeline.declared(*above).values.iter().any(|(attr, _)| *attr == Attr::TextDecoration)
        };
        for above in pass.dom().ancestry(element).filter(|&above| above != element).filter(decorates) {
            let mut group = "<g".to_owned();
            attribute(&mut group, "text-decoration", pass.style_of(above, span).get(Attr::TextDecoration));
            markup.svg = format!("{group}>{}</g>", markup.svg);
        }
        markup.svg.push_str(&markup.paths);
        (!markup.characters.trim().is_empty()).then_some(markup)
    }

    /// Generous bounds for a single run on a straight line.
    pub fn estimate(&self, viewport: Size) -> Option<Rect> {
        let [Part { style, .. }] = &self.parts[..] else { return None };
        let unusual = [
            Attr::TextDx,
            Attr::TextDy,
            Attr::BaselineShift,
            Attr::LetterSpacing,
            Attr::WordSpacing,
            Attr::WritingMode,
        ];
        let ([x], [y]) = (style.get(Attr::TextX).lengths(), style.get(Attr::TextY).lengths()) else { return None };
        let (x, y, size) = (x.of(viewport.width), y.of(viewport.height), style.font_size());
        let ems: f64 = self.characters.chars().map(|c| if c < '\u{3000}' { 2.0 } else { 12.0 }).sum();
        let width = (ems * size).max(style.length(Attr::TextLength, viewport).unwrap_or(0.0)) + 2.0 * size;
        let forwards = style.keyword(Attr::TextAnchor) == "start" && style.keyword(Attr::Direction) == "ltr";
        let bounds =
            Rect::new(x - if forwards { 2.0 * size } else { width }, y - 3.0 * size, x + width, y + 3.0 * size);
        unusual.iter().all(|attr| style.get(*attr) == attr.initial()).then_some(bounds)
    }

    fn element(&mut self, pass: &Pass, part: Part, lineage: &Lineage, viewport: Size, span: &mut Span) {
        crate::stack::descend(|| {
            let (element, style, opacity) = (&pass.dom()[part.element], part.style.clone(), part.opacity);
            let tag = if element.tag() == "a" { "tspan" } else { element.tag() };
            let _ = write!(self.svg, r##"<{tag} fill="#{:06x}""##, self.parts.len());
            if tag == "text" {
                self.svg.push_str(r#" fill-opacity="0" xml:space="preserve""#);
            } else if tag == "textPath" {
                self.path(pass, element.attribute("path"), &style, viewport, span);
            }
            self.attributes(&style, self.parts.is_empty(), viewport);
            self.parts.push(part);
            for content in &element.content {
                match content {
                    Content::Text(text) => self.characters(text, &style),
                    Content::Element(child) if matches!(pass.dom()[*child].tag(), "tspan" | "textPath" | "a") => {
                        let inner = pass.moment.style(*child, lineage, None).lineage;
                        span.narrow(inner.span);
                        if inner.style.keyword(Attr::Display) != "none" && pass.dom()[*child].passes_conditions() {
                            let opacity = opacity * inner.style.number(Attr::Opacity).clamp(0.0, 1.0);
                            self.element(
                                pass,
                                Part { element: *child, style: inner.style.clone(), opacity },
                                &inner,
                                viewport,
                                span,
                            );
                        }
                    }
                    Content::Element(_) => {}
                }
            }
            self.svg.extend(["</", tag, ">"]);
        })
    }

    fn attributes(&mut self, style: &Style, outermost: bool, viewport: Size) {
        let out = &mut self.svg;
        let family = style.keyword(Attr::FontFamily);
        // Browsers make `monospace` smaller when nothing sets a size.
        let default_size = family == "monospace" && std::ptr::eq(style.get(Attr::FontSize), Attr::FontSize.initial());
        attribute(out, "font-family", Fonts::normalize_families(family));
        attribute(out, "font-size", Decimal(if default_size { 13.0 } else { style.font_size() }));
        attribute(out, "font-weight", (style.number(Attr::FontWeight) / 100.0).round().clamp(1.0, 9.0) * 100.0);
        for attr in INHERITED
            .into_iter()
            .filter(|&attr| style.get(attr) != attr.initial() || !outermost && style.specified(attr).is_some())
        {
            attribute(out, attr.name(), style.get(attr));
        }
        for (attr, value) in OWN.into_iter().filter_map(|attr| Some((attr, style.specified(attr)?))) {
            attribute(out, attr.name(), value);
        }
        for attr in [Attr::TextX, Attr::TextY, Attr::TextDx, Attr::TextDy] {
            if let Some(Value::Lengths(lengths)) = style.specified(attr) {
                attribute(
                    out,
                    attr.name(),
                    joined(lengths.iter().map(|length| Decimal(length.of(Axis::of(attr).extent(viewport)))), " "),
                );
            }
        }
        if let Some(length) = style.length(Attr::TextLength, viewport).filter(|length| *length > 0.0) {
            attribute(out, "textLength", Decimal(length));
        }
        if style.keyword(Attr::FontKerning) == "none" {
            attribute(out, "style", "font-kerning:none");
        }
        out.push('>');
    }

    /// Gives a `<textPath>` its own copy of the path, as it is now.
    fn path(&mut self, pass: &Pass, inline: Option<&str>, style: &Style, viewport: Size, span: &mut Span) {
        let mut linked = || {
            let shape = pass.dom().by_url(style.keyword(Attr::Href))?;
            let style = pass.style_of(shape, span);
            let path =
                planar_matrix(&style, viewport.to_rect()) * &outline(pass.dom()[shape].tag(), &style, viewport)?.path;
            Some((path, style.specified(Attr::PathLength).cloned()))
        };
        let inline = inline.map(|data| (PathData::parse(data).0.outline().path.clone(), None));
        let Some((path, length)) = inline.or_else(&mut linked) else { return };
        let (id, length) =
            (self.parts.len(), length.map(|length| format!(r#" pathLength="{length}""#)).unwrap_or_default());
        let _ = write!(self.paths, r#"<defs><path id="p{id}" d="{}"{length}/></defs>"#, path.to_svg());
        attribute(&mut self.svg, "href", format!("#p{id}"));
    }

    fn characters(&mut self, text: &str, style: &Style) {
        let collapses = matches!(style.keyword(Attr::WhiteSpace), "normal" | "nowrap" | "pre-line");
        let (transform, start) = (style.keyword(Attr::TextTransform), self.characters.len());
        let mut after_space = self.space.is_some() || start == 0;
        for c in text.chars() {
            let is_space = c.is_ascii_whitespace();
            match transform {
                _ if is_space && collapses && after_space => {}
                _ if is_space => self.characters.push(' '),
                "uppercase" => self.characters.extend(c.to_uppercase()),
                "capitalize" if after_space => self.characters.extend(c.to_uppercase()),
                "lowercase" => self.characters.extend(c.to_lowercase()),
                _ => self.characters.push(c),
            }
            after_space = is_space;
        }
        if self.characters.len() > start {
            self.svg.push_str(&escape(&self.characters[start..]));
            self.space = (collapses && self.characters.ends_with(' ')).then(|| self.svg.len() - 1);
        }
    }
}
