//! All of a document's style sheets, parsed once into one list of rules.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use cssparser::{Delimiter, ParseError, Parser, Token as Css};
use rustc_hash::FxHashMap;

use super::conditions::{Environment, supports};
use super::declaration::{Declarations, next_declaration, rest};
use super::selector::{self, Selector, Selectors};
use crate::document::{Dom, Links, decode_style_sheet};
use crate::error::{Position, Result, Warnings, quote};
use crate::limits;
use crate::syntax::{Token, by_commas, tokenize};

#[derive(Debug, Default)]
pub struct Sheet {
    pub(super) rules: Vec<Rule>,
    /// Indices of `rules`, by [`selector::key`].
    pub(super) index: FxHashMap<String, Vec<usize>>,
    keyframes: FxHashMap<String, Vec<Keyframes>>,
    /// Each media query list, with the one that it is nested in.
    media: Vec<(Vec<Token>, Option<usize>)>,
    pub font_faces: Vec<FontFace>,
    /// The initial values that `@property` gives.
    pub registered: Vec<(Arc<str>, Arc<str>)>,
    /// Whether any selector looks at the pointer or the focus.
    pub is_interactive: bool,
}

#[derive(Debug)]
pub(super) struct Rule {
    pub selector: Selector,
    pub declarations: Arc<Declarations>,
    pub media: Option<usize>,
    /// The cascade layer's rank. Rules in no layer have the highest.
    pub layer: usize,
}

#[derive(Debug)]
pub struct Keyframes {
    /// In source order, each with its offsets from 0 to 1.
    pub frames: Vec<(Vec<f64>, Declarations)>,
    pub position: Position,
    media: Option<usize>,
}

#[derive(Debug)]
pub struct FontFace {
    pub descriptors: FxHashMap<String, String>,
    /// The folder of the linked sheet that it is in.
    pub folder: Option<PathBuf>,
    pub position: Position,
}

impl Sheet {
    pub fn load(dom: &Dom, links: &Links, warnings: &mut Warnings) -> Result<Self> {
        let mut loader = Loader { sheet: Self::default(), links, warnings, layers: Vec::new(), importing: Vec::new() };
        let top = |position| Scope {
            position,
            linked: false,
            folder: None,
            media: None,
            layer: usize::MAX,
            parent: None,
            depth: 0,
        };
        for instruction in &dom.sheet_instructions {
            let Some(url) = instruction.attribute("href") else { continue };
            let kind = instruction.attribute("type");
            if instruction.attribute("alternate") == Some("yes") {
                continue;
            }
            if is_css(kind) {
                let media = instruction.attribute("media").map(|queries| loader.media(queries, None));
                loader.import(url, instruction.attribute("charset"), Scope { media, ..top(instruction.position) })?;
            } else {
                let message =
                    format!("a style sheet of type {} is not CSS, so it is left out", quote(kind.unwrap_or_default()));
                loader.warnings.add(instruction.position, message);
            }
        }
        for (_, element) in dom.elements().filter(|(_, element)| matches!(&*element.name, "style" | "link")) {
            let mut scope = top(element.position);
            scope.media = element.attribute("media").map(|queries| loader.media(queries, None));
            let is_sheet = element.attribute("rel").is_some_and(|rel| rel.trim().eq_ignore_ascii_case("stylesheet"));
            match (&*element.name, element.attribute("href")) {
                _ if !is_css(element.attribute("type")) => {}
                ("style", _) => loader.rules(&mut Parser::new(&element.text()), scope)?,
                ("link", Some(url)) if is_sheet => loader.import(url, element.attribute("charset"), scope)?,
                _ => {}
            }
        }
        Ok(loader.sheet)
    }

    /// Which of the media query lists hold.
    pub fn evaluate_media(&self, environment: &Environment) -> Vec<bool> {
        let mut results: Vec<bool> = Vec::with_capacity(self.media.len());
        for (queries, outer) in &self.media {
            results.push(outer.is_none_or(|outer| results[outer]) && environment.matches(queries));
        }
        results
    }

    pub fn keyframes(&self, name: &str, media: &[bool]) -> Option<&Keyframes> {
        self.keyframes.get(name)?.iter().rfind(|keyframes| keyframes.media.is_none_or(|index| media[index]))
    }
}

/// Whether a `type` attribute, which may be absent, allows CSS.
fn is_css(mime_type: Option<&str>) -> bool {
    let essence = mime_type.unwrap_or_default().split(';').next().unwrap_or_default().trim();
    essence.is_empty() || essence.eq_ignore_ascii_case("text/css")
}

