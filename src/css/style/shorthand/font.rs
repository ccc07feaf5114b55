//! The `font` shorthand.

use crate::base::syntax::{Token, joined, tokenize};
use crate::css::font::stretch_percentage;
use crate::css::value::{Attr, Value, ValueSyntax};

use super::parts::{LonghandValues, parse_tokens};

const SYSTEM_FONTS: [&str; 6] = [
    "caption",
    "icon",
    "menu",
    "message-box",
    "small-caption",
    "status-bar",
];

/// The longhands that `font` sets, and then those that it only resets.
pub const FONT: [Attr; 13] = [
    Attr::FontStyle,
    Attr::FontVariant,
    Attr::FontWeight,
    Attr::FontStretch,
    Attr::FontSize,
    Attr::LineHeight,
    Attr::FontFamily,
    Attr::FontFeatureSettings,
    Attr::FontKerning,
    Attr::FontSizeAdjust,
    Attr::FontVariantLigatures,
    Attr::FontVariantNumeric,
    Attr::FontVariationSettings,
];

/// CSS Fonts 4 §2.7.
pub fn font(tokens: &[Token], syntax: ValueSyntax) -> Option<LonghandValues> {
    if matches!(tokens, [name] if name.is_one_of(&SYSTEM_FONTS)) {
        return font(&tokenize("medium serif")?, syntax);
    }
    let text = |tokens: &[Token]| Some(Value::Text(joined(tokens, " ").replace(" ,", ",").into()));

    let [mut style, mut variant, mut weight, mut stretch] = [const { None }; 4];
    let mut rest = tokens;
    let size = loop {
        let token = rest.split_off(..1)?;
        match &token[0] {
            word if word.is("normal") => {}
            word if word.is_one_of(&["italic", "oblique"]) => style = text(token),
            Token::Degrees(_) if style.is_some() => {}
            word if word.is("small-caps") => variant = text(token),
            word @ Token::Word(_) if stretch_percentage(word).is_some() => stretch = text(token),
            // A number just before the family is a size with no unit.
            Token::Number(_) if is_last_size(rest) => {
                break Value::from_tokens(Attr::FontSize, token, ValueSyntax::Attribute)?;
            }
            _ if let Some(value) = parse_tokens(Attr::FontWeight, token) => weight = Some(value),
            _ => break Value::from_tokens(Attr::FontSize, token, syntax)?,
        }
    };

    let mut line_height = None;
    if let [Token::Delimiter('/'), height, family @ ..] = rest {
        line_height = Some(parse_tokens(
            Attr::LineHeight,
            std::slice::from_ref(height),
        )?);
        rest = family;
    }

    rest.first()?;
    Some(vec![
        style,
        variant,
        weight,
        stretch,
        Some(size),
        line_height,
        text(rest),
    ])
}

/// Whether none of the rest of a `font` could be its size.
fn is_last_size(rest: &[Token]) -> bool {
    let mut before_line_height = rest
        .chunks(1)
        .take_while(|token| token[0] != Token::Delimiter('/'));
    before_line_height
        .all(|token| Value::from_tokens(Attr::FontSize, token, ValueSyntax::Attribute).is_none())
}
