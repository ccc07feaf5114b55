//! The conditions of `@media` and `@supports`.

use cssparser::{ParseError, Parser};
use kurbo::Size;

use super::declaration::{Declarations, next_declaration, rest};
use crate::limits;
use crate::syntax::{Fonts, Token, Units, by_commas};

/// What a document is shown in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Environment {
    pub viewport: Size,
    pub dark: bool,
}

impl Environment {
    pub fn initial_fonts(&self) -> Fonts {
        Fonts { em: 16.0, rem: 16.0, viewport: self.viewport }
    }

    pub(super) fn matches(&self, queries: &[Token]) -> bool {
        by_commas(queries).any(|query| match query {
            [only, query @ ..] if only.is("only") => self.condition(query),
            _ => self.condition(query),
        })
    }

    fn condition(&self, tokens: &[Token]) -> bool {
        let term = |token: &Token| match token {
            Token::Parentheses(inner) if inner.iter().any(|token| matches!(token, Token::Parentheses(_))) => {
                self.condition(inner)
            }
            Token::Parentheses(feature) => self.feature(feature).unwrap_or(false),
            other => other.one_of(&["all", "screen", "and"]).is_some(),
        };
        let negated = tokens.first().is_some_and(|token| token.is("not"));
        negated != tokens[usize::from(negated)..].split(|token| token.is("or")).any(|terms| terms.iter().all(term))
    }

    fn feature(&self, tokens: &[Token]) -> Option<bool> {
        match tokens {
            [Token::Word(name)] => Some(match self.keyword(name) {
                Some(keyword) => !matches!(keyword, "none" | "no-preference"),
                None => self.quantity(tokens)? != 0.0,
            }),
            [Token::Word(name), Token::Delimiter(':'), Token::Word(value)] => {
                Some(self.keyword(name)?.eq_ignore_ascii_case(value))
            }
            [Token::Word(name), Token::Delimiter(':'), value @ ..] => {
                let name = name.to_ascii_lowercase().replace("-webkit-", "");
                let actual = |name: &str| self.quantity(&[Token::Word(name.into())]);
                Some(match name.split_at_checked(4) {
                    Some(("min-", name)) => actual(name)? >= self.quantity(value)?,
                    Some(("max-", name)) => actual(name)? <= self.quantity(value)?,
                    _ => actual(&name)? == self.quantity(value)?,
                })
            }
            _ => self.range(tokens),
        }
    }

    /// `width >= 100px`, or `100px < width <= 200px`.
    fn range(&self, tokens: &[Token]) -> Option<bool> {
        let is_sign = |token: &Token| matches!(token, Token::Delimiter('<' | '>' | '='));
        let parts: Vec<_> = tokens.chunk_by(|a, b| is_sign(a) == is_sign(b)).collect();
        let holds = |step: &[&[Token]]| {
            let sign = match self.quantity(step[0])?.partial_cmp(&self.quantity(step[2])?)? {
                std::cmp::Ordering::Less => '<',
                std::cmp::Ordering::Equal => '=',
                std::cmp::Ordering::Greater => '>',
            };
            Some(step[1].contains(&Token::Delimiter(sign)))
        };
        matches!(parts.len(), 3 | 5).then(|| parts.windows(3).step_by(2).all(|step| holds(step) == Some(true)))
    }

    fn keyword(&self, feature: &str) -> Option<&'static str> {
        Some(match feature.to_ascii_lowercase().as_str() {
            "prefers-color-scheme" => ["light", "dark"][usize::from(self.dark)],
            "orientation" => ["portrait", "landscape"][usize::from(self.viewport.width > self.viewport.height)],
            "prefers-reduced-motion" | "prefers-contrast" | "prefers-reduced-transparency" => "no-preference",
            "hover" | "any-hover" => "hover",
            "pointer" | "any-pointer" => "fine",
            "forced-colors" | "scripting" => "none",
            "color-gamut" => "srgb",
            "update" => "fast",
            _ => return None,
        })
    }

    fn quantity(&self, tokens: &[Token]) -> Option<f64> {
        match tokens {
            [Token::Word(feature)] => Some(match feature.to_ascii_lowercase().trim_start_matches("device-") {
                "width" => self.viewport.width,
                "height" => self.viewport.height,
                "aspect-ratio" => self.viewport.width / self.viewport.height,
                "pixel-ratio" => 1.0,
                "color" => 8.0,
                "monochrome" | "grid" => 0.0,
                _ => return None,
            }),
            [a, Token::Delimiter('/'), b] => Some(a.number()? / b.number()?),
            [length] => Some(length.length(Units::Optional)?.absolute(&self.initial_fonts()).px),
            _ => None,
        }
    }
}

/// Evaluates the condition of `@supports`.
pub(super) fn supports(input: &mut Parser, depth: usize) -> bool {
    let (mut any, mut all, mut negated) = (false, true, false);
    while let Ok(token) = input.next().cloned() {
        let mut nested = |test: &dyn Fn(&mut Parser) -> bool| {
            let passed = input.parse_nested_block(|input| Ok::<_, ParseError<()>>((test(input), rest(input)).0));
            passed.unwrap_or(false)
        };
        match token {
            cssparser::Token::Ident(word) if word.eq_ignore_ascii_case("not") => negated = true,
            cssparser::Token::Ident(word) if word.eq_ignore_ascii_case("or") => (any, all) = (any || all, true),
            cssparser::Token::Ident(word) if word.eq_ignore_ascii_case("and") => {}
            cssparser::Token::Function(name) if name.eq_ignore_ascii_case("selector") => {
                all &= nested(&|input| super::selector::parse(rest(input), None).is_some());
            }
            cssparser::Token::ParenthesisBlock if limits::CSS_NESTING.allows(depth) => {
                all &= nested(&|input| match input.try_parse(|input| next_declaration(input).ok_or(())) {
                    Ok((name, value)) => Declarations::default().add(&name, value),
                    Err(()) => supports(input, depth + 1),
                });
            }
            _ => all = false,
        }
    }
    negated != (any || all)
}
