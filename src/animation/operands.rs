//! What goes into one layer of the sandwich, and what comes out, for SMIL and CSS alike.

use std::borrow::Cow;

use crate::css::value::{Attr, Value};
use crate::timing::{Easing, End, Time, Validity};

/// What values mean on the element that is being animated.
#[derive(Clone, Copy)]
pub struct Operands<'a> {
    pub attr: Attr,
    /// The result of the layers below.
    pub underlying: &'a Value,
    pub computer: &'a dyn ComputeValue,
    /// What 100% is, for pacing.
    pub percentage_basis: f64,
}

/// Turns a value as it is written into one that arithmetic can be done on.
pub trait ComputeValue {
    fn compute<'v>(&self, value: &'v Value) -> Cow<'v, Value>;
}

impl<'a> Operands<'a> {
    pub fn compute<'v>(&self, value: &'v Value) -> Cow<'v, Value> {
        self.computer.compute(value)
    }

    pub fn computed_underlying(&self) -> Cow<'a, Value> {
        self.compute(self.underlying)
    }
}

/// A layer's value at some progress through an iteration.
pub struct LayerValue {
    pub value: Value,
    /// The progress around it over which the value stays the same, or `None` if it is changing.
    pub plateau: Option<ProgressRange>,
}

/// A part of an iteration, which runs from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ProgressRange {
    pub start: f64,
    pub end: f64,
}

/// How long a value lasts that is the same up to the progress `plateau_end`, in an iteration that
/// began at `since`.
pub fn plateau_validity(
    plateau_end: Option<f64>,
    since: Time,
    duration: Time,
    now: Time,
) -> Validity {
    // Erring early costs one more evaluation. Erring late would show a stale frame.
    const MARGIN: f64 = 4.0 * Easing::TOLERANCE;

    let Some(end) = plateau_end else {
        return Validity::moving(now);
    };
    let progress = (end.min(1.0) - MARGIN).max(0.0);
    Validity::holding(now, End::At(since + duration.scaled(progress) - Time::TICK))
}
