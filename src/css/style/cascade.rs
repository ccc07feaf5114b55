//! Finds the declaration that wins for each property of an element (CSS Cascade 5 §6).

use std::cmp::Reverse;
use std::sync::Arc;

use selectors::context::SelectorCaches;

use smallvec::SmallVec;

use super::ancestor_filter::AncestorFilter;
use super::declared::{DeclaredStyle, ElementDeclarations};
use super::rule_certainty::RuleCertainty;
use super::selector::Selectors;
use super::selector_matching::{DocumentState, Matcher};
use super::sheet::{StyleRule, StyleSheet};
use crate::base::error::Result;
use crate::base::limits;
use crate::document::{Dom, ElementId};

/// The `style` attribute is a layer above all the others.
const INLINE_RANK: usize = usize::MAX;

/// A declaration that stays text is parsed again for each element, which costs about this many
/// steps of matching.
const STEPS_PER_RAW_DECLARATION: usize = 4;

/// Runs the cascade for one state of the document.
pub struct Cascade<'a> {
    sheet: &'a StyleSheet,
    /// Which of the sheet's media query lists hold.
    media: &'a [bool],
    matcher: Matcher<'a>,
    /// What the selectors crate remembers of `:nth-child()` and `:has()`, by element. It is right
    /// for one state and one tree, and is emptied when the tree is another.
    caches: SelectorCaches,
    ancestors: AncestorFilter,
}

impl<'a> Cascade<'a> {
    pub fn new(
        dom: &'a Dom,
        sheet: &'a StyleSheet,
        media: &'a [bool],
        state: DocumentState<'a>,
    ) -> Self {
        Self {
            sheet,
            media,
            matcher: Matcher::new(dom, state),
            caches: SelectorCaches::default(),
            ancestors: AncestorFilter::new(),
        }
    }

    /// From now on, matches in the tree that a `<use>` makes of an element, or with none, in the
    /// document (SVG 2 §5.6.3).
    pub fn enter_tree(&mut self, copy_root: Option<ElementId>) {
        if self.matcher.copy_root != copy_root {
            self.matcher.copy_root = copy_root;
            self.caches = SelectorCaches::default();
        }
    }

    pub fn declared_style(
        &mut self,
        id: ElementId,
        own: &ElementDeclarations,
    ) -> Result<Arc<DeclaredStyle>> {
        let rules = self.matching_rules(id, |rule| !rule.is_for_starting_style)?;
        Ok(self.apply(rules, own))
    }

    /// What an element's transitions start from when it first appears, if `@starting-style` says
    /// (CSS Transitions 2 §3.3).
    pub fn starting_style(
        &mut self,
        id: ElementId,
        own: &ElementDeclarations,
    ) -> Result<Option<Arc<DeclaredStyle>>> {
        if !self.sheet.has_starting_style {
            return Ok(None);
        }

        let rules = self.matching_rules(id, |_| true)?;
        let has_any = rules.iter().any(|rule| rule.is_for_starting_style);
        Ok(has_any.then(|| self.apply(rules, own)))
    }

    /// The rules that could ever apply to an element, among those that are notable or do not apply
    /// to it all the time. The state must assume every class and every interaction.
    pub fn possible_rules(
        &mut self,
        id: ElementId,
        certainties: &[RuleCertainty],
    ) -> Result<Vec<&'a StyleRule>> {
        let mut rules = Vec::new();
        for (index, rule, matched) in self.candidates(id) {
            let may_apply = match certainties[index] {
                RuleCertainty::Fixed if !rule.is_notable => false,
                RuleCertainty::Unpredictable => true,
                _ => self.scope_distance(rule, matched).is_some(),
            };
            rules.extend(may_apply.then_some(rule));
        }

