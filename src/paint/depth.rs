//! Puts the planes of a 3D rendering context in depth order.
//!
//! Planes that one order suits everywhere are simply drawn in it. Where planes meet or cross, each pixel orders them
//! for itself, which needs no splitting. A pixel on the line where two planes meet is treated as two parts, one on
//! each side, and each plane's coverage is given to the side that the plane is on. That anti-aliases an intersection,
//! and leaves no seam between the faces of a solid.

use std::sync::Arc;

use glam::{DVec2, DVec3, Vec4};
use kurbo::Affine;
use rayon::prelude::*;
use smallvec::SmallVec;

use super::area::Area;
use super::brush::Picture;
use super::draw::pass;
use super::placed::{Body, Group, Placed, Site, Step};
use super::project::Projection;
use super::surface::{BAND, Damage, pixmap};
use crate::pixels::{gather, spread, weigh};
use crate::scene::{Content, Node, Spatial};
use crate::transform::{Homography, from_affine};
use crate::value::Color;

/// Depths closer than this are the same, and document order decides.
const COPLANAR: f64 = 1e-6;
/// Comparing every pair of more planes than this takes longer than ordering each pixel.
const MOST_PAIRS: usize = 2048;

struct Face {
    node: Arc<Node>,
    view: Homography,
    bounds: Area,
    /// The depth at a pixel is the dot product of this with (x, y, 1). Larger is nearer.
    depth: DVec3,
}

pub fn arrange(group: &mut Group, spatial: &Spatial, ctm: Affine, site: Site) {
    let projection = Projection { window: site.window, job: site.job };
    let face = |plane: crate::scene::Plane| {
        let matrix = from_affine(ctm) * plane.matrix;
        let view = Homography::of(&matrix);
        let depth = view.inverse()?.0.transpose() * DVec3::new(matrix.x_axis.z, matrix.y_axis.z, matrix.w_axis.z);
        let bounds = projection.bounds(plane.node.summary.bounds, plane.node.summary.bleed, view);
        (!bounds.is_empty() && depth.is_finite()).then_some(Face { node: plane.node, view, bounds, depth })
    };
    let faces: Vec<Face> = spatial.planes().into_iter().filter_map(face).collect();
    let flat = |face: &Face| -> Option<Arc<Node>> {
        Some(Node::new(face.view.affine()?, Content::group(vec![face.node.clone()])).finish())
    };
    let alone = |face: &Face| match flat(face) {
        Some(node) => {
            let mut placed = Placed::default();
            placed.place(&node, Step::Whole, Affine::IDENTITY, Site { damage: &Damage::default(), ..site });
            placed
        }
        None => projection.node(&face.node, face.view),
    };
    let children: Vec<Placed> = match one_order(&faces) {
        Some(order) => match order.iter().copied().map(flat).collect::<Option<Vec<Arc<Node>>>>() {
            Some(nodes) => return group.place(&nodes, Step::Whole, Affine::IDENTITY, 0, site),
            None => order.into_iter().map(alone).collect(),
        },
        None => interleave(&faces, &faces.iter().map(alone).collect::<Vec<_>>(), site).into_iter().collect(),
    };
    // They are made afresh whenever the context changes, and as a whole they are as still as it is.
    let settle = |placed: Placed| placed.settled(spatial.inner.summary.stirring, site.job);
    group.replace(children.into_iter().map(settle).collect(), site);
}

/// Back to front, if that order is the same wherever two faces overlap.
fn one_order(faces: &[Face]) -> Option<Vec<&Face>> {
    let centre = faces.iter().fold(Area::default(), |bounds, face| bounds.union(face.bounds)).rect().center();
    let key = |face: &Face| (face.depth.dot(DVec3::new(centre.x, centre.y, 1.0)) / COPLANAR).round() + 0.0;
    let mut order: Vec<&Face> = faces.iter().collect();
    order.sort_by(|a, b| key(a).total_cmp(&key(b)));
    let behind = |back: &Face, front: &Face| {
        let kurbo::Rect { x0, y0, x1, y1 } = back.bounds.intersect(front.bounds).rect();
        let corners = [(x0, y0), (x1, y0), (x0, y1), (x1, y1)];
        !back.bounds.overlaps(front.bounds)
            || corners.iter().all(|&(x, y)| (front.depth - back.depth).dot(DVec3::new(x, y, 1.0)) > -COPLANAR)
    };
    let consistent =
        || order.iter().enumerate().all(|(index, back)| order[index + 1..].iter().all(|front| behind(back, front)));
    (order.len() <= MOST_PAIRS && consistent()).then_some(order)
}

