//! `@keyframes`, compiled to one track for each property, and an animation that plays them.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use super::css_timing::{COMPOSITIONS, Progress, Timing};
use super::function::Operands;
use super::held;
use crate::error::Position;
use crate::style::{Declaration, Keyframes, Variables, expand};
use crate::syntax::tokenize;
use crate::timing::{Easing, End, Span, Time};
use crate::value::{Attr, Source, Value};

#[derive(Debug)]
pub struct Tracks {
    pub tracks: Vec<(Attr, Vec<Frame>)>,
    /// Whether they are the same on every element, because they have no `var()`.
    pub shared: bool,
    /// Where the `@keyframes` rule is.
    pub position: Position,
}

#[derive(Clone, Debug, Default)]
pub struct Frame {
    offset: f64,
    /// `None` in an implicit keyframe, which takes the underlying value.
    value: Option<Value>,
    easing: Option<Easing>,
    composition: Option<&'static str>,
}

impl Tracks {
    pub fn compile(keyframes: &Keyframes, variables: &Variables) -> Self {
        let mut tracks: BTreeMap<Attr, Vec<Frame>> = BTreeMap::new();
        let mut shared = true;
        for (offsets, declarations) in &keyframes.frames {
            let mut frame = Frame::default();
            for declaration in &declarations.normal {
                let Declaration::Timing(name, text) = declaration else { continue };
                shared &= !text.contains("var(");
                let token = variables.substitute(text).and_then(|text| tokenize(&text)?.into_iter().next());
                match &**name {
                    "animation-timing-function" => frame.easing = token.as_ref().and_then(Easing::parse),
                    "animation-composition" => frame.composition = token.and_then(|token| token.one_of(&COMPOSITIONS)),
                    _ => {}
                }
            }
            for declaration in &declarations.normal {
                let Declaration::Value(attr, value) = declaration else { continue };
                shared &= !matches!(value, Value::Pending(_));
                let value = Some(substituted(*attr, value, variables).unwrap_or_else(|| value.clone()));
                let frames = offsets.iter().map(|&offset| Frame { offset, value: value.clone(), ..frame.clone() });
                tracks.entry(*attr).or_default().extend(frames);
            }
        }
        for frames in tracks.values_mut() {
            // Of keyframes at one offset the last wins, and the implicit ones come first.
            frames.reverse();
            frames.extend([Frame::default(), Frame { offset: 1.0, ..Frame::default() }]);
            frames.sort_by(|a, b| a.offset.total_cmp(&b.offset));
            frames.dedup_by_key(|frame| frame.offset);
        }
        Self { tracks: tracks.into_iter().collect(), shared, position: keyframes.position }
    }
}

fn substituted(attr: Attr, value: &Value, variables: &Variables) -> Option<Value> {
    let Value::Pending(pending) = value else { return None };
    let longhands = expand(&pending.property, &variables.substitute(&pending.text)?, Source::Css)?;
    longhands.into_iter().find(|longhand| longhand.0 == attr).map(|longhand| longhand.1)
}

#[derive(Clone, Debug)]
pub struct CssAnimation {
    pub tracks: Arc<Tracks>,
    pub timing: Timing,
    /// When its local time is zero.
    pub start: Time,
    /// The local time at which it is paused.
    pub paused_at: Option<Time>,
}

impl CssAnimation {
    /// Takes over the clock of the animation of the same name that the element had until `now`.
    pub fn resume(&mut self, earlier: &Self, now: Time) {
        let local = earlier.paused_at.unwrap_or(now - earlier.start);
        (self.start, self.paused_at) = (now - local, self.timing.paused.then_some(local));
    }

    /// The value of one of its tracks, if it has an effect now, and how long that holds.
    pub fn sample(&self, frames: &[Frame], now: Time, operands: &Operands) -> (Option<Value>, Span) {
        let (progress, until) = self.timing.progress(self.paused_at.unwrap_or(now - self.start));
        let mut span = Span::holding(now, if self.paused_at.is_some() { End::Indefinite } else { until + self.start });
        let Some(progress) = progress else { return (None, span) };
        let (value, hold) = self.value(frames, &progress, operands);
        if let Some(since) = progress.since.filter(|_| self.paused_at.is_none()) {
            let until = hold.map(|(low, high)| if progress.backwards { 1.0 - low } else { high });
            span.narrow(held(until, self.start + since, self.timing.duration, now));
        }
        (Some(value), span)
    }

    fn value(&self, frames: &[Frame], progress: &Progress, operands: &Operands) -> (Value, super::Hold) {
        let index = frames.partition_point(|frame| frame.offset <= progress.value + Easing::TOLERANCE);
        let [a, b] = [index.clamp(1, frames.len() - 1) - 1, index.clamp(1, frames.len() - 1)].map(|i| &frames[i]);
        let (from, to) = (self.composed(a, operands), self.composed(b, operands));
        if from == to {
            return (from.into_owned(), Some((a.offset, b.offset)));
        }
        let (easing, width) = (a.easing.as_ref().unwrap_or(&self.timing.easing), b.offset - a.offset);
        let local = ((progress.value - a.offset) / width).clamp(0.0, 1.0);
        let hold = easing.plateau(local).map(|(low, high)| (a.offset + low * width, a.offset + high.min(1.0) * width));
        (from.interpolate_css(&to, easing.apply(local, progress.before), operands.attr), hold)
    }

    fn composed<'v>(&self, frame: &'v Frame, operands: &Operands<'v>) -> Cow<'v, Value> {
        let underlying = || (operands.compute)(operands.underlying);
        let Some(value) = frame.value.as_ref().map(operands.compute) else { return underlying() };
        let sum = match frame.composition.unwrap_or(self.timing.composition) {
            "add" => underlying().add(&value, operands.attr),
            "accumulate" => underlying().accumulate_css(&value, operands.attr),
            _ => None,
        };
        sum.map_or(value, Cow::Owned)
    }
}
