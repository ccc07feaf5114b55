//! Paints any content in perspective, as a texture.
//!
//! It is painted in pieces, each small enough that the projection is nearly affine across it, at
//! twice its resolution on the screen, and then sampled. So a texture is never enlarged, and never
//! reduced by enough to shimmer.

use std::sync::Arc;

use glam::DVec3;
use kurbo::{Affine, Point, Rect, Vec2};
use rayon::prelude::*;

use crate::geometry::transform::{Homography, from_affine};
use crate::paint::area::Area;
use crate::paint::context::PaintContext;
use crate::paint::picture::{Picture, pixmap};
use crate::paint::pixels::{gather, mix, spread};
use crate::scene::{Content, Node};

const OVERSAMPLING: f64 = 2.0;

/// How far from the identity the projection may be, once a piece's own affine map is taken out.
const MAX_DISTORTION: f64 = 0.3;

/// The longest side of a piece, in pixels, is between these.
const MIN_PIECE_SIDE: usize = 16;
const MAX_PIECE_SIDE: usize = 1024;

/// Texels around what a piece needs, for sampling at its edges.
const TEXTURE_MARGIN: f64 = 3.0;

/// Beyond any texture, and small enough for fixed-point coordinates.
const MAX_TEXEL_ROW: f64 = 1e6;

struct Warp<'a> {
    view: Homography,
    inverse: Homography,
    content: Content,
    /// The bounds of the content in its plane.
    extent: Rect,
    context: PaintContext<'a>,
}

struct WarpPiece {
    area: Area,
    /// The affine map that agrees with the view at its middle.
    tangent: Affine,
}

pub fn warp(
    node: Arc<Node>,
    view: Homography,
    bounds: Area,
    context: PaintContext,
) -> Option<Picture> {
    let warp = Warp {
        view,
        inverse: view.inverse()?,
        extent: node.summary.bounds?,
        content: Content::group(vec![node]),
        context,
    };
    if !context.allow_layer(bounds) {
        return None;
    }

    let mut pieces = Vec::new();
    warp.divide(bounds, &mut pieces);

    let paint = |piece: &WarpPiece| warp.paint(piece);
    let painted: Vec<Option<Vec<u8>>> = if context.effort.is_parallel() {
        pieces.par_iter().map(paint).collect()
    } else {
        pieces.iter().map(paint).collect()
    };

    let mut pixels = vec![0; bounds.bytes()];
    for (WarpPiece { area, .. }, piece) in pieces.iter().zip(painted) {
        let left = (area.x0 - bounds.x0) as usize * 4;
        let rows = pixels
            .chunks_mut(bounds.row_bytes())
            .skip((area.y0 - bounds.y0) as usize);
        for (row, source) in rows.zip(piece.unwrap_or_default().chunks(area.row_bytes())) {
            row[left..left + source.len()].copy_from_slice(source);
        }
    }
    Some(Picture::on_grid(pixmap(pixels, bounds), bounds))
}

impl Warp<'_> {
    /// The corners, in the plane, of the content that is seen in an area.
    fn seen_in(&self, area: Area) -> Vec<Point> {
        let corners = self
            .view
            .map_corners(self.extent, Some(area.rect().inflate(1.0, 1.0)));
        corners
            .into_iter()
            .filter_map(|corner| self.inverse.map(corner))
            .collect()
    }

    fn divide(&self, area: Area, pieces: &mut Vec<WarpPiece>) {
        let corners = self.seen_in(area);
        let Some(tangent) = self.tangent_amid(&corners) else {
            return;
        };

        let is_nearly_affine = || {
            corners
                .iter()
                .all(|&corner| self.distortion(corner, tangent) <= MAX_DISTORTION)
        };
        let side = area.longest_side();
        if side <= MIN_PIECE_SIDE || side <= MAX_PIECE_SIDE && is_nearly_affine() {
            return pieces.push(WarpPiece { area, tangent });
        }

        for half in area.halves() {
            self.divide(half, pieces);
        }
    }

    /// The tangent at the middle, on the screen, of some points of the plane.
    fn tangent_amid(&self, corners: &[Point]) -> Option<Affine> {
        let mut sum = Vec2::ZERO;
        for seen in corners.iter().filter_map(|&corner| self.view.map(corner)) {
            sum += seen.to_vec2();
        }

        let middle = (sum / corners.len() as f64).to_point();
        self.view.tangent(self.inverse.map(middle)?)
    }

    fn distortion(&self, point: Point, tangent: Affine) -> f64 {
        let residual = self.view.tangent(point).unwrap_or(tangent) * tangent.inverse();
        let [a, b, c, d, ..] = residual.as_coeffs();
        (a - 1.0)
            .abs()
            .max(b.abs())
            .max(c.abs())
            .max((d - 1.0).abs())
    }

    fn paint(&self, &WarpPiece { area, tangent }: &WarpPiece) -> Option<Vec<u8>> {
        let to_texture = Affine::scale(OVERSAMPLING) * tangent;
        let texture = self.texture_area(area, to_texture)?;
        let context = self.context.magnified(OVERSAMPLING).serial();
        let texels = context.paint_once(&self.content, to_texture, texture)?;

        let to_texel_centres =
            Affine::translate((-0.5, -0.5)) * texture.placement().inverse() * to_texture;
        let lookup = Homography::of(&from_affine(to_texel_centres)).0 * self.inverse.0;

        let mut pixels = Vec::with_capacity(area.bytes());
        for y in area.y0..area.y1 {
            let mut point = lookup * DVec3::new(f64::from(area.x0) + 0.5, f64::from(y) + 0.5, 1.0);
            for _ in 0..area.width() {
                pixels.extend(
                    sample(texels.as_chunks().0, texture.width(), point).unwrap_or_default(),
                );
                point += lookup.x_axis;
            }
        }
        Some(pixels)
    }

    fn texture_area(&self, area: Area, to_texture: Affine) -> Option<Area> {
        let corners = self
            .seen_in(area)
            .into_iter()
            .map(|corner| to_texture * corner);
        let needed = corners
            .map(|corner| Rect::from_points(corner, corner))
            .reduce(|a, b| a.union(b))?;
        let needed = needed.inflate(TEXTURE_MARGIN, TEXTURE_MARGIN);

        // Right at the horizon, no piece is small enough. It gets no more than its neighbours'
        // room.
        let piece = area.rect();
        let margin = TEXTURE_MARGIN + 1.0;
        let room = piece
            .inflate(piece.width() + margin, piece.height() + margin)
            .scale_from_origin(OVERSAMPLING);
        Some(Area::around(needed).intersect(Area::around(room)))
    }
}

/// Bilinear, at a point in homogeneous coordinates.
fn sample(texels: &[[u8; 4]], width: usize, point: DVec3) -> Option<[u8; 4]> {
    let x = point.x / point.z;
    let y = point.y / point.z;
    if !(point.z > 0.0
        && (0.0..(width - 1) as f64).contains(&x)
        && (0.0..MAX_TEXEL_ROW).contains(&y))
    {
        return None;
    }

    // With 8 bits of fraction.
    let [x, y] = [x, y].map(|coordinate| (coordinate * 256.0) as usize);
    let top_left = y / 256 * width + x / 256;

    let across = |left: usize| {
        let pair = texels.get(left..left + 2)?;
        Some(mix(spread(pair[0]), spread(pair[1]), x as u8))
    };
    Some(gather(mix(
        across(top_left)?,
        across(top_left + width)?,
        y as u8,
    )))
}
