//! Puts the planes of a 3D rendering context in depth order (2012 draft, §5.1).

use std::sync::Arc;

use glam::{DVec2, DVec3};
use kurbo::{Affine, Rect};
use rayon::prelude::*;

use super::intersection::{COPLANAR, NEIGHBOURHOOD, PlanePixels, composite_row, depth_rank};
use super::project::Projector;
use crate::css::value::CssColor;
use crate::geometry::transform::{Homography, from_affine};
use crate::paint::area::Area;
use crate::paint::canvas::Canvas;
use crate::paint::context::PaintContext;
use crate::paint::damage::{BAND_ROWS, band_of};
use crate::paint::display_list::{DisplayItem, ItemKind};
use crate::paint::draw::draw_pass;
use crate::paint::picture::{Picture, pixmap};
use crate::scene::{Content, Node, Spatial};

/// Comparing every pair of more planes than this takes longer than ordering each pixel.
const MAX_SORTED_FACES: usize = 2048;

/// A plane that is seen on the surface.
pub struct PlaneFace {
    pub node: Arc<Node>,
    pub view: Homography,
    bounds: Area,
    /// As in [`PlanePixels`].
    depth: DVec3,
}

/// In document order.
pub fn faces(spatial: &Spatial, ctm: Affine, projector: Projector) -> Vec<PlaneFace> {
    let mut faces = Vec::new();
    for plane in spatial.planes() {
        let matrix = from_affine(ctm) * plane.matrix;
        let view = Homography::of(&matrix);
        let Some(inverse) = view.inverse() else {
            continue;
        };

        let depth =
            inverse.0.transpose() * DVec3::new(matrix.x_axis.z, matrix.y_axis.z, matrix.w_axis.z);
        let bounds = projector.bounds(&plane.node.summary, view);
        if !bounds.is_empty() && depth.is_finite() {
            faces.push(PlaneFace {
                node: plane.node,
                view,
                bounds,
                depth,
            });
        }
    }
    faces
}

impl PlaneFace {
    /// The face as a 2D node on the surface, if it shows no perspective.
    pub fn as_affine(&self) -> Option<Arc<Node>> {
        Some(Node::new(self.view.affine()?, Content::group(vec![self.node.clone()])).finish())
    }

    /// Whether this face is nowhere in front of another face.
    fn is_behind(&self, front: &Self) -> bool {
        let Rect { x0, y0, x1, y1 } = self.bounds.intersect(front.bounds).rect();
        let is_behind_at =
            |(x, y)| (front.depth - self.depth).dot(DVec3::new(x, y, 1.0)) > -COPLANAR;

        !self.bounds.overlaps(front.bounds)
            || [(x0, y0), (x1, y0), (x0, y1), (x1, y1)]
                .into_iter()
                .all(is_behind_at)
    }
}

/// Back to front, if that order is the same wherever two faces overlap.
pub fn single_order(faces: &[PlaneFace]) -> Option<Vec<&PlaneFace>> {
    if faces.len() > MAX_SORTED_FACES {
        return None;
    }

    let bounds = faces
        .iter()
        .map(|face| face.bounds)
        .fold(Area::default(), Area::union);
    let centre = bounds.rect().center();
    let rank = |face: &PlaneFace| depth_rank(face.depth, DVec2::new(centre.x, centre.y));

    let mut order: Vec<&PlaneFace> = faces.iter().collect();
    order.sort_by(|a, b| rank(a).total_cmp(&rank(b)));

    for (index, back) in order.iter().enumerate() {
        if !order[index + 1..].iter().all(|front| back.is_behind(front)) {
            return None;
        }
    }
    Some(order)
}

/// One picture of faces that no single order suits. `items` has each face on its own.
pub fn composite_by_pixel(
    faces: &[PlaneFace],
    items: &[DisplayItem],
    context: PaintContext,
) -> Option<DisplayItem> {
    let bounds = items
        .iter()
        .map(|item| item.bounds)
        .fold(Area::default(), Area::union);
    let covered: usize = items.iter().map(|item| item.bounds.bytes()).sum();

    let mut seen = items.iter().filter(|item| !item.bounds.is_empty());
    let is_allowed = context.allow_crossing_planes(covered / bounds.bytes().max(1))
        && context.allow_layer(bounds)
        && seen.all(|item| context.allow_layer(band_of(item.bounds, 0)));
    if !is_allowed {
        return None;
    }

    let mut pixels = vec![0; bounds.bytes()];
    let band_bytes = bounds.row_bytes() * BAND_ROWS;
    if context.effort.is_parallel() {
        let bands = pixels.par_chunks_mut(band_bytes).enumerate();
        bands.for_each(|(index, band)| composite_band(faces, items, band_of(bounds, index), band));
    } else {
        for (index, band) in pixels.chunks_mut(band_bytes).enumerate() {
            composite_band(faces, items, band_of(bounds, index), band);
        }
    }

    let picture = Picture::on_grid(pixmap(pixels, bounds), bounds);
    Some(DisplayItem::transient(
        bounds,
        ItemKind::Picture(Box::new(picture)),
    ))
}

fn composite_band(faces: &[PlaneFace], items: &[DisplayItem], band: Area, pixels: &mut [u8]) {
    let surroundings = Area {
        y0: band.y0 - NEIGHBOURHOOD,
        y1: band.y1 + NEIGHBOURHOOD,
        ..band
    };

    let mut planes = Vec::new();
    for (face, item) in faces.iter().zip(items) {
        let area = surroundings.intersect(item.bounds);
        if !area.is_empty() {
            let mut pixels = vec![0; area.bytes()];
            let mut canvas = Canvas::whole(area, &mut pixels);
            draw_pass(&mut canvas, Some(CssColor::TRANSPARENT), |pass| {
                pass.draw(item)
            });
            planes.push(PlanePixels {
                area,
                pixels,
                depth: face.depth,
            });
        }
    }

    for (row, y) in pixels.chunks_mut(band.row_bytes()).zip(band.y0..) {
        composite_row(&planes, row.as_chunks_mut().0, band.x0, y);
    }
}
