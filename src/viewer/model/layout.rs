//! Where the parts of the window are, in units of the interface.

use kurbo::{Rect, Size};

pub const ROW_HEIGHT: f64 = 20.0;
pub const RULER_HEIGHT: f64 = 24.0;
const BAR_HEIGHT: f64 = 52.0;

const MIN_ROWS: usize = 3;
const PANEL_MARGIN: f64 = 4.0;
/// The panel takes no more than this of the height above the bar.
const MAX_PANEL_SHARE: f64 = 0.42;

#[derive(Clone, Copy)]
pub struct Layout {
    pub window: Rect,
    pub bar: Rect,
    /// While it is closed, it has no height and lies along the bottom of the window.
    pub panel: Rect,
}

impl Layout {
    /// `panel_rows` is `None` if the panel is closed.
    pub fn new(size: Size, panel_rows: Option<usize>) -> Self {
        let window = size.to_rect();
        let bar = Rect {
            y0: window.y1 - BAR_HEIGHT,
            ..window
        };

        let panel = match panel_rows {
            Some(rows) => {
                let wanted = RULER_HEIGHT + ROW_HEIGHT * rows.max(MIN_ROWS) as f64 + PANEL_MARGIN;
                let height = wanted.min(bar.y0 * MAX_PANEL_SHARE).max(0.0);
                Rect {
                    y0: (bar.y0 - height).round(),
                    y1: bar.y0,
                    ..window
                }
            }
            None => Rect {
                y0: window.y1,
                ..window
            },
        };
        Self { window, bar, panel }
    }

    /// How many of the panel's rows are in view.
    pub fn visible_rows(&self) -> usize {
        ((self.panel.height() - RULER_HEIGHT) / ROW_HEIGHT) as usize
    }
}
