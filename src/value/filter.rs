//! The functions of the `filter` property (Filter Effects 1 §6).

use std::fmt;
use std::sync::Arc;

use super::Color;
use crate::syntax::{Decimal, Fonts, Length, Token, Units, Weights, joined};

#[derive(Clone, Debug, PartialEq)]
pub enum FilterFunction {
    Url(String),
    Blur([Length; 1]),
    /// The offset and the standard deviation. No colour means `currentColor`.
    DropShadow([Length; 3], Option<Color>),
    /// One of [`ADJUSTMENTS`] and its amount, which is in degrees for `hue-rotate`.
    Adjust(&'static str, f64),
}

/// Each colour adjustment, with the amount at which it does nothing.
const ADJUSTMENTS: [(&str, f64); 8] = [
    ("brightness", 1.0),
    ("contrast", 1.0),
    ("grayscale", 0.0),
    ("hue-rotate", 0.0),
    ("invert", 0.0),
    ("opacity", 1.0),
    ("saturate", 1.0),
    ("sepia", 0.0),
];

impl FilterFunction {
    pub(super) fn parse(token: &Token) -> Option<Self> {
        let length = |token: &Token| token.length(Units::Required).filter(|length| length.percent == 0.0);
        let (name, arguments) = match token {
            Token::Url(url) => return Some(Self::Url(url.clone())),
            Token::Function(name, arguments) => (name.to_ascii_lowercase(), arguments.as_slice()),
            _ => return None,
        };
        Some(match (name.as_str(), arguments) {
            ("blur", []) => Self::Blur([Length::ZERO]),
            ("blur", [deviation]) => Self::Blur([length(deviation)?]),
            ("drop-shadow", _) => {
                let (lengths, colors): (Vec<_>, Vec<_>) = arguments.iter().partition(|token| length(token).is_some());
                let color = match colors[..] {
                    [color] if !color.is("currentColor") => Some(Color::from_token(color)?),
                    [] | [_] => None,
                    _ => return None,
                };
                match lengths[..] {
                    [x, y] => Self::DropShadow([length(x)?, length(y)?, Length::ZERO], color),
                    [x, y, deviation] => Self::DropShadow([length(x)?, length(y)?, length(deviation)?], color),
                    _ => return None,
                }
            }
            ("hue-rotate", []) => Self::Adjust("hue-rotate", 0.0),
            ("hue-rotate", [angle]) => Self::Adjust("hue-rotate", angle.degrees(Units::Required)?),
            (name, [] | [_]) => {
                let amount = arguments.first().map_or(Some(1.0), Token::fraction).filter(|amount| *amount >= 0.0)?;
                Self::Adjust(ADJUSTMENTS.iter().find(|(known, _)| *known == name)?.0, amount)
            }
            _ => return None,
        })
    }

    pub(super) fn lengths(&self) -> &[Length] {
        match self {
            Self::Blur(lengths) => lengths,
            Self::DropShadow(lengths, _) => lengths,
            Self::Url(_) | Self::Adjust(..) => &[],
        }
    }

    pub(super) fn absolute(&self, fonts: &Fonts) -> Self {
        match self {
            Self::Blur(lengths) => Self::Blur(lengths.map(|length| length.absolute(fonts))),
            Self::DropShadow(lengths, color) => Self::DropShadow(lengths.map(|length| length.absolute(fonts)), *color),
            other => other.clone(),
        }
    }

    /// The shorter list is padded with functions that do nothing. Lists that still differ do not interpolate.
    pub(super) fn interpolate_lists(from: &[Self], to: &[Self], progress: f64) -> Option<Arc<[Self]>> {
        let pair = |index: usize| match (from.get(index), to.get(index)) {
            (Some(a), Some(b)) => a.interpolate(b, progress),
            (Some(a), None) => a.interpolate(&a.identity()?, progress),
            (None, b) => b?.identity()?.interpolate(b?, progress),
        };
        (0..from.len().max(to.len())).map(pair).collect()
    }

    fn identity(&self) -> Option<Self> {
        Some(match self {
            Self::Url(_) => return None,
            Self::Blur(_) => Self::Blur([Length::ZERO]),
            Self::DropShadow(_, color) => Self::DropShadow([Length::ZERO; 3], color.map(|_| Color::TRANSPARENT)),
            Self::Adjust(name, _) => Self::Adjust(name, ADJUSTMENTS.iter().find(|(known, _)| known == name)?.1),
        })
    }

    fn interpolate(&self, to: &Self, progress: f64) -> Option<Self> {
        let weights = Weights::between(progress);
        Some(match (self, to) {
            (Self::Blur([a]), Self::Blur([b])) => Self::Blur([a.combine(*b, weights)]),
            (Self::DropShadow(a, p), Self::DropShadow(b, q)) => {
                let color = p.zip(*q).map(|(p, q)| p.interpolate(q, progress)).or(if progress < 0.5 { *p } else { *q });
                Self::DropShadow(std::array::from_fn(|i| a[i].combine(b[i], weights)), color)
            }
            (Self::Adjust(name, a), Self::Adjust(other, b)) if name == other => Self::Adjust(name, weights.of(*a, *b)),
            _ => return None,
        })
    }
}

impl fmt::Display for FilterFunction {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Url(url) => write!(f, "url({url})"),
            Self::Blur([deviation]) => write!(f, "blur({deviation})"),
            Self::DropShadow(lengths, Some(color)) => write!(f, "drop-shadow({color} {})", joined(lengths, " ")),
            Self::DropShadow(lengths, None) => write!(f, "drop-shadow({})", joined(lengths, " ")),
            Self::Adjust("hue-rotate", degrees) => write!(f, "hue-rotate({}deg)", Decimal(*degrees)),
            Self::Adjust(name, amount) => write!(f, "{name}({})", Decimal(*amount)),
        }
    }
}
