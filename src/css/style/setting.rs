//! Decides how a value from outside is written on an element: as an attribute, or in its `style`.
//!
//! An attribute is the weakest way to say something, so `:hover` rules and the like still win over it.
//! The `style` is used only where an attribute would not be seen.

use std::sync::Arc;

use cssparser::Parser;

use super::cascade::Cascade;
use super::declaration::DeclarationBlock;
use super::declared::{DeclaredStyle, ElementDeclarations};
use super::raw::RawDeclaration;
use super::shorthand::longhands;
use super::variables::pending;
use crate::base::error::{Error, Result, quote};
use crate::base::spelling::nearest;
use crate::css::value::{Attr, Value, ValueSyntax};
use crate::document::{Element, ElementId, Tag};

/// A name and a value for one element.
pub struct Setting<'a> {
    element: &'a Element,
    name: &'a str,
    value: &'a str,
    /// What the name means as an attribute of the element.
    pub attr: Option<Attr>,
    /// What the name is in CSS, if it is a property of the element.
    property: Option<&'a str>,
}

/// What a setting comes to.
pub struct WrittenAttribute {
    pub name: String,
    pub value: String,
}

impl<'a> Setting<'a> {
    pub fn new(element: &'a Element, name: &'a str, value: &'a str) -> Result<Self> {
        let is_name_character = |c: char| c.is_alphanumeric() || "-_.:".contains(c);
        if name.is_empty() || !name.chars().all(is_name_character) {
            let message = format!(
                "{} is not the name of an attribute or a property",
                quote(name)
            );
            return Err(Error::argument(message));
        }
        if name == "id" {
            return Err(Error::argument("an element's id cannot be set"));
        }

        // The `fill` of an animation element is not a paint.
        let tag = element.tag();
        let has_attributes = !tag.is_timed() && tag != Tag::Foreign;
        let attr = Attr::attribute(tag, name)
            .filter(|attr| has_attributes && !is_namesake_of_property(*attr, element));
        let property = match attr {
            Some(attr) => attr.is_property().then(|| attr.name()),
            None => (!tag.is_timed() && is_property(name)).then_some(name),
        };

        Ok(Self {
            element,
            name: if name == "xlink:href" { "href" } else { name },
            value,
            attr,
            property,
        })
    }

    pub fn is_property(&self) -> bool {
        self.property.is_some()
    }

    /// Whether the name is one that documents have for the cascade alone.
    pub fn is_for_selectors(&self) -> bool {
        let families = ["data-", "aria-"];
        matches!(self.name, "class" | "style")
            || families.iter().any(|family| self.name.starts_with(family))
    }