struct Loader<'a> {
    sheet: Sheet,
    links: &'a Links,
    warnings: &'a mut Warnings,
    layers: Vec<String>,
    /// The text of each sheet that is being imported, to stop a cycle.
    importing: Vec<Arc<str>>,
}

/// What surrounds a rule.
#[derive(Clone, Copy)]
struct Scope<'a> {
    /// The element that holds the sheet or links to it.
    position: Position,
    linked: bool,
    folder: Option<&'a Path>,
    media: Option<usize>,
    layer: usize,
    parent: Option<&'a Selectors>,
    depth: usize,
}

impl Scope<'_> {
    fn locate(&self, input: &Parser) -> Position {
        match input.current_source_location() {
            at if self.linked || at.line == 0 => self.position,
            at => Position { line: self.position.line + at.line, column: at.column },
        }
    }
}

/// Runs `read` on the block that was just opened, however much of it `read` consumes.
fn block<T: Default>(input: &mut Parser, read: impl FnOnce(&mut Parser) -> Result<T>) -> Result<T> {
    let result = input.parse_nested_block(|input| Ok::<_, ParseError<()>>((read(input), rest(input)).0));
    result.unwrap_or_else(|_| Ok(T::default()))
}

/// The text before the next block or semicolon, and whether a block was opened.
fn prelude<'a>(input: &mut Parser<'a>, ends_at_semicolon: bool) -> (&'a str, bool) {
    let end = if ends_at_semicolon {
        Delimiter::CurlyBracketBlock | Delimiter::Semicolon
    } else {
        Delimiter::CurlyBracketBlock
    };
    let text = input.parse_until_before(end, |input| Ok::<_, ParseError<()>>(rest(input))).unwrap_or_default();
    (text, matches!(input.next(), Ok(Css::CurlyBracketBlock)))
}

