//! Gradients as every format has them: padded, in sRGB, and with no matrix of their own.

use kurbo::{Affine, Point, Rect, Vec2};

use super::figure::{FlatPaint, Quantity};
use crate::css::value::SpreadMethod;
use crate::scene::{Gradient, GradientGeometry};

/// A gradient that repeats is written out, up to this many stops.
const MAX_STOPS: usize = 128;

/// A ramp in linear light is written as this many in sRGB.
const RAMPS_FOR_LINEAR_LIGHT: u8 = 12;

/// An offset, then red, green, blue and alpha.
pub type FlatStop = [f64; 5];

pub struct FlatGradient {
    pub kind: FlatPaint,
    pub values: Vec<(Quantity, Vec<f64>)>,
    /// The matrix that the shape must be drawn through, if the gradient is an ellipse.
    pub squash: Option<Affine>,
}

/// `None` if no such gradient paints some bounds as this one does.
pub fn flatten_gradient(gradient: &Gradient, bounds: Rect) -> Option<FlatGradient> {
    let matrix = gradient.transform;
    let mut stops = stops_in_srgb(gradient);
    let corners = corners_of(bounds).map(|corner| matrix.inverse() * corner);

    match gradient.geometry {
        GradientGeometry::Linear { start, end } => {
            let offsets = corners.map(|corner| offset_along(start, end, corner));
            let [first, last] = unroll(&mut stops, gradient.spread, &offsets)?;

            // A matrix keeps the lines of equal colour parallel, but not square to the axis.
            let [from, to] = [first, last].map(|offset| matrix * start.lerp(end, offset));
            let across = (matrix * (start + (end - start).turn_90()) - matrix * start).normalize();
            let to = to - across * (to - from).dot(across);
            flat(
                FlatPaint::Linear(stops.len()),
                vec![from.x, from.y, to.x, to.y],
                &stops,
            )
        }
        GradientGeometry::Radial { focal, outer } => {
            let focus = focal.center - outer.center;
            let is_concentric = focus.hypot() < 1e-9 * outer.radius;
            let is_plain = focal.radius == 0.0 && gradient.spread == SpreadMethod::Pad;
            if !(is_concentric || is_plain)
                || focus.hypot() >= outer.radius
                || focal.radius >= outer.radius
            {
                return None;
            }

            let width = outer.radius - focal.radius;
            let offset_at = |distance: f64| (distance - focal.radius) / width;
            let mut offsets = corners
                .map(|it| offset_at(it.distance(outer.center)))
                .to_vec();
            offsets.push(offset_at(0.0));
            let [first, last] = unroll(&mut stops, gradient.spread, &offsets)?;

            let [inner, radius] = [first, last].map(|offset| focal.radius + offset * width);
            if inner < -1e-9 * radius {
                return None;
            }
            for stop in &mut stops {
                stop[0] = (inner + stop[0] * (radius - inner)) / radius;
            }
            radial(matrix, outer.center, radius, focus, &stops)
        }
        GradientGeometry::Sweep { .. } => None,
    }
}

fn radial(
    matrix: Affine,
    centre: Point,
    radius: f64,
    focus: Vec2,
    stops: &[FlatStop],
) -> Option<FlatGradient> {
    let [a, b, c, d, ..] = matrix.as_coeffs();
    let (x_axis, y_axis) = (Vec2::new(a, b), Vec2::new(c, d));
    let stretch = x_axis.hypot();
    let unevenness = (stretch - y_axis.hypot()).abs() + x_axis.dot(y_axis).abs() / stretch;

    // The squash keeps lengths about as they are, and so the same decimals serve.
    let squash = (unevenness > 1e-6 * stretch).then(|| matrix.pre_scale(stretch.recip()));
    let placement = squash.map_or(matrix, |_| Affine::scale(stretch));

    let [focus, centre] = [centre + focus, centre].map(|point| placement * point);
    let geometry = vec![centre.x, centre.y, radius * stretch, focus.x, focus.y];
    let flat = flat(FlatPaint::Radial(stops.len()), geometry, stops)?;
    Some(FlatGradient { squash, ..flat })
}

fn flat(kind: FlatPaint, geometry: Vec<f64>, stops: &[FlatStop]) -> Option<FlatGradient> {
    let is_finite = geometry.iter().all(|number| number.is_finite());
    is_finite.then(|| FlatGradient {
        kind,
        values: vec![
            (Quantity::Geometry, geometry),
            (Quantity::Stops, stops.concat()),
        ],
        squash: None,
    })
}

/// Repeats the stops until they cover some offsets. Returns what their 0 and their 1 then stand for.
fn unroll(stops: &mut Vec<FlatStop>, spread: SpreadMethod, offsets: &[f64]) -> Option<[f64; 2]> {
    if spread == SpreadMethod::Pad {
        return Some([0.0, 1.0]);
    }
    let first = offsets.iter().copied().fold(0.0, f64::min).floor();
    let last = offsets.iter().copied().fold(1.0, f64::max).ceil();

    let mut round = stops.clone();
    let at_offset = |[_, r, g, b, alpha]: FlatStop, offset| [offset, r, g, b, alpha];
    round.insert(0, at_offset(stops[0], 0.0));
    round.push(at_offset(stops[stops.len() - 1], 1.0));
    round.dedup();
    if (last - first) * round.len() as f64 > MAX_STOPS as f64 {
        return None;
    }

    stops.clear();
    for number in first as i32..last as i32 {
        let is_mirrored = spread == SpreadMethod::Reflect && number % 2 != 0;
        for place in 0..round.len() {
            let stop = round[if is_mirrored {
                round.len() - 1 - place
            } else {
                place
            }];
            let offset = if is_mirrored { 1.0 - stop[0] } else { stop[0] };
            stops.push(at_offset(
                stop,
                (f64::from(number) + offset - first) / (last - first),
            ));
        }
    }
    Some([first, last])
}

pub fn stops_in_srgb(gradient: &Gradient) -> Vec<FlatStop> {
    use color::{AlphaColor, LinearSrgb, Srgb};

    let mut stops: Vec<(f32, [f32; 4])> = Vec::new();
    for (offset, color) in &gradient.stops {
        let channels = color.clamped_channels();
        if let Some(&(last_offset, last)) = stops.last().filter(|_| gradient.is_linear_rgb) {
            let [from, to] =
                [last, channels].map(|it| AlphaColor::<Srgb>::new(it).convert::<LinearSrgb>());
            for step in 1..RAMPS_FOR_LINEAR_LIGHT {
                let share = f32::from(step) / f32::from(RAMPS_FOR_LINEAR_LIGHT);
                let between = (from * (1.0 - share) + to * share).convert::<Srgb>();
                stops.push((
                    last_offset + (offset - last_offset) * share,
                    between.components,
                ));
            }
        }
        stops.push((*offset, channels));
    }

    let as_numbers =
        |(offset, [r, g, b, alpha]): (f32, [f32; 4])| [offset, r, g, b, alpha].map(f64::from);
    stops.into_iter().map(as_numbers).collect()
}

/// The offset of a linear gradient at a point.
pub fn offset_along(start: Point, end: Point, point: Point) -> f64 {
    (point - start).dot(end - start) / (end - start).hypot2()
}

pub fn corners_of(Rect { x0, y0, x1, y1 }: Rect) -> [Point; 4] {
    [(x0, y0), (x1, y0), (x1, y1), (x0, y1)].map(Point::from)
}
