//! Entity references: those of XML, of the document's own DTD, and of HTML. External entities are never read.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::error::{Error, Result, quote};
use crate::limits;

#[derive(Default)]
pub struct Entities {
    /// `None` for an external entity.
    declared: FxHashMap<String, Option<Rc<str>>>,
    expanded: usize,
}

pub enum Replacement {
    Character(char),
    Characters(&'static str),
    /// Declared text, which may hold markup and more references.
    Markup(Rc<str>),
    External,
}

impl Entities {
    /// Learns the general entities in the text of a `<!DOCTYPE>`.
    pub fn declare(&mut self, doctype: &str) {
        let mut rest = doctype;
        while let Some(start) = rest.find("<!") {
            rest = &rest[start..];
            if let Some(comment) = rest.strip_prefix("<!--") {
                rest = comment.split_once("-->").map_or("", |(_, after)| after);
                continue;
            }
            let declaration = rest.strip_prefix("<!ENTITY").map(str::trim_start);
            rest = &rest[2..];
            let Some((name, value)) = declaration.and_then(|text| text.split_once(char::is_whitespace)) else {
                continue;
            };
            let value = value.trim_start();
            let mark = value.chars().next().filter(|mark| matches!(mark, '"' | '\''));
            let literal = mark.and_then(|mark| value[1..].split_once(mark));
            rest = literal.map_or(rest, |(_, after)| after);
            self.declared.entry(name.to_owned()).or_insert(literal.map(|(text, _)| text.into()));
        }
    }

    /// What `&name;` stands for, when it is `depth` references deep.
    pub fn replace(&mut self, name: &str, depth: usize) -> Result<Replacement> {
        if let Some(number) = name.strip_prefix('#') {
            let code =
                number.strip_prefix(['x', 'X']).map_or_else(|| number.parse(), |hex| u32::from_str_radix(hex, 16));
            let fault = || Error::malformed(format!("{} is not a character", quote(&format!("&{name};"))));
            return code.ok().and_then(char::from_u32).map(Replacement::Character).ok_or_else(fault);
        }
        match self.declared.get(name).filter(|_| !matches!(name, "lt" | "gt" | "amp" | "quot" | "apos")) {
            Some(Some(text)) => {
                // A reference costs time even when it expands to nothing.
                self.expanded += text.len() + 16;
                limits::ENTITY_BYTES.check(self.expanded)?;
                limits::NESTING.check(depth * 8)?;
                Ok(Replacement::Markup(text.clone()))
            }
            Some(None) => Ok(Replacement::External),
            None => quick_xml::escape::resolve_html5_entity(name)
                .map(Replacement::Characters)
                .ok_or_else(|| Error::malformed(format!("the entity {} is not declared", quote(&format!("&{name};"))))),
        }
    }

    /// Appends the normalized value of an attribute (XML 1.0 §3.3.3). An `&` that starts no reference is kept.
    pub fn expand_attribute(&mut self, raw: &str, depth: usize, out: &mut String) -> Result<()> {
        let mut rest = raw;
        while let Some(index) = rest.bytes().position(|byte| matches!(byte, b'&' | b'\t' | b'\n' | b'\r')) {
            let (mark, after) = (rest.as_bytes()[index], &rest[index + 1..]);
            out.push_str(&rest[..index]);
            let length = after.find(|c: char| !(c.is_alphanumeric() || "#_-.:".contains(c))).unwrap_or(after.len());
            rest = after;
            match mark {
                b'&' if length > 0 && after[length..].starts_with(';') => {
                    rest = &after[length + 1..];
                    match self.replace(&after[..length], depth)? {
                        Replacement::Character(c) => out.push(c),
                        Replacement::Characters(text) => out.push_str(text),
                        Replacement::Markup(text) => self.expand_attribute(&text, depth + 1, out)?,
                        Replacement::External => {}
                    }
                }
                b'&' => out.push('&'),
                b'\r' if after.starts_with('\n') => {}
                _ => out.push(' '),
            }
        }
        out.push_str(rest);
        Ok(())
    }
}