/// One face's pixels in and around a band.
struct Strip {
    area: Area,
    pixels: Vec<u8>,
    depth: DVec3,
}

impl Strip {
    /// Empty outside the strip.
    fn row(&self, y: i32) -> &[[u8; 4]] {
        let mut rows = self.pixels.as_chunks().0.chunks(self.area.width());
        usize::try_from(y - self.area.y0).ok().and_then(|index| rows.nth(index)).unwrap_or_default()
    }

    fn at(&self, x: i32, y: i32) -> [u8; 4] {
        let Area { x0, y0, x1, y1 } = self.area;
        let inside = (x0..x1).contains(&x) && (y0..y1).contains(&y);
        if inside { self.pixels.as_chunks().0[((y - y0) * (x1 - x0) + x - x0) as usize] } else { [0; 4] }
    }
}

fn interleave(faces: &[Face], placed: &[Placed], site: Site) -> Option<Placed> {
    const MARGIN: i32 = 2;
    let bounds = placed.iter().fold(Area::default(), |bounds, face| bounds.union(face.bounds));
    let size = |area: Area| area.width() * area.height();
    let covered: usize = placed.iter().map(|face| size(face.bounds)).sum();
    if !site.job.may_cross(covered / size(bounds).max(1))
        || !site.job.afford(bounds)
        || !placed
            .iter()
            .filter(|face| !face.bounds.is_empty())
            .all(|face| site.job.afford(Area { y1: face.bounds.y1.min(face.bounds.y0 + BAND as i32), ..face.bounds }))
    {
        return None;
    }
    let mut pixels = vec![0; bounds.width() * bounds.height() * 4];
    let paint = |(index, band): (usize, &mut [u8])| {
        let top = bounds.y0 + (index * BAND) as i32;
        let strip = |(face, placed): (&Face, &Placed)| {
            let area = Area { y0: top - MARGIN, y1: top + BAND as i32 + MARGIN, ..bounds }.intersect(placed.bounds);
            let mut pixels = (!area.is_empty()).then(|| vec![0; area.width() * area.height() * 4])?;
            pass(area, Some(Color::TRANSPARENT), &mut pixels, |pen| pen.draw(placed));
            Some(Strip { area, pixels, depth: face.depth })
        };
        let strips: Vec<Strip> = faces.iter().zip(placed).filter_map(strip).collect();
        for (row, y) in band.chunks_mut(bounds.width() * 4).zip(top..) {
            order_row(&strips, row.as_chunks_mut().0, bounds.x0, y);
        }
    };
    let stride = bounds.width() * BAND * 4;
    if site.job.parallel {
        pixels.par_chunks_mut(stride).enumerate().for_each(paint);
    } else {
        pixels.chunks_mut(stride).enumerate().for_each(paint);
    }
    Some(Placed::passing(bounds, Body::Picture(Box::new(Picture::at(pixmap(pixels, bounds), bounds)))))
}

/// A face where it covers one pixel.
struct Fragment<'a> {
    strip: &'a Strip,
    color: [u8; 4],
    depth: f64,
}

fn order_row(strips: &[Strip], row: &mut [[u8; 4]], left: i32, y: i32) {
    let covered = |strip: &'_ Strip| {
        let line = strip.row(y);
        let (first, last) = (line.iter().position(|pixel| pixel[3] > 0)?, line.iter().rposition(|pixel| pixel[3] > 0)?);
        Some(strip.area.x0 + first as i32..strip.area.x0 + last as i32 + 1)
    };
    let spans: Vec<_> = strips.iter().filter_map(|strip| Some((strip, covered(strip)?))).collect();
    let mut edges: Vec<i32> = spans.iter().flat_map(|(_, span)| [span.start, span.end]).collect();
    edges.sort_unstable();
    edges.dedup();
    let (mut present, mut fragments) = (Vec::new(), Vec::new());
    for stretch in edges.windows(2) {
        present.clear();
        present.extend(spans.iter().filter(|(_, span)| span.contains(&stretch[0])).map(|(strip, _)| *strip));
        let pixels = &mut row[(stretch[0] - left) as usize..(stretch[1] - left) as usize];
        if let [only] = present[..] {
            pixels.copy_from_slice(&only.row(y)[(stretch[0] - only.area.x0) as usize..][..pixels.len()]);
        } else {
            pixels
                .iter_mut()
                .zip(stretch[0]..)
                .for_each(|(pixel, x)| *pixel = order_pixel(&present, &mut fragments, x, y));
        }
    }
}

