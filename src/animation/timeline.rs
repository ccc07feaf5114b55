//! A document in one environment, with all that has happened to it so far.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::compiled::CompiledDocument;
use super::css::CascadedStyle;
use super::muting::MutedAnimations;
use super::restyle::{Restyler, StyleChange};
use super::signal::Signal;
use super::subjects::SubjectId;
use crate::document::ElementId;
use crate::error::{Result, Warnings};
use crate::style::{
    Cascade, DeclaredStyle, DocumentState, Environment, Interaction, KeyframesRule, Style,
    Variables,
};
use crate::timing::{Edge, End, Occurrence, Sampled, Schedule, Solution, Time, Validity};
use crate::{limits, stack};

/// Events must be added in order of time. Any time can then be asked about, earlier or later.
#[derive(Clone, Debug)]
pub struct Timeline {
    pub document: Arc<CompiledDocument>,
    pub environment: Environment,
    /// Which of the style sheet's media query lists hold.
    pub(super) media: Vec<bool>,
    /// What the root inherits.
    pub(super) initial: Arc<Style>,
    /// Each subject's style until something changes it.
    first_styles: Arc<[Arc<CascadedStyle>]>,
    style_changes: FxHashMap<SubjectId, Vec<(Time, Arc<CascadedStyle>)>>,
    interactions: Vec<(Time, Interaction)>,
    occurrences: Vec<(Time, Occurrence)>,
    pub(super) solution: Solution,
    pub muted: MutedAnimations,
}

impl Timeline {
    pub fn new(
        document: Arc<CompiledDocument>,
        environment: Environment,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let media = document.sheet.evaluate_media(&environment);
        let variables = Variables::root(
            environment.prefers_dark,
            document.sheet.registrations.clone(),
        );
        let initial = Style::initial(environment, document.fonts.clone(), variables);

        let restyler = Restyler {
            document: &document,
            media: &media,
            initial: &initial,
        };
        let first_styles = stack::with_room(|| restyler.first_styles(warnings))?;

        let timeline = Self {
            solution: document.solution.clone(),
            document,
            environment,
            media,
            initial,
            first_styles,
            style_changes: FxHashMap::default(),
            interactions: Vec::new(),
            occurrences: Vec::new(),
            muted: MutedAnimations::default(),
        };
        timeline.check(Time::ZERO)?;
        Ok(timeline)
    }

    /// The same document, with no events yet, in another viewport. The cascade runs again only if a
    /// media query tells the two apart.
    pub fn with_viewport(&self, viewport: kurbo::Size, warnings: &mut Warnings) -> Result<Self> {
        debug_assert!(self.interactions.is_empty() && self.occurrences.is_empty());

        let environment = Environment {
            viewport,
            ..self.environment
        };
        if self.document.sheet.evaluate_media(&environment) != self.media {
            return Self::new(self.document.clone(), environment, warnings);
        }

        let initial = Style::initial(
            environment,
            self.document.fonts.clone(),
            self.initial.variables.clone(),
        );
        Ok(Self {
            environment,
            initial,
            ..self.clone()
        })
    }

    /// Fails if a limit keeps this time from being shown.
    pub fn check(&self, now: Time) -> Result<()> {
        if End::At(now) >= self.solution.horizon {
            return Err(limits::INTERVALS.error());
        }
        self.initial.variables.check()
    }

    /// What the cascade gives an element before any event.
    pub fn declared(&self, element: ElementId) -> &DeclaredStyle {
        &self.first_styles[element.index()].declared
    }

    /// An element's style before any event, and without animation. It is computed afresh.
    pub fn first_base_style(&self, element: ElementId) -> Arc<Style> {
        let ancestry: Vec<ElementId> = self.document.dom.ancestry(element).collect();

        let mut style = self.initial.clone();
        for ancestor in ancestry.into_iter().rev() {
            style = Arc::new(Style::base(self.declared(ancestor), &style, &style));
        }
        style
    }

    /// The `@keyframes` that an element plays before any event.
    pub fn keyframes_rules(&self, element: ElementId) -> impl Iterator<Item = &KeyframesRule> {
        let animations = self.first_styles[element.index()].animations.iter();
        animations.filter_map(|animation| {
            self.document
                .sheet
                .keyframes(&animation.timing.name, &self.media)
        })
    }

    pub fn cascade<'a>(&'a self, state: DocumentState<'a>) -> Cascade<'a> {
        Cascade::new(&self.document.dom, &self.document.sheet, &self.media, state)
    }

