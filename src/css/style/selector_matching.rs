//! Shows the document to the `selectors` crate, which matches selectors against it.

use std::cell::Cell;
use std::fmt;

use selectors::OpaqueElement;
use selectors::attr::{AttrSelectorOperation, CaseSensitivity, NamespaceConstraint};
use selectors::context::{
    MatchingContext, MatchingForInvalidation, MatchingMode, NeedsSelectorFlags, QuirksMode,
    SelectorCaches,
};
use selectors::matching::matches_selector;

use super::edited::EditedElements;
use super::selector::{
    Identifier, PseudoClass, PseudoElementName, SVG_NAMESPACE, Selector, SvgSelectors,
};
use super::selector_index::IndexKey;
use crate::base::limits;
use crate::document::{Dom, Element, ElementId};

/// Towards the limit, so many tests of a name or an attribute count as one step.
const TESTS_PER_STEP: usize = 8;

/// The state of the pointer and the keyboard, for `:hover`, `:active` and `:focus`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Interaction {
    /// The element under the pointer, then its ancestors.
    pub hovered: Vec<ElementId>,
    /// The element that the button went down on, then its ancestors.
    pub pressed: Vec<ElementId>,
    pub focused: Option<ElementId>,
    /// What the last link that was followed named.
    pub target: Option<ElementId>,
}

/// A `class` attribute that is animated away from what is written.
#[derive(Clone, Debug, PartialEq)]
pub struct AnimatedClass {
    pub element: ElementId,
    pub classes: String,
}

/// All that selectors see and that can change.
#[derive(Clone, Copy)]
pub struct DocumentState<'a> {
    pub interaction: &'a Interaction,
    /// In document order.
    pub animated_classes: &'a [AnimatedClass],
    pub edited: Option<&'a EditedElements>,
    /// Whether an element counts as hovered, pressed, focused or the target, or as not, just as a
    /// selector needs it to.
    pub assumes_interaction: bool,
}

impl<'a> DocumentState<'a> {
    /// With no pointer, no focus, and the classes as they are written.
    pub const AT_FIRST: Self = Self {
        interaction: &Interaction {
            hovered: Vec::new(),
            pressed: Vec::new(),
            focused: None,
            target: None,
        },
        animated_classes: &[],
        edited: None,
        assumes_interaction: false,
    };

    pub fn new(interaction: &'a Interaction, animated_classes: &'a [AnimatedClass]) -> Self {
        Self {
            interaction,
            animated_classes,
            edited: None,
            assumes_interaction: false,
        }
    }

    /// This state, with the attributes that events have set.
    pub fn with_edits(self, edited: &'a EditedElements) -> Self {
        Self {
            edited: Some(edited).filter(|edited| !edited.is_empty()),
            ..self
        }
    }

    fn attribute(self, dom: &'a Dom, id: ElementId, name: &str) -> Option<&'a str> {
        let edited = self.edited.map(|edited| edited.element(dom, id));
        edited.unwrap_or(&dom[id]).attribute(name)
    }

    pub(super) fn classes(self, dom: &'a Dom, id: ElementId) -> std::str::SplitAsciiWhitespace<'a> {
        let animated = self.animated_classes;
        let classes = match animated.binary_search_by_key(&id, |animated| animated.element) {
            Ok(index) => &animated[index].classes,
            Err(_) => self.attribute(dom, id, "class").unwrap_or_default(),
        };
        classes.split_ascii_whitespace()
    }
}

/// The document as selectors see it at one moment.
pub struct Matcher<'a> {
    pub dom: &'a Dom,
    state: DocumentState<'a>,
    /// The element that is the top of the tree, if that is one that a `<use>` makes.
    pub copy_root: Option<ElementId>,
    /// Counts moves from one element to another. Past the limit there is nowhere to move, so
    /// matching ends soon.
    steps: Cell<usize>,
    /// Counts what is asked of one element, which a long selector may do very often.
    tests: Cell<usize>,
}

impl<'a> Matcher<'a> {
    pub fn new(dom: &'a Dom, state: DocumentState<'a>) -> Self {
        Self {
            dom,
            state,
            copy_root: None,
            steps: Cell::new(0),
            tests: Cell::new(0),
        }
    }

