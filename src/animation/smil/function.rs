//! The animation function (§3.2): from progress through the simple duration to a value.

use std::borrow::Cow;

use strum::EnumString;

use crate::animation::operands::{ComputeValue, LayerValue, Operands, ProgressRange};
use crate::animation::tween::{Interpolation, KeyframePair};
use crate::css::value::{Attr, Value};
#[cfg(feature = "convert")]
use crate::geometry::transform::TransformList;
use crate::timing::{Easing, Phase};

#[derive(Clone, Debug)]
pub struct AnimationFunction {
    pub values: AnimationValues,
    pub calc_mode: CalcMode,
    /// Empty if the values are evenly spaced.
    pub key_times: Vec<f64>,
    pub key_splines: Vec<Easing>,
    pub is_additive: bool,
    pub is_cumulative: bool,
}

/// §3.2.2.
#[derive(Clone, Debug)]
pub enum AnimationValues {
    /// Never empty.
    List(Vec<Value>),
    FromBy(Value, Value),
    By(Value),
    To(Value),
    /// The to-animation of `<animateTransform>`, which starts from zero unless the underlying value
    /// is of its type.
    ToTransform(Value),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumString)]
#[strum(serialize_all = "lowercase")]
pub enum CalcMode {
    Discrete,
    Linear,
    Paced,
    Spline,
}

impl AnimationValues {
    /// The values as they are written. Of a from-by animation, that is only the first.
    pub fn written(&self) -> &[Value] {
        use AnimationValues::{By, FromBy, List, To, ToTransform};

        match self {
            List(values) => values,
            FromBy(value, _) | By(value) | To(value) | ToTransform(value) => {
                std::slice::from_ref(value)
            }
        }
    }

    /// [`Self::written`], with the step of a from-by animation too.
    #[cfg(feature = "convert")]
    pub fn all(&self) -> impl Iterator<Item = &Value> {
        let step = match self {
            Self::FromBy(_, by) => Some(by),
            _ => None,
        };
        self.written().iter().chain(step)
    }
}

impl AnimationFunction {
    pub fn new(values: AnimationValues, calc_mode: CalcMode) -> Self {
        Self {
            values,
            calc_mode,
            key_times: Vec::new(),
            key_splines: Vec::new(),
            is_additive: false,
            is_cumulative: false,
        }
    }

    /// The function of a `<set>`.
    pub fn constant(value: Value) -> Self {
        Self::new(AnimationValues::List(vec![value]), CalcMode::Discrete)
    }

    pub fn value_count(&self) -> usize {
        match &self.values {
            AnimationValues::List(values) => values.len(),
            _ => 2,
        }
    }

    /// Whether the function hides all that is under it in the sandwich.
    pub fn replaces(&self) -> bool {
        !self.is_additive
            && matches!(
                self.values,
                AnimationValues::List(_) | AnimationValues::FromBy(..)
            )
    }

    pub fn is_constant(&self) -> bool {
        let AnimationValues::List(values) = &self.values else {
            return false;
        };
        !self.is_cumulative && values.iter().all(|value| *value == values[0])
    }

    /// The result of putting this function on top of the underlying value (§3.3.6).
    pub fn apply(&self, phase: Phase, operands: &Operands) -> LayerValue {
        let LayerValue { mut value, plateau } = self.simple(phase.progress, operands);

        // A to-animation has the underlying value in it already, and does not accumulate.
        if matches!(
            self.values,
            AnimationValues::To(_) | AnimationValues::ToTransform(_)
        ) {
            return LayerValue { value, plateau };
        }

        if self.is_cumulative && phase.iteration > 0 {
            let last = self.value(self.value_count() - 1, operands);
            value = value
                .accumulate(&last, phase.iteration, operands.attr)
                .unwrap_or(value);
        }
        if !self.replaces() {
            value = operands
                .computed_underlying()
                .add(&value, operands.attr)
                .unwrap_or(value);
        }
        LayerValue { value, plateau }
    }

    /// [`Self::apply`], for a transform whose values need nothing of their element.
    #[cfg(feature = "convert")]
    pub fn transform_at(
        &self,
        iteration: u64,
        progress: f64,
        underlying: &TransformList,
    ) -> TransformList {
        let phase = Phase {
            iteration,
            progress,
            running_since: None,
        };
        let operands = Operands {
            attr: Attr::Transform,
            underlying: &Value::Transform(underlying.clone()),
            computer: &AlreadyComputed,
            percentage_basis: 0.0,
        };
        let value = self.apply(phase, &operands).value;
        value.transform().cloned().unwrap_or_default()
    }

    /// The value within one iteration, before any addition (§3.2.3).
    pub fn simple(&self, progress: f64, operands: &Operands) -> LayerValue {
        let count = self.value_count();
        if self.calc_mode == CalcMode::Discrete || count == 1 {
            return self.discrete(
                progress,
                ProgressRange {
                    start: 0.0,
                    end: 1.0,
                },
                operands,
            );
        }

        let paced_times = if self.calc_mode == CalcMode::Paced {
            self.paced_times(operands)
        } else {
            None
        };
        let key_times = paced_times.as_deref().unwrap_or(&self.key_times);
        let (index, range) = segment_at(key_times, count - 1, progress);

        let mut local = 1.0;
        if range.end > range.start && progress < 1.0 {
            local = ((progress - range.start) / (range.end - range.start)).clamp(0.0, 1.0);
        }
        if let Some(spline) = self.key_splines.get(index) {
            local = spline.apply(local, false);
        }

        let from = self.value(index, operands);
        let to = self.value(index + 1, operands);
        match from.interpolate(&to, local, operands.attr) {
            Some(_) if from == to => LayerValue {
                value: from.into_owned(),
                plateau: Some(range),
            },
            Some(value) => LayerValue {
                value,
                plateau: None,
            },
            // The next pair of values may interpolate, so the step lasts no longer than this pair
            // does.
            None => self.discrete(progress, range, operands),
        }
    }

