//! `<position>` (CSS Values 4 §8.3).

use crate::base::syntax::{Length, Token, Units, Weights};

pub(super) const CENTRE: Length = Length::percent(50.0);

const HORIZONTAL: [&str; 3] = ["left", "center", "right"];
const VERTICAL: [&str; 3] = ["top", "center", "bottom"];

/// A position of one, two or four values, as offsets from the top left.
pub fn position(tokens: &[Token], units: Units) -> Option<[Length; 2]> {
    let x = |token: &Token| edge(token, HORIZONTAL).or_else(|| token.length(units));
    let y = |token: &Token| edge(token, VERTICAL).or_else(|| token.length(units));
    let from_edges = |across: &[Token], down: &[Token]| {
        offset_from_edge(across, HORIZONTAL, units).zip(offset_from_edge(down, VERTICAL, units))
    };

    // Keywords may come with the vertical one first.
    let (in_order, swapped) = match tokens {
        [one] => (
            x(one).zip(Some(CENTRE)),
            Some(CENTRE).zip(edge(one, VERTICAL)),
        ),
        [a, b] => (x(a).zip(y(b)), edge(b, HORIZONTAL).zip(edge(a, VERTICAL))),
        [_, _, _, _] => {
            let (first, second) = tokens.split_at(2);
            (from_edges(first, second), from_edges(second, first))
        }
        _ => return None,
    };
    in_order.or(swapped).map(Into::into)
}

pub(super) fn from_far_side(length: Length) -> Length {
    Length::percent(100.0).combine(&length, Weights::DIFFERENCE)
}

/// 0%, 50% or 100%, for one of an axis's keywords.
fn edge(token: &Token, keywords: [&str; 3]) -> Option<Length> {
    let index = keywords.iter().position(|keyword| token.is(keyword))?;
    Some(Length::percent(index as f64 * 50.0))
}

/// A keyword and a length, such as `right 10px`.
fn offset_from_edge(pair: &[Token], keywords: [&str; 3], units: Units) -> Option<Length> {
    let is_near = edge(&pair[0], keywords)?.percent == 0.0;
    let offset = pair[1].length(units)?;
    Some(if is_near {
        offset
    } else {
        from_far_side(offset)
    })
}

/// One to four values, repeated as those of `margin` are, to give one for each side from the top.
pub fn four_sides<T: Clone>(values: &[T]) -> Option<[T; 4]> {
    let sides = match values {
        [a] => [a, a, a, a],
        [a, b] => [a, b, a, b],
        [a, b, c] => [a, b, c, b],
        [a, b, c, d] => [a, b, c, d],
        _ => return None,
    };
    Some(sides.map(T::clone))
}