fn order_pixel<'a>(strips: &[&'a Strip], fragments: &mut Vec<Fragment<'a>>, x: i32, y: i32) -> [u8; 4] {
    fragments.clear();
    for &strip in strips {
        let (color, depth) = (strip.at(x, y), strip.depth.dot(DVec3::new(f64::from(x) + 0.5, f64::from(y) + 0.5, 1.0)));
        if color[3] > 0 {
            let behind =
                fragments.iter().rposition(|other| other.depth < depth + COPLANAR).map_or(0, |index| index + 1);
            fragments.insert(behind, Fragment { strip, color, depth });
        }
    }
    match fragments.windows(2).rev().find_map(|pair| Crossing::between(&pair[0], &pair[1])) {
        Some(crossing) if crossing.is_interior(fragments, x, y) => crossing.blend(fragments, x, y),
        _ => {
            let over =
                |below: u64, above: &Fragment| spread(above.color) + weigh(below, 255 - u32::from(above.color[3]));
            gather(fragments.iter().fold(0, over))
        }
    }
}

/// The line along which two faces are equally deep, where it passes through a pixel.
struct Crossing {
    /// Across the line, towards the side of the pixel's centre.
    normal: DVec2,
    /// From the line to the centre.
    distance: f64,
    /// How much of the pixel is on that side.
    share: f32,
}

impl Crossing {
    fn between(back: &Fragment, front: &Fragment) -> Option<Self> {
        let (slope, gap) = ((front.strip.depth - back.strip.depth).truncate(), front.depth - back.depth);
        let (long, short) = (slope.abs().max_element(), slope.abs().min_element());
        let to_corner = (long + short) / 2.0 - gap;
        if to_corner <= 0.0 || long < COPLANAR {
            return None;
        }
        // The line cuts a triangle off the pixel's corner, or a trapezium off its side.
        let beyond = if to_corner < short {
            to_corner * to_corner / (2.0 * long * short)
        } else {
            (to_corner - short / 2.0) / long
        };
        Some(Self {
            normal: slope.normalize(),
            distance: gap / slope.length(),
            share: 1.0 - beyond.clamp(0.0, 0.5) as f32,
        })
    }

    /// The point at a signed distance from the line, across from a pixel.
    fn beside(&self, x: i32, y: i32, distance: f64) -> DVec2 {
        DVec2::new(f64::from(x) + 0.5, f64::from(y) + 0.5) + self.normal * (distance - self.distance)
    }

    /// A face's alpha in the nearest pixel that is wholly on one side.
    fn alpha_beside(&self, fragment: &Fragment, x: i32, y: i32, side: f64) -> u8 {
        let point = self.beside(x, y, side * 1.42).floor();
        fragment.strip.at(point.x as i32, point.y as i32)[3]
    }

    /// On the outline of a solid, faces stack as 2D shapes do, which is also how browsers draw them.
    fn is_interior(&self, fragments: &[Fragment], x: i32, y: i32) -> bool {
        [1.0, -1.0].into_iter().all(|side| fragments.iter().any(|fragment| self.alpha_beside(fragment, x, y, side) > 0))
    }

    fn blend(&self, fragments: &[Fragment], x: i32, y: i32) -> [u8; 4] {
        let alpha_beside = |fragment: &Fragment, side: f64| f32::from(self.alpha_beside(fragment, x, y, side)) + 0.01;
        let shares = [self.share, 1.0 - self.share];
        let split = |fragment: &Fragment| {
            let (color, beside) = (
                Vec4::from_array(fragment.color.map(f32::from)) / 255.0,
                [alpha_beside(fragment, 1.0), alpha_beside(fragment, -1.0)],
            );
            // The side that the face is on is filled first, and the other takes what is left.
            let fuller = usize::from(beside[1] > beside[0]);
            let weight = (beside[fuller] / (shares[0] * beside[0] + shares[1] * beside[1])).min(1.0 / color.w);
            let mut parts =
                [color * ((1.0 - weight * shares[fuller]) / shares[1 - fuller].max(1e-3)).clamp(0.0, 1.0); 2];
            parts[fuller] = color * weight;
            parts
        };
        let side = |index: usize| {
            let point = self.beside(x, y, 0.25 - 0.5 * index as f64).extend(1.0);
            let mut parts: SmallVec<[(f64, Vec4); 8]> = fragments
                .iter()
                .map(|f| ((f.strip.depth.dot(point) / COPLANAR).round() + 0.0, split(f)[index]))
                .collect();
            parts.sort_by(|a, b| a.0.total_cmp(&b.0));
            parts.iter().fold(Vec4::ZERO, |below, (_, above)| *above + below * (1.0 - above.w)) * shares[index]
        };
        ((side(0) + side(1)) * 255.0 + 0.5).to_array().map(|channel| channel as u8)
    }
}
