//! The window's colours, type and backdrops.

use kurbo::Rect;

use crate::sketch::Type;
use crate::{Color, pixels};

pub const SURROUND: Color = Color::rgba(22, 24, 29, 255);
pub const PANEL: Color = Color::rgba(30, 33, 40, 255);
pub const GLASS: Color = Color::rgba(22, 24, 29, 232);
pub const RAISED: Color = Color::rgba(255, 255, 255, 26);
pub const TRACK: Color = Color::rgba(255, 255, 255, 56);
pub const INK: Color = Color::rgba(236, 238, 243, 255);
pub const MUTED: Color = Color::rgba(152, 160, 176, 255);
pub const ACCENT: Color = Color::rgba(92, 168, 255, 255);
pub const ACCENT_DIM: Color = Color::rgba(92, 168, 255, 110);
pub const GUIDE: Color = Color::rgba(255, 64, 160, 255);
pub const CAUTION: Color = Color::rgba(255, 196, 84, 255);
pub const GOOD: Color = Color::rgba(28, 122, 74, 255);
pub const BAD: Color = Color::rgba(176, 40, 56, 255);

pub const TEXT: Type = Type { size: 12.0, color: INK, bold: false };
pub const QUIET: Type = Type { color: MUTED, ..TEXT };
pub const STRONG: Type = Type { bold: true, ..TEXT };

/// What shows through a transparent document.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Backdrop {
    #[default]
    Light,
    Checkerboard,
    Dark,
}

/// The few different rows that a backdrop is made of.
pub struct Rows {
    page: Rect,
    square: usize,
    /// Off the page, then the two kinds of row of a checkerboard.
    rows: [Vec<u8>; 3],
}

impl Backdrop {
    pub fn next(self) -> Self {
        match self {
            Self::Light => Self::Checkerboard,
            Self::Checkerboard => Self::Dark,
            Self::Dark => Self::Light,
        }
    }

    /// The backdrop of a page on a stage, with a colour over it.
    pub fn rows(self, page: Rect, width: usize, density: f64, over: Color) -> Rows {
        let square = (10.0 * density).round().max(1.0) as usize;
        let shades = match self {
            Self::Light => [255, 255],
            Self::Checkerboard => [255, 214],
            Self::Dark => [0, 0],
        };
        let row = |phase: Option<usize>| {
            let pixel = |x: usize| match phase.filter(|_| (page.x0..page.x1).contains(&(x as f64))) {
                Some(phase) => {
                    let shade = shades[(x / square + phase) % 2];
                    let mut pixel = [shade, shade, shade, 255];
                    pixels::composite(&mut pixel, &pixels::premultiplied(over.to_rgba()));
                    pixel
                }
                None => SURROUND.to_rgba(),
            };
            (0..width).flat_map(pixel).collect()
        };
        Rows { page, square, rows: [None, Some(0), Some(1)].map(row) }
    }
}

impl Rows {
    pub fn at(&self, y: usize) -> &[u8] {
        &self.rows[if (self.page.y0..self.page.y1).contains(&(y as f64)) { 1 + y / self.square % 2 } else { 0 }]
    }
}
