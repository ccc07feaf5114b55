//! Text to tokens, through cssparser.

use cssparser::{ParseError, Parser, Token as Css};

use super::calc;
use super::length::Length;
use super::number::number;
use super::token::Token;
use crate::base::limits;

const DEGREES_PER_GRAD: f64 = 0.9;

/// Splits a value into tokens. `None` means that it nests too deeply, or holds a number that is not
/// finite.
pub fn tokenize(text: &str) -> Option<Vec<Token>> {
    read_tokens(&mut Parser::new(text), 0)
}

fn read_tokens(input: &mut Parser, depth: usize) -> Option<Vec<Token>> {
    if !limits::CSS_NESTING.allows(depth) {
        return None;
    }

    let mut tokens = Vec::new();
    loop {
        input.skip_whitespace();
        let start = input.position();
        let Ok(token) = input.next().cloned() else {
            return Some(tokens);
        };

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
            Css::ParenthesisBlock => Token::Parentheses(read_block(input, depth)?),
            Css::SquareBracketBlock => Token::Brackets(read_block(input, depth)?),
            Css::Function(name) => function(&name, read_block(input, depth)?),
            _ => Token::Other,
        });
    }
}

fn read_block(input: &mut Parser, depth: usize) -> Option<Vec<Token>> {
    input
        .parse_nested_block(|input| Ok::<_, ParseError<()>>(read_tokens(input, depth + 1)))
        .ok()?
}

fn function(name: &str, mut arguments: Vec<Token>) -> Token {
    if !name.eq_ignore_ascii_case("url") {
        return calc::fold(name, &arguments).unwrap_or(Token::Function(name.to_owned(), arguments));
    }
    match arguments.pop() {
        Some(Token::Text(url)) => Token::Url(url),
        _ => Token::Other,
    }
}

fn leading_number(text: &str) -> Option<f64> {
    let is_numeric = |c: char| matches!(c, '0'..='9' | '.' | '+' | '-' | 'e' | 'E');
    let end = text.find(|c| !is_numeric(c)).unwrap_or(text.len());

    // The `e` of `1em` is not an exponent.
    number(text[..end].trim_end_matches(['e', 'E', '+', '-']))
}

/// CSS Values 4 §6 and §7.
fn dimension(number: f64, unit: &str) -> Token {
    match unit.to_ascii_lowercase().as_str() {
        "deg" => Token::Degrees(number),
        "rad" => Token::Degrees(number.to_degrees()),
        "grad" => Token::Degrees(number * DEGREES_PER_GRAD),
        "turn" => Token::Degrees(number * 360.0),
        "fr" => Token::Flex(number),
        "s" => Token::Seconds(number),
        "ms" => Token::Seconds(number / 1000.0),
        unit => Length::with_unit(number, unit).map_or(Token::Other, Token::Length),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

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
        let Token::Length(length) = fold("calc(35px * 2 - 5%)") else {
            panic!("not a length")
        };
        assert_eq!(length.of(200.0), 60.0);
        assert_eq!(length.to_string(), "calc(-5% + 70px)");
    }

    #[test]
    fn a_comparison_of_unlike_units_waits_for_them() {
        let Token::Length(length) = fold("calc(1px + clamp(10px, 20%, 2em))") else {
            panic!("not a length")
        };
        assert_eq!(length.to_string(), "calc(1px + max(10px, min(20%, 2em)))");

        let viewport = kurbo::Size::ZERO;
        let computed = length.absolute(&crate::base::syntax::InitialLengths { viewport });
        assert_eq!(
            [0.0, 100.0, 900.0].map(|whole| computed.of(whole)),
            [11.0, 21.0, 33.0]
        );
    }

    #[test]
    fn comparisons_and_trigonometry() {
        assert_eq!(fold("clamp(10deg, 1turn, 90deg)"), Token::Degrees(90.0));
        assert_eq!(fold("calc(cos(0deg) * max(2, 3))"), Token::Number(3.0));
    }

    #[test]
    fn wrong_types_and_infinities_do_not_fold() {
        for text in [
            "calc(1px + 1s)",
            "calc(1 / 0)",
            "calc(1 +)",
            "calc(1px * 1px)",
        ] {
            assert!(matches!(fold(text), Token::Function(..)), "{text}");
        }
    }
}
