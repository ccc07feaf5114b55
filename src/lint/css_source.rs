//! The CSS that is written in a document itself, with what the cascade drops still in it.

use cssparser::Parser;
use rustc_hash::FxHashSet;

use crate::base::error::Position;
use crate::css::style::{AtKeyword, RawDeclaration, RawItem, RawItemKind, parse_rules};
use crate::document::{Dom, ElementId};

#[derive(Default)]
pub struct CssSource {
    pub declarations: Vec<WrittenDeclaration>,
    pub keyframe_selectors: Vec<(Position, String)>,
    /// The names of the at-rules that are not known.
    pub other_at_rules: Vec<(Position, String)>,
    selectors: Vec<String>,
    keyframes_names: FxHashSet<String>,
}

pub struct WrittenDeclaration {
    pub position: Position,
    /// In lower case, unless it is a custom property, and without `-webkit-`.
    pub property: String,
    /// Without `!important`.
    pub text: String,
    /// The index of its style rule's selector, if it is in one.
    selector: Option<usize>,
}

impl CssSource {
    pub fn read(dom: &Dom) -> Self {
        let mut source = Self::default();

        for (_, element) in dom
            .elements()
            .filter(|(_, element)| element.file == ElementId::ROOT)
        {
            if &*element.name == "style" {
                source.add_items(&parse_rules(&element.text()), element.position, None);
            }

            let inline = element.attribute("style").unwrap_or_default();
            for declaration in RawDeclaration::parse_list(&mut Parser::new(inline)) {
                source.add_declaration(&declaration, element.position, None);
            }
        }
        source
    }

    /// Whether a `@keyframes` rule is the document's own. A linked sheet may serve other documents.
    pub fn defines_keyframes(&self, name: &str) -> bool {
        self.keyframes_names.contains(name)
    }

    /// The selector of the first style rule that has an animation with a name.
    pub fn selector_that_plays(&self, name: &str) -> Option<&str> {
        let plays = |declaration: &&WrittenDeclaration| {
            matches!(
                declaration.property.as_str(),
                "animation" | "animation-name"
            ) && declaration.words().any(|word| word == name)
        };
        let index = self.declarations.iter().find(plays)?.selector?;
        Some(&self.selectors[index])
    }

    /// The parser has bounded the depth. `sheet` is the position of the `<style>`.
    fn add_items(&mut self, items: &[RawItem], sheet: Position, selector: Option<usize>) {
        for item in items {
            let position = item.position_in(sheet);

            match &item.kind {
                RawItemKind::Declaration(declaration) => {
                    self.add_declaration(declaration, position, selector)
                }
                RawItemKind::Qualified { prelude, body } => {
                    self.selectors.push(prelude.to_string());
                    self.add_items(body, sheet, Some(self.selectors.len() - 1));
                }
                RawItemKind::At {
                    keyword: AtKeyword::Keyframes,
                    prelude,
                    body: Some(body),
                } => {
                    self.keyframes_names
                        .insert(prelude.trim_matches(['"', '\'']).to_owned());
                    self.add_keyframes(body, sheet);
                }
                // These have descriptors, which are not properties.
                RawItemKind::At {
                    keyword: AtKeyword::FontFace | AtKeyword::Property,
                    ..
                } => {}
                RawItemKind::At { body, .. } => {
                    self.add_items(body.as_deref().unwrap_or_default(), sheet, selector)
                }
                RawItemKind::OtherAt(name) => self.other_at_rules.push((position, name.clone())),
            }
        }
    }

    fn add_keyframes(&mut self, items: &[RawItem], sheet: Position) {
        for item in items {
            if let RawItemKind::Qualified { prelude, body } = &item.kind {
                self.keyframe_selectors
                    .push((item.position_in(sheet), prelude.to_string()));
                self.add_items(body, sheet, None);
            }
        }
    }

    fn add_declaration(
        &mut self,
        raw: &RawDeclaration,
        position: Position,
        selector: Option<usize>,
    ) {
        let property = if raw.name.starts_with("--") {
            raw.name.to_string()
        } else {
            raw.name.to_ascii_lowercase().replacen("-webkit-", "", 1)
        };
        let text = raw
            .text
            .rsplit_once('!')
            .map_or(&*raw.text, |(text, _)| text);

        self.declarations.push(WrittenDeclaration {
            position,
            property,
            text: text.trim().to_owned(),
            selector,
        });
    }
}

impl WrittenDeclaration {
    /// The parts of its value, among which are any names of animations.
    pub fn words(&self) -> impl Iterator<Item = &str> {
        let parts = self
            .text
            .split(|c: char| c.is_whitespace() || matches!(c, ',' | '"' | '\''));
        parts.filter(|part| !part.is_empty())
    }
}
