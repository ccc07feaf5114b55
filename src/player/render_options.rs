//! How a document is drawn.

use std::time::Instant;

use kurbo::Rect;

use super::color::Color;
use crate::base::deadline::{Deadline, Effort};
use crate::base::error::Result;
use crate::paint;

/// In a browser, WebAssembly has no clock of its own, and asking for the time panics.
const HAS_CLOCK: bool = !cfg!(all(target_family = "wasm", target_os = "unknown"));

/// The size and the background of a player's frames. By default they have the document's size, and
/// are transparent.
#[derive(Clone, Debug, PartialEq)]
pub struct RenderOptions {
    pub(super) width: Option<u32>,
    pub(super) height: Option<u32>,
    pub(crate) crop: Option<Rect>,
    pub(crate) trims: bool,
    pub(crate) padding: u32,
    pub(super) is_for_values: bool,
    pub(super) is_timed: bool,
    pub(crate) scale: f64,
    pub(crate) background: Color,
    /// `None` for the fast renderer.
    pub(crate) resvg: Option<Resvg>,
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
            is_for_values: false,
            is_timed: HAS_CLOCK,
            scale: 1.0,
            background: Color::default(),
            resvg: None,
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
        let resvg = match renderer {
            Renderer::Fast => None,
            Renderer::Resvg => Some(Resvg(paint::render_with_resvg)),
        };
        Self { resvg, ..self }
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

    /// Whether the clock is read for [`Frame::resolve_time`](crate::Frame::resolve_time) and
    /// [`paint_time`](crate::Frame::paint_time), which are otherwise zero. By default it is, where
    /// there is one. Nothing else reads it but a deadline.
    pub fn timed(self, is_timed: bool) -> Self {
        Self { is_timed, ..self }
    }

    /// Whether the player will only be asked for values and times. Its size then need not be within
    /// the limits until it draws.
    pub fn values_only(self, is_for_values: bool) -> Self {
        Self {
            is_for_values,
            ..self
        }
    }

    /// What [`Self::scale`] has set.
    pub fn get_scale(&self) -> f64 {
        self.scale
    }

    /// What [`Self::background`] has set.
    pub fn get_background(&self) -> Color {
        self.background
    }

    /// Whether a width or a height is set.
    pub fn has_size(&self) -> bool {
        self.width.is_some() || self.height.is_some()
    }

    /// Whether a crop or trimming is set.
    pub fn is_cropped(&self) -> bool {
        self.crop.is_some() || self.trims
    }

    #[cfg(any(feature = "convert", feature = "encode"))]
    pub(crate) fn time_limit(&self) -> Deadline {
        self.effort.deadline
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

/// The reference renderer's function. Only [`RenderOptions::renderer`] names it, so a program that
/// never calls that is linked without resvg, which keeps the npm package small.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Resvg(pub fn(&usvg::Tree) -> Result<Vec<u8>>);

impl PartialEq for Resvg {
    /// There is only one such function, though it may have several addresses.
    fn eq(&self, _: &Self) -> bool {
        true
    }
}
