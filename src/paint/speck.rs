//! Draws crowds of tiny shapes of one colour, such as particles, straight into the pixels.
//!
//! vello_cpu's strips pay off on large shapes, but cost a shape of a few pixels several times what its pixels do.
//! This finds the same exact area coverage with a small accumulation buffer.

use glam::Vec2;
use kurbo::{Affine, BezPath, PathEl, Point};

use super::area::Area;
use super::brush::Brush;
use super::placed::{Body, Drawing, Placed};
use crate::pixels::{gather, spread, weigh};

/// The longest side of a speck, in pixels.
const SIDE: usize = 14;
/// A row of the buffer has room for what spills past the right edge.
const STRIDE: usize = SIDE + 2;
/// How far a curve may be from the lines that stand for it, in pixels.
const TOLERANCE: f32 = 0.2;

pub fn is_speck(placed: &Placed) -> bool {
    let Body::Shape(drawing) = &placed.body else { return false };
    let mut brushes = drawing.fill.iter().chain(drawing.stroke.as_ref().map(|(_, brush)| brush));
    drawing.whole.width().max(drawing.whole.height()) <= SIDE
        && !drawing.crisp
        && !drawing.even_odd
        && brushes.all(|brush| matches!(brush, Brush::Solid(_)))
}

/// Draws a speck over the pixels of an area.
pub fn draw(placed: &Placed, area: Area, pixels: &mut [u8]) {
    let Body::Shape(drawing) = &placed.body else { return };
    let seen = drawing.whole.intersect(area);
    for (path, brush, is_outline) in drawing.passes() {
        let Brush::Solid(color) = brush else { continue };
        let color = spread(color.premultiply().to_rgba8().to_u8_array());
        if let Some(disc) = Disc::of(drawing).filter(|_| is_outline) {
            disc.draw(color, seen, area, pixels);
            continue;
        }
        let mut coverage = Coverage {
            deltas: [0.0; STRIDE * SIDE],
            size: Vec2::new(drawing.whole.width() as f32, drawing.whole.height() as f32),
        };
        coverage.fill(path, drawing.whole.placement().inverse() * drawing.ctm);
        for y in seen.y0..seen.y1 {
            let deltas =
                &coverage.deltas[(y - drawing.whole.y0) as usize * STRIDE..][..(seen.x1 - drawing.whole.x0) as usize];
            let (outside, deltas) = deltas.split_at((seen.x0 - drawing.whole.x0) as usize);
            let mut winding: f32 = outside.iter().sum();
            for (pixel, delta) in row(y, seen, area, pixels).iter_mut().zip(deltas) {
                winding += delta;
                cover(pixel, color, winding.abs());
            }
        }
    }
}

/// Reads a little of a speck's geometry, so that the waits for a crowd's memory overlap.
pub fn prefetch(placed: &Placed) {
    let Body::Shape(drawing) = &placed.body else { return };
    for (path, _, is_outline) in drawing.passes() {
        if !is_outline || drawing.outline.circle().is_none() {
            path.elements().iter().for_each(|element| _ = std::hint::black_box(matches!(element, PathEl::ClosePath)));
        }
    }
}

fn row(y: i32, seen: Area, area: Area, pixels: &mut [u8]) -> &mut [[u8; 4]] {
    let start = (y - area.y0) as usize * area.width() + (seen.x0 - area.x0) as usize;
    &mut pixels.as_chunks_mut().0[start..][..seen.width()]
}

fn cover(pixel: &mut [u8; 4], color: u64, coverage: f32) {
    let source = weigh(color, u32::from((coverage * 255.0 + 0.5) as u8));
    *pixel = gather(source + weigh(spread(*pixel), 255 - (source >> 48) as u32));
}

/// The commonest particle. A pixel's distance from its edge gives the coverage more closely than lines would.
struct Disc {
    /// From the corner of `whole`.
    centre: Vec2,
    radius: f32,
    whole: Area,
}

impl Disc {
    fn of(drawing: &Drawing) -> Option<Self> {
        let ((centre, radius), [a, b, c, d, ..]) = (drawing.outline.circle()?, drawing.ctm.as_coeffs());
        let (centre, squared) = (drawing.ctm * centre, radius * radius * (a * a + b * b));
        (a == d && b == -c && squared >= 1.0).then(|| Self {
            centre: Vec2::new(
                (centre.x - f64::from(drawing.whole.x0)) as f32,
                (centre.y - f64::from(drawing.whole.y0)) as f32,
            ),
            // An edge that fades over one pixel adds π/12 to the area.
            radius: (squared as f32 - 1.0 / 12.0).sqrt(),
            whole: drawing.whole,
        })
    }

