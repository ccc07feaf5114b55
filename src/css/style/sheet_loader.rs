//! Finds a document's style sheets, follows their imports, and gives each rule its meaning.

use std::path::Path;
use std::sync::Arc;

use selectors::context::QuirksMode;
use selectors::parser::AncestorHashes;

use super::declaration::{Declaration, DeclarationBlock, Omission};
use super::descriptors::{descriptors, keyframe_block, registration};
use super::feature_query::supports;
use super::layer_order::{LayerTree, UNLAYERED};
use super::rule_parser::{AtKeyword, RawItem, RawItemKind, parse_rules};
use super::selector::{
    SelectorParent, Selectors, parse_scope_prelude, parse_selectors, part_count,
    split_pseudo_element, subject_of,
};
use super::sheet::{KeyframesRule, ScopeRule, StyleRule, StyleSheet};
use crate::base::error::{Position, Result, Warnings, quote};
use crate::base::gaps::{Feature, Gap};
use crate::base::limits;
use crate::base::syntax::{Token, joined, tokenize};
use crate::css::font::FontFaceRule;
use crate::document::{Dom, Element, ElementId, Links, SheetInstruction, decode_style_sheet};

/// `extra` are the texts of sheets that come after the document's own.
pub fn load_style_sheets(
    dom: &Dom,
    extra: &[Arc<str>],
    links: &Links,
    warnings: &mut Warnings,
) -> Result<StyleSheet> {
    let mut loader = SheetLoader {
        sheet: StyleSheet::default(),
        links,
        warnings,
        layers: LayerTree::new(),
        importing: Vec::new(),
        is_in_added_sheet: false,
        nested_parts: 0,
    };

    for instruction in &dom.sheet_instructions {
        loader.load_instruction(instruction)?;
    }
    for (_, element) in dom.elements() {
        if matches!(&*element.name, "style" | "link") && is_css(element.attribute("type")) {
            loader.load_element(element)?;
        }
    }

    let own_definitions = loader.sheet.definition_count();
    loader.is_in_added_sheet = true;
    for text in extra {
        let context = RuleContext {
            is_linked: true,
            ..loader.top_level(dom[ElementId::ROOT].position, None)
        };
        loader.add_items(&parse_rules(text), context)?;
    }

    loader.sheet.has_added_definitions = loader.sheet.definition_count() > own_definitions;
    loader.sheet.layer_ranks = loader.layers.ranks();
    Ok(loader.sheet)
}

struct SheetLoader<'a> {
    sheet: StyleSheet,
    is_in_added_sheet: bool,
    links: &'a Links,
    warnings: &'a mut Warnings,
    layers: LayerTree,
    /// The text of each sheet that is being imported, to stop a cycle.
    importing: Vec<Arc<str>>,
    /// In the selectors of all nested rules so far.
    nested_parts: usize,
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
    parent: SelectorParent<'a>,
    scope: Option<usize>,
    /// The parent of the element that holds the sheet, and the root of its file.
    owner: ElementId,
    file: ElementId,
    is_for_starting_style: bool,
    /// What it is inside that is not supported. Its declarations then give only that warning.
    unsupported: Option<&'a Omission>,
    depth: usize,
}

