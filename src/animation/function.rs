//! SMIL's animation function: from progress through the simple duration to a value.

use std::borrow::Cow;

use super::Hold;
use crate::timing::Easing;
use crate::value::{Attr, Value};

#[derive(Clone, Debug)]
pub struct Function {
    pub values: Values,
    pub mode: Mode,
    /// Empty if the values are evenly spaced.
    pub key_times: Vec<f64>,
    pub splines: Vec<Easing>,
    pub additive: bool,
    pub accumulate: bool,
}

#[derive(Clone, Debug)]
pub enum Values {
    /// Never empty.
    List(Vec<Value>),
    FromBy(Value, Value),
    By(Value),
    To(Value),
    /// The to-animation of `<animateTransform>`, which starts from zero unless the underlying value is of its type.
    ToFunction(Value),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Discrete,
    Linear,
    Paced,
    Spline,
}

/// What values mean on the element that is being animated.
pub struct Operands<'a> {
    pub attr: Attr,
    pub underlying: &'a Value,
    pub compute: &'a dyn for<'v> Fn(&'v Value) -> Cow<'v, Value>,
    /// What 100% is, for pacing.
    pub whole: f64,
}

impl Function {
    pub fn len(&self) -> usize {
        match &self.values {
            Values::List(values) => values.len(),
            _ => 2,
        }
    }

    /// Whether it hides all that is under it in the sandwich.
    pub fn replaces(&self) -> bool {
        !self.additive && matches!(self.values, Values::List(_) | Values::FromBy(..))
    }

    pub fn is_constant(&self) -> bool {
        matches!(&self.values, Values::List(values) if values.iter().all(|value| *value == values[0]))
            && !self.accumulate
    }

    /// The result of putting this function on top of the underlying value.
    pub fn apply(&self, progress: f64, iteration: u64, operands: &Operands) -> (Value, Hold) {
        let attr = operands.attr;
        let (mut value, hold) = self.simple(progress, operands);
        if matches!(self.values, Values::To(_) | Values::ToFunction(_)) {
            return (value, hold);
        }
        if self.accumulate && iteration > 0 {
            value = value.accumulate(&self.value(self.len() - 1, operands), iteration, attr).unwrap_or(value);
        }
        if !self.replaces() {
            value = (operands.compute)(operands.underlying).add(&value, attr).unwrap_or(value);
        }
        (value, hold)
    }

    /// The value within one iteration, before any addition.
    pub fn simple(&self, progress: f64, operands: &Operands) -> (Value, Hold) {
        let count = self.len();
        let mut hold = (0.0, 1.0);
        if self.mode != Mode::Discrete && count > 1 {
            let paced = (self.mode == Mode::Paced && self.key_times.is_empty()).then(|| self.pace(operands)).flatten();
            let (index, (start, end)) = segment(paced.as_deref().unwrap_or(&self.key_times), count - 1, progress);
            let (from, to) = (self.value(index, operands), self.value(index + 1, operands));
            let local =
                if end > start && progress < 1.0 { ((progress - start) / (end - start)).clamp(0.0, 1.0) } else { 1.0 };
            let eased = self.splines.get(index).map_or(local, |spline| spline.apply(local, false));
            match from.interpolate(&to, eased, operands.attr) {
                Some(_) if from == to => return (from.into_owned(), Some((start, end))),
                Some(value) => return (value, None),
                None => hold = (start, end),
            }
        }
        let (index, (start, end)) = segment(&self.key_times, count, progress);
        (self.value(index, operands).into_owned(), Some((start.max(hold.0), end.min(hold.1))))
    }

    /// The key times that give an even pace, if the values have distances.
    pub fn pace(&self, operands: &Operands) -> Option<Vec<f64>> {
        let mut times = vec![0.0];
        for index in 1..self.len() {
            let step = self.value(index - 1, operands).distance(
                &self.value(index, operands),
                operands.whole,
                operands.attr,
            )?;
            times.push(times[index - 1] + step);
        }
        let total = times.last().copied().filter(|total| total.is_normal())?;
        Some(times.into_iter().map(|time| time / total).collect())
    }

    fn value<'v>(&'v self, index: usize, operands: &Operands<'v>) -> Cow<'v, Value> {
        let (compute, attr) = (operands.compute, operands.attr);
        match (&self.values, index) {
            (Values::List(values), _) => compute(&values[index]),
            (Values::FromBy(from, _), 0) => compute(from),
            (Values::FromBy(from, by), _) => {
                compute(from).accumulate(&compute(by), 1, attr).map_or(compute(from), Cow::Owned)
            }
            (Values::By(by), 0) => compute(by).neutral(attr).map_or(compute(operands.underlying), Cow::Owned),
            (Values::ToFunction(to), 0) if operands.underlying.distance(to, 0.0, attr).is_none() => {
                to.neutral(attr).map_or(Cow::Borrowed(to), Cow::Owned)
            }
            (Values::To(_) | Values::ToFunction(_), 0) => compute(operands.underlying),
            (Values::By(last) | Values::To(last) | Values::ToFunction(last), _) => compute(last),
        }
    }
}

/// Which of `count` parts of the simple duration holds `progress`, and that part's bounds.
fn segment(key_times: &[f64], count: usize, progress: f64) -> (usize, (f64, f64)) {
    let progress = progress + Easing::TOLERANCE;
    if key_times.is_empty() {
        let index = ((progress * count as f64) as usize).min(count - 1);
        return (index, (index as f64 / count as f64, (index + 1) as f64 / count as f64));
    }
    let index = key_times.partition_point(|time| *time <= progress).clamp(1, count) - 1;
    (index, (key_times[index], key_times.get(index + 1).copied().unwrap_or(1.0)))
}
