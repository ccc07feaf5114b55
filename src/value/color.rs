//! Colours (CSS Color 4, and `color-mix()`).

use std::fmt;

use color::{AlphaColor, ColorSpaceTag, DynamicColor, HueDirection, Oklab, Srgb};

use crate::syntax::{Decimal, Token, Weights, by_commas, joined};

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
        let is_modern = !matches!(
            color.cs,
            ColorSpaceTag::Srgb | ColorSpaceTag::Hsl | ColorSpaceTag::Hwb
        );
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

fn parse_color(token: &Token) -> Option<DynamicColor> {
    if let Some(arguments) = token.call("color-mix") {
        return parse_mix(arguments);
    }

    let text = match token {
        Token::Hash(digits) => format!("#{digits}"),
        Token::Word(name) => system_color(&name.to_ascii_lowercase())
            .unwrap_or(name)
            .to_owned(),
        Token::Function(name, arguments) => {
            let texts: Vec<String> = arguments.iter().map(argument_text).collect::<Option<_>>()?;
            format!("{name}({})", joined(texts, " ").replace(" ,", ","))
        }
        _ => return None,
    };
    color::parse_color(&text).ok()
}

/// The color crate reads text, so an argument is written out again, with any `calc()` folded.
fn argument_text(token: &Token) -> Option<String> {
    match token {
        Token::Number(number) => Some(number.to_string()),
        Token::Percent(percent) => Some(format!("{percent}%")),
        Token::Degrees(degrees) => Some(format!("{degrees}deg")),
        Token::Word(word) => Some(word.clone()),
        Token::Comma => Some(",".into()),
        Token::Delimiter(c) => Some(c.to_string()),
        _ => None,
    }
}

/// CSS Color 4 §6.2, as a light theme has them.
fn system_color(name: &str) -> Option<&'static str> {
    Some(match name {
        "canvas" | "field" | "window" | "highlighttext" => "white",
        "canvastext" | "fieldtext" | "buttontext" | "windowtext" => "black",
        "buttonface" => "#efefef",
        "graytext" => "gray",
        "linktext" => "#00e",
        "highlight" | "accentcolor" => "#0075ff",
        _ => return None,
    })
}

/// `color-mix()` (CSS Color 5 §2).
fn parse_mix(arguments: &[Token]) -> Option<DynamicColor> {
    let parts: Vec<&[Token]> = by_commas(arguments).collect();
    let [[keyword, Token::Word(space), ..], first, second] = parts[..] else {
        return None;
    };

    let (a, a_percent) = parse_color_and_percent(first)?;
    let (b, b_percent) = parse_color_and_percent(second)?;
    let a_percent = a_percent.unwrap_or(100.0 - b_percent.unwrap_or(50.0));
    let total = a_percent + b_percent.unwrap_or(100.0 - a_percent);
    if !keyword.is("in") || total <= 0.0 {
        return None;
    }

    let line = a.interpolate(b, space.parse().ok()?, HueDirection::Shorter);
    let mixed = line.eval((1.0 - a_percent / total) as f32);

    // Percentages that fall short of 100 leave the rest transparent.
    Some(mixed.multiply_alpha((total / 100.0).min(1.0) as f32))
}

fn parse_color_and_percent(tokens: &[Token]) -> Option<(DynamicColor, Option<f64>)> {
    match tokens {
        [color] => Some((parse_color(color)?, None)),
        [color, Token::Percent(percent)] | [Token::Percent(percent), color] => {
            Some((parse_color(color)?, Some(*percent)))
        }
        _ => None,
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