    pub(super) fn cascaded(&self, subject: SubjectId, now: Time) -> Sampled<&Arc<CascadedStyle>> {
        let first = &self.first_styles[subject.index()];
        let Some(changes) = self.style_changes.get(&subject) else {
            return Validity::ALWAYS.with(first);
        };

        let latest = latest_at(changes, now);
        latest.validity.with(latest.value.unwrap_or(first))
    }

    pub(super) fn schedule(&self, timed: usize) -> &Schedule {
        &self.solution.schedules[timed]
    }

    /// The state of the pointer and the focus.
    pub fn interaction(&self, now: Time) -> Sampled<Interaction> {
        let latest = latest_at(&self.interactions, now);
        latest
            .validity
            .with(latest.value.cloned().unwrap_or_default())
    }

    /// The styles that a change gives, for the subjects that it affects.
    pub(super) fn restyle(
        &self,
        change: &StyleChange,
    ) -> Result<Vec<(SubjectId, Arc<CascadedStyle>)>> {
        let restyler = Restyler {
            document: &self.document,
            media: &self.media,
            initial: &self.initial,
        };
        let before = self.interaction(change.time).value;
        let cascaded = |subject| &**self.cascaded(subject, change.time).value;
        stack::with_room_for(self.document.sheet.matching_depth, || {
            restyler.changed_styles(change, &before, cascaded)
        })
    }

    /// Moves the pointer state on. Returns the elements whose styles that changes.
    pub fn interact(&mut self, now: Time, interaction: Interaction) -> Result<Vec<ElementId>> {
        let mut changed = Vec::new();
        if interaction == self.interaction(now).value {
            return Ok(changed);
        }

        if self.document.sheet.is_interactive() {
            let change = StyleChange {
                time: now,
                state: DocumentState::new(&interaction, &[]),
            };
            for (subject, style) in self.restyle(&change)? {
                changed.push(self.document.subjects.get(subject).element);
                self.style_changes
                    .entry(subject)
                    .or_default()
                    .push((now, style));
            }
        }

        self.interactions.push((now, interaction));
        Ok(changed)
    }

    /// Returns the elements whose animations that changes.
    pub fn signal(&mut self, now: Time, signal: Signal) -> Vec<ElementId> {
        match self.document.signals.get(&signal) {
            Some(&number) => self.occur(now, Occurrence::Signal(number)),
            None => Vec::new(),
        }
    }

    /// `beginElement()` or `endElement()` on a timed element. Returns what [`Self::signal`] does.
    pub fn call(&mut self, now: Time, timed: usize, edge: Edge) -> Vec<ElementId> {
        self.occur(now, Occurrence::Call(timed, edge))
    }

    /// Where a link to a timed element seeks to: its begin, if it has one without the user's help.
    pub fn seek_target(&self, now: Time, timed: usize) -> Option<Time> {
        let schedule = &self.document.solution.schedules[timed];
        let (latest, _) = schedule.at(now);

        let active = latest.filter(|interval| End::At(now) < interval.end);
        let interval = active.or_else(|| schedule.intervals().next())?;
        Some(interval.begin.max(Time::ZERO))
    }

    /// Forgets what happened after a time, so that the document can go on from there.
    pub fn rewind(&mut self, now: Time) {
        for changes in self.style_changes.values_mut() {
            changes.retain(|(time, _)| *time <= now);
        }
        self.interactions.retain(|(time, _)| *time <= now);

        self.solution = self.document.solution.clone();
        for (time, occurrence) in std::mem::take(&mut self.occurrences) {
            if time <= now {
                self.occur(time, occurrence);
            }
        }
    }

    pub(super) fn last_style_change(&self) -> Time {
        let last_changes = self
            .style_changes
            .values()
            .filter_map(|changes| changes.last());
        last_changes
            .map(|(time, _)| *time)
            .fold(Time::ZERO, Time::max)
    }

    fn occur(&mut self, now: Time, occurrence: Occurrence) -> Vec<ElementId> {
        self.occurrences.push((now, occurrence));
        let revised = self
            .document
            .graph
            .revise(&mut self.solution, &self.occurrences);
        revised
            .into_iter()
            .filter_map(|timed| self.document.targets[timed])
            .collect()
    }
}

/// The last entry that is not after `now`, in a list that is in order of time.
fn latest_at<T>(entries: &[(Time, T)], now: Time) -> Sampled<Option<&T>> {
    let (past, future) = entries.split_at(entries.partition_point(|(time, _)| *time <= now));
    let next_change = future.first().map(|(time, _)| *time);
    Validity::holding(now, next_change.into()).with(past.last().map(|(_, entry)| entry))
}
