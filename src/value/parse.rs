//! Text to [`Value`], by the type of the attribute.

use std::sync::Arc;

use super::{Attr, BasicShape, Color, FilterFunction, PathData, Reference, Type, Value, position};
use crate::syntax::{self, Length, Token, Units, items, tokenize};
use crate::transform::{Grammar, List};

/// Where a value is written. The grammars differ a little.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Attribute,
    Css,
    /// The `from`, `to`, `by` or `values` of a SMIL animation.
    Animation,
}

impl Value {
    /// `None` if the text is not valid for the attribute.
    pub fn parse(attr: Attr, text: &str, source: Source) -> Option<Self> {
        let text = text.trim_ascii();
        if attr.is_property()
            && let Some(keyword) = Self::parse_wide_keyword(attr, text)
        {
            return Some(keyword);
        }
        // The commonest values need no tokenizer.
        match (attr.kind(), syntax::number(text)) {
            (Type::Text, _) => return Some(Self::Text(text.into())),
            (Type::Choice(choices), _) => return choice(choices, text),
            (Type::Number | Type::Fraction, Some(number)) => return Some(Self::Number(number)),
            (Type::Length(_), Some(number)) if source != Source::Css => return Some(Self::Length(Length::px(number))),
            (Type::Path, _) if source != Source::Css && !text.starts_with("path(") && text != "none" => {
                let (path, whole) = PathData::parse(text);
                // A shape is drawn up to its first error, but an animation must be right throughout.
                return (whole || source == Source::Attribute).then(|| Self::Path(Arc::new(path)));
            }
            (Type::Points, _) => return points(text, source),
            _ => {}
        }
        Self::from_tokens(attr, &tokenize(text)?, source)
    }

    /// The CSS-wide keywords. All but `inherit` can be settled at once.
    pub fn parse_wide_keyword(attr: Attr, text: &str) -> Option<Self> {
        match choice("inherit initial unset revert revert-layer", text)?.text() {
            "inherit" => Some(Self::INHERIT),
            keyword if keyword != "initial" && attr.is_inherited() => Some(Self::INHERIT),
            _ => Some(attr.initial().clone()),
        }
    }

    pub fn from_tokens(attr: Attr, tokens: &[Token], source: Source) -> Option<Self> {
        let units = if source == Source::Css && !allows_bare_numbers(attr) { Units::Required } else { Units::Optional };
        let numbers = || items(tokens)?.into_iter().map(Token::number).collect::<Option<Vec<f64>>>();
        let lengths = || items(tokens)?.into_iter().map(|token| token.length(units)).collect::<Option<Arc<[_]>>>();
        // A `by` value is a difference, so it may be negative where the attribute may not.
        let allowed = |length: &Length| source == Source::Animation || length.px >= 0.0 || length.percent > 0.0;
        Some(match (attr.kind(), tokens) {
            (Type::Dashes | Type::ViewBox | Type::Paint | Type::Reference | Type::Path | Type::Shape, [none])
                if none.is("none") =>
            {
                Self::NONE
            }
            (Type::Number, [token]) => Self::Number(token.number()?),
            (Type::Integer, [token]) => Self::Number(token.number().filter(|number| number.fract() == 0.0)?),
            (Type::Fraction, [token]) => Self::Number(token.fraction()?),
            (Type::Length("normal"), [normal]) if normal.is("normal") => Self::Length(Length::ZERO),
            (Type::Length(keywords) | Type::Size(keywords), [Token::Word(word)]) => choice(keywords, word)?,
            (Type::Length(_), [token]) => Self::Length(token.length(units)?),
            (Type::Size(_), [token]) => Self::Length(token.length(units).filter(allowed)?),
            (Type::Lengths, _) => Self::Lengths(lengths()?),
            (Type::Dashes, [_, ..]) => Self::Lengths(lengths().filter(|lengths| lengths.iter().all(allowed))?),
            (Type::Numbers, _) => Self::Numbers(numbers()?.into()),
            (Type::Pair | Type::IntegerPair, _) => match numbers()?[..] {
                [both] => Self::Numbers([both, both].into()),
                [x, y] => Self::Numbers([x, y].into()),
                _ => return None,
            },
            (Type::ViewBox, _) => Self::Numbers(numbers().filter(|numbers| numbers.len() == 4)?.into()),
            (Type::Paint, [Token::Word(word)]) if word.starts_with("context-") => {
                choice("context-fill context-stroke", word)?
            }
            (Type::Color | Type::Paint, [token]) if token.is("currentColor") => {
                if attr == Attr::Color {
                    Self::INHERIT
                } else {
                    Self::CURRENT_COLOR
                }
            }
            (Type::Paint | Type::Reference | Type::Shape, [Token::Url(url)]) => reference(url, None),
            (Type::Paint, [Token::Url(url), fallback @ ..]) if !matches!(fallback[0], Token::Url(_)) => {
                reference(url, Some(Self::from_tokens(attr, fallback, source)?))
            }
            (Type::Color | Type::Paint, [token]) => Self::Color(Color::from_token(token)?),
            (Type::Color | Type::Paint, [token, icc]) if icc.call("icc-color").is_some() => {
                Self::Color(Color::from_token(token)?)
            }
            (Type::Path, [token]) => match token.call("path")? {
                [Token::Text(data)] => Self::Path(Arc::new(PathData::parse_whole(data)?)),
                _ => return None,
            },
            (Type::Transform, _) => {
                let grammar = match source {
                    Source::Attribute => Grammar::Attribute,
                    Source::Css => Grammar::Css,
                    Source::Animation => Grammar::Lenient,
                };
                Self::Transform(List::parse(tokens, grammar)?)
            }
            (Type::Individual, _) => Self::Transform(List::parse_individual(attr.name(), tokens)?),
            (Type::Position, [auto]) if attr == Attr::OffsetAnchor && auto.is("auto") => Self::Keyword("auto"),
            (Type::Position, _) if attr == Attr::TransformOrigin => origin(tokens, units)?,
            (Type::Position, _) => Self::Lengths(position(tokens, units)?.into()),
            (Type::Orient, [Token::Word(word)]) => choice("auto auto-start-reverse", word)?,
            (Type::Orient, [angle]) => Self::Number(angle.degrees(units)?),
            (Type::OffsetRotate, [_] | [_, _]) => offset_rotate(tokens)?,
            (Type::Filter, [none]) if none.is("none") => Self::Filters([].into()),
            (Type::Filter, [_, ..]) => Self::Filters(tokens.iter().map(FilterFunction::parse).collect::<Option<_>>()?),
            (Type::Shape, _) => Self::Shape(Arc::new(BasicShape::parse(tokens)?)),
            (Type::FontSize, [Token::Word(word)]) => Self::Length(font_size_keyword(word)?),
            (Type::FontSize, [token]) => {
                let mut size = token.length(units).filter(allowed)?;
                let em = Length::with_unit(std::mem::take(&mut size.percent) / 100.0, "em")?;
                Self::Length(size.combine(em, syntax::Weights(1.0, 1.0)))
            }
            (Type::FontWeight, [token]) if token.is("normal") => Self::Number(400.0),
            (Type::FontWeight, [token]) if token.is("bold") => Self::Number(700.0),
            (Type::FontWeight, [Token::Word(word)]) => choice("bolder lighter", word)?,
            (Type::FontWeight, [Token::Number(weight @ 1.0..=1000.0)]) => Self::Number(*weight),
            _ => return None,
        })
    }
}

