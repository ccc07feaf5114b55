//! The values of custom properties, which have a type if `@property` gives them one (CSS Properties
//! and Values API 1 §5).

use std::sync::Arc;

use strum::EnumString;

use super::color::CssColor;
use crate::base::syntax::{Decimal, Token, Units, Weights, by_commas, joined, tokenize};
use crate::geometry::transform::{Grammar, TransformList};

/// The `syntax` descriptor. With no alternatives, it is `*`, which takes anything.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct CustomSyntax(Arc<[SyntaxComponent]>);

#[derive(Clone, Debug, PartialEq)]
struct SyntaxComponent {
    data_type: DataType,
    /// What separates the items, if it is a list.
    separator: Option<&'static str>,
}

#[derive(Clone, Debug, PartialEq, EnumString)]
#[strum(serialize_all = "kebab-case")]
enum DataType {
    Length,
    Percentage,
    LengthPercentage,
    Number,
    Integer,
    Angle,
    Time,
    Color,
    #[strum(serialize = "transform-list", serialize = "transform-function")]
    Transform,
    /// The types that do not interpolate.
    #[strum(
        serialize = "image",
        serialize = "url",
        serialize = "string",
        serialize = "custom-ident",
        serialize = "resolution"
    )]
    Discrete,
    #[strum(disabled)]
    Keyword(String),
}

#[derive(Debug, PartialEq)]
pub struct CustomValue {
    /// With any `var()` substituted.
    pub text: String,
    pub syntax: CustomSyntax,
}

impl CustomSyntax {
    pub fn parse(text: &str) -> Option<Self> {
        if text.trim() == "*" {
            return Some(Self::default());
        }

        let mut components = Vec::new();
        for part in text.split('|').map(str::trim) {
            let name = part.trim_end_matches(['+', '#']);
            let data_type = match name.strip_prefix('<') {
                Some(name) => name.strip_suffix('>')?.parse().ok()?,
                None => DataType::Keyword(name.to_owned()),
            };
            let separator = match &part[name.len()..] {
                "" => None,
                "+" => Some(" "),
                "#" => Some(", "),
                _ => return None,
            };
            components.push(SyntaxComponent {
                data_type,
                separator,
            });
        }
        Some(Self(components.into()))
    }

    pub fn is_universal(&self) -> bool {
        self.0.is_empty()
    }

    pub fn accepts(&self, text: &str) -> bool {
        self.is_universal()
            || tokenize(text).is_some_and(|tokens| {
                self.0
                    .iter()
                    .any(|component| component.items(&tokens).is_some())
            })
    }
}

impl CustomValue {
    /// `weights` are those of an interpolation, or of a sum.
    pub(super) fn combine(&self, other: &Self, weights: Weights) -> Option<Self> {
        let [from, to] = [tokenize(&self.text)?, tokenize(&other.text)?];
        let mut components = self.syntax.0.iter();
        let text = components.find_map(|component| component.combine(&from, &to, weights))?;

        Some(Self {
            text,
            syntax: self.syntax.clone(),
        })
    }
}

impl SyntaxComponent {
    /// `None` if the tokens are not of this type.
    fn items<'t>(&self, tokens: &'t [Token]) -> Option<Vec<&'t [Token]>> {
        let items: Vec<&[Token]> = match self.separator {
            Some(", ") => by_commas(tokens).collect(),
            Some(_) => tokens.chunks(1).collect(),
            None => vec![tokens],
        };
        let is_valid = !items.is_empty() && items.iter().all(|item| self.data_type.accepts(item));
        is_valid.then_some(items)
    }

    fn combine(&self, from: &[Token], to: &[Token], weights: Weights) -> Option<String> {
        let [from, to] = [self.items(from)?, self.items(to)?];
        if from.len() != to.len() {
            return None;
        }

        let pairs = from.into_iter().zip(to);
        let items: Option<Vec<String>> = pairs
            .map(|(a, b)| self.data_type.combine(a, b, weights))
            .collect();
        Some(joined(items?, self.separator.unwrap_or_default()))
    }
}

