//! Numbers: how they are read, written and combined.

use std::fmt;

/// Parses text that is one number and nothing else. Like browsers, it refuses what 32 bits cannot
/// hold.
pub fn number(text: &str) -> Option<f64> {
    // Rust would also take `1.`, `inf` and `NaN`.
    if !text.ends_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    text.parse().ok().filter(|number| fits_32_bits(*number))
}

pub(super) fn fits_32_bits(number: f64) -> bool {
    number.abs() <= f64::from(f32::MAX)
}

/// Displays a number as CSSOM §6.7.2 serializes it: at most six decimals, and no negative zero.
#[derive(Clone, Copy)]
pub struct Decimal(pub f64);

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        const SIX_DECIMALS: f64 = 1e6;
        const TOO_LARGE_FOR_DECIMALS: f64 = 1e15;

        let mut rounded = self.0;
        if rounded.abs() < TOO_LARGE_FOR_DECIMALS {
            rounded = (rounded * SIX_DECIMALS).round() / SIX_DECIMALS;
        }

        // Adding zero takes the sign off a negative zero.
        write!(
            f,
            "{}",
            if rounded.is_finite() {
                rounded + 0.0
            } else {
                0.0
            }
        )
    }
}

/// Displays items with a separator between them.
pub fn joined<T: fmt::Display>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    let texts: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    texts.join(separator)
}

/// The weights of a linear combination of two values. Interpolation, addition and the neutral
/// element are all of this form.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Weights(pub f64, pub f64);

impl Weights {
    pub const ZERO: Self = Self(0.0, 0.0);
    pub const SUM: Self = Self(1.0, 1.0);
    pub const DIFFERENCE: Self = Self(1.0, -1.0);

    pub fn between(progress: f64) -> Self {
        Self(1.0 - progress, progress)
    }

    pub fn of(self, a: f64, b: f64) -> f64 {
        a * self.0 + b * self.1
    }
}
