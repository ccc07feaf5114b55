//! How a document is saved.

use std::fmt;
use std::ops::{ControlFlow, Range};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::format::{Format, SheetKind};
use super::job::EncoderOptions;
use crate::base::error::{Error, ErrorKind, Result};
use crate::{Color, Event, Moment, RenderOptions, Time};

pub(super) const DEFAULT_HOLD_SECONDS: f64 = 1.0;

/// Each of these, times 1000/1001, is a rate of NTSC video, which people write rounded.
const NTSC_NOMINAL_RATES: [f64; 5] = [24.0, 30.0, 48.0, 60.0, 120.0];

type ProgressCallback = dyn Fn(ExportProgress) -> ControlFlow<()> + Send + Sync;

/// How `Document::save` and [`Document::encode`](crate::Document::encode) draw and encode. By default it writes the
/// document's [clip](crate::Clip), at the document's size.
#[derive(Clone)]
pub struct ExportOptions {
    pub(super) format: Option<Format>,
    #[cfg(feature = "export")]
    pub(super) name: Option<std::ffi::OsString>,
    pub(super) render: RenderOptions,
    pub(super) events: Vec<(Time, Event)>,
    pub(super) times: Vec<Moment>,
    pub(super) fps: Option<f64>,
    pub(super) start: Option<Moment>,
    pub(super) duration: Option<Moment>,
    pub(super) hold: Time,
    pub(super) frames: Option<Range<u64>>,
    pub(super) speed: f64,
    pub(super) bounces: bool,
    pub(super) intro: Option<bool>,
    pub(super) is_seamless: bool,
    pub(super) starts_on_poster: bool,
    pub(super) shutter_angle: Option<f64>,
    pub(super) has_matte: bool,
    /// The encoder's options. Their format is not yet known.
    pub(super) encoder: EncoderOptions,
    pub(super) max_bytes: Option<u64>,
    pub(super) threads: Option<usize>,
    #[cfg(feature = "export")]
    pub(super) protected: Arc<crate::base::files::ProtectedFiles>,
    pub(super) on_progress: Option<Arc<ProgressCallback>>,
}

/// How far an export is. With a budget, it starts again for each attempt.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ExportProgress {
    /// The frames that are done.
    pub done: usize,
    /// The frames in all.
    pub total: usize,
}

impl Default for ExportOptions {
    fn default() -> Self {
        Self {
            format: None,
            #[cfg(feature = "export")]
            name: None,
            render: RenderOptions::default(),
            events: Vec::new(),
            times: Vec::new(),
            fps: None,
            start: None,
            duration: None,
            hold: Time::from_secs(DEFAULT_HOLD_SECONDS),
            frames: None,
            speed: 1.0,
            bounces: false,
            intro: None,
            is_seamless: false,
            starts_on_poster: false,
            shutter_angle: None,
            has_matte: false,
            encoder: EncoderOptions::new(Format::Png),
            max_bytes: None,
            threads: None,
            #[cfg(feature = "export")]
            protected: Arc::default(),
            on_progress: None,
        }
    }
}

/// What is drawn.
impl ExportOptions {
    /// The size, the framing and the background. Their deadline covers the whole export, and their
    /// trimming looks at just the frames that are written.
    pub fn render(self, render: RenderOptions) -> Self {
        Self { render, ..self }
    }

    /// Adds an event, with any position in the pixels of a frame.
    pub fn event(mut self, time: Time, event: Event) -> Self {
        self.events.push((time, event));
        self
    }

    /// Exactly these moments, in this order. A file of one frame that is given none shows the one
    /// with the most detail.
    pub fn times(self, times: impl IntoIterator<Item = impl Into<Moment>>) -> Self {
        let times = times.into_iter().map(Into::into).collect();
        Self { times, ..self }
    }

    /// Frames a second. The default is 30, and 25 for GIF; but a GIF, an APNG or a WebP of a
    /// document that moves only in steps then keeps the document's own. 23.976, 29.97 and the like
    /// are the rates of NTSC, such as 30000/1001.
    pub fn fps(self, fps: impl Into<Option<f64>>) -> Self {
        Self {
            fps: fps.into().map(exact_rate),
            ..self
        }
    }

    /// Where in the document it starts. The default is 0, or without a duration, the start of the
    /// clip.
    pub fn start(self, start: impl Into<Moment>) -> Self {
        Self {
            start: Some(start.into()),
            ..self
        }
    }

    /// How much of the document's time it covers.
    pub fn duration(self, duration: impl Into<Moment>) -> Self {
        Self {
            duration: Some(duration.into()),
            ..self
        }
    }

    /// How long the last picture of a document that ends is shown. The default is a second.
    pub fn hold(self, hold: Time) -> Self {
        Self { hold, ..self }
    }

    /// Only these frames, under their own numbers.
    pub fn frames(self, numbers: impl Into<Option<Range<u64>>>) -> Self {
        Self {
            frames: numbers.into(),
            ..self
        }
    }

    /// The document's seconds in each second of the output. Below zero it plays backwards.
    pub fn speed(self, speed: f64) -> Self {
        Self { speed, ..self }
    }

    /// Whether the export plays to its end, and then back to its start.
    pub fn bounce(self, bounces: bool) -> Self {
        Self { bounces, ..self }
    }

