//! All of a document's style sheets, as one list of rules.

use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::declaration::DeclarationBlock;
use super::media::Environment;
use super::raw::RawDeclaration;
use super::selector::{Selector, index_key};
use crate::error::Position;
use crate::syntax::Token;

/// The rank of the rules that are in no `@layer`, which win over those that are.
pub const UNLAYERED: usize = usize::MAX;

/// A `media` here is an index into the list that [`Self::evaluate_media`] gives.
#[derive(Debug, Default)]
pub struct StyleSheet {
    pub(super) rules: Vec<StyleRule>,
    /// Indices of `rules`, by [`index_key`].
    pub(super) rules_by_key: FxHashMap<String, Vec<usize>>,
    pub(super) keyframes: FxHashMap<String, Vec<KeyframesRule>>,
    media: Vec<MediaList>,
    pub font_faces: Vec<FontFace>,
    /// The initial values that `@property` gives.
    pub registered_variables: Vec<RawDeclaration>,
    /// Whether any selector looks at the pointer or the focus.
    pub is_interactive: bool,
}

#[derive(Debug)]
pub(super) struct StyleRule {
    pub selector: Selector,
    pub block: Arc<DeclarationBlock>,
    pub media: Option<usize>,
    /// The cascade layer's rank.
    pub layer: usize,
}

#[derive(Debug)]
struct MediaList {
    queries: Vec<Token>,
    /// The list that it is nested in.
    outer: Option<usize>,
}

#[derive(Debug)]
pub struct KeyframesRule {
    /// In source order.
    pub blocks: Vec<KeyframeBlock>,
    pub position: Position,
    pub(super) media: Option<usize>,
}

#[derive(Debug)]
pub struct KeyframeBlock {
    /// From 0 to 1.
    pub offsets: Vec<f64>,
    pub declarations: DeclarationBlock,
}

#[derive(Debug)]
pub struct FontFace {
    pub descriptors: FxHashMap<String, String>,
    /// The folder of the linked sheet that it is in.
    pub folder: Option<PathBuf>,
    pub position: Position,
}

impl StyleSheet {
    /// Which of the media query lists hold.
    pub fn evaluate_media(&self, environment: &Environment) -> Vec<bool> {
        let mut results: Vec<bool> = Vec::with_capacity(self.media.len());
        for list in &self.media {
            let outer_holds = list.outer.is_none_or(|outer| results[outer]);
            results.push(outer_holds && environment.matches(&list.queries));
        }
        results
    }

    /// Of the rules with a name, the last that applies (CSS Animations 1 §3).
    pub fn keyframes(&self, name: &str, media: &[bool]) -> Option<&KeyframesRule> {
        let rules = self.keyframes.get(name)?;
        rules
            .iter()
            .rfind(|rule| rule.media.is_none_or(|index| media[index]))
    }

    pub(super) fn add_media(&mut self, queries: Vec<Token>, outer: Option<usize>) -> usize {
        debug_assert!(outer.is_none_or(|outer| outer < self.media.len()));
        self.media.push(MediaList { queries, outer });
        self.media.len() - 1
    }

    pub(super) fn add_rule(&mut self, rule: StyleRule) {
        let same_key = self
            .rules_by_key
            .entry(index_key(&rule.selector))
            .or_default();
        same_key.push(self.rules.len());
        self.rules.push(rule);
    }
}
