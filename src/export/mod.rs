//! Frames to files.

mod animated;
mod apng;
mod gif;
pub mod output;
mod palette;
mod pipeline;
mod poster;
mod sequence;
mod sheet;
mod stills;
mod video;
mod webp;

use std::io::Write;
use std::path::{Path, PathBuf};

pub use output::Pattern;
pub use pipeline::{Rig, STACK};
pub use poster::representative_time;
pub use sequence::{Request, Sequence, natural_range};

use crate::error::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Png,
    Svg,
    Gif,
    Apng,
    Webp,
    Mp4,
    Webm,
    Mov,
    /// Raw frames, four bytes a pixel with straight alpha
    Rgba,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum SheetKind {
    /// The frames edge to edge, with a JSON index beside the PNG
    Sprite,
    /// Thumbnails, each labelled with its time
    Contact,
}

/// What is written, and how.
#[derive(Clone, Debug)]
pub struct Target {
    /// `None` for standard output.
    pub pattern: Option<Pattern>,
    pub format: Format,
    pub sheet: Option<SheetKind>,
    pub columns: Option<u32>,
    /// How many times an animation plays, with 0 for ever.
    pub loops: u16,
    /// From 1 to 100.
    pub quality: Option<u8>,
    pub dither: bool,
    /// Files that must not be overwritten, as canonical paths.
    pub inputs: Vec<PathBuf>,
}

impl Format {
    pub fn of(path: &Path) -> Option<Self> {
        clap::ValueEnum::from_str(path.extension()?.to_str()?, true).ok()
    }

    pub fn is_still(self) -> bool {
        matches!(self, Self::Png | Self::Svg)
    }
}

impl Target {
    fn create(&self, number: u64) -> Result<output::Output> {
        output::Output::create(self.pattern.as_ref().map(|pattern| pattern.path(number)), &self.inputs)
    }

    fn write(&self, number: u64, bytes: &[u8]) -> Result<()> {
        let mut output = self.create(number)?;
        output.write_all(bytes).map_err(|cause| output.error(&cause))?;
        output.commit()
    }
}

/// Renders a sequence to a target. `progress` is called once for each frame.
pub fn export(rig: &Rig, sequence: &Sequence, target: &Target, progress: &(dyn Fn() + Sync)) -> Result<()> {
    let counted = |result: Result<()>| result.inspect(|()| progress());
    match (target.sheet, target.format) {
        (Some(kind), _) => sheet::write(rig, sequence, target, kind, progress),
        (_, Format::Png) => {
            rig.for_each(sequence, |player, number, time| counted(target.write(number, player.render(time)?.png())))
        }
        (_, Format::Svg) => {
            rig.for_each(sequence, |player, number, time| counted(target.write(number, player.svg(time)?.as_bytes())))
        }
        (_, Format::Gif) => gif::write(rig, sequence, target, progress),
        (_, Format::Apng) => animated::write(apng::Apng::default(), rig, sequence, target, progress),
        (_, Format::Webp) => animated::write(webp::WebP::new(target.quality), rig, sequence, target, progress),
        (_, Format::Mp4 | Format::Webm | Format::Mov) => video::write(rig, sequence, target, progress),
        (_, Format::Rgba) => {
            let mut output = target.create(0)?;
            rig.in_order(
                sequence,
                |frame| frame.to_rgba(),
                |_, pixels| counted(output.write_all(&pixels).map_err(|cause| output.error(&cause))),
            )?;
            output.commit()
        }
    }
}

fn too_large(format: &str, side: u32) -> Error {
    Error::argument(format!("{format} allows at most {side} pixels on a side"))
}
