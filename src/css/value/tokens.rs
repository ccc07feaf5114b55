//! The values that are kept as tokens: whether they are valid, and their arithmetic.

use super::value_type::TokenGrammar;
use crate::base::syntax::{LengthContext, Token, Units, Weights, by_commas};

const CONTENT_KEYWORDS: [&str; 4] = [
    "open-quote",
    "close-quote",
    "no-open-quote",
    "no-close-quote",
];

/// The styles of CSS Counter Styles 3 §6 that are drawn.
const COUNTER_STYLES: [&str; 13] = [
    "none",
    "disc",
    "circle",
    "square",
    "decimal",
    "decimal-leading-zero",
    "lower-roman",
    "upper-roman",
    "lower-alpha",
    "upper-alpha",
    "lower-latin",
    "upper-latin",
    "lower-greek",
];

impl TokenGrammar {
    pub(super) fn accepts(self, tokens: &[Token]) -> bool {
        use Token::{Delimiter, Number, Text, Word};

        match (self, tokens) {
            (_, []) => false,
            (Self::Content, [word]) if word.is_one_of(&["normal", "none"]) => true,
            // What follows a slash is for those who cannot see it.
            (Self::Content, _) => tokens
                .iter()
                .take_while(|token| **token != Delimiter('/'))
                .all(is_content_item),

            (Self::Counters, [Word(_), rest @ ..]) => rest
                .iter()
                .all(|token| matches!(token, Word(_) | Number(_))),
            (Self::CounterStyle, [style]) => {
                matches!(style, Text(_)) || style.is_one_of(&COUNTER_STYLES)
            }

            (Self::Ratio, [auto, rest @ ..]) if auto.is("auto") => {
                rest.is_empty() || self.accepts(rest)
            }
            (Self::Ratio, [Number(0.0..)] | [Number(0.0..), Delimiter('/'), Number(0.0..)]) => true,

            (Self::GridTracks | Self::GridAreas, [none]) if none.is("none") => true,
            (Self::GridTracks, _) => tokens
                .iter()
                .all(|token| is_repetition(token) || is_track_or_names(token)),
            (Self::GridAreas, _) => tokens.iter().all(|token| matches!(token, Text(_))),
            (Self::GridLine, [_] | [_, _] | [_, _, _]) => tokens.iter().all(|token| match token {
                Number(line) => *line != 0.0 && line.fract() == 0.0,
                other => matches!(other, Word(_)),
            }),
            _ => false,
        }
    }

    pub(super) fn combine(self, a: &[Token], b: &[Token], weights: Weights) -> Option<Vec<Token>> {
        match self {
            Self::GridTracks => combine_tracks(a, b, weights),
            Self::Counters => combine_counters(a, b, weights),
            // CSS Values 4 §5.7.1.
            Self::Ratio => {
                let logarithm = weights.of(ratio(a)?.ln(), ratio(b)?.ln());
                Some(vec![Token::Number(logarithm.exp())])
            }
            _ => None,
        }
    }
}

/// The width over the height that `aspect-ratio` gives, unless that is degenerate.
pub fn ratio(tokens: &[Token]) -> Option<f64> {
    let mut numbers = tokens.iter().filter_map(Token::number);
    let ratio = numbers.next()? / numbers.next().unwrap_or(1.0);
    ratio.is_normal().then_some(ratio)
}

/// CSS Generated Content 3 §1.
fn is_content_item(token: &Token) -> bool {
    let is_style = |rest: &[Token]| match rest {
        [] => true,
        [Token::Comma, style] => style.is_one_of(&COUNTER_STYLES),
        _ => false,
    };

    if let Some([Token::Word(_), rest @ ..]) = token.call("counter") {
        is_style(rest)
    } else if let Some([Token::Word(_), Token::Comma, Token::Text(_), rest @ ..]) =
        token.call("counters")
    {
        is_style(rest)
    } else {
        matches!(token, Token::Text(_) | Token::Url(_))
            || matches!(token.call("attr"), Some([Token::Word(_)]))
            || token.is_one_of(&CONTENT_KEYWORDS)
    }
}

/// CSS Grid 2 §7.2.3.
fn is_repetition(token: &Token) -> bool {
    let Some([count, Token::Comma, tracks @ ..]) = token.call("repeat") else {
        return false;
    };

    let is_count =
        matches!(count, Token::Number(1.0..)) || count.is_one_of(&["auto-fill", "auto-fit"]);
    let has_track = tracks
        .iter()
        .any(|track| !matches!(track, Token::Brackets(_)));
    is_count && has_track && tracks.iter().all(is_track_or_names)
}

/// §7.2.1.
fn is_track_or_names(token: &Token) -> bool {
    let is_size = |token: &Token| {
        token
            .length(Units::Required)
            .is_some_and(|size| !size.is_negative())
    };
    let is_inflexible =
        |token: &Token| is_size(token) || token.is_one_of(&["auto", "min-content", "max-content"]);
    let is_breadth = |token: &Token| is_inflexible(token) || matches!(token, Token::Flex(0.0..));

    if let Some(arguments) = token.call("minmax") {
        let limits: Vec<&[Token]> = by_commas(arguments).collect();
        return matches!(limits[..], [[min], [max]] if is_inflexible(min) && is_breadth(max));
    }
    matches!(token.call("fit-content"), Some([limit]) if is_size(limit))
        || matches!(token, Token::Brackets(_))
        || is_breadth(token)
}

/// §7.2.5. The lists must have the same shape.
fn combine_tracks(a: &[Token], b: &[Token], weights: Weights) -> Option<Vec<Token>> {
    let combine = |(a, b): (&Token, &Token)| {
        Some(match (a, b) {
            (Token::Flex(a), Token::Flex(b)) => Token::Flex(weights.of(*a, *b).max(0.0)),
            (Token::Function(name, a), Token::Function(other, b)) if name == other => {
                Token::Function(name.clone(), combine_tracks(a, b, weights)?)
            }
            _ => match (a.length(Units::Required), b.length(Units::Required)) {
                (Some(a), Some(b)) => Token::Length(a.combine(&b, weights)),
                _ => (a == b).then(|| a.clone())?,
            },
        })
    };

    (a.len() == b.len()).then_some(())?;
    a.iter().zip(b).map(combine).collect()
}

/// CSS Lists 3 §4.1. The lists must name the same counters.
fn combine_counters(a: &[Token], b: &[Token], weights: Weights) -> Option<Vec<Token>> {
    let combine = |pair: (&Token, &Token)| match pair {
        (Token::Number(a), Token::Number(b)) => Some(Token::Number(weights.of(*a, *b).round())),
        (a, b) => (a == b).then(|| a.clone()),
    };

    (a.len() == b.len()).then_some(())?;
    a.iter().zip(b).map(combine).collect()
}

pub(super) fn is_relative_token(token: &Token) -> bool {
    match token {
        Token::Length(length) => length.is_relative(),
        Token::Function(_, arguments) => arguments.iter().any(is_relative_token),
        _ => false,
    }
}

pub(super) fn absolute_tokens(tokens: &[Token], context: &dyn LengthContext) -> Vec<Token> {
    let absolute = |token: &Token| match token {
        Token::Length(length) => Token::Length(length.absolute(context)),
        Token::Function(name, arguments) => {
            Token::Function(name.clone(), absolute_tokens(arguments, context))
        }
        other => other.clone(),
    };
    tokens.iter().map(absolute).collect()
}
