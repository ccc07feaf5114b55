//! Media queries (Media Queries 4), for a screen with a mouse.

use kurbo::Size;

use crate::base::syntax::{InitialLengths, Token, Units, by_commas};

/// What a document is shown in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Environment {
    pub viewport: Size,
    pub prefers_dark: bool,
    pub prefers_reduced_motion: bool,
}

/// What a query can ask about that is not the same wherever a document is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "encode"), allow(dead_code))]
pub enum MediaFeature {
    Viewport,
    ColorScheme,
    ReducedMotion,
}

impl MediaFeature {
    pub(super) fn is_in(self, queries: &[Token]) -> bool {
        let endings: &[&str] = match self {
            Self::Viewport => &["width", "height", "aspect-ratio", "orientation"],
            Self::ColorScheme => &["prefers-color-scheme"],
            Self::ReducedMotion => &["prefers-reduced-motion"],
        };

        queries.iter().any(|token| match token {
            Token::Parentheses(inner) => self.is_in(inner),
            Token::Word(word) => {
                let word = word.to_ascii_lowercase();
                endings.iter().any(|ending| word.ends_with(ending))
            }
            _ => false,
        })
    }
}

impl Environment {
    pub fn initial_lengths(&self) -> InitialLengths {
        InitialLengths {
            viewport: self.viewport,
        }
    }

    pub(super) fn matches(&self, queries: &[Token]) -> bool {
        by_commas(queries).any(|query| match query {
            [only, query @ ..] if only.is("only") => self.condition(query),
            _ => self.condition(query),
        })
    }

    fn condition(&self, tokens: &[Token]) -> bool {
        let term = |token: &Token| match token {
            Token::Parentheses(inner)
                if inner
                    .iter()
                    .any(|token| matches!(token, Token::Parentheses(_))) =>
            {
                self.condition(inner)
            }
            Token::Parentheses(feature) => self.feature(feature).unwrap_or(false),
            other => other.is_one_of(&["all", "screen", "and"]),
        };
        let holds = |tokens: &[Token]| {
            let mut alternatives = tokens.split(|token| token.is("or"));
            alternatives.any(|terms| terms.iter().all(term))
        };

        match tokens {
            [not, rest @ ..] if not.is("not") => !holds(rest),
            _ => holds(tokens),
        }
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
            let sign = match self
                .quantity(step[0])?
                .partial_cmp(&self.quantity(step[2])?)?
            {
                std::cmp::Ordering::Less => '<',
                std::cmp::Ordering::Equal => '=',
                std::cmp::Ordering::Greater => '>',
            };
            Some(step[1].contains(&Token::Delimiter(sign)))
        };

        matches!(parts.len(), 3 | 5).then(|| {
            parts
                .windows(3)
                .step_by(2)
                .all(|step| holds(step) == Some(true))
        })
    }

    fn keyword(&self, feature: &str) -> Option<&'static str> {
        Some(match feature.to_ascii_lowercase().as_str() {
            "prefers-color-scheme" if self.prefers_dark => "dark",
            "prefers-color-scheme" => "light",
            "orientation" if self.viewport.width > self.viewport.height => "landscape",
            "orientation" => "portrait",
            "prefers-reduced-motion" if self.prefers_reduced_motion => "reduce",
            "prefers-reduced-motion" | "prefers-contrast" | "prefers-reduced-transparency" => {
                "no-preference"
            }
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
            [Token::Word(feature)] => Some(
                match feature.to_ascii_lowercase().trim_start_matches("device-") {
                    "width" => self.viewport.width,
                    "height" => self.viewport.height,
                    "aspect-ratio" => self.viewport.width / self.viewport.height,
                    "pixel-ratio" => 1.0,
                    "color" => 8.0,
                    "monochrome" | "grid" => 0.0,
                    _ => return None,
                },
            ),
            [a, Token::Delimiter('/'), b] => Some(a.number()? / b.number()?),
            [length] => Some(
                length
                    .length(Units::Optional)?
                    .absolute(&self.initial_lengths())
                    .px,
            ),
            _ => None,
        }
    }
}
