//! Interpolation, addition and distance of transform lists (§8, §11 and §12).

use glam::{DMat4, DVec3};
use kurbo::Size;

use super::{Axes, Function, List, decompose, product};
use crate::syntax::Weights;

impl List {
    /// §11. `None` means that a matrix is singular, and the animation must be discrete.
    pub fn interpolate(&self, to: &Self, progress: f64) -> Option<Self> {
        let (from, to) = (self.functions(), to.functions());
        if let ([a], [b]) = (from, to)
            && let Some(function) = a.combine(b, Weights::between(progress))
        {
            return Some(function.into());
        }
        let mut result = Vec::with_capacity(from.len().max(to.len()));
        for index in 0..from.len().max(to.len()) {
            let (a, b) = match (from.get(index), to.get(index)) {
                (Some(a), Some(b)) => (a.clone(), b.clone()),
                (Some(a), None) => (a.clone(), a.identity()),
                (None, b) => (b?.identity(), b?.clone()),
            };
            if let Some(function) = a.combine(&b, Weights::between(progress)) {
                result.push(function);
            } else if a.shares_primitive(&b) {
                result.push(as_matrices(&[a], &[b], progress)?);
            } else {
                result.push(as_matrices(&from[index..], &to[index..], progress)?);
                break;
            }
        }
        Some(result.into_iter().collect())
    }

    /// The neutral element for addition: every argument 0, even that of `scale` (§8.2).
    pub fn neutral(&self) -> Self {
        let neutral = |f: &Function| f.combine(f, Weights(0.0, 0.0)).unwrap_or_else(|| f.identity());
        self.functions().iter().map(neutral).collect()
    }

    /// This list with `times` of another added, as `from` with `by` and `accumulate` need. Arguments add where the
    /// functions match, as those of `<animateTransform>` do. Other lists can only be post-multiplied.
    pub fn accumulate(&self, step: &Self, times: u64) -> Self {
        let pairs = self.functions().iter().zip(step.functions());
        let sum = pairs.map(|(a, b)| a.combine(b, Weights(1.0, times as f64))).collect::<Option<Self>>();
        match sum {
            Some(sum) if self.functions().len() == step.functions().len() => sum,
            _ if times == 1 => self.then(step),
            _ => self.then(&Function::matrix_of(power(step.matrix(Size::ZERO), times)).into()),
        }
    }

    /// Accumulation as CSS has it, which counts from the identity: `scale(2)` and `scale(2)` make `scale(3)`.
    pub fn accumulate_css(&self, other: &Self) -> Self {
        let (own, added) = (self.functions(), other.functions());
        let sum = |index: usize| match (own.get(index), added.get(index)) {
            (Some(a), Some(b)) => a.combine(b, Weights(1.0, 1.0))?.combine(&b.identity(), Weights(1.0, -1.0)),
            (a, b) => a.or(b).cloned(),
        };
        (0..own.len().max(added.len())).map(sum).collect::<Option<_>>().unwrap_or_else(|| self.then(other))
    }

    /// The distance that paces `<animateTransform>` (SVG 1.1 §19.2.14). It exists only between like functions.
    pub fn distance(&self, other: &Self) -> Option<f64> {
        let ([a], [b]) = (self.functions(), other.functions()) else { return None };
        Some(match (a, b) {
            (Function::Scale(_, a), Function::Scale(_, b)) => a.distance(*b),
            _ => match a.combine(b, Weights(1.0, -1.0))? {
                Function::Translate(_, offset) => DVec3::from(offset.map(|length| length.of(100.0))).length(),
                Function::Rotate(_, _, degrees) | Function::RotateAbout(degrees, ..) => degrees.abs(),
                Function::Skew(_, x, y) => x.hypot(y),
                _ => return None,
            },
        })
    }
}

fn as_matrices(from: &[Function], to: &[Function], progress: f64) -> Option<Function> {
    let matrix = decompose::interpolate(&product(from, Size::ZERO), &product(to, Size::ZERO), progress)?;
    Some(if from.iter().chain(to).any(Function::has_percentage) {
        Function::Blend(Box::new((from.iter().cloned().collect(), to.iter().cloned().collect(), progress)))
    } else {
        Function::matrix_of(matrix)
    })
}

fn power(matrix: DMat4, exponent: u64) -> DMat4 {
    match exponent {
        0 => DMat4::IDENTITY,
        even if even % 2 == 0 => power(matrix * matrix, even / 2),
        odd => matrix * power(matrix * matrix, odd / 2),
    }
}

impl Function {
    /// The identity that pads the shorter of two lists (§11).
    /// This is not the neutral element for addition: that is `scale(0)`, and this is `scale(1)`.
    fn identity(&self) -> Self {
        match self {
            Self::Scale(axes, _) => Self::Scale(*axes, DVec3::ONE),
            Self::RotateAbout(_, x, y) => Self::RotateAbout(0.0, *x, *y),
            _ => self.combine(self, Weights(0.0, 0.0)).unwrap_or_else(|| Self::matrix_of(DMat4::IDENTITY)),
        }
    }

    /// Whether two functions pair up (§11) even though their arguments cannot be combined one by one.
    fn shares_primitive(&self, other: &Self) -> bool {
        matches!(
            (self, other),
            (Self::Matrix(..) | Self::Blend(_), Self::Matrix(..) | Self::Blend(_))
                | (Self::Rotate(..), Self::Rotate(..))
        )
    }

    /// A linear combination of the arguments of two functions, in their common primitive (§12).
    fn combine(&self, other: &Self, weights: Weights) -> Option<Self> {
        let about = |function: &Self| match *function {
            Self::RotateAbout(degrees, x, y) => Some([degrees, x, y]),
            Self::Rotate(Axes::One, _, degrees) => Some([degrees, 0.0, 0.0]),
            _ => None,
        };
        Some(match (self, other) {
            (Self::Translate(p, a), Self::Translate(q, b)) => {
                Self::Translate(p.common(*q), std::array::from_fn(|i| a[i].combine(b[i], weights)))
            }
            (Self::Scale(p, a), Self::Scale(q, b)) => {
                let axes = p.common(*q);
                let scaled = if axes == Axes::One { Axes::Two } else { axes }.written();
                let factor = |i: usize| if scaled.contains(&i) { weights.of(a[i], b[i]) } else { 1.0 };
                Self::Scale(axes, DVec3::new(factor(0), factor(1), factor(2)))
            }
            (Self::Rotate(p, u, a), Self::Rotate(q, v, b)) => {
                // A turn through no angle is about any axis, so it takes the other's.
                let axis = match () {
                    () if u.normalize_or_zero().abs_diff_eq(v.normalize_or_zero(), 1e-9) || *b == 0.0 => u,
                    () if *a == 0.0 => v,
                    () => return None,
                };
                Self::Rotate(if p == q { *p } else { Axes::Three }, *axis, weights.of(*a, *b))
            }
            // `skewX`, `skewY` and `skew` have no common primitive.
            (Self::Skew(p, ax, ay), Self::Skew(q, bx, by))
                if p == q || [p, q].iter().all(|axes| matches!(axes, Axes::One | Axes::Two)) =>
            {
                Self::Skew(p.common(*q), weights.of(*ax, *bx), weights.of(*ay, *by))
            }
            (Self::Perspective(a), Self::Perspective(b)) => Self::Perspective(weights.of(*a, *b)),
            _ => {
                let (a, b) = (about(self)?, about(other)?);
                Self::RotateAbout(weights.of(a[0], b[0]), weights.of(a[1], b[1]), weights.of(a[2], b[2]))
            }
        })
    }
}
