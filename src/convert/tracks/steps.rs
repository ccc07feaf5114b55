//! From a series of matrices to functions whose arguments can be interpolated.
//!
//! A matrix can be taken apart in many ways. Each way that an author is likely to have used is tried,
//! and the one with the fewest keyframes wins.

use std::f64::consts::PI;

use kurbo::{Affine, Point, Rect, Vec2};

use super::figure::largest_shift;
use super::fit::Fitter;
use super::series::Series;
use super::track::KeyTrack;

/// A step is as much to write as this many keyframes.
const KEYS_PER_STEP: usize = 3;

/// The tangent of a steeper skew is too touchy to interpolate.
const MAX_SKEW_DEGREES: f64 = 80.0;

/// A vector that is shorter than this has no direction.
const NO_LENGTH: f64 = 1e-9;

/// How much an argument moves the picture is measured at about so many of the moments.
const LEVER_SAMPLES: usize = 128;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StepKind {
    Translate,
    TranslateX,
    TranslateY,
    /// In degrees, and perhaps with the x and the y of a centre.
    Rotate,
    SkewX,
    SkewY,
    Scale,
}

/// One function of a transform list.
#[derive(Clone, Debug)]
pub struct TransformStep {
    pub kind: StepKind,
    pub track: KeyTrack,
}

/// A function, with its arguments at each of some moments.
#[derive(Clone)]
pub struct StepRows {
    pub kind: StepKind,
    pub rows: Vec<Vec<f64>>,
}

impl StepKind {
    pub fn matrix(self, arguments: &[f64]) -> Affine {
        let tangent = |degrees: f64| degrees.to_radians().tan();
        match (self, arguments) {
            (Self::Translate, &[x, y]) => Affine::translate((x, y)),
            (Self::TranslateX, &[x]) => Affine::translate((x, 0.0)),
            (Self::TranslateY, &[y]) => Affine::translate((0.0, y)),
            (Self::Rotate, &[degrees]) => Affine::rotate(degrees.to_radians()),
            (Self::Rotate, &[degrees, x, y]) => Affine::rotate_about(degrees.to_radians(), (x, y)),
            (Self::SkewX, &[degrees]) => Affine::skew(tangent(degrees), 0.0),
            (Self::SkewY, &[degrees]) => Affine::skew(0.0, tangent(degrees)),
            (Self::Scale, &[x, y]) => Affine::scale_non_uniform(x, y),
            _ => unreachable!("a step is made with the arguments that its kind takes"),
        }
    }
}

pub fn product_at_start(steps: &[TransformStep]) -> Affine {
    let matrices = steps
        .iter()
        .map(|step| step.kind.matrix(step.track.first()));
    matrices.fold(Affine::IDENTITY, |a, b| a * b)
}

/// Steps that put no point of some bounds further than a tolerance from where the matrices do.
pub fn fit_matrices(
    fitter: Fitter,
    matrices: &Series,
    bounds: Rect,
    tolerance: f64,
) -> Vec<TransformStep> {
    let indices: Vec<usize> = matrices.entries.iter().map(|(index, _)| *index).collect();
    let matrices: Vec<Affine> = (matrices.entries.iter())
        .map(|(_, numbers)| Affine::new(std::array::from_fn(|at| numbers[at])))
        .collect();
    if matrices.iter().all(|matrix| *matrix == Affine::IDENTITY) {
        return Vec::new();
    }

    let jumps: Vec<bool> = (indices.iter())
        .map(|index| fitter.points[*index].follows_instant)
        .collect();
    let seconds: Vec<f64> = (indices.iter())
        .map(|index| fitter.points[*index].seconds)
        .collect();

    let mut candidates = Vec::new();
    for anchor in [Some(Point::ZERO), pivot(&matrices, &seconds)]
        .into_iter()
        .flatten()
    {
        let positions = matrices.iter().map(|matrix| *matrix * anchor);
        let positions: Vec<Point> = positions.collect();
        let rows_of = |kind, row: fn(&Point) -> Vec<f64>| StepRows {
            kind,
            rows: positions.iter().map(row).collect(),
        };
        let joint = vec![rows_of(StepKind::Translate, |at| vec![at.x, at.y])];
        let split = vec![
            rows_of(StepKind::TranslateX, |at| vec![at.x]),
            rows_of(StepKind::TranslateY, |at| vec![at.y]),
        ];
        let to_anchor = StepRows {
            kind: StepKind::Translate,
            rows: vec![vec![-anchor.x, -anchor.y]; matrices.len()],
        };

        for linear in linear_parts(&matrices, &jumps) {
            for position in [&joint, &split] {
                let parts = [position, &linear, std::slice::from_ref(&to_anchor)].concat();
                let steps = fit_steps(fitter, &indices, &parts, bounds, tolerance);

                // Where one keyframe follows another exactly, splitting has nothing to gain.
                let is_plain = steps.iter().all(|step| step.track.keys.len() <= 2);
                candidates.push(steps);
                if is_plain {
                    break;
                }
            }
        }
    }

    let cost = |step: &TransformStep| KEYS_PER_STEP + step.track.keys.len();
    let cheapest =
        (candidates.into_iter()).min_by_key(|steps| steps.iter().map(cost).sum::<usize>());
    cheapest.unwrap_or_default()
}

