//! Parses selectors, through Servo's `selectors` crate.

use std::fmt;
use std::hash::BuildHasher;

use cssparser::{ParseError, ToCss};
use selectors::SelectorList;
use selectors::parser::{Component, ParseRelative, SelectorParseErrorKind};
use strum::{Display, EnumString};

use super::raw::{read_block, remaining_text};
use crate::base::limits;
use crate::document::PseudoElement;

const PSEUDO_ELEMENT_MARK: &str = "::";

/// A selector's prefix is taken for one of these two namespaces.
pub const SVG_NAMESPACE: &str = "svg";
pub const OTHER_NAMESPACE: &str = "other";

pub type Selector = selectors::parser::Selector<SvgSelectors>;
pub type Selectors = SelectorList<SvgSelectors>;

#[derive(Clone, Debug, PartialEq, Eq, Display, EnumString)]
#[strum(serialize_all = "kebab-case", ascii_case_insensitive)]
pub enum PseudoClass {
    Hover,
    Active,
    Focus,
    FocusVisible,
    FocusWithin,
    Link,
    AnyLink,
    Target,
    Defined,
    /// The language ranges, in lower case.
    #[strum(disabled)]
    Lang(Vec<String>),
    /// `:dir()`, and whether it asks for right to left.
    #[strum(disabled)]
    Dir(bool),
    /// A pseudo-class that is valid, but is about forms, media or history, and so never matches.
    #[strum(disabled)]
    Never,
}

const NEVER_MATCHING: &str = "autofill checked default disabled enabled fullscreen in-range \
    indeterminate invalid modal muted open optional out-of-range paused placeholder-shown playing \
    popover-open read-only read-write required user-invalid user-valid valid visited";

/// What a selector is written inside.
#[derive(Clone, Copy)]
pub enum SelectorParent<'a> {
    None,
    Rule(&'a Selectors),
    Scope,
}

/// Parses a list of selectors, which may be relative to their parent.
pub fn parse_selectors(text: &str, parent: SelectorParent) -> Option<Selectors> {
    let mut input = cssparser::Parser::new(text);
    input.set_nested_block_limit(limits::CSS_NESTING.most as u8);
    let relative = match parent {
        SelectorParent::None => ParseRelative::No,
        SelectorParent::Rule(_) => ParseRelative::ForNesting,
        SelectorParent::Scope => ParseRelative::ForScope,
    };

    let list = SelectorList::parse(&SvgSelectors, &mut input, relative).ok()?;

    // Matching recurses once for each combinator.
    let shallow = list
        .slice()
        .iter()
        .all(|selector| limits::NESTING.allows(selector.len()));
    shallow.then(|| match parent {
        SelectorParent::None => list,
        SelectorParent::Rule(parent) => list.replace_parent_selector(parent),
        SelectorParent::Scope => list.replace_parent_selector(&Selectors::implicit_scope()),
    })
}

/// The selectors of `(start) to (end)`, either of which may be missing.
pub fn parse_scope_prelude(
    text: &str,
    parent: SelectorParent,
) -> Option<(Option<Selectors>, Option<Selectors>)> {
    let in_brackets = |input: &mut cssparser::Parser, parent| {
        read_block(input, |input| {
            parse_selectors(remaining_text(input), parent)
        })?
    };
    let mut input = cssparser::Parser::new(text);

    let mut start = None;
    if input
        .try_parse(|input| input.expect_parenthesis_block())
        .is_ok()
    {
        start = Some(in_brackets(&mut input, parent)?);
    }

    let mut end = None;
    if input
        .try_parse(|input| input.expect_ident_matching("to"))
        .is_ok()
    {
        input.expect_parenthesis_block().ok()?;
        end = Some(in_brackets(&mut input, SelectorParent::Scope)?);
    }
    input.is_exhausted().then_some((start, end))
}

/// For a selector that ends with a pseudo-element, the selector of the element that has it, and its
/// name.
pub fn split_pseudo_element(selector: &Selector) -> Option<(Selectors, String)> {
    let name = selector.pseudo_element()?.0.to_ascii_lowercase();
    let text = selector.to_css_string();
    let (originating, _) = text.rsplit_once(PSEUDO_ELEMENT_MARK)?;

    // With nothing before it, it is on any element.
    let is_bare = originating.is_empty() || originating.ends_with(' ');
    let originating = format!("{originating}{}", if is_bare { "*" } else { "" });
    Some((parse_selectors(&originating, SelectorParent::None)?, name))
}

/// The selector to match against elements, and which of their pseudo-elements it styles. One for a
/// pseudo-element that makes no box is left as it is, and never matches.
pub fn subject_of(selector: &Selector) -> (Selector, Option<PseudoElement>) {
    if let Some((originating, name)) = split_pseudo_element(selector)
        && let Ok(kind) = name.parse()
    {
        return (originating.slice()[0].clone(), Some(kind));
    }
    (selector.clone(), None)
}

/// Whether what a selector matches depends on an element's parent or siblings.
pub fn is_contextual(selector: &Selector) -> bool {
    use Component::*;

    selector.iter_raw_match_order().any(|component| {
        matches!(
            component,
            Combinator(_) | Nth(_) | NthOf(_) | Negation(_) | Is(_) | Where(_)
        )
    })
}

