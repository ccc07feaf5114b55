//! A document in one environment, with all that has happened to it so far.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use super::compiled::CompiledDocument;
use super::css::{AnimationStarter, CascadedStyle};
use super::history::{StyleHistory, StylePhase, latest_at};
use super::muting::MutedAnimations;
use super::outside::OutsideValues;
use super::restyle::{Restyler, StyleChange};
use super::smil::Effect;
use super::subjects::SubjectId;
use crate::base::error::Result;
use crate::base::shared_list::SharedList;
use crate::base::{limits, stack};
use crate::css::style::{AttrSet, DeclaredStyle, Environment, Interaction, Style};
use crate::document::ElementId;
use crate::timing::{End, Extent, Occurrence, Retiming, Sampled, Schedule, Solution, Time};

/// Events must be added in order of time. Any time can then be asked about, earlier or later.
#[derive(Clone, Debug)]
pub struct Timeline {
    pub document: Arc<CompiledDocument>,
    pub environment: Environment,
    /// Which of the style sheet's media query lists hold.
    pub(super) media: Vec<bool>,
    /// What the root inherits.
    pub(super) initial: Arc<Style>,
    pub(super) styles: StyleHistory,
    /// For each of the document's class groups, the subjects that it may yet restyle.
    pub(super) restyled_by_classes: Vec<Arc<BTreeSet<SubjectId>>>,
    /// Where the limit on following animated classes was reached.
    pub(super) class_horizon: End,
    pub(super) interactions: SharedList<(Time, Interaction)>,
    pub(super) occurrences: SharedList<(Time, Occurrence)>,
    pub(super) outside: Arc<OutsideValues>,
    /// Whether the earliest styles and interactions have been dropped.
    pub(super) has_forgotten: bool,
    pub(super) solution: Solution,
    pub(super) muted: MutedAnimations,
    pub retiming: Retiming,
    /// What the analysis found, which takes a walk through the document. Clones share it until a
    /// style or an interval changes in one of them.
    pub(super) extent: Arc<OnceLock<Extent>>,
}

/// The subjects that a run of the cascade gave another style.
pub(super) struct RestyledSubjects {
    pub subjects: Vec<SubjectId>,
    /// How many were looked at.
    pub visits: usize,
}

impl Timeline {
    /// Fails if a limit keeps this time from being shown.
    pub fn check(&self, now: Time) -> Result<()> {
        if End::At(now) >= self.solution.horizon {
            return Err(limits::INTERVALS.error());
        }
        if End::At(now) >= self.class_horizon {
            return Err(limits::CLASS_STEPS.error());
        }
        self.initial.variables.check()
    }

    /// What the cascade gives an element before any event or animated class.
    pub fn declared(&self, element: ElementId) -> &DeclaredStyle {
        &self.styles.first(SubjectId::in_place(element)).declared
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

    /// What the cascade gives an element where it stands, at a time.
    pub fn declared_at(&self, element: ElementId, now: Time) -> Arc<DeclaredStyle> {
        let cascaded = self.cascaded(SubjectId::in_place(element), now);
        cascaded.value.declared.clone()
    }

    /// The attributes that values from outside may have given any element, whatever
    /// [`PossibleValues`](super::PossibleValues) says.
    pub fn unproved_attrs(&self) -> AttrSet {
        self.outside.unproved
    }

    /// The state of the pointer and the focus.
    pub fn interaction(&self, now: Time) -> Sampled<Interaction> {
        let latest = latest_at(&self.interactions, now);
        latest
            .validity
            .with(latest.value.cloned().unwrap_or_default())
    }

    #[inline]
    pub(super) fn cascaded(
        &self,
        subject: SubjectId,
        now: Time,
    ) -> Sampled<Cow<'_, Arc<CascadedStyle>>> {
        self.styles.at(subject, now, &self.retiming)
    }

    pub(super) fn schedule(&self, timed: usize) -> &Schedule {
        &self.solution.schedules[timed]
    }

    /// The period with which an effect repeats in the end, if it does.
    pub(super) fn loop_period(&self, effect: &Effect) -> Option<Time> {
        let schedule = self.schedule(effect.timed);
        if let Some((_, period)) = schedule.cycle() {
            return Some(period);
        }

        let spec = self.document.spec(effect);
        let is_endless = spec.playing_until(&schedule.last_before_cycle()?) == End::Indefinite;
        spec.dur
            .time()
            .filter(|_| is_endless && !effect.function.is_constant())
    }

    pub(super) fn animation_starter(&self) -> AnimationStarter<'_> {
        AnimationStarter::new(&self.document.sheet, &self.media)
    }

    /// Runs the cascade for a change, and adds what that gives to the history.
    pub(super) fn restyle(&mut self, change: &StyleChange) -> Result<RestyledSubjects> {
        let restyler = Restyler {
            document: &self.document,
            media: &self.media,
            initial: &self.initial,
            outside: &self.outside,
        };
        let before = |subject| {
            let style = self.styles.at(subject, change.time, &Retiming::Natural);
            style.value.into_owned()
        };
        let (styles, visits) = stack::with_room_for(self.document.sheet.matching_depth, || {
            restyler.changed_styles(change, before)
        })?;

        let mut subjects = Vec::with_capacity(styles.len());
        for (subject, style) in styles {
            if !self.outside.is_empty() {
                let element = self.document.subjects.get(subject).element;
                Arc::make_mut(&mut self.outside).note_style(element, &style);
            }
            self.styles
                .push(subject, change.time, StylePhase::Fixed(style));
            subjects.push(subject);
        }
        Ok(RestyledSubjects { subjects, visits })
    }
}
