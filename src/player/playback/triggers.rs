//! The events that a document may be waiting for.

use super::event::Event;
use crate::animation::{CompiledDocument, EventType, Signal};
use crate::css::style::{DocumentState, Interaction};

/// Only so many of each kind are worth trying.
const MAX_PER_KIND: usize = 12;

/// The events that a document may be waiting for: those that SMIL listens for, those that selectors
/// look at, and then beginning an animation.
pub fn possible_triggers(document: &CompiledDocument) -> Vec<Event> {
    let dom = &document.dom;
    let mut events = Vec::new();

    for signal in document.signals_in_order().into_iter().take(MAX_PER_KIND) {
        events.extend(match signal {
            Signal::Event(
                element,
                EventType::MouseOver | EventType::MouseEnter | EventType::MouseMove,
            ) => Some(Event::Hover(dom.label(element))),
            Signal::Event(element, _) => Some(Event::ClickOn(dom.label(element))),
            Signal::Key(key) => Some(Event::Key(key)),
            Signal::Unsupported => None,
        });
    }

    if document.sheet.is_interactive() {
        let reacts = |interaction: Interaction| {
            let state = DocumentState::new(&interaction, &[]);
            !document
                .sheet
                .dependencies
                .reached(dom, DocumentState::AT_FIRST, state)
                .is_empty()
        };
        let elements = || {
            dom.elements()
                .filter(|(_, element)| element.is_rendered())
                .map(|(id, _)| id)
        };

        let hoverable = elements().filter(|&id| {
            reacts(Interaction {
                hovered: vec![id],
                ..Interaction::default()
            })
        });
        events.extend(
            hoverable
                .take(MAX_PER_KIND)
                .map(|id| Event::Hover(dom.label(id))),
        );
        let focusable = elements().filter(|&id| {
            reacts(Interaction {
                focused: Some(id),
                ..Interaction::default()
            })
        });
        events.extend(
            focusable
                .take(MAX_PER_KIND)
                .map(|id| Event::ClickOn(dom.label(id))),
        );
    }

    let animations = dom
        .elements()
        .filter(|(id, _)| document.timed_index(*id).is_some());
    let ids = animations.filter_map(|(id, _)| dom.unique_id(id));
    events.extend(ids.take(MAX_PER_KIND).map(|id| Event::Begin(id.to_owned())));
    events
}
