//! From a property's name and text to the longhand values that it sets.

use super::variables::pending;
use crate::syntax::{Token, Units, tokenize};
use crate::value::{Attr, Value, ValueSyntax};

const SYSTEM_FONTS: [&str; 6] = [
    "caption",
    "icon",
    "menu",
    "message-box",
    "small-caption",
    "status-bar",
];

#[derive(Clone, Copy, strum::EnumString)]
#[strum(serialize_all = "lowercase")]
enum Shorthand {
    Font,
    Marker,
    Background,
    Margin,
    Offset,
}

/// The value of each of a shorthand's longhands, or `None` for one that is left out.
type LonghandValues = Vec<Option<Value>>;

/// `None` if the property is unknown or the text is not valid for it.
pub fn expand(property: &str, text: &str, syntax: ValueSyntax) -> Option<Vec<(Attr, Value)>> {
    // These stand for the whole value, whatever the property's own grammar.
    let global =
        |attr| pending(property, text).or_else(|| Value::parse_wide_keyword(attr, text.trim()));

    if let Some(attr) = longhand(property) {
        let value = global(attr).or_else(|| Value::parse(attr, text, syntax))?;
        return Some(vec![(attr, value)]);
    }

    let shorthand: Shorthand = property.parse().ok()?;
    let longhands = shorthand.longhands();
    let mut values: LonghandValues = longhands.iter().copied().map(global).collect();
    if values[0].is_none() {
        values = shorthand.parse(text, syntax)?;
    }
    debug_assert_eq!(values.len(), longhands.len());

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

pub fn is_known_property(property: &str) -> bool {
    longhand(property).is_some() || property.parse::<Shorthand>().is_ok()
}

fn longhand(property: &str) -> Option<Attr> {
    // Only one longhand of each of these shorthands is supported, under the shorthand's name.
    match property {
        "mask-image" => Some(Attr::Mask),
        "text-decoration-line" => Some(Attr::TextDecoration),
        "font-variant-caps" => Some(Attr::FontVariant),
        other => Attr::property(other),
    }
}

impl Shorthand {
    fn longhands(self) -> &'static [Attr] {
        use Attr::*;
        match self {
            Self::Font => &[
                FontStyle,
                FontVariant,
                FontWeight,
                FontStretch,
                FontSize,
                FontFamily,
            ],
            Self::Marker => &[MarkerStart, MarkerMid, MarkerEnd],
            Self::Background => &[BackgroundColor, BackgroundImage],
            Self::Margin => &[MarginTop, MarginLeft],
            Self::Offset => &[OffsetPath, OffsetDistance, OffsetRotate, OffsetAnchor],
        }
    }

    fn parse(self, text: &str, syntax: ValueSyntax) -> Option<LonghandValues> {
        let tokens = tokenize(text)?;
        match self {
            Self::Font => font(&tokens, text),
            Self::Marker => Some(vec![
                Some(Value::parse(Attr::MarkerStart, text, syntax)?);
                3
            ]),
            Self::Background => Some(background(&tokens, text)),
            Self::Margin => margin(&tokens),
            Self::Offset => offset(&tokens),
        }
    }
}

fn parse_tokens(attr: Attr, tokens: &[Token]) -> Option<Value> {
    Value::from_tokens(attr, tokens, ValueSyntax::Css)
}

/// CSS Fonts 4 §2.7.
fn font(tokens: &[Token], text: &str) -> Option<LonghandValues> {
    let is_system_font = matches!(tokens, [name] if name.is_one_of(&SYSTEM_FONTS));
    let text = if is_system_font {
        "medium serif"
    } else {
        text.trim()
    };
    let font = svgtypes::FontShorthand::from_str(text).ok()?;

    let texts = [
        font.font_style,
        font.font_variant,
        font.font_weight,
        font.font_stretch,
        Some(font.font_size),
        Some(font.font_family),
    ];
    let pairs = Shorthand::Font.longhands().iter().zip(texts);
    Some(
        pairs
            .map(|(&attr, text)| Value::parse(attr, text?, ValueSyntax::Attribute))
            .collect(),
    )
}

/// CSS Backgrounds 3 §2.10. The images are read from the whole text when they are painted.
fn background(tokens: &[Token], text: &str) -> LonghandValues {
    let color = tokens
        .rchunks(1)
        .find_map(|token| parse_tokens(Attr::BackgroundColor, token));
    let has_image = tokens.iter().any(|token| match token {
        Token::Function(name, _) => name.ends_with("gradient"),
        other => matches!(other, Token::Url(_)),
    });

    vec![color, has_image.then(|| Value::Text(text.into()))]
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
