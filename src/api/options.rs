//! How a document is loaded, and how it is drawn.

use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;
use std::time::Instant;

use kurbo::Size;

use crate::deadline::{Deadline, Effort};
use crate::error::{Error, Result, quote};
use crate::font::FontLibrary;
use crate::{limits, syntax, value};

/// What a document may read, and what its media queries see.
///
/// Clones share the installed fonts, which are looked up only once, and only when some text needs
/// them.
#[derive(Clone, Debug)]
pub struct LoadOptions {
    pub(crate) resources: Option<PathBuf>,
    pub(super) fragment: Option<String>,
    pub(super) color_scheme: ColorScheme,
    pub(super) fonts: Arc<FontLibrary>,
    pub(super) deadline: Deadline,
    system_fonts: bool,
    font_folders: Vec<PathBuf>,
}

/// What `prefers-color-scheme` and `light-dark()` see.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ColorScheme {
    /// Dark on light.
    #[default]
    Light,
    /// Light on dark.
    Dark,
}

impl Default for LoadOptions {
    fn default() -> Self {
        Self {
            resources: None,
            fragment: None,
            color_scheme: ColorScheme::Light,
            fonts: Arc::new(FontLibrary::new(true, Vec::new())),
            deadline: Deadline::default(),
            system_fonts: true,
            font_folders: Vec::new(),
        }
    }
}

impl LoadOptions {
    /// The folder that linked images, fonts and style sheets may be read from, with all below it.
    /// The default is the document's own folder, and none for a document loaded from memory.
    pub fn resources(self, folder: impl Into<PathBuf>) -> Self {
        Self {
            resources: Some(folder.into()),
            ..self
        }
    }

    /// What would follow the `#` in the document's URL: the id of a `<view>` or of the `:target`,
    /// or `svgView(viewBox(…))`.
    pub fn fragment(self, fragment: impl Into<String>) -> Self {
        Self {
            fragment: Some(fragment.into()),
            ..self
        }
    }

    /// Adds a folder of fonts.
    pub fn font_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.font_folders.push(folder.into());
        self.with_new_font_library()
    }

    /// Whether the machine's fonts are used, as they are by default. A few built-in ones are always
    /// the last resort.
    pub fn system_fonts(self, used: bool) -> Self {
        Self {
            system_fonts: used,
            ..self
        }
        .with_new_font_library()
    }

    /// The default is light.
    pub fn color_scheme(self, color_scheme: ColorScheme) -> Self {
        Self {
            color_scheme,
            ..self
        }
    }

    /// When loading gives up, with [`ErrorKind::Timeout`](crate::ErrorKind::Timeout).
    /// By default it never does. Playing has [a deadline of its own](RenderOptions::deadline).
    pub fn deadline(self, deadline: impl Into<Option<Instant>>) -> Self {
        Self {
            deadline: deadline.into().into(),
            ..self
        }
    }

    /// The files in the folders of [`Self::font_dir`].
    #[cfg(feature = "cli")]
    pub(crate) fn font_files(&self) -> Vec<PathBuf> {
        self.fonts.files_in_folders()
    }

    /// The fonts that a document with none of its own would have, for drawing references.
    #[cfg(feature = "check")]
    pub(crate) fn installed_fonts(&self) -> crate::font::Fonts {
        let links = crate::document::Links::default();
        crate::font::Fonts::new(self.fonts.clone(), &[], &links, &mut Default::default())
    }

    fn with_new_font_library(self) -> Self {
        let fonts = FontLibrary::new(self.system_fonts, self.font_folders.clone());
        Self {
            fonts: Arc::new(fonts),
            ..self
        }
    }
}

/// Which painter draws the frames.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Renderer {
    /// Keeps the scene, and repaints only what changed.
    #[default]
    Fast,
    /// Writes each frame as static SVG and has resvg draw it from scratch. This is the reference.
    Resvg,
}

/// An sRGB colour with straight alpha. It parses from any CSS colour.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Color([u8; 4]);

impl Color {
    /// Red, green, blue and alpha.
    pub const fn rgba(red: u8, green: u8, blue: u8, alpha: u8) -> Self {
        Self([red, green, blue, alpha])
    }

    /// Red, green, blue and alpha.
    pub const fn to_rgba(self) -> [u8; 4] {
        self.0
    }

