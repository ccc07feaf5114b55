//! Finds which parts of a document's CSS can ever apply to an element.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::animation::Timeline;
use crate::document::{Dom, ElementId};
use crate::error::{Position, Result, Warnings};
use crate::style::{AnimatedClass, DeclarationBlock, DocumentState, Interaction};
use crate::support::Subjects;
use crate::value::{Attr, Value};

/// The URL of an image that CSS names, and the element that it is for.
pub type CssImage = (String, Position);

/// Warns of what is left out of the rules that apply, now or after some event. Returns the images
/// that those name.
pub fn survey_css(timeline: &Timeline, warnings: &mut Warnings) -> Result<Vec<CssImage>> {
    let document = &timeline.document;
    let mut survey = Survey {
        dom: &document.dom,
        holds_text: holders(&document.dom, &["text", "foreignObject"]),
        holds_svg_text: holders(&document.dom, &["text"]),
        holds_images: holders(&document.dom, &["image", "feImage", "img"]),
        images: FxHashSet::default(),
        warnings,
    };

    for (id, _) in document.dom.elements() {
        if let Some(inline) = &document.declarations(id).inline {
            survey.visit(inline, id);
        }
        for rule in timeline.keyframes_rules(id) {
            for block in &rule.blocks {
                survey.visit(&block.declarations, id);
            }
        }
        survey.note_computed_images(timeline, id);
    }

    if document.sheet.has_notable_rules() {
        survey.visit_rules(timeline)?;
    }

    let mut images = Vec::from_iter(survey.images);
    images.sort();
    Ok(images)
}

struct Survey<'a> {
    dom: &'a Dom,
    /// For each element.
    holds_text: Vec<bool>,
    holds_svg_text: Vec<bool>,
    holds_images: Vec<bool>,
    images: FxHashSet<CssImage>,
    warnings: &'a mut Warnings,
}

impl Survey<'_> {
    /// Selectors are tried on the document as it is, and then as if all that can happen had.
    fn visit_rules(&mut self, timeline: &Timeline) -> Result<()> {
        use Subjects::*;

        let interaction = Interaction::default();
        let classes = every_class(timeline);
        let at_first = DocumentState::new(&interaction, &[]);
        let at_most = DocumentState {
            assumes_interaction: true,
            ..DocumentState::new(&interaction, &classes)
        };

        // A block is as good as done with once it has met each kind of element.
        let mut seen = FxHashSet::default();
        for state in [at_first, at_most] {
            let mut cascade = timeline.cascade(state);
            for (id, _) in self.dom.elements() {
                let kinds = [All, Root, Html, Boxes, Text, SvgText, Images];
                let kinds = kinds.map(|subjects| self.is_among(subjects, id));

                for block in cascade.notable_blocks(id)? {
                    if seen.insert((Arc::as_ptr(block), kinds)) {
                        self.visit(block, id);
                    }
                }
            }
        }
        Ok(())
    }

    fn visit(&mut self, block: &DeclarationBlock, id: ElementId) {
        for omission in &block.omissions {
            if self.is_among(omission.subjects, id) {
                self.warnings.add(omission.position, &omission.message);
            }
        }
        for (attr, value) in block.values() {
            self.note_images(attr, value, id);
        }
    }

    /// A URL may also come from an attribute, or through a variable.
    fn note_computed_images(&mut self, timeline: &Timeline, id: ElementId) {
        for attr in [Attr::BackgroundImage, Attr::Mask, Attr::Content] {
            match timeline.declared(id).values.get(attr) {
                Some(Value::Pending(_)) => {
                    self.note_images(attr, timeline.first_base_style(id).get(attr), id);
                }
                Some(value) => self.note_images(attr, value, id),
                None => {}
            }
        }
    }

    fn note_images(&mut self, attr: Attr, value: &Value, id: ElementId) {
        let is_drawn = match attr {
            Attr::BackgroundImage => self.is_among(Subjects::Boxes, id),
            Attr::Content => self.dom[id].pseudo.is_some(),
            _ => attr == Attr::Mask,
        };

        for url in value.urls().into_iter().filter(|_| is_drawn) {
            if !self.dom.is_element_url(url) {
                self.images.insert((url.to_owned(), self.dom[id].position));
            }
        }
    }

    fn is_among(&self, subjects: Subjects, id: ElementId) -> bool {
        let is_laid_out = cfg!(feature = "html") && self.dom.is_css_box(id);
        match subjects {
            Subjects::All => self.dom[id].is_svg() || is_laid_out,
            Subjects::Root => id == ElementId::ROOT,
            Subjects::Html => is_laid_out,
            Subjects::Boxes => {
                id == ElementId::ROOT || is_laid_out || self.dom[id].tag() == "foreignObject"
            }
            Subjects::Text => self.holds_text[id.index()] || is_laid_out,
            Subjects::SvgText => self.holds_svg_text[id.index()],
            Subjects::Images => self.holds_images[id.index()],
        }
    }
}

/// For each element, whether it has one of some tags, or is inside or around one that has.
fn holders(dom: &Dom, tags: &[&str]) -> Vec<bool> {
    let mut flags = vec![false; dom.len()];
    for (id, element) in dom.elements() {
        if tags.contains(&&*element.name) {
            for related in dom.ancestry(id).chain(dom.subtree(id)) {
                flags[related.index()] = true;
            }
        }
    }
    flags
}

/// Each element whose `class` is animated, with all the classes that it ever has.
fn every_class(timeline: &Timeline) -> Vec<AnimatedClass> {
    let document = &timeline.document;

    let mut all = Vec::new();
    for &element in &document.class_targets {
        let values = document.possible_values(element, Attr::Class);
        all.push(AnimatedClass {
            element,
            classes: crate::syntax::joined(values, " "),
        });
    }
    all
}
