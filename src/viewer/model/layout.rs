//! Where the parts of the window are, in units of the interface.

use std::ops::Range;

use kurbo::{Rect, Size};

pub const ROW_HEIGHT: f64 = 20.0;
const RULER_HEIGHT: f64 = 24.0;
const BAR_HEIGHT: f64 = 52.0;

const MIN_ROWS: usize = 3;
/// Below the rows, where the scroll bar of time is.
const PANEL_MARGIN: f64 = 8.0;
/// The panel takes no more than this of the height above the bar.
const MAX_PANEL_SHARE: f64 = 0.45;

/// The names take this share of the panel's width, as far as a limit.
const NAME_SHARE: f64 = 0.42;
const MAX_NAME_WIDTH: f64 = 400.0;
const LANE_MARGIN: f64 = 16.0;

/// The inspector takes this share of the window's width, as far as a limit.
const INSPECTOR_SHARE: f64 = 0.42;
const MAX_INSPECTOR_WIDTH: f64 = 300.0;

const HEADER_HEIGHT: f64 = 48.0;
const FOOTER_HEIGHT: f64 = 28.0;
/// A cell holds a thumbnail and its name. It is widened so that the columns fill the window.
const MIN_CELL: Size = Size::new(136.0, 152.0);
pub const GRID_MARGIN: f64 = 10.0;

#[derive(Clone, Copy)]
pub struct Layout {
    pub window: Rect,
    pub bar: Rect,
    /// While it is closed, it has no height and lies along the bottom of the window.
    pub panel: Rect,
    /// Above the panel, on the right. While it is closed, it has no width.
    pub inspector: Rect,
    /// What is left for the picture. The bar lies over this while the panel is closed.
    pub canvas: Rect,
}

impl Layout {
    /// `panel_rows` is `None` if the panel is closed.
    pub fn new(size: Size, panel_rows: Option<usize>, has_inspector: bool) -> Self {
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
        let inspector_width = match has_inspector {
            true => (size.width * INSPECTOR_SHARE)
                .min(MAX_INSPECTOR_WIDTH)
                .round(),
            false => 0.0,
        };
        let canvas = Rect::new(0.0, 0.0, window.x1 - inspector_width, panel.y0);

        Self {
            window,
            bar,
            panel,
            inspector: Rect::new(canvas.x1, 0.0, window.x1, canvas.y1),
            canvas,
        }
    }

    /// The part of the panel below its ruler.
    pub fn rows(&self) -> Rect {
        Rect {
            y0: self.panel.y0 + RULER_HEIGHT,
            y1: self.panel.y1 - PANEL_MARGIN,
            ..self.panel
        }
    }

    /// The part of the panel that time runs along.
    pub fn lanes(&self) -> Rect {
        Rect {
            x0: (self.panel.width() * NAME_SHARE)
                .min(MAX_NAME_WIDTH)
                .round(),
            x1: self.panel.x1 - LANE_MARGIN,
            ..self.panel
        }
    }

    /// How many of the panel's rows are in view.
    pub fn visible_rows(&self) -> usize {
        (self.rows().height() / ROW_HEIGHT) as usize
    }
}

#[derive(Clone, Copy)]
pub struct GalleryGrid {
    pub header: Rect,
    pub body: Rect,
    pub footer: Rect,
    pub columns: usize,
    cell: Size,
}

impl GalleryGrid {
    pub const THUMBNAIL_SIDE: f64 = 112.0;

    pub fn new(window: Rect) -> Self {
        let width = window.width() - 2.0 * GRID_MARGIN;
        let columns = ((width / MIN_CELL.width) as usize).max(1);
        let body = Rect {
            y0: HEADER_HEIGHT,
            y1: window.y1 - FOOTER_HEIGHT,
            ..window
        };

        Self {
            header: Rect {
                y1: body.y0,
                ..window
            },
            body,
            footer: Rect {
                y0: body.y1,
                ..window
            },
            columns,
            cell: Size::new(width / columns as f64, MIN_CELL.height),
        }
    }

    /// The height of so many cells.
    pub fn height(&self, count: usize) -> f64 {
        count.div_ceil(self.columns) as f64 * self.cell.height + 2.0 * GRID_MARGIN
    }

    pub fn cell(&self, place: usize, scroll: f64) -> Rect {
        let x = (place % self.columns) as f64 * self.cell.width;
        let y = (place / self.columns) as f64 * self.cell.height;
        Rect::from_origin_size(
            (GRID_MARGIN + x, self.body.y0 + GRID_MARGIN + y - scroll),
            self.cell,
        )
    }

    /// The places of the cells that are at least partly in sight.
    pub fn in_sight(&self, count: usize, scroll: f64) -> Range<usize> {
        let top = (scroll - GRID_MARGIN) / self.cell.height;
        let bottom = top + self.body.height() / self.cell.height;

        let first_of = |row: f64| (row as usize * self.columns).min(count);
        first_of(top.floor())..first_of(bottom.ceil())
    }
}
