//! Entity references: those of XML, of the document's own DTD, and of HTML.
//! External entities are never read.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::base::error::{Error, Result, quote};
use crate::base::limits;

/// A reference takes time even when it expands to nothing. It counts as this many bytes.
const COST_OF_REFERENCE: usize = 16;

#[derive(Default)]
pub struct Entities {
    /// The replacement text of each, or `None` for an external entity.
    declared: FxHashMap<String, Option<Rc<str>>>,
    expanded_bytes: usize,
}

/// What a reference stands for.
pub enum Replacement {
    Character(char),
    Characters(&'static str),
    /// Declared text, which may hold markup and more references.
    Markup(Rc<str>),
    External,
}

impl Entities {
    /// Learns the general entities in the text of a `<!DOCTYPE>` (XML 1.0 §4.2).
    pub fn declare(&mut self, doctype: &str) {
        let mut rest = doctype;
        while let Some((_, declaration)) = rest.split_once("<!") {
            rest = if let Some(comment) = declaration.strip_prefix("--") {
                comment.split_once("-->").map_or("", |(_, after)| after)
            } else if let Some(entity) = declaration.strip_prefix("ENTITY") {
                self.declare_entity(entity)
            } else {
                declaration
            };
        }
    }

    /// Reads what follows `<!ENTITY`, and returns the text after its value.
    fn declare_entity<'a>(&mut self, text: &'a str) -> &'a str {
        let Some((name, definition)) = text.trim_start().split_once(char::is_whitespace) else {
            return text;
        };
        let literal = split_quoted(definition.trim_start());

        // Of two declarations of one name, the first is binding.
        self.declared
            .entry(name.to_owned())
            .or_insert_with(|| literal.map(|(value, _)| replacement_text(value).into()));
        literal.map_or(text, |(_, after)| after)
    }

    /// What `&name;` stands for, when it is `depth` references deep.
    pub fn replace(&mut self, name: &str, depth: usize) -> Result<Replacement> {
        let reference = || quote(&format!("&{name};"));

        if let Some(number) = name.strip_prefix('#') {
            return character(number)
                .map(Replacement::Character)
                .ok_or_else(|| Error::malformed(format!("{} is not a character", reference())));
        }

        let is_predefined = matches!(name, "lt" | "gt" | "amp" | "quot" | "apos");
        match self.declared.get(name).filter(|_| !is_predefined) {
            Some(Some(text)) => {
                self.expanded_bytes += text.len() + COST_OF_REFERENCE;
                limits::ENTITY_BYTES.check(self.expanded_bytes)?;
                limits::ENTITY_NESTING.check(depth)?;
                Ok(Replacement::Markup(text.clone()))
            }
            Some(None) => Ok(Replacement::External),
            None => match quick_xml::escape::resolve_html5_entity(name) {
                Some(text) => Ok(Replacement::Characters(text)),
                None => Err(Error::malformed(format!(
                    "the entity {} is not declared",
                    reference()
                ))),
            },
        }
    }

    /// Appends the normalized value of an attribute (XML 1.0 §3.3.3).
    /// An `&` that starts no reference is kept.
    pub fn expand_attribute(&mut self, raw: &str, depth: usize, out: &mut String) -> Result<()> {
        let is_special = |byte: u8| matches!(byte, b'&' | b'\t' | b'\n' | b'\r');

        let mut rest = raw;
        while let Some(index) = rest.bytes().position(is_special) {
            let special = rest.as_bytes()[index];
            out.push_str(&rest[..index]);
            rest = &rest[index + 1..];

            match special {
                b'&' => match split_reference(rest) {
                    Some((name, after)) => {
                        self.expand_reference(name, depth, out)?;
                        rest = after;
                    }
                    None => out.push('&'),
                },
                b'\r' if rest.starts_with('\n') => {}
                _ => out.push(' '),
            }
        }
        out.push_str(rest);
        Ok(())
    }

    fn expand_reference(&mut self, name: &str, depth: usize, out: &mut String) -> Result<()> {
        match self.replace(name, depth)? {
            Replacement::Character(character) => out.push(character),
            Replacement::Characters(text) => out.push_str(text),
            Replacement::Markup(text) => self.expand_attribute(&text, depth + 1, out)?,
            Replacement::External => {}
        }
        Ok(())
    }
}

/// Character references in an entity's value are expanded where it is declared, and references to
/// other entities only where it is used (XML 1.0 §4.5). So `&#60;g/>` declares an element.
fn replacement_text(value: &str) -> String {
    let mut text = String::with_capacity(value.len());
    let mut rest = value;
    while let Some((before, after)) = rest.split_once("&#") {
        text.push_str(before);
        let reference =
            split_reference(after).and_then(|(number, after)| Some((character(number)?, after)));

        match reference {
            Some((character, after)) => {
                text.push(character);
                rest = after;
            }
            // It is reported if the entity is ever used.
            None => {
                text.push_str("&#");
                rest = after;
            }
        }
    }
    text + rest
}

/// The character that `&#number;` names.
fn character(number: &str) -> Option<char> {
    let code = match number.strip_prefix(['x', 'X']) {
        Some(hexadecimal) => u32::from_str_radix(hexadecimal, 16),
        None => number.parse(),
    };
    char::from_u32(code.ok()?)
}

/// Splits what follows an `&` into a name and the text after its semicolon.
fn split_reference(text: &str) -> Option<(&str, &str)> {
    let length = text.find(|c: char| !(c.is_alphanumeric() || "#_-.:".contains(c)))?;
    let after = text[length..].strip_prefix(';')?;
    (length > 0).then(|| (&text[..length], after))
}

/// Splits text that starts with a quoted literal into that literal and the text after it.
fn split_quoted(text: &str) -> Option<(&str, &str)> {
    let mark = text
        .chars()
        .next()
        .filter(|mark| matches!(mark, '"' | '\''))?;
    text[1..].split_once(mark)
}
