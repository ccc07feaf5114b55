//! Which SMIL effects on an attribute can be seen, and in what order (SMIL Animation §3.5).

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::smil::{Effect, EffectRank};
use super::timeline::Timeline;
use crate::css::style::DeclaredStyle;
use crate::css::value::Attr;
use crate::document::ElementId;
use crate::timing::{End, Interval, Phase, Sampled, Time, Validity};

/// Dependencies are looked for among this many effects that begin together, and through this many
/// syncbases. Without a bound, a frame could take time with the cube of their number.
const MAX_TIED_EFFECTS: usize = 256;
const MAX_SYNCBASE_CHAIN: usize = 1024;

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
        if is_overridden(effect, declared) || timeline.muted.has_effect(effect.timed, attr) {
            continue;
        }

        let layer = timeline.retiming.sample(
            now,
            || timeline.loop_period(effect),
            |now| in_force(timeline, effect, now),
        );
        validity.narrow(layer.validity);
        layers.extend(layer.value);
    }

    if layers.len() > 1 {
        sort_by_priority(&mut layers, timeline);
        let bottom = layers
            .iter()
            .rposition(|layer| layer.effect.function.replaces());
        layers.drain(..bottom.unwrap_or(0));
    }
    validity.with(layers)
}

fn in_force<'a>(
    timeline: &Timeline,
    effect: &'a Effect,
    now: Time,
) -> Sampled<Option<EffectInForce<'a>>> {
    let (interval, next_start) = timeline.schedule(effect.timed).at(now);
    let mut validity = Validity::holding(now, next_start);
    let Some(interval) = interval else {
        return validity.with(None);
    };

    let spec = timeline.document.spec(effect);
    let stop = spec.playing_until(&interval);
    if End::At(now) < stop {
        validity.narrow(Validity::holding(now, stop));
    }
    validity.with(spec.phase(&interval, now).map(|phase| EffectInForce {
        effect,
        phase,
        interval,
    }))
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
fn sort_by_priority(layers: &mut [EffectInForce], timeline: &Timeline) {
    layers.sort_by_key(|layer| {
        (
            layer.effect.rank == EffectRank::Removal,
            layer.interval.begin,
        )
    });

    for tied in layers.chunk_by_mut(|a, b| a.interval.begin == b.interval.begin) {
        if tied.len() > 1 && tied.iter().any(|layer| layer.interval.cause.is_some()) {
            // Only the highest can be seen, unless they add up.
            let first = tied.len().saturating_sub(MAX_TIED_EFFECTS);
            raise_dependents(&mut tied[first..], timeline);
        }
    }
}

fn raise_dependents(tied: &mut [EffectInForce], timeline: &Timeline) {
    let mut chains = FxHashMap::default();
    for layer in tied.iter() {
        chains.insert(
            layer.effect.timed,
            syncbase_distances(layer.interval, timeline),
        );
    }

    // In a cycle each depends on the other, and the one with the shorter chain came second.
    let distance = |from: &EffectInForce, to: &EffectInForce| {
        let distance = chains[&from.effect.timed].get(&to.effect.timed);
        distance.copied().unwrap_or(usize::MAX)
    };

    for index in (0..tied.len()).rev() {
        let is_syncbase = |other: &usize| {
            distance(&tied[index], &tied[*other]) < distance(&tied[*other], &tied[index])
        };
        if let Some(highest_syncbase) = (index + 1..tied.len()).rfind(is_syncbase) {
            tied[index..=highest_syncbase].rotate_left(1);
        }
    }
}

/// The timed elements whose begins an interval's begin comes from, each with how far removed it is.
/// A chain ends at a begin that comes from an end, an event or an offset.
fn syncbase_distances(mut interval: Interval, timeline: &Timeline) -> FxHashMap<usize, usize> {
    let mut distances = FxHashMap::default();
    let mut has_left_cycle = false;

    while let Some(cause) = interval.cause
        && distances.len() < MAX_SYNCBASE_CHAIN
    {
        let schedule = timeline.schedule(cause.syncbase);

        // A cycle goes back round after round, to whatever started it.
        let source = if !distances.contains_key(&cause.syncbase) {
            distances.insert(cause.syncbase, distances.len());
            schedule.beginning_at(interval.begin - cause.offset)
        } else if !std::mem::replace(&mut has_left_cycle, true) {
            earliest_interval(distances.keys().copied(), timeline)
        } else {
            None
        };

        let Some(source) = source else { break };
        interval = source;
    }
    distances
}

/// The earliest of the intervals that some elements begin with, among those that come from none of
/// the elements.
fn earliest_interval(
    elements: impl Iterator<Item = usize> + Clone,
    timeline: &Timeline,
) -> Option<Interval> {
    let is_from_outside = |interval: &Interval| {
        let mut members = elements.clone();
        interval
            .cause
            .is_some_and(|cause| !members.any(|member| member == cause.syncbase))
    };

    let firsts = elements
        .clone()
        .filter_map(|timed| timeline.schedule(timed).intervals().next());
    firsts
        .filter(is_from_outside)
        .min_by_key(|interval| interval.begin)
}
