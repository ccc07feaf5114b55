//! A value of any type.

use std::fmt;
use std::sync::Arc;

use super::basic_shape::BasicShape;
use super::color::CssColor;
use super::custom::CustomValue;
use super::filter::FilterFunction;
use super::gradient::CssGradient;
use super::keyword::Keyword;
use super::path::PathData;
use super::shadow::Shadow;
use super::tokens::{absolute_tokens, is_relative_token};
use crate::base::syntax::{Decimal, Length, LengthContext, Token, joined};
use crate::geometry::transform::TransformList;

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Keyword(Keyword),
    Text(Arc<str>),
    Number(f64),
    Length(Length),
    Color(CssColor),
    Url(Arc<UrlValue>),
    Numbers(Arc<[f64]>),
    Lengths(Arc<[Length]>),
    Path(Arc<PathData>),
    Transform(TransformList),
    Filters(Arc<[FilterFunction]>),
    Shape(Arc<BasicShape>),
    Gradient(Arc<CssGradient>),
    Shadow(Arc<Shadow>),
    /// One value for across, and one for down.
    Pair(Arc<[Value; 2]>),
    List(Arc<[Value]>),
    Tokens(Arc<[Token]>),
    Custom(Arc<CustomValue>),
    /// Text that cannot be parsed until `var()` and `light-dark()` are substituted.
    Pending(Arc<PendingValue>),
}

/// A `url()`, with the paint to use if it leads nowhere.
#[derive(Debug, PartialEq)]
pub struct UrlValue {
    pub url: String,
    pub fallback: Option<Value>,
}

#[derive(Debug, PartialEq)]
pub struct PendingValue {
    /// The property as it was written, which may be a shorthand.
    pub property: String,
    pub text: String,
}

impl Value {
    pub const NONE: Self = Self::Keyword(Keyword::None);
    pub const AUTO: Self = Self::Keyword(Keyword::Auto);
    pub const INHERIT: Self = Self::Keyword(Keyword::Inherit);
    pub const CURRENT_COLOR: Self = Self::Keyword(Keyword::CurrentColor);

    /// The keyword that a text is, if it is among `choices`, which are separated by spaces.
    pub(super) fn choice(choices: &'static str, text: &str) -> Option<Self> {
        let mut keywords = choices.split_ascii_whitespace();
        let spelling = keywords.find(|keyword| keyword.eq_ignore_ascii_case(text))?;
        spelling.parse().ok().map(Self::Keyword)
    }

    pub(super) fn url_of(url: &str, fallback: Option<Self>) -> Self {
        Self::Url(Arc::new(UrlValue {
            url: url.to_owned(),
            fallback,
        }))
    }

    /// The keyword or text, or nothing for other types.
    pub fn text(&self) -> &str {
        match self {
            Self::Keyword(keyword) => keyword.into(),
            Self::Text(text) => text,
            _ => "",
        }
    }

    /// The keyword that the value is, or that its text spells.
    pub fn keyword(&self) -> Keyword {
        match self {
            Self::Keyword(keyword) => *keyword,
            Self::Text(text) => text.parse().unwrap_or(Keyword::Other),
            _ => Keyword::Other,
        }
    }

    pub fn number(&self) -> Option<f64> {
        match self {
            Self::Number(number) => Some(*number),
            _ => None,
        }
    }

    pub fn length(&self) -> Option<&Length> {
        match self {
            Self::Length(length) => Some(length),
            _ => None,
        }
    }

    pub fn numbers(&self) -> &[f64] {
        match self {
            Self::Numbers(numbers) => numbers,
            _ => &[],
        }
    }

    pub fn lengths(&self) -> &[Length] {
        match self {
            Self::Lengths(lengths) => lengths,
            _ => &[],
        }
    }

    pub fn transform(&self) -> Option<&TransformList> {
        match self {
            Self::Transform(list) => Some(list),
            _ => None,
        }
    }

    pub fn url(&self) -> Option<&str> {
        match self {
            Self::Url(value) => Some(&value.url),
            _ => None,
        }
    }

    /// The items of a list or a pair.
    pub fn items(&self) -> &[Self] {
        match self {
            Self::List(items) => items,
            Self::Pair(pair) => &pair[..],
            _ => &[],
        }
    }

    pub fn tokens(&self) -> &[Token] {
        match self {
            Self::Tokens(tokens) => tokens,
            _ => &[],
        }
    }

    /// Whether the value is a list of images, or generated content, with a `url()` in it.
    pub fn has_image_url(&self) -> bool {
        self.items().iter().any(|item| item.url().is_some())
            || self
                .tokens()
                .iter()
                .any(|token| matches!(token, Token::Url(_)))
    }

