//! Text to [`Value`], by the type of the attribute.

use std::sync::{Arc, LazyLock};

use super::basic_shape::BasicShape;
use super::color::CssColor;
use super::filter::FilterFunction;
use super::keyword::Keyword;
use super::path::PathData;
use super::position::position;
use super::table::Attr;
use super::types::Value;
use super::value_type::ValueType;
use crate::base::syntax::{self, Length, Token, Units, items, tokenize};
use crate::geometry::transform::{Grammar, TransformList};

/// Where a value is written. The grammars differ a little.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueSyntax {
    Attribute,
    Css,
    /// The `from`, `to`, `by` or `values` of a SMIL animation.
    Animation,
}

impl Attr {
    pub fn initial(self) -> &'static Value {
        /// The table's column of initial values, parsed once.
        static INITIAL: LazyLock<Vec<Value>> = LazyLock::new(|| {
            let parse =
                |attr: Attr| Value::parse(attr, attr.initial_text(), ValueSyntax::Attribute);
            Attr::all()
                .map(|attr| parse(attr).unwrap_or(Value::NONE))
                .collect()
        });
        &INITIAL[self as usize]
    }
}

impl Value {
    /// `None` if the text is not valid for the attribute.
    pub fn parse(attr: Attr, text: &str, syntax: ValueSyntax) -> Option<Self> {
        let text = text.trim_ascii();
        if attr.is_property()
            && let Some(keyword) = Self::parse_wide_keyword(attr, text)
        {
            return Some(keyword);
        }

        // The commonest values need no tokenizer, and path data has a grammar of its own.
        let is_css = syntax == ValueSyntax::Css;
        match (attr.value_type(), syntax::number(text)) {
            (ValueType::Text, _) => Some(Self::Text(text.into())),
            (ValueType::Choice(choices), _) => Value::choice(choices, text),
            (ValueType::Number | ValueType::Fraction, Some(number)) => Some(Self::Number(number)),
            (ValueType::Length(_), Some(number)) if !is_css => {
                Some(Self::Length(Length::px(number)))
            }
            (ValueType::Path, _) if !is_css && !text.starts_with("path(") && text != "none" => {
                path_data(text, syntax)
            }
            (ValueType::Points, _) => points(text),
            _ => Self::from_tokens(attr, &tokenize(text)?, syntax),
        }
    }

    /// The CSS-wide keywords (CSS Cascade 5 §7.3). All but `inherit` can be settled at once.
    pub fn parse_wide_keyword(attr: Attr, text: &str) -> Option<Self> {
        match Value::choice("inherit initial unset revert revert-layer", text)?.text() {
            "inherit" => Some(Self::INHERIT),
            keyword if keyword != "initial" && attr.is_inherited() => Some(Self::INHERIT),
            _ => Some(attr.initial().clone()),
        }
    }

