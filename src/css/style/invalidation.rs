//! Which elements may match other rules when one element's state changes.

use rustc_hash::FxHashMap;
use selectors::parser::{Combinator, Component};

use super::selector::{PseudoClass, Selector, SvgSelectors};
use super::selector_index::{IndexKey, SelectorIndex};
use super::selector_matching::{DocumentState, Matcher};
use crate::document::{Dom, ElementId};

/// How far from an element a change in it can be seen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum SelectorReach {
    Itself,
    Subtree,
    /// The element's parent's subtree.
    Siblings,
    Everywhere,
}

/// What selectors can ask of an element, and that can change.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum ElementCondition {
    Hover,
    Active,
    Focus,
    Target,
    Class(String),
    Attribute(String),
}

#[derive(Debug, Default)]
pub struct SelectorDependencies {
    /// For each condition that a sheet tests, how far it reaches. Each is listed under a name that
    /// an element must have for that test to matter, as rules are.
    reaches: FxHashMap<ElementCondition, SelectorIndex<Option<SelectorReach>>>,
    pub(super) has_user_actions: bool,
}

impl SelectorDependencies {
    /// `reach` is that of a change in the selector's subject.
    pub(super) fn add(&mut self, selector: &Selector, mut reach: SelectorReach) {
        let components: Vec<_> = selector.iter_raw_match_order().collect();

        // Compounds come from right to left, each followed by the combinator to its left. Where the
        // first step from a compound leads, all the further ones stay.
        for compound in components.split_inclusive(|component| component.is_combinator()) {
            let key = IndexKey::of(compound.iter().copied());
            for component in compound {
                self.add_component(component, key, reach);
            }

            reach = match compound.last() {
                _ if reach == SelectorReach::Everywhere => reach,
                Some(Component::Combinator(Combinator::NextSibling | Combinator::LaterSibling)) => {
                    SelectorReach::Siblings
                }
                _ => SelectorReach::Subtree,
            };
        }
    }

    fn add_component(
        &mut self,
        component: &Component<SvgSelectors>,
        key: IndexKey,
        reach: SelectorReach,
    ) {
        let (condition, key) = match component {
            // The class that is the key may itself be the one that comes or goes.
            Component::Class(class) => (
                ElementCondition::Class(class.0.clone()),
                IndexKey::Universal,
            ),
            Component::AttributeInNoNamespaceExists { local_name, .. }
            | Component::AttributeInNoNamespace { local_name, .. } => (
                ElementCondition::Attribute(local_name.0.clone()),
                IndexKey::Universal,
            ),
            Component::AttributeOther(selector) => (
                ElementCondition::Attribute(selector.local_name.0.clone()),
                IndexKey::Universal,
            ),
            Component::NonTSPseudoClass(class) => match class {
                PseudoClass::Hover => (ElementCondition::Hover, key),
                PseudoClass::Active => (ElementCondition::Active, key),
                PseudoClass::Target => (ElementCondition::Target, key),
                PseudoClass::Focus | PseudoClass::FocusVisible | PseudoClass::FocusWithin => {
                    (ElementCondition::Focus, key)
                }
                _ => return,
            },
            Component::Is(list) | Component::Where(list) | Component::Negation(list) => {
                return self.add_all(list.slice(), reach);
            }
            Component::NthOf(nth) => {
                return self.add_all(nth.selectors(), SelectorReach::Everywhere);
            }
            Component::Has(list) => {
                let selectors = list.iter().map(|relative| &relative.selector);
                return self.add_all(selectors, SelectorReach::Everywhere);
            }
            _ => return,
        };

        self.has_user_actions |= !matches!(
            condition,
            ElementCondition::Class(_) | ElementCondition::Attribute(_)
        );
        let reaches = self.reaches.entry(condition).or_default();
        let known = reaches.get_or_default(key);
        *known = Some(reach).max(*known);
    }

