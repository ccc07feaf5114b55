//! Colours (CSS Color 4, and `color-mix()`).

use std::fmt;

use color::{AlphaColor, ColorSpaceTag, DynamicColor, HueDirection, Oklab, Srgb};

use crate::syntax::{Decimal, Token, Weights, by_commas, joined};

/// sRGB with straight alpha. Channels may leave 0..1 while animations add up, and are clamped only for drawing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Color {
    channels: [f32; 4],
    /// Written in a modern colour space, which makes it interpolate in Oklab.
    modern: bool,
}

impl Color {
    pub const TRANSPARENT: Self = Self::new([0.0; 4]);
    pub const BLACK: Self = Self::new([0.0, 0.0, 0.0, 1.0]);

    pub const fn new(channels: [f32; 4]) -> Self {
        Self { channels, modern: false }
    }

    pub fn from_token(token: &Token) -> Option<Self> {
        let color = dynamic(token)?;
        let modern = !matches!(color.cs, ColorSpaceTag::Srgb | ColorSpaceTag::Hsl | ColorSpaceTag::Hwb);
        let channels = color.to_alpha_color::<Srgb>().components;
        channels.iter().all(|channel| channel.is_finite()).then_some(Self { channels, modern })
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

    pub fn interpolate(self, to: Self, progress: f64) -> Self {
        if !self.modern && !to.modern {
            return self.combine(to, Weights::between(progress));
        }
        let oklab = |color: Self| AlphaColor::<Srgb>::new(color.channels).convert::<Oklab>();
        let between = oklab(self).lerp_rect(oklab(to), progress as f32);
        Self { channels: between.convert::<Srgb>().components, modern: true }
    }

    /// Premultiplied, so that fading from `transparent` does not pass through grey.
    pub(super) fn combine(self, other: Self, weights: Weights) -> Self {
        let (a, b) = (f64::from(self.alpha()), f64::from(other.alpha()));
        let alpha = if a == 1.0 && b == 1.0 { 1.0 } else { weights.of(a, b).clamp(0.0, 1.0) };
        let channel = |i: usize| match alpha {
            0.0 => weights.of(self.channels[i].into(), other.channels[i].into()) as f32,
            _ => (weights.of(f64::from(self.channels[i]) * a, f64::from(other.channels[i]) * b) / alpha) as f32,
        };
        Self::new([channel(0), channel(1), channel(2), alpha as f32])
    }

    pub(super) fn distance(self, other: Self) -> f64 {
        (0..3).map(|i| f64::from(self.channels[i] - other.channels[i])).fold(0.0, f64::hypot)
    }
}

fn dynamic(token: &Token) -> Option<DynamicColor> {
    if let Some(arguments) = token.call("color-mix") {
        return mix(arguments);
    }
    let text = match token {
        Token::Hash(digits) => format!("#{digits}"),
        Token::Word(name) => system_color(&name.to_ascii_lowercase()).unwrap_or(name).to_owned(),
        Token::Function(name, arguments) => {
            let argument = |token: &Token| match token {
                Token::Number(number) => Some(number.to_string()),
                Token::Percent(percent) => Some(format!("{percent}%")),
                Token::Degrees(degrees) => Some(format!("{degrees}deg")),
                Token::Word(word) => Some(word.clone()),
                Token::Comma => Some(",".into()),
                Token::Delimiter(c) => Some(c.to_string()),
                _ => None,
            };
            format!(
                "{name}({})",
                joined(arguments.iter().map(argument).collect::<Option<Vec<_>>>()?, " ").replace(" ,", ",")
            )
        }
        _ => return None,
    };
    color::parse_color(&text).ok()
}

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

fn mix(arguments: &[Token]) -> Option<DynamicColor> {
    let [[keyword, Token::Word(space), ..], first, second] = by_commas(arguments).collect::<Vec<_>>()[..] else {
        return None;
    };
    let part = |tokens: &[Token]| match tokens {
        [color] => Some((dynamic(color)?, None)),
        [color, Token::Percent(share)] | [Token::Percent(share), color] => Some((dynamic(color)?, Some(*share))),
        _ => None,
    };
    let ((a, share_a), (b, share_b)) = (part(first)?, part(second)?);
    let share_a = share_a.unwrap_or(100.0 - share_b.unwrap_or(50.0));
    let total = share_a + share_b.unwrap_or(100.0 - share_a);
    let mixed = a.interpolate(b, space.parse().ok()?, HueDirection::Shorter).eval((1.0 - share_a / total) as f32);
    (keyword.is("in") && total > 0.0).then(|| mixed.multiply_alpha((total / 100.0).min(1.0) as f32))
}

impl fmt::Display for Color {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let [r, g, b, _] = self.to_rgba8();
        match self.alpha() {
            1.0 => write!(f, "rgb({r}, {g}, {b})"),
            alpha => write!(f, "rgba({r}, {g}, {b}, {})", Decimal((f64::from(alpha) * 1000.0).round() / 1000.0)),
        }
    }
}
