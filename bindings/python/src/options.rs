//! From the dictionaries that `svgplay._options` makes to the library's options.

use std::path::PathBuf;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use svgplay::{
    ColorScheme, Event, ExportOptions, Format, LoadOptions, Moment, RenderOptions, Renderer,
    SheetKind, Time,
};

use crate::errors::{bad_argument, parse};
use crate::waiting::is_forked;

/// Options with the machine's fonts. Their clones share the installed fonts, so those are looked up
/// once in a process.
static WITH_SYSTEM_FONTS: LazyLock<LoadOptions> = LazyLock::new(LoadOptions::default);

#[derive(FromPyObject)]
pub enum TimeArgument {
    Seconds(f64),
    Text(String),
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct LoadArguments {
    color: Option<String>,
    color_scheme: String,
    stylesheets: Vec<String>,
    reduced_motion: bool,
    lang: Option<String>,
    select: Option<String>,
    /// Each is written as the event that sets it is.
    values: Vec<String>,
    font_dirs: Vec<PathBuf>,
    system_fonts: bool,
    resources: Option<PathBuf>,
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct DrawArguments {
    width: Option<u32>,
    height: Option<u32>,
    scale: f64,
    background: Option<String>,
    crop: Option<[f64; 4]>,
    trim: bool,
    padding: u32,
    renderer: String,
    events: Vec<(TimeArgument, String)>,
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct ExportArguments {
    format: Option<String>,
    times: Vec<TimeArgument>,
    fps: Option<f64>,
    start: Option<TimeArgument>,
    duration: Option<TimeArgument>,
    hold: Option<TimeArgument>,
    frames: Option<(u64, u64)>,
    speed: f64,
    bounce: bool,
    intro: Option<bool>,
    seamless: bool,
    poster: bool,
    motion_blur: Option<f64>,
    sheet: Option<String>,
    columns: Option<u32>,
    loops: u16,
    quality: Option<u8>,
    dither: bool,
    lossy: u8,
    matte: Option<String>,
    max_bytes: Option<u64>,
    threads: Option<usize>,
}

pub fn duration(timeout: Option<f64>) -> Option<Duration> {
    const A_CENTURY: f64 = 3.2e9;
    Duration::try_from_secs_f64(timeout?.min(A_CENTURY)).ok()
}

pub fn deadline(timeout: Option<f64>) -> Option<Instant> {
    Some(Instant::now() + duration(timeout)?)
}

impl TimeArgument {
    pub fn moment(&self) -> PyResult<Moment> {
        match self {
            Self::Seconds(_) => self.time().map(Moment::At),
            Self::Text(text) => parse(text),
        }
    }

    fn time(&self) -> PyResult<Time> {
        match *self {
            Self::Seconds(seconds @ 0.0..f64::INFINITY) => Ok(Time::from_secs(seconds)),
            Self::Seconds(other) => {
                Err(bad_argument(&format!("{other} is not a time of 0 or more")))
            }
            Self::Text(ref text) => parse(text),
        }
    }
}

impl LoadArguments {
    pub fn options(&self) -> PyResult<LoadOptions> {
        let mut options = match self.system_fonts {
            true => WITH_SYSTEM_FONTS.clone(),
            false => LoadOptions::default().system_fonts(false),
        };
        options = options.reduced_motion(self.reduced_motion).color_scheme(
            match self.color_scheme.as_str() {
                "light" => ColorScheme::Light,
                "dark" => ColorScheme::Dark,
                _ => return Err(bad_argument("color_scheme must be 'light' or 'dark'")),
            },
        );

        if let Some(color) = &self.color {
            options = options.color(parse(color)?);
        }
        if let Some(tag) = &self.lang {
            options = options.language(tag);
        }
        if let Some(id) = &self.select {
            options = options.select(id);
        }
        if let Some(folder) = &self.resources {
            options = options.resources(folder);
        }
        for written in &self.values {
            options = match parse(written)? {
                Event::Text { id, text } => options.text(id, text),
                Event::Set { id, name, value } => options.set(id, name, value),
                Event::Var { name, value } => options.var(name, value),
                _ => options,
            };
        }
        for css in &self.stylesheets {
            options = options.stylesheet(css);
        }
        for folder in &self.font_dirs {
            options = options.font_dir(folder);
        }
        Ok(options)
    }
}

impl DrawArguments {
    pub fn options(&self, timeout: Option<f64>) -> PyResult<RenderOptions> {
        let renderer = match self.renderer.as_str() {
            "fast" => Renderer::Fast,
            "resvg" => Renderer::Resvg,
            _ => return Err(bad_argument("renderer must be 'fast' or 'resvg'")),
        };
        let mut options = RenderOptions::default()
            .scale(self.scale)
            .trim(self.trim)
            .padding(self.padding)
            .renderer(renderer)
            .parallel(!is_forked())
            .deadline(deadline(timeout));

        if let Some(width) = self.width {
            options = options.width(width);
        }
        if let Some(height) = self.height {
            options = options.height(height);
        }
        if let Some(color) = &self.background {
            options = options.background(parse(color)?);
        }
        if let Some([x, y, width, height]) = self.crop {
            options = options.crop(x, y, width, height);
        }
        Ok(options)
    }

    pub fn events(&self) -> PyResult<Vec<(Time, Event)>> {
        self.events
            .iter()
            .map(|(time, event)| Ok((time.time()?, parse(event)?)))
            .collect()
    }
}

impl ExportArguments {
    pub fn format(&self) -> PyResult<Option<Format>> {
        let format = self.format.as_deref().map(str::parse).transpose();
        format.map_err(|_| bad_argument("format must be an extension such as 'png' or 'gif'"))
    }

    pub fn options(&self, draw: &DrawArguments, timeout: Option<f64>) -> PyResult<ExportOptions> {
        let sheet = match self.sheet.as_deref() {
            None => None,
            Some("sprite") => Some(SheetKind::Sprite),
            Some("contact") => Some(SheetKind::Contact),
            Some(_) => return Err(bad_argument("sheet must be 'sprite' or 'contact'")),
        };
        let times: PyResult<Vec<Moment>> = self.times.iter().map(TimeArgument::moment).collect();

        let mut options = ExportOptions::default()
            .render(draw.options(timeout)?)
            .format(self.format()?)
            .times(times?)
            .fps(self.fps)
            .frames(self.frames.map(|(start, end)| start..end))
            .speed(self.speed)
            .bounce(self.bounce)
            .intro(self.intro)
            .seamless(self.seamless)
            .poster(self.poster)
            .motion_blur(self.motion_blur)
            .sheet(sheet)
            .columns(self.columns)
            .loops(self.loops)
            .quality(self.quality)
            .dither(self.dither)
            .lossy(self.lossy)
            .max_bytes(self.max_bytes);

        if let Some(start) = &self.start {
            options = options.start(start.moment()?);
        }
        if let Some(duration) = &self.duration {
            options = options.duration(duration.moment()?);
        }
        if let Some(hold) = &self.hold {
            options = options.hold(hold.time()?);
        }
        if let Some(matte) = &self.matte {
            options = options.matte(parse(matte)?);
        }
        if let Some(threads) = if is_forked() { Some(1) } else { self.threads } {
            options = options.threads(threads);
        }
        for (time, event) in draw.events()? {
            options = options.event(time, event);
        }
        Ok(options)
    }
}
