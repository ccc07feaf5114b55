//! One shadow of `text-shadow` or `box-shadow` (CSS Backgrounds 3 §6.1).

use std::fmt;

use super::color::CssColor;
use crate::base::syntax::{Length, LengthContext, Token, Units, Weights, joined};

#[derive(Clone, Debug, PartialEq)]
pub struct Shadow {
    /// The offset across and down, the blur radius, and the spread.
    pub lengths: [Length; 4],
    /// No colour means `currentColor`.
    pub color: Option<CssColor>,
    pub is_inset: bool,
}

impl Shadow {
    /// A shadow of text has no spread, and is never inset.
    pub(super) fn parse(tokens: &[Token], is_of_box: bool) -> Option<Self> {
        let mut lengths = Vec::new();
        let mut colors = Vec::new();
        let mut is_inset = false;

        for token in tokens {
            if let Some(length) = token.length(Units::Required) {
                lengths.push(length);
            } else if is_of_box && token.is("inset") {
                is_inset = true;
            } else if token.is("currentColor") {
                colors.push(None);
            } else {
                colors.push(Some(CssColor::from_token(token)?));
            }
        }

        let most_lengths = if is_of_box { 4 } else { 3 };
        let is_valid = (2..=most_lengths).contains(&lengths.len())
            && colors.len() <= 1
            && !lengths.iter().any(Length::has_percentage)
            && !lengths.get(2).is_some_and(Length::is_negative);

        lengths.resize(4, Length::ZERO);
        is_valid.then_some(Self {
            lengths: lengths.try_into().ok()?,
            color: colors.pop().flatten(),
            is_inset,
        })
    }

    /// What a shorter list is padded with, to interpolate with this.
    pub(super) fn blank(&self) -> Self {
        Self {
            lengths: [Length::ZERO; 4],
            color: Some(CssColor::TRANSPARENT),
            is_inset: self.is_inset,
        }
    }

    pub(super) fn absolute(&self, context: &dyn LengthContext) -> Self {
        Self {
            lengths: self
                .lengths
                .each_ref()
                .map(|length| length.absolute(context)),
            ..*self
        }
    }

    pub(super) fn combine(&self, other: &Self, weights: Weights) -> Option<Self> {
        let color = match (self.color, other.color) {
            (Some(a), Some(b)) => Some(a.combine(b, weights)),
            (None, None) => None,
            _ => return None,
        };

        (self.is_inset == other.is_inset).then(|| Self {
            lengths: std::array::from_fn(|i| self.lengths[i].combine(&other.lengths[i], weights)),
            color,
            is_inset: self.is_inset,
        })
    }
}

impl fmt::Display for Shadow {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(color) = self.color {
            write!(f, "{color} ")?;
        }

        let has_spread = self.lengths[3] != Length::ZERO;
        f.write_str(&joined(&self.lengths[..3 + usize::from(has_spread)], " "))?;
        f.write_str(if self.is_inset { " inset" } else { "" })
    }
}
