//! Warns of what is left out of the CSS that may ever apply to an element.

use rustc_hash::FxHashSet;

use super::never_drawn::NeverDrawn;
use crate::animation::PossibleValues;
use crate::base::error::Warnings;
use crate::base::gaps::Subjects;
use crate::document::{Dom, Element, ElementId, HtmlTag, Tag};

pub fn warn_of_omissions(
    dom: &Dom,
    possible: &PossibleValues,
    never_drawn: &NeverDrawn,
    warnings: &mut Warnings,
) {
    let kinds = std::cell::LazyCell::new(|| ElementKinds::of(dom));
    // Each omission is told once, however many elements its block applies to.
    let mut told = FxHashSet::default();

    for (id, _) in dom.elements().filter(|(id, _)| !never_drawn.contains(*id)) {
        for omission in possible
            .notable_blocks(id)
            .flat_map(|block| &block.omissions)
        {
            if kinds.is_among(omission.subjects, id) && told.insert(std::ptr::from_ref(omission)) {
                let suggestion = warnings.suggest(|| omission.correction());
                warnings.add(omission.position, omission.message.clone() + &suggestion);
            }
        }
    }
}

struct ElementKinds<'a> {
    dom: &'a Dom,
    /// For each element.
    holds_text: Vec<bool>,
    holds_svg_text: Vec<bool>,
    holds_images: Vec<bool>,
}

impl<'a> ElementKinds<'a> {
    fn of(dom: &'a Dom) -> Self {
        Self {
            dom,
            holds_text: holders(dom, |element| {
                matches!(element.tag(), Tag::Text | Tag::ForeignObject)
            }),
            holds_svg_text: holders(dom, |element| element.tag() == Tag::Text),
            holds_images: holders(dom, |element| {
                matches!(element.tag(), Tag::Image | Tag::FeImage)
                    || element.html_tag() == HtmlTag::Img
            }),
        }
    }

    fn is_among(&self, subjects: Subjects, id: ElementId) -> bool {
        let is_laid_out = cfg!(feature = "html") && self.dom.is_css_box(id);
        match subjects {
            Subjects::All => self.dom[id].is_svg() || is_laid_out,
            Subjects::Html => is_laid_out,
            Subjects::Boxes => self.dom.has_box(id),
            Subjects::Text => self.holds_text[id.index()] || is_laid_out,
            Subjects::SvgText => self.holds_svg_text[id.index()],
            Subjects::Images => self.holds_images[id.index()],
        }
    }
}

/// For each element, whether it is of a kind, or is inside or around one that is.
fn holders(dom: &Dom, is_of_kind: fn(&Element) -> bool) -> Vec<bool> {
    let mut flags = vec![false; dom.len()];
    for (id, element) in dom.elements() {
        if is_of_kind(element) {
            for related in dom.ancestry(id).chain(dom.subtree(id)) {
                flags[related.index()] = true;
            }
        }
    }
    flags
}
