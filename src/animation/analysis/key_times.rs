//! The moments at which the picture may jump or turn: where an interval, an iteration, a keyframe
//! or a step begins or ends. Between two of them every value changes smoothly.

use std::ops::RangeInclusive;

use super::activity::{Activity, StyleSpan};
use super::instances::Presence;
use super::segments::IterationKeys;
use crate::animation::css::{CssAnimation, PlaybackDirection, Transition};
use crate::animation::smil::Effect;
use crate::animation::timeline::Timeline;
use crate::css::value::Attr;
use crate::document::ElementId;
use crate::timing::{End, Time};

/// All the animations together give no more than the first of these. Each has an equal share of
/// that, or the second if that is more.
const MAX_TOTAL: usize = 1 << 21;
const MIN_SHARE: usize = 4096;

/// The times are in no order, and some of them come more than once.
pub struct KeyTimes {
    /// Where a value may change its speed or its direction.
    pub turns: Vec<Time>,
    /// Where one may change at once.
    pub jumps: Vec<Time>,
    /// Whether all the jumps are there, and nothing moves between them.
    pub is_stepwise: bool,
}

impl KeyTimes {
    /// The key times of a document in which nothing changes.
    pub const NONE: Self = Self {
        turns: Vec::new(),
        jumps: Vec::new(),
        is_stepwise: true,
    };

    /// Takes in those of something that plays at the same time, on a clock that reads `delay` less.
    pub fn include(&mut self, other: Self, delay: Time) {
        self.turns
            .extend(other.turns.into_iter().map(|time| time + delay));
        self.jumps
            .extend(other.jumps.into_iter().map(|time| time + delay));
        self.is_stepwise &= other.is_stepwise;
    }

    fn len(&self) -> usize {
        self.turns.len() + self.jumps.len()
    }
}

impl Activity<'_> {
    pub fn key_times(&self, range: RangeInclusive<Time>) -> KeyTimes {
        self.key_times_of(range, &|_, _| true)
    }

    /// Those of the animations that have a bearing on something, as for [`Self::extent_of`].
    pub fn key_times_of(
        &self,
        range: RangeInclusive<Time>,
        bears: &dyn Fn(ElementId, Attr) -> bool,
    ) -> KeyTimes {
        let document = &self.timeline.document;
        let effects: Vec<&Effect> = self
            .smil_targets()
            .flat_map(|id| {
                document
                    .effects(id)
                    .iter()
                    .filter(move |it| bears(id, it.attr))
            })
            .collect();
        let count = effects.len() + self.instances.all.len();

        let mut collector = KeyTimeCollector {
            timeline: self.timeline,
            keys: KeyTimes::NONE,
            range: range.clone(),
            share: MIN_SHARE.max(MAX_TOTAL / count.max(1)),
            most: 0,
        };
        for effect in effects {
            collector.start_share();
            collector.add_effect(effect);
        }

        for instance in &self.instances.all {
            if instance.presence == Presence::Unused || !bears(instance.element, Attr::Class) {
                continue;
            }
            collector.start_share();
            for span in self.spans(instance, *range.start()) {
                if span.from > *range.end() || collector.is_full() {
                    break;
                }
                collector.add_span(&span);
            }
        }
        collector.keys
    }
}

struct KeyTimeCollector<'a> {
    timeline: &'a Timeline,
    keys: KeyTimes,
    range: RangeInclusive<Time>,
    share: usize,
    /// How many keys there may be once the current animation has been added.
    most: usize,
}

/// One interval of an animation, on the clock of its loop.
struct PlayedInterval {
    loop_period: Option<Time>,
    begin: Time,
    end: End,
    iteration: Time,
    direction: PlaybackDirection,
}

