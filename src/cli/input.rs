//! From the shared options to documents and the library's settings.

use std::path::Path;

use super::arguments::{Canvas, Loading, Painter, Scheme};
use super::say;
use crate::document::read_limited;
use crate::error::{Error, Result, printable};
use crate::{ColorScheme, Document, LoadOptions, RenderOptions, Renderer};

/// The rest of a document's warnings are only counted.
const MOST_WARNINGS: usize = 20;

impl Loading {
    pub fn options(&self) -> Result<LoadOptions> {
        for folder in self.font_dir.iter().chain(&self.resources) {
            std::fs::read_dir(folder).map_err(|cause| Error::io(folder, "read the folder", &cause))?;
        }
        let scheme = if self.color_scheme == Scheme::Dark { ColorScheme::Dark } else { ColorScheme::Light };
        let options = LoadOptions::default().system_fonts(!self.no_system_fonts).color_scheme(scheme);
        let options = self.font_dir.iter().fold(options, LoadOptions::font_dir);
        Ok(self.resources.iter().fold(options, LoadOptions::resources))
    }

    pub fn renderer(&self) -> Renderer {
        if self.renderer == Painter::Resvg { Renderer::Resvg } else { Renderer::Fast }
    }
}

impl Canvas {
    pub fn options(&self, loading: &Loading) -> RenderOptions {
        let options =
            RenderOptions::default().scale(self.scale.unwrap_or(1.0)).background(self.background.unwrap_or_default());
        let options = self.width.into_iter().fold(options, RenderOptions::width);
        self.height.into_iter().fold(options, RenderOptions::height).renderer(loading.renderer())
    }
}

pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// What messages call a file.
pub fn name(path: &Path) -> String {
    if is_standard_stream(path) { "<stdin>".into() } else { printable(&path.display().to_string()) }
}

pub fn standard_input() -> Result<Vec<u8>> {
    read_limited(std::io::stdin()).map_err(|cause| Error::io("<stdin>".as_ref(), "read", &cause))
}

pub fn open(path: &Path, options: &LoadOptions) -> Result<Document> {
    if is_standard_stream(path) {
        return Document::load(&standard_input()?, None, Some(&name(path)), options);
    }
    Document::open(path, options)
}

/// Prints the warnings about what is missing from the picture.
pub fn warn(path: &Path, document: &Document) {
    let warnings: Vec<_> = document.warnings().iter().filter(|warning| !warning.portability).collect();
    warnings.iter().take(MOST_WARNINGS).for_each(|warning| say("warning", &format_args!("{}:{warning}", name(path))));
    if let Some(more @ 1..) = warnings.len().checked_sub(MOST_WARNINGS) {
        say("warning", &format_args!("{}: and {more} more, which `svgplay inspect` lists", name(path)));
    }
}
