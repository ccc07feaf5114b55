//! Walks the elements, and makes their boxes, their generated content and their markers.

use super::anonymous::wrap_misfits;
use super::counters::{Counters, LIST_ITEM, counter_text};
use super::display::box_type;
use crate::base::error::Result;
use crate::base::syntax::{Token, joined};
use crate::base::{limits, stack};
use crate::css::style::Style;
use crate::css::value::{Attr, Keyword};
use crate::document::{Dom, ElementId, HtmlTag, PseudoElement, ShownChild};
use crate::html::boxes::{BoxId, BoxKind, BoxTree, CssBox, Level, Replaced};
use crate::html::styles::StyledTree;

/// The opening and the closing mark, for a quotation and for one inside that.
const QUOTES: [[&str; 2]; 2] = [["“", "”"], ["‘", "’"]];

const ZERO_WIDTH_SPACE: &str = "\u{200b}";

pub fn generate_boxes(dom: &Dom, styles: &StyledTree) -> Result<BoxTree> {
    let mut builder = BoxBuilder {
        dom,
        styles,
        tree: BoxTree::default(),
        counters: Counters::default(),
        depth: 0,
        quote_depth: 0,
        characters: 0,
    };

    builder.add_box(styles.root(), BoxKind::FlowRoot, Level::Block)?;
    Ok(builder.tree)
}

struct BoxBuilder<'a> {
    dom: &'a Dom,
    styles: &'a StyledTree,
    tree: BoxTree,
    counters: Counters,
    /// The depth of the element that is being walked.
    depth: usize,
    quote_depth: usize,
    characters: usize,
}