    /// Whether each of its values is a mix of two keyframes and nothing else.
    pub fn only_interpolates(&self) -> bool {
        self.replaces()
            && !self.is_cumulative
            && self.value_count() > 1
            && matches!(self.calc_mode, CalcMode::Linear | CalcMode::Spline)
    }

    pub fn keyframes_around(&self, progress: f64, operands: &Operands) -> KeyframePair {
        debug_assert!(self.only_interpolates());

        let (index, range) = segment_at(&self.key_times, self.value_count() - 1, progress);
        let spline = self.key_splines.get(index);
        KeyframePair {
            from: self.value(index, operands).into_owned(),
            to: self.value(index + 1, operands).into_owned(),
            range,
            easing: spline.cloned().unwrap_or(Easing::Linear),
            interpolation: Interpolation::Smil,
        }
    }

    fn discrete(&self, progress: f64, within: ProgressRange, operands: &Operands) -> LayerValue {
        let (index, step) = segment_at(&self.key_times, self.value_count(), progress);
        let plateau = ProgressRange {
            start: step.start.max(within.start),
            end: step.end.min(within.end),
        };
        LayerValue {
            value: self.value(index, operands).into_owned(),
            plateau: Some(plateau),
        }
    }

    /// Works the pace out once, as key times, unless it depends on the element.
    pub fn precompute_pace(&mut self, attr: Attr) {
        let is_fixed = |value: &Value| match value {
            Value::Length(length) => length.percent == 0.0 && !length.is_relative(),
            Value::Keyword(_) | Value::Pending(_) | Value::Lengths(_) => false,
            _ => true,
        };
        let AnimationValues::List(values) = &self.values else {
            return;
        };
        if self.calc_mode != CalcMode::Paced || !values.iter().all(is_fixed) {
            return;
        }

        let operands = Operands {
            attr,
            underlying: attr.initial(),
            computer: &AlreadyComputed,
            percentage_basis: 0.0,
        };
        self.key_times = self.paced_times(&operands).unwrap_or_default();
        self.calc_mode = CalcMode::Linear;
    }

    /// The key times that give an even pace, if the values have distances.
    fn paced_times(&self, operands: &Operands) -> Option<Vec<f64>> {
        let mut total = 0.0;
        let mut distances = vec![total];
        for index in 1..self.value_count() {
            let from = self.value(index - 1, operands);
            let to = self.value(index, operands);
            total += from.distance(&to, operands.percentage_basis, operands.attr)?;
            distances.push(total);
        }

        total
            .is_normal()
            .then(|| distances.iter().map(|distance| distance / total).collect())
    }

    fn value<'v>(&'v self, index: usize, operands: &Operands<'v>) -> Cow<'v, Value> {
        use AnimationValues::{By, FromBy, List, To, ToTransform};

        let attr = operands.attr;
        match (&self.values, index) {
            (List(values), _) => operands.compute(&values[index]),
            (FromBy(from, _), 0) => operands.compute(from),
            (FromBy(from, by), _) => {
                let from = operands.compute(from);
                from.accumulate(&operands.compute(by), 1, attr)
                    .map_or(from, Cow::Owned)
            }
            (By(by), 0) => match operands.compute(by).neutral(attr) {
                Some(zero) => Cow::Owned(zero),
                None => operands.computed_underlying(),
            },
            // Only functions of one type have a distance.
            (ToTransform(to), 0) if operands.underlying.distance(to, 0.0, attr).is_none() => {
                to.neutral(attr).map_or(Cow::Borrowed(to), Cow::Owned)
            }
            (To(_) | ToTransform(_), 0) => operands.computed_underlying(),
            (By(last) | To(last) | ToTransform(last), _) => operands.compute(last),
        }
    }
}

struct AlreadyComputed;

impl ComputeValue for AlreadyComputed {
    fn compute<'v>(&self, value: &'v Value) -> Cow<'v, Value> {
        Cow::Borrowed(value)
    }
}

/// Which of `count` parts of the simple duration holds `progress`, and that part's bounds.
fn segment_at(key_times: &[f64], count: usize, progress: f64) -> (usize, ProgressRange) {
    let progress = progress + Easing::TOLERANCE;

    if key_times.is_empty() {
        let index = ((progress * count as f64) as usize).min(count - 1);
        let [start, end] = [index, index + 1].map(|boundary| boundary as f64 / count as f64);
        return (index, ProgressRange { start, end });
    }

    debug_assert!(key_times.len() >= count);
    let index = key_times
        .partition_point(|time| *time <= progress)
        .clamp(1, count)
        - 1;
    let end = key_times.get(index + 1).copied().unwrap_or(1.0);
    (
        index,
        ProgressRange {
            start: key_times[index],
            end,
        },
    )
}
