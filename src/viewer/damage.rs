//! Which pixels of the window must be shown again.

use std::ops::Range;

use kurbo::Rect;

const TILE_WIDTH: usize = 32;
const TILE_HEIGHT: usize = 16;

/// Some tiles of a picture. However much is added to it, it grows no larger.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct DamagedTiles {
    width: usize,
    height: usize,
    /// Row by row.
    tiles: Vec<bool>,
}

/// A rectangle of pixels.
#[derive(Clone, Debug, PartialEq)]
pub struct DamagedPart {
    pub columns: Range<usize>,
    pub rows: Range<usize>,
}

impl DamagedTiles {
    pub fn none(size: (u32, u32)) -> Self {
        Self::filled(size, false)
    }

    pub fn all(size: (u32, u32)) -> Self {
        Self::filled(size, true)
    }

    pub fn is_empty(&self) -> bool {
        !self.tiles.contains(&true)
    }

    /// Adds every tile that an area touches.
    pub fn add(&mut self, area: Rect) {
        let area = area.expand();
        let across = self.tiles_across();

        // The casts stop at zero.
        let columns = area.x0 as usize / TILE_WIDTH..(area.x1 as usize).div_ceil(TILE_WIDTH);
        let rows = area.y0 as usize / TILE_HEIGHT..(area.y1 as usize).div_ceil(TILE_HEIGHT);

        for row in self
            .tiles
            .chunks_mut(across)
            .take(rows.end)
            .skip(rows.start)
        {
            for tile in row.iter_mut().take(columns.end).skip(columns.start) {
                *tile = true;
            }
        }
    }

    /// Adds the tiles of another picture, which has the same top left corner.
    pub fn include(&mut self, other: &Self) {
        let across = self.tiles_across();
        let others = other.tiles.chunks(other.tiles_across());

        for (row, others) in self.tiles.chunks_mut(across).zip(others) {
            for (tile, other) in row.iter_mut().zip(others) {
                *tile |= other;
            }
        }
    }

    /// Whether any tile that a row of pixels goes through is damaged.
    pub fn has_row(&self, y: usize) -> bool {
        let mut rows = self.tiles.chunks(self.tiles_across());
        rows.nth(y / TILE_HEIGHT)
            .is_some_and(|row| row.contains(&true))
    }

    /// The runs of tiles, joined where whole rows of them are alike.
    pub fn parts(&self) -> Vec<DamagedPart> {
        let rows: Vec<&[bool]> = self.tiles.chunks(self.tiles_across()).collect();
        let mut parts = Vec::new();
        let mut top = 0;

        for alike in rows.chunk_by(|above, below| above == below) {
            let bottom = self.height.min(top + alike.len() * TILE_HEIGHT);
            let mut left = 0;

            for run in alike[0].chunk_by(|one, next| one == next) {
                let right = self.width.min(left + run.len() * TILE_WIDTH);
                if run[0] {
                    parts.push(DamagedPart {
                        columns: left..right,
                        rows: top..bottom,
                    });
                }
                left = right;
            }
            top = bottom;
        }
        parts
    }

    fn filled((width, height): (u32, u32), is_damaged: bool) -> Self {
        let (width, height) = (width as usize, height as usize);
        Self {
            width,
            height,
            tiles: vec![is_damaged; width.div_ceil(TILE_WIDTH) * height.div_ceil(TILE_HEIGHT)],
        }
    }

    fn tiles_across(&self) -> usize {
        self.width.div_ceil(TILE_WIDTH).max(1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn areas_are_rounded_out_to_tiles_and_cut_to_the_window() {
        let mut tiles = DamagedTiles::none((100, 40));
        tiles.add(Rect::new(-3.0, -3.0, 1.5, 16.2));
        tiles.add(Rect::new(70.0, 1.0, 999.0, 39.0));

        let parts = tiles.parts().into_iter();
        assert_eq!(
            Vec::from_iter(parts.map(|part| (part.columns, part.rows))),
            [(0..32, 0..32), (64..100, 0..32), (64..100, 32..40)]
        );
    }
}
