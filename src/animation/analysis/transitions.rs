//! The list of a timeline's CSS transitions: those that have run, and those that still wait to.

use std::collections::BTreeMap;

use super::activity::Activity;
use super::instances::StyledInstance;
use super::listing::{ListedAnimation, Listing, MAX_LATE_SPANS, MAX_SPANS};
use crate::animation::css::{Transition, transition_timings};
use crate::document::ElementId;
use crate::timing::{End, Time};

/// Each time that one property of one element is in transition.
struct TransitionRuns {
    first: Transition,
    intervals: Vec<(Time, End)>,
}

impl<'a> Activity<'a> {
    /// The transitions of each element, in document order. The intervals may stop soon after `until`.
    pub fn transition_listings(&self, until: Time) -> Vec<Listing<'a>> {
        let document = &self.timeline.document;
        let may_restyle = document.sheet.is_interactive() || !document.class_groups.is_empty();
        if !may_restyle {
            return Vec::new();
        }

        let mut instances = self.instances.all.iter().peekable();
        let mut listings = Vec::new();

        for (target, _) in document.dom.elements() {
            let mut runs = BTreeMap::new();
            while let Some(instance) = instances.next_if(|instance| instance.element == target) {
                for (property, of_instance) in self.transition_runs(instance, until) {
                    runs.entry(property).or_insert(of_instance);
                }
            }

            if runs.is_empty() && self.drawn.is_anywhere(target) {
                listings.extend(self.waiting_transitions(target));
            }
            for (property, TransitionRuns { first, intervals }) in runs {
                let duration = first.end - first.start;
                let animation = ListedAnimation::Transition(first);
                listings.push(self.listing(target, property, duration, intervals, animation));
            }
        }
        listings
    }

    /// By property.
    fn transition_runs(
        &self,
        instance: &StyledInstance,
        until: Time,
    ) -> BTreeMap<String, TransitionRuns> {
        let mut all = BTreeMap::new();
        let mut late_spans = 0;

        for span in self.spans(instance, Time::MIN).take(MAX_SPANS) {
            let ordinary = span.style.transitions.iter();
            let custom = span.style.variable_transitions.iter();
            let named = ordinary
                .map(|transition| (transition.attr.name(), transition))
                .chain(custom.map(|(name, transition)| (&**name, transition)));

            for (property, transition) in named {
                let runs = all
                    .entry(property.to_owned())
                    .or_insert_with(|| TransitionRuns {
                        first: transition.clone(),
                        intervals: Vec::new(),
                    });
                runs.add(transition, span.until);
            }

            late_spans += usize::from(span.from > until);
            if late_spans == MAX_LATE_SPANS {
                break;
            }
        }
        all
    }

    fn waiting_transitions(&self, target: ElementId) -> Vec<Listing<'a>> {
        let declared = self.timeline.declared(target);
        if declared.timing.is_empty() {
            return Vec::new();
        }

        let variables = &self.timeline.first_base_style(target).variables;
        let mut listings = Vec::new();
        for timing in transition_timings(declared, variables) {
            if timing.duration > Time::ZERO && timing.name != "none" {
                let (property, duration) = (timing.name.clone(), timing.duration);
                let animation = ListedAnimation::WaitingTransition(timing);
                listings.push(self.listing(target, property, duration, Vec::new(), animation));
            }
        }
        listings
    }

    fn listing(
        &self,
        target: ElementId,
        property: String,
        duration: Time,
        intervals: Vec<(Time, End)>,
        animation: ListedAnimation<'a>,
    ) -> Listing<'a> {
        Listing {
            target,
            source: format!("transition: {property} {duration}"),
            attribute: property,
            position: self.timeline.document.dom[target].position,
            intervals: Box::new(intervals.into_iter()),
            iteration: End::At(duration),
            animation,
        }
    }
}

impl TransitionRuns {
    /// A transition runs no further than the style that has it lasts, unless the next has it too.
    fn add(&mut self, transition: &Transition, style_end: End) {
        let end = style_end.min(End::At(transition.end));
        match self.intervals.last_mut() {
            Some((begin, last_end)) if *begin == transition.start => *last_end = end,
            _ if End::At(transition.start) < end => self.intervals.push((transition.start, end)),
            _ => {}
        }
    }
}
