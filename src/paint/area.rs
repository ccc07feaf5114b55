//! Rectangles of whole pixels.

use kurbo::{Affine, Rect};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Area {
    pub x0: i32,
    pub y0: i32,
    pub x1: i32,
    pub y1: i32,
}

impl Area {
    pub const EVERYWHERE: Self = Self { x0: i32::MIN, y0: i32::MIN, x1: i32::MAX, y1: i32::MAX };

    pub fn sized(width: usize, height: usize) -> Self {
        Self { x0: 0, y0: 0, x1: width as i32, y1: height as i32 }
    }

    /// The pixels that a rectangle touches. None, if it is not a number.
    pub fn around(rect: Rect) -> Self {
        const FAR: f64 = 1e9;
        // Truncating a positive number is rounding it down, and is much quicker than `floor`.
        let down = |value: f64| (value.clamp(-FAR, FAR) + FAR) as i32 - FAR as i32;
        Self { x0: down(rect.x0), y0: down(rect.y0), x1: -down(-rect.x1), y1: -down(-rect.y1) }.or_empty(!rect.is_nan())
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

    pub fn rect(self) -> Rect {
        Rect::new(self.x0.into(), self.y0.into(), self.x1.into(), self.y1.into())
    }

    /// Maps the area's own coordinates, from its corner, to those that it is in.
    pub fn placement(self) -> Affine {
        Affine::translate(self.rect().origin().to_vec2())
    }

    pub fn intersect(self, other: Self) -> Self {
        let (x0, y0) = (self.x0.max(other.x0), self.y0.max(other.y0));
        Self { x0, y0, x1: self.x1.min(other.x1), y1: self.y1.min(other.y1) }.or_empty(true)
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

    fn or_empty(self, valid: bool) -> Self {
        if valid && !self.is_empty() { self } else { Self::default() }
    }
}
