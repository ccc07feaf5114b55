//! The values of `--format` and `--sheet`. Their comments are their help.

use clap::ValueEnum;

use crate::{Format, SheetKind};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum FormatName {
    /// One frame in each file
    Png,
    /// One frame in each file, over the matte
    #[value(alias = "jpg")]
    Jpeg,
    /// One frame in each file, as static SVG
    Svg,
    /// An animation of 255 colours
    Gif,
    /// Animated PNG
    Apng,
    /// An animation, lossless unless it is given a quality
    Webp,
    /// H.264, through ffmpeg
    Mp4,
    /// VP9 with alpha, through ffmpeg
    Webm,
    /// ProRes 4444 with alpha, through ffmpeg
    Mov,
    /// Raw frames, four bytes a pixel with straight alpha
    Rgba,
}

impl From<FormatName> for Format {
    fn from(name: FormatName) -> Self {
        match name {
            FormatName::Png => Self::Png,
            FormatName::Jpeg => Self::Jpeg,
            FormatName::Svg => Self::Svg,
            FormatName::Gif => Self::Gif,
            FormatName::Apng => Self::Apng,
            FormatName::Webp => Self::Webp,
            FormatName::Mp4 => Self::Mp4,
            FormatName::Webm => Self::Webm,
            FormatName::Mov => Self::Mov,
            FormatName::Rgba => Self::Rgba,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum SheetName {
    /// The frames edge to edge, with a JSON index beside the PNG
    Sprite,
    /// Thumbnails, each labelled with its time
    Contact,
}

impl From<SheetName> for SheetKind {
    fn from(name: SheetName) -> Self {
        match name {
            SheetName::Sprite => Self::Sprite,
            SheetName::Contact => Self::Contact,
        }
    }
}