/// Fits each function's arguments, whose rows are for the points with some indices. Those that do
/// nothing are left out.
pub fn fit_steps(
    fitter: Fitter,
    indices: &[usize],
    parts: &[StepRows],
    bounds: Rect,
    tolerance: f64,
) -> Vec<TransformStep> {
    let series_of = |part: &StepRows| {
        let mut series = Series::default();
        for (index, row) in indices.iter().zip(&part.rows) {
            series.record(*index, row);
        }
        series
    };
    let all_series: Vec<Series> = parts.iter().map(series_of).collect();
    let moving = all_series.iter().filter(|series| series.changes()).count();

    let mut steps = Vec::new();
    for (place, (part, series)) in parts.iter().zip(&all_series).enumerate() {
        let share = tolerance / moving.max(1) as f64;
        let track = fitter.fit(series, share / lever(parts, place, bounds));

        let identity: &[f64] = match part.kind {
            StepKind::Scale => &[1.0, 1.0],
            _ => &[0.0; 3][..track.first().len()],
        };
        if !track.is_always(identity) {
            steps.push(TransformStep {
                kind: part.kind,
                track,
            });
        }
    }
    steps
}

/// The furthest that any point moves when every argument of one function is off by one.
fn lever(parts: &[StepRows], place: usize, bounds: Rect) -> f64 {
    const NUDGE: f64 = 1e-4;
    /// Keeps some decimals for what is squashed to nothing whenever it is measured.
    const MIN_LEVER: f64 = 0.01;

    let count = parts[place].rows.len();
    let mut longest = MIN_LEVER;
    for row in (0..count).step_by(1 + count / LEVER_SAMPLES) {
        let product = |parts: &[StepRows]| {
            let matrices = parts.iter().map(|part| part.kind.matrix(&part.rows[row]));
            matrices.fold(Affine::IDENTITY, |a, b| a * b)
        };
        let (before, after) = (product(&parts[..place]), product(&parts[place + 1..]));
        let with = |arguments: &[f64]| before * parts[place].kind.matrix(arguments) * after;

        let arguments = &parts[place].rows[row];
        let shift_for = |at: usize| {
            let mut nudged = arguments.clone();
            nudged[at] += NUDGE;
            largest_shift(with(arguments), with(&nudged), bounds) / NUDGE
        };
        longest = longest.max((0..arguments.len()).map(shift_for).sum());
    }
    longest
}

