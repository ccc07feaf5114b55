//! What an export is asked to do.

use super::format::{Format, SheetKind};
use super::pattern::PathPattern;
use super::sequence::Sequence;
use crate::Color;
use crate::error::Result;
use crate::footage::Footage;
use crate::output::{Destination, Outputs};

/// Which frames of what go where.
pub struct ExportJob<'a> {
    pub footage: &'a dyn Footage,
    pub sequence: &'a Sequence,
    pub options: &'a EncoderOptions,
    pub pattern: &'a PathPattern,
    pub outputs: &'a Outputs,
    /// It is told how many more frames are done, which may be none. Its error ends the export.
    pub progress: &'a (dyn Fn(usize) -> Result<()> + Sync),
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
    /// How many of the 8 bits of each channel an APNG or a WebP leaves out.
    pub dropped_bits: u8,
    /// What a GIF's translucent pixels are blended with. It is opaque.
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
            dropped_bits: 0,
            matte: Color::rgba(255, 255, 255, 255),
        }
    }
}

impl ExportJob<'_> {
    /// Where a format that has all its frames in one file goes.
    pub(super) fn destination(&self) -> Destination {
        self.pattern.destination(0)
    }

    pub(super) fn frame_done(&self) -> Result<()> {
        (self.progress)(1)
    }
}
