//! The lexical layer that attributes and style sheets share: tokens, units and `calc()`.

mod calc;
mod length;

use std::fmt;

pub use length::{Fonts, Length};

use crate::limits;

/// A CSS component value. Units are normalized and maths functions folded, so no later parser meets either.
#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    Word(String),
    Number(f64),
    Percent(f64),
    Length(Length),
    Degrees(f64),
    Seconds(f64),
    Text(String),
    Url(String),
    Hash(String),
    Comma,
    Delimiter(char),
    Function(String, Vec<Token>),
    Parentheses(Vec<Token>),
    Other,
}

impl Token {
    /// Whether this is the given keyword, in any case.
    pub fn is(&self, keyword: &str) -> bool {
        matches!(self, Self::Word(word) if word.eq_ignore_ascii_case(keyword))
    }

    /// Which of the keywords this is.
    pub fn one_of(&self, keywords: &[&'static str]) -> Option<&'static str> {
        keywords.iter().copied().find(|keyword| self.is(keyword))
    }

    /// The arguments, if this is a call of the named function.
    pub fn call(&self, function: &str) -> Option<&[Token]> {
        match self {
            Self::Function(name, arguments) if name.eq_ignore_ascii_case(function) => Some(arguments),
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
            Self::Length(length) => Some(*length),
            Self::Percent(percent) => Some(Length::percent(*percent)),
            _ => self.bare(units).map(Length::px),
        }
    }

    pub fn degrees(&self, units: Units) -> Option<f64> {
        match self {
            Self::Degrees(degrees) => Some(*degrees),
            _ => self.bare(units),
        }
    }

    fn bare(&self, units: Units) -> Option<f64> {
        self.number().filter(|&number| units == Units::Optional || number == 0.0)
    }
}

/// Whether a length or an angle other than zero needs its unit. CSS mostly says yes, and attributes no.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Units {
    Required,
    Optional,
}

/// Splits a value into tokens. `None` means that it nests too deeply, or holds a number that is not finite.
pub fn tokenize(text: &str) -> Option<Vec<Token>> {
    read_tokens(&mut cssparser::Parser::new(text), 0)
}

fn read_tokens(input: &mut cssparser::Parser, depth: usize) -> Option<Vec<Token>> {
    use cssparser::Token as Css;
    if !limits::CSS_NESTING.allows(depth) {
        return None;
    }
    let nested = |input: &mut cssparser::Parser| {
        input.parse_nested_block(|input| Ok::<_, cssparser::ParseError<()>>(read_tokens(input, depth + 1))).ok()?
    };
    let mut tokens = Vec::new();
    loop {
        input.skip_whitespace();
        let start = input.position();
        let Ok(token) = input.next().cloned() else { return Some(tokens) };
        // cssparser keeps 32 bits of a number, too few for times and large coordinates.
        let number = leading_number(input.slice_from(start));
        tokens.push(match token {
            Css::Ident(word) => Token::Word(word.to_string()),
            Css::Number { .. } => Token::Number(number?),
            Css::Percentage { .. } => Token::Percent(number?),
            Css::Dimension { unit, .. } => dimension(number?, &unit),
            Css::QuotedString(text) => Token::Text(text.to_string()),
            Css::UnquotedUrl(url) => Token::Url(url.to_string()),
            Css::Hash(hash) | Css::IDHash(hash) => Token::Hash(hash.to_string()),
            Css::Comma => Token::Comma,
            Css::Colon => Token::Delimiter(':'),
            Css::Delim(c) => Token::Delimiter(c),
            Css::ParenthesisBlock => Token::Parentheses(nested(input)?),
            Css::Function(name) => match nested(input)? {
                mut arguments if name.eq_ignore_ascii_case("url") => match arguments.pop() {
                    Some(Token::Text(url)) => Token::Url(url),
                    _ => Token::Other,
                },
                arguments => calc::fold(&name, &arguments).unwrap_or(Token::Function(name.to_string(), arguments)),
            },
            _ => Token::Other,
        });
    }
}

fn leading_number(text: &str) -> Option<f64> {
    let end = text.find(|c: char| !matches!(c, '0'..='9' | '.' | '+' | '-' | 'e' | 'E')).unwrap_or(text.len());
    number(text[..end].trim_end_matches(['e', 'E', '+', '-']))
}

/// Parses text that is one number and nothing else. Like browsers, it refuses what 32 bits cannot hold.
pub fn number(text: &str) -> Option<f64> {
    let digits = text.ends_with(|c: char| c.is_ascii_digit());
    digits.then(|| text.parse().ok()).flatten().filter(|number: &f64| number.abs() <= f64::from(f32::MAX))
}

fn dimension(number: f64, unit: &str) -> Token {
    match unit.to_ascii_lowercase().as_str() {
        "deg" => Token::Degrees(number),
        "rad" => Token::Degrees(number.to_degrees()),
        "grad" => Token::Degrees(number * 0.9),
        "turn" => Token::Degrees(number * 360.0),
        "s" => Token::Seconds(number),
        "ms" => Token::Seconds(number / 1000.0),
        unit => Length::with_unit(number, unit).map_or(Token::Other, Token::Length),
    }
}

/// The parts between commas.
pub fn by_commas(tokens: &[Token]) -> impl Iterator<Item = &[Token]> {
    tokens.split(|token| *token == Token::Comma)
}

/// The items of a list in which commas are optional, as in SVG attributes. `None` for a stray comma.
pub fn items(tokens: &[Token]) -> Option<Vec<&Token>> {
    let stray = !tokens.is_empty() && by_commas(tokens).any(<[Token]>::is_empty);
    (!stray).then(|| tokens.iter().filter(|token| **token != Token::Comma).collect())
}

/// Gives every stop a position, as gradients and `linear()` do: the ends default to 0 and 1, the others are spread
/// evenly between their neighbours, and positions never go back.
pub fn spread<T: Copy>(mut given: Vec<(Option<f64>, T)>) -> Option<Vec<(f64, T)>> {
    given.first_mut()?.0.get_or_insert(0.0);
    given.last_mut()?.0.get_or_insert(1.0);
    let mut stops: Vec<(f64, T)> = Vec::new();
    for run in given.split_inclusive(|(position, _)| position.is_some()) {
        let end = run.last()?.0?;
        let start = stops.last().map_or(end, |(position, _)| *position);
        let step = (end - start).max(0.0) / run.len() as f64;
        stops.extend(run.iter().zip(1..).map(|((_, value), n)| (start + step * f64::from(n), *value)));
    }
    Some(stops)
}

/// Displays a number as CSS serializes it: at most six decimals, and no negative zero.
#[derive(Clone, Copy)]
pub struct Decimal(pub f64);

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let rounded = if self.0.abs() < 1e15 { (self.0 * 1e6).round() / 1e6 } else { self.0 };
        write!(f, "{}", if rounded.is_finite() { rounded + 0.0 } else { 0.0 })
    }
}

/// Displays items with a separator between them.
pub fn joined<T: fmt::Display>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

/// The weights of a linear combination. Interpolation, addition and the neutral element are all of this form.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Weights(pub f64, pub f64);

impl Weights {
    pub fn between(progress: f64) -> Self {
        Self(1.0 - progress, progress)
    }

    pub fn of(self, a: f64, b: f64) -> f64 {
        a * self.0 + b * self.1
    }
}
