//! Frames to files.
//!
//! `save` is the public call. It makes a `plan` of the options, and the `choice` of frames that
//! follows from those and from the document. `write` runs the encoder of the format, perhaps many
//! times over for a `budget`. The `outcome` then gives the report its notes.

mod animated;
mod apng;
mod attempt;
mod blur;
mod budget;
mod choice;
mod clusters;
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
mod pattern;
mod plan;
mod poster;
mod region;
mod report;
mod rgba_palette;
mod route;
mod save;
mod sequence;
mod sheet;
mod stills;
mod unused;
mod video;
mod video_file;
mod watch;
mod webp;
mod workers;
mod write;

pub use format::{Format, SheetKind};
#[cfg(feature = "viewer")]
pub use gif::quantize;
pub use job::{EncoderOptions, ExportJob};
pub use options::{ExportOptions, ExportProgress};
pub use pattern::PathPattern;
pub use poster::representative_time;
pub use report::{ExportNote, ExportReport, byte_count_text, seconds_text};
pub use route::Route;
pub use sequence::{FrameRequest, Sequence};
pub use write::write_frames;