impl KeyTimeCollector<'_> {
    fn add_effect(&mut self, effect: &Effect) {
        let timeline = self.timeline;
        let spec = timeline.document.spec(effect);
        let loop_period = timeline.loop_period(effect);
        let iteration = spec.dur.time().filter(|_| !effect.function.is_constant());
        let iteration = iteration.unwrap_or(Time::ZERO);
        let keys = IterationKeys::of_effect(effect, iteration, self.share);

        let range = self.range.clone();
        let [first, last] =
            [range.start(), range.end()].map(|time| timeline.retiming.own_time(loop_period, *time));
        for interval in timeline.schedule(effect.timed).intervals_from(first) {
            if interval.start > last || self.is_full() {
                break;
            }

            let played = PlayedInterval {
                loop_period,
                begin: interval.begin,
                end: spec.playing_until(&interval),
                iteration,
                direction: PlaybackDirection::Normal,
            };
            self.add_jump(loop_period, interval.start, &range);
            self.add_interval(&played, &keys, &range);
        }
    }

    fn add_span(&mut self, span: &StyleSpan) {
        let last = span.until.min(End::At(*self.range.end()));
        let range = span.from..=last.time().unwrap_or(Time::MAX);

        self.keys.jumps.push(span.from);
        for animation in span.animations.iter() {
            self.add_animation(animation, &range);
        }
        for transition in span.style.all_transitions() {
            self.add_transition(transition, &range);
        }
    }

    fn add_animation(&mut self, animation: &CssAnimation, range: &RangeInclusive<Time>) {
        let timing = &animation.timing;
        if timing.is_paused || animation.keyframes.is_empty() {
            return;
        }

        let played = PlayedInterval {
            loop_period: animation.loop_period(),
            begin: animation.start + timing.delay,
            end: timing.end() + animation.start,
            iteration: timing.duration,
            direction: timing.direction,
        };
        self.add_interval(
            &played,
            &IterationKeys::of_animation(animation, self.share),
            range,
        );
    }

    fn add_transition(&mut self, transition: &Transition, range: &RangeInclusive<Time>) {
        let played = PlayedInterval {
            loop_period: transition.restarts_every,
            begin: transition.start,
            end: End::At(transition.end),
            iteration: transition.end - transition.start,
            direction: PlaybackDirection::Normal,
        };
        let keys = IterationKeys::of_transition(
            transition.attr,
            &transition.easing,
            played.iteration,
            self.share,
        );
        self.add_interval(&played, &keys, range);
    }

    fn add_interval(
        &mut self,
        played: &PlayedInterval,
        keys: &IterationKeys,
        range: &RangeInclusive<Time>,
    ) {
        let PlayedInterval {
            loop_period,
            begin,
            end,
            iteration,
            ..
        } = *played;
        self.add_jump(loop_period, begin, range);
        if let End::At(end) = end {
            self.add_jump(loop_period, end, range);
        }

        let retiming = &self.timeline.retiming;
        let first = retiming.own_time(loop_period, *range.start()).max(begin);
        let last = retiming.own_time(loop_period, *range.end());
        let last = end.time().map_or(last, |end| end.min(last));
        if iteration == Time::ZERO || first >= last {
            return;
        }
        self.keys.is_stepwise &= keys.is_stepwise;

        let within =
            retiming.document_time(loop_period, first)..=retiming.document_time(loop_period, last);
        for number in (first - begin).periods(iteration).0.. {
            let start = begin + iteration.times(number);
            if start >= last || self.is_full() {
                break;
            }

            let time_at = |share: &f64| {
                let share = if played.direction.is_backwards(number) {
                    1.0 - share
                } else {
                    *share
                };
                retiming.document_time(loop_period, start + iteration.scaled(share))
            };
            let is_within = |time: &Time| within.contains(time);

            // Each iteration starts again from the first value.
            self.add_jump(loop_period, start, &within);
            self.keys
                .turns
                .extend(keys.turns.iter().map(time_at).filter(is_within));
            self.keys
                .jumps
                .extend(keys.jumps.iter().map(time_at).filter(is_within));
        }
    }

    fn add_jump(
        &mut self,
        loop_period: Option<Time>,
        own_time: Time,
        range: &RangeInclusive<Time>,
    ) {
        let time = self.timeline.retiming.document_time(loop_period, own_time);
        if range.contains(&time) {
            self.keys.jumps.push(time);
        }
    }

    fn start_share(&mut self) {
        self.most = MAX_TOTAL.min(self.keys.len() + self.share);
    }

    /// Whatever asks this has more to add, so if there is no room, some jumps will be missing.
    fn is_full(&mut self) -> bool {
        let is_full = self.keys.len() >= self.most;
        self.keys.is_stepwise &= !is_full;
        is_full
    }
}