impl RuleContext<'_> {
    /// Where an item is in the document. One in another file is placed at the link to it.
    fn locate(&self, item: &RawItem) -> Position {
        if self.is_linked {
            self.position
        } else {
            item.position_in(self.position)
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
        let context = RuleContext {
            is_linked: element.file != ElementId::ROOT,
            owner: element.parent.unwrap_or(element.file),
            file: element.file,
            ..self.top_level(element.position, element.attribute("media"))
        };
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
            parent: SelectorParent::None,
            scope: None,
            owner: ElementId::ROOT,
            file: ElementId::ROOT,
            is_for_starting_style: false,
            unsupported: None,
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
                    block.add(&declaration.name, &declaration.text, position);
                }
                RawItemKind::OtherAt(_) => {}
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

    fn add_declarations(
        &mut self,
        mut block: DeclarationBlock,
        context: RuleContext,
    ) -> Result<()> {
        let selectors = match context.parent {
            _ if block.len() == 0 && block.omissions.is_empty() => return Ok(()),
            SelectorParent::None => return Ok(()),
            SelectorParent::Rule(selectors) => selectors.clone(),
            SelectorParent::Scope => Selectors::implicit_scope(),
        };

        if let Some(omission) = context.unsupported {
            block = DeclarationBlock {
                omissions: vec![omission.clone()],
                ..DeclarationBlock::default()
            };
        }
        let is_notable = block.is_notable() || self.is_in_added_sheet;

        let block = Arc::new(block);
        for selector in selectors.slice() {
            let (selector, pseudo) = subject_of(selector);
            self.sheet.add_rule(StyleRule {
                ancestor_hashes: AncestorHashes::new(&selector, QuirksMode::NoQuirks),
                selector,
                pseudo,
                block: block.clone(),
                media: context.media,
                layer: context.layer,
                scope: context.scope,
                file: context.file,
                is_for_starting_style: context.is_for_starting_style,
                is_added: self.is_in_added_sheet,
                is_notable,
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
        let Some(selectors) = parse_selectors(prelude, context.parent) else {
            // One vendor's selector is meant to be dropped by the others.
            if !prelude.contains(":-") {
                let selector = quote(prelude);
                let message =
                    format!("the selector {selector} is not valid, so its rule is ignored");
                self.warnings.add(position, message);
            }
            return Ok(());
        };

        self.count_nested(&selectors, context)?;

        // What a rule for an unsupported pseudo-element would have matched gets a warning.
        for (originating, name) in selectors.slice().iter().filter_map(split_pseudo_element) {
            if let Some(gap) = Gap::find(Feature::PseudoElement, &name) {
                let inner = RuleContext {
                    parent: SelectorParent::Rule(&originating),
                    unsupported: Some(&Omission::of(gap, &name, position)),
                    ..context
                };
                self.add_items(body, inner)?;
            }
        }

        let inner = RuleContext {
            parent: SelectorParent::Rule(&selectors),
            ..context
        };
        self.add_items(body, inner)
    }

    fn count_nested(&mut self, selectors: &Selectors, context: RuleContext) -> Result<()> {
        if let SelectorParent::Rule(_) = context.parent {
            let most = limits::NESTED_SELECTORS.most as usize;
            self.nested_parts += part_count(selectors.slice(), most);
        }
        limits::NESTED_SELECTORS
            .check(self.nested_parts)
            .map_err(|error| error.at(context.position))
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
                let mut layer = context.layer;
                for name in prelude.split(',') {
                    layer = self.layers.declare(context.layer, name);
                }
                self.add_items(body.unwrap_or_default(), RuleContext { layer, ..context })?;
            }
            (AtKeyword::Keyframes, Some(body)) => {
                self.add_keyframes(prelude, body, position, context.media)
            }
            (AtKeyword::FontFace, Some(body)) => self.sheet.font_faces.push(FontFaceRule {
                descriptors: descriptors(body),
                folder: context.folder.map(Path::to_owned),
                position,
            }),
            (AtKeyword::Property, Some(body)) => {
                if let Some(registration) = registration(body) {
                    self.sheet
                        .registrations
                        .insert(prelude.into(), registration);
                    self.sheet.may_animate_variables = true;
                }
            }
            (AtKeyword::Scope, Some(body)) => self.add_scope(prelude, body, context)?,
            (AtKeyword::StartingStyle, Some(body)) => {
                let inner = RuleContext {
                    is_for_starting_style: true,
                    ..context
                };
                self.add_items(body, inner)?;
            }
            (_, Some(body)) if let Some(gap) = Gap::find(Feature::AtRule, &keyword.to_string()) => {
                let inner = RuleContext {
                    unsupported: Some(&Omission::of(gap, &keyword.to_string(), position)),
                    ..context
                };
                self.add_items(body, inner)?;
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

        let mut layer = context.layer;
        let mut queries = Vec::new();
        for token in conditions {
            if let Some(name) = token.call("layer").or(token.is("layer").then_some(&[])) {
                layer = self.layers.declare(layer, &joined(name, ""));
            } else if let Some(condition) = token.call("supports") {
                if !supports(&format!("({})", joined(condition, " "))) {
                    return Ok(());
                }
            } else {
                queries.push(token.clone());
            }
        }

        let media = Some(self.sheet.add_media(queries, context.media));
        self.import(
            url,
            None,
            RuleContext {
                media,
                layer,
                ..context
            },
        )
    }

    /// CSS Cascade 6 §2.5.2.
    fn add_scope(&mut self, prelude: &str, body: &[RawItem], context: RuleContext) -> Result<()> {
        let Some((start, end)) = parse_scope_prelude(prelude, context.parent) else {
            return Ok(());
        };
        if let Some(start) = &start {
            self.count_nested(start, context)?;
        }
        self.sheet.add_scope(ScopeRule {
            start,
            end,
            implicit_root: context.owner,
            outer: context.scope,
        });

        let inner = RuleContext {
            scope: Some(self.sheet.scopes.len() - 1),
            parent: SelectorParent::Scope,
            ..context
        };
        self.add_items(body, inner)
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

        let blocks: Vec<_> = body
            .iter()
            .filter_map(|item| keyframe_block(item, position))
            .collect();

        let mut declarations = blocks.iter().flat_map(|block| &block.declarations.normal);
        self.sheet.may_animate_variables |=
            declarations.any(|declaration| matches!(declaration, Declaration::Variable(_)));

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
