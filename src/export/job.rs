//! What an export is asked to do.

use super::format::{Format, SheetKind};
use super::pattern::PathPattern;
use super::sequence::Sequence;
use crate::Color;
use crate::footage::Footage;
use crate::output::{Destination, Outputs};

/// Which frames of what go where.
pub struct ExportJob<'a> {
    pub footage: &'a dyn Footage,
    pub sequence: &'a Sequence,
    pub options: &'a EncoderOptions,
    pub pattern: &'a PathPattern,
    pub outputs: &'a Outputs,
    /// Called once for each frame.
    pub progress: &'a (dyn Fn() + Sync),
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
    /// What a GIF's translucent pixels are blended with. It is opaque.
    pub matte: Color,
}

/// What the user may want to know of a finished export.
#[derive(Clone, Copy, Debug, Default)]
pub struct ExportReport {
    /// Whether any pixel was blended with the matte.
    pub used_matte: bool,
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
            matte: Color::rgba(255, 255, 255, 255),
        }
    }
}

impl ExportJob<'_> {
    /// Where a format that has all its frames in one file goes.
    pub(super) fn destination(&self) -> Destination {
        self.pattern.destination(0)
    }

    pub(super) fn frame_done(&self) {
        (self.progress)();
    }
}
