//! Whether a rule that does not apply to an element at first could come to.

use rustc_hash::FxHashSet;
use selectors::parser::Component;

use super::selector::{PseudoClass, Selector};
use super::sheet::{StyleRule, StyleSheet};

/// From the best known to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum RuleCertainty {
    /// The rule applies to the same elements in every viewport, whatever happens.
    Fixed,
    /// The rule applies to no more elements than it would with every class and every state at once.
    Conditional,
    /// A class or a state may also keep it from applying, so it could apply to any element that has
    /// its last name.
    Unpredictable,
}

impl StyleSheet {
    /// The certainty of each rule, in a document where some classes come and go.
    pub fn certainties(&self, animated_classes: &FxHashSet<&str>) -> Vec<RuleCertainty> {
        let has_states = self.is_interactive() || !animated_classes.is_empty();

        let of_rule = |rule: &StyleRule| {
            let of_selector = match rule.scope {
                _ if !has_states => RuleCertainty::Fixed,
                Some(_) => RuleCertainty::Unpredictable,
                None => of_selector(&rule.selector, animated_classes, false),
            };

            if rule.media.is_some() || rule.is_for_starting_style {
                of_selector.max(RuleCertainty::Conditional)
            } else {
                of_selector
            }
        };
        self.rules.iter().map(of_rule).collect()
    }
}

fn of_selector(
    selector: &Selector,
    animated_classes: &FxHashSet<&str>,
    is_negated: bool,
) -> RuleCertainty {
    use PseudoClass::{Active, Focus, FocusVisible, FocusWithin, Hover, Target};
    use RuleCertainty::{Conditional, Fixed, Unpredictable};

    let of_any = |selectors: &mut dyn Iterator<Item = &Selector>, is_negated| {
        let each = selectors.map(|selector| of_selector(selector, animated_classes, is_negated));
        each.max().unwrap_or(Fixed)
    };

    let mut certainty = Fixed;
    for component in selector.iter_raw_match_order() {
        certainty = certainty.max(match component {
            Component::Class(class) if animated_classes.contains(class.as_ref()) => {
                if is_negated {
                    Unpredictable
                } else {
                    Conditional
                }
            }
            // Matching allows for the negation of these.
            Component::NonTSPseudoClass(
                Hover | Active | Focus | FocusVisible | FocusWithin | Target,
            ) => Conditional,
            Component::Is(list) | Component::Where(list) => {
                of_any(&mut list.slice().iter(), is_negated)
            }
            Component::Negation(list) => of_any(&mut list.slice().iter(), !is_negated),
            Component::Has(list) => of_any(
                &mut list.iter().map(|relative| &relative.selector),
                is_negated,
            ),
            // One more sibling that counts can undo a match.
            Component::NthOf(nth) if of_any(&mut nth.selectors().iter(), false) != Fixed => {
                Unpredictable
            }
            _ => Fixed,
        });
    }
    certainty
}
