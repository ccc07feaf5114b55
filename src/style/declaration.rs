//! Declarations: the `name: value` pairs of a rule or of a `style` attribute.

use cssparser::Parser;

use super::raw::RawDeclaration;
use super::shorthand::{expand, is_known_property};
use crate::error::{Position, Warnings, quote};
use crate::syntax::number;
use crate::value::{Attr, Value, ValueSyntax};

#[derive(Clone, Debug, PartialEq)]
pub enum Declaration {
    Value(Attr, Value),
    /// A custom property. `color-scheme` is kept as one, because `light-dark()` is substituted as
    /// `var()` is.
    Variable(RawDeclaration),
    /// An `animation` or `transition` property. The animation module reads these.
    Timing(RawDeclaration),
}

#[derive(Clone, Debug, Default)]
pub struct DeclarationBlock {
    pub normal: Vec<Declaration>,
    pub important: Vec<Declaration>,
    /// A warning for each known property whose value could not be read.
    ignored: Vec<String>,
}

impl DeclarationBlock {
    /// The `style` attribute of an SVG element, where browsers take a bare number as a length in
    /// pixels.
    pub fn parse_attribute(text: &str) -> Self {
        let mut block = Self::default();
        for RawDeclaration { name, text } in RawDeclaration::parse_list(&mut Parser::new(text)) {
            let ignored_before = block.ignored.len();
            if !block.add(&name, &text) && number(&text).is_some() {
                block.ignored.truncate(ignored_before);
                block.add(&name, &format!("{text}px"));
            }
        }
        block
    }

    pub fn len(&self) -> usize {
        self.normal.len() + self.important.len()
    }

    /// Adds what a declaration means. Returns false if it is not valid, or the property is unknown.
    pub fn add(&mut self, name: &str, text: &str) -> bool {
        let (text, list) = match text.rsplit_once('!') {
            Some((text, flag)) if flag.trim().eq_ignore_ascii_case("important") => {
                (text.trim(), &mut self.important)
            }
            _ => (text.trim(), &mut self.normal),
        };

        // Browsers keep the -webkit- names as aliases.
        let lower_case = name.to_ascii_lowercase();
        let property = lower_case.strip_prefix("-webkit-").unwrap_or(&lower_case);

        if name.starts_with("--") || property == "color-scheme" {
            list.push(Declaration::Variable(RawDeclaration::new(name, text)));
        } else if property.starts_with("animation") || property.starts_with("transition") {
            list.push(Declaration::Timing(RawDeclaration::new(property, text)));
        } else if let Some(longhands) = expand(property, text, ValueSyntax::Css) {
            for (attr, value) in longhands {
                list.push(Declaration::Value(attr, value));
            }
        } else {
            if !text.is_empty() && is_known_property(property) {
                let text = quote(text);
                self.ignored.push(format!(
                    "{text} is not a valid or supported {property}, so it is ignored"
                ));
            }
            return false;
        }
        true
    }

    /// Warns of what has been ignored since the last call.
    pub fn report(&mut self, at: Position, warnings: &mut Warnings) {
        for message in self.ignored.drain(..) {
            warnings.add(at, message);
        }
    }
}
