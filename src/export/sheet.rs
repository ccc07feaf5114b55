//! Many frames in one PNG: a sprite sheet, or a labelled contact sheet.

use std::ops::Range;

use super::caption::{CAPTION_HEIGHT, Captioner, PAPER};
use super::format::SheetKind;
use super::job::ExportJob;
use super::sink::ByteSink;
use super::workers;
use crate::base::error::Result;
use crate::paint::pixels;
use crate::paint::png::PngEncoder;
use crate::player;

// The look of a contact sheet.
const GAP: u32 = 12;
const CELL: [u8; 4] = [255; 4];
const BORDER: [u8; 4] = [200, 204, 212, 255];
/// A caption may be wider than its cell by this much on each side.
const CAPTION_OVERHANG: u32 = 5;

pub fn write(job: &ExportJob, kind: SheetKind, output: &mut dyn ByteSink) -> Result<()> {
    let grid = Grid::of(job, kind)?;
    let pixels = draw(job, &grid, kind)?;

    let (width, height) = grid.size;
    let mut encoder = PngEncoder::new(width as usize, height as usize, kind == SheetKind::Sprite);
    output.write(encoder.encode(pixels.as_flattened(), job.sources.threads() > 1))
}

/// The width and the height of a sheet of so many frames.
pub fn sheet_size(
    frame_size: (u32, u32),
    frames: usize,
    columns: Option<u32>,
    kind: SheetKind,
) -> Result<(u32, u32)> {
    Ok(Grid::new(frame_size, 0..frames as u64, columns, kind)?.size)
}

/// Where the frames lie on the sheet, in pixels.
pub struct Grid {
    pub size: (u32, u32),
    pub cell: (u32, u32),
    /// From one cell to the next.
    step: (u32, u32),
    gap: u32,
    pub columns: u32,
    first_number: u64,
}

impl Grid {
    pub fn of(job: &ExportJob, kind: SheetKind) -> Result<Self> {
        let frame_size = job.sources.source()?.size();
        Self::new(
            frame_size,
            job.sequence.numbers(),
            job.options.columns,
            kind,
        )
    }

    fn new(
        (width, height): (u32, u32),
        numbers: Range<u64>,
        columns: Option<u32>,
        kind: SheetKind,
    ) -> Result<Self> {
        let count = (numbers.end - numbers.start) as u32;
        let (gap, caption) = match kind {
            SheetKind::Contact => (GAP, CAPTION_HEIGHT),
            SheetKind::Sprite => (0, 0),
        };

        let nearly_square = (f64::from(count) * f64::from(height) / f64::from(width))
            .sqrt()
            .ceil();
        let columns = columns.unwrap_or(nearly_square as u32).clamp(1, count);
        let rows = count.div_ceil(columns);

        let step = (width + gap, height + caption + gap);
        let size = (
            columns.saturating_mul(step.0).saturating_add(gap),
            rows.saturating_mul(step.1).saturating_add(gap),
        );
        player::check_canvas(size.0, size.1)?;

        Ok(Self {
            size,
            cell: (width, height),
            step,
            gap,
            columns,
            first_number: numbers.start,
        })
    }

    pub fn corner(&self, number: u64) -> (u32, u32) {
        let index = (number - self.first_number) as u32;
        let column = index % self.columns;
        let row = index / self.columns;
        (
            self.gap + column * self.step.0,
            self.gap + row * self.step.1,
        )
    }
}

/// The sheet as premultiplied pixels.
fn draw(job: &ExportJob, grid: &Grid, kind: SheetKind) -> Result<Vec<[u8; 4]>> {
    let is_contact = kind == SheetKind::Contact;
    let sheet_width = grid.size.0 as usize;
    let cell_width = grid.cell.0 as usize;

    let background = if is_contact { PAPER } else { [0; 4] };
    let mut sheet = vec![background; sheet_width * grid.size.1 as usize];
    let captioner = Captioner::new(job.document, sheet_width);

    workers::in_order(
        job.sources,
        job.sequence,
        |frame| frame.premultiplied().to_vec(),
        |number, frame| {
            let (x, y) = grid.corner(number);
            if is_contact {
                frame_cell(&mut sheet, grid, (x, y));
                let caption = format!("{:.3} s", job.sequence.time(number).as_secs());
                let corner = (x - CAPTION_OVERHANG, y + grid.cell.1 + 2);
                captioner.draw(
                    &mut sheet,
                    &caption,
                    corner,
                    grid.cell.0 + 2 * CAPTION_OVERHANG,
                )?;
            }

            let rows = sheet.chunks_mut(sheet_width).skip(y as usize);
            for (row, source) in rows.zip(frame.chunks(cell_width * 4)) {
                let cell = &mut row[x as usize..][..cell_width];
                pixels::composite(cell.as_flattened_mut(), source);
            }

            job.frame_done()
        },
    )?;
    Ok(sheet)
}

/// Fills the cell that has its corner at a pixel, and draws a line round it.
fn frame_cell(sheet: &mut [[u8; 4]], grid: &Grid, (x, y): (u32, u32)) {
    let [x, y, width, height] = [x, y, grid.cell.0, grid.cell.1].map(|pixels| pixels as usize);
    let rows = sheet.chunks_mut(grid.size.0 as usize).skip(y - 1);

    for (index, row) in rows.take(height + 2).enumerate() {
        row[x - 1..][..width + 2].fill(BORDER);
        if (1..=height).contains(&index) {
            row[x..][..width].fill(CELL);
        }
    }
}
