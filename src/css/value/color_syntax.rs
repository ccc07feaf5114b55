//! The ways to write a colour (CSS Color 4 and 5).

use color::{ColorSpaceTag, DynamicColor, HueDirection};

use crate::base::syntax::{Token, by_commas, joined, with_constants};

/// How two colours are mixed: `in oklch longer hue` (CSS Color 4 §12.1).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct InterpolationMethod {
    pub space: ColorSpaceTag,
    pub hue: HueDirection,
}

pub fn parse_color(token: &Token) -> Option<DynamicColor> {
    match token {
        Token::Hash(digits) => color::parse_color(&format!("#{digits}")).ok(),
        Token::Word(name) => named_color(&name.to_ascii_lowercase()),
        Token::Function(name, arguments) => {
            match (name.to_ascii_lowercase().as_str(), &arguments[..]) {
                ("color-mix", _) => parse_mix(arguments),
                (name, [from, origin, channels @ ..]) if from.is("from") => {
                    parse_relative(name, parse_color(origin)?, channels)
                }
                (name, _) => parse_absolute(name, arguments),
            }
        }
        _ => None,
    }
}

/// Whether a colour interpolates in Oklab, as all do but those of CSS Color 3 (§12.1).
pub fn is_modern(token: &Token) -> bool {
    let Token::Function(name, arguments) = token else {
        return false;
    };
    let mut legacy = ["rgb", "rgba", "hsl", "hsla", "hwb"].into_iter();
    !legacy.any(|legacy| name.eq_ignore_ascii_case(legacy))
        || arguments.first().is_some_and(|first| first.is("from"))
}

fn named_color(name: &str) -> Option<DynamicColor> {
    // The color crate knows only one of the two spellings.
    let name = name.replace("grey", "gray");
    color::parse_color(system_color(&name).unwrap_or(&name)).ok()
}

/// The color crate takes more than browsers do, and leaves a saturation unclamped.
fn parse_absolute(name: &str, arguments: &[Token]) -> Option<DynamicColor> {
    let is_hsl = matches!(name, "hsl" | "hsla");

    // With commas, the channels are all numbers or all percentages (§5.1 and §7).
    if let [first, Token::Comma, second, Token::Comma, third, ..] = arguments {
        let is_percentage = [first, second, third].map(|token| matches!(token, Token::Percent(_)));
        let is_valid = match is_percentage {
            [_, saturation, lightness] if is_hsl => saturation && lightness,
            [red, green, blue] => red == green && green == blue,
        };
        if !is_valid {
            return None;
        }
    }

    let mut color = parse_function(name, arguments)?;
    if is_hsl {
        for channel in &mut color.components[1..3] {
            *channel = channel.clamp(0.0, 100.0);
        }
    }
    Some(color)
}

/// The color crate reads text, so the arguments are written out again, with any `calc()` folded.
fn parse_function(name: &str, arguments: &[Token]) -> Option<DynamicColor> {
    let is_flat = |token: &Token| !matches!(token, Token::Function(..) | Token::Other);
    if !arguments.iter().all(is_flat) {
        return None;
    }
    color::parse_color(&format!(
        "{name}({})",
        joined(arguments, " ").replace(" ,", ",")
    ))
    .ok()
}

