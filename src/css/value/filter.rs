//! The functions of the `filter` property (Filter Effects 1 §6).

use std::fmt;
use std::sync::Arc;

use strum::{Display, EnumString};

use super::color::CssColor;
use crate::base::syntax::{Decimal, Length, LengthContext, Token, Units, Weights, joined};

#[derive(Clone, Debug, PartialEq)]
pub enum FilterFunction {
    Url(String),
    Blur(Length),
    /// The offset and the standard deviation. No colour means `currentColor`.
    DropShadow([Length; 3], Option<CssColor>),
    /// The amount is in degrees for `hue-rotate`.
    Adjust(Adjustment, f64),
}

/// A function that changes each pixel's colour on its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, EnumString)]
#[strum(serialize_all = "kebab-case")]
pub enum Adjustment {
    Brightness,
    Contrast,
    Grayscale,
    HueRotate,
    Invert,
    Opacity,
    Saturate,
    Sepia,
}

impl Adjustment {
    /// The amount at which it does nothing.
    fn identity(self) -> f64 {
        match self {
            Self::Brightness | Self::Contrast | Self::Opacity | Self::Saturate => 1.0,
            Self::Grayscale | Self::HueRotate | Self::Invert | Self::Sepia => 0.0,
        }
    }
}

impl FilterFunction {
    pub(super) fn parse(token: &Token, units: Units) -> Option<Self> {
        let (name, arguments) = match token {
            Token::Url(url) => return Some(Self::Url(url.clone())),
            Token::Function(name, arguments) => (name.to_ascii_lowercase(), arguments.as_slice()),
            _ => return None,
        };

        match (name.as_str(), arguments) {
            ("blur", []) => Some(Self::Blur(Length::ZERO)),
            ("blur", [deviation]) => Some(Self::Blur(parse_length(deviation, units)?)),
            ("drop-shadow", _) => parse_drop_shadow(arguments, units),
            (name, _) => parse_adjustment(name.parse().ok()?, arguments),
        }
    }

    pub(super) fn lengths(&self) -> &[Length] {
        match self {
            Self::Blur(deviation) => std::slice::from_ref(deviation),
            Self::DropShadow(lengths, _) => lengths,
            Self::Url(_) | Self::Adjust(..) => &[],
        }
    }

    pub(super) fn absolute(&self, context: &dyn LengthContext) -> Self {
        match self {
            Self::Blur(deviation) => Self::Blur(deviation.absolute(context)),
            Self::DropShadow(lengths, color) => Self::DropShadow(
                lengths.each_ref().map(|length| length.absolute(context)),
                *color,
            ),
            other => other.clone(),
        }
    }

    /// The shorter list is padded with functions that do nothing. Lists that still differ do not
    /// interpolate (§14.1).
    pub(super) fn interpolate_lists(
        from: &[Self],
        to: &[Self],
        progress: f64,
    ) -> Option<Arc<[Self]>> {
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
            Self::Blur(_) => Self::Blur(Length::ZERO),
            Self::DropShadow(_, color) => {
                Self::DropShadow([Length::ZERO; 3], color.map(|_| CssColor::TRANSPARENT))
            }
            Self::Adjust(adjustment, _) => Self::Adjust(*adjustment, adjustment.identity()),
        })
    }

    fn interpolate(&self, to: &Self, progress: f64) -> Option<Self> {
        let weights = Weights::between(progress);
        match (self, to) {
            (Self::Blur(a), Self::Blur(b)) => Some(Self::Blur(a.combine(b, weights))),
            (Self::DropShadow(a, a_color), Self::DropShadow(b, b_color)) => {
                let color = match (a_color, b_color) {
                    (Some(from), Some(to)) => Some(from.interpolate(*to, progress)),
                    _ if progress < 0.5 => *a_color,
                    _ => *b_color,
                };
                let lengths = std::array::from_fn(|i| a[i].combine(&b[i], weights));
                Some(Self::DropShadow(lengths, color))
            }
            (Self::Adjust(kind, a), Self::Adjust(other, b)) if kind == other => {
                Some(Self::Adjust(*kind, weights.of(*a, *b)))
            }
            _ => None,
        }
    }
}

fn parse_length(token: &Token, units: Units) -> Option<Length> {
    token
        .length(units)
        .filter(|length| !length.has_percentage())
}

fn parse_drop_shadow(arguments: &[Token], units: Units) -> Option<FilterFunction> {
    let mut lengths = Vec::new();
    let mut others = Vec::new();
    for token in arguments {
        match parse_length(token, units) {
            Some(length) => lengths.push(length),
            None => others.push(token),
        }
    }

    let color = match others[..] {
        [color] if !color.is("currentColor") => Some(CssColor::from_token(color)?),
        [] | [_] => None,
        _ => return None,
    };

    if lengths.len() == 2 {
        lengths.push(Length::ZERO);
    }
    Some(FilterFunction::DropShadow(lengths.try_into().ok()?, color))
}

fn parse_adjustment(adjustment: Adjustment, arguments: &[Token]) -> Option<FilterFunction> {
    let amount = match (adjustment, arguments) {
        (Adjustment::HueRotate, []) => 0.0,
        (Adjustment::HueRotate, [angle]) => angle.degrees(Units::Required)?,
        (_, []) => 1.0,
        (_, [amount]) => amount.fraction().filter(|amount| *amount >= 0.0)?,
        _ => return None,
    };
    Some(FilterFunction::Adjust(adjustment, amount))
}

impl fmt::Display for FilterFunction {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Url(url) => write!(f, "url({url})"),
            Self::Blur(deviation) => write!(f, "blur({deviation})"),
            Self::DropShadow(lengths, Some(color)) => {
                write!(f, "drop-shadow({color} {})", joined(lengths, " "))
            }
            Self::DropShadow(lengths, None) => write!(f, "drop-shadow({})", joined(lengths, " ")),
            Self::Adjust(Adjustment::HueRotate, degrees) => {
                write!(f, "hue-rotate({}deg)", Decimal(*degrees))
            }
            Self::Adjust(adjustment, amount) => write!(f, "{adjustment}({})", Decimal(*amount)),
        }
    }
}
