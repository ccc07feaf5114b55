//! Which elements can have a bearing on the picture: where they stand, or through a `<use>`.
//!
//! What is left is in `<defs>` or a `<symbol>` that nothing shows, or is beside the selected
//! element. Its animations do not count towards a document's length.

use super::written::all_values;
use crate::animation::timeline::Timeline;
use crate::css::value::{Attr, Value};
use crate::document::{ElementId, Tag};

/// Both are for each element.
pub struct DrawnElements {
    in_place: Vec<bool>,
    in_copies: Vec<bool>,
}

impl DrawnElements {
    pub fn of(timeline: &Timeline) -> Self {
        let document = &timeline.document;
        let dom = &document.dom;
        let mut drawn = Self {
            in_place: vec![false; dom.len()],
            in_copies: vec![false; dom.len()],
        };

        let roots = roots_in_place(timeline);
        let mut pending: Vec<(ElementId, bool)> = roots.iter().map(|&root| (root, false)).collect();
        while let Some((id, is_copy)) = pending.pop() {
            let flags = if is_copy {
                &mut drawn.in_copies
            } else {
                &mut drawn.in_place
            };
            if std::mem::replace(&mut flags[id.index()], true) {
                continue;
            }

            let element = &dom[id];
            match dom
                .selection
                .as_ref()
                .and_then(|selection| selection.child_of(id))
            {
                Some(selected) => pending.push((selected, is_copy)),
                None => {
                    let is_shown =
                        |child: &ElementId| !matches!(dom[*child].tag(), Tag::Defs | Tag::Symbol);
                    pending.extend(
                        element
                            .children()
                            .filter(is_shown)
                            .map(|child| (child, is_copy)),
                    );
                }
            }

            if element.is_html() {
                pending.extend(dom.pseudo_elements_of(id).map(|pseudo| (pseudo, is_copy)));
            } else if element.tag() == Tag::Use {
                pending.extend(document.link_targets(id).map(|target| (target, true)));
            }
        }

        // What is referred to inherits from where it stands.
        for root in roots {
            for ancestor in dom.ancestry(root).skip(1) {
                drawn.in_place[ancestor.index()] = true;
            }
        }
        drawn
    }

    pub fn is_in_place(&self, element: ElementId) -> bool {
        self.in_place[element.index()]
    }

    pub fn is_in_copies(&self, element: ElementId) -> bool {
        self.in_copies[element.index()]
    }

    pub fn is_anywhere(&self, element: ElementId) -> bool {
        self.is_in_place(element) || self.is_in_copies(element)
    }
}

/// The root, and all that a reference may lead to.
fn roots_in_place(timeline: &Timeline) -> Vec<ElementId> {
    let document = &timeline.document;
    let may_follow_any_shape = all_values(document, &timeline.media).any(|(attr, value)| {
        attr == Attr::OffsetPath && matches!(value, Value::Url(_) | Value::Pending(_))
    }) || timeline.unproved_attrs().contains(Attr::OffsetPath);

    let mut roots = vec![ElementId::ROOT];
    roots.extend(&document.motion_shapes);
    for (id, element) in document.dom.elements() {
        if element.tag().is_resource() || may_follow_any_shape && element.is_shape() {
            roots.push(id);
        } else if matches!(element.tag(), Tag::TextPath | Tag::FeImage) {
            roots.extend(document.link_targets(id));
        }
    }
    roots
}
