//! Tokens, and the ways in which a grammar asks about them.

use std::fmt;
use std::str::FromStr;

use super::length::Length;
use super::number::joined;

/// A component value (CSS Syntax 3 §5). Units are normalized and maths functions folded, so no
/// later parser meets either.
#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    Word(String),
    Number(f64),
    Percent(f64),
    Length(Length),
    Degrees(f64),
    Seconds(f64),
    /// In `fr`.
    Flex(f64),
    Text(String),
    Url(String),
    Hash(String),
    Comma,
    Delimiter(char),
    Function(String, Vec<Token>),
    Parentheses(Vec<Token>),
    Brackets(Vec<Token>),
    Other,
}

/// Whether a length or an angle other than zero needs its unit. CSS mostly says yes, and attributes
/// no.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Units {
    Required,
    Optional,
}

impl Token {
    /// Whether this is the given keyword, in any case.
    pub fn is(&self, keyword: &str) -> bool {
        matches!(self, Self::Word(word) if word.eq_ignore_ascii_case(keyword))
    }

    pub fn is_one_of(&self, keywords: &[&str]) -> bool {
        keywords.iter().any(|keyword| self.is(keyword))
    }

    /// The variant of an enum of keywords that this names, in any case.
    pub fn keyword<T: FromStr>(&self) -> Option<T> {
        match self {
            Self::Word(word) => word.to_ascii_lowercase().parse().ok(),
            _ => None,
        }
    }

    /// The arguments, if this is a call of the named function.
    pub fn call(&self, function: &str) -> Option<&[Token]> {
        match self {
            Self::Function(name, arguments) if name.eq_ignore_ascii_case(function) => {
                Some(arguments)
            }
            _ => None,
        }
    }

    pub fn number(&self) -> Option<f64> {
        match self {
            Self::Number(number) => Some(*number),
            _ => None,
        }
    }

    /// A number, or a percentage of 1.
    pub fn fraction(&self) -> Option<f64> {
        match self {
            Self::Percent(percent) => Some(percent / 100.0),
            _ => self.number(),
        }
    }

    pub fn length(&self, units: Units) -> Option<Length> {
        match self {
            Self::Length(length) => Some(length.clone()),
            Self::Percent(percent) => Some(Length::percent(*percent)),
            _ => self.without_unit(units).map(Length::px),
        }
    }

    pub fn degrees(&self, units: Units) -> Option<f64> {
        match self {
            Self::Degrees(degrees) => Some(*degrees),
            _ => self.without_unit(units),
        }
    }

    fn without_unit(&self, units: Units) -> Option<f64> {
        self.number()
            .filter(|&number| units == Units::Optional || number == 0.0)
    }
}

impl fmt::Display for Token {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let list = |tokens: &[Self]| joined(tokens, " ").replace(" ,", ",");
        match self {
            Self::Word(word) => cssparser::serialize_identifier(word, f),
            Self::Number(number) => number.fmt(f),
            Self::Percent(percent) => write!(f, "{percent}%"),
            Self::Length(length) => length.fmt(f),
            Self::Degrees(degrees) => write!(f, "{degrees}deg"),
            Self::Seconds(seconds) => write!(f, "{seconds}s"),
            Self::Flex(factor) => write!(f, "{factor}fr"),
            Self::Text(text) => cssparser::serialize_string(text, f),
            Self::Url(url) => write!(f, "url({})", Self::Text(url.clone())),
            Self::Hash(hash) => write!(f, "#{hash}"),
            Self::Comma => f.write_str(","),
            Self::Delimiter(c) => c.fmt(f),
            Self::Function(name, arguments) => write!(f, "{name}({})", list(arguments)),
            Self::Parentheses(inner) => write!(f, "({})", list(inner)),
            Self::Brackets(inner) => write!(f, "[{}]", list(inner)),
            Self::Other => f.write_str("?"),
        }
    }
}

/// The parts between commas.
pub fn by_commas(tokens: &[Token]) -> impl Iterator<Item = &[Token]> {
    tokens.split(|token| *token == Token::Comma)
}

/// The items of a list in which commas are optional, as in SVG attributes. `None` for a stray
/// comma.
pub fn items(tokens: &[Token]) -> Option<Vec<&Token>> {
    if !tokens.is_empty() && by_commas(tokens).any(<[Token]>::is_empty) {
        return None;
    }

    Some(
        tokens
            .iter()
            .filter(|token| **token != Token::Comma)
            .collect(),
    )
}
