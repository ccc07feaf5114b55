//! Folds `calc()` and the other maths functions (CSS Values 4 §10) into a single token.

use strum::EnumString;

use super::length::{ComparisonFunction, Length};
use super::number::{Weights, fits_32_bits};
use super::token::{Token, Units, by_commas};

#[derive(Clone, Copy, PartialEq, EnumString)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
enum MathFunction {
    #[strum(serialize = "calc", serialize = "-webkit-calc")]
    Calc,
    Min,
    Max,
    Clamp,
    Abs,
    Sign,
    Mod,
    Rem,
    Round,
    Hypot,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Atan2,
    Pow,
    Sqrt,
}

/// The value of a maths function, or `None` if this is another function or its types do not agree.
pub fn fold(name: &str, arguments: &[Token]) -> Option<Token> {
    let function: MathFunction = name.parse().ok()?;
    let values: Vec<Token> = by_commas(arguments).map(sum).collect::<Option<_>>()?;

    let result = match (function, values.as_slice()) {
        (MathFunction::Calc, [value]) => value.clone(),
        _ => call(function, &values).or_else(|| compare(function, &values))?,
    };

    let is_finite = match &result {
        Token::Length(length) => length.counts().all(|(count, _)| fits_32_bits(count)),
        other => fits_32_bits(magnitude(other)?.0),
    };
    is_finite.then_some(result)
}

/// Puts numbers in the place of some names, and folds the maths functions that were waiting for them.
pub fn with_constants(tokens: &[Token], constants: &[(&str, f64)]) -> Vec<Token> {
    let replace = |token: &Token| match token {
        Token::Parentheses(inner) => Token::Parentheses(with_constants(inner, constants)),
        Token::Function(name, arguments) => {
            let arguments = with_constants(arguments, constants);
            fold(name, &arguments).unwrap_or(Token::Function(name.clone(), arguments))
        }
        _ => match constants.iter().find(|(name, _)| token.is(name)) {
            Some((_, number)) => Token::Number(*number),
            None => token.clone(),
        },
    };
    tokens.iter().map(replace).collect()
}

/// A comparison of lengths in unlike units, which is kept until those are known.
fn compare(function: MathFunction, values: &[Token]) -> Option<Token> {
    let lengths = values.iter().map(|value| value.length(Units::Required));
    let lengths: Vec<Length> = lengths.collect::<Option<_>>()?;

    Some(Token::Length(match (function, &lengths[..]) {
        (MathFunction::Min, _) => Length::compare(ComparisonFunction::Min, lengths),
        (MathFunction::Max, _) => Length::compare(ComparisonFunction::Max, lengths),
        (MathFunction::Clamp, [low, rest @ ..]) if rest.len() == 2 => {
            let capped = Length::compare(ComparisonFunction::Min, rest.to_vec());
            Length::compare(ComparisonFunction::Max, vec![low.clone(), capped])
        }
        _ => return None,
    }))
}

/// A function whose arguments share one unit.
fn call(function: MathFunction, values: &[Token]) -> Option<Token> {
    use MathFunction::*;

    // Zero is the same in any unit.
    let measured: Vec<_> = values.iter().map(magnitude).collect::<Option<_>>()?;
    let mut nonzero = measured.iter().filter(|(count, _)| *count != 0.0);
    let (_, unit) = nonzero.next().or(measured.first())?;
    if nonzero.any(|(_, other)| other != unit) {
        return None;
    }

    let numbers: Vec<f64> = measured.iter().map(|(count, _)| *count).collect();
    let radians = |angle: f64| {
        if matches!(unit, Token::Degrees(_)) {
            angle.to_radians()
        } else {
            angle
        }
    };

    let count = match (function, numbers.as_slice()) {
        (Min, _) => numbers.iter().copied().reduce(f64::min)?,
        (Max, _) => numbers.iter().copied().reduce(f64::max)?,
        (Hypot, _) => numbers.iter().copied().fold(0.0, f64::hypot),
        (Clamp, &[low, value, high]) => value.min(high).max(low),
        (Abs, &[a]) => a.abs(),
        (Mod, &[a, b]) => a - b * (a / b).floor(),
        (Rem, &[a, b]) => a % b,
        (Round, &[a]) => (a + 0.5).floor(),
        (Round, &[a, b]) => (a / b + 0.5).floor() * b,
        (Pow, &[a, b]) => a.powf(b),
        (Sqrt, &[a]) => a.sqrt(),

        // The rest have a unit of their own.
        (Sign, &[0.0]) => return Some(Token::Number(0.0)),
        (Sign, &[a]) => return Some(Token::Number(a.signum())),
        (Sin, &[a]) => return Some(Token::Number(radians(a).sin())),
        (Cos, &[a]) => return Some(Token::Number(radians(a).cos())),
        (Tan, &[a]) => return Some(Token::Number(radians(a).tan())),
        (Asin, &[a]) => return Some(Token::Degrees(a.asin().to_degrees())),
        (Acos, &[a]) => return Some(Token::Degrees(a.acos().to_degrees())),
        (Atan, &[a]) => return Some(Token::Degrees(a.atan().to_degrees())),
        (Atan2, &[a, b]) => return Some(Token::Degrees(a.atan2(b).to_degrees())),
        _ => return None,
    };
    scaled(unit, count)
}

