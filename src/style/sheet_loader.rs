//! Finds a document's style sheets, follows their imports, and gives each rule its meaning.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::declaration::{Declaration, DeclarationBlock};
use super::raw::RawDeclaration;
use super::rule_parser::{AtKeyword, RawItem, RawItemKind, parse_rules};
use super::selector::{Selectors, parse_selectors};
use super::sheet::{FontFace, KeyframeBlock, KeyframesRule, StyleRule, StyleSheet, UNLAYERED};
use super::supports::supports;
use crate::document::{Dom, Element, Links, SheetInstruction, decode_style_sheet};
use crate::error::{Position, Result, Warnings, quote};
use crate::limits;
use crate::syntax::{Token, by_commas, tokenize};

pub fn load_style_sheets(dom: &Dom, links: &Links, warnings: &mut Warnings) -> Result<StyleSheet> {
    let mut loader = SheetLoader {
        sheet: StyleSheet::default(),
        links,
        warnings,
        layers: Vec::new(),
        importing: Vec::new(),
    };

    for instruction in &dom.sheet_instructions {
        loader.load_instruction(instruction)?;
    }
    for (_, element) in dom.elements() {
        if matches!(&*element.name, "style" | "link") && is_css(element.attribute("type")) {
            loader.load_element(element)?;
        }
    }
    Ok(loader.sheet)
}

struct SheetLoader<'a> {
    sheet: StyleSheet,
    links: &'a Links,
    warnings: &'a mut Warnings,
    /// The names of the cascade layers, weakest first.
    layers: Vec<String>,
    /// The text of each sheet that is being imported, to stop a cycle.
    importing: Vec<Arc<str>>,
}

/// What surrounds a rule.
#[derive(Clone, Copy)]
struct RuleContext<'a> {
    /// The element that holds the sheet or links to it.
    position: Position,
    is_linked: bool,
    folder: Option<&'a Path>,
    media: Option<usize>,
    layer: usize,
    /// Those of the style rule that it is in.
    selectors: Option<&'a Selectors>,
    depth: usize,
}

impl RuleContext<'_> {
    /// Where an item is in the document. One in another file is placed at the link to it.
    fn locate(&self, item: &RawItem) -> Position {
        if self.is_linked || item.location.line == 0 {
            return self.position;
        }
        Position {
            line: self.position.line + item.location.line,
            column: item.location.column,
        }
    }

    fn deeper(self) -> Self {
        Self {
            depth: self.depth + 1,
            ..self
        }
    }
}

