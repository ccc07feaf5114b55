//! Proves when a timeline ends, or comes round again.

use super::activity::Activity;
use super::instances::{Presence, StyledInstance};
use crate::animation::css::{CssAnimation, Recurrence};
use crate::animation::history::StylePhase;
use crate::animation::smil::{AnimationValues, Effect};
use crate::animation::timeline::Timeline;
use crate::css::value::{Attr, Value};
use crate::document::ElementId;
use crate::geometry::transform::TransformFunction;
use crate::timing::{End, Extent, Interval, Time};

impl Activity<'_> {
    pub fn extent(timeline: &Timeline) -> &Extent {
        timeline
            .extent
            .get_or_init(|| Activity::of(timeline).extent_of(&|_, _| true))
    }

    /// The extent of the animations that have a bearing on something, by their targets and what they
    /// animate.
    pub fn extent_of(&self, bears: &dyn Fn(ElementId, Attr) -> bool) -> Extent {
        let timeline = self.timeline;
        let mut extent = Extent::STILL;

        let horizon = timeline.solution.horizon.min(timeline.class_horizon);
        if horizon != End::Indefinite || !self.instances.is_complete {
            extent.include_loop(Time::ZERO, None);
            return extent;
        }

        for target in self.smil_targets() {
            let effects = timeline.document.effects(target);
            for sandwich in effects.chunk_by(|a, b| a.attr == b.attr) {
                if bears(target, sandwich[0].attr) {
                    include_sandwich(&mut extent, timeline, sandwich);
                }
            }
        }
        for instance in &self.instances.all {
            // Its classes are what every change of its style comes from.
            if instance.presence == Presence::Lasting && bears(instance.element, Attr::Class) {
                self.include_instance(&mut extent, instance, bears);
            }
        }
        extent
    }

    /// Only an instance's last phase counts. All before that is over by the time it starts.
    fn include_instance(
        &self,
        extent: &mut Extent,
        instance: &StyledInstance,
        bears: &dyn Fn(ElementId, Attr) -> bool,
    ) {
        let history = &self.timeline.styles;
        let first = (
            Time::ZERO,
            StylePhase::Fixed(history.first(instance.subject).clone()),
        );
        let (since, phase) = history
            .changes(instance.subject)
            .next_back()
            .unwrap_or(&first);

        match phase {
            StylePhase::Fixed(_) => extent.include_end(*since),
            StylePhase::Cycle(cycle) => extent.include_loop(*since, Some(cycle.period)),
        }

        for style in phase.styles() {
            for animation in instance.animations(self.timeline, style).iter() {
                let mut tracks = animation.keyframes.named_tracks();
                if tracks.any(|(_, track)| bears(instance.element, track.attr)) {
                    include_animation(extent, animation, *since);
                }
            }
            for transition in style.all_transitions() {
                if transition.restarts_every.is_none() {
                    extent.include_end(transition.end);
                }
            }
        }
    }
}

/// The extent of the SMIL effects on one attribute.
pub fn attribute_extent(timeline: &Timeline, element: ElementId, attr: Attr) -> Extent {
    let effects = timeline.document.effects(element);
    let mut sandwiches = effects.chunk_by(|a, b| a.attr == b.attr);

    let mut extent = Extent::STILL;
    if let Some(sandwich) = sandwiches.find(|sandwich| sandwich[0].attr == attr) {
        include_sandwich(&mut extent, timeline, sandwich);
    }
    extent
}

/// `sandwich` is all the effects on one attribute.
fn include_sandwich(extent: &mut Extent, timeline: &Timeline, sandwich: &[Effect]) {
    // The latest begin among the intervals that never stop having an effect.
    let mut last_lasting_begin = None;

    for effect in sandwich {
        let spec = timeline.document.spec(effect);
        let schedule = timeline.schedule(effect.timed);
        let Some(last) = schedule.last_before_cycle() else {
            continue;
        };

        let stop = spec.playing_until(&last);
        match (stop, spec.dur) {
            (End::At(end), _) => extent.include_end(end),
            (End::Indefinite, End::At(dur)) if !effect.function.is_constant() => {
                let repeats =
                    !effect.function.is_cumulative || accumulates_whole_turns(effect, sandwich);
                extent.include_loop(last.start, repeats.then_some(dur));
            }
            (End::Indefinite, _) => extent.include_end(last.start),
        }

        if schedule.cycle().is_none() && (spec.freeze || stop == End::Indefinite) {
            last_lasting_begin = last_lasting_begin.max(Some(last.begin));
        }
    }

    for effect in sandwich {
        if let Some((_, period)) = timeline.schedule(effect.timed).cycle() {
            let start = start_of_cycle(timeline, effect, last_lasting_begin);
            extent.include_loop(start, Some(period));
        }
    }
}

