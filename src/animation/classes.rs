//! Follows animated `class` attributes through time, and puts what they select into the history of
//! styles.
//!
//! Each change of a class is a style change event, as a hover is: it starts the CSS animations and
//! transitions that it brings, and leaves the others running. So the changes are played in order,
//! until they end or come round again.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::analysis::attribute_extent;
use super::css::{CascadedStyle, RoundOfStyles};
use super::history::{StyleCycle, StylePhase};
use super::restyle::StyleChange;
use super::sandwich::Sandwich;
use super::subjects::SubjectId;
use super::timeline::Timeline;
use crate::base::error::Result;
use crate::css::style::{AnimatedClass, DocumentState, Interaction, Style};
use crate::css::value::Attr;
use crate::timing::{End, Extent, Sampled, Time, Validity};

/// A transition that each round interrupts only tends towards a cycle. After so many rounds, the
/// last is taken for it.
const MAX_ROUNDS: usize = 12;

/// Looking at one subject is a step. These take about as long as so many, or as much memory.
const STEPS_PER_CHANGE: usize = 100;
const STEPS_PER_NEW_STYLE: usize = 16;

/// The targets of a group whose classes are not as they are written.
pub fn classes_at(timeline: &Timeline, group: usize, now: Time) -> Sampled<Vec<AnimatedClass>> {
    let mut validity = Validity::ALWAYS;
    let mut all = Vec::new();

    for &element in &timeline.document.class_groups[group] {
        // A `class` is not a property, so no style has any bearing on it.
        let cascaded = timeline.styles.first(SubjectId::in_place(element));
        let own = timeline.outside.declarations(&timeline.document, element);
        let base = Style::base(&own.attributes, &timeline.initial, &timeline.initial);
        let sandwich = Sandwich {
            timeline,
            now,
            element,
            cascaded,
            animations: &[],
        };

        let animated =
            sandwich.sample(Attr::Class, &base, Validity::ALWAYS.with(&timeline.initial));
        validity.narrow(animated.validity);
        if let Some(value) = animated
            .value
            .filter(|value| value != base.get(Attr::Class))
        {
            let classes = value.text().to_owned();
            all.push(AnimatedClass { element, classes });
        }
    }
    validity.with(all)
}

/// Forgets what a group does after a time. Returns the subjects that it would have restyled.
pub fn stop_classes(timeline: &mut Timeline, group: usize, now: Time) -> Arc<BTreeSet<SubjectId>> {
    let subjects = std::mem::take(&mut timeline.restyled_by_classes[group]);
    for &subject in subjects.iter() {
        timeline.styles.stop(subject, now);
    }
    subjects
}

/// Adds all that a group does from a time on. `classes` are those that the history of styles last
/// saw. Returns how many steps it took, which is about the budget at most.
pub fn follow_classes(
    timeline: &mut Timeline,
    group: usize,
    classes: Vec<AnimatedClass>,
    from: Time,
    budget: usize,
) -> Result<usize> {
    let mut extent = Extent::STILL;
    for &target in &timeline.document.class_groups[group] {
        extent.include(&attribute_extent(timeline, target, Attr::Class));
    }

    let mut follower = ClassFollower {
        interaction: timeline.interaction(from).value,
        timeline,
        group,
        classes,
        next_change: End::At(from),
        restyled: BTreeSet::new(),
        steps: 0,
        budget,
    };
    match extent.period() {
        Some(period) => follower.play_loop(extent.settled.max(from), period)?,
        None => follower.play_until(Time::MAX)?,
    }

    let ClassFollower {
        timeline,
        next_change,
        restyled,
        steps,
        ..
    } = follower;
    timeline.class_horizon = timeline.class_horizon.min(next_change);
    timeline.restyled_by_classes[group] = Arc::new(restyled);
    Ok(steps)
}

struct ClassFollower<'a> {
    timeline: &'a mut Timeline,
    group: usize,
    interaction: Interaction,
    classes: Vec<AnimatedClass>,
    /// The history of styles is right until then.
    next_change: End,
    restyled: BTreeSet<SubjectId>,
    steps: usize,
    budget: usize,
}

