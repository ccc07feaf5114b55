//! Lengths, kept as a sum over units so that any two of them interpolate and add.

use std::fmt;

use super::number::{Decimal, Weights, joined};

const PX_PER_INCH: f64 = 96.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Length {
    pub px: f64,
    pub percent: f64,
    /// Multiples of each of [`RELATIVE_UNITS`].
    relative: [f32; 4],
}

const RELATIVE_UNITS: [&str; 4] = ["em", "rem", "vw", "vh"];

/// What font-relative and viewport-relative units measure, in pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LengthContext {
    pub em: f64,
    pub rem: f64,
    pub viewport: kurbo::Size,
}

impl LengthContext {
    /// For a length that belongs to no element: the font size is `medium`.
    pub const INITIAL: Self = Self {
        em: 16.0,
        rem: 16.0,
        viewport: kurbo::Size::ZERO,
    };
}

impl Length {
    pub const ZERO: Self = Self::px(0.0);

    pub const fn px(px: f64) -> Self {
        Self {
            px,
            percent: 0.0,
            relative: [0.0; 4],
        }
    }

    pub const fn percent(percent: f64) -> Self {
        Self {
            px: 0.0,
            percent,
            relative: [0.0; 4],
        }
    }

    /// CSS Values 4 §6.
    pub fn with_unit(number: f64, unit: &str) -> Option<Self> {
        let relative = |index: usize, number: f64| {
            let mut length = Self::ZERO;
            length.relative[index] = number as f32;
            length
        };

        Some(match unit {
            "px" => Self::px(number),
            "in" => Self::px(number * PX_PER_INCH),
            "cm" => Self::px(number * PX_PER_INCH / 2.54),
            "mm" => Self::px(number * PX_PER_INCH / 25.4),
            "q" => Self::px(number * PX_PER_INCH / 101.6),
            "pt" => Self::px(number * PX_PER_INCH / 72.0),
            "pc" => Self::px(number * 16.0),
            // The fallback that CSS Values gives where font metrics are not at hand.
            "ex" | "ch" => relative(0, number / 2.0),
            _ => relative(
                RELATIVE_UNITS.iter().position(|known| *known == unit)?,
                number,
            ),
        })
    }

    pub fn is_relative(&self) -> bool {
        self.relative != [0.0; 4]
    }

    /// The computed value: pixels and a percentage only.
    pub fn absolute(self, context: &LengthContext) -> Self {
        let sizes = [
            context.em,
            context.rem,
            context.viewport.width / 100.0,
            context.viewport.height / 100.0,
        ];

        let mut relative = 0.0;
        for (count, size) in self.relative.into_iter().zip(sizes) {
            relative += f64::from(count) * size;
        }

        Self {
            px: self.px + relative,
            percent: self.percent,
            relative: [0.0; 4],
        }
    }

    /// The used value of a computed length, where 100% is `whole`.
    pub fn of(self, whole: f64) -> f64 {
        self.px + self.percent * whole / 100.0
    }

    pub fn combine(self, other: Self, weights: Weights) -> Self {
        Self {
            px: weights.of(self.px, other.px),
            percent: weights.of(self.percent, other.percent),
            relative: std::array::from_fn(|i| {
                weights.of(self.relative[i].into(), other.relative[i].into()) as f32
            }),
        }
    }

    /// Each unit's count, with its name.
    pub(super) fn terms(&self) -> impl Iterator<Item = (f64, &'static str)> {
        let relative = self.relative.into_iter().map(f64::from).zip(RELATIVE_UNITS);
        [(self.percent, "%"), (self.px, "px")]
            .into_iter()
            .chain(relative)
            .filter(|(count, _)| *count != 0.0)
    }
}

impl fmt::Display for Length {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let terms: Vec<_> = self
            .terms()
            .map(|(count, unit)| format!("{}{unit}", Decimal(count)))
            .collect();

        match terms.as_slice() {
            [] => f.write_str("0px"),
            [term] => f.write_str(term),
            _ => write!(f, "calc({})", joined(terms, " + ").replace("+ -", "- ")),
        }
    }
}
