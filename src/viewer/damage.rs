//! Which pixels of the window must be shown again.

use std::ops::Range;

use kurbo::Rect;

/// More parts than this are joined into one, so that damage that nothing takes stays small.
const MAX_PARTS: usize = 1024;

/// The rows of a part are far apart in memory, so the processor does not foresee them. They are asked
/// for this many rows before they are needed.
pub const ROWS_AHEAD: usize = 6;

const CACHE_LINE: usize = 64;

/// Some rectangles, which may overlap.
#[derive(Clone, Debug, Default)]
pub struct DamagedParts(Vec<DamagedPart>);

#[derive(Clone, Debug, PartialEq)]
pub struct DamagedPart {
    pub columns: Range<usize>,
    pub rows: Range<usize>,
}

impl DamagedParts {
    pub fn all((width, height): (u32, u32)) -> Self {
        let mut all = Self::default();
        all.add(DamagedPart {
            columns: 0..width as usize,
            rows: 0..height as usize,
        });
        all
    }

    pub fn parts(&self) -> &[DamagedPart] {
        &self.0
    }

    pub fn add(&mut self, mut part: DamagedPart) {
        if part.columns.is_empty() || part.rows.is_empty() {
            return;
        }

        if self.0.len() == MAX_PARTS {
            part = self.0.drain(..).fold(part, DamagedPart::union);
        }
        self.0.push(part);
    }

    /// Adds those of another picture, as far as they are within a size.
    pub fn include(&mut self, other: &Self, size: (u32, u32)) {
        for part in &other.0 {
            self.add(part.clone().within(size));
        }
    }

    /// Adds a part that is likely to lie within an earlier one, as a label does on its card.
    pub fn cover(&mut self, part: DamagedPart) {
        let holds = |earlier: &DamagedPart| earlier.clone().union(part.clone()) == *earlier;
        if !self.0.iter().any(holds) {
            self.add(part);
        }
    }
}

impl DamagedPart {
    /// Every pixel that an area touches.
    pub fn around(area: Rect) -> Self {
        // The casts stop at zero.
        let area = area.expand();
        Self {
            columns: area.x0 as usize..area.x1 as usize,
            rows: area.y0 as usize..area.y1 as usize,
        }
    }

    pub fn within(mut self, (width, height): (u32, u32)) -> Self {
        self.columns.end = self.columns.end.min(width as usize);
        self.rows.end = self.rows.end.min(height as usize);
        self
    }

    fn union(self, other: Self) -> Self {
        let span = |a: Range<usize>, b: Range<usize>| a.start.min(b.start)..a.end.max(b.end);
        Self {
            columns: span(self.columns, other.columns),
            rows: span(self.rows, other.rows),
        }
    }
}

/// Asks the processor for some pixels, if there are any.
pub fn prefetch<T>(pixels: Option<&[T]>) {
    for line in pixels
        .unwrap_or_default()
        .chunks(CACHE_LINE / size_of::<T>())
    {
        branches::prefetch_read_data::<T, 0>(line.as_ptr());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn areas_are_rounded_outwards_and_cut_to_the_window() {
        let mut covered = DamagedParts::default();
        for area in [
            (-3.0, -3.0, 1.5, 1.2),
            (0.0, 0.0, 1.0, 1.0),
            (7.5, 1.0, 99.0, 4.0),
            (20.0, 0.0, 30.0, 9.0),
        ] {
            let area = Rect::new(area.0, area.1, area.2, area.3);
            covered.cover(DamagedPart::around(area).within((10, 6)));
        }

        let parts = covered.parts().iter().cloned();
        assert_eq!(
            Vec::from_iter(parts.map(|part| (part.columns, part.rows))),
            [(0..2, 0..2), (7..10, 1..4)]
        );
    }
}