impl BoxBuilder<'_> {
    /// Appends the boxes of an element. With `display: contents`, those are its children's.
    fn add_element(
        &mut self,
        id: ElementId,
        is_item: bool,
        siblings: &mut Vec<BoxId>,
    ) -> Result<()> {
        let element = &self.dom[id];
        let Some(style) = self.styles.get(id) else {
            return Ok(());
        };
        if style.is(Attr::Display, Keyword::None) || element.pseudo.is_some() && !has_content(style)
        {
            return Ok(());
        }

        self.depth += 1;
        self.counters.enter(style, self.depth);
        match element.html_tag() {
            HtmlTag::Br => siblings.push(self.add_leaf(id, BoxKind::LineBreak)?),
            HtmlTag::Wbr => siblings.push(self.add_text(id, ZERO_WIDTH_SPACE.into())?),
            _ if style.is(Attr::Display, Keyword::Contents) => {
                self.add_children(id, is_item, siblings)?
            }
            _ => {
                let (kind, level) = box_type(element, style, is_item);
                siblings.push(self.add_box(id, kind, level)?);
            }
        }
        self.counters.leave(self.depth);
        self.depth -= 1;
        Ok(())
    }

    fn add_box(&mut self, id: ElementId, kind: BoxKind, level: Level) -> Result<BoxId> {
        let holds_items = matches!(kind, BoxKind::Flex | BoxKind::Grid);

        let mut children = Vec::new();
        if !matches!(kind, BoxKind::Replaced(_)) {
            self.add_marker(id, &mut children)?;
            self.add_children(id, holds_items, &mut children)?;
        }

        // A list item with nothing in it still has a line for its marker.
        if matches!(children[..], [only] if self.tree[only].level == Level::Marker) {
            children.push(self.add_text(id, ZERO_WIDTH_SPACE.into())?);
        }

        let mut children = wrap_misfits(&mut self.tree, id, &kind, children);
        if holds_items {
            children.sort_by_key(|&child| self.order_of(child));
        }

        self.push(CssBox {
            is_anonymous: false,
            ..CssBox::anonymous(id, kind, level, children)
        })
    }

    fn add_children(
        &mut self,
        id: ElementId,
        are_items: bool,
        children: &mut Vec<BoxId>,
    ) -> Result<()> {
        let dom = self.dom;
        if dom[id].pseudo.is_some() {
            return self.add_content(id, children);
        }

        let generated = |kind| dom.pseudo_element(id, kind).map(ShownChild::Element);
        let [before, after] = [PseudoElement::Before, PseudoElement::After].map(generated);
        let styles = self.styles;
        let own = dom[id].shown_children(styles[id].replaced_text());

        for child in before.into_iter().chain(own).chain(after) {
            match child {
                ShownChild::Text(text) => children.push(self.add_text(id, text.to_owned())?),
                ShownChild::Element(child) => {
                    stack::descend(|| self.add_element(child, are_items, children))?
                }
            }
        }
        Ok(())
    }

    /// The boxes that `content` makes (CSS Generated Content 3 §2).
    fn add_content(&mut self, id: ElementId, children: &mut Vec<BoxId>) -> Result<()> {
        let styles = self.styles;
        let tokens = styles[id].get(Attr::Content).tokens();

        for token in tokens
            .iter()
            .take_while(|token| **token != Token::Delimiter('/'))
        {
            children.push(match token {
                Token::Url(url) => {
                    self.add_leaf(id, BoxKind::Replaced(Replaced::Image(url.clone())))?
                }
                _ => {
                    let text = self.content_text(id, token);
                    self.add_text(id, text)?
                }
            });
        }
        Ok(())
    }

    fn content_text(&mut self, id: ElementId, token: &Token) -> String {
        let counter_style = |rest: &[Token]| {
            rest.last()
                .map(Token::to_string)
                .unwrap_or_default()
                .to_ascii_lowercase()
        };

        match token {
            Token::Text(text) => text.clone(),
            Token::Word(keyword) => self.quote(&keyword.to_ascii_lowercase()).to_owned(),
            _ if let Some([Token::Word(name)]) = token.call("attr") => {
                let owner = self.dom[id].parent.unwrap_or(id);
                self.dom[owner]
                    .attribute(name)
                    .unwrap_or_default()
                    .to_owned()
            }
            _ if let Some([Token::Word(name), rest @ ..]) = token.call("counter") => {
                counter_text(self.counters.value(name), &counter_style(rest))
            }
            _ if let Some([Token::Word(name), _, Token::Text(separator), rest @ ..]) =
                token.call("counters") =>
            {
                let values = self.counters.values(name).into_iter();
                joined(
                    values.map(|value| counter_text(value, &counter_style(rest))),
                    separator,
                )
            }
            _ => String::new(),
        }
    }

    /// §2.4.2.
    fn quote(&mut self, keyword: &str) -> &'static str {
        let mark = if keyword.ends_with("open-quote") {
            self.quote_depth += 1;
            QUOTES[(self.quote_depth - 1).min(1)][0]
        } else if self.quote_depth > 0 {
            self.quote_depth -= 1;
            QUOTES[self.quote_depth.min(1)][1]
        } else {
            ""
        };
        if keyword.starts_with("no-") { "" } else { mark }
    }

    /// CSS Lists 3 §3.
    fn add_marker(&mut self, item: ElementId, children: &mut Vec<BoxId>) -> Result<()> {
        let styles = self.styles;
        let style = &styles[item];
        if !style.is(Attr::Display, Keyword::ListItem) {
            return Ok(());
        }

        let marker = self.dom.pseudo_element(item, PseudoElement::Marker);
        let owner = marker.unwrap_or(item);
        let content_keyword =
            marker.and_then(|marker| styles[marker].get(Attr::Content).tokens().first());

        let mut content = Vec::new();
        match (content_keyword, &style.get(Attr::ListStyleType).tokens()[0]) {
            (Some(none), _) if none.is("none") => {}
            (Some(first), _) if !first.is("normal") => self.add_content(owner, &mut content)?,
            (_, none) if none.is("none") => {}
            (_, Token::Text(text)) => content.push(self.add_text(owner, text.clone())?),
            (_, word) if let Some(shape) = word.keyword() => {
                content.push(self.add_leaf(owner, BoxKind::Bullet(shape))?)
            }
            (_, word) => {
                let counter_style = word.to_string().to_ascii_lowercase();
                let number = counter_text(self.counters.value(LIST_ITEM), &counter_style);
                content.push(self.add_text(owner, format!("{number}. "))?);
            }
        }

        if style.is(Attr::ListStylePosition, Keyword::Inside) {
            children.extend(content);
        } else if !content.is_empty() {
            children.push(self.push(CssBox::anonymous(
                owner,
                BoxKind::FlowRoot,
                Level::Marker,
                content,
            ))?);
        }
        Ok(())
    }

    fn add_text(&mut self, element: ElementId, text: String) -> Result<BoxId> {
        self.characters += text.len();
        limits::HTML_TEXT.check(self.characters)?;
        self.add_leaf(element, BoxKind::Text(text))
    }

    fn add_leaf(&mut self, element: ElementId, kind: BoxKind) -> Result<BoxId> {
        self.push(CssBox::anonymous(element, kind, Level::Inline, Vec::new()))
    }

    fn push(&mut self, new: CssBox) -> Result<BoxId> {
        limits::BOXES.check(self.tree.len() + 1)?;
        Ok(self.tree.push(new))
    }

    /// CSS Display 3 §3.
    fn order_of(&self, id: BoxId) -> i32 {
        let item = &self.tree[id];
        if item.is_anonymous || item.is_out_of_flow() {
            return 0;
        }
        self.styles[item.element].number(Attr::ItemOrder) as i32
    }
}

fn has_content(style: &Style) -> bool {
    let tokens = style.get(Attr::Content).tokens();
    !matches!(tokens, [keyword] if keyword.is_one_of(&["normal", "none"]))
}
