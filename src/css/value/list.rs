//! The items of the properties that are comma-separated lists, such as those of backgrounds and
//! masks (CSS Backgrounds 3 §2, and CSS Masking 1 §7).

use std::sync::Arc;

use super::gradient::CssGradient;
use super::position::position;
use super::shadow::Shadow;
use super::types::Value;
use super::value_type::ListItem;
use crate::base::syntax::{Token, Units, by_commas};

const REPEAT_STYLES: &str = "repeat no-repeat space round";

impl ListItem {
    pub(super) fn parse_list(self, tokens: &[Token]) -> Option<Value> {
        let is_of_shadows = matches!(self, Self::TextShadow | Self::BoxShadow);
        if is_of_shadows && matches!(tokens, [none] if none.is("none")) {
            return Some(Value::List([].into()));
        }

        let items: Option<_> = by_commas(tokens).map(|item| self.parse(item)).collect();
        items.map(Value::List)
    }

    pub fn parse(self, tokens: &[Token]) -> Option<Value> {
        match (self, tokens) {
            (Self::Choice(choices), [Token::Word(word)]) => Value::choice(choices, word),
            (Self::Image, [none]) if none.is("none") => Some(Value::NONE),
            (Self::Image, [Token::Url(url)]) => Some(Value::url_of(url, None)),
            (Self::Image, [token]) => Some(Value::Gradient(Arc::new(CssGradient::parse(token)?))),
            (Self::Position, _) => Some(Value::Lengths(layer_position(tokens)?.into())),
            (Self::Size, [Token::Word(word)]) if !tokens[0].is("auto") => {
                Value::choice("cover contain", word)
            }
            (Self::Size, [width]) => Some(pair(layer_size(width)?, Value::AUTO)),
            (Self::Size, [width, height]) => Some(pair(layer_size(width)?, layer_size(height)?)),
            (Self::Repeat, _) => repeat_style(tokens),
            (Self::TextShadow | Self::BoxShadow, _) => Some(Value::Shadow(Arc::new(
                Shadow::parse(tokens, self == Self::BoxShadow)?,
            ))),
            _ => None,
        }
    }
}

fn pair(across: Value, down: Value) -> Value {
    Value::Pair(Arc::new([across, down]))
}

/// Here a position may also have three values, of which one edge has no offset.
fn layer_position(tokens: &[Token]) -> Option<[crate::base::syntax::Length; 2]> {
    let [first, second, third] = tokens else {
        return position(tokens, Units::Required);
    };

    let no_offset = Token::Number(0.0);
    let four = match second {
        Token::Word(_) => [first, &no_offset, second, third],
        _ => [first, second, third, &no_offset],
    };
    position(&four.map(Token::clone), Units::Required)
}

fn layer_size(token: &Token) -> Option<Value> {
    if token.is("auto") {
        return Some(Value::AUTO);
    }
    let length = token.length(Units::Required)?;
    (!length.is_negative()).then_some(Value::Length(length))
}

fn repeat_style(tokens: &[Token]) -> Option<Value> {
    let (across, down) = match tokens {
        [word] if word.is("repeat-x") => ("repeat", "no-repeat"),
        [word] if word.is("repeat-y") => ("no-repeat", "repeat"),
        [Token::Word(both)] => (both.as_str(), both.as_str()),
        [Token::Word(across), Token::Word(down)] => (across.as_str(), down.as_str()),
        _ => return None,
    };
    Some(pair(
        Value::choice(REPEAT_STYLES, across)?,
        Value::choice(REPEAT_STYLES, down)?,
    ))
}
