//! Baselines (CSS Inline Layout 3 §4), found from a font's metrics as Chromium finds them.

use strum::EnumString;

use crate::css::font::FontMetrics;
use crate::css::style::Style;
use crate::css::value::{Attr, Keyword, Value};

/// The hanging baseline, as a share of the ascent.
const HANGING: f64 = 0.8;

/// The values of `dominant-baseline` and `alignment-baseline` that name a baseline.
#[derive(Clone, Copy, PartialEq, EnumString)]
#[strum(serialize_all = "kebab-case")]
pub enum Baseline {
    Alphabetic,
    Middle,
    Central,
    Mathematical,
    Hanging,
    #[strum(serialize = "text-before-edge", serialize = "before-edge")]
    TextTop,
    #[strum(
        serialize = "text-after-edge",
        serialize = "after-edge",
        serialize = "ideographic"
    )]
    TextBottom,
}

impl Baseline {
    /// The baseline that an element's text is put on its position by.
    pub fn of(style: &Style, is_vertical: bool) -> Self {
        let named = |attr| style.text(attr).parse().ok();
        let default = if is_vertical {
            Self::Central
        } else {
            Self::Alphabetic
        };
        named(Attr::AlignmentBaseline)
            .or(named(Attr::DominantBaseline))
            .unwrap_or(default)
    }

    /// How far it is above the alphabetic one.
    pub fn height(self, metrics: &FontMetrics) -> f64 {
        match self {
            Self::Alphabetic => 0.0,
            Self::Middle => metrics.x_height / 2.0,
            Self::Central => (metrics.ascent - metrics.descent) / 2.0,
            Self::Mathematical => metrics.ascent / 2.0,
            Self::Hanging => metrics.ascent * HANGING,
            Self::TextTop => metrics.ascent,
            Self::TextBottom => -metrics.descent,
        }
    }
}

/// How far `baseline-shift` raises an element, whose parent has a font size.
pub fn baseline_shift(style: &Style, parent_size: f64) -> f64 {
    match style.get(Attr::BaselineShift) {
        Value::Length(length) => length.of(style.used_font_size()),
        Value::Keyword(Keyword::Super) => parent_size / 3.0 + 1.0,
        Value::Keyword(Keyword::Sub) => -(parent_size / 5.0 + 1.0),
        _ => 0.0,
    }
}