    pub(crate) fn is_opaque(self) -> bool {
        self.0[3] == u8::MAX
    }

    pub(super) fn to_value(self) -> value::CssColor {
        value::CssColor::new(self.0.map(|channel| f32::from(channel) / 255.0))
    }
}

impl FromStr for Color {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let color = match syntax::tokenize(text).as_deref() {
            Some([keyword]) if keyword.is("none") => Some(value::CssColor::TRANSPARENT),
            Some([token]) => value::CssColor::from_token(token),
            _ => None,
        };

        match color {
            Some(color) => Ok(Self(color.to_rgba8())),
            None => Err(Error::argument(format!(
                "{} is not a colour such as white, #fa0 or rgb(0 0 0 / 50%)",
                quote(text)
            ))),
        }
    }
}

/// The size and the background of a player's frames. By default they have the document's size, and
/// are transparent.
#[derive(Clone, Debug, PartialEq)]
pub struct RenderOptions {
    width: Option<u32>,
    height: Option<u32>,
    pub(crate) scale: f64,
    pub(crate) background: Color,
    pub(super) renderer: Renderer,
    pub(super) effort: Effort,
}

impl Default for RenderOptions {
    fn default() -> Self {
        Self {
            width: None,
            height: None,
            scale: 1.0,
            background: Color::default(),
            renderer: Renderer::Fast,
            effort: Effort {
                use_all_cores: true,
                deadline: Deadline::default(),
            },
        }
    }
}

impl RenderOptions {
    /// The viewport's width in pixels, as that of an `<img>`. Without a height, the aspect ratio is
    /// kept.
    pub fn width(self, pixels: u32) -> Self {
        Self {
            width: Some(pixels),
            ..self
        }
    }

    /// The viewport's height in pixels. Without a width, the aspect ratio is kept.
    pub fn height(self, pixels: u32) -> Self {
        Self {
            height: Some(pixels),
            ..self
        }
    }

    /// Multiplies the size, as a denser screen does.
    pub fn scale(self, scale: f64) -> Self {
        Self { scale, ..self }
    }

    /// Painted under the document.
    pub fn background(self, background: Color) -> Self {
        Self { background, ..self }
    }

    /// The default is [`Renderer::Fast`].
    pub fn renderer(self, renderer: Renderer) -> Self {
        Self { renderer, ..self }
    }

    /// Whether a heavy frame is spread over rayon's threads, as it is by default. The pixels are
    /// the same either way.
    pub fn parallel(mut self, parallel: bool) -> Self {
        self.effort.use_all_cores = parallel;
        self
    }

    /// The player's first deadline. [`Player::set_deadline`](crate::Player::set_deadline) says what
    /// that does, and sets another. By default there is none.
    pub fn deadline(mut self, deadline: impl Into<Option<Instant>>) -> Self {
        self.effort.deadline = deadline.into().into();
        self
    }

    #[cfg(feature = "check")]
    pub(crate) fn has_size(&self) -> bool {
        self.width.is_some() || self.height.is_some()
    }

    /// The canvas, in pixels, for a document of some natural size.
    pub(super) fn canvas_size(&self, natural: Size) -> Result<(u32, u32)> {
        let scale_is_valid = self.scale > 0.0 && self.scale.is_finite();
        if !scale_is_valid || self.width == Some(0) || self.height == Some(0) {
            return Err(Error::argument(
                "the width, the height and the scale must be more than 0",
            ));
        }

        let viewport = match (self.width.map(f64::from), self.height.map(f64::from)) {
            (Some(width), Some(height)) => Size::new(width, height),
            (Some(width), None) => Size::new(width, width * natural.height / natural.width),
            (None, Some(height)) => Size::new(height * natural.width / natural.height, height),
            (None, None) => natural,
        };

        let to_pixels = |side: f64| ((side * self.scale).round() as u32).max(1);
        let canvas = (to_pixels(viewport.width), to_pixels(viewport.height));
        check_canvas(canvas.0, canvas.1)?;
        Ok(canvas)
    }
}

pub(crate) fn check_canvas(width: u32, height: u32) -> Result<()> {
    limits::CANVAS_SIDE.check(width.max(height) as usize)?;
    limits::CANVAS_PIXELS.check(width as usize * height as usize)
}