        self.matcher.count_steps(rules.len());
        limits::SELECTOR_TESTS.check(self.matcher.steps())?;
        Ok(rules)
    }

    fn apply(&self, rules: Vec<&StyleRule>, own: &ElementDeclarations) -> Arc<DeclaredStyle> {
        if rules.is_empty() && own.inline.is_none() {
            return own.attributes.clone();
        }

        let mut declared = DeclaredStyle::clone(&own.attributes);
        let rank_of = |rule: &StyleRule| self.sheet.layer_rank(rule);
        let inline = own.inline.as_deref().map(|block| (INLINE_RANK, block));

        // What each layer starts from is kept only if something in it goes back to that.
        let mut floors: Vec<(usize, DeclaredStyle)> = Vec::new();
        let mut blocks: SmallVec<[_; 8]> = rules
            .iter()
            .map(|it| (rank_of(it), &*it.block))
            .chain(inline)
            .collect();
        for layer in blocks.chunk_by(|a, b| a.0 == b.0) {
            if layer.iter().any(|(_, block)| block.reverts_layer) {
                floors.push((layer[0].0, declared.clone()));
            }
            for (_, block) in layer {
                declared.apply_normal(block, floors.last().map_or(&own.attributes, |it| &it.1));
                self.matcher.count_steps(block.len());
            }
        }

        // Among important declarations, the earlier layer wins.
        blocks.sort_by_key(|(rank, _)| (*rank == INLINE_RANK, Reverse(*rank)));
        for (rank, block) in blocks {
            let floor = floors.iter().find(|(other, _)| *other == rank);
            declared.apply_important(block, floor.map_or(&own.attributes, |it| &it.1));
        }

        let raw_declarations = declared.variables.len() + declared.timing.len();
        self.matcher
            .count_steps(STEPS_PER_RAW_DECLARATION * raw_declarations);
        declared.finish()
    }

    /// Weakest first.
    fn matching_rules(
        &mut self,
        id: ElementId,
        is_wanted: impl Fn(&StyleRule) -> bool,
    ) -> Result<Vec<&'a StyleRule>> {
        let sheet = self.sheet;
        let mut matched = Vec::new();
        for (index, rule, element) in self.candidates(id) {
            if is_wanted(rule)
                && let Some(distance) = self.scope_distance(rule, element)
            {
                let specificity = rule.selector.specificity();
                matched.push((
                    sheet.layer_rank(rule),
                    specificity,
                    Reverse(distance),
                    index,
                ));
            }
        }
        limits::SELECTOR_TESTS.check(self.matcher.steps())?;

        matched.sort_unstable();
        matched.dedup();
        Ok(matched
            .into_iter()
            .map(|(.., index)| &sheet.rules[index])
            .collect())
    }

    /// The rules that an element has the right names for, each with its index and with the element
    /// that its selector must match. For a pseudo-element that is the one that has it.
    fn candidates(
        &self,
        id: ElementId,
    ) -> impl Iterator<Item = (usize, &'a StyleRule, ElementId)> + use<'a> {
        let Self { sheet, media, .. } = *self;
        let dom = self.matcher.dom;
        let pseudo = dom[id].pseudo;
        let id = pseudo.and(dom[id].parent).unwrap_or(id);
        let element = &dom[id];

        let is_wrapper = dom.page_root.is_some_and(|root| id < root);
        let takes_rules = !sheet.rules.is_empty() && !element.tag().is_animate() && !is_wrapper;
        let keys = takes_rules.then(|| self.matcher.index_keys(id));
        let lists = keys
            .into_iter()
            .flatten()
            .filter_map(|key| sheet.rules_by_key.get(key));

        lists.flatten().filter_map(move |&index| {
            let rule = &sheet.rules[index];
            let applies = rule.file == element.file
                && rule.pseudo == pseudo
                && rule.media.is_none_or(|list| media[list]);
            applies.then_some((index, rule, id))
        })
    }

    /// If a rule matches, how many generations up the root of its `@scope` is (CSS Cascade 6 §2.1).
    fn scope_distance(&mut self, rule: &StyleRule, id: ElementId) -> Option<usize> {
        if !self
            .ancestors
            .may_match(&rule.ancestor_hashes, id, &self.matcher)
        {
            self.matcher.count_test();
            return None;
        }

        let Some(scope) = rule.scope else {
            let matches = self
                .matcher
                .matches(&rule.selector, id, None, &mut self.caches);
            return matches.then_some(usize::MAX);
        };

        let ancestry: Vec<ElementId> = self.matcher.ancestry(id).collect();
        self.scoping_roots(scope, &ancestry)
            .into_iter()
            .find(|&distance| {
                let root = Some(ancestry[distance]);
                self.matcher
                    .matches(&rule.selector, id, root, &mut self.caches)
            })
    }

    /// Where in an element's ancestry the roots of a scope are that have the element in scope,
    /// nearest first (§2.5).
    fn scoping_roots(&mut self, scope: usize, ancestry: &[ElementId]) -> Vec<usize> {
        let scope = &self.sheet.scopes[scope];
        let outer_roots = match scope.outer {
            Some(outer) => self.scoping_roots(outer, ancestry),
            None => vec![ancestry.len() - 1],
        };

        let mut roots = Vec::new();
        for (distance, &candidate) in ancestry.iter().enumerate() {
            let mut around = outer_roots.iter().filter(|&&outer| outer >= distance);
            let is_root = around.any(|&outer| match &scope.start {
                Some(start) => self.matches_any(start, candidate, ancestry[outer]),
                None => candidate == scope.implicit_root,
            });

            let mut is_cut_off = |end| {
                let mut between = ancestry[..=distance].iter();
                between.any(|&inner| self.matches_any(end, inner, candidate))
            };
            if is_root && !scope.end.as_ref().is_some_and(&mut is_cut_off) {
                roots.push(distance);
            }
        }
        roots
    }

    fn matches_any(&mut self, selectors: &Selectors, id: ElementId, scope: ElementId) -> bool {
        let mut all = selectors.slice().iter();
        all.any(|selector| {
            self.matcher
                .matches(selector, id, Some(scope), &mut self.caches)
        })
    }
}
