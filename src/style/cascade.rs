//! Finds the declaration that wins for each property of an element (CSS Cascade 5 §6).

use std::sync::Arc;

use selectors::context::SelectorCaches;

use super::declared::{DeclaredStyle, ElementDeclarations};
use super::selector_matching::{AnimatedClass, Interaction, Matcher};
use super::sheet::{StyleRule, StyleSheet};
use crate::document::{Dom, ElementId};
use crate::error::Result;
use crate::limits;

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
    /// for one state, and goes with this.
    caches: SelectorCaches,
}

impl<'a> Cascade<'a> {
    pub fn new(
        dom: &'a Dom,
        sheet: &'a StyleSheet,
        media: &'a [bool],
        interaction: &'a Interaction,
        classes: &'a [AnimatedClass],
    ) -> Self {
        Self {
            sheet,
            media,
            matcher: Matcher::new(dom, interaction, classes),
            caches: SelectorCaches::default(),
        }
    }

    pub fn declared_style(
        &mut self,
        id: ElementId,
        own: &ElementDeclarations,
    ) -> Result<Arc<DeclaredStyle>> {
        let rules = self.matching_rules(id);
        limits::SELECTOR_TESTS.check(self.matcher.steps())?;
        if rules.is_empty() && own.inline.is_none() {
            return Ok(own.attributes.clone());
        }

        let blocks = rules
            .iter()
            .map(|rule| &*rule.block)
            .chain(own.inline.as_deref());
        let mut declared = DeclaredStyle::clone(&own.attributes);
        for block in blocks.clone() {
            declared.apply_normal(block);
            self.matcher.count_steps(block.len());
        }
        for block in blocks {
            declared.apply_important(block);
        }

        let raw_declarations = declared.variables.len() + declared.timing.len();
        self.matcher
            .count_steps(STEPS_PER_RAW_DECLARATION * raw_declarations);
        Ok(declared.finish())
    }

    /// Weakest first.
    fn matching_rules(&mut self, id: ElementId) -> Vec<&'a StyleRule> {
        let element = &self.matcher.dom[id];
        let rules = &self.sheet.rules;
        if rules.is_empty() || element.tag().starts_with("animate") {
            return Vec::new();
        }

        let mut keys = vec![String::new(), element.name.to_string()];
        keys.extend(self.matcher.classes(id).map(|class| format!(".{class}")));
        keys.extend(element.attribute("id").map(|id| format!("#{id}")));

        let mut matched = Vec::new();
        for &index in keys
            .iter()
            .filter_map(|key| self.sheet.rules_by_key.get(key))
            .flatten()
        {
            let rule = &rules[index];
            let applies = rule.media.is_none_or(|media| self.media[media]);
            if applies && self.matcher.matches(&rule.selector, id, &mut self.caches) {
                matched.push(index);
            }
        }

        matched.sort_unstable_by_key(|&index| {
            (
                rules[index].layer,
                rules[index].selector.specificity(),
                index,
            )
        });
        matched.dedup();
        matched.into_iter().map(|index| &rules[index]).collect()
    }
}
