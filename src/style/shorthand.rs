//! From a property's name and text to the longhand values that it sets.

use super::declaration::pending;
use crate::syntax::{Token, tokenize};
use crate::value::{Attr, Source, Value};

/// `None` if the property is unknown or the text is not valid for it.
pub fn expand(property: &str, text: &str, source: Source) -> Option<Vec<(Attr, Value)>> {
    let single = Attr::property(alias(property));
    let longhands = single.as_ref().map(std::slice::from_ref).or_else(|| longhands(property))?;
    let waiting = pending(property, text);
    let mut values = Vec::with_capacity(longhands.len());
    let mut parts = None;
    for (index, &attr) in longhands.iter().enumerate() {
        let value = match waiting.clone().or_else(|| Value::parse_wide_keyword(attr, text.trim())) {
            Some(value) => value,
            None if single.is_some() || property == "marker" => Value::parse(attr, text, source)?,
            None => {
                if parts.is_none() {
                    parts = Some(split(property, text)?);
                }
                parts.as_ref()?[index].clone().unwrap_or_else(|| attr.initial().clone())
            }
        };
        values.push((attr, value));
    }
    Some(values)
}

fn alias(property: &str) -> &str {
    match property {
        "mask-image" => "mask",
        "text-decoration-line" => "text-decoration",
        "font-variant-caps" => "font-variant",
        other => other,
    }
}

fn longhands(shorthand: &str) -> Option<&'static [Attr]> {
    use Attr::*;
    Some(match shorthand {
        "font" => &[FontStyle, FontVariant, FontWeight, FontStretch, FontSize, FontFamily],
        "marker" => &[MarkerStart, MarkerMid, MarkerEnd],
        "background" => &[BackgroundColor, BackgroundImage],
        "margin" => &[MarginTop, MarginLeft],
        "offset" => &[OffsetPath, OffsetDistance, OffsetRotate, OffsetAnchor],
        _ => return None,
    })
}

/// The value of each longhand, or `None` for one that the shorthand leaves out.
fn split(shorthand: &str, text: &str) -> Option<Vec<Option<Value>>> {
    let tokens = tokenize(text)?;
    let read = |attr, tokens: &[Token]| Value::from_tokens(attr, tokens, Source::Css);
    match shorthand {
        "font" => {
            const SYSTEM_FONTS: [&str; 6] = ["caption", "icon", "menu", "message-box", "small-caption", "status-bar"];
            let system = matches!(&tokens[..], [name] if name.one_of(&SYSTEM_FONTS).is_some());
            let font = svgtypes::FontShorthand::from_str(if system { "medium serif" } else { text.trim() }).ok()?;
            let texts = [font.font_style, font.font_variant, font.font_weight, font.font_stretch];
            let texts = texts.into_iter().chain([Some(font.font_size), Some(font.font_family)]);
            let parse = |(&attr, text): (&Attr, Option<&str>)| Value::parse(attr, text?, Source::Attribute);
            Some(longhands("font")?.iter().zip(texts).map(parse).collect())
        }
        "margin" => {
            let left = [0, 1, 1, 3].get(tokens.len().checked_sub(1)?)?;
            Some(vec![read(Attr::MarginTop, &tokens[..1]), read(Attr::MarginLeft, &tokens[*left..=*left])])
        }
        "background" => {
            let color = tokens.iter().rev().find_map(|token| read(Attr::BackgroundColor, std::slice::from_ref(token)));
            let is_image = |token: &Token| match token {
                Token::Function(name, _) => name.ends_with("gradient"),
                other => matches!(other, Token::Url(_)),
            };
            Some(vec![color, tokens.iter().any(is_image).then(|| Value::Text(text.into()))])
        }
        _ => {
            let mut halves = tokens.split(|token| *token == Token::Delimiter('/'));
            let (path, rest) = halves.next()?.split_at_checked(1)?;
            let (distance, rotate): (Vec<_>, Vec<_>) =
                rest.iter().cloned().partition(|token| token.length(crate::syntax::Units::Required).is_some());
            Some(vec![
                Some(read(Attr::OffsetPath, path)?),
                read(Attr::OffsetDistance, &distance),
                read(Attr::OffsetRotate, &rotate),
                halves.next().and_then(|anchor| read(Attr::OffsetAnchor, anchor)),
            ])
        }
    }
}
