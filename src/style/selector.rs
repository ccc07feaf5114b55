//! Parses selectors, through Servo's `selectors` crate.

use std::fmt;
use std::hash::BuildHasher;

use cssparser::{ParseError, ToCss};
use selectors::SelectorList;
use selectors::parser::{Component, ParseRelative, SelectorParseErrorKind};
use strum::{Display, EnumString};

use crate::limits;

pub type Selector = selectors::parser::Selector<SvgSelectors>;
pub type Selectors = SelectorList<SvgSelectors>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, EnumString)]
#[strum(serialize_all = "kebab-case", ascii_case_insensitive)]
pub enum PseudoClass {
    Hover,
    Active,
    Focus,
    FocusVisible,
    FocusWithin,
    Link,
    AnyLink,
    Visited,
    Target,
    Checked,
    Disabled,
    Enabled,
}

/// Parses a list of selectors, which may be nested in a rule that has the `parent` selectors.
pub fn parse_selectors(text: &str, parent: Option<&Selectors>) -> Option<Selectors> {
    let mut input = cssparser::Parser::new(text);
    input.set_nested_block_limit(limits::CSS_NESTING.most as u8);
    let relative = if parent.is_some() {
        ParseRelative::ForNesting
    } else {
        ParseRelative::No
    };

    let list = SelectorList::parse(&SvgSelectors, &mut input, relative).ok()?;

    // Matching recurses once for each combinator.
    let shallow = list
        .slice()
        .iter()
        .all(|selector| limits::NESTING.allows(selector.len()));
    shallow.then(|| parent.map_or(list.clone(), |parent| list.replace_parent_selector(parent)))
}

/// A name that an element must have to match, by which rules are indexed: `#id`, `.class`, `tag` or
/// nothing.
pub fn index_key(selector: &Selector) -> String {
    let keys = selector.iter().filter_map(|component| match component {
        Component::ID(id) => Some(format!("#{}", id.0)),
        Component::Class(class) => Some(format!(".{}", class.0)),
        Component::LocalName(name) => Some(name.name.0.clone()),
        _ => None,
    });
    keys.min().unwrap_or_default()
}

#[derive(Clone, Debug)]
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
        rustc_hash::FxBuildHasher.hash_one(&self.0) as u32
    }
}

impl ToCss for PseudoClass {
    fn to_css<W: fmt::Write>(&self, out: &mut W) -> fmt::Result {
        write!(out, ":{self}")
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

impl selectors::parser::PseudoElement for Identifier {}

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
    type PseudoElement = Identifier;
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
        name.parse().map_err(|_| ParseError::custom(unsupported))
    }

    fn parse_pseudo_element(&self, name: &str) -> Result<Identifier, SelectorError> {
        Ok(name.into())
    }

    fn namespace_for_prefix(&self, prefix: &Identifier) -> Option<Identifier> {
        Some(prefix.clone())
    }
}
