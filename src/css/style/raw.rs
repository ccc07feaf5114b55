//! Source text out of cssparser, for values and preludes that are parsed later or elsewhere.

use std::sync::Arc;

use cssparser::{
    AtRuleParser, CowRcStr, DeclarationParser, ParseError, Parser, ParserState,
    QualifiedRuleParser, RuleBodyItemParser, RuleBodyParser, Token,
};

/// A declaration whose value is still text.
#[derive(Clone, Debug, PartialEq)]
pub struct RawDeclaration {
    pub name: Arc<str>,
    pub text: Arc<str>,
}

impl RawDeclaration {
    pub fn new(name: &str, text: &str) -> Self {
        Self {
            name: name.into(),
            text: text.into(),
        }
    }

    /// All that are in a block with no nested rules (CSS Syntax 3 §5.4.5).
    pub fn parse_list(input: &mut Parser) -> Vec<Self> {
        RuleBodyParser::new(input, &mut RawDeclarationParser)
            .flatten()
            .collect()
    }
}

/// The source text of all that remains, without comments at either end.
pub fn remaining_text<'a>(input: &mut Parser<'a>) -> &'a str {
    use Token::{CurlyBracketBlock, Function, ParenthesisBlock, SquareBracketBlock};

    input.skip_whitespace();
    let start = input.position();

    let mut end = start;
    while let Ok(token) = input.next() {
        if matches!(
            token,
            Function(_) | ParenthesisBlock | SquareBracketBlock | CurlyBracketBlock
        ) {
            // The block's end is not known until it has been stepped over.
            let _ = input.parse_nested_block(|_| Ok::<_, ParseError<()>>(()));
        }
        end = input.position();
    }
    input.slice(start..end)
}

/// Runs `read` on the block that was just opened, however much of it `read` consumes.
pub fn read_block<T>(input: &mut Parser, read: impl FnOnce(&mut Parser) -> T) -> Option<T> {
    let result = input.parse_nested_block(|input| {
        let value = read(input);
        remaining_text(input);
        Ok::<_, ParseError<()>>(value)
    });
    result.ok()
}

struct RawDeclarationParser;

impl<'i> DeclarationParser<'i> for RawDeclarationParser {
    type Declaration = RawDeclaration;
    type Error = ();

    fn parse_value(
        &mut self,
        name: CowRcStr<'i>,
        input: &mut Parser<'i>,
        _: &ParserState,
    ) -> Result<RawDeclaration, ParseError<()>> {
        Ok(RawDeclaration::new(&name, remaining_text(input)))
    }
}

impl AtRuleParser<'_> for RawDeclarationParser {
    type Prelude = ();
    type AtRule = RawDeclaration;
    type Error = ();
}

impl QualifiedRuleParser<'_> for RawDeclarationParser {
    type Prelude = ();
    type QualifiedRule = RawDeclaration;
    type Error = ();
}

impl RuleBodyItemParser<'_, RawDeclaration, ()> for RawDeclarationParser {
    fn parse_declarations(&self) -> bool {
        true
    }

    fn parse_qualified(&self) -> bool {
        false
    }
}
