//! Draws strips in one colour straight onto a canvas.
//!
//! vello_cpu draws in a buffer of its own, and copies every pixel of a band in and out of that. For
//! a few outlines that costs more than drawing them does. The arithmetic here is vello_cpu's, so the
//! pixels are the same either way.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, u8x16, u8x32, u16x16, u32x8};
use fearless_simd_macros::simd;
use vello_common::tile::Tile;

use super::area::Area;
use super::pixels::vectors::VECTOR_BYTES;
use super::strips::Strips;
use crate::base::simd;

const TILE_SIDE: usize = 4;
const TILE_PIXELS: usize = TILE_SIDE * TILE_SIDE;
const TILE_ROW_BYTES: usize = TILE_SIDE * 4;
const _: () = assert!(Tile::WIDTH as usize == TILE_SIDE && Tile::HEIGHT as usize == TILE_SIDE);

/// Paints what some strips cover in a premultiplied colour, within some `parts` of the pixels of an
/// `area`.
pub fn fill_strips(strips: Strips, color: [u8; 4], parts: &[Area], area: Area, pixels: &mut [u8]) {
    dispatch!(simd::level(), simd => fill(simd, strips, color, parts, area, pixels));
}

/// Replaces the pixels in some `parts` of an `area`.
pub fn clear(color: [u8; 4], parts: &[Area], area: Area, pixels: &mut [u8]) {
    #[simd]
    fn run<S: Simd>(simd: S, color: [u8; 4], parts: &[Area], area: Area, pixels: &mut [u8]) {
        let brush = FlatBrush::new(simd, color);
        for &part in parts {
            for y in part.y0..part.y1 {
                brush.replace(&mut pixels[area.row_range(part, y)]);
            }
        }
    }
    dispatch!(simd::level(), simd => run(simd, color, parts, area, pixels));
}

#[simd]
fn fill<S: Simd>(
    simd: S,
    strips: Strips,
    color: [u8; 4],
    parts: &[Area],
    area: Area,
    pixels: &mut [u8],
) {
    let brush = FlatBrush::new(simd, color);

    for [strip, next] in strips.strips.array_windows() {
        let x0 = area.x0 + i32::from(strip.x);
        let y0 = area.y0 + i32::from(strip.y);
        let tiles = Area {
            x0,
            y0,
            x1: x0 + i32::from(strip.width_to(next)),
            y1: y0 + TILE_SIDE as i32,
        };

        let has_gap = next.fill_gap() && next.y == strip.y;
        let gap = Area {
            x0: tiles.x1,
            x1: if has_gap {
                area.x0 + i32::from(next.x)
            } else {
                tiles.x1
            },
            ..tiles
        };

        let alphas = &strips.alphas[strip.alpha_idx() as usize..];
        for &part in parts {
            if part.overlaps(tiles) {
                brush.draw_tiles(tiles, alphas, part, area, pixels);
            }
            if has_gap {
                let gap = gap.intersect(part);
                for y in gap.y0..gap.y1 {
                    brush.draw_run(&mut pixels[area.row_range(gap, y)]);
                }
            }
        }
    }
}

/// A colour, eight times. Even and odd bytes take turns in the 16-bit lanes of its arithmetic.
#[derive(Clone, Copy)]
struct FlatBrush<S: Simd> {
    color: [u8; 4],
    pixels: u8x32<S>,
    alpha: u16x16<S>,
}

impl<S: Simd> FlatBrush<S> {
    #[inline(always)]
    fn new(simd: S, color: [u8; 4]) -> Self {
        Self {
            color,
            pixels: u32x8::splat(simd, u32::from_ne_bytes(color)).bitcast(),
            alpha: u16x16::splat(simd, color[3].into()),
        }
    }

    #[inline(always)]
    fn replace(self, row: &mut [u8]) {
        for vector in row.as_chunks_mut::<VECTOR_BYTES>().0 {
            self.pixels.store_slice(vector);
        }

        // The last vector may overlap the one before it.
        match row.last_chunk_mut::<VECTOR_BYTES>() {
            Some(last) => self.pixels.store_slice(last),
            None => row.as_chunks_mut().0.fill(self.color),
        }
    }

