//! Which SMIL effects on an attribute can be seen, and in what order (SMIL Animation §3.5).

use smallvec::SmallVec;

use super::smil::{Effect, EffectRank};
use super::timeline::Timeline;
use crate::document::ElementId;
use crate::style::DeclaredStyle;
use crate::timing::{End, Interval, Phase, Sampled, Time, Validity};
use crate::value::Attr;

/// Dependencies are looked for among this many effects that begin together, and through this many
/// syncbases. Without a bound, a frame could take time with the cube of their number.
const MAX_TIED_EFFECTS: usize = 64;
const MAX_SYNCBASE_CHAIN: usize = 32;

/// An effect that is active or frozen.
pub struct EffectInForce<'a> {
    pub effect: &'a Effect,
    pub phase: Phase,
    interval: Interval,
}

/// Lowest first, from the highest that hides all below it. The validity is that of the list, not of
/// the phases.
pub fn effects_in_force<'a>(
    timeline: &'a Timeline,
    element: ElementId,
    attr: Attr,
    declared: &DeclaredStyle,
    now: Time,
) -> Sampled<SmallVec<[EffectInForce<'a>; 2]>> {
    let mut validity = Validity::ALWAYS;
    let mut layers: SmallVec<[EffectInForce; 2]> = SmallVec::new();

    for effect in timeline.document.effects_on(element, attr) {
        if is_overridden(effect, declared) {
            continue;
        }

        let (interval, next_start) = timeline.schedule(effect.timed).at(now);
        validity.narrow(Validity::holding(now, next_start));
        let Some(interval) = interval else { continue };

        let spec = timeline.document.spec(effect);
        let stop = spec.playing_until(&interval);
        if End::At(now) < stop {
            validity.narrow(Validity::holding(now, stop));
        }
        if let Some(phase) = spec.phase(&interval, now) {
            layers.push(EffectInForce {
                effect,
                phase,
                interval,
            });
        }
    }

    if layers.len() > 1 {
        sort_by_priority(&mut layers, timeline, now);
        let bottom = layers
            .iter()
            .rposition(|layer| layer.effect.function.replaces());
        layers.drain(..bottom.unwrap_or(0));
    }
    validity.with(layers)
}

fn is_overridden(effect: &Effect, declared: &DeclaredStyle) -> bool {
    match effect.rank {
        EffectRank::Attribute => declared.has_css_transform,
        EffectRank::Property => declared.important.contains(effect.attr),
        EffectRank::Removal => false,
    }
}

/// A later begin has priority. Then a time dependent has it over its syncbase, and then document
/// order decides.
fn sort_by_priority(layers: &mut [EffectInForce], timeline: &Timeline, now: Time) {
    layers.sort_by_key(|layer| {
        (
            layer.effect.rank == EffectRank::Removal,
            layer.interval.begin,
        )
    });

    for index in (0..layers.len()).rev() {
        let interval = layers[index].interval;

        let mut highest_syncbase = index;
        for (other_index, other) in layers
            .iter()
            .enumerate()
            .skip(index + 1)
            .take(MAX_TIED_EFFECTS)
        {
            if other.interval.begin != interval.begin {
                break;
            }
            if depends_on(interval, other.effect.timed, timeline, now) {
                highest_syncbase = other_index;
            }
        }
        layers[index..=highest_syncbase].rotate_left(1);
    }
}

/// Whether an interval's begin comes from a timed element, directly or through others.
fn depends_on(interval: Interval, timed: usize, timeline: &Timeline, now: Time) -> bool {
    let cause_of = |&syncbase: &usize| timeline.schedule(syncbase).at(now).0?.cause;
    std::iter::successors(interval.cause, cause_of)
        .take(MAX_SYNCBASE_CHAIN)
        .any(|syncbase| syncbase == timed)
}
