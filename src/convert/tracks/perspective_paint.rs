//! Gradients in perspective, which no format has. Flat ones stand in for them where that cannot be seen.

use std::sync::Arc;

use kurbo::{Affine, Point, Rect, Vec2};

use super::gradient::{corners_of, offset_along, stops_in_srgb};
use crate::css::value::SpreadMethod;
use crate::geometry::transform::Homography;
use crate::scene::{Gradient, GradientGeometry};

/// How far the stand-in's colour may be off, which is 6 levels of 255.
const MAX_ERROR: f64 = 6.0 / 255.0;

/// The colours are compared on a grid with this many gaps each way.
const GRID_GAPS: u8 = 6;

/// Where one gradient will not do, a linear one is drawn as this many strips.
const STRIPS: u8 = 8;

/// Each strip reaches this share of its width under the next, so that no seam shows.
const STRIP_OVERLAP: f64 = 0.25;

/// A gradient on the screen that paints a parallelogram of the plane as one in that plane would.
pub fn projected_gradient(
    gradient: &Gradient,
    view: Homography,
    corners: [Point; 4],
) -> Option<Arc<Gradient>> {
    if gradient.spread != SpreadMethod::Pad {
        return None;
    }

    let centre = corners[0].midpoint(corners[2]);
    let stand_in = match gradient.geometry {
        GradientGeometry::Linear { .. } => foreshortened(gradient, view, centre)?,
        GradientGeometry::Radial { outer, .. } => Gradient {
            transform: view.tangent(gradient.transform * outer.center)? * gradient.transform,
            ..gradient.clone()
        },
        GradientGeometry::Sweep { .. } => return None,
    };

    let [own_stops, other_stops] = [gradient, &stand_in].map(stops_in_srgb);
    let shares = || (0..=GRID_GAPS).map(|step| f64::from(step) / f64::from(GRID_GAPS));
    for (across, down) in shares().flat_map(|across| shares().map(move |down| (across, down))) {
        let [top, bottom] = [(0, 1), (3, 2)].map(|(a, b)| corners[a].lerp(corners[b], across));
        let point = top.lerp(bottom, down);

        let own = color_at(&own_stops, offset_at(gradient, point)?);
        let other = color_at(&other_stops, offset_at(&stand_in, view.map(point)?)?);
        if own
            .iter()
            .zip(other)
            .any(|(a, b)| (a - b).abs() > MAX_ERROR)
        {
            return None;
        }
    }
    Some(Arc::new(stand_in))
}

/// Parallelograms that cover some bounds, each along a linear gradient's lines of equal colour.
pub fn strips(gradient: &Gradient, bounds: Rect) -> Option<Vec<[Point; 4]>> {
    let GradientGeometry::Linear { start, end } = gradient.geometry else {
        return None;
    };
    let axis = end - start;
    let from_axes =
        gradient.transform * Affine::new([axis.x, axis.y, -axis.y, axis.x, start.x, start.y]);
    let whole = from_axes.inverse().transform_rect_bbox(bounds);

    let is_opaque = gradient.stops.iter().all(|(_, color)| color.alpha() == 1.0);
    let width = whole.width() / f64::from(STRIPS);
    let reach = width * (1.0 + f64::from(is_opaque) * STRIP_OVERLAP);

    let strip = |number| {
        let left = whole.x0 + width * f64::from(number);
        let rect = Rect::new(left, whole.y0, whole.x1.min(left + reach), whole.y1);
        corners_of(rect).map(|corner| from_axes * corner)
    };
    Some((0..STRIPS).map(strip).collect())
}

/// A linear gradient that is right all along the steepest line through a point.
fn foreshortened(gradient: &Gradient, view: Homography, centre: Point) -> Option<Gradient> {
    let GradientGeometry::Linear { start, end } = gradient.geometry else {
        return None;
    };
    let to_screen = view.after(gradient.transform);
    let centre = gradient.transform.inverse() * centre;

    // The direction in the gradient's plane that is seen square to the line of equal colour.
    let tangent = to_screen.tangent(centre)?;
    let seen_centre = tangent * centre;
    let level = tangent * (centre + (end - start).turn_90()) - seen_centre;
    let steepest: Vec2 = tangent.inverse() * (seen_centre + level.turn_90()) - centre;

    let offset_of = |point| offset_along(start, end, point);
    let rate = offset_of(centre + steepest) - offset_of(centre);
    let seen_at = |offset: f32| {
        to_screen.map(centre + steepest * ((f64::from(offset) - offset_of(centre)) / rate))
    };
    let (from, to) = (seen_at(0.0)?, seen_at(1.0)?);

    // A stop in the middle of each ramp follows its foreshortening.
    let mut stops = vec![gradient.stops[0]];
    for [(a, first), (b, second)] in gradient.stops.array_windows() {
        stops.extend([
            (a.midpoint(*b), first.interpolate(*second, 0.5)),
            (*b, *second),
        ]);
    }
    for (offset, _) in &mut stops {
        *offset = offset_along(from, to, seen_at(*offset)?) as f32;
    }

    (from.is_finite() && to.is_finite() && from != to).then_some(Gradient {
        geometry: GradientGeometry::Linear {
            start: from,
            end: to,
        },
        stops,
        transform: Affine::IDENTITY,
        ..*gradient
    })
}

/// `None` for a gradient whose offsets are not worked out here.
fn offset_at(gradient: &Gradient, point: Point) -> Option<f64> {
    let point = gradient.transform.inverse() * point;
    match gradient.geometry {
        GradientGeometry::Linear { start, end } => Some(offset_along(start, end, point)),
        GradientGeometry::Radial { focal, outer } if focal.center == outer.center => {
            Some((point.distance(outer.center) - focal.radius) / (outer.radius - focal.radius))
        }
        _ => None,
    }
    .filter(|offset| offset.is_finite())
}

fn color_at(stops: &[[f64; 5]], offset: f64) -> [f64; 4] {
    let next = stops.partition_point(|stop| stop[0] <= offset);
    let (from, to) = (
        stops[next.saturating_sub(1)],
        stops[next.min(stops.len() - 1)],
    );
    let share = ((offset - from[0]) / (to[0] - from[0]).max(1e-12)).clamp(0.0, 1.0);
    [1, 2, 3, 4].map(|channel| from[channel] + (to[channel] - from[channel]) * share)
}
