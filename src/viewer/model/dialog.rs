//! The cards that open over the picture, and the choices that are made in them.

use crate::Format;

/// Each with its name and its extension.
pub const EXPORT_FORMATS: [(Format, &str, &str); 4] = [
    (Format::Gif, "GIF", "gif"),
    (Format::Webp, "WebP", "webp"),
    (Format::Mp4, "MP4", "mp4"),
    (Format::Webm, "WebM", "webm"),
];

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Dialog {
    Menu,
    /// With what has been typed.
    GoTo(String),
    Export,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ExportSize {
    /// The size of `svgplay render` with the same options.
    #[default]
    Own,
    /// The size at which it fits the window.
    Window,
}

#[derive(Default)]
pub struct ExportChoices {
    /// A place in [`EXPORT_FORMATS`].
    pub format: usize,
    pub size: ExportSize,
    /// The share that is done, while one is running.
    pub progress: Option<f64>,
}
