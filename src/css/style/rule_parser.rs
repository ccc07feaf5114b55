//! The text of one style sheet to a tree of rules, through cssparser's rule parsers (CSS Syntax 3
//! §5, and CSS Nesting 1).

use cssparser::{
    AtRuleParser, CowRcStr, DeclarationParser, ParseError, Parser, ParserState,
    QualifiedRuleParser, RuleBodyItemParser, RuleBodyParser, SourceLocation, StyleSheetParser,
    Token,
};
use strum::{Display, EnumString};

use super::raw::{RawDeclaration, remaining_text};
use crate::base::error::Position;
use crate::base::limits;

type ParseResult<T> = Result<T, ParseError<()>>;

/// A rule or a declaration, of which only the structure has been read.
pub struct RawItem<'i> {
    pub location: SourceLocation,
    pub kind: RawItemKind<'i>,
}

pub enum RawItemKind<'i> {
    Declaration(RawDeclaration),
    /// A style rule, or a keyframe.
    Qualified {
        prelude: &'i str,
        body: Vec<RawItem<'i>>,
    },
    /// There is no body if it ends with a semicolon.
    At {
        keyword: AtKeyword,
        prelude: &'i str,
        body: Option<Vec<RawItem<'i>>>,
    },
    /// An at-rule that cannot change a picture, by its name.
    OtherAt(String),
}

#[derive(Clone, Copy, PartialEq, Eq, Display, EnumString)]
#[strum(serialize_all = "kebab-case", ascii_case_insensitive)]
pub enum AtKeyword {
    Import,
    Media,
    Supports,
    Layer,
    #[strum(serialize = "keyframes", serialize = "-webkit-keyframes")]
    Keyframes,
    FontFace,
    Property,
    Container,
    Scope,
    StartingStyle,
}

impl RawItem<'_> {
    /// Where the item is in a document, if its sheet is the text of an element at some position.
    pub fn position_in(&self, element: Position) -> Position {
        match self.location.line {
            0 => element,
            line => Position {
                line: element.line + line,
                column: self.location.column,
            },
        }
    }
}

pub fn parse_rules(text: &str) -> Vec<RawItem<'_>> {
    let mut parser = RuleParser {
        depth: 0,
        holds_declarations: false,
    };
    StyleSheetParser::new(&mut Parser::new(text), &mut parser)
        .flatten()
        .collect()
}

struct RuleParser {
    depth: usize,
    /// Whether this is inside a style rule, or a rule that has descriptors.
    holds_declarations: bool,
}

impl RuleParser {
    fn body<'i>(&self, input: &mut Parser<'i>, holds_declarations: bool) -> Vec<RawItem<'i>> {
        // Whoever walks the tree reports the limit, on coming to this body.
        if !limits::CSS_NESTING.allows(self.depth) {
            remaining_text(input);
            return Vec::new();
        }

        let mut parser = Self {
            depth: self.depth + 1,
            holds_declarations,
        };
        RuleBodyParser::new(input, &mut parser).flatten().collect()
    }
}

impl<'i> DeclarationParser<'i> for RuleParser {
    type Declaration = RawItem<'i>;
    type Error = ();

    fn parse_value(
        &mut self,
        name: CowRcStr<'i>,
        input: &mut Parser<'i>,
        start: &ParserState,
    ) -> ParseResult<RawItem<'i>> {
        // `a:hover { }` starts as a declaration does. Refusing it has it read again as a rule.
        let value_start = input.state();
        while let Ok(token) = input.next() {
            if *token == Token::CurlyBracketBlock && !name.starts_with("--") {
                return Err(ParseError::custom(()));
            }
        }
        input.reset(&value_start);

        let declaration = RawDeclaration::new(&name, remaining_text(input));
        Ok(RawItem {
            location: start.source_location(),
            kind: RawItemKind::Declaration(declaration),
        })
    }
}

impl<'i> QualifiedRuleParser<'i> for RuleParser {
    type Prelude = &'i str;
    type QualifiedRule = RawItem<'i>;
    type Error = ();

    fn parse_prelude(&mut self, input: &mut Parser<'i>) -> ParseResult<&'i str> {
        Ok(remaining_text(input))
    }

    fn parse_block(
        &mut self,
        prelude: &'i str,
        start: &ParserState,
        input: &mut Parser<'i>,
    ) -> ParseResult<RawItem<'i>> {
        let body = self.body(input, true);
        Ok(RawItem {
            location: start.source_location(),
            kind: RawItemKind::Qualified { prelude, body },
        })
    }
}

impl<'i> AtRuleParser<'i> for RuleParser {
    /// The keyword or else the name, and the text after it.
    type Prelude = (Result<AtKeyword, String>, &'i str);
    type AtRule = RawItem<'i>;
    type Error = ();

    fn parse_prelude(
        &mut self,
        name: CowRcStr<'i>,
        input: &mut Parser<'i>,
    ) -> ParseResult<Self::Prelude> {
        let keyword = name.parse().map_err(|_| name.to_string());
        Ok((keyword, remaining_text(input)))
    }

    fn rule_without_block(
        &mut self,
        (keyword, prelude): Self::Prelude,
        start: &ParserState,
    ) -> Result<RawItem<'i>, ()> {
        let keyword = keyword.map_err(drop)?;
        Ok(RawItem {
            location: start.source_location(),
            kind: RawItemKind::At {
                keyword,
                prelude,
                body: None,
            },
        })
    }

    fn parse_block(
        &mut self,
        (keyword, prelude): Self::Prelude,
        start: &ParserState,
        input: &mut Parser<'i>,
    ) -> ParseResult<RawItem<'i>> {
        let keyword = match keyword {
            Ok(keyword) => keyword,
            Err(name) => {
                remaining_text(input);
                return Ok(RawItem {
                    location: start.source_location(),
                    kind: RawItemKind::OtherAt(name),
                });
            }
        };

        let has_descriptors = matches!(keyword, AtKeyword::FontFace | AtKeyword::Property);
        let body = Some(self.body(
            input,
            self.holds_declarations || has_descriptors || keyword == AtKeyword::Scope,
        ));
        Ok(RawItem {
            location: start.source_location(),
            kind: RawItemKind::At {
                keyword,
                prelude,
                body,
            },
        })
    }
}

impl<'i> RuleBodyItemParser<'i, RawItem<'i>, ()> for RuleParser {
    fn parse_declarations(&self) -> bool {
        self.holds_declarations
    }

    fn parse_qualified(&self) -> bool {
        true
    }
}
