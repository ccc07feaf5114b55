//! The kinds of file that can be written.

use std::path::Path;

use crate::Time;

/// What a document is saved as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumString)]
#[strum(ascii_case_insensitive)]
#[non_exhaustive]
pub enum Format {
    /// One frame in each file.
    Png,
    /// One frame in each file, over the matte.
    #[strum(serialize = "jpg", serialize = "jpeg")]
    Jpeg,
    /// One frame in each file, as static SVG.
    Svg,
    /// An animation of 255 colours.
    Gif,
    /// Animated PNG.
    Apng,
    /// An animation, lossless unless it is given a quality.
    Webp,
    /// H.264, through ffmpeg.
    Mp4,
    /// VP9 with alpha, through ffmpeg.
    Webm,
    /// ProRes 4444 with alpha, through ffmpeg.
    Mov,
    /// Raw frames, four bytes a pixel with straight alpha.
    Rgba,
}

/// A way to put frames together in one PNG.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SheetKind {
    /// The frames edge to edge, with a JSON index beside the PNG.
    Sprite,
    /// Thumbnails, each labelled with its time.
    Contact,
}

impl Format {
    /// The format that a path's extension names.
    pub fn of(path: &Path) -> Option<Self> {
        path.extension()?.to_str()?.parse().ok()
    }

    /// Whether a file holds one frame.
    pub(crate) fn is_still(self) -> bool {
        matches!(self, Self::Png | Self::Jpeg | Self::Svg)
    }

    /// Whether the format is an animation that svgplay encodes itself.
    pub(crate) fn is_animated_image(self) -> bool {
        matches!(self, Self::Gif | Self::Apng | Self::Webp)
    }

    /// Whether the format's header has counts that are known only at the end.
    pub(crate) fn rewrites_its_start(self) -> bool {
        matches!(self, Self::Apng | Self::Webp)
    }

    pub(crate) fn is_video(self) -> bool {
        matches!(self, Self::Mp4 | Self::Webm | Self::Mov)
    }

    /// Whether the format has no alpha at all, so that what is transparent shows the matte.
    pub(crate) fn is_opaque(self) -> bool {
        matches!(self, Self::Jpeg | Self::Mp4)
    }

    /// The shortest time that browsers show a frame of an animated image for.
    pub(crate) fn shortest_delay(self) -> Time {
        Time::from_secs(if self == Self::Gif { 0.020 } else { 0.011 })
    }

    pub(crate) fn default_fps(self) -> f64 {
        if self == Self::Gif { 25.0 } else { 30.0 }
    }

    /// The fastest rate that browsers play. They stretch a delay of 10 ms or less to 100 ms, and a
    /// GIF counts its delays in tens of milliseconds.
    pub(crate) fn max_fps(self) -> f64 {
        match self {
            Self::Gif => 50.0,
            Self::Apng | Self::Webp => 90.0,
            _ => f64::INFINITY,
        }
    }
}
