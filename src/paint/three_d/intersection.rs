//! Composites planes that meet or cross, by ordering them in each pixel. That needs no splitting.
//!
//! A pixel on the line where two planes meet is treated as two parts, one on each side, and each
//! plane's coverage is given to the side that the plane is on. That anti-aliases an intersection,
//! and leaves no seam between the faces of a solid.

use std::ops::Range;

use glam::{DVec2, DVec3, Vec4};
use smallvec::SmallVec;

use crate::paint::area::Area;
use crate::paint::pixels::{gather, spread, weigh};

/// Depths closer than this are the same, and document order decides.
pub const COPLANAR: f64 = 1e-6;

/// How many pixels away a pixel's neighbours are looked at.
pub const NEIGHBOURHOOD: i32 = 2;

/// A pixel that holds a point this far from a line is wholly on one side of it.
const PIXEL_DIAGONAL: f64 = 1.42;

/// Each side's order is that at this distance from the line.
const SIDE_DISTANCE: f64 = 0.25;

/// This and the next constant keep a division from being by zero.
const MIN_ALPHA: f32 = 0.01;
const MIN_SHARE: f32 = 1e-3;

/// One plane's pixels in and around a band.
pub struct PlanePixels {
    pub area: Area,
    pub pixels: Vec<u8>,
    /// The depth at a point is the dot product of this with (x, y, 1). Larger is nearer.
    pub depth: DVec3,
}

/// A plane where it covers one pixel.
struct Fragment<'a> {
    plane: &'a PlanePixels,
    color: [u8; 4],
    depth: f64,
}

/// The line along which two planes are equally deep, where it passes through a pixel.
struct Crossing {
    centre: DVec2,
    /// Across the line, towards the side of the pixel's centre.
    normal: DVec2,
    /// From the line to the centre.
    distance: f64,
    /// How much of the pixel is on that side, and on the other.
    shares: [f32; 2],
}

/// The direction along the normal of each side of a [`Crossing`].
const SIDES: [f64; 2] = [1.0, -1.0];

/// A depth as a number that is equal for planes that are coplanar.
pub fn depth_rank(depth: DVec3, point: DVec2) -> f64 {
    // Adding zero takes the sign off a negative zero, which would sort apart.
    (depth.dot(point.extend(1.0)) / COPLANAR).round() + 0.0
}

impl PlanePixels {
    /// Empty outside its area.
    fn row(&self, y: i32) -> &[[u8; 4]] {
        let mut rows = self.pixels.as_chunks().0.chunks(self.area.width());
        usize::try_from(y - self.area.y0)
            .ok()
            .and_then(|index| rows.nth(index))
            .unwrap_or_default()
    }

    fn at(&self, x: i32, y: i32) -> [u8; 4] {
        let Area { x0, y0, x1, y1 } = self.area;
        if !(x0..x1).contains(&x) || !(y0..y1).contains(&y) {
            return [0; 4];
        }
        self.pixels.as_chunks().0[((y - y0) * (x1 - x0) + x - x0) as usize]
    }

    /// From the first column of a row that it paints to the last.
    fn painted_columns(&self, y: i32) -> Option<Range<i32>> {
        let is_painted = |pixel: &[u8; 4]| pixel[3] > 0;
        let first = self.row(y).iter().position(is_painted)?;
        let last = self.row(y).iter().rposition(is_painted)?;
        Some(self.area.x0 + first as i32..self.area.x0 + last as i32 + 1)
    }
}

/// Composites one row, which starts at the column `left`.
pub fn composite_row(planes: &[PlanePixels], row: &mut [[u8; 4]], left: i32, y: i32) {
    let spans: Vec<_> = planes
        .iter()
        .filter_map(|plane| Some((plane, plane.painted_columns(y)?)))
        .collect();

    // Between two of these, the same planes are present.
    let mut edges: Vec<i32> = spans
        .iter()
        .flat_map(|(_, span)| [span.start, span.end])
        .collect();
    edges.sort_unstable();
    edges.dedup();

    let mut present = Vec::new();
    let mut fragments = Vec::new();
    for &[start, end] in edges.array_windows() {
        present.clear();
        present.extend(
            spans
                .iter()
                .filter(|(_, span)| span.contains(&start))
                .map(|(plane, _)| *plane),
        );

        let pixels = &mut row[(start - left) as usize..(end - left) as usize];
        if let [only] = present[..] {
            pixels.copy_from_slice(&only.row(y)[(start - only.area.x0) as usize..][..pixels.len()]);
            continue;
        }
        for (pixel, x) in pixels.iter_mut().zip(start..) {
            *pixel = composite_pixel(&present, &mut fragments, x, y);
        }
    }
}

