//! A CSS gradient in a box (CSS Images 4 §3).

use std::f64::consts::SQRT_2;
use std::sync::Arc;

use kurbo::{Affine, Circle, Point, Size, Vec2};

use crate::base::syntax::{Length, position_stops};
use crate::css::value::{
    CssColor, CssGradient, GradientShape, GradientStop, RadialExtent, RadialSize, SpreadMethod,
};
use crate::scene::tree::{Gradient, GradientGeometry, Paint, PaintSource};

/// The painter goes straight from each stop's channels to the next's. Any other way between two
/// stops is followed in this many straight steps.
const STEPS_PER_CURVE: usize = 16;

/// Stops that are all at one position are taken to be this far apart.
const MIN_EXTENT: f64 = 1e-4;

/// A radius of nothing is drawn as one this small (§3.2.3).
const MIN_RADIUS: f64 = 1e-3;

type ColorStops = Vec<(f64, CssColor)>;

/// The box is at the origin.
pub fn gradient_paint(
    gradient: &CssGradient,
    size: Size,
    current_color: CssColor,
) -> Option<Paint> {
    let (transform, line_length) = gradient_space(&gradient.shape, size);
    let mut stops = color_stops(gradient, line_length, current_color)?;
    if matches!(gradient.shape, GradientShape::Radial { .. }) {
        start_at_zero_or_later(&mut stops, gradient.is_repeating);
    }

    let (first, _) = *stops.first()?;
    let (last, last_color) = *stops.last()?;
    if stops.len() == 1 || gradient.is_repeating && last - first < MIN_EXTENT {
        return Some(Paint::solid(last_color));
    }
    let last = last.max(first + MIN_EXTENT);

    let geometry = match gradient.shape {
        GradientShape::Linear(_) | GradientShape::ToCorner(..) => GradientGeometry::Linear {
            start: Point::new(first, 0.0),
            end: Point::new(last, 0.0),
        },
        GradientShape::Radial { .. } => GradientGeometry::Radial {
            focal: Circle::new(Point::ZERO, first),
            outer: Circle::new(Point::ZERO, last),
        },
        GradientShape::Conic { .. } => GradientGeometry::Sweep {
            start: first * 360.0,
            end: last * 360.0,
        },
    };

    let stops = stops
        .into_iter()
        .map(|(position, color)| (((position - first) / (last - first)) as f32, color));
    let gradient = Gradient {
        geometry,
        stops: stops.collect(),
        spread: if gradient.is_repeating {
            SpreadMethod::Repeat
        } else {
            SpreadMethod::Pad
        },
        is_linear_rgb: false,
        transform,
    };
    transform
        .determinant()
        .is_normal()
        .then(|| Paint::opaque(PaintSource::Gradient(Arc::new(gradient))))
}

/// The transform from a space in which the gradient line goes from the origin to (1, 0), and that
/// line's length in pixels.
fn gradient_space(shape: &GradientShape, size: Size) -> (Affine, f64) {
    let place = |[x, y]: &[Length; 2]| Vec2::new(x.of(size.width), y.of(size.height));

    match shape {
        GradientShape::Linear(bearing) => {
            linear_space(Vec2::from_angle((bearing - 90.0).to_radians()), size)
        }
        // The line is square to the other diagonal.
        GradientShape::ToCorner(x, y) => {
            linear_space(Vec2::new(x * size.height, y * size.width).normalize(), size)
        }
        GradientShape::Radial {
            is_circle,
            size: extent,
            centre,
        } => {
            let radii = match extent {
                RadialSize::Radii(radii) => place(radii),
                RadialSize::Extent(extent) => radii_to(*extent, *is_circle, place(centre), size),
            };
            let [x, y] = [radii.x, radii.y].map(|radius| radius.max(MIN_RADIUS));
            (
                Affine::translate(place(centre)) * Affine::scale_non_uniform(x, y),
                x,
            )
        }
        GradientShape::Conic {
            from_degrees,
            centre,
        } => {
            let rotation = Affine::rotate((from_degrees - 90.0).to_radians());
            (Affine::translate(place(centre)) * rotation, 1.0)
        }
    }
}

