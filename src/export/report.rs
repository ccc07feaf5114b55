//! What an export says of itself.

use std::fmt;
use std::path::PathBuf;

use crate::{Event, Time};

/// What was written, and what may be worth telling of it.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ExportReport {
    /// The path with its `{name}` filled in, which keeps its `%d` if the frames are numbered. It is
    /// empty if the bytes went to a writer.
    pub file: PathBuf,
    /// The width and the height of a frame, or of a sheet, in pixels.
    pub size: (u32, u32),
    /// How many frames there are, once equal ones have merged and held ones are repeated.
    pub frames: usize,
    /// How long they play for, once through. It is zero for a file of one frame.
    pub duration: Time,
    /// The length of all that was written.
    pub bytes: u64,
    /// Where it is not what was asked for: a rate that the format does not play, or only the
    /// beginning of an endless document.
    pub warnings: Vec<String>,
    /// What else a user would be sorry not to know.
    pub notes: Vec<ExportNote>,
    /// What was given up for [`ExportOptions::max_bytes`](crate::ExportOptions::max_bytes), such as
    /// `colours (at most 63)`.
    pub given_up: Vec<String>,
    /// Whether any pixel of a GIF was blended with the matte.
    pub used_matte: bool,
    /// If the document stood still for want of an event, one that would start it.
    pub awaited_event: Option<Event>,
}

/// Something that a user may not have meant, with its remedy. It displays as its message.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ExportNote {
    /// One line. An option is named as its builder is, between backticks, as in `` `max_bytes` ``.
    pub message: String,
    /// If the note says that an option had no effect, the name of that.
    pub unused_option: Option<&'static str>,
}

/// Such as `128 × 128, 50 frames, 2 s, 43 kB`.
impl fmt::Display for ExportReport {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (width, height) = self.size;
        match self.frames {
            1 => write!(f, "{width} × {height}, 1 frame")?,
            frames => write!(f, "{width} × {height}, {frames} frames")?,
        }
        if self.duration > Time::ZERO {
            write!(f, ", {}", seconds_text(self.duration))?;
        }
        write!(f, ", {}", byte_count_text(self.bytes))
    }
}

impl ExportNote {
    pub(super) fn new(message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            unused_option: None,
        }
    }
}

impl fmt::Display for ExportNote {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// Such as `43 kB` or `1.2 MB`.
pub fn byte_count_text(bytes: u64) -> String {
    match bytes {
        ..1000 => format!("{bytes} bytes"),
        1000..999_500 => format!("{:.0} kB", bytes as f64 / 1e3),
        _ => format!("{:.1} MB", bytes as f64 / 1e6),
    }
}

/// To the hundredth, such as `7.44 s`.
pub fn seconds_text(time: Time) -> String {
    format!("{} s", (time.as_secs() * 100.0).round() / 100.0)
}