impl SheetLoader<'_> {
    fn load_instruction(&mut self, instruction: &SheetInstruction) -> Result<()> {
        let Some(url) = instruction.attribute("href") else {
            return Ok(());
        };
        if instruction.attribute("alternate") == Some("yes") {
            return Ok(());
        }

        let mime_type = instruction.attribute("type");
        if !is_css(mime_type) {
            let name = quote(mime_type.unwrap_or_default());
            let message = format!("a style sheet of type {name} is not CSS, so it is left out");
            self.warnings.add(instruction.position, message);
            return Ok(());
        }

        let context = self.top_level(instruction.position, instruction.attribute("media"));
        self.import(url, instruction.attribute("charset"), context)
    }

    fn load_element(&mut self, element: &Element) -> Result<()> {
        let context = self.top_level(element.position, element.attribute("media"));
        if &*element.name == "style" {
            return self.add_items(&parse_rules(&element.text()), context);
        }

        let relation = element.attribute("rel").unwrap_or_default().trim();
        match element.attribute("href") {
            Some(url) if relation.eq_ignore_ascii_case("stylesheet") => {
                self.import(url, element.attribute("charset"), context)
            }
            _ => Ok(()),
        }
    }

    fn top_level(&mut self, position: Position, media: Option<&str>) -> RuleContext<'static> {
        RuleContext {
            position,
            is_linked: false,
            folder: None,
            media: media.map(|queries| self.add_media(queries, None)),
            layer: UNLAYERED,
            selectors: None,
            depth: 0,
        }
    }

    fn add_media(&mut self, queries: &str, outer: Option<usize>) -> usize {
        // What cannot be read matches nothing.
        let queries = tokenize(queries).unwrap_or(vec![Token::Other]);
        self.sheet.add_media(queries, outer)
    }

    fn import(&mut self, url: &str, charset: Option<&str>, context: RuleContext) -> Result<()> {
        let linked = match self.links.fetch(url, context.folder) {
            Ok(linked) => linked,
            Err(reason) => {
                self.warnings.add(
                    context.position,
                    format!("{reason}, so this style sheet is left out"),
                );
                return self.links.check();
            }
        };

        let text: Arc<str> =
            decode_style_sheet(&linked.bytes, linked.charset.as_deref(), charset).into();
        if !self.importing.contains(&text) {
            let inner = RuleContext {
                is_linked: true,
                folder: linked.folder.as_deref(),
                ..context.deeper()
            };
            self.importing.push(text.clone());
            self.add_items(&parse_rules(&text), inner)?;
            self.importing.pop();
        }
        self.links.check()
    }

    fn add_items(&mut self, items: &[RawItem], context: RuleContext) -> Result<()> {
        limits::CSS_NESTING
            .check(context.depth)
            .map_err(|error| error.at(context.position))?;

        // Declarations keep their order among the rules that are nested with them.
        let mut block = DeclarationBlock::default();
        for item in items {
            let position = context.locate(item);
            match &item.kind {
                RawItemKind::Declaration(declaration) => {
                    block.add(&declaration.name, &declaration.text);
                    block.report(position, self.warnings);
                }
                RawItemKind::Qualified { prelude, body } => {
                    self.add_declarations(std::mem::take(&mut block), context)?;
                    self.add_style_rule(prelude, body, position, context.deeper())?;
                }
                RawItemKind::At {
                    keyword,
                    prelude,
                    body,
                } => {
                    self.add_declarations(std::mem::take(&mut block), context)?;
                    self.add_at_rule(
                        *keyword,
                        prelude,
                        body.as_deref(),
                        position,
                        context.deeper(),
                    )?;
                }
            }
        }
        self.add_declarations(block, context)
    }

    fn add_declarations(&mut self, block: DeclarationBlock, context: RuleContext) -> Result<()> {
        let Some(selectors) = context.selectors.filter(|_| block.len() > 0) else {
            return Ok(());
        };

        let block = Arc::new(block);
        for selector in selectors.slice() {
            self.sheet.add_rule(StyleRule {
                selector: selector.clone(),
                block: block.clone(),
                media: context.media,
                layer: context.layer,
            });
        }
        limits::RULES
            .check(self.sheet.rules.len())
            .map_err(|error| error.at(context.position))
    }

    fn add_style_rule(
        &mut self,
        prelude: &str,
        body: &[RawItem],
        position: Position,
        context: RuleContext,
    ) -> Result<()> {
        let Some(selectors) = parse_selectors(prelude, context.selectors) else {
            let selector = quote(prelude);
            self.warnings.add(
                position,
                format!("the selector {selector} is not valid, so its rule is ignored"),
            );
            return Ok(());
        };

        let user_actions = [":hover", ":active", ":focus"];
        self.sheet.is_interactive |= user_actions.iter().any(|class| prelude.contains(class));
        self.add_items(
            body,
            RuleContext {
                selectors: Some(&selectors),
                ..context
            },
        )
    }

    fn add_at_rule(
        &mut self,
        keyword: AtKeyword,
        prelude: &str,
        body: Option<&[RawItem]>,
        position: Position,
        context: RuleContext,
    ) -> Result<()> {
        match (keyword, body) {
            (AtKeyword::Import, None) => self.add_import(
                prelude,
                RuleContext {
                    position,
                    ..context
                },
            )?,
            (AtKeyword::Media, Some(body)) => {
                let media = Some(self.add_media(prelude, context.media));
                self.add_items(body, RuleContext { media, ..context })?;
            }
            (AtKeyword::Supports, Some(body)) if supports(prelude) => {
                self.add_items(body, context)?
            }
            (AtKeyword::Layer, _) => {
                let layer = self.declare_layers(prelude);
                self.add_items(body.unwrap_or_default(), RuleContext { layer, ..context })?;
            }
            (AtKeyword::Keyframes, Some(body)) => {
                self.add_keyframes(prelude, body, position, context.media)
            }
            (AtKeyword::FontFace, Some(body)) => self.sheet.font_faces.push(FontFace {
                descriptors: descriptors(body),
                folder: context.folder.map(Path::to_owned),
                position,
            }),
            (AtKeyword::Property, Some(body)) => {
                if let Some(initial) = descriptors(body).get("initial-value") {
                    self.sheet
                        .registered_variables
                        .push(RawDeclaration::new(prelude, initial));
                }
            }
            (AtKeyword::Container | AtKeyword::Scope | AtKeyword::StartingStyle, _) => {
                let message = format!("@{keyword} is not supported, so its rules are ignored");
                self.warnings.add(position, message);
            }
            _ => {}
        }
        Ok(())
    }

    /// CSS Cascade 5 §2.
    fn add_import(&mut self, prelude: &str, context: RuleContext) -> Result<()> {
        let tokens = tokenize(prelude).unwrap_or_default();
        let [Token::Url(url) | Token::Text(url), conditions @ ..] = tokens.as_slice() else {
            return Ok(());
        };

        let mut queries = conditions.to_vec();
        queries.retain(|token| !token.is("layer") && !matches!(token, Token::Function(..)));

        let media = Some(self.sheet.add_media(queries, context.media));
        self.import(url, None, RuleContext { media, ..context })
    }

    /// Returns the rank of the last. A layer with no name is always a new one (CSS Cascade 5 §6.4).
    fn declare_layers(&mut self, names: &str) -> usize {
        let mut rank = UNLAYERED;
        for name in names.split(',').map(str::trim) {
            let known = self
                .layers
                .iter()
                .position(|layer| layer == name && !name.is_empty());
            rank = known.unwrap_or(self.layers.len());
            if known.is_none() {
                self.layers.push(name.to_owned());
            }
        }
        rank
    }

    fn add_keyframes(
        &mut self,
        prelude: &str,
        body: &[RawItem],
        position: Position,
        media: Option<usize>,
    ) {
        let tokens = tokenize(prelude).unwrap_or_default();
        let [Token::Word(name) | Token::Text(name)] = tokens.as_slice() else {
            return;
        };

        let mut blocks: Vec<KeyframeBlock> = body.iter().filter_map(keyframe_block).collect();
        for KeyframeBlock { declarations, .. } in &mut blocks {
            declarations.report(position, self.warnings);

            if declarations
                .normal
                .iter()
                .any(|declaration| matches!(declaration, Declaration::Variable(_)))
            {
                let message = "custom properties are not animated, so those here keep their values";
                self.warnings.add(position, message);
            }
        }

        let same_name = self.sheet.keyframes.entry(name.clone()).or_default();
        same_name.push(KeyframesRule {
            blocks,
            position,
            media,
        });
    }
}

