//! The at-rules whose bodies are not style rules: `@keyframes`, `@property` and `@font-face`.

use rustc_hash::FxHashMap;

use super::declaration::DeclarationBlock;
use super::raw::RawDeclaration;
use super::rule_parser::{RawItem, RawItemKind};
use super::sheet::KeyframeBlock;
use super::variables::Registration;
use crate::base::error::Position;
use crate::base::syntax::{Token, by_commas, tokenize};
use crate::css::value::CustomSyntax;

pub fn keyframe_block(item: &RawItem, position: Position) -> Option<KeyframeBlock> {
    let RawItemKind::Qualified { prelude, body } = &item.kind else {
        return None;
    };
    let offsets = keyframe_offsets(prelude)?;

    let mut declarations = DeclarationBlock::default();
    for declaration in declarations_in(body) {
        declarations.add(&declaration.name, &declaration.text, position);
    }
    Some(KeyframeBlock {
        offsets,
        declarations,
    })
}

/// `None` if a keyframe's selector is not valid.
pub fn keyframe_offsets(selector: &str) -> Option<Vec<f64>> {
    by_commas(&tokenize(selector)?)
        .map(keyframe_offset)
        .collect()
}

fn keyframe_offset(tokens: &[Token]) -> Option<f64> {
    match tokens {
        [Token::Percent(percent @ 0.0..=100.0)] => Some(percent / 100.0),
        [word] if word.is("from") => Some(0.0),
        [word] if word.is("to") => Some(1.0),
        _ => None,
    }
}

/// CSS Properties and Values API 1 §3. `None` if a descriptor is missing or not valid.
pub fn registration(body: &[RawItem]) -> Option<Registration> {
    let descriptors = descriptors(body);
    let [Token::Text(syntax)] = &tokenize(descriptors.get("syntax")?)?[..] else {
        return None;
    };
    let syntax = CustomSyntax::parse(syntax)?;

    let initial = descriptors.get("initial-value");
    let is_valid = initial.map_or(syntax.is_universal(), |initial| syntax.accepts(initial));
    is_valid.then_some(Registration {
        inherits: descriptors.get("inherits")?.parse().ok()?,
        initial: initial.map(|text| text.as_str().into()),
        syntax,
    })
}

pub fn descriptors(body: &[RawItem]) -> FxHashMap<String, String> {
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
