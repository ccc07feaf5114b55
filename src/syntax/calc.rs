//! Folds `calc()` and the other maths functions of CSS Values 4 into a single token.

use super::{Length, Token, Weights, by_commas};

/// The value of a maths function, or `None` if this is another function or its types do not agree.
pub fn fold(name: &str, arguments: &[Token]) -> Option<Token> {
    const FUNCTIONS: [&str; 20] = [
        "calc",
        "-webkit-calc",
        "min",
        "max",
        "clamp",
        "abs",
        "sign",
        "mod",
        "rem",
        "round",
        "hypot",
        "sin",
        "cos",
        "tan",
        "asin",
        "acos",
        "atan",
        "atan2",
        "pow",
        "sqrt",
    ];
    let name = FUNCTIONS.into_iter().find(|known| known.eq_ignore_ascii_case(name))?;
    let values: Vec<Token> = by_commas(arguments).map(sum).collect::<Option<_>>()?;
    let result = match values.as_slice() {
        [value] if name.ends_with("calc") => value.clone(),
        _ => call(name, &values)?,
    };
    let finite = |number: f64| number.abs() <= f64::from(f32::MAX);
    match &result {
        Token::Length(length) => length.terms().all(|(count, _)| finite(count)),
        other => magnitude(other).is_some_and(|(count, _)| finite(count)),
    }
    .then_some(result)
}

/// Functions other than `calc()` compare their arguments, so those must share one unit.
fn call(name: &str, values: &[Token]) -> Option<Token> {
    let measured: Vec<_> = values.iter().map(magnitude).collect::<Option<_>>()?;
    let unit = &measured.iter().find(|(count, _)| *count != 0.0).or(measured.first())?.1;
    if measured.iter().any(|(count, other)| *count != 0.0 && other != unit) {
        return None;
    }
    let numbers: Vec<f64> = measured.iter().map(|(count, _)| *count).collect();
    let radians = |angle: f64| if matches!(unit, Token::Degrees(_)) { angle.to_radians() } else { angle };
    let count = match (name, numbers.as_slice()) {
        ("min", _) => numbers.iter().copied().reduce(f64::min)?,
        ("max", _) => numbers.iter().copied().reduce(f64::max)?,
        ("hypot", _) => numbers.iter().copied().fold(0.0, f64::hypot),
        ("clamp", &[low, value, high]) => value.min(high).max(low),
        ("abs", &[a]) => a.abs(),
        ("mod", &[a, b]) => a - b * (a / b).floor(),
        ("rem", &[a, b]) => a % b,
        ("round", &[a]) => (a + 0.5).floor(),
        ("round", &[a, b]) => (a / b + 0.5).floor() * b,
        ("pow", &[a, b]) => a.powf(b),
        ("sqrt", &[a]) => a.sqrt(),
        ("sign", &[a]) => return Some(Token::Number(if a == 0.0 { 0.0 } else { a.signum() })),
        ("sin", &[a]) => return Some(Token::Number(radians(a).sin())),
        ("cos", &[a]) => return Some(Token::Number(radians(a).cos())),
        ("tan", &[a]) => return Some(Token::Number(radians(a).tan())),
        ("asin", &[a]) => return Some(Token::Degrees(a.asin().to_degrees())),
        ("acos", &[a]) => return Some(Token::Degrees(a.acos().to_degrees())),
        ("atan", &[a]) => return Some(Token::Degrees(a.atan().to_degrees())),
        ("atan2", &[a, b]) => return Some(Token::Degrees(a.atan2(b).to_degrees())),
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
        Token::Length(length) => match length.terms().collect::<Vec<_>>()[..] {
            [] => (0.0, Token::Length(Length::px(1.0))),
            [(count, "%")] => (count, Token::Percent(1.0)),
            [(count, unit)] => (count, Token::Length(Length::with_unit(1.0, unit)?)),
            _ => return None,
        },
        _ => return None,
    })
}

fn sum(tokens: &[Token]) -> Option<Token> {
    let mut total: Option<Token> = None;
    let mut sign = 1.0;
    for term in tokens.split_inclusive(|token| matches!(token, Token::Delimiter('+' | '-'))) {
        let (term, next_sign) = match term {
            [term @ .., Token::Delimiter('+')] => (term, 1.0),
            [term @ .., Token::Delimiter('-')] => (term, -1.0),
            term => (term, 0.0),
        };
        let value = product(term)?;
        total = Some(match total {
            Some(total) => combine(&total, &value, Weights(1.0, sign))?,
            None => value,
        });
        sign = next_sign;
    }
    total.filter(|_| sign == 0.0)
}

fn product(tokens: &[Token]) -> Option<Token> {
    let (first, rest) = tokens.split_first()?;
    rest.chunks(2).try_fold(operand(first)?, |left, step| match (&step[0], &left, operand(step.get(1)?)?) {
        (Token::Delimiter('*'), _, Token::Number(factor)) => scaled(&left, factor),
        (Token::Delimiter('*'), Token::Number(factor), right) => scaled(&right, *factor),
        (Token::Delimiter('/'), _, Token::Number(divisor)) => scaled(&left, 1.0 / divisor),
        (Token::Delimiter('/'), _, right) => {
            let ((a, unit), (b, other)) = (magnitude(&left)?, magnitude(&right)?);
            (unit == other).then_some(Token::Number(a / b))
        }
        _ => None,
    })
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
            let units = super::Units::Required;
            Token::Length(a.length(units)?.combine(b.length(units)?, weights))
        }
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use crate::syntax::{Token, tokenize};

    fn fold(text: &str) -> Token {
        tokenize(text).unwrap().remove(0)
    }

    #[test]
    fn products_bind_tighter_than_sums() {
        assert_eq!(fold("calc(1 + 2 * (3 - 1) / 4)"), Token::Number(2.0));
        assert_eq!(fold("calc(2 * 250ms + 1s)"), Token::Seconds(1.5));
    }

    #[test]
    fn mixed_units_stay_a_sum() {
        let Token::Length(length) = fold("calc(35px * 2 - 5%)") else { panic!("not a length") };
        assert_eq!(length.of(200.0), 60.0);
        assert_eq!(length.to_string(), "calc(-5% + 70px)");
    }

    #[test]
    fn comparisons_and_trigonometry() {
        assert_eq!(fold("clamp(10deg, 1turn, 90deg)"), Token::Degrees(90.0));
        assert_eq!(fold("calc(cos(0deg) * max(2, 3))"), Token::Number(3.0));
    }

    #[test]
    fn wrong_types_and_infinities_do_not_fold() {
        for text in ["calc(1px + 1s)", "calc(1 / 0)", "calc(1 +)", "calc(1px * 1px)"] {
            assert!(matches!(fold(text), Token::Function(..)), "{text}");
        }
    }
}
