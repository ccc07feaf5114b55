//! The shorthands `background` and `mask`, which give several longhands for each of a list of
//! layers (CSS Backgrounds 3 §2.10, and CSS Masking 1 §7.9).

use crate::base::syntax::{Token, by_commas};
use crate::css::value::{Attr, Value, ValueSyntax, ValueType};

/// The longhands that both have come first, in this order.
const IMAGE: usize = 0;
const POSITION: usize = 1;
const SIZE: usize = 2;
const ORIGIN: usize = 4;
const CLIP: usize = 5;

/// A position, which is the longest item, has at most this many tokens.
const MAX_ITEM_TOKENS: usize = 4;

pub const BACKGROUND: [Attr; 8] = [
    Attr::BackgroundImage,
    Attr::BackgroundPosition,
    Attr::BackgroundSize,
    Attr::BackgroundRepeat,
    Attr::BackgroundOrigin,
    Attr::BackgroundClip,
    Attr::BackgroundAttachment,
    Attr::BackgroundColor,
];

pub const MASK: [Attr; 8] = [
    Attr::Mask,
    Attr::MaskPosition,
    Attr::MaskSize,
    Attr::MaskRepeat,
    Attr::MaskOrigin,
    Attr::MaskClip,
    Attr::MaskComposite,
    Attr::MaskMode,
];

/// The value of each of `longhands`.
pub fn parse_layers(longhands: &[Attr], tokens: &[Token]) -> Option<Vec<Option<Value>>> {
    let layers: Option<Vec<_>> = by_commas(tokens)
        .map(|layer| parse_layer(longhands, layer))
        .collect();
    let layers = layers?;

    let mut values = Vec::new();
    for (index, attr) in longhands.iter().enumerate() {
        let items = layers.iter().map(|layer| layer[index].clone());
        values.push(match attr.initial().items() {
            [initial] => Some(Value::List(
                items.map(|item| item.unwrap_or(initial.clone())).collect(),
            )),
            // The colour is not a list, and only the last layer has one.
            _ => layers.last()?[index].clone(),
        });
    }
    Some(values)
}

fn parse_layer(longhands: &[Attr], mut tokens: &[Token]) -> Option<Vec<Option<Value>>> {
    let mut items = vec![None; longhands.len()];
    tokens.first()?;

    while !tokens.is_empty() {
        let mut free =
            (IMAGE..longhands.len()).filter(|&index| index != SIZE && items[index].is_none());
        let (index, item) =
            free.find_map(|index| Some((index, take_item(longhands[index], &mut tokens)?)))?;
        items[index] = Some(item);

        if index == POSITION && tokens.first() == Some(&Token::Delimiter('/')) {
            tokens = &tokens[1..];
            items[SIZE] = Some(take_item(longhands[SIZE], &mut tokens)?);
        }
    }

    // One box is both.
    if items[CLIP].is_none() {
        items[CLIP] = items[ORIGIN].clone();
    }
    Some(items)
}

/// Takes the longest start of `tokens` that is an item of a longhand.
fn take_item(attr: Attr, tokens: &mut &[Token]) -> Option<Value> {
    for count in (1..=tokens.len().min(MAX_ITEM_TOKENS)).rev() {
        let (start, rest) = tokens.split_at(count);
        let item = match attr.value_type() {
            ValueType::List(item) => item.parse(start),
            _ => Value::from_tokens(attr, start, ValueSyntax::Css),
        };

        if item.is_some() {
            *tokens = rest;
            return item;
        }
    }
    None
}
