//! All that moves in a timeline.

use std::sync::Arc;

use super::drawn::DrawnElements;
use super::instances::{StyledInstance, StyledInstances};
use crate::animation::css::{CascadedStyle, CssAnimation};
use crate::animation::timeline::Timeline;
use crate::document::ElementId;
use crate::timing::{End, Time};

/// The SMIL effects and the styled instances of a timeline. Its extent, its key times and its
/// listings are all read from these, and so cannot disagree.
pub struct Activity<'a> {
    pub(super) timeline: &'a Timeline,
    pub(super) drawn: DrawnElements,
    pub(super) instances: StyledInstances,
}

/// A stretch of time in which an instance has one style.
pub(super) struct StyleSpan {
    pub from: Time,
    pub until: End,
    pub style: Arc<CascadedStyle>,
    pub animations: Arc<[CssAnimation]>,
}

impl<'a> Activity<'a> {
    pub fn of(timeline: &'a Timeline) -> Self {
        let drawn = DrawnElements::of(timeline);
        Self {
            instances: StyledInstances::of(timeline, &drawn),
            timeline,
            drawn,
        }
    }

    /// The elements that SMIL animates, and that can be seen.
    pub(super) fn smil_targets(&self) -> impl Iterator<Item = ElementId> {
        let document = &self.timeline.document;
        let elements = document.dom.elements().map(|(id, _)| id);
        elements.filter(|&id| !document.effects(id).is_empty() && self.drawn.is_anywhere(id))
    }

    /// An instance's styles from a time on. With classes that loop, there is no end to them.
    pub(super) fn spans(
        &self,
        instance: &StyledInstance,
        from: Time,
    ) -> impl Iterator<Item = StyleSpan> {
        let span_at = |from: Time| {
            let style = self.timeline.cascaded(instance.subject, from);
            StyleSpan {
                from,
                until: style.validity.until(),
                animations: instance.animations(self.timeline, &style.value),
                style: style.value.into_owned(),
            }
        };

        std::iter::successors(Some(span_at(from)), move |span| {
            span.until
                .time()
                .filter(|until| *until > span.from)
                .map(span_at)
        })
    }
}
