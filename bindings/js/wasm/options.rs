//! From the JSON that `src/arguments.ts` makes to the library's options.

use std::cell::RefCell;

use serde::Deserialize;
use svgplay::{
    ColorScheme, ConvertOptions, Event, ExportOptions, LoadOptions, Moment, RenderOptions,
    SheetKind,
};

use crate::events::{EventArgument, TimeArgument, timed_events};
use crate::failure::Result;
use crate::host::{self, HostFonts};

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct LoadArguments {
    name: Option<String>,
    fragment: Option<String>,
    color: Option<String>,
    color_scheme: Option<String>,
    stylesheet: Vec<String>,
    reduced_motion: bool,
    lang: Option<String>,
    select: Option<String>,
    values: Vec<EventArgument>,
    font_search: FontSearch,
}

/// Where installed fonts are looked for.
#[derive(Clone, Default, Deserialize, PartialEq)]
struct FontSearch {
    folders: Vec<String>,
    system: bool,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct DrawArguments {
    width: Option<u32>,
    height: Option<u32>,
    scale: Option<f64>,
    background: Option<String>,
    crop: Option<[f64; 4]>,
    trim: bool,
    padding: u32,
    pub events: Vec<EventArgument>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct ExportArguments {
    time: Vec<TimeArgument>,
    fps: Option<f64>,
    start: Option<TimeArgument>,
    duration: Option<TimeArgument>,
    hold: Option<TimeArgument>,
    frames: Option<[u64; 2]>,
    speed: Option<f64>,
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
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct ConvertArguments {
    tolerance: Option<f64>,
    start: Option<TimeArgument>,
    duration: Option<TimeArgument>,
    strict: bool,
}

thread_local! {
    /// The last search, with options that make it. Their clones share the installed fonts, so a
    /// program that keeps to one search reads those once. A font installed later is not seen.
    static LAST_SEARCH: RefCell<(FontSearch, LoadOptions)> = RefCell::new((
        FontSearch::default(),
        LoadOptions::with_font_host(HostFonts).system_fonts(false),
    ));

    /// What every other search starts from, so that all share the built-in fonts.
    static NO_SEARCH: LoadOptions = LAST_SEARCH.with_borrow(|(_, options)| options.clone());
}

impl FontSearch {
    fn options(&self) -> LoadOptions {
        let mut options = NO_SEARCH.with(LoadOptions::clone);

        LAST_SEARCH.with_borrow_mut(|last| {
            if last.0 != *self {
                for folder in &self.folders {
                    options = options.font_dir(folder);
                }
                *last = (self.clone(), options.system_fonts(self.system));
            }
            last.1.clone()
        })
    }
}

impl LoadArguments {
    pub fn options(&self) -> Result<LoadOptions> {
        let mut options = (self.font_search.options())
            .links(host::read_link)
            .parallel(false)
            .reduced_motion(self.reduced_motion);

        if let Some(name) = &self.name {
            options = options.name(name);
        }
        if let Some(fragment) = &self.fragment {
            options = options.fragment(fragment);
        }
        if let Some(color) = &self.color {
            options = options.color(color.parse()?);
        }
        if let Some(scheme) = self.color_scheme.as_deref() {
            options = options.color_scheme(match scheme {
                "dark" => ColorScheme::Dark,
                _ => ColorScheme::Light,
            });
        }
        if let Some(tag) = &self.lang {
            options = options.language(tag);
        }
        if let Some(id) = &self.select {
            options = options.select(id);
        }
        for css in &self.stylesheet {
            options = options.stylesheet(css);
        }
        for value in &self.values {
            options = match value.event()? {
                Event::Text { id, text } => options.text(id, text),
                Event::Set { id, name, value } => options.set(id, name, value),
                Event::Var { name, value } => options.var(name, value),
                _ => options,
            };
        }
        Ok(options)
    }
}

impl DrawArguments {
    pub fn options(&self) -> Result<RenderOptions> {
        let mut options = RenderOptions::default()
            .scale(self.scale.unwrap_or(1.0))
            .trim(self.trim)
            .padding(self.padding)
            .parallel(false);

        if let Some(width) = self.width {
            options = options.width(width);
        }
        if let Some(height) = self.height {
            options = options.height(height);
        }
        if let Some(color) = &self.background {
            options = options.background(color.parse()?);
        }
        if let Some([x, y, width, height]) = self.crop {
            options = options.crop(x, y, width, height);
        }
        Ok(options)
    }
}

impl ExportArguments {
    pub fn options(&self, draw: &DrawArguments) -> Result<ExportOptions> {
        let sheet = self.sheet.as_deref().map(|kind| match kind {
            "contact" => SheetKind::Contact,
            _ => SheetKind::Sprite,
        });
        let times: Result<Vec<Moment>> = self.time.iter().map(TimeArgument::moment).collect();

        let mut options = ExportOptions::default()
            .render(draw.options()?)
            .threads(1)
            .times(times?)
            .fps(self.fps)
            .frames(self.frames.map(|[start, end]| start..end))
            .speed(self.speed.unwrap_or(1.0))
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
            options = options.matte(matte.parse()?);
        }
        for (time, event) in timed_events(&draw.events)? {
            options = options.event(time, event);
        }
        Ok(options)
    }
}

impl ConvertArguments {
    pub fn options(&self, draw: &DrawArguments) -> Result<ConvertOptions> {
        let mut options = ConvertOptions::default()
            .render(draw.options()?)
            .strict(self.strict);

        if let Some(pixels) = self.tolerance {
            options = options.tolerance(pixels);
        }
        if let Some(start) = &self.start {
            options = options.start(start.moment()?);
        }
        if let Some(duration) = &self.duration {
            options = options.duration(duration.moment()?);
        }
        for (time, event) in timed_events(&draw.events)? {
            options = options.event(time, event);
        }
        Ok(options)
    }
}