    /// Whether the export starts at 0 and has the lead-in before the loop. By default the
    /// [clip](crate::Clip) decides.
    pub fn intro(self, is_included: impl Into<Option<bool>>) -> Self {
        Self {
            intro: is_included.into(),
            ..self
        }
    }

    /// Whether each loop plays a little faster or slower, so that all come round together. The clip
    /// is the shortest in which no speed changes by over 10%, from the [duration](Self::duration) up,
    /// or else from the longest loop.
    pub fn seamless(self, is_seamless: bool) -> Self {
        Self {
            is_seamless,
            ..self
        }
    }

    /// Whether the export starts on a picture that shows the document well, for places that show
    /// only the first frame. A loop is turned, and a held last picture comes first.
    pub fn poster(self, starts_on_poster: bool) -> Self {
        Self {
            starts_on_poster,
            ..self
        }
    }

    /// Makes each frame the mean, in linear light, of the moments while a shutter is open. It opens
    /// at the frame's time, and 360 degrees keep it open until the next frame's. Film has 180.
    pub fn motion_blur(self, degrees: impl Into<Option<f64>>) -> Self {
        Self {
            shutter_angle: degrees.into(),
            ..self
        }
    }
}

/// How that is encoded.
impl ExportOptions {
    /// The format that is saved. The default is what the path's extension names.
    pub fn format(self, format: impl Into<Option<Format>>) -> Self {
        Self {
            format: format.into(),
            ..self
        }
    }

    /// Puts the frames together in one PNG.
    pub fn sheet(mut self, kind: impl Into<Option<SheetKind>>) -> Self {
        self.encoder.sheet = kind.into();
        self
    }

    /// The frames in each row of a sheet. By default it is nearly square.
    pub fn columns(mut self, columns: impl Into<Option<u32>>) -> Self {
        self.encoder.columns = columns.into();
        self
    }

    /// How many times an animation plays. The default, 0, is for ever. A video has the loop so many
    /// times after any intro, and by default once.
    pub fn loops(mut self, loops: u16) -> Self {
        self.encoder.loops = loops;
        self
    }

    /// From 1 to 100: fewer colours in a GIF, lossy WebP, or the quality of JPEG or of video.
    pub fn quality(mut self, quality: impl Into<Option<u8>>) -> Self {
        self.encoder.quality = quality.into();
        self
    }

    /// Whether a GIF is dithered.
    pub fn dither(mut self, dither: bool) -> Self {
        self.encoder.dither = dither;
        self
    }

    /// How far a GIF's colours may be off where that compresses better. 20 is hard to see, and 200
    /// is coarse. The default is 0.
    pub fn lossy(mut self, loss: u8) -> Self {
        self.encoder.loss = loss;
        self
    }

    /// What a GIF's translucent pixels are blended with, and what a JPEG or an MP4 is drawn over. It must be
    /// opaque, and the default is white.
    pub fn matte(mut self, matte: Color) -> Self {
        self.encoder.matte = matte;
        self.has_matte = true;
        self
    }

    /// Finds the best GIF, WebP or APNG that fits, by giving up whichever of colours, frames and
    /// size change the picture least.
    pub fn max_bytes(self, bytes: impl Into<Option<u64>>) -> Self {
        Self {
            max_bytes: bytes.into(),
            ..self
        }
    }
}

/// How the work is done.
impl ExportOptions {
    /// How many threads draw frames. The default is as many as rayon has. With 1, none is
    /// started. The bytes do not depend on it.
    pub fn threads(self, threads: usize) -> Self {
        Self {
            threads: Some(threads.max(1)),
            ..self
        }
    }

    /// Sets a callback for progress. It is called at least once for each frame, on any thread. If
    /// it breaks, the export ends with [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled), and
    /// no unfinished file is left.
    pub fn on_progress(
        self,
        callback: impl Fn(ExportProgress) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        Self {
            on_progress: Some(Arc::new(callback)),
            ..self
        }
    }
}

impl ExportOptions {
    /// A function that is told how many more of `total` frames are done, and tells the callback.
    pub(super) fn progress_counter(&self, total: usize) -> impl Fn(usize) -> Result<()> + Sync {
        let done = AtomicUsize::new(0);

        move |frames: usize| {
            let progress = ExportProgress {
                done: done.fetch_add(frames, Ordering::Relaxed) + frames,
                total,
            };
            match &self.on_progress {
                Some(callback) if callback(progress).is_break() => {
                    Err(Error::new(ErrorKind::Cancelled, "the export was cancelled"))
                }
                _ => Ok(()),
            }
        }
    }

    pub(super) fn thread_count(&self) -> usize {
        self.threads.unwrap_or_else(rayon::current_num_threads)
    }
}

/// An NTSC rate that is written to two decimals or more, or else the rate itself.
fn exact_rate(fps: f64) -> f64 {
    const HALF_A_HUNDREDTH: f64 = 0.005;

    let mut rates = NTSC_NOMINAL_RATES
        .into_iter()
        .map(|nominal| nominal * 1000.0 / 1001.0);
    rates
        .find(|rate| (rate - fps).abs() < HALF_A_HUNDREDTH)
        .unwrap_or(fps)
}

impl fmt::Debug for ExportOptions {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("ExportOptions")
            .field("format", &self.format)
            .field("render", &self.render)
            .finish_non_exhaustive()
    }
}
