//! A document and options in; the bytes of frames, sheets, animations and videos out.
//!
//! `encode` and `save` are the public calls, for a writer and for files. Each makes a `plan` of the
//! options, and `run` then takes the `choice` of frames that follows from those and from the
//! document. `write` runs the encoder of the format, perhaps many times over for a `budget`. The
//! `outcome` gives the report its notes.

mod animated;
mod apng;
mod attempt;
mod blur;
mod budget;
mod caption;
mod choice;
mod clusters;
mod encode;
mod fit;
mod format;
mod gif;
mod job;
mod jpeg;
mod jumps;
mod matte;
mod notes;
mod options;
mod order;
mod outcome;
mod patch;
mod plan;
mod poster;
mod region;
mod report;
mod rgba_palette;
mod route;
mod run;
mod sequence;
mod sheet;
mod sink;
mod stills;
mod unused;
mod watch;
mod workers;
mod write;

// These need files, C or another program.
#[cfg(feature = "export")]
mod pattern;
#[cfg(feature = "export")]
mod save;
#[cfg(feature = "export")]
mod save_frames;
#[cfg(feature = "export")]
mod sprite_index;
#[cfg(feature = "export")]
mod to_files;
#[cfg(feature = "export")]
mod video;
#[cfg(feature = "export")]
mod video_file;
#[cfg(feature = "export")]
mod webp;

pub use format::{Format, SheetKind};
pub use gif::quantize;
pub use options::{ExportOptions, ExportProgress};
pub use report::{ExportNote, ExportReport};
#[cfg(feature = "export")]
pub use {
    caption::{CAPTION_HEIGHT, Captioner, PAPER},
    save_frames::save_frames,
};
