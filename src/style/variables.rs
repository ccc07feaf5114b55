//! Custom properties, and the substitution of `var()` and `light-dark()`.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use cssparser::{Delimiter, ParseError, Parser, Token};
use rustc_hash::FxHashMap;

use super::declaration::rest;
use crate::error::Result;
use crate::limits;

/// The custom properties that one element declares, already substituted, in front of those that it inherits.
#[derive(Debug)]
pub struct Variables {
    /// `None` for a property that is invalid, as one in a cycle is.
    own: FxHashMap<Arc<str>, Option<Arc<str>>>,
    inherited: Option<Arc<Variables>>,
    prefers_dark: bool,
    /// Shared by all the variables of a document, so that whoever drives them can report the limit.
    overflowed: Arc<AtomicBool>,
}

pub fn has_substitution(text: &str) -> bool {
    let calls = |name: &str| {
        let before = |(index, _): (usize, &str)| text.as_bytes()[..index].rchunks(name.len()).next();
        text.match_indices('(').filter_map(before).any(|word| word.eq_ignore_ascii_case(name.as_bytes()))
    };
    calls("var") || calls("light-dark")
}

/// One element's substitutions. Its own declarations may refer to each other in any order.
struct Expansion<'a> {
    scope: &'a Variables,
    /// Declarations not yet substituted.
    waiting: FxHashMap<&'a str, &'a str>,
    done: FxHashMap<Arc<str>, Option<Arc<str>>>,
    bytes: usize,
}

impl Variables {
    pub fn root(prefers_dark: bool) -> Arc<Self> {
        Arc::new(Self { own: FxHashMap::default(), inherited: None, prefers_dark, overflowed: Arc::default() })
    }

    /// The variables of a child that has these declarations, of which the later win.
    pub fn with(self: &Arc<Self>, declarations: &[(Arc<str>, Arc<str>)]) -> Arc<Self> {
        if declarations.is_empty() {
            return self.clone();
        }
        let mut expansion = Expansion::new(self);
        expansion.waiting = declarations.iter().map(|(name, text)| (&**name, &**text)).collect();
        expansion.waiting.retain(|_, text| !matches!(*text, "inherit" | "unset"));
        declarations.iter().for_each(|(name, _)| drop(expansion.variable(name, 0)));
        let (inherited, overflowed) = (Some(self.clone()), self.overflowed.clone());
        Arc::new(Self { own: expansion.done, inherited, prefers_dark: self.prefers_dark, overflowed })
    }

    /// `None` if a variable is missing and has no fallback.
    pub fn substitute(&self, text: &str) -> Option<String> {
        Expansion::new(self).text(text, 0)
    }

    /// Fails if any substitution in the document has grown too large.
    pub fn check(&self) -> Result<()> {
        if self.overflowed.load(Ordering::Relaxed) { Err(limits::VARIABLE_BYTES.error()) } else { Ok(()) }
    }

    fn get(&self, name: &str) -> Option<Arc<str>> {
        let mut scopes = std::iter::successors(Some(self), |scope| scope.inherited.as_deref());
        scopes.find_map(|scope| scope.own.get(name))?.clone()
    }
}

impl<'a> Expansion<'a> {
    fn new(scope: &'a Variables) -> Self {
        Self { scope, waiting: FxHashMap::default(), done: FxHashMap::default(), bytes: 0 }
    }

    fn variable(&mut self, name: &str, depth: usize) -> Option<Arc<str>> {
        if let Some(text) = self.waiting.remove(name) {
            // While it is being worked out it is invalid, which is what a cycle finds.
            self.done.insert(name.into(), None);
            let value = self.text(text, depth + 1).filter(|text| text != "initial").map(Arc::from);
            self.done.insert(name.into(), value);
        }
        self.done.get(name).cloned().unwrap_or_else(|| self.scope.get(name))
    }

    fn text(&mut self, text: &str, depth: usize) -> Option<String> {
        if !has_substitution(text) {
            return Some(text.to_owned());
        }
        let mut out = String::new();
        self.copy(&mut Parser::new(text), depth, &mut out)?;
        Some(out)
    }

    fn copy(&mut self, input: &mut Parser, depth: usize, out: &mut String) -> Option<()> {
        if !limits::CSS_NESTING.allows(depth) || self.scope.overflowed.load(Ordering::Relaxed) {
            return None;
        }
        loop {
            let start = input.position();
            let Ok(token) = input.next_including_whitespace_and_comments().cloned() else { return Some(()) };
            let source = input.slice_from(start);
            let mut nested = |act: &mut dyn FnMut(&mut Parser) -> Option<()>| {
                let done = input.parse_nested_block(|input| Ok::<_, ParseError<()>>((act(input), rest(input)).0));
                done.ok().flatten()
            };
            match token {
                Token::Function(name) if name.eq_ignore_ascii_case("var") => {
                    nested(&mut |input| self.reference(input, depth + 1, out))?;
                }
                Token::Function(name) if name.eq_ignore_ascii_case("light-dark") => {
                    nested(&mut |input| self.light_or_dark(input, depth + 1, out))?;
                }
                Token::Function(_) | Token::ParenthesisBlock => {
                    out.push_str(source);
                    nested(&mut |input| self.copy(input, depth + 1, out))?;
                    out.push(')');
                }
                _ => out.push_str(source),
            }
        }
    }

    fn reference(&mut self, input: &mut Parser, depth: usize, out: &mut String) -> Option<()> {
        let name = input.expect_ident_cloned().ok()?;
        let Some(value) = self.variable(&name, depth) else {
            input.expect_comma().ok()?;
            return self.copy(input, depth, out);
        };
        self.bytes += value.len();
        if !limits::VARIABLE_BYTES.allows(self.bytes) {
            self.scope.overflowed.store(true, Ordering::Relaxed);
            return None;
        }
        // The space keeps `var(--n)px` as the two tokens that it is.
        out.extend([&value, " "]);
        Some(())
    }

    fn light_or_dark(&mut self, input: &mut Parser, depth: usize, out: &mut String) -> Option<()> {
        let scheme = self.variable("color-scheme", depth).unwrap_or_default();
        let dark = scheme.contains("dark") && (self.scope.prefers_dark || !scheme.contains("light"));
        let light = input.parse_until_after(Delimiter::Comma, |input| Ok::<_, ParseError<()>>(rest(input))).ok()?;
        let chosen = if dark { rest(input) } else { light };
        self.copy(&mut Parser::new(chosen), depth, out)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn substitute(declarations: &[(&str, &str)], text: &str) -> Option<String> {
        let declarations: Vec<_> = declarations.iter().map(|&(name, text)| (name.into(), text.into())).collect();
        Variables::root(true).with(&declarations).substitute(text).map(|text| text.replace(' ', ""))
    }

    #[test]
    fn variables_refer_to_each_other_in_any_order() {
        assert_eq!(substitute(&[("--a", "f(var(--b))"), ("--b", "2")], "g(var(--a))").unwrap(), "g(f(2))");
    }

    #[test]
    fn a_cycle_is_invalid_and_takes_the_fallback() {
        let cycle = [("--a", "var(--b)"), ("--b", "var(--a)")];
        assert_eq!(substitute(&cycle, "var(--a)"), None);
        assert_eq!(substitute(&cycle, "var(--a, red)").unwrap(), "red");
    }

    #[test]
    fn light_dark_is_dark_only_where_the_document_allows_it() {
        assert_eq!(substitute(&[], "light-dark(white, black)").unwrap(), "white");
        assert_eq!(substitute(&[("color-scheme", "light dark")], "light-dark(white, black)").unwrap(), "black");
    }
}
