//! What plays when: the list of a timeline's animations, and how long they take to end or to come round again.

use super::Timeline;
use super::keyframes::CssAnimation;
use super::smil::Effect;
use crate::document::ElementId;
use crate::error::Position;
use crate::timing::{End, Time};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Extent {
    /// When all that ends has ended, and all that repeats has started to.
    pub settled: Time,
    pub endless: bool,
    /// The shortest time after which an endless document looks the same again, if there is one.
    pub period: Option<Time>,
}

/// One animation of one attribute.
pub struct Listing<'a> {
    pub target: ElementId,
    pub attribute: &'static str,
    /// The animation element's tag, or `@keyframes` and a name.
    pub source: String,
    pub position: Position,
    pub intervals: Box<dyn Iterator<Item = (Time, End)> + 'a>,
    /// The length of one iteration.
    pub iteration: End,
}

impl Extent {
    /// Takes in another document that plays inside this one.
    pub fn include(&mut self, other: Self) {
        if other.endless { self.repeats(other.settled, other.period) } else { self.ends(other.settled) }
    }

    fn ends(&mut self, time: Time) {
        self.settled = self.settled.max(time);
    }

    /// `None` is for something that goes on for ever without repeating.
    fn repeats(&mut self, from: Time, period: Option<Time>) {
        self.ends(from);
        let so_far = if self.endless { self.period } else { period };
        self.period = so_far.zip(period).and_then(|(a, b)| common_multiple(a, b));
        self.endless = true;
    }
}

fn common_multiple(a: Time, b: Time) -> Option<Time> {
    let (mut divisor, mut rest) = (a.ticks(), b.ticks());
    while rest != 0 {
        (divisor, rest) = (rest, divisor % rest);
    }
    Some(a.times(b.ticks().checked_div(divisor)? as u64)).filter(|multiple| *multiple < Time::MAX)
}

impl Timeline {
    pub fn extent(&self) -> Extent {
        let mut extent = Extent { settled: self.last_change(), endless: false, period: None };
        for (element, effects) in self.score.dom.elements().map(|(id, _)| id).zip(&self.score.effects) {
            effects.iter().for_each(|effect| self.measure_effect(effect, &mut extent));
            let dress = self.dress(element, Time::MAX).0;
            dress.animations.iter().for_each(|animation| measure_animation(animation, &mut extent));
            dress.transitions.iter().for_each(|transition| extent.ends(transition.end()));
        }
        if self.solution.horizon != End::Indefinite {
            extent = Extent { settled: Time::ZERO, endless: true, period: None };
        }
        extent
    }

    fn measure_effect(&self, effect: &Effect, extent: &mut Extent) {
        let (spec, schedule) = (&self.score.graph.specs[effect.timed], &self.solution.schedules[effect.timed]);
        if let Some(last) = schedule.last_before_cycle() {
            match (spec.playing_until(&last), spec.dur) {
                (End::At(end), _) => extent.ends(end),
                (End::Indefinite, End::At(dur)) if !effect.function.is_constant() => {
                    extent.repeats(last.start, (!effect.function.accumulate || effect.comes_round()).then_some(dur));
                }
                (End::Indefinite, _) => extent.ends(last.start),
            }
        }
        if let Some(([first, ..], period)) = schedule.cycle() {
            // Until its first interval an element looks as it does between later ones, unless it freezes.
            let last_end = schedule.cycle().and_then(|(pattern, _)| pattern.last()?.end.time());
            extent.repeats(last_end.filter(|_| !spec.freeze).map_or(first.start, |end| end - period), Some(period));
        }
    }

    /// Every animation, SMIL then CSS for each target in document order.
    pub fn listings(&self) -> impl Iterator<Item = Listing<'_>> {
        self.score.dom.elements().flat_map(move |(target, _)| {
            let smil = self.score.effects[target.index()].iter().map(move |effect| {
                let element = &self.score.dom[self.score.timed[effect.timed].0];
                let intervals = self.solution.schedules[effect.timed].intervals();
                Listing {
                    target,
                    attribute: effect.attr.name(),
                    source: element.tag().to_owned(),
                    position: element.position,
                    intervals: Box::new(intervals.map(|interval| (interval.begin, interval.end))),
                    iteration: self.score.graph.specs[effect.timed].dur,
                }
            });
            let css = self.dress(target, Time::MAX).0.animations.iter().flat_map(move |animation| {
                let (timing, start) = (&animation.timing, animation.start);
                animation.tracks.tracks.iter().map(move |(attr, _)| Listing {
                    target,
                    attribute: attr.name(),
                    source: format!("@keyframes {}", timing.name),
                    position: animation.tracks.position,
                    intervals: Box::new(
                        (!timing.paused).then_some((start + timing.delay, timing.end() + start)).into_iter(),
                    ),
                    iteration: End::At(timing.duration),
                })
            });
            smil.chain(css)
        })
    }
}

impl Effect {
    /// Whether accumulating leaves the picture as it was, as whole turns do.
    fn comes_round(&self) -> bool {
        let last = match &self.function.values {
            super::function::Values::List(values) => values.last(),
            super::function::Values::By(by) => Some(by),
            _ => None,
        };
        let turns = |function: &crate::transform::Function| match function {
            crate::transform::Function::Rotate(_, _, degrees) => degrees % 360.0 == 0.0,
            _ => false,
        };
        last.and_then(|value| value.transform()).is_some_and(|list| list.functions().iter().all(turns))
    }
}

fn measure_animation(animation: &CssAnimation, extent: &mut Extent) {
    let timing = &animation.timing;
    match timing.end() {
        _ if timing.paused || animation.tracks.tracks.is_empty() => {}
        End::At(end) => extent.ends(animation.start + end),
        End::Indefinite => {
            let period = timing.duration.times(if timing.direction.starts_with("alternate") { 2 } else { 1 });
            extent.repeats(animation.start + timing.delay, Some(period));
        }
    }
}
