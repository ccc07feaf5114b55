//! A value of any type.

use std::fmt;
use std::sync::Arc;

use super::basic_shape::BasicShape;
use super::color::CssColor;
use super::filter::FilterFunction;
use super::path::PathData;
use crate::syntax::{Decimal, Length, LengthContext, joined};
use crate::transform::TransformList;

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// A keyword, in the spelling of its specification.
    Keyword(&'static str),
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
    pub const NONE: Self = Self::Keyword("none");
    pub const INHERIT: Self = Self::Keyword("inherit");
    pub const CURRENT_COLOR: Self = Self::Keyword("currentColor");

    /// The keyword or text, or nothing for other types.
    pub fn text(&self) -> &str {
        match self {
            Self::Keyword(keyword) => keyword,
            Self::Text(text) => text,
            _ => "",
        }
    }

    pub fn number(&self) -> Option<f64> {
        match self {
            Self::Number(number) => Some(*number),
            _ => None,
        }
    }

    pub fn length(&self) -> Option<Length> {
        match self {
            Self::Length(length) => Some(*length),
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
            _ => false,
        }
    }

    /// The value with such lengths turned into pixels.
    pub fn absolute(&self, context: &LengthContext) -> Self {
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
            other => other.clone(),
        }
    }
}

/// A length as an attribute has it: user units need no suffix.
fn user_units(length: &Length) -> String {
    if *length == Length::px(length.px) {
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
            Self::Pending(pending) => f.write_str(&pending.text),
        }
    }
}
