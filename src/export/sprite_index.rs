//! The JSON file beside a sprite sheet.

use std::path::Path;

use serde::Serialize;

use super::format::SheetKind;
use super::job::ExportJob;
use super::sheet::Grid;
use crate::base::error::Result;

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

pub fn index_json(job: &ExportJob, image: &Path) -> Result<String> {
    let grid = Grid::of(job, SheetKind::Sprite)?;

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
    Ok(serde_json::to_string_pretty(&index).expect("an index has only plain fields") + "\n")
}
