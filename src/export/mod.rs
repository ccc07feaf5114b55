//! Frames to files.
//!
//! `save` is the public call. It makes a `Plan` of the options, and has `write` run the encoder of
//! the format, perhaps many times over for a `budget`.

mod animated;
mod apng;
mod budget;
mod format;
mod gif;
mod job;
mod jpeg;
mod options;
mod order;
mod patch;
mod pattern;
mod plan;
mod poster;
mod region;
mod save;
mod sequence;
mod sheet;
mod stills;
mod video;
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
pub use save::ExportReport;
pub use sequence::{FrameRequest, NaturalRange, Sequence};
pub use write::write_frames;