    /// Draws pixels that are wholly covered.
    #[inline(always)]
    fn draw_run(self, row: &mut [u8]) {
        if self.color[3] == u8::MAX {
            return self.replace(row);
        }

        let (vectors, rest) = row.as_chunks_mut::<VECTOR_BYTES>();
        for vector in vectors {
            let below: u16x16<S> = u8x32::from_slice(self.alpha.simd, vector).bitcast();
            let even = (below & 0xff) * (255 - self.alpha) + 255;
            let odd = (below >> 8) * (255 - self.alpha) + 255;
            let behind: u8x32<S> = ((even >> 8) | (odd & 0xff00)).bitcast();
            (behind + self.pixels).store_slice(vector);
        }

        let unhidden = u16::from(u8::MAX - self.color[3]);
        for pixel in rest.as_chunks_mut::<4>().0 {
            for (channel, own) in pixel.iter_mut().zip(self.color) {
                let behind = (u16::from(*channel) * unhidden + 255) >> 8;
                *channel = (behind as u8).wrapping_add(own);
            }
        }
    }

    /// Draws as much of a row of tiles as is in a `part`.
    #[inline(always)]
    fn draw_tiles(self, tiles: Area, alphas: &[u8], part: Area, area: Area, pixels: &mut [u8]) {
        let row_bytes = area.row_bytes();
        let has_all_rows = part.y0 <= tiles.y0 && tiles.y1 <= part.y1;

        let first = (part.x0 - tiles.x0).max(0) as usize / TILE_SIDE;
        let end = ((part.x1.min(tiles.x1) - tiles.x0) as usize).div_ceil(TILE_SIDE);
        let alphas = &alphas.as_chunks::<TILE_PIXELS>().0[first..end];

        for (index, alphas) in (first..).zip(alphas) {
            let x0 = tiles.x0 + (index * TILE_SIDE) as i32;
            let tile = Area {
                x0,
                x1: x0 + TILE_SIDE as i32,
                ..tiles
            };

            if has_all_rows && part.x0 <= tile.x0 && tile.x1 <= part.x1 {
                let corner = (tile.y0 - area.y0) as usize * row_bytes + (x0 - area.x0) as usize * 4;
                self.draw_tile(alphas, &mut pixels[corner..], row_bytes);
                continue;
            }

            let shown = tile.intersect(part);
            let mut whole = [0; TILE_PIXELS * 4];
            for y in shown.y0..shown.y1 {
                whole[tile.row_range(shown, y)].copy_from_slice(&pixels[area.row_range(shown, y)]);
            }
            self.draw_tile(alphas, &mut whole, TILE_ROW_BYTES);
            for y in shown.y0..shown.y1 {
                pixels[area.row_range(shown, y)].copy_from_slice(&whole[tile.row_range(shown, y)]);
            }
        }
    }

    /// Draws the tile at the start of some pixels, two rows at a time.
    #[inline(always)]
    fn draw_tile(self, alphas: &[u8; TILE_PIXELS], pixels: &mut [u8], row_bytes: usize) {
        let simd = self.alpha.simd;
        let alphas = u8x32::block_splat(u8x16::from_slice(simd, alphas));

        for row in [0, 2] {
            // A pixel's alpha goes to each of its bytes, and the mask leaves it in its two lanes.
            let places = u8x32::from_fn(simd, |byte| {
                let column = byte % TILE_ROW_BYTES / 4;
                (column * TILE_SIDE + row + byte / TILE_ROW_BYTES) as u8
            });
            let coverage = alphas
                .swizzle_dyn_within_blocks(places)
                .bitcast::<u16x16<S>>()
                >> 8;

            let rows = &mut pixels[row * row_bytes..][..row_bytes + TILE_ROW_BYTES];
            let below = u8x16::from_slice(simd, &rows[..TILE_ROW_BYTES])
                .combine(u8x16::from_slice(simd, &rows[row_bytes..]));

            let (upper, lower) = self.over(below, coverage).split();
            upper.store_slice(&mut rows[..TILE_ROW_BYTES]);
            lower.store_slice(&mut rows[row_bytes..]);
        }
    }

    /// With a coverage out of 255.
    #[inline(always)]
    fn over(self, below: u8x32<S>, coverage: u16x16<S>) -> u8x32<S> {
        let product = self.alpha * coverage;
        let unhidden = 255 - ((product + (product >> 8) + 1) >> 8);

        let below: u16x16<S> = below.bitcast();
        let own: u16x16<S> = self.pixels.bitcast();
        let even = (below & 0xff) * unhidden + (own & 0xff) * coverage + 255;
        let odd = (below >> 8) * unhidden + (own >> 8) * coverage + 255;
        ((even >> 8) | (odd & 0xff00)).bitcast()
    }
}