/// `fragments` is only room to work in.
fn composite_pixel<'a>(
    planes: &[&'a PlanePixels],
    fragments: &mut Vec<Fragment<'a>>,
    x: i32,
    y: i32,
) -> [u8; 4] {
    let centre = DVec2::new(f64::from(x) + 0.5, f64::from(y) + 0.5);

    fragments.clear();
    for &plane in planes {
        let color = plane.at(x, y);
        if color[3] > 0 {
            let depth = plane.depth.dot(centre.extend(1.0));
            let last_behind = fragments
                .iter()
                .rposition(|other| other.depth < depth + COPLANAR);
            fragments.insert(
                last_behind.map_or(0, |index| index + 1),
                Fragment {
                    plane,
                    color,
                    depth,
                },
            );
        }
    }

    let nearest_crossing = fragments
        .windows(2)
        .rev()
        .find_map(|pair| Crossing::between(&pair[0], &pair[1], centre));
    if let Some(crossing) = nearest_crossing
        && crossing.is_interior(fragments)
    {
        return crossing.blend(fragments);
    }

    let mut below = 0;
    for Fragment { color, .. } in fragments {
        below = spread(*color) + weigh(below, 255 - u32::from(color[3]));
    }
    gather(below)
}

impl Crossing {
    fn between(back: &Fragment, front: &Fragment, centre: DVec2) -> Option<Self> {
        let slope = (front.plane.depth - back.plane.depth).truncate();
        let gap = front.depth - back.depth;
        let steep = slope.abs().max_element();
        let shallow = slope.abs().min_element();

        // How far the back plane is in front, at the corner of the pixel where it is most so.
        let overshoot = (steep + shallow) / 2.0 - gap;
        if overshoot <= 0.0 || steep < COPLANAR {
            return None;
        }

        // The line cuts a triangle off the pixel's corner, or a trapezium off its side.
        let beyond = if overshoot < shallow {
            overshoot * overshoot / (2.0 * steep * shallow)
        } else {
            (overshoot - shallow / 2.0) / steep
        };
        let share = 1.0 - beyond.clamp(0.0, 0.5) as f32;
        Some(Self {
            centre,
            normal: slope.normalize(),
            distance: gap / slope.length(),
            shares: [share, 1.0 - share],
        })
    }

    /// The point across from the pixel's centre at a signed distance from the line.
    fn point_at(&self, distance: f64) -> DVec2 {
        self.centre + self.normal * (distance - self.distance)
    }

    /// A plane's alpha in the nearest pixel that is wholly on one side.
    fn alpha_beside(&self, fragment: &Fragment, side: f64) -> u8 {
        let point = self.point_at(side * PIXEL_DIAGONAL).floor();
        fragment.plane.at(point.x as i32, point.y as i32)[3]
    }

    /// On the outline of a solid, faces stack as 2D shapes do, which is also how browsers draw
    /// them.
    fn is_interior(&self, fragments: &[Fragment]) -> bool {
        SIDES.into_iter().all(|side| {
            fragments
                .iter()
                .any(|fragment| self.alpha_beside(fragment, side) > 0)
        })
    }

    fn blend(&self, fragments: &[Fragment]) -> [u8; 4] {
        let mut total = Vec4::ZERO;
        for (index, side) in SIDES.into_iter().enumerate() {
            let point = self.point_at(side * SIDE_DISTANCE);
            let mut parts: SmallVec<[(f64, Vec4); 8]> = fragments
                .iter()
                .map(|fragment| {
                    (
                        depth_rank(fragment.plane.depth, point),
                        self.split(fragment)[index],
                    )
                })
                .collect();
            parts.sort_by(|(a, _), (b, _)| a.total_cmp(b));

            let mut below = Vec4::ZERO;
            for (_, above) in parts {
                below = above + below * (1.0 - above.w);
            }
            total += below * self.shares[index];
        }

        (total * 255.0 + 0.5)
            .to_array()
            .map(|channel| channel as u8)
    }

    /// A fragment's colour on each side. The side that its plane is on is filled first, and the
    /// other takes what is left.
    fn split(&self, fragment: &Fragment) -> [Vec4; 2] {
        let color = Vec4::from_array(fragment.color.map(f32::from)) / 255.0;
        let beside = SIDES.map(|side| f32::from(self.alpha_beside(fragment, side)) + MIN_ALPHA);
        let fuller = usize::from(beside[1] > beside[0]);

        let mean = self.shares[0] * beside[0] + self.shares[1] * beside[1];
        let fuller_weight = (beside[fuller] / mean).min(1.0 / color.w);
        let left_over = 1.0 - fuller_weight * self.shares[fuller];
        let other_weight = (left_over / self.shares[1 - fuller].max(MIN_SHARE)).clamp(0.0, 1.0);

        let mut parts = [color * other_weight; 2];
        parts[fuller] = color * fuller_weight;
        parts
    }
}