/// A quantity as a count and one of its unit.
fn magnitude(token: &Token) -> Option<(f64, Token)> {
    Some(match token {
        Token::Number(count) => (*count, Token::Number(1.0)),
        Token::Percent(count) => (*count, Token::Percent(1.0)),
        Token::Degrees(count) => (*count, Token::Degrees(1.0)),
        Token::Seconds(count) => (*count, Token::Seconds(1.0)),
        Token::Length(length) => match &length.counts().collect::<Vec<_>>()[..] {
            [] => (0.0, Token::Length(Length::px(1.0))),
            [(count, unit)] if unit.percent != 0.0 => (*count, Token::Percent(1.0)),
            [(count, unit)] if !unit.has_comparison() => (*count, Token::Length(unit.clone())),
            _ => return None,
        },
        _ => return None,
    })
}

/// `<calc-sum>` (§10.8).
fn sum(tokens: &[Token]) -> Option<Token> {
    let is_sign = |token: &Token| matches!(token, Token::Delimiter('+' | '-'));
    let mut terms = tokens.split(is_sign);
    let signs = tokens.iter().filter(|token| is_sign(token));

    let mut total = product(terms.next()?)?;
    for (sign, term) in signs.zip(terms) {
        let weights = if *sign == Token::Delimiter('+') {
            Weights::SUM
        } else {
            Weights::DIFFERENCE
        };
        total = combine(&total, &product(term)?, weights)?;
    }
    Some(total)
}

/// `<calc-product>`.
fn product(tokens: &[Token]) -> Option<Token> {
    let (first, rest) = tokens.split_first()?;

    let mut left = operand(first)?;
    for step in rest.chunks(2) {
        let [Token::Delimiter(operator), right] = step else {
            return None;
        };

        left = match (operator, &left, operand(right)?) {
            ('*', _, Token::Number(factor)) => scaled(&left, factor)?,
            ('*', Token::Number(factor), right) => scaled(&right, *factor)?,
            ('/', _, Token::Number(divisor)) => scaled(&left, 1.0 / divisor)?,
            ('/', _, right) => ratio(&left, &right)?,
            _ => return None,
        };
    }
    Some(left)
}

fn ratio(dividend: &Token, divisor: &Token) -> Option<Token> {
    let (a, a_unit) = magnitude(dividend)?;
    let (b, b_unit) = magnitude(divisor)?;
    (a_unit == b_unit).then_some(Token::Number(a / b))
}

fn operand(token: &Token) -> Option<Token> {
    match token {
        Token::Parentheses(inner) => sum(inner),
        _ if token.is("pi") => Some(Token::Number(std::f64::consts::PI)),
        _ if token.is("e") => Some(Token::Number(std::f64::consts::E)),
        _ => scaled(token, 1.0),
    }
}

fn scaled(token: &Token, factor: f64) -> Option<Token> {
    combine(token, token, Weights(factor, 0.0))
}

fn combine(a: &Token, b: &Token, weights: Weights) -> Option<Token> {
    Some(match (a, b) {
        (Token::Number(a), Token::Number(b)) => Token::Number(weights.of(*a, *b)),
        (Token::Percent(a), Token::Percent(b)) => Token::Percent(weights.of(*a, *b)),
        (Token::Degrees(a), Token::Degrees(b)) => Token::Degrees(weights.of(*a, *b)),
        (Token::Seconds(a), Token::Seconds(b)) => Token::Seconds(weights.of(*a, *b)),
        (Token::Length(_) | Token::Percent(_), Token::Length(_) | Token::Percent(_)) => {
            let units = Units::Required;
            Token::Length(a.length(units)?.combine(&b.length(units)?, weights))
        }
        _ => return None,
    })
}