    pub fn from_tokens(attr: Attr, tokens: &[Token], syntax: ValueSyntax) -> Option<Self> {
        use ValueType as T;

        let needs_units = syntax == ValueSyntax::Css && !allows_bare_numbers(attr);
        let units = if needs_units {
            Units::Required
        } else {
            Units::Optional
        };

        // A `by` value is a difference, so it may be negative where the attribute may not.
        let is_size = |length: &Length| syntax == ValueSyntax::Animation || !length.is_negative();

        Some(match (attr.value_type(), tokens) {
            (T::Dashes | T::ViewBox | T::Paint | T::Reference | T::Path | T::Shape, [none])
                if none.is("none") =>
            {
                Self::NONE
            }

            (T::Number, [token]) => Self::Number(token.number()?),
            (T::Integer | T::IntegerOr(_), [token @ Token::Number(_)]) => {
                Self::Number(token.number().filter(|number| number.fract() == 0.0)?)
            }
            (T::Fraction, [token]) => Self::Number(token.fraction()?),
            (T::Numbers, _) => Self::Numbers(numbers(tokens)?),
            (T::Pair | T::IntegerPair, _) => number_pair(tokens)?,
            (T::ViewBox, _) => Self::Numbers(numbers(tokens).filter(|numbers| numbers.len() == 4)?),

            (T::IntegerOr(keyword), [Token::Word(word)]) => Self::choice(keyword, word)?,
            (T::SizePair, [first, ..]) if tokens.len() <= 2 => {
                let size = |token: &Token| token.length(units).filter(is_size);
                Self::Lengths([size(first)?, size(tokens.last()?)?].into())
            }
            (T::Length("normal"), [normal]) if normal.is("normal") => Self::Length(Length::ZERO),
            (T::Length(keywords) | T::Size(keywords), [Token::Word(word)]) => {
                Value::choice(keywords, word)?
            }
            (T::Length(_), [token]) => Self::Length(token.length(units)?),
            (T::Size(_), [token]) => Self::Length(token.length(units).filter(is_size)?),
            (T::Lengths, _) => Self::Lengths(lengths(tokens, units)?),
            (T::Dashes, [_, ..]) => {
                Self::Lengths(lengths(tokens, units).filter(|dashes| dashes.iter().all(is_size))?)
            }

            (T::Color, [token]) if attr == Attr::Color && token.is("currentColor") => Self::INHERIT,
            (T::Color, _) => color(tokens)?,
            (T::Paint, _) => paint(tokens)?,
            (T::Reference | T::Shape, [Token::Url(url)]) => Value::url_of(url, None),
            (T::Filter, [_, ..]) => filters(tokens, units)?,

            (T::Path, [token]) => path_function(token)?,
            (T::Shape, _) => Self::Shape(Arc::new(BasicShape::parse(tokens, units)?)),

            (T::Transform, _) => {
                Self::Transform(TransformList::parse(tokens, syntax.transform_grammar())?)
            }
            (T::Individual, _) => {
                Self::Transform(TransformList::parse_individual(attr.name(), tokens)?)
            }
            (T::Position, [auto]) if attr == Attr::OffsetAnchor && auto.is("auto") => {
                Self::Keyword(Keyword::Auto)
            }
            (T::Position, _) if attr == Attr::TransformOrigin => transform_origin(tokens, units)?,
            (T::Position, _) => Self::Lengths(position(tokens, units)?.into()),
            (T::Orient, [Token::Word(word)]) => Value::choice("auto auto-start-reverse", word)?,
            (T::Orient, [angle]) => Self::Number(angle.degrees(units)?),
            (T::OffsetRotate, _) => offset_rotate(tokens)?,

            (T::FontSize, [Token::Word(word)]) => Self::Length(font_size_keyword(word)?),
            (T::FontSize, [token]) => in_ems(token.length(units).filter(is_size)?),
            (T::FontWeight, [token]) => font_weight(token)?,
            (T::LineHeight, [Token::Word(word)]) => Self::choice("normal", word)?,
            (T::LineHeight, [Token::Number(factor @ 0.0..)]) => Self::Number(*factor),
            (T::LineHeight, [token]) => in_ems(token.length(units).filter(is_size)?),

            (T::Choice(choices), [Token::Word(word)]) => Self::choice(choices, word)?,
            (T::PaintOrder, _) => paint_order(tokens)?,
            (T::LineWidth, [Token::Word(word)]) => Self::Length(line_width_keyword(word)?),
            (T::LineWidth, [token]) => Self::Length(token.length(units).filter(is_size)?),
            (T::List(item), _) => item.parse_list(tokens)?,
            (T::Alignment, _) => alignment(tokens)?,
            (T::Tokens(grammar), _) if grammar.accepts(tokens) => Self::Tokens(tokens.into()),
            _ => return None,
        })
    }
}

impl ValueSyntax {
    fn transform_grammar(self) -> Grammar {
        match self {
            Self::Attribute => Grammar::Attribute,
            Self::Css => Grammar::Css,
            Self::Animation => Grammar::Lenient,
        }
    }
}