    fn draw(&self, color: u64, seen: Area, area: Area, pixels: &mut [u8]) {
        let left = (seen.x0 - self.whole.x0) as f32 + 0.5 - self.centre.x;
        let across: [f32; STRIDE] = std::array::from_fn(|x| (left + x as f32).powi(2));
        for y in seen.y0..seen.y1 {
            let down = ((y - self.whole.y0) as f32 + 0.5 - self.centre.y).powi(2);
            for (pixel, across) in row(y, seen, area, pixels).iter_mut().zip(across) {
                cover(pixel, color, self.radius + 0.5 - (across + down).sqrt());
            }
        }
    }
}

struct Coverage {
    /// How the winding number's mean changes from each pixel to the next in its row.
    deltas: [f32; STRIDE * SIDE],
    size: Vec2,
}

impl Coverage {
    fn fill(&mut self, path: &BezPath, ctm: Affine) {
        let place = |point: Point| ctm * point;
        let place = |point: Point| Vec2::new(place(point).x as f32, place(point).y as f32);
        let (mut start, mut at) = (Vec2::ZERO, Vec2::ZERO);
        for element in path.elements() {
            at = match *element {
                PathEl::MoveTo(to) => {
                    self.line(at, start);
                    start = place(to);
                    start
                }
                PathEl::ClosePath => self.line(at, start),
                PathEl::LineTo(to) => self.line(at, place(to)),
                PathEl::QuadTo(control, to) => {
                    let (control, to) = (place(control), place(to));
                    self.curve([at, at.lerp(control, 2.0 / 3.0), to.lerp(control, 2.0 / 3.0), to])
                }
                PathEl::CurveTo(first, second, to) => self.curve([at, place(first), place(second), place(to)]),
            };
        }
        self.line(at, start);
    }

    /// Wang's formula gives the number of lines.
    fn curve(&mut self, [a, b, c, d]: [Vec2; 4]) -> Vec2 {
        let bend = (a - 2.0 * b + c).length_squared().max((b - 2.0 * c + d).length_squared()).sqrt();
        let count = ((0.75 * bend / TOLERANCE).sqrt() as u32).min(32) + 1;
        let point = |step: u32| {
            let (t, s) = (step as f32 / count as f32, (count - step) as f32 / count as f32);
            s * s * (s * a + 3.0 * t * b) + t * t * (3.0 * s * c + t * d)
        };
        let last = (1..count).map(point).fold(a, |from, to| self.line(from, to));
        self.line(last, d)
    }

    /// Returns its end.
    fn line(&mut self, from: Vec2, end: Vec2) -> Vec2 {
        let (from, to) = (from.max(Vec2::ZERO).min(self.size), end.max(Vec2::ZERO).min(self.size));
        let (top, bottom, sign) = if from.y < to.y { (from, to, 1.0) } else { (to, from, -1.0) };
        let slope = (bottom.x - top.x) / (bottom.y - top.y);
        let (mut at, mut row) = (top, top.y as usize);
        while at.y < bottom.y {
            let y = bottom.y.min((row + 1) as f32);
            let next = Vec2::new(
                if y == bottom.y { bottom.x } else { (at.x + slope * (y - at.y)).clamp(0.0, self.size.x) },
                y,
            );
            self.cross(row, at.x.min(next.x), at.x.max(next.x), sign * (y - at.y));
            (at, row) = (next, row + 1);
        }
        end
    }

    /// Adds the part of a line that is in one row, where it spans `left` to `right` and falls by `height`.
    fn cross(&mut self, row: usize, left: f32, right: f32, height: f32) {
        let (deltas, mut column) = (&mut self.deltas[row * STRIDE..][..STRIDE], left as usize);
        let mut from = left;
        loop {
            let to = right.min((column + 1) as f32);
            let part = if from == left && to == right { height } else { height * (to - from) / (right - left) };
            let beyond = part * ((from + to) / 2.0 - column as f32);
            deltas[column] += part - beyond;
            deltas[column + 1] += beyond;
            if to >= right {
                return;
            }
            (from, column) = (to, column + 1);
        }
    }
}
