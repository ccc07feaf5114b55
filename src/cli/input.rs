//! From the shared options to documents and the library's settings.

use std::path::{Path, PathBuf};
use std::time::Instant;

use super::arguments::{CanvasArguments, ColorSchemeName, LoadArguments, RendererName};
use super::console;
use crate::{
    ColorScheme, Document, Error, Event, LoadOptions, RenderOptions, Renderer, Result, Warning,
    printable,
};

/// The rest of a document's warnings are only counted.
const MAX_WARNINGS: usize = 20;

const STANDARD_INPUT: &str = "<stdin>";

impl From<ColorSchemeName> for ColorScheme {
    fn from(name: ColorSchemeName) -> Self {
        match name {
            ColorSchemeName::Light => Self::Light,
            ColorSchemeName::Dark => Self::Dark,
        }
    }
}

impl LoadArguments {
    pub fn options(&self) -> Result<LoadOptions> {
        let mut options = LoadOptions::default()
            .system_fonts(!self.no_system_fonts)
            .reduced_motion(self.reduced_motion)
            .language(&self.lang);

        if let Some(name) = self.color_scheme {
            options = options.color_scheme(name.into());
        }
        if let Some(color) = self.color {
            options = options.color(color);
        }
        if let Some(id) = &self.select {
            options = options.select(id);
        }
        for value in self.text.iter().chain(&self.set).chain(&self.var) {
            options = match value {
                Event::Text { id, text } => options.text(id, text),
                Event::Set { id, name, value } => options.set(id, name, value),
                Event::Var { name, value } => options.var(name, value),
                _ => options,
            };
        }
        for path in &self.stylesheet {
            options = options.stylesheet_file(path)?;
        }

        for folder in &self.font_dir {
            options = options.font_dir(readable_folder(folder)?);
        }
        if let Some(folder) = &self.resources {
            options = options.resources(readable_folder(folder)?);
        }
        Ok(options)
    }

    /// The renderer and the framing.
    pub fn render_options(&self) -> RenderOptions {
        let renderer = match self.renderer {
            RendererName::Fast => Renderer::Fast,
            RendererName::Resvg => Renderer::Resvg,
        };

        let options = RenderOptions::default()
            .renderer(renderer)
            .trim(self.trim)
            .padding(self.padding);
        match self.crop {
            Some([x, y, width, height]) => options.crop(x, y, width, height),
            None => options,
        }
    }

    /// The deadline of a file that is started now.
    pub fn deadline(&self) -> Option<Instant> {
        self.timeout.map(|timeout| Instant::now() + timeout)
    }
}

/// Checks that a folder can be read. It is made absolute, so that the window finds it again if the
/// current folder is made anew.
fn readable_folder(folder: &Path) -> Result<PathBuf> {
    std::fs::read_dir(folder)
        .and_then(|_| std::path::absolute(folder))
        .map_err(|cause| Error::io(folder, "read the folder", &cause))
}

impl CanvasArguments {
    pub fn options(&self, load: &LoadArguments) -> RenderOptions {
        let mut options = load
            .render_options()
            .scale(self.scale.unwrap_or(1.0))
            .background(self.background.unwrap_or_default());

        if let Some(width) = self.width {
            options = options.width(width);
        }
        if let Some(height) = self.height {
            options = options.height(height);
        }
        options
    }

    pub fn gives_size(&self) -> bool {
        self.width.is_some() || self.height.is_some() || self.scale.is_some()
    }
}

pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// What messages call a file.
pub fn name(path: &Path) -> String {
    if is_standard_stream(path) {
        return STANDARD_INPUT.into();
    }
    printable(&path.display().to_string())
}

#[cfg(feature = "viewer")]
pub fn read_standard_input() -> Result<Vec<u8>> {
    crate::files::read_limited(std::io::stdin())
        .map_err(|cause| Error::io(STANDARD_INPUT.as_ref(), "read", &cause))
}

pub fn open(path: &Path, options: &LoadOptions) -> Result<Document> {
    if is_standard_stream(path) {
        return Document::from_reader(std::io::stdin(), &options.clone().name(STANDARD_INPUT));
    }
    Document::open(path, options)
}

/// Prints the warnings about what is missing from the picture.
pub fn print_warnings(path: &Path, document: &Document) {
    for warning in warnings(path, document) {
        console::warning(warning);
    }
}

pub fn warnings(path: &Path, document: &Document) -> Vec<String> {
    let all = document.warnings().iter();
    warning_lines(
        path,
        all.filter(|warning| !warning.portability),
        ", which `svgplay inspect` lists",
    )
}

/// `remedy` ends the line that counts those which are left out.
pub fn warning_lines<'a>(
    path: &Path,
    mut warnings: impl Iterator<Item = &'a Warning>,
    remedy: &str,
) -> Vec<String> {
    let name = name(path);

    let mut lines = Vec::new();
    for warning in warnings.by_ref().take(MAX_WARNINGS) {
        lines.push(format!("{name}:{warning}"));
    }

    let more = warnings.count();
    if more > 0 {
        lines.push(format!("{name}: and {more} more{remedy}"));
    }
    lines
}
