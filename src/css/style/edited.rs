//! The elements that events have changed. The tree is shared and never changes, so these stand in
//! for its own.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::declared::ElementDeclarations;
use crate::base::error::Warnings;
use crate::css::value::{Attr, Value};
use crate::document::{Dom, Element, ElementId};

#[derive(Debug)]
pub struct EditedElement {
    /// Only its attributes are read.
    pub element: Element,
    pub declarations: ElementDeclarations,
}

#[derive(Clone, Debug, Default)]
pub struct EditedElements(FxHashMap<ElementId, Arc<EditedElement>>);

impl EditedElements {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn get(&self, id: ElementId) -> Option<&EditedElement> {
        self.0.get(&id).map(|edited| &**edited)
    }

    /// An element with the attributes that it has now.
    pub fn element<'a>(&'a self, dom: &'a Dom, id: ElementId) -> &'a Element {
        self.get(id).map_or(&dom[id], |edited| &edited.element)
    }

    /// The text that an element has been given.
    pub fn text(&self, id: ElementId) -> Option<&Value> {
        let attributes = &self.get(id)?.declarations.attributes;
        attributes.values.get(Attr::Characters)
    }

    pub fn set_attribute(&mut self, dom: &Dom, id: ElementId, name: &str, value: &str) {
        let mut element = self.element(dom, id).without_content();
        element.set_attribute(name, value);
        self.replace(dom, id, element, self.text(id).cloned());
    }

    pub fn set_text(&mut self, dom: &Dom, id: ElementId, text: &str) {
        let element = self.element(dom, id).without_content();
        self.replace(dom, id, element, Some(Value::Text(text.into())));
    }

    fn replace(&mut self, dom: &Dom, id: ElementId, element: Element, text: Option<Value>) {
        // Loading has warned of the old attributes, and a new one has been checked.
        let mut warnings = Warnings::without_suggestions();
        let declarations = ElementDeclarations::read_as(dom, id, &element, text, &mut warnings);

        let edited = EditedElement {
            element,
            declarations,
        };
        self.0.insert(id, Arc::new(edited));
    }
}
