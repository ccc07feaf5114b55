//! Which pixels of the window must be shown again.

use std::ops::Range;

use kurbo::Rect;

/// One span of columns in each row. However much is added to it, it grows no larger.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct RowSpans {
    width: u32,
    rows: Vec<Range<u32>>,
}

impl RowSpans {
    pub fn none((width, height): (u32, u32)) -> Self {
        Self {
            width,
            rows: vec![0..0; height as usize],
        }
    }

    pub fn all((width, height): (u32, u32)) -> Self {
        Self {
            width,
            rows: vec![0..width; height as usize],
        }
    }

    pub fn is_empty(&self) -> bool {
        self.rows.iter().all(Range::is_empty)
    }

    pub fn has_row(&self, y: usize) -> bool {
        self.rows.get(y).is_some_and(|span| !span.is_empty())
    }

    /// Adds every pixel that an area touches, as far as that is inside.
    pub fn add(&mut self, area: Rect) {
        let area = area.expand();
        // The casts stop at zero.
        for y in area.y0 as usize..(area.y1 as usize).min(self.rows.len()) {
            self.widen(y, area.x0 as u32..area.x1 as u32);
        }
    }

    pub fn include(&mut self, other: &Self) {
        for (y, span) in other.rows.iter().enumerate().take(self.rows.len()) {
            self.widen(y, span.clone());
        }
    }

    /// Each row that has a span, and the columns of that.
    pub fn rows(&self) -> impl Iterator<Item = (usize, Range<usize>)> {
        let rows = self.rows.iter().enumerate();
        rows.filter(|(_, span)| !span.is_empty())
            .map(|(y, span)| (y, span.start as usize..span.end as usize))
    }

    /// The columns and the rows of each run of equal spans.
    pub fn rectangles(&self) -> Vec<(Range<u32>, Range<u32>)> {
        let mut rectangles = Vec::new();
        let mut top = 0;
        for run in self.rows.chunk_by(|above, below| above == below) {
            let bottom = top + run.len() as u32;
            if !run[0].is_empty() {
                rectangles.push((run[0].clone(), top..bottom));
            }
            top = bottom;
        }
        rectangles
    }

    fn widen(&mut self, y: usize, columns: Range<u32>) {
        let columns = columns.start..columns.end.min(self.width);
        let span = &mut self.rows[y];
        if span.start == span.end && !columns.is_empty() {
            *span = columns;
        } else if !columns.is_empty() {
            *span = span.start.min(columns.start)..span.end.max(columns.end);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn areas_are_rounded_outwards_cut_to_the_window_and_joined_in_each_row() {
        let mut spans = RowSpans::none((10, 6));
        spans.add(Rect::new(-3.0, -3.0, 1.5, 1.2));
        spans.add(Rect::new(7.5, 1.0, 99.0, 4.0));
        spans.add(Rect::new(20.0, 0.0, 30.0, 99.0));

        assert_eq!(
            spans.rectangles(),
            [(0..2, 0..1), (0..10, 1..2), (7..10, 2..4)]
        );
    }
}
