//! All of a document's style sheets, as one list of rules.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use selectors::parser::AncestorHashes;

use super::declaration::DeclarationBlock;
use super::invalidation::{SelectorDependencies, SelectorReach};
use super::media::{Environment, MediaFeature};
use super::selector::{Selector, Selectors, is_contextual, matching_depth};
use super::selector_index::{IndexKey, SelectorIndex};
use super::variables::Registrations;
use crate::base::error::Position;
use crate::base::syntax::Token;
use crate::css::font::FontFaceRule;
use crate::document::{ElementId, PseudoElement};

/// A `media` here is an index into the list that [`Self::evaluate_media`] gives.
#[derive(Debug, Default)]
pub struct StyleSheet {
    pub(super) rules: Vec<StyleRule>,
    /// Indices of `rules`, by the last compound of their selectors.
    pub(super) rules_by_key: SelectorIndex<Vec<usize>>,
    pub(super) keyframes: FxHashMap<String, Vec<KeyframesRule>>,
    media: Vec<MediaList>,
    pub font_faces: Vec<FontFaceRule>,
    pub registrations: Registrations,
    pub(super) scopes: Vec<ScopeRule>,
    /// For each cascade layer, a number that is higher if it wins.
    pub(super) layer_ranks: Vec<usize>,
    pub dependencies: SelectorDependencies,
    /// Whether any may match otherwise inside the copy that a `<use>` makes.
    pub is_contextual: bool,
    /// How many levels deep matching any selector may recurse.
    pub matching_depth: usize,
    pub(super) has_starting_style: bool,
    /// The kinds that any rule is for.
    pub pseudo_elements: Vec<PseudoElement>,
    /// Whether a custom property may change while an animation runs.
    pub may_animate_variables: bool,
    /// Whether an added sheet has an `@keyframes`, an `@font-face` or an `@property`.
    pub has_added_definitions: bool,
}

#[derive(Debug)]
pub struct StyleRule {
    pub(super) selector: Selector,
    pub(super) ancestor_hashes: AncestorHashes,
    /// If there is one, `selector` is that of the element that has it.
    pub pseudo: Option<PseudoElement>,
    pub block: Arc<DeclarationBlock>,
    pub media: Option<usize>,
    pub layer: usize,
    pub scope: Option<usize>,
    /// The root of the file that it is from, and that it applies in.
    pub file: ElementId,
    pub is_for_starting_style: bool,
    /// Whether the rule is from a sheet that was added to the document's own.
    pub is_added: bool,
    /// Whether loading must know all that it could apply to, even where it is overridden.
    pub is_notable: bool,
}

impl StyleRule {
    /// Whether this rule says all that an earlier rule does, wherever that one applies.
    fn supersedes(&self, earlier: &Self) -> bool {
        let conditions = |rule: &Self| {
            let tree = (rule.file, rule.scope, rule.pseudo);
            (tree, rule.media, rule.layer, rule.is_for_starting_style)
        };

        // A notable rule has warnings of its own to give.
        !earlier.is_notable
            && conditions(self) == conditions(earlier)
            && self.block.normal == earlier.block.normal
            && self.block.important == earlier.block.important
            && self.selector == earlier.selector
    }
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

/// An `@scope` (CSS Cascade 6 §2.5).
#[derive(Debug)]
pub(super) struct ScopeRule {
    pub start: Option<Selectors>,
    pub end: Option<Selectors>,
    /// The root if there is no `start`: the parent of the `<style>`.
    pub implicit_root: ElementId,
    pub outer: Option<usize>,
}

impl StyleSheet {
    /// Which of the media query lists hold.
    pub fn evaluate_media(&self, environment: &Environment) -> Vec<bool> {
        self.media_with(|queries| environment.matches(queries))
    }

    /// Which of the media query lists may hold in some viewport, if all else is as it is.
    pub fn possible_media(&self, environment: &Environment) -> Vec<bool> {
        self.media_with(|queries| {
            MediaFeature::Viewport.is_in(queries) || environment.matches(queries)
        })
    }

    /// As if every media query list held.
    pub fn all_media(&self) -> Vec<bool> {
        vec![true; self.media.len()]
    }

    /// Every result that [`Self::evaluate_media`] could have in some viewport, and perhaps others.
    /// `None` if more than `most` lists ask about the viewport.
    pub fn media_outcomes(&self, environment: &Environment, most: usize) -> Option<Vec<Vec<bool>>> {
        let mut open: Vec<&[Token]> = Vec::new();
        for MediaList { queries, .. } in &self.media {
            if MediaFeature::Viewport.is_in(queries) && !open.contains(&&queries[..]) {
                open.push(queries);
            }
            if open.len() > most {
                return None;
            }
        }

        // Each bit of a number says whether one of the open lists holds.
        let outcome = |bits: usize| {
            self.media_with(
                |queries| match open.iter().position(|list| *list == queries) {
                    Some(index) => bits >> index & 1 == 1,
                    None => environment.matches(queries),
                },
            )
        };
        Some((0..1 << open.len()).map(outcome).collect())
    }

