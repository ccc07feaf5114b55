//! Colours, and their arithmetic.

use std::fmt;

use color::{AlphaColor, DynamicColor, Oklab, Srgb};

use super::color_syntax::{InterpolationMethod, is_modern, parse_color};
use crate::base::syntax::{Decimal, Token, Weights};

/// sRGB with straight alpha. Channels may leave 0..1 while animations add up, and are clamped only
/// for drawing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CssColor {
    channels: [f32; 4],
    /// Written in a modern colour space, which makes it interpolate in Oklab.
    is_modern: bool,
}

impl CssColor {
    pub const TRANSPARENT: Self = Self::new([0.0; 4]);
    pub const BLACK: Self = Self::new([0.0, 0.0, 0.0, 1.0]);

    pub const fn new(channels: [f32; 4]) -> Self {
        Self {
            channels,
            is_modern: false,
        }
    }

    pub fn from_token(token: &Token) -> Option<Self> {
        let color = parse_color(token)?;
        let is_modern = is_modern(token);
        let channels = color.to_alpha_color::<Srgb>().components;

        channels
            .iter()
            .all(|channel| channel.is_finite())
            .then_some(Self {
                channels,
                is_modern,
            })
    }

    pub fn alpha(self) -> f32 {
        self.channels[3].clamp(0.0, 1.0)
    }

    pub fn faded(mut self, opacity: f64) -> Self {
        self.channels[3] = self.alpha() * opacity.clamp(0.0, 1.0) as f32;
        self
    }

    pub fn darkened(self, brightness: f32) -> Self {
        let [r, g, b, alpha] = self.channels;
        Self::new([r * brightness, g * brightness, b * brightness, alpha])
    }

    #[cfg(feature = "convert")]
    pub fn clamped_channels(self) -> [f32; 4] {
        self.channels.map(|channel| channel.clamp(0.0, 1.0))
    }

    /// What is seen of this colour on another.
    #[cfg(feature = "convert")]
    pub fn over(self, below: Self) -> Self {
        let ([r, g, b, alpha], under) = (self.clamped_channels(), below.clamped_channels());
        let through = under[3] * (1.0 - alpha);
        let total = (alpha + through).max(f32::MIN_POSITIVE);
        let mix = |own: f32, other: f32| (own * alpha + other * through) / total;
        Self::new([mix(r, under[0]), mix(g, under[1]), mix(b, under[2]), total])
    }

    pub fn to_rgba8(self) -> [u8; 4] {
        self.channels.map(|channel| (channel * 255.0 + 0.5) as u8)
    }

    /// `#rrggbb`, without the alpha.
    pub fn hex(self) -> String {
        let [r, g, b, _] = self.to_rgba8();
        format!("#{r:02x}{g:02x}{b:02x}")
    }

    /// CSS Color 4 §12.
    pub fn interpolate(self, to: Self, progress: f64) -> Self {
        if !self.is_modern && !to.is_modern {
            return self.combine(to, Weights::between(progress));
        }

        let oklab = |color: Self| AlphaColor::<Srgb>::new(color.channels).convert::<Oklab>();
        let between = oklab(self).lerp_rect(oklab(to), progress as f32);
        Self {
            channels: between.convert::<Srgb>().components,
            is_modern: true,
        }
    }

    pub fn interpolate_in(self, to: Self, progress: f64, method: InterpolationMethod) -> Self {
        let dynamic =
            |color: Self| DynamicColor::from_alpha_color(AlphaColor::<Srgb>::new(color.channels));
        let line = dynamic(self).interpolate(dynamic(to), method.space, method.hue);
        Self::new(
            line.eval(progress as f32)
                .to_alpha_color::<Srgb>()
                .components,
        )
    }

    /// Whether a straight line between the channels of two colours is how they interpolate.
    pub fn mixes_linearly_with(self, other: Self) -> bool {
        let is_same_hue = self.channels[..3] == other.channels[..3];
        is_same_hue || !self.is_modern && !other.is_modern && self.alpha() == other.alpha()
    }

    /// Premultiplied, so that fading from `transparent` does not pass through grey.
    pub(super) fn combine(self, other: Self, weights: Weights) -> Self {
        let [own_alpha, other_alpha] = [self, other].map(|color| f64::from(color.alpha()));

        // Sums of opaque colours are opaque, as SMIL adds only red, green and blue.
        let both_opaque = own_alpha == 1.0 && other_alpha == 1.0;
        let alpha = if both_opaque {
            1.0
        } else {
            weights.of(own_alpha, other_alpha).clamp(0.0, 1.0)
        };

        let channel = |index: usize| {
            let [a, b] = [self, other].map(|color| f64::from(color.channels[index]));
            if alpha == 0.0 {
                weights.of(a, b)
            } else {
                weights.of(a * own_alpha, b * other_alpha) / alpha
            }
        };
        Self::new([channel(0), channel(1), channel(2), alpha].map(|value| value as f32))
    }

    pub(super) fn distance(self, other: Self) -> f64 {
        (0..3)
            .map(|i| f64::from(self.channels[i] - other.channels[i]))
            .fold(0.0, f64::hypot)
    }
}

impl fmt::Display for CssColor {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let [r, g, b, _] = self.to_rgba8();
        match self.alpha() {
            1.0 => write!(f, "rgb({r}, {g}, {b})"),
            alpha => write!(
                f,
                "rgba({r}, {g}, {b}, {})",
                Decimal((f64::from(alpha) * 1000.0).round() / 1000.0)
            ),
        }
    }
}