impl DataType {
    fn accepts(&self, tokens: &[Token]) -> bool {
        let length = |token: &Token| token.length(Units::Required);

        match (self, tokens) {
            (Self::Transform, _) => TransformList::parse(tokens, Grammar::Css).is_some(),
            (Self::Length, [token]) => length(token).is_some_and(|length| !length.has_percentage()),
            (Self::LengthPercentage, [token]) => length(token).is_some(),
            (Self::Integer, [Token::Number(number)]) => number.fract() == 0.0,
            (Self::Color, [token]) => {
                token.is("currentColor") || CssColor::from_token(token).is_some()
            }
            (Self::Keyword(keyword), [Token::Word(word)]) => keyword == word,
            (Self::Percentage, [Token::Percent(_)])
            | (Self::Number, [Token::Number(_)])
            | (Self::Angle, [Token::Degrees(_)])
            | (Self::Time, [Token::Seconds(_)])
            | (Self::Discrete, [_]) => true,
            _ => false,
        }
    }

    fn combine(&self, a: &[Token], b: &[Token], weights: Weights) -> Option<String> {
        let number = |a: &f64, b: &f64| Decimal(weights.of(*a, *b));

        Some(match (self, a, b) {
            (Self::Transform, ..) => {
                let [a, b] = [a, b].map(|tokens| TransformList::parse(tokens, Grammar::Css));
                match weights {
                    Weights::SUM => a?.then(&b?).to_string(),
                    Weights(_, progress) => a?.interpolate(&b?, progress)?.to_string(),
                }
            }
            (Self::Color, [a], [b]) => {
                let [a, b] = [CssColor::from_token(a)?, CssColor::from_token(b)?];
                match weights {
                    Weights::SUM => a.combine(b, weights).to_string(),
                    Weights(_, progress) => a.interpolate(b, progress).to_string(),
                }
            }
            (Self::Integer, [Token::Number(a)], [Token::Number(b)]) => {
                Decimal((weights.of(*a, *b) + 0.5).floor()).to_string()
            }
            (Self::Number, [Token::Number(a)], [Token::Number(b)]) => number(a, b).to_string(),
            (_, [Token::Percent(a)], [Token::Percent(b)]) => format!("{}%", number(a, b)),
            (_, [Token::Degrees(a)], [Token::Degrees(b)]) => format!("{}deg", number(a, b)),
            (_, [Token::Seconds(a)], [Token::Seconds(b)]) => format!("{}s", number(a, b)),
            (Self::Length | Self::LengthPercentage, [a], [b]) => {
                let [a, b] = [a.length(Units::Required)?, b.length(Units::Required)?];
                a.combine(&b, weights).to_string()
            }
            _ => return None,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn halfway(syntax: &str, from: &str, to: &str) -> Option<String> {
        let value = |text: &str| CustomValue {
            text: text.into(),
            syntax: CustomSyntax::parse(syntax).unwrap(),
        };
        Some(value(from).combine(&value(to), Weights::between(0.5))?.text)
    }

    #[test]
    fn a_value_interpolates_as_its_syntax_says() {
        for (syntax, from, to, expected) in [
            ("<length>", "0", "2em", Some("1em")),
            (
                "<length-percentage>",
                "10px",
                "50%",
                Some("calc(25% + 5px)"),
            ),
            ("<integer>", "1", "2", Some("2")),
            ("<angle>", "0deg", "1turn", Some("180deg")),
            ("auto | <color>", "black", "#c80000", Some("rgb(100, 0, 0)")),
            ("<number>#", "1, 2", "3, 6", Some("2, 4")),
            ("<transform-list>", "scale(1)", "scale(3)", Some("scale(2)")),
            ("<number>+", "1 2", "3", None),
            ("auto | <number>", "auto", "3", None),
            ("*", "1", "3", None),
        ] {
            assert_eq!(halfway(syntax, from, to).as_deref(), expected, "{syntax}");
        }
    }
}
