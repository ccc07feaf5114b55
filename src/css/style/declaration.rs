//! Declarations: the `name: value` pairs of a rule or of a `style` attribute.

use cssparser::Parser;

use super::raw::RawDeclaration;
use super::shorthand::{expand, longhands};
use crate::base::error::{Position, quote};
use crate::base::gaps::{Gap, Subjects};
use crate::base::spelling::mended;
use crate::base::syntax::number;
use crate::css::value::{Attr, Value, ValueSyntax};
use crate::document::Element;

#[derive(Clone, Debug, PartialEq)]
pub enum Declaration {
    Value(Attr, Value),
    /// A custom property. `color-scheme` is kept as one, because `light-dark()` is substituted as
    /// `var()` is.
    Variable(RawDeclaration),
    /// An `animation` or `transition` property. The animation module reads these.
    Timing(RawDeclaration),
    /// `revert-layer` (CSS Cascade 5 §7.3.5). It follows the value that `unset` would give, which is
    /// what counts outside the cascade.
    RevertLayer(Attr),
}

#[derive(Clone, Debug, Default)]
pub struct DeclarationBlock {
    pub normal: Vec<Declaration>,
    pub important: Vec<Declaration>,
    pub omissions: Vec<Omission>,
    pub reverts_layer: bool,
}

/// Something that is left out. It gets a warning only if it turns out to apply to an element.
#[derive(Clone, Debug)]
pub struct Omission {
    pub position: Position,
    pub subjects: Subjects,
    pub message: String,
    /// The property, if a later declaration of that would make up for it.
    property: Option<String>,
    /// The property's value.
    text: String,
}

impl Omission {
    pub(super) fn of(gap: &Gap, name: &str, position: Position) -> Self {
        Self {
            position,
            subjects: gap.subjects,
            message: gap.message(name, ""),
            property: None,
            text: String::new(),
        }
    }

    /// The value that was probably meant, if this is one that is not valid.
    pub fn correction(&self) -> Option<String> {
        let property = self.property.as_deref()?;
        let is_valid = |text: &str| expand(property, text, ValueSyntax::Css).is_some();

        mended(&self.text, is_valid).filter(|_| !is_valid(&self.text))
    }
}

impl DeclarationBlock {
    /// A `style` attribute. On an SVG element, browsers take a bare number as a length in pixels.
    pub fn parse_attribute(text: &str, element: &Element) -> Self {
        let at = element.position;
        let mut block = Self::default();
        for RawDeclaration { name, text } in RawDeclaration::parse_list(&mut Parser::new(text)) {
            let may_lack_units = || {
                element.is_svg()
                    && number(&text).is_some()
                    && !longhands(&name.to_ascii_lowercase()).is_empty()
            };
            if !block.add(&name, &text, at) && may_lack_units() {
                block.add(&name, &format!("{text}px"), at);
            }
        }
        block
    }

    pub fn len(&self) -> usize {
        self.normal.len() + self.important.len()
    }

    /// Every longhand value that it gives.
    pub fn values(&self) -> impl Iterator<Item = (Attr, &Value)> {
        let all = self.normal.iter().chain(&self.important);
        all.filter_map(|declaration| match declaration {
            Declaration::Value(attr, value) => Some((*attr, value)),
            _ => None,
        })
    }

    /// The block's custom properties.
    pub fn variables(&self) -> impl Iterator<Item = &RawDeclaration> {
        let all = self.normal.iter().chain(&self.important);
        all.filter_map(|declaration| match declaration {
            Declaration::Variable(raw) => Some(raw),
            _ => None,
        })
    }

    /// The block's `animation` and `transition` properties.
    pub fn timing(&self) -> impl Iterator<Item = &RawDeclaration> {
        let all = self.normal.iter().chain(&self.important);
        all.filter_map(|declaration| match declaration {
            Declaration::Timing(raw) => Some(raw),
            _ => None,
        })
    }

    /// Whether the block has an omission to warn of, or may name an image to load.
    pub fn is_notable(&self) -> bool {
        let may_name_image = |(attr, value): (Attr, &Value)| {
            value.has_image_url() || attr.takes_images() && matches!(value, Value::Pending(_))
        };
        !self.omissions.is_empty() || self.values().any(may_name_image)
    }

    /// Adds what a declaration means. Returns false if it is not valid, or the property is unknown.
    pub fn add(&mut self, name: &str, text: &str, at: Position) -> bool {
        let (text, list) = match text.rsplit_once('!') {
            Some((text, flag)) if flag.trim().eq_ignore_ascii_case("important") => {
                (text.trim(), &mut self.important)
            }
            _ => (text.trim(), &mut self.normal),
        };

        // Browsers keep the -webkit- names as aliases.
        let lower_case = name.to_ascii_lowercase();
        let property = lower_case.strip_prefix("-webkit-").unwrap_or(&lower_case);

        let mut is_valid = true;
        if name.starts_with("--") || property == "color-scheme" {
            list.push(Declaration::Variable(RawDeclaration::new(name, text)));
        } else if property.starts_with("animation") || property.starts_with("transition") {
            list.push(Declaration::Timing(RawDeclaration::new(property, text)));
        } else if let Some(longhands) = expand(property, text, ValueSyntax::Css) {
            for (attr, value) in longhands {
                list.push(Declaration::Value(attr, value));
                if text.eq_ignore_ascii_case("revert-layer") {
                    list.push(Declaration::RevertLayer(attr));
                    self.reverts_layer = true;
                }
            }
        } else {
            is_valid = false;
        }

        self.note_omission(property, text, is_valid, at);
        is_valid
    }

    fn note_omission(&mut self, property: &str, text: &str, is_valid: bool, position: Position) {
        let is_same = |omission: &Omission| omission.property.as_deref() == Some(property);
        if is_valid {
            self.omissions.retain(|omission| !is_same(omission));
        }

        let has_omission = self.omissions.iter().any(is_same);
        let mut note = |subjects, message| {
            self.omissions.push(Omission {
                position,
                subjects,
                message,
                property: Some(property.to_owned()),
                text: text.to_owned(),
            });
        };

        if let Some(gap) = Gap::of_declaration(property, text) {
            note(gap.subjects, gap.message(property, text));
        }
        if !is_valid
            && !has_omission
            && !is_invalid_everywhere(text)
            && let Some(attr) = longhands(property).first()
        {
            let text = quote(text);
            let message =
                format!("{text} is not a valid or supported {property}, so it is ignored");
            note(subjects_of(*attr), message);
        }
    }
}

/// Whether a value is one that no browser takes either: one for a single vendor, or what a program
/// writes when it has none.
fn is_invalid_everywhere(text: &str) -> bool {
    const VENDORS: [&str; 3] = ["-moz-", "-ms-", "-o-"];

    matches!(text, "" | "undefined" | "null" | "NaN")
        || VENDORS.iter().any(|prefix| text.starts_with(prefix))
}

fn subjects_of(attr: Attr) -> Subjects {
    let family = attr.name().split('-').next().unwrap_or_default();
    match family {
        "background" | "border" | "padding" | "margin" | "position" | "left" | "top" => {
            Subjects::Boxes
        }
        _ if attr.is_for_boxes() => Subjects::Html,
        "text" | "letter" | "word" | "white" => Subjects::Text,
        _ => Subjects::All,
    }
}
