//! The style that the cascade gives each subject at any time, as events and animated classes change
//! it. Where the classes loop, one round is kept and stands for all.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::css::CascadedStyle;
use super::subjects::SubjectId;
use crate::base::shared_list::SharedList;
use crate::timing::{End, Retiming, Sampled, Time, Validity};

#[derive(Clone, Debug)]
pub struct StyleHistory {
    /// Each subject's style until something changes it.
    first: Arc<[Arc<CascadedStyle>]>,
    /// In order of time. Each lasts until the next.
    changes: FxHashMap<SubjectId, SharedList<(Time, StylePhase)>>,
}

/// What a subject has from some time on.
#[derive(Clone, Debug)]
pub enum StylePhase {
    Fixed(Arc<CascadedStyle>),
    Cycle(Arc<StyleCycle>),
}

/// Styles that come round again and again.
#[derive(Debug)]
pub struct StyleCycle {
    pub period: Time,
    /// The styles of the first round, in order of time. The first is at its start.
    pub styles: Vec<(Time, Arc<CascadedStyle>)>,
}

impl StyleHistory {
    pub fn new(first: Arc<[Arc<CascadedStyle>]>) -> Self {
        Self {
            first,
            changes: FxHashMap::default(),
        }
    }

    pub fn first(&self, subject: SubjectId) -> &Arc<CascadedStyle> {
        &self.first[subject.index()]
    }

    /// A style is owned only if it had to be made for a later round.
    #[inline]
    pub fn at(
        &self,
        subject: SubjectId,
        now: Time,
        retiming: &Retiming,
    ) -> Sampled<Cow<'_, Arc<CascadedStyle>>> {
        let first = Cow::Borrowed(self.first(subject));
        let Some(changes) = self.changes.get(&subject) else {
            return Validity::ALWAYS.with(first);
        };

        let phase = retiming.sample(now, || None, |now| latest_at(changes, now));
        match phase.value {
            None => phase.validity.with(first),
            Some(StylePhase::Fixed(style)) => phase.validity.with(Cow::Borrowed(style)),
            Some(StylePhase::Cycle(cycle)) => {
                let style = retiming.sample(now, || Some(cycle.period), |now| cycle.at(now));
                phase.validity.and(style.validity).with(style.value)
            }
        }
    }

    /// A subject's changes, in order of time.
    pub fn changes(
        &self,
        subject: SubjectId,
    ) -> impl DoubleEndedIterator<Item = &(Time, StylePhase)> {
        self.changes
            .get(&subject)
            .into_iter()
            .flat_map(SharedList::iter)
    }

    pub fn changed_subjects(&self) -> impl Iterator<Item = SubjectId> {
        self.changes.keys().copied()
    }

    /// No change of the subject's may be after this one.
    pub fn push(&mut self, subject: SubjectId, time: Time, phase: StylePhase) {
        self.changes.entry(subject).or_default().push((time, phase));
    }

    /// Forgets a subject's changes after a time, so that the style it has then stays.
    pub fn stop(&mut self, subject: SubjectId, now: Time) {
        let Some(changes) = self.changes.get_mut(&subject) else {
            return;
        };
        changes.truncate(changes.partition_point(|(time, _)| *time <= now));

        if let Some((_, StylePhase::Cycle(cycle))) = changes.last() {
            let style = Arc::new(cycle.at(now).value.without_recurrence());
            changes.push((now, StylePhase::Fixed(style)));
        }
    }

    pub fn forget_before(&mut self, now: Time) {
        for changes in self.changes.values_mut() {
            drop_outdated(changes, now);
        }
    }
}

impl StylePhase {
    /// The phase's styles, with their animations as they are in the first round.
    pub fn styles(&self) -> impl Iterator<Item = &Arc<CascadedStyle>> {
        let (fixed, in_cycle) = match self {
            Self::Fixed(style) => (Some(style), &[][..]),
            Self::Cycle(cycle) => (None, &cycle.styles[..]),
        };
        fixed
            .into_iter()
            .chain(in_cycle.iter().map(|(_, style)| style))
    }
}

impl StyleCycle {
    fn at(&self, now: Time) -> Sampled<Cow<'_, Arc<CascadedStyle>>> {
        let start = self.styles[0].0;
        let (round, into_round) = (now - start).periods(self.period);

        let next = self
            .styles
            .partition_point(|(time, _)| *time <= start + into_round);
        let until = self
            .styles
            .get(next)
            .map_or(start + self.period, |(time, _)| *time);
        let validity = Validity::holding(now, End::At(until + self.period.times(round)));

        let style = &self.styles[next - 1].1;
        validity.with(if round == 0 || style.is_timeless() {
            Cow::Borrowed(style)
        } else {
            Cow::Owned(Arc::new(style.in_round(round)))
        })
    }
}

/// The last entry that is not after `now`, in a list that is in order of time.
pub fn latest_at<T: Clone>(entries: &SharedList<(Time, T)>, now: Time) -> Sampled<Option<&T>> {
    let next = entries.partition_point(|(time, _)| *time <= now);
    let next_change = entries.get(next).map(|(time, _)| *time);
    let latest = next.checked_sub(1).and_then(|index| entries.get(index));
    Validity::holding(now, next_change.into()).with(latest.map(|(_, entry)| entry))
}

/// Drops the entries that no time from `now` on has for its latest.
pub fn drop_outdated<T: Clone>(entries: &mut SharedList<(Time, T)>, now: Time) {
    let outdated = entries
        .partition_point(|(time, _)| *time <= now)
        .saturating_sub(1);
    if outdated > 0 {
        *entries = entries.iter().skip(outdated).cloned().collect();
    }
}