/// Browsers accept user units without `px` in the properties that come from SVG, and in `font-size`
/// they do not.
fn allows_bare_numbers(attr: Attr) -> bool {
    use Attr::*;
    matches!(
        attr,
        StrokeWidth
            | StrokeDasharray
            | StrokeDashoffset
            | BaselineShift
            | Cx
            | Cy
            | R
            | Rx
            | Ry
            | X
            | Y
    )
}

fn numbers(tokens: &[Token]) -> Option<Arc<[f64]>> {
    items(tokens)?.into_iter().map(Token::number).collect()
}

fn number_pair(tokens: &[Token]) -> Option<Value> {
    match numbers(tokens)?[..] {
        [both] => Some(Value::Numbers([both, both].into())),
        [x, y] => Some(Value::Numbers([x, y].into())),
        _ => None,
    }
}

fn lengths(tokens: &[Token], units: Units) -> Option<Arc<[Length]>> {
    items(tokens)?
        .into_iter()
        .map(|token| token.length(units))
        .collect()
}

fn color(tokens: &[Token]) -> Option<Value> {
    match tokens {
        [token] if token.is("currentColor") => Some(Value::CURRENT_COLOR),
        [token] => CssColor::from_token(token).map(Value::Color),
        _ => None,
    }
}

/// SVG 2 §13.2.
fn paint(tokens: &[Token]) -> Option<Value> {
    match tokens {
        [none] if none.is("none") => Some(Value::NONE),
        [Token::Word(word)] if word.starts_with("context-") => {
            Value::choice("context-fill context-stroke", word)
        }
        [Token::Url(url)] => Some(Value::url_of(url, None)),
        [Token::Url(_), Token::Url(_), ..] => None,
        [Token::Url(url), fallback @ ..] => Some(Value::url_of(url, Some(paint(fallback)?))),
        _ => color(tokens),
    }
}

/// CSS Box Alignment 3 §4. What is not `safe` is `unsafe`, and the only baseline is the first.
fn alignment(tokens: &[Token]) -> Option<Value> {
    const POSITIONS: &str = "auto normal stretch baseline center start end self-start self-end \
                             flex-start flex-end left right space-between space-around space-evenly";

    match tokens {
        [Token::Word(position)] => Value::choice(POSITIONS, position),
        [prefix, _] if prefix.is_one_of(&["unsafe", "first"]) => alignment(&tokens[1..]),
        [prefix, _] if prefix.is("safe") => Some(Value::Text(
            format!("safe {}", alignment(&tokens[1..])?).into(),
        )),
        _ => None,
    }
}

/// SVG 2 §13.8.
fn paint_order(tokens: &[Token]) -> Option<Value> {
    if matches!(tokens, [normal] if normal.is("normal")) {
        return Some(Value::Keyword(Keyword::Normal));
    }

    let layers = ["fill", "stroke", "markers"].into_iter();
    let named = layers
        .filter(|layer| tokens.iter().any(|token| token.is(layer)))
        .count();
    (named == tokens.len() && named > 0)
        .then(|| Value::Text(syntax::joined(tokens, " ").to_ascii_lowercase().into()))
}

fn filters(tokens: &[Token], units: Units) -> Option<Value> {
    if matches!(tokens, [none] if none.is("none")) {
        return Some(Value::Filters([].into()));
    }
    let functions: Option<_> = tokens
        .iter()
        .map(|token| FilterFunction::parse(token, units))
        .collect();
    functions.map(Value::Filters)
}

/// A shape is drawn up to its first error (SVG 2 §9.5.4), but an animation must be right
/// throughout.
fn path_data(text: &str, syntax: ValueSyntax) -> Option<Value> {
    let path = match syntax {
        ValueSyntax::Attribute => PathData::parse_until_error(text),
        ValueSyntax::Css | ValueSyntax::Animation => PathData::parse_whole(text)?,
    };
    Some(Value::Path(Arc::new(path)))
}

fn path_function(token: &Token) -> Option<Value> {
    let [Token::Text(data)] = token.call("path")? else {
        return None;
    };
    path_data(data, ValueSyntax::Css)
}