    #[cfg(feature = "encode")]
    pub fn asks_about(&self, feature: MediaFeature) -> bool {
        self.media.iter().any(|list| feature.is_in(&list.queries))
    }

    /// The declarations of each style rule whose media query list is among some that hold.
    pub fn blocks<'a>(&'a self, media: &'a [bool]) -> impl Iterator<Item = &'a DeclarationBlock> {
        let rules = self.rules.iter();
        rules
            .filter(|rule| rule.media.is_none_or(|index| media[index]))
            .map(|rule| &*rule.block)
    }

    /// Each `@keyframes` whose media query list is among some that hold, with its name.
    pub fn all_keyframes<'a>(
        &'a self,
        media: &'a [bool],
    ) -> impl Iterator<Item = (&'a str, &'a KeyframesRule)> {
        let names = self.keyframes.keys();
        names.flat_map(move |name| {
            self.keyframes_named(name, media)
                .map(|rule| (name.as_str(), rule))
        })
    }

    /// The `@keyframes` rules with one name, in source order.
    pub fn keyframes_named<'a>(
        &'a self,
        name: &str,
        media: &'a [bool],
    ) -> impl DoubleEndedIterator<Item = &'a KeyframesRule> + use<'a> {
        let rules = self.keyframes.get(name).into_iter().flatten();
        rules.filter(|rule| rule.media.is_none_or(|index| media[index]))
    }

    /// The last `@keyframes` rule with a name that applies (CSS Animations 1 §3).
    pub fn keyframes<'a>(&'a self, name: &str, media: &'a [bool]) -> Option<&'a KeyframesRule> {
        self.keyframes_named(name, media).next_back()
    }

    /// Whether any selector looks at the pointer, the focus or the target.
    pub fn is_interactive(&self) -> bool {
        self.dependencies.has_user_actions
    }

    /// Whether the sheet has any `@keyframes`, `animation` or `transition`.
    pub fn may_animate(&self) -> bool {
        let has_timing = |rule: &StyleRule| rule.block.timing().next().is_some();
        !self.keyframes.is_empty() || self.rules.iter().any(has_timing)
    }

    pub fn has_notable_rules(&self) -> bool {
        self.rules.iter().any(|rule| rule.is_notable)
    }

    fn media_with(&self, holds: impl Fn(&[Token]) -> bool) -> Vec<bool> {
        let mut results: Vec<bool> = Vec::with_capacity(self.media.len());
        for list in &self.media {
            let outer_holds = list.outer.is_none_or(|outer| results[outer]);
            results.push(outer_holds && holds(&list.queries));
        }
        results
    }

    pub(super) fn layer_rank(&self, rule: &StyleRule) -> usize {
        self.layer_ranks[rule.layer]
    }

    /// How many `@keyframes`, `@font-face` and `@property` rules it has.
    pub(super) fn definition_count(&self) -> usize {
        let keyframes: usize = self.keyframes.values().map(Vec::len).sum();
        keyframes + self.font_faces.len() + self.registrations.len()
    }

    pub(super) fn add_media(&mut self, queries: Vec<Token>, outer: Option<usize>) -> usize {
        debug_assert!(outer.is_none_or(|outer| outer < self.media.len()));
        self.media.push(MediaList { queries, outer });
        self.media.len() - 1
    }

    pub(super) fn add_scope(&mut self, scope: ScopeRule) {
        for selectors in scope.start.iter().chain(&scope.end) {
            self.dependencies
                .add_all(selectors.slice(), SelectorReach::Everywhere);
            for selector in selectors.slice() {
                self.matching_depth = self.matching_depth.max(matching_depth(selector));
            }
        }
        self.scopes.push(scope);
    }

    pub(super) fn add_rule(&mut self, rule: StyleRule) {
        self.dependencies.add(&rule.selector, SelectorReach::Itself);
        self.matching_depth = self.matching_depth.max(matching_depth(&rule.selector));
        self.is_contextual |= rule.scope.is_some() || is_contextual(&rule.selector);
        self.has_starting_style |= rule.is_for_starting_style;

        if let Some(kind) = rule
            .pseudo
            .filter(|kind| !self.pseudo_elements.contains(kind))
        {
            self.pseudo_elements.push(kind);
        }

        let key = IndexKey::of(rule.selector.iter());
        let same_key = self.rules_by_key.get_or_default(key);

        // Files that are joined into one, as the pages of a flip book are, each bring the same rules.
        same_key.pop_if(|last| rule.supersedes(&self.rules[*last]));
        same_key.push(self.rules.len());
        self.rules.push(rule);
    }
}
