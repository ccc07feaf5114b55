//! Many frames in one PNG: a sprite sheet with its index, or a labelled contact sheet.

use std::ops::Range;
use std::path::Path;

use kurbo::Rect;
use serde::Serialize;

use super::format::SheetKind;
use super::job::ExportJob;
use super::workers;
use crate::error::Result;
use crate::output::Destination;
use crate::png::PngEncoder;
use crate::sketch::{Align, Sketch, TextStyle};
use crate::{Color, Time, api, pixels};

// The look of a contact sheet.
const GAP: u32 = 12;
const CAPTION_HEIGHT: u32 = 22;
const PAPER: [u8; 4] = [244, 245, 247, 255];
const CELL: [u8; 4] = [255; 4];
const BORDER: Color = Color::rgba(200, 204, 212, 255);
const CAPTION: TextStyle = TextStyle {
    size: 12.0,
    color: Color::rgba(52, 58, 70, 255),
    bold: false,
};

/// The JSON file beside a sprite sheet.
#[derive(Serialize)]
struct SpriteIndex {
    image: Option<String>,
    width: u32,
    height: u32,
    columns: u32,
    fps: f64,
    frames: Vec<SpriteFrame>,
}

#[derive(Serialize)]
struct SpriteFrame {
    number: u64,
    time: f64,
    x: u32,
    y: u32,
    width: u32,
    height: u32,
}

pub fn write(job: &ExportJob, kind: SheetKind) -> Result<()> {
    let frame_size = job.footage.source()?.size();
    let grid = Grid::new(
        frame_size,
        job.sequence.numbers(),
        job.options.columns,
        kind,
    )?;
    let image = job.destination();
    let index_path = match &image {
        Destination::Path(path) if kind == SheetKind::Sprite => Some(path.with_extension("json")),
        _ => None,
    };

    // If the index may not be written, neither is the image.
    let index = index_path.map(Destination::Path);
    if let Some(index) = &index {
        job.outputs.check(index)?;
    }

    let pixels = draw(job, &grid, kind)?;
    let (width, height) = grid.size;
    let mut encoder = PngEncoder::new(width as usize, height as usize, kind == SheetKind::Sprite);
    job.outputs.save(
        &image,
        encoder.encode(pixels.as_flattened(), job.footage.threads() > 1),
    )?;

    match &index {
        Some(index) => job
            .outputs
            .save(index, index_json(job, &grid, image.name()).as_bytes()),
        None => Ok(()),
    }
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
struct Grid {
    size: (u32, u32),
    cell: (u32, u32),
    /// From one cell to the next.
    step: (u32, u32),
    gap: u32,
    columns: u32,
    first_number: u64,
}

impl Grid {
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
        api::check_canvas(size.0, size.1)?;

        Ok(Self {
            size,
            cell: (width, height),
            step,
            gap,
            columns,
            first_number: numbers.start,
        })
    }

    fn corner(&self, number: u64) -> (u32, u32) {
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
    let mut labels = Sketch::new(grid.size, 1.0);

    workers::in_order(
        job.footage,
        job.sequence,
        |frame| frame.premultiplied().to_vec(),
        |number, frame| {
            let (x, y) = grid.corner(number);
            let rows = sheet.chunks_mut(sheet_width).skip(y as usize);
            for (row, source) in rows.zip(frame.chunks(cell_width * 4)) {
                let cell = &mut row[x as usize..][..cell_width];
                if is_contact {
                    cell.fill(CELL);
                }
                pixels::composite(cell.as_flattened_mut(), source);
            }

            if is_contact {
                label(&mut labels, grid, number, job.sequence.time(number));
            }
            job.frame_done()?;
            Ok(())
        },
    )?;

    labels.finish(sheet.as_flattened_mut());
    Ok(sheet)
}

fn label(labels: &mut Sketch, grid: &Grid, number: u64, time: Time) {
    let to_units = |(x, y): (u32, u32)| (f64::from(x), f64::from(y));
    let cell = Rect::from_origin_size(to_units(grid.corner(number)), to_units(grid.cell));
    labels.stroke(&cell.inflate(0.5, 0.5), 1.0, BORDER);

    let bottom = cell.y1 + f64::from(CAPTION_HEIGHT);
    let caption = Rect::new(cell.x0 - 5.0, cell.y1 + 2.0, cell.x1 + 5.0, bottom);
    labels.text(
        &format!("{:.3} s", time.as_secs()),
        caption,
        Align::Center,
        CAPTION,
    );
}

fn index_json(job: &ExportJob, grid: &Grid, image: &Path) -> String {
    let mut frames = Vec::new();
    for number in job.sequence.numbers() {
        let (x, y) = grid.corner(number);
        let (width, height) = grid.cell;
        let time = job.sequence.time(number).as_secs();
        frames.push(SpriteFrame {
            number,
            time,
            x,
            y,
            width,
            height,
        });
    }

    let index = SpriteIndex {
        image: image
            .file_name()
            .map(|name| name.to_string_lossy().into_owned()),
        width: grid.size.0,
        height: grid.size.1,
        columns: grid.columns,
        fps: job.sequence.fps(),
        frames,
    };
    serde_json::to_string_pretty(&index).expect("an index has only plain fields") + "\n"
}
