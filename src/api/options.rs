//! How a document is loaded, and how it is drawn.

use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;
use std::time::Instant;

use kurbo::Rect;

use crate::deadline::{Deadline, Effort};
use crate::error::{Error, Result, quote};
use crate::font::FontLibrary;
use crate::load::Preferences;
use crate::{syntax, value};

/// What a document may read, and what its media queries see.
///
/// Clones share the installed fonts, which are looked up only once, and only when some text needs
/// them.
#[derive(Clone, Debug)]
pub struct LoadOptions {
    pub(crate) resources: Option<PathBuf>,
    pub(super) fragment: Option<String>,
    pub(super) preferences: Preferences,
    pub(super) fonts: Arc<FontLibrary>,
    pub(super) deadline: Deadline,
    pub(super) system_fonts: bool,
    pub(super) font_folders: Vec<PathBuf>,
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
            preferences: Preferences::default(),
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
    pub fn color_scheme(mut self, color_scheme: ColorScheme) -> Self {
        self.preferences.prefers_dark = color_scheme == ColorScheme::Dark;
        self
    }

    /// What `currentColor` is where the document sets no `color`. The default is black.
    pub fn color(mut self, color: Color) -> Self {
        let [red, green, blue, alpha] = color.0;
        self.preferences.color = Some(format!("#{red:02x}{green:02x}{blue:02x}{alpha:02x}"));
        self
    }

    /// Adds the text of a style sheet, which is applied after the document's own. Its links lead
    /// from the document.
    pub fn stylesheet(mut self, css: impl AsRef<str>) -> Self {
        self.preferences.style_sheets.push(css.as_ref().into());
        self
    }

    /// Whether `prefers-reduced-motion` is `reduce`.
    pub fn reduced_motion(mut self, is_reduced: bool) -> Self {
        self.preferences.prefers_reduced_motion = is_reduced;
        self
    }

    /// The language that `systemLanguage` sees, such as `pt-BR`. The default is `en`.
    pub fn language(mut self, tag: impl Into<String>) -> Self {
        self.preferences.language = tag.into();
        self
    }

    /// Shows only the element or the symbol with this id. The document's size is then that of its
    /// `viewBox`, or of its box over the whole animation. Loading fails if there is none.
    pub fn select(mut self, id: impl Into<String>) -> Self {
        self.preferences.selected_id = Some(id.into());
        self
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

/// An sRGB colour with straight alpha. It parses from any CSS colour, with or without its `#`.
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
        let is_bare_hex = matches!(text.len(), 3 | 4 | 6 | 8)
            && text.bytes().all(|byte| byte.is_ascii_hexdigit());
        let css = if is_bare_hex {
            &format!("#{text}")
        } else {
            text
        };

        let color = match syntax::tokenize(css).as_deref() {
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
    pub(super) width: Option<u32>,
    pub(super) height: Option<u32>,
    pub(crate) crop: Option<Rect>,
    pub(crate) trims: bool,
    pub(crate) padding: u32,
    pub(super) has_size_limit: bool,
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
            crop: None,
            trims: false,
            padding: 0,
            has_size_limit: true,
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

    /// Shows only this part, in the document's own pixels. The width and the height then size the
    /// part, which keeps its shape.
    pub fn crop(self, x: f64, y: f64, width: f64, height: f64) -> Self {
        Self {
            crop: Some(Rect::new(x, y, x + width, y + height)),
            ..self
        }
    }

    /// Whether to crop to what is drawn at any time in the animation. Making a player then plays
    /// it through once, with no events.
    pub fn trim(self, trims: bool) -> Self {
        Self { trims, ..self }
    }

    /// Adds so many pixels of background on each side.
    pub fn padding(self, pixels: u32) -> Self {
        Self {
            padding: pixels,
            ..self
        }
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

    pub(crate) fn has_size(&self) -> bool {
        self.width.is_some() || self.height.is_some()
    }

    #[cfg(feature = "export")]
    pub(crate) fn time_limit(&self) -> Deadline {
        self.effort.deadline
    }

    /// For a player that is only asked for values, which may be of any size.
    pub(crate) fn without_size_limit(self) -> Self {
        Self {
            has_size_limit: false,
            ..self
        }
    }
}
