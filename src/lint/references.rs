//! The elements that others may refer to.

use rustc_hash::FxHashSet;

use crate::animation::{CompiledDocument, all_blocks, all_values};
use crate::css::value::{Attr, Value};
use crate::document::{Dom, ElementId};

pub struct ReferredElements {
    /// Through `url()` or an `href`, so that they may be drawn.
    drawn: FxHashSet<ElementId>,
    /// By an animation, as its target or in its `begin` or `end`.
    timed: FxHashSet<ElementId>,
    /// Those whose events are waited for, and all that holds one.
    around_listeners: FxHashSet<ElementId>,
    listeners: FxHashSet<ElementId>,
}

impl ReferredElements {
    pub fn of(document: &CompiledDocument) -> Self {
        let dom = &document.dom;
        let media = document.sheet.all_media();

        let mut drawn = FxHashSet::default();
        for (attr, value) in all_values(document, &media) {
            match value {
                Value::Pending(pending) => drawn.extend(named_in(dom, &pending.text)),
                _ if attr == Attr::Href => drawn.extend(dom.by_url(value.text())),
                _ => drawn.extend(value.urls().into_iter().filter_map(|url| dom.by_url(url))),
            }
        }
        for variable in all_blocks(document, &media).flat_map(|block| block.variables()) {
            drawn.extend(named_in(dom, &variable.text));
        }

        let mut timed = FxHashSet::default();
        for &animation in &document.timed_elements {
            let element = &dom[animation];
            timed.extend(element.attribute("href").and_then(|url| dom.by_url(url)));

            let lists = ["begin", "end"]
                .into_iter()
                .filter_map(|name| element.attribute(name));
            for item in lists.flat_map(|list| list.split(';')) {
                let id = item
                    .trim()
                    .split_once('.')
                    .map(|(id, _)| id.replace('\\', ""));
                timed.extend(id.and_then(|id| dom.by_id(&id)));
            }
        }

        let listeners: FxHashSet<ElementId> = document.event_sources().collect();
        let around_listeners = listeners
            .iter()
            .flat_map(|&listener| dom.ancestry(listener))
            .collect();
        Self {
            drawn,
            timed,
            around_listeners,
            listeners,
        }
    }

    pub fn may_draw(&self, element: ElementId) -> bool {
        self.drawn.contains(&element)
    }

    /// Whether the pointer on an element may start anything.
    pub fn may_take_events(&self, dom: &Dom, element: ElementId) -> bool {
        let hears = |id: ElementId| self.listeners.contains(&id) || dom[id].is_link();
        self.around_listeners.contains(&element) || dom.ancestry(element).any(hears)
    }

    pub fn contains(&self, element: ElementId) -> bool {
        self.may_draw(element) || self.timed.contains(&element)
    }
}

/// The elements that follow a `#` in a value which has not been parsed.
fn named_in(dom: &Dom, text: &str) -> impl Iterator<Item = ElementId> {
    let after_hashes = text.split('#').skip(1);
    after_hashes.filter_map(|rest| dom.by_id(rest.split([')', '"', '\'', ' ']).next()?))
}
