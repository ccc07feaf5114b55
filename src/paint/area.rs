//! Rectangles of whole pixels.

use std::ops::Range;

use kurbo::{Affine, Rect};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Area {
    pub x0: i32,
    pub y0: i32,
    pub x1: i32,
    pub y1: i32,
}

impl Area {
    pub fn sized(width: usize, height: usize) -> Self {
        Self {
            x0: 0,
            y0: 0,
            x1: width as i32,
            y1: height as i32,
        }
    }

    /// The pixels that a rectangle touches. None, if it is not a number.
    pub fn around(rect: Rect) -> Self {
        // Beyond any surface, and near enough that a width fits in 32 bits.
        const FAR: f64 = 1e9;

        if rect.is_nan() {
            return Self::default();
        }

        // Truncating a positive number is rounding it down, and is much quicker than `floor`.
        let down = |value: f64| (value.clamp(-FAR, FAR) + FAR) as i32 - FAR as i32;
        Self {
            x0: down(rect.x0),
            y0: down(rect.y0),
            x1: -down(-rect.x1),
            y1: -down(-rect.y1),
        }
        .normalized()
    }

    pub fn is_empty(self) -> bool {
        self.x0 >= self.x1 || self.y0 >= self.y1
    }

    pub fn width(self) -> usize {
        (self.x1 - self.x0).max(0) as usize
    }

    pub fn height(self) -> usize {
        (self.y1 - self.y0).max(0) as usize
    }

    pub fn longest_side(self) -> usize {
        self.width().max(self.height())
    }

    pub fn pixels(self) -> usize {
        self.width() * self.height()
    }

    /// The length of a row of RGBA pixels.
    pub fn row_bytes(self) -> usize {
        self.width() * 4
    }

    pub fn bytes(self) -> usize {
        self.row_bytes() * self.height()
    }

    /// Where one row of a part of this area is among the area's bytes.
    pub fn row_range(self, part: Self, y: i32) -> Range<usize> {
        let start = (y - self.y0) as usize * self.row_bytes() + (part.x0 - self.x0) as usize * 4;
        start..start + part.row_bytes()
    }

    pub fn moved_by(self, x: i32, y: i32) -> Self {
        Self {
            x0: self.x0 + x,
            y0: self.y0 + y,
            x1: self.x1 + x,
            y1: self.y1 + y,
        }
        .normalized()
    }

    /// Larger by so many columns and rows on each side.
    pub fn inflated(self, columns: i32, rows: i32) -> Self {
        Self {
            x0: self.x0 - columns,
            y0: self.y0 - rows,
            x1: self.x1 + columns,
            y1: self.y1 + rows,
        }
    }

    pub fn row(self, y: i32) -> Self {
        Self {
            y0: y,
            y1: y + 1,
            ..self
        }
    }

    pub fn column(self, x: i32) -> Self {
        Self {
            x0: x,
            x1: x + 1,
            ..self
        }
    }

    /// Cut across its longest side.
    pub fn halves(self) -> [Self; 2] {
        if self.width() > self.height() {
            let x = self.x0.midpoint(self.x1);
            [Self { x1: x, ..self }, Self { x0: x, ..self }]
        } else {
            let y = self.y0.midpoint(self.y1);
            [Self { y1: y, ..self }, Self { y0: y, ..self }]
        }
    }

    pub fn rect(self) -> Rect {
        Rect::new(
            self.x0.into(),
            self.y0.into(),
            self.x1.into(),
            self.y1.into(),
        )
    }

    /// Maps the area's own coordinates, from its corner, to those that it is in.
    pub fn placement(self) -> Affine {
        Affine::translate(self.rect().origin().to_vec2())
    }

    pub fn intersect(self, other: Self) -> Self {
        let x0 = self.x0.max(other.x0);
        let y0 = self.y0.max(other.y0);
        Self {
            x0,
            y0,
            x1: self.x1.min(other.x1),
            y1: self.y1.min(other.y1),
        }
        .normalized()
    }

    pub fn union(self, other: Self) -> Self {
        match (self.is_empty(), other.is_empty()) {
            (true, _) => other,
            (_, true) => self,
            _ => Self {
                x0: self.x0.min(other.x0),
                y0: self.y0.min(other.y0),
                x1: self.x1.max(other.x1),
                y1: self.y1.max(other.y1),
            },
        }
    }

    pub fn overlaps(self, other: Self) -> bool {
        // One branch on the whole is predicted far better than one on each side.
        (self.y0 < other.y1) & (other.y0 < self.y1) & (self.x0 < other.x1) & (other.x0 < self.x1)
    }

    /// There is one empty area, so that empty ones are equal and overlap nothing.
    fn normalized(self) -> Self {
        if self.is_empty() {
            Self::default()
        } else {
            self
        }
    }
}