/// The time from which an effect whose intervals repeat does the same in each round.
///
/// A later begin has priority. So an interval that begins no later than a lasting one is under
/// that, where the same interval of a later round is over it.
fn start_of_cycle(timeline: &Timeline, effect: &Effect, last_lasting_begin: Option<Time>) -> Time {
    let schedule = timeline.schedule(effect.timed);
    let Some((pattern @ [first, ..], period)) = schedule.cycle() else {
        return Time::ZERO;
    };

    // Between intervals an element has no effect, unless it freezes.
    let over_at = |interval: &Interval, next_start: Time| match interval.end {
        End::At(end) if !timeline.document.spec(effect).freeze => end,
        _ => next_start,
    };
    let start = over_at(&pattern[pattern.len() - 1], first.start + period) - period;

    let Some(lasting_begin) = last_lasting_begin else {
        return start;
    };
    match schedule.last_begun_by(lasting_begin) {
        (Some(under), End::At(next_start)) => start.max(over_at(&under, next_start)),
        _ => start,
    }
}

/// Whether accumulating leaves the picture as it was. Another effect could mix the angle with one
/// of its own, and would then tell the turns apart.
fn accumulates_whole_turns(effect: &Effect, sandwich: &[Effect]) -> bool {
    let step = match &effect.function.values {
        AnimationValues::List(values) => values.last(),
        AnimationValues::By(by) => Some(by),
        _ => None,
    };
    let Some(list) = step.and_then(Value::transform) else {
        return false;
    };

    let mixes = |other: &Effect| {
        matches!(
            other.function.values,
            AnimationValues::To(_) | AnimationValues::ToTransform(_)
        )
    };
    !sandwich.iter().any(mixes)
        && list.functions().iter().all(|function| match function {
            TransformFunction::Rotate(_, _, degrees) => degrees % 360.0 == 0.0,
            _ => false,
        })
}

/// `since` is when the phase that has the animation starts.
fn include_animation(extent: &mut Extent, animation: &CssAnimation, since: Time) {
    let timing = &animation.timing;
    if animation.keyframes.is_empty() {
        return;
    }

    match (animation.recurrence, timing.end()) {
        (Some(recurrence), _) => include_recurring(extent, animation, recurrence, since),
        (None, _) if timing.is_paused => {}
        (None, End::At(end)) => extent.include_end(animation.start + end),
        (None, End::Indefinite) => {
            extent.include_loop(animation.start + timing.delay, Some(timing.period()))
        }
    }
}

/// Adds a CSS animation that classes act on. One that a class restarts
/// comes round with the classes. One that a class pauses gains a little with each round.
fn include_recurring(
    extent: &mut Extent,
    animation: &CssAnimation,
    Recurrence { period, advance }: Recurrence,
    since: Time,
) {
    if advance <= Time::ZERO {
        return;
    }

    // Its local time is never negative, so after so many rounds it is past some local time.
    let once_past = |local: Time| since + period.times(local.periods(advance).0 + 1);

    let timing = &animation.timing;
    match timing.end() {
        End::At(end) => extent.include_end(once_past(end)),
        End::Indefinite => {
            let (rounds, _) = timing
                .period()
                .periods(timing.period().greatest_common_divisor(advance));
            let whole = Some(period.times(rounds)).filter(|whole| *whole < Time::MAX);
            let start = if timing.delay > Time::ZERO {
                once_past(timing.delay)
            } else {
                since
            };
            extent.include_loop(start, whole);
        }
    }
}