/// Browsers draw none of a list that has an error in it.
fn points(text: &str) -> Option<Value> {
    let mut numbers = Vec::new();
    for number in svgtypes::NumberListParser::from(text) {
        match number {
            Ok(number) if (number as f32).is_finite() => numbers.push(number),

            _ => return None,
        }
    }

    // An odd coordinate is dropped (SVG 2 §10.6).
    numbers.truncate(numbers.len() / 2 * 2);
    Some(Value::Numbers(numbers.into()))
}

/// CSS Transforms 1 §5.
fn transform_origin(tokens: &[Token], units: Units) -> Option<Value> {
    let (planar, z) = match tokens {
        [_] | [_, _] => (tokens, Length::ZERO),
        [_, _, z] if !matches!(z, Token::Percent(_)) => (&tokens[..2], z.length(units)?),
        _ => return None,
    };

    let [x, y] = position(planar, units)?;
    Some(Value::Lengths([x, y, z].into()))
}

/// Motion Path 1 §2.5. An angle that is added to the direction of the path is a list of one number,
/// and a fixed angle is a number, so that neither interpolates with the other.
fn offset_rotate(tokens: &[Token]) -> Option<Value> {
    let degrees = |token: &Token| token.degrees(Units::Required);
    let turn = |token: &Token| {
        if token.is("auto") {
            Some(0.0)
        } else {
            token.is("reverse").then_some(180.0)
        }
    };

    let added = match tokens {
        [angle] if let Some(fixed) = degrees(angle) => return Some(Value::Number(fixed)),
        [keyword] => turn(keyword)?,
        [a, b] => turn(a).or(turn(b))? + degrees(a).or(degrees(b))?,
        _ => return None,
    };
    Some(Value::Numbers([added].into()))
}

/// A percentage of the font size is a number of ems.
fn in_ems(length: Length) -> Value {
    Value::Length(length.with_percentages_of(&Length::ems(1.0)))
}

/// CSS Backgrounds 3 §3.3.
fn line_width_keyword(word: &str) -> Option<Length> {
    Some(Length::px(match word.to_ascii_lowercase().as_str() {
        "thin" => 1.0,
        "medium" => 3.0,
        "thick" => 5.0,
        _ => return None,
    }))
}

/// CSS Fonts 4 §2.5, with the sizes that browsers use.
fn font_size_keyword(word: &str) -> Option<Length> {
    const STEP: f64 = 1.2;

    Some(Length::px(match word.to_ascii_lowercase().as_str() {
        "xx-small" => 9.0,
        "x-small" => 10.0,
        "small" => 13.0,
        "medium" => 16.0,
        "large" => 18.0,
        "x-large" => 24.0,
        "xx-large" => 32.0,
        "xxx-large" => 48.0,
        "larger" => return Some(Length::ems(STEP)),
        "smaller" => return Some(Length::ems(1.0 / STEP)),
        _ => return None,
    }))
}

/// CSS Fonts 4 §2.2.
fn font_weight(token: &Token) -> Option<Value> {
    match token {
        _ if token.is("normal") => Some(Value::Number(400.0)),
        _ if token.is("bold") => Some(Value::Number(700.0)),
        Token::Word(word) => Value::choice("bolder lighter", word),
        Token::Number(weight @ 1.0..=1000.0) => Some(Value::Number(*weight)),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_initial_value_is_valid() {
        for attr in Attr::all() {
            let initial = Value::parse(attr, attr.initial_text(), ValueSyntax::Attribute);
            assert!(initial.is_some(), "{}", attr.name());
        }
    }

    #[test]
    fn every_word_of_the_table_is_a_keyword() {
        for attr in Attr::all() {
            let (ValueType::Choice(words)
            | ValueType::Length(words)
            | ValueType::Size(words)
            | ValueType::IntegerOr(words)
            | ValueType::List(crate::css::value::value_type::ListItem::Choice(words))) =
                attr.value_type()
            else {
                continue;
            };

            for word in words.split_ascii_whitespace() {
                assert_eq!(word.parse::<Keyword>().map(<&str>::from), Ok(word));
            }
        }
    }
}
