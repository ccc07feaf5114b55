//! Custom properties, and the substitution of `var()` (CSS Variables 1 §3) and `light-dark()`.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use cssparser::{Delimiter, ParseError, Parser, Token};
use rustc_hash::FxHashMap;

use super::raw::{RawDeclaration, read_block, remaining_text};
use crate::base::error::Result;
use crate::base::limits;
use crate::css::value::{CssColor, CustomSyntax, CustomValue, PendingValue, Value};

const CURRENT_COLOR: &str = "currentcolor";

/// Stands on the root for a variable that events set. Each element that reads the variable has its
/// value under [`outside_name`], so a new value changes nothing that the rest of the document inherits.
pub const FROM_OUTSIDE: &str = "-svgplay-from-outside";

/// No custom property has this name, since it does not start with `--`.
pub fn outside_name(name: &str) -> String {
    format!("outside{name}")
}

/// The custom properties that one element declares, already substituted, in front of those that it
/// inherits.
#[derive(Debug)]
pub struct Variables {
    /// `None` for a property that is invalid, as one in a cycle is.
    own: FxHashMap<Arc<str>, Option<Arc<str>>>,
    inherited: Option<Arc<Variables>>,
    /// The names of `own` that children do not inherit.
    uninherited: Vec<Arc<str>>,
    globals: Arc<VariableGlobals>,
}

/// What all the variables of a document share.
#[derive(Debug)]
struct VariableGlobals {
    registrations: Registrations,
    prefers_dark: bool,
    /// So that whoever drives the variables can report the limit.
    overflowed: AtomicBool,
}

/// What `@property` says of a custom property.
#[derive(Clone, Debug)]
pub struct Registration {
    pub syntax: CustomSyntax,
    pub inherits: bool,
    pub initial: Option<Arc<str>>,
}

pub type Registrations = FxHashMap<Arc<str>, Registration>;

/// A value that has to wait for its element, if it has a function that is substituted.
pub fn pending(property: &str, text: &str) -> Option<Value> {
    (has_substitution(text) || derives_from_current_color(text)).then(|| {
        Value::Pending(Arc::new(PendingValue {
            property: property.to_owned(),
            text: text.to_owned(),
        }))
    })
}

/// Whether a colour is mixed from `currentColor`, or is relative to it.
fn derives_from_current_color(text: &str) -> bool {
    if !text.contains('(') || text.starts_with("url(") {
        return false;
    }
    let text = text.to_ascii_lowercase();
    text.contains(CURRENT_COLOR) && (text.contains("color-mix(") || text.contains("from "))
}

/// Writes out the `currentColor` that another colour derives from.
pub fn with_current_color(text: String, color: impl FnOnce() -> CssColor) -> String {
    if !derives_from_current_color(&text) {
        return text;
    }
    text.to_ascii_lowercase()
        .replace(CURRENT_COLOR, &color().to_string())
}

pub fn has_substitution(text: &str) -> bool {
    let ends_with = |bytes: &[u8], name: &[u8]| {
        bytes
            .rchunks(name.len())
            .next()
            .is_some_and(|end| end.eq_ignore_ascii_case(name))
    };

    text.match_indices('(').any(|(index, _)| {
        let before = &text.as_bytes()[..index];
        ends_with(before, b"var") || ends_with(before, b"light-dark")
    })
}

/// One element's substitutions. Its own declarations may refer to each other in any order.
struct Substitution<'a> {
    variables: &'a Variables,
    /// Declarations not yet substituted.
    waiting: FxHashMap<&'a str, &'a str>,
    done: FxHashMap<Arc<str>, Option<Arc<str>>>,
    bytes: usize,
}

impl Variables {
    pub fn root(prefers_dark: bool, registrations: Registrations) -> Arc<Self> {
        Arc::new(Self {
            own: FxHashMap::default(),
            inherited: None,
            uninherited: Vec::new(),
            globals: Arc::new(VariableGlobals {
                registrations,
                prefers_dark,
                overflowed: AtomicBool::new(false),
            }),
        })
    }

    /// The variables of a child that has these declarations, of which the later win.
    pub fn with(self: &Arc<Self>, declarations: &[RawDeclaration]) -> Arc<Self> {
        if declarations.is_empty() && self.uninherited.is_empty() {
            return self.clone();
        }

        let mut substitution = Substitution::new(self);
        for name in &self.uninherited {
            substitution.done.insert(name.clone(), self.initial(name));
        }
        for RawDeclaration { name, text } in declarations {
            substitution.waiting.insert(name, text);
        }

        let mut uninherited = Vec::new();
        for RawDeclaration { name, .. } in declarations {
            substitution.variable(name, 0);
            if !self.is_inherited(name) {
                uninherited.push(name.clone());
            }
        }

        Arc::new(Self {
            own: substitution.done,
            inherited: Some(self.clone()),
            uninherited,
            globals: self.globals.clone(),
        })
    }

    /// Whether two children of one parent have the same values.
    pub fn agrees_with_sibling(&self, other: &Self) -> bool {
        self.own == other.own
    }

    /// The value of a custom property, as it is animated. One that is invalid is `none`.
    pub fn value(&self, name: &str) -> Value {
        let text = Substitution::new(self).variable(name, 0);
        text.map_or(Value::NONE, |text| self.typed(name, text.to_string()))
    }

    /// Parses a text as a value of a custom property.
    pub fn typed(&self, name: &str, text: String) -> Value {
        let registration = self.globals.registrations.get(name);
        let syntax = registration.map(|registered| registered.syntax.clone());
        Value::Custom(Arc::new(CustomValue {
            text,
            syntax: syntax.unwrap_or_default(),
        }))
    }