/// §3.1.1.
fn linear_space(direction: Vec2, size: Size) -> (Affine, f64) {
    let length = (size.width * direction.x).abs() + (size.height * direction.y).abs();
    let line = direction * length;
    let start = size.to_rect().center() - line / 2.0;
    (
        Affine::new([line.x, line.y, -line.y, line.x, start.x, start.y]),
        length,
    )
}

/// §3.2.1.
fn radii_to(extent: RadialExtent, is_circle: bool, centre: Vec2, size: Size) -> Vec2 {
    use RadialExtent::{ClosestCorner, ClosestSide, FarthestCorner, FarthestSide};

    let choose = match extent {
        ClosestSide | ClosestCorner => f64::min,
        FarthestSide | FarthestCorner => f64::max,
    };
    let to_sides = Vec2::new(
        choose(centre.x.abs(), (size.width - centre.x).abs()),
        choose(centre.y.abs(), (size.height - centre.y).abs()),
    );

    match (extent, is_circle) {
        (ClosestSide | FarthestSide, true) => Vec2::splat(choose(to_sides.x, to_sides.y)),
        (ClosestSide | FarthestSide, false) => to_sides,
        (_, true) => Vec2::splat(to_sides.hypot()),
        (_, false) => to_sides * SQRT_2,
    }
}

/// §3.5.2 and §3.5.3.
fn color_stops(
    gradient: &CssGradient,
    line_length: f64,
    current_color: CssColor,
) -> Option<ColorStops> {
    let share = |position: &Length| position.of(line_length) / line_length;

    // A hint has no colour.
    let given = gradient.stops.iter().map(|stop| match stop {
        GradientStop::Color(color, position) => (
            position.as_ref().map(share),
            Some(color.unwrap_or(current_color)),
        ),
        GradientStop::Hint(position) => (Some(share(position)), None),
    });

    let mut stops = ColorStops::new();
    let mut hint = None;
    for (position, color) in position_stops(given.collect())? {
        let Some(color) = color else {
            hint = Some(position);
            continue;
        };
        if let Some(&previous) = stops.last() {
            stops.extend(stops_between(
                gradient,
                previous,
                hint.take(),
                (position, color),
            ));
        }
        stops.push((position, color));
    }
    stops
        .iter()
        .all(|(position, _)| position.is_finite())
        .then_some(stops)
}

fn stops_between(
    gradient: &CssGradient,
    (start, from): (f64, CssColor),
    hint: Option<f64>,
    (end, to): (f64, CssColor),
) -> ColorStops {
    let is_straight = hint.is_none() && gradient.method.is_none() && from.mixes_linearly_with(to);
    if is_straight || end <= start {
        return Vec::new();
    }

    let midpoint = hint.map_or(0.5, |hint| {
        ((hint - start) / (end - start)).clamp(MIN_EXTENT, 1.0 - MIN_EXTENT)
    });
    let exponent = midpoint.ln() / 0.5_f64.ln();

    // The ends are among the steps, since a clear one must have its neighbour's channels.
    let mut stops = Vec::new();
    for step in 0..=STEPS_PER_CURVE {
        let weight = step as f64 / STEPS_PER_CURVE as f64;
        let inside = weight.clamp(MIN_EXTENT, 1.0 - MIN_EXTENT);
        let color = match gradient.method {
            Some(method) => from.interpolate_in(to, inside, method),
            None => from.interpolate(to, inside),
        };
        stops.push((start + (end - start) * weight.powf(exponent), color));
    }
    stops
}

/// A radius cannot be negative.
fn start_at_zero_or_later(stops: &mut ColorStops, is_repeating: bool) {
    let [(first, _), .., (last, _)] = stops[..] else {
        return;
    };
    if first >= 0.0 {
        return;
    }

    if is_repeating && last > first {
        let shift = (-first / (last - first)).ceil() * (last - first);
        for (position, _) in stops {
            *position += shift;
        }
        return;
    }

    let negative = stops.partition_point(|(position, _)| *position < 0.0);
    let (start, from) = stops[negative - 1];
    let at_zero = stops.get(negative).map_or(from, |&(end, to)| {
        from.interpolate(to, start / (start - end))
    });
    stops.splice(..negative, [(0.0, at_zero)]);
}