    /// An element, its parent, and so on to the top of the tree.
    pub fn ancestry(&self, id: ElementId) -> impl Iterator<Item = ElementId> {
        let parent = |&id: &ElementId| self.dom[id].parent.filter(|_| !self.is_top(id));
        std::iter::successors(Some(id), parent)
    }

    /// Whether an element has a parent that selectors do not see.
    fn is_top(&self, id: ElementId) -> bool {
        self.copy_root == Some(id) || self.dom.page_root == Some(id)
    }

    pub fn steps(&self) -> usize {
        self.steps.get() + self.tests.get() / TESTS_PER_STEP
    }

    pub fn count_steps(&self, steps: usize) {
        self.steps.update(|total| total + steps);
    }

    pub fn count_test(&self) {
        self.tests.update(|total| total + 1);
    }

    fn classes(&self, id: ElementId) -> impl Iterator<Item = &'a str> + use<'a> {
        self.state.classes(self.dom, id)
    }

    /// Every index key that a selector which matches an element can have.
    pub fn index_keys(&self, id: ElementId) -> impl Iterator<Item = IndexKey<'a>> + use<'a> {
        let element = &self.dom[id];
        [IndexKey::Universal, IndexKey::Tag(&element.name)]
            .into_iter()
            .chain(self.classes(id).map(IndexKey::Class))
            .chain(element.attribute("id").map(IndexKey::Id))
    }

    /// `scope` is what `:scope` means.
    pub fn matches(
        &self,
        selector: &Selector,
        id: ElementId,
        scope: Option<ElementId>,
        caches: &mut SelectorCaches,
    ) -> bool {
        let mut context = MatchingContext::new(
            MatchingMode::Normal,
            None,
            caches,
            QuirksMode::NoQuirks,
            NeedsSelectorFlags::No,
            MatchingForInvalidation::No,
        );

        context.scope_element = scope.map(|scope| OpaqueElement::new(&self.dom[scope]));

        let element = ElementRef { matcher: self, id }.step_to(Some(id));
        element.is_some_and(|element| matches_selector(selector, 0, None, element, &mut context))
    }
}

#[derive(Clone, Copy)]
struct ElementRef<'a> {
    matcher: &'a Matcher<'a>,
    id: ElementId,
}

impl<'a> ElementRef<'a> {
    fn element(&self) -> &'a Element {
        self.matcher.count_test();
        &self.matcher.dom[self.id]
    }

    /// A step to a parent or a sibling, which the root of a copy has none of.
    fn step_out(self, id: Option<ElementId>) -> Option<Self> {
        self.step_to(id.filter(|_| !self.matcher.is_top(self.id)))
    }

    /// Selectors 4 §7.2, without wildcards inside a range.
    fn has_language(&self, range: &str) -> bool {
        let language = self
            .matcher
            .dom
            .language(self.id)
            .unwrap_or_default()
            .to_ascii_lowercase();
        let rest = language.strip_prefix(range);
        range == "*" && !language.is_empty()
            || rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('-'))
    }

    fn is_rtl(&self) -> bool {
        let dom = self.matcher.dom;
        dom.ancestry(self.id)
            .find_map(|id| dom[id].attribute("dir"))
            == Some("rtl")
    }

    fn step_to(self, id: Option<ElementId>) -> Option<Self> {
        self.matcher.count_steps(1);
        id.filter(|_| limits::SELECTOR_TESTS.allows(self.matcher.steps()))
            .map(|id| Self { id, ..self })
    }
}

impl fmt::Debug for ElementRef<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.id.fmt(f)
    }
}

/// The trait's questions about HTML documents and shadow trees, to which the answer is always no.
macro_rules! never {
    ($($name:ident($($argument:ty),*) -> $answer:ty;)*) => {
        $(fn $name(&self, $(_: $argument),*) -> $answer { Default::default() })*
    };
}

