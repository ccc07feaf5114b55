//! Pseudo-elements. They are elements like any other, so they are cascaded and animated as any is.

use super::dom::{Dom, Element, ElementId, Namespace, PseudoElement};
use super::tag::{HtmlTag, Tag};
use crate::base::error::Result;
use crate::base::limits;

impl Dom {
    /// Gives every HTML element those of the kinds that a style sheet mentions. A `<q>` always has
    /// its quotation marks.
    pub fn add_pseudo_elements(&mut self, kinds: &[PseudoElement]) -> Result<()> {
        let elements = self.elements().filter(|(_, element)| element.is_html());
        let owners: Vec<ElementId> = elements.map(|(id, _)| id).collect();

        for owner in owners {
            for &kind in kinds {
                self.add_pseudo_element(owner, kind);
            }
            if self[owner].html_tag() == HtmlTag::Q {
                self.add_pseudo_element(owner, PseudoElement::Before);
                self.add_pseudo_element(owner, PseudoElement::After);
            }
            limits::ELEMENTS
                .check(self.len())
                .map_err(|error| error.at(self[owner].position))?;
        }
        Ok(())
    }

    pub fn pseudo_element(&self, owner: ElementId, kind: PseudoElement) -> Option<ElementId> {
        self.pseudo_elements.get(&(owner, kind)).copied()
    }

    pub fn pseudo_elements_of(&self, owner: ElementId) -> impl Iterator<Item = ElementId> {
        let kinds = [
            PseudoElement::Marker,
            PseudoElement::Before,
            PseudoElement::After,
        ];
        kinds
            .into_iter()
            .filter_map(move |kind| self.pseudo_element(owner, kind))
    }

    fn add_pseudo_element(&mut self, owner: ElementId, kind: PseudoElement) {
        if self.pseudo_element(owner, kind).is_some() {
            return;
        }

        self.pseudo_elements
            .insert((owner, kind), ElementId(self.len() as u32));
        self.elements.push(Element {
            name: format!("::{kind}").into(),
            namespace: Namespace::Html,
            tag: Tag::Foreign,
            pseudo: Some(kind),
            is_for_other_languages: false,
            attributes: Vec::new(),
            file: self[owner].file,
            parent: Some(owner),
            previous_sibling: None,
            next_sibling: None,
            ordinal: 1,
            content: Vec::new(),
            position: self[owner].position,
            span: None,
        });
    }
}
