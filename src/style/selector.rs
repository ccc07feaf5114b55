//! Selectors, through Servo's `selectors` crate.

use std::cell::Cell;
use std::fmt;
use std::hash::BuildHasher;

use cssparser::{ParseError, ToCss};
use selectors::attr::{AttrSelectorOperation, CaseSensitivity, NamespaceConstraint};
use selectors::context::{
    MatchingContext, MatchingForInvalidation, MatchingMode, NeedsSelectorFlags, QuirksMode, SelectorCaches,
};
use selectors::parser::{Component, ParseRelative, SelectorParseErrorKind};
use selectors::{OpaqueElement, SelectorList};

use crate::document::{Dom, Element, ElementId};
use crate::limits;

pub type Selector = selectors::parser::Selector<Svg>;
pub type Selectors = SelectorList<Svg>;

/// The state of the pointer and the keyboard, for `:hover`, `:active` and `:focus`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Interaction {
    /// The element under the pointer, then its ancestors.
    pub hovered: Vec<ElementId>,
    /// The element that the button went down on, then its ancestors.
    pub pressed: Vec<ElementId>,
    pub focused: Option<ElementId>,
}

/// Parses a list of selectors, which may be nested in a rule that has the `parent` selectors.
pub fn parse(text: &str, parent: Option<&Selectors>) -> Option<Selectors> {
    let mut input = cssparser::Parser::new(text);
    input.set_nested_block_limit(limits::CSS_NESTING.most as u8);
    let relative = if parent.is_some() { ParseRelative::ForNesting } else { ParseRelative::No };
    let list = SelectorList::parse(&Svg, &mut input, relative).ok()?;
    // Matching recurses once for each combinator.
    let shallow = list.slice().iter().all(|selector| limits::NESTING.allows(selector.len()));
    shallow.then(|| parent.map_or(list.clone(), |parent| list.replace_parent_selector(parent)))
}

/// A name that an element must have to match, by which rules are indexed: `#id`, `.class`, `tag` or nothing.
pub fn key(selector: &Selector) -> String {
    let keys = selector.iter().filter_map(|component| match component {
        Component::ID(id) => Some(format!("#{}", id.0)),
        Component::Class(class) => Some(format!(".{}", class.0)),
        Component::LocalName(name) => Some(name.name.0.clone()),
        _ => None,
    });
    keys.min().unwrap_or_default()
}

/// The document as selectors see it at one moment.
pub struct Subject<'a> {
    pub dom: &'a Dom,
    pub interaction: &'a Interaction,
    /// The `class` attributes that are animated away from what is written.
    pub classes: &'a [(ElementId, String)],
    /// Counts moves from one element to another. Past the limit there is nowhere to move, so matching ends soon.
    pub steps: Cell<usize>,
}

impl Subject<'_> {
    pub fn classes(&self, id: ElementId) -> impl Iterator<Item = &str> {
        let animated = self.classes.iter().find(|(element, _)| *element == id).map(|(_, classes)| classes.as_str());
        animated.or(self.dom[id].attribute("class")).unwrap_or_default().split_ascii_whitespace()
    }

    pub fn matches(&self, selector: &Selector, id: ElementId, caches: &mut SelectorCaches) -> bool {
        let (flags, invalidation) = (NeedsSelectorFlags::No, MatchingForInvalidation::No);
        let mut context =
            MatchingContext::new(MatchingMode::Normal, None, caches, QuirksMode::NoQuirks, flags, invalidation);
        let node = Node { subject: self, id }.to(Some(id));
        node.is_some_and(|node| selectors::matching::matches_selector(selector, 0, None, node, &mut context))
    }
}

#[derive(Clone, Debug)]
pub struct Svg;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Name(String);

impl From<&str> for Name {
    fn from(name: &str) -> Self {
        Self(name.to_owned())
    }
}

impl AsRef<str> for Name {
    fn as_ref(&self) -> &str {
        &self.0
    }
}

impl ToCss for Name {
    fn to_css<W: fmt::Write>(&self, out: &mut W) -> fmt::Result {
        cssparser::serialize_identifier(&self.0, out)
    }
}

impl precomputed_hash::PrecomputedHash for Name {
    fn precomputed_hash(&self) -> u32 {
        rustc_hash::FxBuildHasher.hash_one(&self.0) as u32
    }
}

impl selectors::parser::NonTSPseudoClass for Name {
    fn is_active_or_hover(&self) -> bool {
        matches!(self.as_ref(), "active" | "hover")
    }

    fn is_user_action_state(&self) -> bool {
        self.is_active_or_hover() || self.0.starts_with("focus")
    }
}

impl selectors::parser::PseudoElement for Name {}

impl selectors::SelectorImpl for Svg {
    type ExtraMatchingData<'a> = ();
    type AttrValue = Name;
    type Identifier = Name;
    type LocalName = Name;
    type NamespaceUrl = Name;
    type NamespacePrefix = Name;
    type BorrowedNamespaceUrl = Name;
    type BorrowedLocalName = Name;
    type NonTSPseudoClass = Name;
    type PseudoElement = Name;
}

