//! Interpolation, addition and distance of transform lists (§8, §11 and §12).

use glam::{DMat4, DVec3};
use kurbo::Size;

use super::decompose;
use super::function::{Axes, DeferredMix, TransformFunction, product};
use super::list::TransformList;
use crate::base::syntax::Weights;

/// Unit vectors this close are the same axis.
const SAME_AXIS: f64 = 1e-9;

impl TransformList {
    /// §11. `None` means that a matrix is singular, and the animation must be discrete.
    pub fn interpolate(&self, to: &Self, progress: f64) -> Option<Self> {
        let [from, to] = [self, to].map(Self::functions);
        let weights = Weights::between(progress);

        // Nearly every animation is of one function, which needs no list to be built up.
        if let ([a], [b]) = (from, to)
            && let Some(function) = combine(a, b, weights)
        {
            return Some(function.into());
        }

        let mut result = Vec::new();
        for index in 0..from.len().max(to.len()) {
            let (a, b) = match (from.get(index), to.get(index)) {
                (Some(a), Some(b)) => (a.clone(), b.clone()),
                (Some(a), None) => (a.clone(), identity(a)),
                (None, b) => (identity(b?), b?.clone()),
            };

            if let Some(function) = combine(&a, &b, weights) {
                result.push(function);
            } else if share_primitive(&a, &b) {
                result.push(interpolate_as_matrices(&[a], &[b], progress)?);
            } else {
                // From the first pair that does not match, all the rest is one matrix.
                result.push(interpolate_as_matrices(
                    &from[index..],
                    &to[index..],
                    progress,
                )?);
                break;
            }
        }
        Some(result.into_iter().collect())
    }

    /// The neutral element for addition: every argument 0, even that of `scale` (§8.2).
    pub fn neutral(&self) -> Self {
        let neutral = |function| {
            combine(function, function, Weights::ZERO).unwrap_or_else(|| identity(function))
        };
        self.functions().iter().map(neutral).collect()
    }

    /// This list with `times` of another added, as `from` with `by` and `accumulate` need.
    /// Arguments add where the functions match, as those of `<animateTransform>` do. Other lists
    /// can only be post-multiplied.
    pub fn accumulate(&self, step: &Self, times: u64) -> Self {
        let pairs = self.functions().iter().zip(step.functions());
        let sum: Option<Self> = pairs
            .map(|(a, b)| combine(a, b, Weights(1.0, times as f64)))
            .collect();

        match sum {
            Some(sum) if self.functions().len() == step.functions().len() => sum,
            _ if times == 1 => self.then(step),
            _ => {
                let repeated = power(step.matrix(Size::ZERO), times);
                self.then(&TransformFunction::matrix_of(repeated).into())
            }
        }
    }

    /// Accumulation as CSS Transforms 2 §15 has it, which counts from the identity: `scale(2)` and
    /// `scale(2)` make `scale(3)`.
    pub fn accumulate_css(&self, other: &Self) -> Self {
        let [own, added] = [self, other].map(Self::functions);
        let sum_at = |index: usize| match (own.get(index), added.get(index)) {
            (Some(a), Some(b)) => combine(
                &combine(a, b, Weights::SUM)?,
                &identity(b),
                Weights::DIFFERENCE,
            ),
            (a, b) => a.or(b).cloned(),
        };

        // From the first pair that does not match, the rest are taken as two matrices.
        let length = own.len().max(added.len());
        let mut sum: Vec<TransformFunction> = (0..length).map_while(sum_at).collect();
        if sum.len() < length {
            let [own, added] = [own, added].map(|list| &list[sum.len()..]);
            sum.extend(accumulate_as_matrices(own, added));
        }
        sum.into_iter().collect()
    }

    /// The distance that paces `<animateTransform>` (SVG 1.1 §19.2.14). It exists only between like
    /// functions.
    pub fn distance(&self, other: &Self) -> Option<f64> {
        use TransformFunction::{Rotate, RotateAbout, Scale, Skew, Translate};

        let ([a], [b]) = (self.functions(), other.functions()) else {
            return None;
        };
        if let (Scale(_, a), Scale(_, b)) = (a, b) {
            return Some(a.distance(*b));
        }

        match combine(a, b, Weights::DIFFERENCE)? {
            // The reference box is not known yet, so a percent counts as a pixel.
            Translate(_, offset) => {
                Some(DVec3::from(offset.map(|length| length.of(100.0))).length())
            }
            Rotate(_, _, degrees) | RotateAbout(degrees, ..) => Some(degrees.abs()),
            Skew(_, x, y) => Some(x.hypot(y)),
            _ => None,
        }
    }
}