/// How many simple selectors and combinators there are, with those inside others. Each `&` holds all
/// of its parent's, so that can be exponential, and counting stops once it is past `most`.
pub fn part_count(selectors: &[Selector], most: usize) -> usize {
    let mut count = 0;
    let mut pending: Vec<&Selector> = selectors.iter().collect();

    while let Some(selector) = pending.pop().filter(|_| count <= most) {
        count += selector.len();
        for component in selector.iter_raw_match_order() {
            match component {
                Component::Is(list) | Component::Where(list) | Component::Negation(list) => {
                    pending.extend(list.slice())
                }
                Component::NthOf(nth) => pending.extend(nth.selectors()),
                Component::Has(list) => pending.extend(list.iter().map(|inner| &inner.selector)),
                _ => {}
            }
        }
    }
    count
}

/// How many levels deep matching a selector may recurse.
pub fn matching_depth(selector: &Selector) -> usize {
    let of_component = |component: &Component<SvgSelectors>| match component {
        Component::Is(list) | Component::Where(list) | Component::Negation(list) => {
            list.slice().iter().map(matching_depth).max()
        }
        Component::NthOf(nth) => nth.selectors().iter().map(matching_depth).max(),
        // It descends through the element's subtree.
        Component::Has(list) => list
            .iter()
            .map(|relative| limits::NESTING.most as usize + matching_depth(&relative.selector))
            .max(),
        _ => None,
    };

    let nested = selector
        .iter_raw_match_order()
        .filter_map(of_component)
        .max();
    selector.len() + nested.unwrap_or(0)
}

#[derive(Clone, Debug, PartialEq)]
pub struct SvgSelectors;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Identifier(pub(super) String);

impl From<&str> for Identifier {
    fn from(name: &str) -> Self {
        Self(name.to_owned())
    }
}

impl AsRef<str> for Identifier {
    fn as_ref(&self) -> &str {
        &self.0
    }
}

impl ToCss for Identifier {
    fn to_css<W: fmt::Write>(&self, out: &mut W) -> fmt::Result {
        cssparser::serialize_identifier(&self.0, out)
    }
}

impl precomputed_hash::PrecomputedHash for Identifier {
    fn precomputed_hash(&self) -> u32 {
        name_hash(&self.0)
    }
}

/// What stands for a tag, a class or an id in a Bloom filter.
pub fn name_hash(name: &str) -> u32 {
    rustc_hash::FxBuildHasher.hash_one(name) as u32
}

impl ToCss for PseudoClass {
    fn to_css<W: fmt::Write>(&self, out: &mut W) -> fmt::Result {
        match self {
            Self::Lang(ranges) => write!(out, ":lang({})", ranges.join(", ")),
            Self::Dir(is_rtl) => write!(out, ":dir({})", if *is_rtl { "rtl" } else { "ltr" }),
            Self::Never => out.write_str(":not(*)"),
            other => write!(out, ":{other}"),
        }
    }
}

impl selectors::parser::NonTSPseudoClass for PseudoClass {
    fn is_active_or_hover(&self) -> bool {
        matches!(self, Self::Active | Self::Hover)
    }

    fn is_user_action_state(&self) -> bool {
        self.is_active_or_hover()
            || matches!(self, Self::Focus | Self::FocusVisible | Self::FocusWithin)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PseudoElementName(String);

impl ToCss for PseudoElementName {
    fn to_css<W: fmt::Write>(&self, out: &mut W) -> fmt::Result {
        write!(out, "{PSEUDO_ELEMENT_MARK}{}", self.0)
    }
}

impl selectors::parser::PseudoElement for PseudoElementName {}

impl selectors::SelectorImpl for SvgSelectors {
    type ExtraMatchingData<'a> = ();
    type AttrValue = Identifier;
    type Identifier = Identifier;
    type LocalName = Identifier;
    type NamespaceUrl = Identifier;
    type NamespacePrefix = Identifier;
    type BorrowedNamespaceUrl = Identifier;
    type BorrowedLocalName = Identifier;
    type NonTSPseudoClass = PseudoClass;
    type PseudoElement = PseudoElementName;
}

type SelectorError = ParseError<SelectorParseErrorKind>;

impl<'i> selectors::Parser<'i> for SvgSelectors {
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

    fn parse_non_ts_pseudo_class(&self, name: &str) -> Result<PseudoClass, SelectorError> {
        let unsupported = SelectorParseErrorKind::UnsupportedPseudoClassOrElement;
        if NEVER_MATCHING
            .split(' ')
            .any(|never| never.eq_ignore_ascii_case(name))
        {
            return Ok(PseudoClass::Never);
        }
        name.parse().map_err(|_| ParseError::custom(unsupported))
    }

    fn parse_non_ts_functional_pseudo_class(
        &self,
        name: &str,
        input: &mut cssparser::Parser<'i>,
        _after_part: bool,
    ) -> Result<PseudoClass, SelectorError> {
        let words = input.parse_comma_separated(|input| {
            Ok::<_, SelectorError>(input.expect_ident_or_string()?.to_ascii_lowercase())
        })?;

        match (name.to_ascii_lowercase().as_str(), &words[..]) {
            ("lang", _) => Ok(PseudoClass::Lang(words)),
            ("dir", [direction]) => Ok(PseudoClass::Dir(direction == "rtl")),
            _ => Err(ParseError::custom(
                SelectorParseErrorKind::UnsupportedPseudoClassOrElement,
            )),
        }
    }

    fn parse_pseudo_element(&self, name: &str) -> Result<PseudoElementName, SelectorError> {
        Ok(PseudoElementName(name.to_owned()))
    }

    fn namespace_for_prefix(&self, prefix: &Identifier) -> Option<Identifier> {
        let is_svg = prefix.0 == SVG_NAMESPACE;
        Some(
            if is_svg {
                SVG_NAMESPACE
            } else {
                OTHER_NAMESPACE
            }
            .into(),
        )
    }
}
