//! The condition of `@supports` (CSS Conditional 3 §6).

use cssparser::{Parser, Token};

use super::declaration::DeclarationBlock;
use super::raw::{read_block, remaining_text};
use super::selector::{SelectorParent, parse_selectors};
use crate::base::error::Position;
use crate::base::limits;

pub fn supports(text: &str) -> bool {
    condition(&mut Parser::new(text), 0)
}

/// Terms joined by `and` make an alternative, and `or` separates those.
fn condition(input: &mut Parser, depth: usize) -> bool {
    let mut is_negated = false;
    let mut earlier_holds = false;
    let mut current_holds = true;

    while let Ok(token) = input.next().cloned() {
        match token {
            Token::Ident(word) if word.eq_ignore_ascii_case("not") => is_negated = true,
            Token::Ident(word) if word.eq_ignore_ascii_case("and") => {}
            Token::Ident(word) if word.eq_ignore_ascii_case("or") => {
                earlier_holds |= current_holds;
                current_holds = true;
            }
            Token::Function(name) if name.eq_ignore_ascii_case("selector") => {
                let selectors = read_block(input, |input| {
                    parse_selectors(remaining_text(input), SelectorParent::None)
                });
                current_holds &= selectors.flatten().is_some();
            }
            Token::ParenthesisBlock if limits::CSS_NESTING.allows(depth) => {
                current_holds &=
                    read_block(input, |input| in_parentheses(input, depth)) == Some(true);
            }
            _ => current_holds = false,
        }
    }

    is_negated != (earlier_holds || current_holds)
}

fn in_parentheses(input: &mut Parser, depth: usize) -> bool {
    let property = input.try_parse(|input| {
        let name = input.expect_ident_cloned()?;
        input.expect_colon().map(|()| name)
    });

    match property {
        Ok(name) => {
            DeclarationBlock::default().add(&name, remaining_text(input), Position::default())
        }
        Err(_) => condition(input, depth + 1),
    }
}
