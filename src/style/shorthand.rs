//! From a property's name and text to the longhand values that it sets.

use super::layers::{BACKGROUND, MASK, parse_layers};
use super::variables::pending;
use crate::font::stretch_percentage;
use crate::syntax::{Token, Units, joined, tokenize};
use crate::value::{Attr, Value, ValueSyntax};

const SYSTEM_FONTS: [&str; 6] = [
    "caption",
    "icon",
    "menu",
    "message-box",
    "small-caption",
    "status-bar",
];

/// Those that `font` sets, and then those that it only resets.
const FONT: [Attr; 13] = [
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

/// How a shorthand's value is shared among its longhands.
#[derive(Clone, Copy)]
enum ShorthandGrammar {
    /// Each longhand has the whole value.
    Same,
    /// Each token goes to the first longhand that takes it.
    AnyOrder,
    Layers,
    Font,
    Margin,
    Offset,
}

/// The value of each of a shorthand's longhands, or `None` for one that is left out.
type LonghandValues = Vec<Option<Value>>;

fn shorthand(property: &str) -> Option<(ShorthandGrammar, &'static [Attr])> {
    use Attr::*;
    use ShorthandGrammar::{AnyOrder, Layers, Same};

    Some(match property {
        "background" => (Layers, &BACKGROUND),
        "font" => (ShorthandGrammar::Font, &FONT),
        "margin" => (ShorthandGrammar::Margin, &[MarginTop, MarginLeft]),
        "marker" => (Same, &[MarkerStart, MarkerMid, MarkerEnd]),
        "mask" => (Layers, &MASK),
        "offset" => (
            ShorthandGrammar::Offset,
            &[OffsetPath, OffsetDistance, OffsetRotate, OffsetAnchor],
        ),
        "outline" => (AnyOrder, &[OutlineStyle, OutlineWidth, OutlineColor]),
        _ => return None,
    })
}

fn longhand(property: &str) -> Option<Attr> {
    // These are kept under the names of their presentation attributes.
    match property {
        "mask" => None,
        "mask-image" => Some(Attr::Mask),
        "text-decoration-line" => Some(Attr::TextDecoration),
        "font-variant-caps" => Some(Attr::FontVariant),
        "font-width" => Some(Attr::FontStretch),
        other => Attr::property(other),
    }
}

/// The longhands that a property sets. There are none if it is unknown.
pub fn longhands(property: &str) -> Vec<Attr> {
    match (longhand(property), shorthand(property)) {
        (Some(attr), _) => vec![attr],
        (None, Some((_, longhands))) => longhands.to_vec(),
        (None, None) => Vec::new(),
    }
}

/// `None` if the property is unknown or the text is not valid for it.
pub fn expand(property: &str, text: &str, syntax: ValueSyntax) -> Option<Vec<(Attr, Value)>> {
    // These stand for the whole value, whatever the property's own grammar.
    let global =
        |attr| pending(property, text).or_else(|| Value::parse_wide_keyword(attr, text.trim()));

    if let Some(attr) = longhand(property) {
        let value = global(attr).or_else(|| Value::parse(attr, text, syntax))?;
        return Some(vec![(attr, value)]);
    }

    let (grammar, longhands) = shorthand(property)?;
    let mut values: LonghandValues = longhands.iter().copied().map(global).collect();
    if values[0].is_none() {
        values = grammar.parse(longhands, &tokenize(text)?, syntax)?;
        values.resize(longhands.len(), None);
    }

    let or_initial = |(&attr, value): (&Attr, Option<Value>)| {
        (attr, value.unwrap_or_else(|| attr.initial().clone()))
    };
    Some(longhands.iter().zip(values).map(or_initial).collect())
}

/// The value that a property, which may be a shorthand, gives one longhand.
pub fn longhand_value(
    attr: Attr,
    property: &str,
    text: &str,
    syntax: ValueSyntax,
) -> Option<Value> {
    let longhands = expand(property, text, syntax)?;
    longhands
        .into_iter()
        .find(|(longhand, _)| *longhand == attr)
        .map(|(_, value)| value)
}

impl ShorthandGrammar {
    fn parse(
        self,
        longhands: &[Attr],
        tokens: &[Token],
        syntax: ValueSyntax,
    ) -> Option<LonghandValues> {
        match self {
            Self::Same => {
                let value = Value::from_tokens(longhands[0], tokens, syntax)?;
                Some(vec![Some(value); longhands.len()])
            }
            Self::AnyOrder => any_order(longhands, tokens),
            Self::Layers => parse_layers(longhands, tokens),
            Self::Font => font(tokens, syntax),
            Self::Margin => margin(tokens),
            Self::Offset => offset(tokens),
        }
    }
}

fn parse_tokens(attr: Attr, tokens: &[Token]) -> Option<Value> {
    Value::from_tokens(attr, tokens, ValueSyntax::Css)
}

fn any_order(longhands: &[Attr], tokens: &[Token]) -> Option<LonghandValues> {
    let mut values = vec![None; longhands.len()];
    tokens.first()?;

    for token in tokens.chunks(1) {
        let mut free = (0..longhands.len()).filter(|&index| values[index].is_none());
        let (index, value) =
            free.find_map(|index| Some((index, parse_tokens(longhands[index], token)?)))?;
        values[index] = Some(value);
    }
    Some(values)
}

/// CSS Fonts 4 §2.7.
fn font(tokens: &[Token], syntax: ValueSyntax) -> Option<LonghandValues> {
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

/// CSS Box 4 §3.2.
fn margin(tokens: &[Token]) -> Option<LonghandValues> {
    let left = match tokens {
        [left] | [_, left] | [_, left, _] | [_, _, _, left] => std::slice::from_ref(left),
        _ => return None,
    };
    Some(vec![
        parse_tokens(Attr::MarginTop, &tokens[..1]),
        parse_tokens(Attr::MarginLeft, left),
    ])
}

/// Motion Path 1 §2.6.
fn offset(tokens: &[Token]) -> Option<LonghandValues> {
    let mut halves = tokens.split(|token| *token == Token::Delimiter('/'));
    let (path, rest) = halves.next()?.split_at_checked(1)?;
    let (distance, rotate): (Vec<_>, Vec<_>) = rest
        .iter()
        .cloned()
        .partition(|token| token.length(Units::Required).is_some());

    Some(vec![
        Some(parse_tokens(Attr::OffsetPath, path)?),
        parse_tokens(Attr::OffsetDistance, &distance),
        parse_tokens(Attr::OffsetRotate, &rotate),
        halves
            .next()
            .and_then(|anchor| parse_tokens(Attr::OffsetAnchor, anchor)),
    ])
}
