//! Starts a timeline, and takes in what happens to it. Each change also works out again what the
//! animated classes do from then on.

use std::sync::Arc;

use super::classes::{classes_at, follow_classes, stop_classes};
use super::compiled::CompiledDocument;
use super::editing::CheckedEdit;
use super::history::{StyleHistory, drop_outdated};
use super::muting::MutedAnimations;
use super::outside::OutsideValues;
use super::restyle::{Restyler, StyleChange};
use super::signal::Signal;
use super::subjects::SubjectId;
use super::timeline::Timeline;
use crate::base::error::{Result, Warnings};
use crate::base::shared_list::SharedList;
use crate::base::stack;
use crate::css::style::{
    AnimatedClass, DocumentState, Environment, Interaction, SelectorReach, Style, Variables,
    WrittenAttribute,
};
use crate::css::value::Attr;
use crate::document::ElementId;
use crate::timing::{Edge, End, Occurrence, Retiming, Time};

impl Timeline {
    pub fn new(
        document: Arc<CompiledDocument>,
        environment: Environment,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let media = document.sheet.evaluate_media(&environment);
        Self::with_media(
            document,
            environment,
            media,
            MutedAnimations::default(),
            warnings,
        )
    }

    /// A timeline of this document, with no events yet, in another viewport. The cascade runs again
    /// only if it may tell the two apart.
    pub fn with_viewport(&self, viewport: kurbo::Size, warnings: &mut Warnings) -> Result<Self> {
        debug_assert!(self.interactions.is_empty() && self.occurrences.is_empty());

        let environment = Environment {
            viewport,
            ..self.environment
        };
        // A transition holds its lengths in pixels, though they may have been written in `vw`.
        let has_stale_lengths = viewport != self.environment.viewport && self.has_transitions();
        if has_stale_lengths || self.document.sheet.evaluate_media(&environment) != self.media {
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

    /// A timeline of this document with no events yet, as if some media query lists held.
    pub fn assuming_media(&self, media: Vec<bool>) -> Result<Self> {
        let (document, muted) = (self.document.clone(), self.muted.clone());
        Self::with_media(
            document,
            self.environment,
            media,
            muted,
            &mut Warnings::default(),
        )
    }

    /// A timeline of this document with no events yet, and without some animations.
    pub fn with_muted(&self, muted: MutedAnimations) -> Result<Self> {
        let (document, media) = (self.document.clone(), self.media.clone());
        Self::with_media(
            document,
            self.environment,
            media,
            muted,
            &mut Warnings::default(),
        )
    }

    /// Moves the pointer state on. Returns the elements whose styles that changes, now or later.
    pub fn interact(&mut self, now: Time, interaction: Interaction) -> Result<Vec<ElementId>> {
        let before = self.interaction(now).value;
        if interaction == before {
            return Ok(Vec::new());
        }
        self.interactions.push((now, interaction.clone()));
        if !self.document.sheet.is_interactive() {
            return Ok(Vec::new());
        }

        let groups = self.class_groups_at(now, |_| true);
        let classes = all_classes(&groups);
        let change = StyleChange::new(
            now,
            DocumentState::new(&before, &classes),
            DocumentState::new(&interaction, &classes),
        );
        self.restyle_among_classes(&change, groups)
    }

    /// Sets a value from outside. Returns what [`Self::interact`] does.
    pub fn edit(&mut self, now: Time, edit: CheckedEdit) -> Result<Vec<ElementId>> {
        let groups = self.class_groups_at(now, |_| true);
        let edited = self.store_edit(edit);

        let (interaction, classes) = (self.interaction(now).value, all_classes(&groups));
        let state = DocumentState::new(&interaction, &classes);
        let change = StyleChange {
            edited: &edited,
            ..StyleChange::new(now, state, state)
        };
        self.restyle_among_classes(&change, groups)
    }

    /// Returns the elements whose animations or styles that changes.
    pub fn signal(&mut self, now: Time, signal: Signal) -> Result<Vec<ElementId>> {
        match self.document.signals.get(&signal) {
            Some(&number) => self.occur(now, Occurrence::Signal(number)),
            None => Ok(Vec::new()),
        }
    }

    /// `beginElement()` or `endElement()` on a timed element. Returns what [`Self::signal`] does.
    pub fn call(&mut self, now: Time, timed: usize, edge: Edge) -> Result<Vec<ElementId>> {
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
    pub fn rewind(&mut self, now: Time) -> Result<()> {
        for subject in Vec::from_iter(self.styles.changed_subjects()) {
            self.styles.stop(subject, now);
        }
        let kept = self.interactions.partition_point(|(time, _)| *time <= now);
        self.interactions.truncate(kept);

        self.solution = self.document.solution.clone();
        let occurrences = std::mem::take(&mut self.occurrences);
        for &(time, occurrence) in occurrences.iter().take_while(|(time, _)| *time <= now) {
            self.revise_intervals(time, occurrence);
        }

        self.extent = Arc::default();
        self.class_horizon = End::Indefinite;
        let groups = self.class_groups_at(now, |_| true);
        if self.has_forgotten || !self.outside.is_empty() {
            self.restore_styles(now, &all_classes(&groups))?;
        }
        self.follow_groups(groups, now)?;
        Ok(())
    }

    /// Drops what only the times before one have need of.
    pub fn forget_before(&mut self, now: Time) {
        self.styles.forget_before(now);
        drop_outdated(&mut self.interactions, now);
        self.has_forgotten = true;
        self.extent = Arc::default();
    }

    fn with_media(
        document: Arc<CompiledDocument>,
        environment: Environment,
        media: Vec<bool>,
        muted: MutedAnimations,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let variables = Variables::root(
            environment.prefers_dark,
            document.sheet.registrations.clone(),
        );
        let initial = Style::initial(environment, document.fonts.clone(), variables);

        let outside = Arc::new(OutsideValues::default());
        let restyler = Restyler {
            document: &document,
            media: &media,
            initial: &initial,
            outside: &outside,
        };
        let first_styles = stack::with_room(|| restyler.first_styles(warnings))?;

        let group_count = document.class_groups.len();
        let mut timeline = Self {
            solution: document.solution.clone(),
            document,
            environment,
            media,
            initial,
            styles: StyleHistory::new(first_styles),
            restyled_by_classes: vec![Arc::default(); group_count],
            class_horizon: End::Indefinite,
            interactions: SharedList::default(),
            occurrences: SharedList::default(),
            outside,
            has_forgotten: false,
            muted,
            retiming: Retiming::Natural,
            extent: Arc::default(),
        };

        let as_written = (0..group_count).map(|group| (group, Vec::new()));
        timeline.follow_groups(as_written.collect(), Time::ZERO)?;
        timeline.check(Time::ZERO)?;
        Ok(timeline)
    }

    /// Returns the elements that the edit changes, and how far from each it can be seen.
    fn store_edit(&mut self, edit: CheckedEdit) -> Vec<(ElementId, SelectorReach)> {
        let CompiledDocument { dom, sheet, .. } = &*self.document;
        let outside = Arc::make_mut(&mut self.outside);
        let mut edited = Vec::new();

        for (id, text) in edit.texts {
            outside.elements.set_text(dom, id, text);
            edited.push((id, SelectorReach::Itself));
        }

        for (id, WrittenAttribute { name, value }) in edit.attributes {
            let before = outside.elements.element(dom, id).attribute(&name);
            if before != Some(&value) {
                let before = before.unwrap_or_default();
                edited.push((
                    id,
                    sheet.dependencies.reach_of_attribute(&name, before, &value),
                ));
                outside.elements.set_attribute(dom, id, &name, &value);
            }
        }

        if let Some((name, value)) = edit.variable {
            match outside.set_variable(&self.document, &self.media, &name, value) {
                Some(readers) => {
                    edited.extend(readers.iter().map(|&id| (id, SelectorReach::Itself)));
                }
                None => edited.push((ElementId::ROOT, SelectorReach::Everywhere)),
            }
        }
        edited
    }

    /// Makes a change while the `groups` have the classes that it was given, and follows them anew.
    fn restyle_among_classes(
        &mut self,
        change: &StyleChange,
        groups: Vec<GroupClasses>,
    ) -> Result<Vec<ElementId>> {
        let mut changed = self.stop_groups(&groups, change.time);
        changed.extend(self.restyle(change)?.subjects);
        changed.extend(self.follow_groups(groups, change.time)?);
        Ok(self.note_changes(changed))
    }

    /// Runs the whole cascade after a rewind. Values from outside stay when the clock goes back, and a
    /// history that has been forgotten cannot say what the styles were.
    fn restore_styles(&mut self, now: Time, classes: &[AnimatedClass]) -> Result<()> {
        let interaction = self.interaction(now).value;
        let state = DocumentState::new(&interaction, classes);

        self.restyle(&StyleChange {
            edited: &[(ElementId::ROOT, SelectorReach::Everywhere)],
            is_sudden: true,
            ..StyleChange::new(now, state, state)
        })?;
        Ok(())
    }

    fn has_transitions(&self) -> bool {
        let subjects = self.styles.changed_subjects();
        let mut phases = subjects.flat_map(|subject| self.styles.changes(subject));
        phases.any(|(_, phase)| phase.styles().any(|style| style.has_transitions()))
    }

    fn occur(&mut self, now: Time, occurrence: Occurrence) -> Result<Vec<ElementId>> {
        let document = self.document.clone();
        let hears_it = |target: ElementId| {
            let mut effects = document.effects_on(target, Attr::Class);
            effects.any(|effect| document.graph.hears(effect.timed, occurrence))
        };
        let groups = self.class_groups_at(now, hears_it);
        let mut restyled = self.stop_groups(&groups, now);

        let revised = self.revise_intervals(now, occurrence);
        self.extent = Arc::default();

        restyled.extend(self.follow_groups(groups, now)?);
        let mut changed = self.note_changes(restyled);
        changed.extend(
            revised
                .into_iter()
                .filter_map(|timed| document.targets[timed]),
        );
        Ok(changed)
    }

    /// Returns the timed elements whose intervals may have changed.
    fn revise_intervals(&mut self, now: Time, occurrence: Occurrence) -> Vec<usize> {
        self.occurrences.push((now, occurrence));
        self.document
            .graph
            .revise(&mut self.solution, &self.occurrences)
    }

    /// The class groups that have a target of some kind, each with the classes that it has now.
    fn class_groups_at(
        &self,
        now: Time,
        is_wanted: impl Fn(ElementId) -> bool,
    ) -> Vec<GroupClasses> {
        let mut groups = Vec::new();
        for (group, targets) in self.document.class_groups.iter().enumerate() {
            if targets.iter().copied().any(&is_wanted) {
                groups.push((group, classes_at(self, group, now).value));
            }
        }
        groups
    }

    /// Returns the subjects that may have lost later styles.
    fn stop_groups(&mut self, groups: &[GroupClasses], now: Time) -> Vec<SubjectId> {
        let mut subjects = Vec::new();
        for (group, _) in groups {
            subjects.extend(stop_classes(self, *group, now).iter());
        }
        subjects
    }

    /// Returns the subjects that have gained later styles.
    fn follow_groups(&mut self, groups: Vec<GroupClasses>, now: Time) -> Result<Vec<SubjectId>> {
        let mut subjects = Vec::new();
        let mut steps_left = crate::base::limits::CLASS_STEPS.most as usize;
        let group_count = groups.len();

        for (index, (group, classes)) in groups.into_iter().enumerate() {
            // One that never comes round must leave some steps for the others.
            let is_last = index + 1 == group_count;
            let budget = if is_last { steps_left } else { steps_left / 2 };

            let steps = follow_classes(self, group, classes, now, budget)?;
            steps_left = steps_left.saturating_sub(steps);
            subjects.extend(self.restyled_by_classes[group].iter());
        }
        Ok(subjects)
    }

    /// Returns the elements of the subjects.
    fn note_changes(&mut self, restyled: Vec<SubjectId>) -> Vec<ElementId> {
        if !restyled.is_empty() {
            self.extent = Arc::default();
        }
        let subjects = &self.document.subjects;
        restyled
            .into_iter()
            .map(|id| subjects.get(id).element)
            .collect()
    }
}

/// The index of a class group, and those of its targets whose classes are not as they are written.
type GroupClasses = (usize, Vec<AnimatedClass>);

/// In document order.
fn all_classes(groups: &[GroupClasses]) -> Vec<AnimatedClass> {
    let mut classes = Vec::from_iter(groups.iter().flat_map(|(_, classes)| classes).cloned());
    classes.sort_by_key(|animated| animated.element);
    classes
}