impl selectors::Element for ElementRef<'_> {
    type Impl = SvgSelectors;

    never! {
        parent_node_is_shadow_root() -> bool;
        containing_shadow_host() -> Option<Self>;
        is_pseudo_element() -> bool;
        is_html_element_in_html_document() -> bool;
        is_html_slot_element() -> bool;
        match_pseudo_element(&PseudoElementName, &mut MatchingContext<SvgSelectors>) -> bool;
        has_custom_state(&Identifier) -> bool;
        imported_part(&Identifier) -> Option<Identifier>;
        is_part(&Identifier) -> bool;
        add_element_unique_hashes(&mut selectors::bloom::BloomFilter) -> bool;
    }

    fn apply_selector_flags(&self, _: selectors::matching::ElementSelectorFlags) {}

    fn opaque(&self) -> OpaqueElement {
        OpaqueElement::new(self.element())
    }

    fn parent_element(&self) -> Option<Self> {
        self.step_out(self.element().parent)
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.step_out(self.element().previous_sibling)
    }

    fn next_sibling_element(&self) -> Option<Self> {
        self.step_out(self.element().next_sibling)
    }

    fn first_element_child(&self) -> Option<Self> {
        self.step_to(self.element().children().next())
    }

    fn has_local_name(&self, name: &Identifier) -> bool {
        *self.element().name == name.0
    }

    fn has_namespace(&self, namespace: &Identifier) -> bool {
        self.element().is_svg() == (namespace.0 == SVG_NAMESPACE)
    }

    fn is_same_type(&self, other: &Self) -> bool {
        self.element().name == other.element().name
    }

    fn attr_matches(
        &self,
        _: &NamespaceConstraint<&Identifier>,
        name: &Identifier,
        test: &AttrSelectorOperation<&Identifier>,
    ) -> bool {
        let Matcher { dom, state, .. } = self.matcher;
        self.matcher.count_test();

        let value = state.attribute(dom, self.id, &name.0);
        value.is_some_and(|value| test.eval_str(value))
    }

    fn match_non_ts_pseudo_class(
        &self,
        class: &PseudoClass,
        context: &mut MatchingContext<SvgSelectors>,
    ) -> bool {
        self.matcher.count_test();
        let Interaction {
            hovered,
            pressed,
            focused,
            target,
        } = self.matcher.state.interaction;

        match class {
            PseudoClass::Never => false,
            PseudoClass::Defined => true,
            PseudoClass::Lang(ranges) => ranges.iter().any(|range| self.has_language(range)),
            PseudoClass::Dir(is_rtl) => self.is_rtl() == *is_rtl,
            PseudoClass::Link | PseudoClass::AnyLink => self.is_link(),

            _ if self.matcher.state.assumes_interaction => !context.in_negation(),
            PseudoClass::Target => target.or(self.matcher.dom.target) == Some(self.id),
            PseudoClass::Hover => hovered.contains(&self.id),
            PseudoClass::Active => pressed.contains(&self.id),
            PseudoClass::Focus | PseudoClass::FocusVisible => *focused == Some(self.id),
            PseudoClass::FocusWithin => focused
                .is_some_and(|focused| self.matcher.dom.ancestry(focused).any(|id| id == self.id)),
        }
    }

    fn is_link(&self) -> bool {
        self.element().is_link()
    }

    fn has_id(&self, id: &Identifier, _: CaseSensitivity) -> bool {
        self.element().attribute("id") == Some(&id.0)
    }

    fn has_class(&self, name: &Identifier, _: CaseSensitivity) -> bool {
        self.matcher.count_test();
        self.matcher.classes(self.id).any(|class| class == name.0)
    }

    fn is_empty(&self) -> bool {
        self.element().content.is_empty()
    }

    fn is_root(&self) -> bool {
        let is_page_root = self.matcher.dom.page_root == Some(self.id);
        (self.element().parent.is_none() || is_page_root) && self.matcher.copy_root.is_none()
    }
}
