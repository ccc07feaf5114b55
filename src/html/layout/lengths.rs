//! Our lengths as taffy's.

use taffy::{CalcHandle, Dimension, LengthPercentage, LengthPercentageAuto};

use crate::base::syntax::Length;
use crate::css::value::{Keyword, Value};

/// No length is larger, as in Chromium, so sums of them stay finite in 32 bits.
pub const MAX_LENGTH: f64 = 33_554_431.0;

/// taffy keeps a tag in this many low bits of a handle.
const TAG_BITS: u32 = 3;

/// The lengths that have a percentage. taffy holds a handle to each, and asks for its value.
#[derive(Default)]
pub struct LengthTable(Vec<(Length, f64)>);

pub fn clamped(length: f64) -> f64 {
    if length.is_nan() {
        0.0
    } else {
        length.clamp(-MAX_LENGTH, MAX_LENGTH)
    }
}

impl LengthTable {
    pub fn resolve(&self, handle: CalcHandle, basis: f32) -> f32 {
        let (length, least) = &self.0[(handle.ptr().addr() >> TAG_BITS) - 1];
        clamped(length.of(basis.into())).max(*least) as f32
    }

    /// A length that is never negative, although an easing or `calc()` may take it there.
    pub fn size(&mut self, length: &Length) -> LengthPercentage {
        self.convert(length, 0.0)
    }

    /// A keyword is zero.
    pub fn size_or_zero(&mut self, value: &Value) -> LengthPercentage {
        self.size(value.length().unwrap_or(&Length::ZERO))
    }

    /// A keyword is `auto`.
    pub fn size_or_auto(&mut self, value: &Value) -> LengthPercentageAuto {
        value
            .length()
            .map_or(LengthPercentageAuto::auto(), |length| {
                self.size(length).into()
            })
    }

    /// A margin or an inset.
    pub fn offset(&mut self, value: &Value) -> LengthPercentageAuto {
        value
            .length()
            .map_or(LengthPercentageAuto::auto(), |length| {
                self.convert(length, f64::MIN).into()
            })
    }

    /// CSS Sizing 3 §3.2.
    pub fn dimension(&mut self, value: &Value) -> Dimension {
        match value.keyword() {
            Keyword::MinContent => Dimension::min_content(),
            Keyword::MaxContent => Dimension::max_content(),
            Keyword::FitContent => Dimension::fit_content(),
            Keyword::Stretch | Keyword::WebkitFillAvailable => Dimension::stretch(),
            Keyword::Content => Dimension::content(),
            _ => self.size_or_auto(value).into(),
        }
    }

    fn convert(&mut self, length: &Length, least: f64) -> LengthPercentage {
        if !length.has_percentage() {
            return LengthPercentage::length(clamped(length.of(0.0)).max(least) as f32);
        }

        self.0.push((length.clone(), least));
        LengthPercentage::calc(CalcHandle::from_bits((self.0.len() as u64) << TAG_BITS))
    }
}