/// CSS Color 5 §4: the origin's channels are constants in the arguments.
fn parse_relative(
    function: &str,
    origin: DynamicColor,
    channels: &[Token],
) -> Option<DynamicColor> {
    let (space, names, scale) = match (function, channels.first()?) {
        ("rgb" | "rgba", _) => (ColorSpaceTag::Srgb, ["r", "g", "b"], 255.0),
        ("hsl" | "hsla", _) => (ColorSpaceTag::Hsl, ["h", "s", "l"], 1.0),
        ("hwb", _) => (ColorSpaceTag::Hwb, ["h", "w", "b"], 1.0),
        ("lab" | "oklab", _) => (function.parse().ok()?, ["l", "a", "b"], 1.0),
        ("lch" | "oklch", _) => (function.parse().ok()?, ["l", "c", "h"], 1.0),
        ("color", Token::Word(space)) if space.starts_with("xyz") => {
            (space.parse().ok()?, ["x", "y", "z"], 1.0)
        }
        ("color", Token::Word(space)) => (space.parse().ok()?, ["r", "g", "b"], 1.0),
        _ => return None,
    };

    let [first, second, third, alpha] = origin.convert(space).components.map(f64::from);
    let constants = [
        (names[0], first * scale),
        (names[1], second * scale),
        (names[2], third * scale),
        ("alpha", alpha),
    ];

    let mut arguments = with_constants(channels, &constants);
    if !arguments.contains(&Token::Delimiter('/')) {
        arguments.extend([Token::Delimiter('/'), Token::Number(alpha)]);
    }
    parse_function(function, &arguments)
}

/// CSS Color 4 §6.2 and its appendix A, as Chromium's light theme has them.
fn system_color(name: &str) -> Option<&'static str> {
    Some(match name {
        "canvas" | "field" | "window" | "highlighttext" | "accentcolortext" | "activecaption"
        | "appworkspace" | "background" | "inactivecaption" | "infobackground" | "menu"
        | "scrollbar" | "selecteditemtext" => "white",
        "canvastext" | "fieldtext" | "buttontext" | "windowtext" | "marktext" | "buttonborder"
        | "activeborder" | "inactiveborder" | "captiontext" | "infotext" | "menutext"
        | "threeddarkshadow" | "threedhighlight" | "threedlightshadow" | "threedshadow"
        | "windowframe" => "black",
        "buttonface" | "buttonhighlight" | "buttonshadow" | "threedface" => "#efefef",
        "graytext" | "inactivecaptiontext" => "gray",
        "linktext" => "#00e",
        "visitedtext" => "#551a8b",
        "activetext" => "red",
        "mark" => "yellow",
        "highlight" | "accentcolor" | "selecteditem" => "#0075ff",
        _ => return None,
    })
}

impl InterpolationMethod {
    /// The words after `in`.
    pub fn parse(tokens: &[Token]) -> Option<Self> {
        let (Token::Word(space), rest) = tokens.split_first()? else {
            return None;
        };

        let hue = match rest {
            [] => HueDirection::Shorter,
            [way, _] if way.is("shorter") => HueDirection::Shorter,
            [way, _] if way.is("longer") => HueDirection::Longer,
            [way, _] if way.is("increasing") => HueDirection::Increasing,
            [way, _] if way.is("decreasing") => HueDirection::Decreasing,
            _ => return None,
        };
        let space = match space.to_ascii_lowercase().as_str() {
            "hsl" => ColorSpaceTag::Hsl,
            "hwb" => ColorSpaceTag::Hwb,
            other => other.parse().ok()?,
        };
        Some(Self { space, hue })
    }
}

/// `color-mix()` (CSS Color 5 §2).
fn parse_mix(arguments: &[Token]) -> Option<DynamicColor> {
    let parts: Vec<&[Token]> = by_commas(arguments).collect();
    let (method, first, second) = match parts[..] {
        [[keyword, method @ ..], first, second] if keyword.is("in") => (method, first, second),
        [first, second] => (&[Token::Word("oklab".into())][..], first, second),
        _ => return None,
    };
    let method = InterpolationMethod::parse(method)?;

    let (a, a_percent) = parse_color_and_percent(first)?;
    let (b, b_percent) = parse_color_and_percent(second)?;
    let a_percent = a_percent.unwrap_or(100.0 - b_percent.unwrap_or(50.0));
    let total = a_percent + b_percent.unwrap_or(100.0 - a_percent);
    if total <= 0.0 {
        return None;
    }

    let line = a.interpolate(b, method.space, method.hue);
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