impl ClassFollower<'_> {
    /// Plays every change up to a time, and at it.
    fn play_until(&mut self, until: Time) -> Result<()> {
        while let Some(now) = self.next_change.time().filter(|time| *time <= until)
            && now < Time::MAX
            && !self.is_spent()
        {
            let Sampled {
                value: classes,
                validity,
            } = classes_at(self.timeline, self.group, now);
            self.next_change = validity.until().map(without_margin);
            self.steps += STEPS_PER_CHANGE + self.timeline.document.class_groups[self.group].len();
            if classes == self.classes {
                continue;
            }

            let restyled = self.timeline.restyle(&StyleChange::new(
                now,
                DocumentState::new(&self.interaction, &self.classes),
                DocumentState::new(&self.interaction, &classes),
            ))?;
            self.steps += restyled.visits + STEPS_PER_NEW_STYLE * restyled.subjects.len();
            self.restyled.extend(restyled.subjects);
            self.classes = classes;
        }
        Ok(())
    }

    /// Plays round after round of classes that loop from some time, until the styles do too.
    fn play_loop(&mut self, mut start: Time, period: Time) -> Result<()> {
        for round in 0..MAX_ROUNDS {
            self.play_until(start + period)?;
            if self.is_spent() {
                return Ok(());
            }

            let is_steady = self.restyled.iter().all(|&subject| {
                self.with_round(subject, start, period, |styles| {
                    styles.is_steady(round == 0)
                })
            });
            if is_steady || round + 1 == MAX_ROUNDS {
                break;
            }
            start = start + period;
        }

        let subjects = self.restyled.iter();
        let cycles: BTreeMap<SubjectId, StyleCycle> = subjects
            .filter_map(|&subject| Some((subject, self.cycle(subject, start, period)?)))
            .collect();
        for (subject, cycle) in cycles {
            self.timeline.styles.stop(subject, start);
            self.timeline
                .styles
                .push(subject, start, StylePhase::Cycle(Arc::new(cycle)));
        }
        self.next_change = End::Indefinite;
        Ok(())
    }

    /// A subject's styles in a round that has been played. `None` if it has no change in that.
    fn cycle(&self, subject: SubjectId, start: Time, period: Time) -> Option<StyleCycle> {
        let changes = self.timeline.styles.changes(subject).rev();
        let mut times: Vec<Time> = changes
            .map(|(time, _)| *time)
            .take_while(|time| *time > start)
            .collect();
        if times.is_empty() {
            return None;
        }

        // A change at the very end is the start of the next round.
        times.retain(|time| *time < start + period);
        times.push(start);
        times.reverse();

        let styles = self.with_round(subject, start, period, |round| {
            let recurring = |time| (time, Arc::new(round.recurring(&self.style(subject, time))));
            times.into_iter().map(recurring).collect()
        });
        Some(StyleCycle { period, styles })
    }

    fn with_round<T>(
        &self,
        subject: SubjectId,
        start: Time,
        period: Time,
        work: impl FnOnce(RoundOfStyles) -> T,
    ) -> T {
        work(RoundOfStyles {
            start,
            period,
            at_start: &self.style(subject, start),
            at_end: &self.style(subject, start + period),
        })
    }

    fn style(&self, subject: SubjectId, time: Time) -> Arc<CascadedStyle> {
        self.timeline.cascaded(subject, time).value.into_owned()
    }

    fn is_spent(&self) -> bool {
        self.steps > self.budget
    }
}

/// A validity ends a few ticks before a step does. A CSS animation must start on the step itself,
/// which is most likely at the whole microsecond just after.
fn without_margin(until: Time) -> Time {
    const MARGIN_SECONDS: f64 = 2e-7;

    let microsecond = Time::from_secs(1e-6);
    let whole = microsecond.times((until - Time::TICK).periods(microsecond).0 + 1);
    if (whole - until).as_secs() < MARGIN_SECONDS {
        whole
    } else {
        until
    }
}
