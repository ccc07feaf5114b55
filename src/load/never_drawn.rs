//! The elements that conditional processing leaves out for good (SVG 2 §5.7). Whatever is wrong with
//! them, nothing is missing from the picture.

use crate::animation::CompiledDocument;
use crate::document::{Dom, ElementId, Tag};

/// For each element.
pub struct NeverDrawn(Vec<bool>);

impl NeverDrawn {
    pub fn of(document: &CompiledDocument) -> Self {
        let dom = &document.dom;
        let mut is_shown_elsewhere = vec![false; dom.len()];
        let mut is_passed_over = vec![false; dom.len()];

        for (id, element) in dom.elements() {
            match element.tag() {
                Tag::Use | Tag::FeImage => {
                    for target in document.link_targets(id) {
                        is_shown_elsewhere[target.index()] = true;
                    }
                }
                Tag::Switch => {
                    for child in later_branches(dom, id) {
                        is_passed_over[child.index()] = true;
                    }
                }
                _ => {}
            }
        }

        // Parents come before their children.
        let mut flags = vec![false; dom.len()];
        for (id, element) in dom.elements() {
            let is_left_out = is_passed_over[id.index()]
                || !element.passes_conditions()
                || element.parent.is_some_and(|parent| flags[parent.index()]);
            // Gradients, scripts and the like act wherever they stand.
            let acts_anywhere = element.is_svg()
                && !element.is_rendered()
                && !matches!(element.tag(), Tag::Tspan | Tag::TextPath);

            flags[id.index()] = is_left_out && !acts_anywhere && !is_shown_elsewhere[id.index()];
        }
        Self(flags)
    }

    pub fn contains(&self, element: ElementId) -> bool {
        self.0[element.index()]
    }
}

/// The children after the one that a `<switch>` draws.
fn later_branches(dom: &Dom, switch: ElementId) -> impl Iterator<Item = ElementId> {
    let is_chosen =
        |child: &ElementId| dom[*child].is_rendered() && dom[*child].passes_conditions();
    let children = dom[switch].children();
    children.skip_while(move |child| !is_chosen(child)).skip(1)
}
