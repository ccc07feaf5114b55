//! What plays when: the list of a timeline's animations.

use super::css::{CssAnimation, Track};
use super::smil::Effect;
use super::subjects::SubjectId;
use super::timeline::Timeline;
use crate::document::ElementId;
use crate::error::Position;
use crate::timing::{End, Time};

/// One animation of one attribute.
pub struct Listing<'a> {
    pub target: ElementId,
    pub attribute: &'a str,
    /// The animation element's tag, or `@keyframes` and a name.
    pub source: String,
    pub position: Position,
    /// The begin and the end of each. There may be no last one.
    pub intervals: Box<dyn Iterator<Item = (Time, End)> + 'a>,
    /// The length of one iteration.
    pub iteration: End,
    #[cfg_attr(not(feature = "viewer"), allow(dead_code))]
    pub(super) animation: ListedAnimation<'a>,
}

#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "viewer"), allow(dead_code))]
pub(super) enum ListedAnimation<'a> {
    Effect(&'a Effect),
    Track(&'a CssAnimation, &'a Track),
}

/// Every animation, SMIL then CSS for each target in document order.
pub fn listings(timeline: &Timeline) -> Vec<Listing<'_>> {
    let mut listings = Vec::new();
    for (target, _) in timeline.document.dom.elements() {
        for effect in timeline.document.effects(target) {
            listings.push(smil_listing(timeline, target, effect));
        }

        let cascaded = timeline
            .cascaded(SubjectId::in_place(target), Time::MAX)
            .value;
        for animation in cascaded.animations.iter() {
            for track in &animation.keyframes.tracks {
                listings.push(css_listing(target, track.attr.name(), animation, track));
            }
            for (name, track) in &animation.keyframes.variable_tracks {
                listings.push(css_listing(target, name, animation, track));
            }
        }
    }
    listings
}

fn smil_listing<'a>(timeline: &'a Timeline, target: ElementId, effect: &'a Effect) -> Listing<'a> {
    let document = &timeline.document;
    let element = &document.dom[document.timed_elements[effect.timed]];
    let intervals = timeline.schedule(effect.timed).intervals();

    Listing {
        target,
        attribute: effect.attr.name(),
        source: element.tag().to_owned(),
        position: element.position,
        intervals: Box::new(intervals.map(|interval| (interval.begin, interval.end))),
        iteration: document.spec(effect).dur,
        animation: ListedAnimation::Effect(effect),
    }
}

fn css_listing<'a>(
    target: ElementId,
    attribute: &'a str,
    animation: &'a CssAnimation,
    track: &'a Track,
) -> Listing<'a> {
    let timing = &animation.timing;
    let interval = (
        animation.start + timing.delay,
        timing.end() + animation.start,
    );

    Listing {
        target,
        attribute,
        source: format!("@keyframes {}", timing.name),
        position: animation.keyframes.position,
        intervals: Box::new((!timing.is_paused).then_some(interval).into_iter()),
        iteration: End::At(timing.duration),
        animation: ListedAnimation::Track(animation, track),
    }
}
