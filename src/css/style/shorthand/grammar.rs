//! How a shorthand's value is shared among its longhands.

use super::font::font;
use super::grid::{grid_lines, grid_template};
use super::layers::parse_layers;
use super::parts::{LonghandValues, by_slashes, parse_tokens};
use crate::base::syntax::{Length, Token, Units, joined};
use crate::css::value::{Attr, Keyword, Value, ValueSyntax, four_sides};

#[derive(Clone, Copy)]
pub enum ShorthandGrammar {
    /// Each longhand has the whole value.
    Same,
    /// Each token goes to the first longhand that takes it.
    AnyOrder,
    /// A value for the first, and then one for the second if that differs.
    Pair,
    /// One to four values, clockwise from the top.
    Sides,
    /// A width, a style and a colour, for each of some sides.
    Borders,
    Radii,
    Layers,
    Flex,
    Font,
    GridLines,
    GridTemplate,
    ListStyle,
    Offset,
    TextDecoration,
    WhiteSpace,
}

impl ShorthandGrammar {
    pub fn parse(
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
            Self::Pair => pair(longhands[0], tokens),
            Self::Sides => Some(sides(longhands[0], tokens)?.map(Some).into()),
            Self::Borders => {
                let side = any_order(&longhands[..3], tokens)?;
                Some(side.into_iter().cycle().take(longhands.len()).collect())
            }
            Self::Radii => radii(tokens),
            Self::Layers => parse_layers(longhands, tokens),
            Self::Flex => flex(tokens),
            Self::Font => font(tokens, syntax),
            Self::GridLines => grid_lines(longhands.len(), tokens),
            Self::GridTemplate => grid_template(tokens),
            Self::ListStyle => list_style(longhands, tokens),
            Self::WhiteSpace => white_space(longhands, tokens),
            Self::Offset => offset(tokens),
            Self::TextDecoration => text_decoration(longhands, tokens),
        }
    }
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

/// Both longhands have the type of `attr`. A value of either has at most two tokens.
fn pair(attr: Attr, tokens: &[Token]) -> Option<LonghandValues> {
    (1..=2).find_map(|count| {
        let (first, rest) = tokens.split_at_checked(count)?;
        let second = if rest.is_empty() { first } else { rest };
        Some(vec![
            Some(parse_tokens(attr, first)?),
            Some(parse_tokens(attr, second)?),
        ])
    })
}

/// CSS Box 4 §3.2.
fn sides(attr: Attr, tokens: &[Token]) -> Option<[Value; 4]> {
    let values: Option<Vec<Value>> = tokens
        .chunks(1)
        .map(|token| parse_tokens(attr, token))
        .collect();
    four_sides(&values?)
}

/// CSS Backgrounds 3 §4.1.
fn radii(tokens: &[Token]) -> Option<LonghandValues> {
    let (across, down) = match by_slashes(tokens)[..] {
        [both] => (four_sides(both)?, four_sides(both)?),
        [across, down] => (four_sides(across)?, four_sides(down)?),
        _ => return None,
    };

    let corner = |(x, y)| parse_tokens(Attr::BorderTopLeftRadius, &[x, y]).map(Some);
    across.into_iter().zip(down).map(corner).collect()
}

/// CSS Flexbox 1 §7.1.
fn flex(tokens: &[Token]) -> Option<LonghandValues> {
    let (grow, shrink, basis) = match tokens {
        [none] if none.is("none") => (0.0, 0.0, None),
        [Token::Number(grow)] => (*grow, 1.0, None),
        [Token::Number(grow), Token::Number(shrink)] => (*grow, *shrink, None),
        [Token::Number(grow), Token::Number(shrink), basis]
        | [basis, Token::Number(grow), Token::Number(shrink)] => (*grow, *shrink, Some(basis)),
        [Token::Number(grow), basis] | [basis, Token::Number(grow)] => (*grow, 1.0, Some(basis)),
        [basis] => (1.0, 1.0, Some(basis)),
        _ => return None,
    };

    let basis = match basis {
        Some(basis) => parse_tokens(Attr::FlexBasis, std::slice::from_ref(basis))?,
        None if tokens[0].is("none") => Value::AUTO,
        None => Value::Length(Length::ZERO),
    };
    Some(
        [Value::Number(grow), Value::Number(shrink), basis]
            .map(Some)
            .into(),
    )
}

/// Motion Path 1 §2.6.
fn offset(tokens: &[Token]) -> Option<LonghandValues> {
    let halves = by_slashes(tokens);
    let (path, rest) = halves[0].split_at_checked(1)?;
    let (distance, rotate): (Vec<_>, Vec<_>) = rest
        .iter()
        .cloned()
        .partition(|token| token.length(Units::Required).is_some());

    Some(vec![
        Some(parse_tokens(Attr::OffsetPath, path)?),
        parse_tokens(Attr::OffsetDistance, &distance),
        parse_tokens(Attr::OffsetRotate, &rotate),
        halves
            .get(1)
            .and_then(|anchor| parse_tokens(Attr::OffsetAnchor, anchor)),
    ])
}

/// CSS Text Decoration 4 §2.6.
fn text_decoration(longhands: &[Attr], tokens: &[Token]) -> Option<LonghandValues> {
    const LINES: [&str; 5] = ["none", "underline", "overline", "line-through", "blink"];

    let (lines, rest): (Vec<_>, Vec<_>) = tokens
        .iter()
        .cloned()
        .partition(|token| token.is_one_of(&LINES));

    let mut values = vec![(!lines.is_empty()).then(|| Value::Text(joined(&lines, " ").into()))];
    if lines.is_empty() || !rest.is_empty() {
        values.extend(any_order(&longhands[1..], &rest)?);
    }
    Some(values)
}

/// CSS Lists 3 §3.6. A `none` is the image's, and the type's too unless that is given.
fn list_style(longhands: &[Attr], tokens: &[Token]) -> Option<LonghandValues> {
    any_order(longhands, tokens).or_else(|| {
        let mut others = tokens.to_vec();
        others.remove(tokens.iter().position(|token| token.is("none"))?);
        any_order(longhands, &others)
    })
}

/// CSS Text 4 §3.
fn white_space(longhands: &[Attr], tokens: &[Token]) -> Option<LonghandValues> {
    let mut values = any_order(longhands, tokens)?;
    if let [only] = tokens
        && only.is("pre")
    {
        values[0] = Some(Value::Keyword(Keyword::Nowrap));
    }
    Some(values)
}