    /// Every `url()` in it.
    pub fn urls(&self) -> Vec<&str> {
        let mut urls = Vec::from_iter(self.url());
        urls.extend(self.items().iter().filter_map(Self::url));
        for token in self.tokens() {
            if let Token::Url(url) = token {
                urls.push(url);
            }
        }
        if let Self::Filters(filters) = self {
            for filter in filters.iter() {
                if let FilterFunction::Url(url) = filter {
                    urls.push(url);
                }
            }
        }
        urls
    }

    /// The value with `currentColor` replaced, as it must be for arithmetic. `None` if it has none.
    pub fn with_current_color(&self, color: impl Fn() -> CssColor + Copy) -> Option<Self> {
        match self {
            Self::Keyword(Keyword::CurrentColor) => Some(Self::Color(color())),
            Self::Shadow(shadow) if shadow.color.is_none() => {
                Some(Self::Shadow(Arc::new(Shadow {
                    color: Some(color()),
                    ..Shadow::clone(shadow)
                })))
            }
            Self::List(items) if matches!(items.first(), Some(Self::Shadow(_))) => {
                let replace = |item: &Self| item.with_current_color(color).unwrap_or(item.clone());
                Some(Self::List(items.iter().map(replace).collect()))
            }
            _ => None,
        }
    }

    /// Whether the value has a length that is relative to a font or to the viewport.
    pub fn is_relative(&self) -> bool {
        match self {
            Self::Length(length) => length.is_relative(),
            Self::Lengths(lengths) => lengths.iter().any(Length::is_relative),
            Self::Transform(list) => list.is_relative(),
            Self::Filters(filters) => filters
                .iter()
                .flat_map(FilterFunction::lengths)
                .any(Length::is_relative),
            Self::Shape(shape) => shape.lengths.iter().any(Length::is_relative),
            Self::Gradient(gradient) => gradient.is_relative(),
            Self::Shadow(shadow) => shadow.lengths.iter().any(Length::is_relative),
            Self::Tokens(tokens) => tokens.iter().any(is_relative_token),
            _ => self.items().iter().any(Self::is_relative),
        }
    }

    /// The value with such lengths turned into pixels.
    pub fn absolute(&self, context: &dyn LengthContext) -> Self {
        match self {
            Self::Length(length) => Self::Length(length.absolute(context)),
            Self::Lengths(lengths) => Self::Lengths(
                lengths
                    .iter()
                    .map(|length| length.absolute(context))
                    .collect(),
            ),
            Self::Transform(list) => Self::Transform(list.absolute(context)),
            Self::Filters(filters) => Self::Filters(
                filters
                    .iter()
                    .map(|filter| filter.absolute(context))
                    .collect(),
            ),
            Self::Shape(shape) => Self::Shape(Arc::new(shape.absolute(context))),
            Self::Gradient(gradient) => Self::Gradient(Arc::new(gradient.absolute(context))),
            Self::Shadow(shadow) => Self::Shadow(Arc::new(shadow.absolute(context))),
            Self::Pair(pair) => {
                Self::Pair(Arc::new(pair.each_ref().map(|item| item.absolute(context))))
            }
            Self::List(items) => {
                Self::List(items.iter().map(|item| item.absolute(context)).collect())
            }
            Self::Tokens(tokens) => Self::Tokens(absolute_tokens(tokens, context).into()),
            other => other.clone(),
        }
    }
}

/// A length as an attribute has it: user units need no suffix.
fn user_units(length: &Length) -> String {
    if length.is_px() {
        Decimal(length.px).to_string()
    } else {
        length.to_string()
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Keyword(_) | Self::Text(_) => f.write_str(self.text()),
            Self::Number(number) => Decimal(*number).fmt(f),
            Self::Length(length) => f.write_str(&user_units(length)),
            Self::Color(color) => color.fmt(f),
            Self::Url(value) => match &value.fallback {
                Some(fallback) => write!(f, "url({}) {fallback}", value.url),
                None => write!(f, "url({})", value.url),
            },
            Self::Numbers(numbers) => {
                f.write_str(&joined(numbers.iter().copied().map(Decimal), " "))
            }
            Self::Lengths(lengths) => f.write_str(&joined(lengths.iter().map(user_units), " ")),
            Self::Path(path) => path.fmt(f),
            Self::Transform(list) => list.fmt(f),
            Self::Filters(filters) if filters.is_empty() => f.write_str("none"),
            Self::Filters(filters) => f.write_str(&joined(filters.iter(), " ")),
            Self::Shape(shape) => shape.fmt(f),
            Self::Gradient(gradient) => f.write_str(&gradient.text),
            Self::Shadow(shadow) => shadow.fmt(f),
            Self::Pair(pair) => f.write_str(&joined(pair.iter(), " ")),
            Self::List(items) if items.is_empty() => f.write_str("none"),
            Self::List(items) => f.write_str(&joined(items.iter(), ", ")),
            Self::Tokens(tokens) => f.write_str(&joined(tokens.iter(), " ")),
            Self::Custom(custom) => f.write_str(&custom.text),
            Self::Pending(pending) => f.write_str(&pending.text),
        }
    }
}