/// The point that the matrices move most evenly, which is the centre of a turning or a growing.
fn pivot(matrices: &[Affine], seconds: &[f64]) -> Option<Point> {
    // Least squares, on how far each matrix is from a mix of its neighbours.
    let [mut xx, mut xy, mut yy, mut xr, mut yr] = [0.0; 5];
    for (three, [start, now, end]) in matrices.array_windows::<3>().zip(seconds.array_windows()) {
        if start == now || now == end {
            continue;
        }
        let share = (now - start) / (end - start);
        let [from, middle, to] = three.map(Affine::as_coeffs);
        let [x, y, rest] = [0, 2, 4].map(|column| {
            let off = |at: usize| middle[at] - from[at] - (to[at] - from[at]) * share;
            Vec2::new(off(column), off(column + 1))
        });

        xx += x.dot(x);
        xy += x.dot(y);
        yy += y.dot(y);
        xr -= x.dot(rest);
        yr -= y.dot(rest);
    }

    // Where only one axis is scaled, this picks the point of its line that is nearest the origin.
    let ridge = 1e-12 * (xx + yy);
    let (xx, yy) = (xx + ridge, yy + ridge);
    let pivot = Vec2::new(xr * yy - yr * xy, yr * xx - xr * xy) / (xx * yy - xy * xy);
    let pivot = (pivot * 1e4).round() / 1e4;
    (xx + yy > 1e-18 && pivot.is_finite() && pivot != Vec2::ZERO).then(|| pivot.to_point())
}

/// The ways to write the matrices without their translations.
fn linear_parts(matrices: &[Affine], jumps: &[bool]) -> Vec<Vec<StepRows>> {
    let coefficients: Vec<[f64; 6]> = matrices.iter().map(|it| it.as_coeffs()).collect();
    let polar_of = |vector: fn(&[f64; 6]) -> Vec2| polar(coefficients.iter().map(vector), jumps);
    let part = |kind| StepRows {
        kind,
        rows: Vec::new(),
    };
    let mut ways = Vec::new();

    // Turned, skewed and scaled, in the order that Lottie and CSS have.
    let [mut turn, mut skew, mut scale] =
        [StepKind::Rotate, StepKind::SkewX, StepKind::Scale].map(part);
    let x_axes = polar_of(|[a, b, ..]| Vec2::new(*a, *b));
    for ((length, angle), [_, _, c, d, ..]) in x_axes.into_iter().zip(&coefficients) {
        let y_axis = Affine::rotate(-angle) * Point::new(*c, *d);
        let is_skewed = y_axis.x.abs() > NO_LENGTH * (1.0 + y_axis.y.abs());
        let slant = if is_skewed { y_axis.x / y_axis.y } else { 0.0 };

        turn.rows.push(vec![angle.to_degrees()]);
        skew.rows.push(vec![slant.atan().to_degrees()]);
        scale.rows.push(vec![length, y_axis.y]);
    }
    let steepest = skew.rows.iter().fold(0.0, |a, row| row[0].abs().max(a));
    if steepest <= MAX_SKEW_DEGREES {
        ways.push(vec![turn, skew, scale]);
    }
    if steepest == 0.0 {
        return ways;
    }

    // Scaled between two turns, which is the singular value decomposition. Any matrix has one.
    let [mut outer, mut scale, mut inner] =
        [StepKind::Rotate, StepKind::Scale, StepKind::Rotate].map(part);
    let turns = polar_of(|[a, b, c, d, ..]| Vec2::new(a + d, b - c) / 2.0);
    let mirrors = polar_of(|[a, b, c, d, ..]| Vec2::new(a - d, b + c) / 2.0);
    for ((even, sum), (uneven, difference)) in turns.into_iter().zip(mirrors) {
        outer.rows.push(vec![(sum + difference).to_degrees() / 2.0]);
        scale.rows.push(vec![even + uneven, even - uneven]);
        inner.rows.push(vec![(sum - difference).to_degrees() / 2.0]);
    }
    ways.push(vec![outer, scale, inner]);
    ways
}

/// Each vector's length and angle. The angle never leaps, so a length may pass through zero.
fn polar(vectors: impl Iterator<Item = Vec2> + Clone, jumps: &[bool]) -> Vec<(f64, f64)> {
    let has_direction = |vector: &Vec2| vector.hypot() > NO_LENGTH;
    let first = vectors.clone().find(has_direction);
    let mut angle = first.map_or(0.0, Vec2::atan2);

    let mut all = Vec::new();
    for (vector, is_jump) in vectors.zip(jumps) {
        if has_direction(&vector) {
            let change = vector.atan2() - angle;
            let is_reversal = change.sin().abs() < NO_LENGTH;
            let period = if *is_jump && !is_reversal {
                2.0 * PI
            } else {
                PI
            };
            angle += change - period * (change / period).round();
        }
        all.push((vector.dot(Vec2::from_angle(angle)), angle));
    }
    all
}
