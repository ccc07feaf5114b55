//! What plays when: the list of a timeline's animations.

use rustc_hash::{FxHashMap, FxHashSet};

use super::activity::{Activity, StyleSpan};
use super::instances::StyledInstance;
use crate::animation::css::{CssAnimation, CssTiming, Transition};
use crate::animation::smil::Effect;
use crate::base::error::Position;
use crate::document::ElementId;
use crate::timing::{End, Time};

/// An instance's styles are followed through so many changes in all, and through so many after the
/// time that is asked for, which is to find whether more intervals follow.
pub(super) const MAX_SPANS: usize = 4096;
pub(super) const MAX_LATE_SPANS: usize = 64;

/// One animation of one attribute.
pub struct Listing<'a> {
    pub target: ElementId,
    pub attribute: String,
    /// The animation element's tag, or `@keyframes` and a name.
    pub source: String,
    pub position: Position,
    /// The begin and the end of each. There may be no last one.
    pub intervals: Box<dyn Iterator<Item = (Time, End)> + 'a>,
    /// The length of one iteration.
    pub iteration: End,
    pub(in crate::animation) animation: ListedAnimation<'a>,
}

pub enum ListedAnimation<'a> {
    Effect(&'a Effect),
    /// With the index of the track among all of the keyframes'.
    Track(CssAnimation, usize),
    /// Its first run.
    Transition(Transition),
    /// An entry of `transition` that no change of style has started.
    WaitingTransition(CssTiming),
}

/// Each time that one CSS animation plays on one instance.
struct CssRuns {
    /// As it was when it was last seen.
    animation: CssAnimation,
    intervals: Vec<(Time, End)>,
}

impl<'a> Activity<'a> {
    /// Every animation, SMIL then CSS for each target in document order. The intervals of CSS ones
    /// may stop soon after `until`.
    pub fn listings(&self, until: Time) -> Vec<Listing<'a>> {
        let document = &self.timeline.document;
        let mut instances = self.instances.all.iter().peekable();

        let mut listings = Vec::new();
        for (target, _) in document.dom.elements() {
            for effect in document.effects(target) {
                listings.push(self.smil_listing(target, effect));
            }

            // Copies that play alike are listed once.
            let mut listed = FxHashSet::default();
            while let Some(instance) = instances.next_if(|instance| instance.element == target) {
                for runs in self.css_runs(instance, until) {
                    let timing = &runs.animation.timing;
                    if listed.insert((timing.name.clone(), timing.duration, runs.intervals.clone()))
                    {
                        listings.extend(css_listings(target, &runs));
                    }
                }
            }
        }
        listings
    }

    fn smil_listing(&self, target: ElementId, effect: &'a Effect) -> Listing<'a> {
        let timeline = self.timeline;
        let document = &timeline.document;
        let element = &document.dom[document.timed_elements[effect.timed]];
        let intervals = timeline.schedule(effect.timed).intervals();

        Listing {
            target,
            attribute: effect.attr.name().to_owned(),
            source: element.tag().to_string(),
            position: element.position,
            intervals: Box::new(intervals.map(|interval| (interval.begin, interval.end))),
            iteration: document.spec(effect).dur,
            animation: ListedAnimation::Effect(effect),
        }
    }

    fn css_runs(&self, instance: &StyledInstance, until: Time) -> Vec<CssRuns> {
        let mut all: Vec<CssRuns> = Vec::new();
        // The places in `all` of those with each name, since a list may have one name twice.
        let mut places = FxHashMap::<(String, usize), usize>::default();
        let mut late_spans = 0;

        for span in self.spans(instance, Time::MIN).take(MAX_SPANS) {
            let mut earlier_uses = FxHashMap::<&str, usize>::default();
            for animation in span.animations.iter() {
                let name = &animation.timing.name;
                let uses = earlier_uses.entry(name).or_default();
                let place = *places.entry((name.clone(), *uses)).or_insert(all.len());
                *uses += 1;

                if place == all.len() {
                    all.push(CssRuns {
                        animation: animation.clone(),
                        intervals: Vec::new(),
                    });
                }
                all[place].add(animation, &span);
            }

            late_spans += usize::from(span.from > until);
            if late_spans == MAX_LATE_SPANS {
                break;
            }
        }
        all
    }
}

impl CssRuns {
    fn add(&mut self, animation: &CssAnimation, span: &StyleSpan) {
        let timing = &animation.timing;
        let has_same_clock = self.animation.start == animation.start;
        self.animation = animation.clone();

        let begin = span.from.max(animation.start + timing.delay);
        let end = span.until.min(timing.end() + animation.start);
        if timing.is_paused || End::At(begin) >= span.until || End::At(begin) > end {
            return;
        }

        match self.intervals.last_mut() {
            Some((_, last_end)) if has_same_clock && *last_end == End::At(begin) => *last_end = end,
            _ => self.intervals.push((begin, end)),
        }
    }
}

/// A listing for each property.
fn css_listings<'a>(target: ElementId, runs: &CssRuns) -> impl Iterator<Item = Listing<'a>> {
    let CssRuns {
        animation,
        intervals,
    } = runs;

    let tracks = animation.keyframes.named_tracks().enumerate();
    tracks.map(move |(index, (name, _))| Listing {
        target,
        attribute: name.to_owned(),
        source: format!("@keyframes {}", animation.timing.name),
        position: animation.keyframes.position,
        intervals: Box::new(intervals.clone().into_iter()),
        iteration: End::At(animation.timing.duration),
        animation: ListedAnimation::Track(animation.clone(), index),
    })
}
