//! How a document is loaded, and how it is drawn.

use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;

use kurbo::Size;

use crate::assets::FontLibrary;
use crate::error::{Error, Result, quote};
use crate::{limits, syntax, value};

/// What a document may read, and what its media queries see.
///
/// Clones share the installed fonts, which are looked up only once, and only when some text needs them.
#[derive(Clone, Debug)]
pub struct LoadOptions {
    pub(crate) resources: Option<PathBuf>,
    pub(crate) color_scheme: ColorScheme,
    pub(crate) fonts: Arc<FontLibrary>,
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
        let fonts = Arc::new(FontLibrary::new(true, Vec::new()));
        Self { resources: None, color_scheme: ColorScheme::Light, fonts, system_fonts: true, font_folders: Vec::new() }
    }
}

impl LoadOptions {
    /// The folder that linked images, fonts and style sheets may be read from, with all below it.
    /// The default is the document's own folder, and none for a document that is loaded from memory.
    pub fn resources(self, folder: impl Into<PathBuf>) -> Self {
        Self { resources: Some(folder.into()), ..self }
    }

    /// Adds a folder of fonts.
    pub fn font_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.font_folders.push(folder.into());
        let system = self.system_fonts;
        self.system_fonts(system)
    }

    /// Whether the machine's fonts are used, as they are by default. A few built-in ones are always the last resort.
    pub fn system_fonts(self, used: bool) -> Self {
        Self { fonts: Arc::new(FontLibrary::new(used, self.font_folders.clone())), system_fonts: used, ..self }
    }

    /// The default is light.
    pub fn color_scheme(self, color_scheme: ColorScheme) -> Self {
        Self { color_scheme, ..self }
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

    pub(crate) fn value(self) -> value::Color {
        value::Color::new(self.0.map(|channel| f32::from(channel) / 255.0))
    }
}

impl FromStr for Color {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let color = match syntax::tokenize(text).as_deref() {
            Some([none]) if none.is("none") => Some(value::Color::TRANSPARENT),
            Some([token]) => value::Color::from_token(token),
            _ => None,
        };
        let fault =
            || Error::argument(format!("{} is not a colour such as white, #fa0 or rgb(0 0 0 / 50%)", quote(text)));
        color.map(|color| Self(color.to_rgba8())).ok_or_else(fault)
    }
}

/// The size and the background of a player's frames. By default they have the document's size, and are transparent.
#[derive(Clone, Debug, PartialEq)]
pub struct RenderOptions {
    width: Option<u32>,
    height: Option<u32>,
    pub(crate) scale: f64,
    pub(crate) background: Color,
    pub(crate) renderer: Renderer,
    pub(crate) parallel: bool,
}

impl Default for RenderOptions {
    fn default() -> Self {
        Self {
            width: None,
            height: None,
            scale: 1.0,
            background: Color::default(),
            renderer: Renderer::Fast,
            parallel: true,
        }
    }
}

impl RenderOptions {
    /// The viewport's width in pixels, as that of an `<img>`. Without a height, the aspect ratio is kept.
    pub fn width(self, pixels: u32) -> Self {
        Self { width: Some(pixels), ..self }
    }

    /// The viewport's height in pixels. Without a width, the aspect ratio is kept.
    pub fn height(self, pixels: u32) -> Self {
        Self { height: Some(pixels), ..self }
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

    /// Whether a heavy frame is spread over rayon's threads, as it is by default. The pixels are the same either way.
    pub fn parallel(self, parallel: bool) -> Self {
        Self { parallel, ..self }
    }

    #[cfg(feature = "viewer")]
    pub(crate) fn has_size(&self) -> bool {
        self.width.is_some() || self.height.is_some()
    }

    /// The viewport in CSS pixels, and the canvas in whole ones.
    pub(crate) fn sizes(&self, natural: Size) -> Result<(Size, (u32, u32))> {
        if !(self.scale > 0.0 && self.scale.is_finite()) || self.width == Some(0) || self.height == Some(0) {
            return Err(Error::argument("the width, the height and the scale must be more than 0"));
        }
        let viewport = match (self.width.map(f64::from), self.height.map(f64::from)) {
            (Some(width), Some(height)) => Size::new(width, height),
            (Some(width), None) => Size::new(width, width * natural.height / natural.width),
            (None, Some(height)) => Size::new(height * natural.width / natural.height, height),
            (None, None) => natural,
        };
        let [width, height] = [viewport.width, viewport.height].map(|side| ((side * self.scale).round() as u32).max(1));
        check_canvas(width, height)?;
        // The viewport takes up the rounding, so that the picture reaches every edge of the canvas.
        Ok((Size::new(width.into(), height.into()) / self.scale, (width, height)))
    }
}

pub(crate) fn check_canvas(width: u32, height: u32) -> Result<()> {
    limits::CANVAS_SIDE.check(width.max(height) as usize)?;
    limits::CANVAS_PIXELS.check(width as usize * height as usize)
}
