//! Declarations: the `name: value` pairs of a rule or of a `style` attribute.

use std::sync::Arc;

use cssparser::{Delimiter, ParseError, Parser};

use super::shorthand;
use crate::error::{Position, Warnings, quote};
use crate::value::{Attr, Pending, Source, Value};

#[derive(Clone, Debug, PartialEq)]
pub enum Declaration {
    Value(Attr, Value),
    /// A custom property. `color-scheme` is kept as one, because `light-dark()` is substituted as `var()` is.
    Variable(Arc<str>, Arc<str>),
    /// An `animation` or `transition` property, as text. The animation module reads these.
    Timing(Arc<str>, Arc<str>),
}

#[derive(Clone, Debug, Default)]
pub struct Declarations {
    pub normal: Vec<Declaration>,
    pub important: Vec<Declaration>,
    /// A warning for each known property whose value could not be read.
    ignored: Vec<String>,
}

impl Declarations {
    pub fn parse(text: &str) -> Self {
        let mut declarations = Self::default();
        for (name, value) in each_declaration(text) {
            declarations.add(&name, value);
        }
        declarations
    }

    /// The `style` attribute of an SVG element, where browsers take a bare number as a length in pixels.
    pub fn parse_attribute(text: &str) -> Self {
        let mut declarations = Self::default();
        for (name, value) in each_declaration(text) {
            let known = declarations.ignored.len();
            if !declarations.add(&name, value) && crate::syntax::number(value).is_some() {
                declarations.ignored.truncate(known);
                declarations.add(&name, &format!("{value}px"));
            }
        }
        declarations
    }

    /// Adds what a declaration means. Returns false if it is not valid, or the property is unknown.
    pub fn add(&mut self, name: &str, text: &str) -> bool {
        let flagged = text.rsplit_once('!').filter(|(_, flag)| flag.trim().eq_ignore_ascii_case("important"));
        let (text, list) = match flagged {
            Some((text, _)) => (text.trim(), &mut self.important),
            None => (text.trim(), &mut self.normal),
        };
        let before = list.len();
        let lower = name.to_ascii_lowercase();
        // Browsers keep the -webkit- names as aliases.
        let property = lower.strip_prefix("-webkit-").unwrap_or(&lower);
        if name.starts_with("--") || property == "color-scheme" {
            list.push(Declaration::Variable(name.into(), text.into()));
        } else if property.starts_with("animation") || property.starts_with("transition") {
            list.push(Declaration::Timing(property.into(), text.into()));
        } else {
            let values = shorthand::expand(property, text, Source::Css).unwrap_or_default();
            if values.is_empty() && !text.is_empty() && shorthand::expand(property, "initial", Source::Css).is_some() {
                self.ignored.push(format!("{} is not a valid or supported {property}, so it is ignored", quote(text)));
            }
            list.extend(values.into_iter().map(|(attr, value)| Declaration::Value(attr, value)));
        }
        list.len() > before
    }

    /// Warns of what has been ignored since the last call.
    pub fn report(&mut self, at: Position, warnings: &mut Warnings) {
        self.ignored.drain(..).for_each(|message| warnings.add(at, message));
    }
}

/// A value that has to wait for its element, if it has a function that is substituted.
pub(super) fn pending(property: &str, text: &str) -> Option<Value> {
    super::variables::has_substitution(text)
        .then(|| Value::Pending(Arc::new(Pending { property: property.to_owned(), text: text.to_owned() })))
}

fn each_declaration(text: &str) -> impl Iterator<Item = (String, &str)> {
    let mut input = Parser::new(text);
    std::iter::from_fn(move || (!input.is_exhausted()).then(|| next_declaration(&mut input))).flatten()
}

/// Consumes up to and including the next semicolon, and returns what was there if it has the form of a declaration.
pub(super) fn next_declaration<'a>(input: &mut Parser<'a>) -> Option<(String, &'a str)> {
    let declaration = input.parse_until_after(Delimiter::Semicolon, |input| {
        let name = input.expect_ident()?.to_string();
        input.expect_colon()?;
        Ok::<_, ParseError<()>>((name, rest(input)))
    });
    declaration.ok()
}

/// The source text of all that remains, without comments at either end.
pub(super) fn rest<'a>(input: &mut Parser<'a>) -> &'a str {
    input.skip_whitespace();
    let start = input.position();
    let mut end = start;
    while let Ok(token) = input.next() {
        use cssparser::Token::{CurlyBracketBlock, Function, ParenthesisBlock, SquareBracketBlock};
        if matches!(token, Function(_) | ParenthesisBlock | SquareBracketBlock | CurlyBracketBlock) {
            let _ = input.parse_nested_block(|_| Ok::<_, ParseError<()>>(()));
        }
        end = input.position();
    }
    input.slice(start..end)
}