/// Whether a `type` attribute, which may be absent, allows CSS.
fn is_css(mime_type: Option<&str>) -> bool {
    let essence = mime_type
        .unwrap_or_default()
        .split(';')
        .next()
        .unwrap_or_default()
        .trim();
    essence.is_empty() || essence.eq_ignore_ascii_case("text/css")
}

fn keyframe_block(item: &RawItem) -> Option<KeyframeBlock> {
    let RawItemKind::Qualified { prelude, body } = &item.kind else {
        return None;
    };
    let offsets = by_commas(&tokenize(prelude)?)
        .map(keyframe_offset)
        .collect::<Option<_>>()?;

    let mut declarations = DeclarationBlock::default();
    for declaration in declarations_in(body) {
        declarations.add(&declaration.name, &declaration.text);
    }
    Some(KeyframeBlock {
        offsets,
        declarations,
    })
}

fn keyframe_offset(tokens: &[Token]) -> Option<f64> {
    match tokens {
        [Token::Percent(percent @ 0.0..=100.0)] => Some(percent / 100.0),
        [word] if word.is("from") => Some(0.0),
        [word] if word.is("to") => Some(1.0),
        _ => None,
    }
}

fn descriptors(body: &[RawItem]) -> FxHashMap<String, String> {
    declarations_in(body)
        .map(|RawDeclaration { name, text }| (name.to_ascii_lowercase(), text.to_string()))
        .collect()
}

fn declarations_in<'a>(body: &'a [RawItem]) -> impl Iterator<Item = &'a RawDeclaration> {
    body.iter().filter_map(|item| match &item.kind {
        RawItemKind::Declaration(declaration) => Some(declaration),
        _ => None,
    })
}
