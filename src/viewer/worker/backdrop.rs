//! What shows around the document, and through it.

use kurbo::Rect;

use super::tint::tint;
use crate::Color;

/// The colour around the document's page.
pub const SURROUND: Color = Color::rgba(22, 24, 29, 255);

/// The side of a checkerboard's square, in units of the interface.
const SQUARE_SIDE: f64 = 10.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Backdrop {
    #[default]
    Light,
    Checkerboard,
    Dark,
}

impl Backdrop {
    pub fn next(self) -> Self {
        match self {
            Self::Light => Self::Checkerboard,
            Self::Checkerboard => Self::Dark,
            Self::Dark => Self::Light,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Light => "light",
            Self::Checkerboard => "checkerboard",
            Self::Dark => "dark",
        }
    }

    /// The greys of alternate squares.
    fn shades(self) -> [u8; 2] {
        match self {
            Self::Light => [255, 255],
            Self::Checkerboard => [255, 214],
            Self::Dark => [0, 0],
        }
    }
}

/// The three different rows that a backdrop is made of.
pub struct BackdropRows {
    page: Rect,
    square_side: usize,
    off_page: Vec<u8>,
    on_page: [Vec<u8>; 2],
}

impl BackdropRows {
    /// The backdrop of a page in a picture of some width, with a colour over it.
    pub fn new(backdrop: Backdrop, page: Rect, width: usize, density: f64, over: Color) -> Self {
        let square_side = (SQUARE_SIDE * density).round().max(1.0) as usize;
        let squares = backdrop.shades().map(|shade| {
            let mut pixel = [shade, shade, shade, 255];
            tint(&mut pixel, over);
            pixel
        });

        let on_page = [0, 1].map(|phase| {
            let mut row = Vec::with_capacity(width * 4);
            for x in 0..width {
                let is_on_page = (page.x0..page.x1).contains(&(x as f64));
                let square = squares[(x / square_side + phase) % 2];
                row.extend(if is_on_page {
                    square
                } else {
                    SURROUND.to_rgba()
                });
            }
            row
        });

        Self {
            page,
            square_side,
            off_page: SURROUND.to_rgba().repeat(width),
            on_page,
        }
    }

    pub fn is_on_page(&self, x: usize, y: usize) -> bool {
        self.page.contains((x as f64, y as f64))
    }

    pub fn row(&self, y: usize) -> &[u8] {
        if (self.page.y0..self.page.y1).contains(&(y as f64)) {
            &self.on_page[y / self.square_side % 2]
        } else {
            &self.off_page
        }
    }
}