    pub(super) fn add_all<'a>(
        &mut self,
        selectors: impl IntoIterator<Item = &'a Selector>,
        reach: SelectorReach,
    ) {
        for selector in selectors {
            self.add(selector, reach);
        }
    }

    /// How far it can be seen that an element gains or loses a class, if any selector tests that.
    pub fn reach_of_class(&self, class: &str) -> Option<SelectorReach> {
        self.reach_of(&ElementCondition::Class(class.to_owned()))
    }

    /// How far it can be seen that an element's attribute goes from one value to another.
    pub fn reach_of_attribute(&self, name: &str, before: &str, after: &str) -> SelectorReach {
        let mut reach = self.reach_of(&ElementCondition::Attribute(name.to_owned()));

        if name == "class" {
            let [before, after] =
                [before, after].map(|classes| Vec::from_iter(classes.split_ascii_whitespace()));
            for class in in_only_one(&before, &after) {
                reach = reach.max(self.reach_of_class(class));
            }
        }
        reach.unwrap_or(SelectorReach::Itself)
    }

    fn reach_of(&self, condition: &ElementCondition) -> Option<SelectorReach> {
        *self.reaches.get(condition)?.get(IndexKey::Universal)?
    }

    /// Where selectors may match otherwise in one state of the document than they did in another.
    pub fn reached(
        &self,
        dom: &Dom,
        before: DocumentState,
        state: DocumentState,
    ) -> Vec<(ElementId, SelectorReach)> {
        let matcher = Matcher::new(dom, state);
        let mut reached = Vec::new();

        for (element, condition) in changed_conditions(dom, before, state) {
            let Some(reaches) = self.reaches.get(&condition) else {
                continue;
            };
            let keys = matcher.index_keys(element);
            let reach = keys.filter_map(|key| *reaches.get(key)?).max();
            reached.extend(reach.map(|reach| (element, reach)));
        }
        reached
    }
}

fn changed_conditions(
    dom: &Dom,
    state_before: DocumentState,
    state: DocumentState,
) -> Vec<(ElementId, ElementCondition)> {
    let before = state_before.interaction;
    let after = state.interaction;
    let mut changed = Vec::new();
    let mut compare = |condition: ElementCondition, before: &[ElementId], after: &[ElementId]| {
        changed.extend(in_only_one(before, after).map(|&element| (element, condition.clone())));
    };

    compare(ElementCondition::Hover, &before.hovered, &after.hovered);
    compare(ElementCondition::Active, &before.pressed, &after.pressed);
    compare(
        ElementCondition::Target,
        before.target.or(dom.target).as_slice(),
        after.target.or(dom.target).as_slice(),
    );

    // The ancestors are for `:focus-within`.
    if before.focused != after.focused {
        for focused in before.focused.into_iter().chain(after.focused) {
            changed.extend(
                dom.ancestry(focused)
                    .map(|element| (element, ElementCondition::Focus)),
            );
        }
    }

    for animated in state_before
        .animated_classes
        .iter()
        .chain(state.animated_classes)
    {
        let element = animated.element;
        let [earlier, now] =
            [state_before, state].map(|state| state.classes(dom, element).collect::<Vec<_>>());

        for &class in in_only_one(&earlier, &now) {
            changed.push((element, ElementCondition::Class(class.to_owned())));
        }
    }
    changed
}

fn in_only_one<'a, T: PartialEq>(these: &'a [T], those: &'a [T]) -> impl Iterator<Item = &'a T> {
    let only_these = these.iter().filter(|item| !those.contains(item));
    only_these.chain(those.iter().filter(|item| !these.contains(item)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::css::style::Interaction;

    /// How far hovering over a `<rect class="a">` reaches.
    fn reach_of(selector: &str) -> Option<SelectorReach> {
        let body = format!(r#"<style>{selector} {{ fill: red }}</style><rect id="it" class="a"/>"#);
        let loaded = crate::load::testing::load(&body);
        let document = &loaded.timeline.document;
        let hovering = Interaction {
            hovered: vec![document.dom.by_id("it").unwrap()],
            ..Interaction::default()
        };

        let state = DocumentState::new(&hovering, &[]);
        let dependencies = &document.sheet.dependencies;
        let reached = dependencies.reached(&document.dom, DocumentState::AT_FIRST, state);
        reached.first().map(|(_, reach)| *reach)
    }

    #[test]
    fn a_hover_reaches_as_far_as_the_combinator_after_it() {
        use SelectorReach::*;

        for (selector, expected) in [
            (".b:hover ~ *", None),
            (".a:active ~ *", None),
            ("g ~ .a:hover", Some(Itself)),
            (":not(:hover)", Some(Itself)),
            (".a:hover > g ~ g", Some(Subtree)),
            (":is(.a:hover g) + g", Some(Subtree)),
            (":is(.a:hover) + g g", Some(Siblings)),
            ("g:has(> :hover)", Some(Everywhere)),
            (":nth-child(2 of :hover)", Some(Everywhere)),
        ] {
            assert_eq!(reach_of(selector), expected, "{selector}");
        }
    }
}
