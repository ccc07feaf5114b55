//! What the grammars of shorthands have in common.

use crate::base::syntax::Token;
use crate::css::value::{Attr, Value, ValueSyntax};

/// The value of each of a shorthand's longhands, or `None` for one that is left out.
pub type LonghandValues = Vec<Option<Value>>;

pub fn parse_tokens(attr: Attr, tokens: &[Token]) -> Option<Value> {
    Value::from_tokens(attr, tokens, ValueSyntax::Css)
}

/// The parts between slashes.
pub fn by_slashes(tokens: &[Token]) -> Vec<&[Token]> {
    tokens
        .split(|token| *token == Token::Delimiter('/'))
        .collect()
}
