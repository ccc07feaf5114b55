//! The kinds of file that can be written.

use std::path::Path;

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

impl Format {
    /// The format that a path's extension names.
    pub fn of(path: &Path) -> Option<Self> {
        let ignore_case = true;
        clap::ValueEnum::from_str(path.extension()?.to_str()?, ignore_case).ok()
    }

    /// Whether a file holds one frame.
    pub fn is_still(self) -> bool {
        matches!(self, Self::Png | Self::Svg)
    }

    pub fn default_fps(self) -> f64 {
        if self == Self::Gif { 25.0 } else { 30.0 }
    }

    /// The fastest rate that browsers play. They stretch a delay of 10 ms or less to 100 ms, and a
    /// GIF counts its delays in tens of milliseconds.
    pub fn max_fps(self) -> f64 {
        match self {
            Self::Gif => 50.0,
            Self::Apng | Self::Webp => 90.0,
            _ => f64::INFINITY,
        }
    }
}
