//! What a timeline shows of an animation besides its intervals: its values, its keyframes, its
//! easing and what starts it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::analysis::{ListedAnimation, Listing};
use super::css::{CompiledKeyframes, CssAnimation, PlaybackDirection, Track};
use super::muting::{AnimatedTrack, TRANSITION_RULE};
use super::smil::{AnimationValues, CalcMode, Effect};
use super::timeline::Timeline;
use crate::base::error::{printable, shorten};
use crate::css::value::Value;
use crate::timing::{Condition, Easing, Edge, Time};

/// So many values are written out, each with at most so many characters.
const MAX_VALUES: usize = 4;
const MAX_VALUE_CHARACTERS: usize = 40;

const HOLD: Easing = Easing::Steps {
    count: 1.0,
    at_start: false,
    at_end: true,
};

pub struct Explanation {
    pub id: AnimatedTrack,
    /// The column of its element or rule.
    pub column: u32,
    /// The animation's `begin` attribute.
    pub begin: Option<String>,
    pub syncbases: Vec<Syncbase>,
    keyframes: Arc<KeyframeList>,
    /// The easing of the keyframes which have none of their own.
    easing: Easing,
    direction: PlaybackDirection,
}

/// Another animation that this one begins with or after.
pub struct Syncbase {
    /// What [`Explanation::timed`] is for that one.
    pub timed: usize,
    pub offset: Time,
    condition: Condition,
}

struct KeyframeList {
    values: String,
    /// Shares of an iteration, in order. Never empty.
    offsets: Vec<f64>,
    easings: Vec<Option<Easing>>,
}

/// With a list for each track.
type ExplainedKeyframes = (Arc<CompiledKeyframes>, Vec<Arc<KeyframeList>>);

pub struct Explainer<'a> {
    timeline: &'a Timeline,
    /// By the address of compiled keyframes, which many elements may share, and which the entry
    /// keeps alive.
    keyframes: FxHashMap<*const CompiledKeyframes, ExplainedKeyframes>,
}

impl<'a> Explainer<'a> {
    pub fn new(timeline: &'a Timeline) -> Self {
        Self {
            timeline,
            keyframes: FxHashMap::default(),
        }
    }

    pub fn explain(&mut self, listing: &Listing) -> Explanation {
        match &listing.animation {
            ListedAnimation::Effect(effect) => self.explain_effect(listing, effect),
            ListedAnimation::Track(animation, index) => {
                self.explain_track(listing, animation, *index)
            }
            ListedAnimation::Transition(transition) => {
                let values = in_a_row(&[&transition.from, &transition.to], |value| written(value));
                explain_transition(listing, values, &transition.easing)
            }
            ListedAnimation::WaitingTransition(timing) => {
                explain_transition(listing, "transition".into(), &timing.easing)
            }
        }
    }

    fn explain_effect(&self, listing: &Listing, effect: &Effect) -> Explanation {
        let document = &self.timeline.document;
        let element = &document.dom[document.timed_elements[effect.timed]];

        let mut syncbases = Vec::new();
        for &(condition, offset) in &document.spec(effect).begin.conditions {
            syncbases.extend(condition.source().map(|timed| Syncbase {
                timed,
                offset,
                condition,
            }));
        }

        Explanation {
            id: AnimatedTrack::Effect {
                timed: effect.timed,
                attr: effect.attr,
            },
            column: listing.position.column,
            begin: element.attribute("begin").map(abridged),
            syncbases,
            keyframes: Arc::new(KeyframeList::of_effect(effect)),
            easing: match effect.function.calc_mode {
                CalcMode::Discrete => HOLD,
                _ => Easing::Linear,
            },
            direction: PlaybackDirection::Normal,
        }
    }

    fn explain_track(
        &mut self,
        listing: &Listing,
        animation: &CssAnimation,
        index: usize,
    ) -> Explanation {
        let (_, lists) = self
            .keyframes
            .entry(Arc::as_ptr(&animation.keyframes))
            .or_insert_with(|| {
                let tracks = animation.keyframes.named_tracks();
                let lists = tracks.map(|(_, track)| Arc::new(KeyframeList::of_track(track)));
                (animation.keyframes.clone(), lists.collect())
            });

        Explanation {
            id: AnimatedTrack::Track {
                target: listing.target,
                rule: animation.timing.name.clone(),
                property: listing.attribute.clone(),
            },
            column: listing.position.column,
            begin: None,
            syncbases: Vec::new(),
            keyframes: lists[index].clone(),
            easing: animation.timing.easing.clone(),
            direction: animation.timing.direction,
        }
    }
}

fn explain_transition(listing: &Listing, values: String, easing: &Easing) -> Explanation {
    Explanation {
        id: AnimatedTrack::Track {
            target: listing.target,
            rule: TRANSITION_RULE.into(),
            property: listing.attribute.clone(),
        },
        column: listing.position.column,
        begin: Some("a change of style".into()),
        syncbases: Vec::new(),
        keyframes: Arc::new(KeyframeList {
            values,
            offsets: vec![0.0, 1.0],
            easings: Vec::new(),
        }),
        easing: easing.clone(),
        direction: PlaybackDirection::Normal,
    }
}

