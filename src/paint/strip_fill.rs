//! Fills strips straight onto the pixels of a band.
//!
//! vello_cpu draws in a buffer of its own, and copies every pixel of a band in and out of that. For
//! a few outlines that costs more than drawing them does. The pixels are the same either way.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, u8x16, u8x32, u16x16};
use fearless_simd_macros::simd;
use vello_common::tile::Tile;

use super::area::Area;
use super::ink::{ColorInk, Ink, PixelInk, TILE_ROW_BYTES, TILE_SIDE, TilePixels, partly_over};
use super::strips::Strips;
use crate::base::simd;

const _: () = assert!(Tile::WIDTH as usize == TILE_SIDE && Tile::HEIGHT as usize == TILE_SIDE);

/// The coverage of a tile's pixels, column by column.
type TileAlphas = [u8; TILE_SIDE * TILE_SIDE];

/// Paints what some strips cover, within some `parts` of the pixels of an `area`.
pub fn fill_strips(strips: Strips, ink: impl Ink, parts: &[Area], area: Area, pixels: &mut [u8]) {
    dispatch!(simd::level(), simd => fill(simd, strips, ink, parts, area, pixels));
}

/// Replaces the pixels in some `parts` of an `area`.
pub fn clear(ink: ColorInk, parts: &[Area], area: Area, pixels: &mut [u8]) {
    #[simd]
    fn run<S: Simd>(simd: S, ink: ColorInk, parts: &[Area], area: Area, pixels: &mut [u8]) {
        for &part in parts {
            for y in part.y0..part.y1 {
                ink.replace(simd, &mut pixels[area.row_range(part, y)]);
            }
        }
    }
    dispatch!(simd::level(), simd => run(simd, ink, parts, area, pixels));
}

#[simd]
fn fill<S: Simd, I: Ink>(
    simd: S,
    strips: Strips,
    ink: I,
    parts: &[Area],
    area: Area,
    pixels: &mut [u8],
) {
    let mut filler = Filler {
        simd,
        ink,
        area,
        pixels,
    };

    for [strip, next] in strips.strips.array_windows() {
        let x0 = area.x0 + i32::from(strip.x);
        let y0 = area.y0 + i32::from(strip.y);
        let tiles = Area {
            x0,
            y0,
            x1: x0 + i32::from(strip.width_to(next)),
            y1: y0 + TILE_SIDE as i32,
        };
        let gap = (next.fill_gap() && next.y == strip.y).then(|| Area {
            x0: tiles.x1,
            x1: area.x0 + i32::from(next.x),
            ..tiles
        });

        let alphas = strips.alphas[strip.alpha_idx() as usize..].as_chunks().0;
        for &part in parts {
            if part.overlaps(tiles) {
                filler.draw_tiles(tiles, alphas, part);
            }
            if let Some(gap) = gap {
                filler.draw_covered(gap.intersect(part));
            }
        }
    }
}

struct Filler<'a, S, I> {
    simd: S,
    ink: I,
    area: Area,
    pixels: &'a mut [u8],
}

impl<S: Simd, I: Ink> Filler<'_, S, I> {
    #[inline(always)]
    fn draw_covered(&mut self, covered: Area) {
        for y in covered.y0..covered.y1 {
            let below = &mut self.pixels[self.area.row_range(covered, y)];
            self.ink.draw_run(self.simd, covered.row(y), below);
        }
    }

    /// Draws as much of a row of tiles as is in a `part`.
    #[inline(always)]
    fn draw_tiles(&mut self, tiles: Area, alphas: &[TileAlphas], part: Area) {
        let has_all_rows = part.y0 <= tiles.y0 && tiles.y1 <= part.y1;
        let first = (part.x0 - tiles.x0).max(0) as usize / TILE_SIDE;
        let end = ((part.x1.min(tiles.x1) - tiles.x0) as usize).div_ceil(TILE_SIDE);

        for (index, alphas) in (first..).zip(&alphas[first..end]) {
            let x0 = tiles.x0 + (index * TILE_SIDE) as i32;
            let tile = Area {
                x0,
                x1: x0 + TILE_SIDE as i32,
                ..tiles
            };

            if has_all_rows && part.x0 <= tile.x0 && tile.x1 <= part.x1 {
                let own = self.ink.in_tile(tile, tile);
                let below = &mut self.pixels[self.area.row_range(tile, tile.y0).start..];
                draw_tile(self.simd, &own, alphas, below, self.area.row_bytes());
            } else {
                self.draw_part_of_tile(tile, tile.intersect(part), alphas);
            }
        }
    }

    #[inline(always)]
    fn draw_part_of_tile(&mut self, tile: Area, shown: Area, alphas: &TileAlphas) {
        let canvas = PixelInk {
            area: self.area,
            pixels: self.pixels,
        };
        let mut below = canvas.in_tile(tile, shown);

        let own = self.ink.in_tile(tile, shown);
        draw_tile(self.simd, &own, alphas, &mut below, TILE_ROW_BYTES);
        for y in shown.y0..shown.y1 {
            self.pixels[self.area.row_range(shown, y)]
                .copy_from_slice(&below[tile.row_range(shown, y)]);
        }
    }
}

/// Draws the tile at the start of some pixels, two rows at a time.
#[inline(always)]
fn draw_tile<S: Simd>(
    simd: S,
    own: &TilePixels,
    alphas: &TileAlphas,
    pixels: &mut [u8],
    row_bytes: usize,
) {
    let alphas = u8x32::block_splat(u8x16::from_slice(simd, alphas));

    for row in [0, 2] {
        // A pixel's alpha goes to each of its bytes, and the shift leaves it once in each lane.
        let places = u8x32::from_fn(simd, |byte| {
            let column = byte % TILE_ROW_BYTES / 4;
            (column * TILE_SIDE + row + byte / TILE_ROW_BYTES) as u8
        });
        let coverage: u16x16<S> = alphas.swizzle_dyn_within_blocks(places).bitcast();

        let own = u8x32::from_slice(simd, &own[row * TILE_ROW_BYTES..][..2 * TILE_ROW_BYTES]);
        let rows = &mut pixels[row * row_bytes..][..row_bytes + TILE_ROW_BYTES];
        let below = u8x16::from_slice(simd, &rows[..TILE_ROW_BYTES])
            .combine(u8x16::from_slice(simd, &rows[row_bytes..]));

        let (upper, lower) = partly_over(own, below, coverage >> 8).split();
        upper.store_slice(&mut rows[..TILE_ROW_BYTES]);
        lower.store_slice(&mut rows[row_bytes..]);
    }
}
