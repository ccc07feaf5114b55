//! The shorthands of CSS Grid 2.

use super::parts::{LonghandValues, by_slashes, parse_tokens};
use crate::base::syntax::Token;
use crate::css::value::Attr;

/// §8.4. A line that is left out takes the name of the one that it pairs with, if that has one.
pub fn grid_lines(count: usize, tokens: &[Token]) -> Option<LonghandValues> {
    let mut lines = by_slashes(tokens);
    if lines.len() > count {
        return None;
    }

    for index in lines.len()..count {
        lines.push(match lines[index.saturating_sub(count / 2)] {
            name @ [Token::Word(_)] => name,
            _ => &[],
        });
    }

    let parse = |line: &[Token]| match line {
        [] => Some(None),
        _ => parse_tokens(Attr::GridRowStart, line).map(Some),
    };
    lines.into_iter().map(parse).collect()
}

/// §7.4: the rows, the columns and the areas.
pub fn grid_template(tokens: &[Token]) -> Option<LonghandValues> {
    let (rows_and_areas, columns) = match by_slashes(tokens)[..] {
        [[none]] if none.is("none") => return Some(Vec::new()),
        [rows @ [Token::Text(_), ..]] => (rows, None),
        [rows, columns] => (
            rows,
            Some(parse_tokens(Attr::GridTemplateColumns, columns)?),
        ),
        _ => return None,
    };

    // Each string is a row of areas, which its size may follow.
    let mut rows = Vec::new();
    let mut areas = Vec::new();
    for (index, token) in rows_and_areas.iter().enumerate() {
        if !matches!(token, Token::Text(_)) {
            rows.push(token.clone());
            continue;
        }

        areas.push(token.clone());
        if let None | Some(Token::Text(_) | Token::Brackets(_)) = rows_and_areas.get(index + 1) {
            rows.push(Token::Word("auto".into()));
        }
    }

    Some(vec![
        Some(parse_tokens(Attr::GridTemplateRows, &rows)?),
        columns,
        parse_tokens(Attr::GridTemplateAreas, &areas),
    ])
}