impl Explanation {
    /// A number that the animations of one element of SMIL share.
    pub fn timed(&self) -> Option<usize> {
        match self.id {
            AnimatedTrack::Effect { timed, .. } => Some(timed),
            AnimatedTrack::Track { .. } => None,
        }
    }

    /// Such as `0 → 80 → 0`.
    pub fn values(&self) -> &str {
        &self.keyframes.values
    }

    /// Where the keyframes are in an iteration, as shares of it.
    pub fn offsets(&self, iteration: u64) -> impl ExactSizeIterator<Item = f64> {
        let offsets = self.keyframes.offsets.iter();
        offsets.map(move |offset| self.directed(iteration, *offset))
    }

    /// How far it is from its first value to its last, at a share of an iteration, if the values
    /// are taken to be evenly spaced.
    pub fn eased(&self, iteration: u64, share: f64) -> f64 {
        let KeyframeList {
            offsets, easings, ..
        } = &*self.keyframes;
        let progress = self.directed(iteration, share);

        let index = offsets.partition_point(|offset| *offset <= progress).max(1) - 1;
        let Some(next) = offsets.get(index + 1) else {
            return 1.0;
        };
        let local = ((progress - offsets[index]) / (next - offsets[index])).max(0.0);
        let easing = easings.get(index).and_then(Option::as_ref);
        (index as f64 + easing.unwrap_or(&self.easing).apply(local, false))
            / (offsets.len() - 1) as f64
    }

    fn directed(&self, iteration: u64, share: f64) -> f64 {
        if self.direction.is_backwards(iteration) {
            1.0 - share
        } else {
            share
        }
    }
}

impl Syncbase {
    /// Whether an interval of the other animation gives its signal at a time.
    pub fn signals_at(&self, (begin, end): (Time, Option<Time>), time: Time) -> bool {
        match self.condition {
            Condition::Sync(_, Edge::Begin) | Condition::Reached(_, Edge::Begin) => begin == time,
            Condition::Sync(_, Edge::End) | Condition::Reached(_, Edge::End) => end == Some(time),
            Condition::Repeat(..) => begin < time && end.is_none_or(|end| time < end),
            Condition::Signal(_) => false,
        }
    }
}

impl KeyframeList {
    fn of_effect(effect: &Effect) -> Self {
        let function = &effect.function;
        let values = match &function.values {
            _ if effect.motion.is_some() => "along a path".to_owned(),
            AnimationValues::List(values) => in_a_row(values, written),
            AnimationValues::FromBy(from, by) => format!("{}, by {}", written(from), written(by)),
            AnimationValues::By(by) => format!("by {}", written(by)),
            AnimationValues::To(to) | AnimationValues::ToTransform(to) => {
                format!("to {}", written(to))
            }
        };

        let mut offsets = function.key_times.clone();
        if offsets.is_empty() {
            let count = function.value_count();
            let spans = match function.calc_mode {
                CalcMode::Discrete => count,
                _ => (count - 1).max(1),
            };
            offsets.extend((0..count).map(|index| index as f64 / spans as f64));
        }

        Self {
            values,
            offsets,
            easings: function.key_splines.iter().cloned().map(Some).collect(),
        }
    }

    fn of_track(Track { keyframes, .. }: &Track) -> Self {
        Self {
            values: in_a_row(keyframes, |keyframe| {
                keyframe.value.as_ref().map_or("base".into(), written)
            }),
            offsets: keyframes.iter().map(|keyframe| keyframe.offset).collect(),
            easings: keyframes
                .iter()
                .map(|keyframe| keyframe.easing.clone())
                .collect(),
        }
    }
}

/// The first few, and the last.
fn in_a_row<T>(items: &[T], write: impl Fn(&T) -> String) -> String {
    let mut parts: Vec<String> = items.iter().take(MAX_VALUES).map(&write).collect();
    if items.len() > MAX_VALUES {
        parts.truncate(MAX_VALUES - 2);
        parts.push(format!("{} more", items.len() - parts.len() - 1));
        parts.extend(items.last().map(write));
    }

    // The name of a function that they all have is said once.
    let name = parts
        .first()
        .and_then(|first| call(first))
        .map(|(name, _)| name.to_owned());
    let differs = |part: &String| call(part).is_some_and(|(own, _)| Some(own) != name.as_deref());
    match &name {
        Some(name) if parts.len() > 1 && !name.starts_with("rgb") && !parts.iter().any(differs) => {
            let arguments = parts
                .iter()
                .map(|part| call(part).map_or(part.as_str(), |(_, inside)| inside));
            format!(
                "{name} {}",
                arguments.collect::<Vec<_>>().join(" → ").replace("px", "")
            )
        }
        _ => parts.join(" → "),
    }
}

/// The name and the arguments of a value that is one function.
fn call(value: &str) -> Option<(&str, &str)> {
    value
        .strip_suffix(')')?
        .split_once('(')
        .filter(|(_, inside)| !inside.contains('('))
}

fn written(value: &Value) -> String {
    abridged(&value.to_string())
}

fn abridged(text: &str) -> String {
    printable(&shorten(text.trim(), MAX_VALUE_CHARACTERS))
}
