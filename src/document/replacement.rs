//! Replaces the text of an element, and keeps the elements in it.
//!
//! Editors put a label's position and font on a `<tspan>` inside its `<text>`, and an `<animate>` may
//! be in there too. So new text takes the place of the first words, and the other words are removed.

use super::dom::{ChildNode, Dom, Element, ElementId};
use super::tag::{HtmlTag, Tag};
use crate::base::error::{Error, Result, quote};
use crate::base::limits;

/// A child of an element whose text may have been replaced.
#[derive(Clone, Copy)]
pub enum ShownChild<'a> {
    Element(ElementId),
    Text(&'a str),
}

impl Dom {
    /// Each element whose own text changes when that of an element is replaced, with what it gets.
    pub fn text_replacements<'t>(
        &self,
        element: ElementId,
        text: &'t str,
    ) -> Result<Vec<(ElementId, &'t str)>> {
        limits::CHARACTERS.check(text.chars().count())?;

        let holders: Vec<ElementId> = self
            .subtree(element)
            .filter(|&id| self.draws_text(id))
            .collect();
        let is_innermost = |&id: &ElementId| !self[id].children().any(|id| self.draws_text(id));
        let receiver = self
            .holder_of_first_words(element)
            .or_else(|| holders.iter().copied().find(is_innermost));
        let Some(receiver) = receiver else {
            let (label, name) = (quote(&self.label(element)), &self[element].name);
            let message = format!("{label} is a <{name}>, which draws no text");
            return Err(Error::argument(message).at(self[element].position));
        };

        let text_of = |id| if id == receiver { text } else { "" };
        Ok(holders.into_iter().map(|id| (id, text_of(id))).collect())
    }

    /// Replaces the text that is directly in an element.
    pub fn set_own_text(&mut self, id: ElementId, text: &str) {
        let element = &mut self.elements[id.index()];
        let to_node = |child| match child {
            ShownChild::Element(id) => ChildNode::Element(id),
            ShownChild::Text(text) => ChildNode::Text(text.to_owned()),
        };
        element.content = element.shown_children(Some(text)).map(to_node).collect();
    }

    fn holder_of_first_words(&self, root: ElementId) -> Option<ElementId> {
        let mut open = vec![(root, self[root].content.iter())];

        while let Some((id, children)) = open.last_mut() {
            match children.next() {
                Some(ChildNode::Element(child)) => open.push((*child, self[*child].content.iter())),
                Some(child) if has_words(child) && self.draws_text(*id) => return Some(*id),
                Some(_) => {}
                None => _ = open.pop(),
            }
        }
        None
    }

    /// Whether the text that is directly in an element is drawn.
    fn draws_text(&self, id: ElementId) -> bool {
        use HtmlTag::{Br, Hr, Img, Script, Style, Title};

        match self[id].tag() {
            Tag::Text | Tag::ForeignObject => true,
            Tag::Tspan | Tag::TextPath | Tag::A => {
                self.ancestry(id).any(|id| self[id].tag() == Tag::Text)
            }
            _ => {
                let tag = self[id].html_tag();
                self[id].is_html() && !matches!(tag, Br | Hr | Img | Script | Style | Title)
            }
        }
    }
}

impl Element {
    /// The element's children. A replacement stands where its first words did, or else comes first.
    pub fn shown_children<'a>(
        &'a self,
        replacement: Option<&'a str>,
    ) -> impl Iterator<Item = ShownChild<'a>> {
        let place = replacement.and_then(|_| self.content.iter().position(has_words));
        let new_text = replacement
            .filter(|text| !text.is_empty())
            .map(ShownChild::Text);

        let children = self.content.iter().enumerate();
        let in_place = children.filter_map(move |(index, child)| match child {
            ChildNode::Element(id) => Some(ShownChild::Element(*id)),
            ChildNode::Text(text) if replacement.is_none() => Some(ShownChild::Text(text)),
            ChildNode::Text(_) => new_text.filter(|_| place == Some(index)),
        });
        let first = new_text.filter(|_| place.is_none());
        first.into_iter().chain(in_place)
    }
}

fn has_words(child: &ChildNode) -> bool {
    matches!(child, ChildNode::Text(text) if !text.trim_ascii().is_empty())
}