impl Loader<'_> {
    fn import(&mut self, url: &str, charset: Option<&str>, scope: Scope) -> Result<()> {
        match self.links.fetch(url, scope.folder) {
            Ok(linked) => {
                let text: Arc<str> = decode_style_sheet(&linked.bytes, linked.charset.as_deref(), charset).into();
                if !self.importing.contains(&text) {
                    self.importing.push(text.clone());
                    let scope =
                        Scope { linked: true, folder: linked.folder.as_deref(), depth: scope.depth + 1, ..scope };
                    self.rules(&mut Parser::new(&text), scope)?;
                    self.importing.pop();
                }
            }
            Err(reason) => self.warnings.add(scope.position, format!("{reason}, so this style sheet is left out")),
        }
        self.links.check()
    }

    fn media(&mut self, queries: &str, outer: Option<usize>) -> usize {
        self.sheet.media.push((tokenize(queries).unwrap_or(vec![Token::Other]), outer));
        self.sheet.media.len() - 1
    }

    /// Reads rules, and inside a style rule, its declarations too.
    fn rules(&mut self, input: &mut Parser, scope: Scope) -> Result<()> {
        limits::CSS_NESTING.check(scope.depth).map_err(|error| error.at(scope.position))?;
        let inner = Scope { depth: scope.depth + 1, ..scope };
        let mut declarations = Declarations::default();
        loop {
            input.skip_whitespace();
            let (start, position) = (input.state(), scope.locate(input));
            match input.next().cloned() {
                Err(_) => return self.add_rule(declarations, scope),
                Ok(Css::CDO | Css::CDC) => {}
                Ok(Css::AtKeyword(name)) => {
                    self.add_rule(std::mem::take(&mut declarations), scope)?;
                    self.at_rule(&name.to_ascii_lowercase(), input, inner, position)?;
                }
                Ok(_) => {
                    input.reset(&start);
                    let (text, has_block) = prelude(input, scope.parent.is_some());
                    if !has_block {
                        next_declaration(&mut Parser::new(text)).map(|(name, value)| declarations.add(&name, value));
                        declarations.report(position, self.warnings);
                    } else if let Some(selectors) = selector::parse(text, scope.parent) {
                        self.sheet.is_interactive |=
                            [":hover", ":active", ":focus"].iter().any(|state| text.contains(state));
                        self.add_rule(std::mem::take(&mut declarations), scope)?;
                        block(input, |input| self.rules(input, Scope { parent: Some(&selectors), ..inner }))?;
                    } else {
                        self.warnings.add(
                            position,
                            format!("the selector {} is not valid, so its rule is ignored", quote(text)),
                        );
                    }
                }
            }
        }
    }

    fn add_rule(&mut self, declarations: Declarations, scope: Scope) -> Result<()> {
        if declarations.normal.is_empty() && declarations.important.is_empty() {
            return Ok(());
        }
        let declarations = Arc::new(declarations);
        for selector in scope.parent.map(Selectors::slice).unwrap_or_default() {
            self.sheet.index.entry(selector::key(selector)).or_default().push(self.sheet.rules.len());
            let (selector, declarations) = (selector.clone(), declarations.clone());
            self.sheet.rules.push(Rule { selector, declarations, media: scope.media, layer: scope.layer });
        }
        limits::RULES.check(self.sheet.rules.len()).map_err(|error| error.at(scope.position))
    }

    fn at_rule(&mut self, name: &str, input: &mut Parser, mut scope: Scope, position: Position) -> Result<()> {
        let (text, has_block) = prelude(input, true);
        let tokens = tokenize(text).unwrap_or_default();
        match (name, has_block, tokens.as_slice()) {
            ("import", false, [Token::Url(url) | Token::Text(url), queries @ ..]) => {
                let is_query = |token: &&Token| !token.is("layer") && !matches!(token, Token::Function(..));
                self.sheet.media.push((queries.iter().filter(is_query).cloned().collect(), scope.media));
                self.import(url, None, Scope { position, media: Some(self.sheet.media.len() - 1), ..scope })
            }
            ("media", true, _) => {
                scope.media = Some(self.media(text, scope.media));
                block(input, |input| self.rules(input, scope))
            }
            ("supports", true, _) if supports(&mut Parser::new(text), 0) => {
                block(input, |input| self.rules(input, scope))
            }
            ("layer", ..) => {
                for name in text.split(',').map(str::trim) {
                    let known = self.layers.iter().position(|layer| layer == name && !name.is_empty());
                    scope.layer = known.unwrap_or(self.layers.len());
                    self.layers.extend(known.is_none().then(|| name.to_owned()));
                }
                if has_block { block(input, |input| self.rules(input, scope)) } else { Ok(()) }
            }
            ("keyframes" | "-webkit-keyframes", true, [Token::Word(name) | Token::Text(name)]) => {
                let mut keyframes =
                    Keyframes { frames: block(input, |input| Ok(frames(input)))?, position, media: scope.media };
                keyframes.frames.iter_mut().for_each(|(_, declarations)| declarations.report(position, self.warnings));
                let mut declared = keyframes.frames.iter().flat_map(|(_, declarations)| &declarations.normal);
                if declared.any(|declaration| matches!(declaration, super::Declaration::Variable(..))) {
                    self.warnings.add(position, "custom properties are not animated, so those here keep their values");
                }
                self.sheet.keyframes.entry(name.clone()).or_default().push(keyframes);
                Ok(())
            }
            ("font-face", true, _) => {
                let descriptors = block(input, |input| Ok(descriptors(input)))?;
                self.sheet.font_faces.push(FontFace {
                    descriptors,
                    folder: scope.folder.map(Path::to_owned),
                    position,
                });
                Ok(())
            }
            ("property", true, _) => {
                let initial = block(input, |input| Ok(descriptors(input)))?.remove("initial-value");
                self.sheet.registered.extend(initial.map(|initial| (text.into(), initial.into())));
                Ok(())
            }
            ("container" | "scope" | "starting-style", ..) => {
                self.warnings.add(position, format!("@{name} is not supported, so its rules are ignored"));
                Ok(())
            }
            _ => Ok(()),
        }
    }
}

fn frames(input: &mut Parser) -> Vec<(Vec<f64>, Declarations)> {
    let offset = |tokens: &[Token]| match tokens {
        [Token::Percent(percent @ 0.0..=100.0)] => Some(percent / 100.0),
        [word] => word.one_of(&["from", "to"]).map(|word| f64::from(word == "to")),
        _ => None,
    };
    let mut frames = Vec::new();
    while let (text, true) = prelude(input, false) {
        let offsets = tokenize(text).and_then(|tokens| by_commas(&tokens).map(offset).collect::<Option<Vec<_>>>());
        let declarations = block(input, |input| Ok(Declarations::parse(rest(input)))).unwrap_or_default();
        frames.extend(offsets.map(|offsets| (offsets, declarations)));
    }
    frames
}

fn descriptors(input: &mut Parser) -> FxHashMap<String, String> {
    let mut descriptors = FxHashMap::default();
    while !input.is_exhausted() {
        descriptors.extend(next_declaration(input).map(|(name, text)| (name.to_ascii_lowercase(), text.to_owned())));
    }
    descriptors
}