type Parsed = Result<Name, ParseError<SelectorParseErrorKind>>;

impl<'i> selectors::Parser<'i> for Svg {
    type Impl = Self;
    type Error = SelectorParseErrorKind;

    fn parse_nth_child_of(&self) -> bool {
        true
    }

    fn parse_is_and_where(&self) -> bool {
        true
    }

    fn parse_has(&self) -> bool {
        true
    }

    fn parse_parent_selector(&self) -> bool {
        true
    }

    fn parse_host(&self) -> bool {
        true
    }

    fn parse_non_ts_pseudo_class(&self, name: &str) -> Parsed {
        let known =
            "hover active focus focus-visible focus-within link any-link visited target checked disabled enabled";
        let name = known.split(' ').find(|known| known.eq_ignore_ascii_case(name));
        name.map(Name::from).ok_or(ParseError::custom(SelectorParseErrorKind::UnsupportedPseudoClassOrElement))
    }

    fn parse_pseudo_element(&self, name: &str) -> Parsed {
        Ok(name.into())
    }

    fn namespace_for_prefix(&self, prefix: &Name) -> Option<Name> {
        Some(prefix.clone())
    }
}

#[derive(Clone, Copy)]
struct Node<'a> {
    subject: &'a Subject<'a>,
    id: ElementId,
}

impl<'a> Node<'a> {
    fn element(&self) -> &'a Element {
        &self.subject.dom[self.id]
    }

    fn to(self, id: Option<ElementId>) -> Option<Self> {
        self.subject.steps.update(|steps| steps + 1);
        id.filter(|_| limits::SELECTOR_TESTS.allows(self.subject.steps.get())).map(|id| Self { id, ..self })
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.id.fmt(f)
    }
}

/// The trait's questions about HTML and shadow trees, to which the answer in SVG is always no.
macro_rules! never {
    ($($name:ident($($argument:ty),*) -> $answer:ty;)*) => {
        $(fn $name(&self, $(_: $argument),*) -> $answer { Default::default() })*
    };
}

impl selectors::Element for Node<'_> {
    type Impl = Svg;

    never! {
        parent_node_is_shadow_root() -> bool;
        containing_shadow_host() -> Option<Self>;
        is_pseudo_element() -> bool;
        is_html_element_in_html_document() -> bool;
        is_html_slot_element() -> bool;
        match_pseudo_element(&Name, &mut MatchingContext<Svg>) -> bool;
        has_custom_state(&Name) -> bool;
        imported_part(&Name) -> Option<Name>;
        is_part(&Name) -> bool;
        add_element_unique_hashes(&mut selectors::bloom::BloomFilter) -> bool;
    }

    fn apply_selector_flags(&self, _: selectors::matching::ElementSelectorFlags) {}

    fn opaque(&self) -> OpaqueElement {
        OpaqueElement::new(self.element())
    }

    fn parent_element(&self) -> Option<Self> {
        self.to(self.element().parent)
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.to(self.element().previous_sibling)
    }

    fn next_sibling_element(&self) -> Option<Self> {
        self.to(self.element().next_sibling)
    }

    fn first_element_child(&self) -> Option<Self> {
        self.to(self.element().children().next())
    }

    fn has_local_name(&self, name: &Name) -> bool {
        *self.element().name == name.0
    }

    fn has_namespace(&self, namespace: &Name) -> bool {
        self.element().is_svg == (namespace.0 == "svg")
    }

    fn is_same_type(&self, other: &Self) -> bool {
        self.element().name == other.element().name
    }

    fn attr_matches(&self, _: &NamespaceConstraint<&Name>, name: &Name, test: &AttrSelectorOperation<&Name>) -> bool {
        self.element().attribute(&name.0).is_some_and(|value| test.eval_str(value))
    }

    fn match_non_ts_pseudo_class(&self, class: &Name, _: &mut MatchingContext<Svg>) -> bool {
        let Interaction { hovered, pressed, focused } = self.subject.interaction;
        match class.as_ref() {
            "hover" => hovered.contains(&self.id),
            "active" => pressed.contains(&self.id),
            "focus" | "focus-visible" => *focused == Some(self.id),
            "focus-within" => focused.is_some_and(|focused| self.subject.dom.ancestry(focused).any(|id| id == self.id)),
            "link" | "any-link" => self.is_link(),
            _ => false,
        }
    }

    fn is_link(&self) -> bool {
        self.element().tag() == "a" && self.element().attribute("href").is_some()
    }

    fn has_id(&self, id: &Name, _: CaseSensitivity) -> bool {
        self.element().attribute("id") == Some(&id.0)
    }

    fn has_class(&self, name: &Name, _: CaseSensitivity) -> bool {
        self.subject.classes(self.id).any(|class| class == name.0)
    }

    fn is_empty(&self) -> bool {
        self.element().content.is_empty()
    }

    fn is_root(&self) -> bool {
        self.id == ElementId::ROOT
    }
}
