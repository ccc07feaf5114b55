//! The formats and the options of a conversion.

use std::path::Path;
use std::str::FromStr;

use crate::base::error::{Error, Result, quote};
use crate::player::{Event, Moment, RenderOptions};
use crate::timing::Time;

const DEFAULT_TOLERANCE: f64 = 0.25;

/// Below this, the rounding of the scene's own numbers would be taken for motion.
const MIN_TOLERANCE: f64 = 0.001;

/// What a document can be converted to. It parses from `svg`, `json` or `lottie`, as files end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum VectorFormat {
    /// Animated SVG that browsers play as svgplay plays the original, at every time.
    Svg,
    /// Lottie's JSON, of one stretch of time.
    Lottie,
    /// That in a dotLottie archive.
    DotLottie,
}

impl VectorFormat {
    /// The format that a path's extension stands for.
    pub fn of(path: impl AsRef<Path>) -> Option<Self> {
        path.as_ref().extension()?.to_str()?.parse().ok()
    }
}

impl FromStr for VectorFormat {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name.to_ascii_lowercase().as_str() {
            "svg" => Ok(Self::Svg),
            "json" => Ok(Self::Lottie),
            "lottie" => Ok(Self::DotLottie),
            _ => Err(Error::argument(format!(
                "{} is not svg, json or lottie",
                quote(name)
            ))),
        }
    }
}

/// How a document is converted. By default it keeps its size, and a Lottie has its clip.
#[derive(Clone, Debug)]
pub struct ConvertOptions {
    pub(super) render: RenderOptions,
    pub(super) tolerance: f64,
    pub(super) start: Option<Moment>,
    pub(super) duration: Option<Moment>,
    pub(super) events: Vec<(Time, Event)>,
    pub(super) is_strict: bool,
    #[cfg(feature = "export")]
    pub(super) files: crate::export::ExportOptions,
}

impl Default for ConvertOptions {
    fn default() -> Self {
        Self {
            render: RenderOptions::default(),
            tolerance: DEFAULT_TOLERANCE,
            start: None,
            duration: None,
            events: Vec::new(),
            is_strict: false,
            #[cfg(feature = "export")]
            files: Default::default(),
        }
    }
}

impl ConvertOptions {
    /// The size, the crop, the background and the deadline.
    pub fn render(self, render: RenderOptions) -> Self {
        Self { render, ..self }
    }

    /// How far a fitted motion may stray, in pixels of the output. The default is a quarter of one.
    pub fn tolerance(self, pixels: f64) -> Self {
        Self {
            tolerance: pixels,
            ..self
        }
    }

    /// The time that is a Lottie's 0. The default is the start of the clip, or 0 with a duration.
    pub fn start(self, start: impl Into<Moment>) -> Self {
        Self {
            start: Some(start.into()),
            ..self
        }
    }

    /// The length of a Lottie. The default is that of the clip.
    pub fn duration(self, duration: impl Into<Moment>) -> Self {
        Self {
            duration: Some(duration.into()),
            ..self
        }
    }

    /// Adds an event, whose outcome a Lottie then has.
    pub fn event(mut self, time: Time, event: Event) -> Self {
        self.events.push((time, event));
        self
    }

    /// Whether it is an error if anything would become pictures or be lost.
    pub fn strict(self, is_strict: bool) -> Self {
        Self { is_strict, ..self }
    }

    /// Fails if these options make no sense for a format, whatever the document.
    pub fn check(&self, format: VectorFormat) -> Result<()> {
        if !(MIN_TOLERANCE..f64::INFINITY).contains(&self.tolerance) {
            return Err(Error::argument(format!(
                "`tolerance` must be at least {MIN_TOLERANCE} pixels"
            )));
        }

        let has_time = self.start.is_some() || self.duration.is_some() || !self.events.is_empty();
        if format == VectorFormat::Svg && has_time {
            return Err(Error::argument(
                "an SVG keeps all its time and its events; `start`, `duration` and `event` are for Lottie",
            ));
        }
        Ok(())
    }
}