    /// `None` if a variable is missing and has no fallback.
    pub fn substitute(&self, text: &str) -> Option<String> {
        Substitution::new(self).text(text, 0)
    }

    /// Fails if any substitution in the document has grown too large.
    pub fn check(&self) -> Result<()> {
        if self.globals.overflowed.load(Ordering::Relaxed) {
            Err(limits::VARIABLE_BYTES.error())
        } else {
            Ok(())
        }
    }

    fn get(&self, name: &str) -> Option<Arc<str>> {
        let mut scopes =
            std::iter::successors(Some(self), |variables| variables.inherited.as_deref());
        match scopes.find_map(|variables| variables.own.get(name)) {
            Some(value) => value.clone(),
            None => self.initial(name),
        }
    }

    fn initial(&self, name: &str) -> Option<Arc<str>> {
        self.globals.registrations.get(name)?.initial.clone()
    }

    fn is_inherited(&self, name: &str) -> bool {
        let registration = self.globals.registrations.get(name);
        registration.is_none_or(|registration| registration.inherits)
    }

    /// What a child's declaration computes to, given its substituted text (CSS Properties and
    /// Values API 1 §2.4).
    fn compute(&self, name: &str, text: Option<String>) -> Option<Arc<str>> {
        let registration = self.globals.registrations.get(name);
        let unset = || {
            if self.is_inherited(name) {
                self.get(name)
            } else {
                self.initial(name)
            }
        };

        match (text.as_deref(), registration) {
            (Some("initial"), _) => self.initial(name),
            (Some("inherit"), _) => self.get(name),
            (Some("unset"), _) | (None, Some(_)) => unset(),
            (Some(text), Some(registered)) if !registered.syntax.accepts(text) => unset(),
            (text, _) => text.map(Arc::from),
        }
    }
}

impl<'a> Substitution<'a> {
    fn new(variables: &'a Variables) -> Self {
        Self {
            variables,
            waiting: FxHashMap::default(),
            done: FxHashMap::default(),
            bytes: 0,
        }
    }

    fn variable(&mut self, name: &str, depth: usize) -> Option<Arc<str>> {
        if let Some(text) = self.waiting.remove(name) {
            // While it is being worked out it is invalid, which is what a cycle finds.
            self.done.insert(name.into(), None);
            let text = self.text(text, depth + 1);
            let value = self.variables.compute(name, text);
            self.done.insert(name.into(), value);
        }

        let own = self.done.get(name).cloned();
        let value = own.unwrap_or_else(|| self.variables.get(name))?;
        if *value == *FROM_OUTSIDE {
            return self.variable(&outside_name(name), depth);
        }
        Some(value)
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
        if !limits::CSS_NESTING.allows(depth)
            || self.variables.globals.overflowed.load(Ordering::Relaxed)
        {
            return None;
        }
        loop {
            let start = input.position();
            let Ok(token) = input.next_including_whitespace_and_comments().cloned() else {
                return Some(());
            };
            let source = input.slice_from(start);

            match token {
                Token::Function(name) if name.eq_ignore_ascii_case("var") => {
                    read_block(input, |input| self.reference(input, depth + 1, out))??;
                }
                Token::Function(name) if name.eq_ignore_ascii_case("light-dark") => {
                    read_block(input, |input| self.light_or_dark(input, depth + 1, out))??;
                }
                Token::Function(_) | Token::ParenthesisBlock => {
                    out.push_str(source);
                    read_block(input, |input| self.copy(input, depth + 1, out))??;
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
            self.variables
                .globals
                .overflowed
                .store(true, Ordering::Relaxed);
            return None;
        }

        // The space keeps `var(--n)px` as the two tokens that it is.
        out.extend([&value, " "]);
        Some(())
    }

    fn light_or_dark(&mut self, input: &mut Parser, depth: usize, out: &mut String) -> Option<()> {
        let scheme = self.variable("color-scheme", depth).unwrap_or_default();
        let dark = scheme.contains("dark")
            && (self.variables.globals.prefers_dark || !scheme.contains("light"));

        let light = input
            .parse_until_after(Delimiter::Comma, |input| {
                Ok::<_, ParseError<()>>(remaining_text(input))
            })
            .ok()?;

        let chosen = if dark { remaining_text(input) } else { light };
        self.copy(&mut Parser::new(chosen), depth, out)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn substitute(declarations: &[(&str, &str)], text: &str) -> Option<String> {
        let declarations: Vec<_> = declarations
            .iter()
            .map(|&(name, text)| RawDeclaration::new(name, text))
            .collect();
        Variables::root(true, Registrations::default())
            .with(&declarations)
            .substitute(text)
            .map(|text| text.replace(' ', ""))
    }

    #[test]
    fn variables_refer_to_each_other_in_any_order() {
        assert_eq!(
            substitute(&[("--a", "f(var(--b))"), ("--b", "2")], "g(var(--a))").unwrap(),
            "g(f(2))"
        );
    }

    #[test]
    fn a_cycle_is_invalid_and_takes_the_fallback() {
        let cycle = [("--a", "var(--b)"), ("--b", "var(--a)")];
        assert_eq!(substitute(&cycle, "var(--a)"), None);
        assert_eq!(substitute(&cycle, "var(--a, red)").unwrap(), "red");
    }

    #[test]
    fn light_dark_is_dark_only_where_the_document_allows_it() {
        assert_eq!(
            substitute(&[], "light-dark(white, black)").unwrap(),
            "white"
        );

        assert_eq!(
            substitute(
                &[("color-scheme", "light dark")],
                "light-dark(white, black)"
            )
            .unwrap(),
            "black"
        );
    }
}
