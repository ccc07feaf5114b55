//! What an export is asked to do.

use super::format::{Format, SheetKind};
use super::sequence::Sequence;
use crate::base::error::Result;
use crate::player::frame_source::FrameSources;
use crate::{Color, Document, Time};

/// Which frames of what are encoded, and how.
pub struct ExportJob<'a> {
    /// What the sources draw, or the first of those.
    pub document: &'a Document,
    pub sources: &'a dyn FrameSources,
    pub sequence: &'a Sequence,
    pub options: &'a EncoderOptions,
    /// For what the sources's players do not cover, such as ffmpeg.
    #[cfg(feature = "export")]
    pub deadline: crate::base::deadline::Deadline,
    /// A callback that is told how many more frames are done, which may be none. Its error ends the
    /// export.
    pub progress: &'a (dyn Fn(usize) -> Result<()> + Sync),
}

/// What an encoder has written.
#[derive(Clone, Copy, Debug)]
pub struct Written {
    /// How many frames the output has, once equal ones have merged and held ones are repeated.
    pub frames: usize,
    pub duration: Time,
    pub matte_use: MatteUse,
}

/// What of a GIF was blended with the matte.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum MatteUse {
    #[default]
    Nothing,
    /// Only the smoothed edges of shapes.
    Edges,
    Areas,
}

/// How frames are encoded.
#[derive(Clone, Debug)]
pub struct EncoderOptions {
    pub format: Format,
    pub sheet: Option<SheetKind>,
    /// Frames in each row of a sheet.
    pub columns: Option<u32>,
    /// How many times an animation plays, with 0 for ever.
    pub loops: u16,
    /// From 1 to 100.
    pub quality: Option<u8>,
    pub dither: bool,
    /// How far a GIF's colours may be off.
    pub loss: u8,
    /// If set, an APNG or a lossless WebP has no more colours than this, besides clear.
    pub colors: Option<u8>,
    /// What is behind the picture where a format has no translucency. It is opaque.
    pub matte: Color,
}

impl EncoderOptions {
    /// With every default.
    pub fn new(format: Format) -> Self {
        Self {
            format,
            sheet: None,
            columns: None,
            loops: 0,
            quality: None,
            dither: false,
            loss: 0,
            colors: None,
            matte: Color::rgba(255, 255, 255, 255),
        }
    }
}

impl ExportJob<'_> {
    /// What a format writes that has each frame once.
    pub(super) fn as_written(&self) -> Written {
        Written {
            frames: self.sequence.len(),
            duration: self.sequence.duration(),
            matte_use: MatteUse::Nothing,
        }
    }

    pub(super) fn frame_done(&self) -> Result<()> {
        (self.progress)(1)
    }
}