/// §13.
fn interpolate_as_matrices(
    from: &[TransformFunction],
    to: &[TransformFunction],
    progress: f64,
) -> Option<TransformFunction> {
    // Percentages only translate, so any box shows whether the matrices are singular.
    let matrix = decompose::interpolate(
        &product(from, Size::ZERO),
        &product(to, Size::ZERO),
        progress,
    )?;

    if from.iter().chain(to).any(TransformFunction::has_percentage) {
        let mix = DeferredMix {
            from: from.to_vec(),
            to: to.to_vec(),
            progress,
        };
        return Some(TransformFunction::Mix(Box::new(mix)));
    }
    Some(TransformFunction::matrix_of(matrix))
}

/// CSS Transforms 2 §15. If either matrix is singular, the second replaces the first.
fn accumulate_as_matrices(
    own: &[TransformFunction],
    added: &[TransformFunction],
) -> Vec<TransformFunction> {
    // A percentage has no matrix until the reference box is known.
    if own
        .iter()
        .chain(added)
        .any(TransformFunction::has_percentage)
    {
        return [own, added].concat();
    }

    match decompose::accumulate(&product(own, Size::ZERO), &product(added, Size::ZERO)) {
        Some(matrix) => vec![TransformFunction::matrix_of(matrix)],
        None => added.to_vec(),
    }
}

fn power(matrix: DMat4, exponent: u64) -> DMat4 {
    match exponent {
        0 => DMat4::IDENTITY,
        even if even % 2 == 0 => power(matrix * matrix, even / 2),
        odd => matrix * power(matrix * matrix, odd / 2),
    }
}

/// The identity that pads the shorter of two lists (§11).
/// This is not the neutral element for addition: that is `scale(0)`, and this is `scale(1)`.
fn identity(function: &TransformFunction) -> TransformFunction {
    use TransformFunction::{RotateAbout, Scale};

    match function {
        Scale(axes, _) => Scale(*axes, DVec3::ONE),
        RotateAbout(_, x, y) => RotateAbout(0.0, *x, *y),
        _ => combine(function, function, Weights::ZERO)
            .unwrap_or_else(|| TransformFunction::matrix_of(DMat4::IDENTITY)),
    }
}

/// Whether two functions pair up (§11) even though their arguments cannot be combined one by one.
fn share_primitive(a: &TransformFunction, b: &TransformFunction) -> bool {
    use TransformFunction::{Matrix, Mix, Rotate};

    matches!(
        (a, b),
        (Matrix(..) | Mix(_), Matrix(..) | Mix(_)) | (Rotate(..), Rotate(..))
    )
}

/// A linear combination of the arguments of two functions, in their common primitive (§12).
fn combine(
    first: &TransformFunction,
    second: &TransformFunction,
    weights: Weights,
) -> Option<TransformFunction> {
    use TransformFunction::{Perspective, Rotate, RotateAbout, Scale, Skew, Translate};

    Some(match (first, second) {
        (Translate(a_axes, a), Translate(b_axes, b)) => {
            let offset = std::array::from_fn(|i| a[i].combine(&b[i], weights));
            Translate(a_axes.common(*b_axes), offset)
        }
        (Scale(a_axes, a), Scale(b_axes, b)) => {
            let axes = a_axes.common(*b_axes);
            let scaled = if axes == Axes::One { Axes::Two } else { axes };

            let mut factors = DVec3::ONE;
            for i in scaled.written() {
                factors[i] = weights.of(a[i], b[i]);
            }
            Scale(axes, factors)
        }
        (Rotate(a_axes, a_axis, a), Rotate(b_axes, b_axis, b)) => {
            let same_axis = a_axis
                .normalize_or_zero()
                .abs_diff_eq(b_axis.normalize_or_zero(), SAME_AXIS);

            // A turn through no angle is about any axis, so it takes the other's.
            let axis = if same_axis || *b == 0.0 {
                a_axis
            } else if *a == 0.0 {
                b_axis
            } else {
                return None;
            };
            let axes = if a_axes == b_axes {
                *a_axes
            } else {
                Axes::Three
            };
            Rotate(axes, *axis, weights.of(*a, *b))
        }
        (Skew(a_axes, ax, ay), Skew(b_axes, bx, by)) => {
            // `skewX`, `skewY` and `skew` have no common primitive.
            if a_axes.suffix() != b_axes.suffix() {
                return None;
            }
            Skew(
                a_axes.common(*b_axes),
                weights.of(*ax, *bx),
                weights.of(*ay, *by),
            )
        }
        (Perspective(a), Perspective(b)) => Perspective(weights.of(*a, *b)),
        _ => {
            let a = angle_and_centre(first)?;
            let b = angle_and_centre(second)?;
            let [degrees, x, y] = std::array::from_fn(|i| weights.of(a[i], b[i]));
            RotateAbout(degrees, x, y)
        }
    })
}

/// The arguments of a `rotate()`, as its three-value form has them.
fn angle_and_centre(function: &TransformFunction) -> Option<[f64; 3]> {
    match *function {
        TransformFunction::RotateAbout(degrees, x, y) => Some([degrees, x, y]),
        TransformFunction::Rotate(Axes::One, _, degrees) => Some([degrees, 0.0, 0.0]),
        _ => None,
    }
}