/// Browsers accept user units without `px` in the properties that come from SVG, and in `font-size` they do not.
fn allows_bare_numbers(attr: Attr) -> bool {
    use Attr::*;
    matches!(attr, StrokeWidth | StrokeDasharray | StrokeDashoffset | BaselineShift | Cx | Cy | R | Rx | Ry | X | Y)
}

fn choice(choices: &'static str, text: &str) -> Option<Value> {
    choices.split_ascii_whitespace().find(|choice| choice.eq_ignore_ascii_case(text)).map(Value::Keyword)
}

fn reference(url: &str, fallback: Option<Value>) -> Value {
    Value::Reference(Arc::new(Reference { url: url.to_owned(), fallback }))
}

fn points(text: &str, source: Source) -> Option<Value> {
    let mut numbers = Vec::new();
    for number in svgtypes::NumberListParser::from(text) {
        match number {
            Ok(number) if (number as f32).is_finite() => numbers.push(number),
            _ if source == Source::Attribute => break,
            _ => return None,
        }
    }
    numbers.truncate(numbers.len() / 2 * 2);
    Some(Value::Numbers(numbers.into()))
}

/// CSS Transforms 1 §5.
fn origin(tokens: &[Token], units: Units) -> Option<Value> {
    let (planar, z) = match tokens {
        [_] | [_, _] => (tokens, Length::ZERO),
        [_, _, z] if !matches!(z, Token::Percent(_)) => (&tokens[..2], z.length(units)?),
        _ => return None,
    };
    let [x, y] = position(planar, units)?;
    Some(Value::Lengths([x, y, z].into()))
}

/// An angle that is added to the direction of the path is a list of one number, and a fixed angle is a number.
fn offset_rotate(tokens: &[Token]) -> Option<Value> {
    let angle = tokens.iter().find_map(|token| token.degrees(Units::Required));
    let keyword = tokens.iter().find_map(|token| token.one_of(&["auto", "reverse"]));
    if usize::from(angle.is_some()) + usize::from(keyword.is_some()) != tokens.len() {
        return None;
    }
    Some(match keyword {
        Some("auto") => Value::Numbers([angle.unwrap_or(0.0)].into()),
        Some(_) => Value::Numbers([angle.unwrap_or(0.0) + 180.0].into()),
        None => Value::Number(angle?),
    })
}

fn font_size_keyword(word: &str) -> Option<Length> {
    Some(Length::px(match word.to_ascii_lowercase().as_str() {
        "xx-small" => 9.0,
        "x-small" => 10.0,
        "small" => 13.0,
        "medium" => 16.0,
        "large" => 18.0,
        "x-large" => 24.0,
        "xx-large" => 32.0,
        "xxx-large" => 48.0,
        "larger" => return Length::with_unit(1.2, "em"),
        "smaller" => return Length::with_unit(1.0 / 1.2, "em"),
        _ => return None,
    }))
}
