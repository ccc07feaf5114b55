//! From a property's name and text to the longhand values that it sets.

use super::names::{longhand, shorthand};
use super::parts::LonghandValues;
use crate::base::syntax::tokenize;
use crate::css::style::variables::pending;
use crate::css::value::{Attr, Value, ValueSyntax};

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