    /// The attribute or the property that an unknown name is a slip of.
    pub fn meant_name(&self) -> Option<&'static str> {
        let is_unknown = self.attr.is_none() && !self.is_property() && self.element.is_svg();
        if !is_unknown || self.element.tag().is_timed() || self.is_for_selectors() {
            return None;
        }
        nearest(self.name, Attr::names())
    }

    /// Whether the value means something. An empty one takes away what was there.
    pub fn is_valid(&self) -> bool {
        let has_grammar = self.attr.is_some() || self.is_property();
        !has_grammar || self.is_empty() || self.is_valid_attribute() || self.is_valid_css()
    }

    /// What to write so that the value is seen, given the rules that `cascade` matches.
    pub fn written(
        &self,
        id: ElementId,
        cascade: Option<&mut Cascade>,
    ) -> Result<Vec<WrittenAttribute>> {
        let as_attribute = WrittenAttribute {
            name: self.name.into(),
            value: self.value.into(),
        };
        let Some(property) = self.property else {
            return Ok(vec![as_attribute]);
        };
        if self.is_empty() {
            return Ok(vec![as_attribute, self.style_with(property, None)]);
        }

        let attrs = longhands(&property.to_ascii_lowercase());
        let overriding = match cascade.filter(|_| !attrs.is_empty()) {
            Some(cascade) => self.style_over_attributes(id, cascade)?,
            None => Arc::default(),
        };
        let is_overridden = attrs
            .iter()
            .any(|attr| overriding.values.get(*attr).is_some());
        let needs_css = is_overridden || !self.is_valid_attribute();

        // A value that CSS cannot take stays an attribute, as the bare number of an `<img width>` does.
        let is_html_size = self.element.is_html() && matches!(self.name, "width" | "height");
        if (self.attr.is_some() || is_html_size) && !(needs_css && self.is_valid_css()) {
            return Ok(vec![as_attribute]);
        }

        if !is_one_declaration(property, self.value) {
            let message = format!("{} is not one value of {property}", quote(self.value));
            return Err(Error::argument(message));
        }
        let must_be_important = attrs
            .iter()
            .any(|attr| overriding.important.contains(*attr));
        let value = if must_be_important && !self.value.contains('!') {
            format!("{} !important", self.value)
        } else {
            self.value.to_owned()
        };
        Ok(vec![self.style_with(property, Some(&value))])
    }

    fn is_empty(&self) -> bool {
        self.value.trim().is_empty()
    }

    fn is_valid_attribute(&self) -> bool {
        self.attr.is_some_and(|attr| {
            attr.is_property() && pending(attr.name(), self.value).is_some()
                || Value::parse(attr, self.value, ValueSyntax::Attribute).is_some()
        })
    }

    fn is_valid_css(&self) -> bool {
        self.property.is_some_and(|property| {
            let declaration = format!("{property}: {}", self.value);
            is_one_declaration(property, self.value)
                && DeclarationBlock::parse_attribute(&declaration, self.element).len() > 0
        })
    }

    /// All that the sheets and the `style` say of the element.
    fn style_over_attributes(
        &self,
        id: ElementId,
        cascade: &mut Cascade,
    ) -> Result<Arc<DeclaredStyle>> {
        let parse = |text| Box::new(DeclarationBlock::parse_attribute(text, self.element));
        let own = ElementDeclarations {
            attributes: Arc::default(),
            inline: self.element.attribute("style").map(parse),
        };
        cascade.declared_style(id, &own)
    }

    /// The element's `style` without what it said of a property, and with a new value last.
    fn style_with(&self, property: &str, value: Option<&str>) -> WrittenAttribute {
        let old_style = self.element.attribute("style").unwrap_or_default();
        let mut declarations = RawDeclaration::parse_list(&mut Parser::new(old_style));
        declarations.retain(|declaration| *declaration.name != *property);
        declarations.extend(value.map(|value| RawDeclaration::new(property, value)));

        let mut style = String::new();
        for RawDeclaration { name, text } in declarations {
            // Writing to a string cannot fail.
            _ = cssparser::serialize_identifier(&name, &mut style);
            style.extend([": ", &text, "; "]);
        }
        WrittenAttribute {
            name: "style".into(),
            value: style,
        }
    }
}

/// Whether an attribute is one that other elements have, such as the `scale` of a filter primitive,
/// where this element has a property of that name.
fn is_namesake_of_property(attr: Attr, element: &Element) -> bool {
    let is_of_text = element.tag() == Tag::Text && matches!(attr.name(), "x" | "y" | "rotate");
    !attr.is_property() && is_property(attr.name()) && element.is_rendered() && !is_of_text
}

fn is_property(name: &str) -> bool {
    let families = ["--", "animation", "transition", "color-scheme"];
    families.iter().any(|family| name.starts_with(family))
        || !longhands(&name.to_ascii_lowercase()).is_empty()
}

/// Whether a value neither ends its declaration early nor runs on into the next.
fn is_one_declaration(property: &str, value: &str) -> bool {
    const NEXT: &str = "next";

    let text = format!("{property}: {value}; {NEXT}: 0");
    match RawDeclaration::parse_list(&mut Parser::new(&text)).as_slice() {
        [own, next] => *own.name == *property && *next.name == *NEXT && *next.text == *"0",
        _ => false,
    }
}
