//! A test or a reference, as a browser's window would show it.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::time::Instant;

use super::checkout::Checkout;
use super::html::{wrap_html, wrap_xhtml};
use crate::base::error::{Error, Result, Warnings};
use crate::base::files::{has_extension, read_limited};
use crate::check::options::CheckOptions;
use crate::document::{Dom, decode_text, inflate};
use crate::player::frame_source::PlayerSetup;
use crate::{Color, Document, LoadOptions};

pub const PAGE_EXTENSIONS: [&str; 7] = ["svg", "svgz", "html", "htm", "xhtml", "xht", "xml"];

const WHITE: Color = Color::rgba(255, 255, 255, 255);

#[derive(Clone, Debug)]
pub struct TestPage {
    /// For `about:blank` and a `data:` URL, that of the list that has it.
    pub file: PathBuf,
    fragment: Option<String>,
    /// The source of a page that is not a file, and whether that is HTML.
    inline: Option<(Vec<u8>, bool)>,
}

impl TestPage {
    pub fn of_file(file: &Path) -> Self {
        Self {
            file: file.to_owned(),
            fragment: None,
            inline: None,
        }
    }

    /// The page that a URL in a file names.
    pub fn of_url(url: &str, holder: &Path, checkout: &Checkout) -> Self {
        let inline = match data_url::DataUrl::process(url) {
            Ok(data) => {
                let is_html = data.mime_type().subtype != "svg+xml";
                Some((
                    data.decode_to_vec()
                        .map(|(bytes, _)| bytes)
                        .unwrap_or_default(),
                    is_html,
                ))
            }
            Err(_) => (url == "about:blank").then(|| (Vec::new(), true)),
        };
        if inline.is_some() {
            return Self {
                inline,
                ..Self::of_file(holder)
            };
        }

        Self {
            file: checkout.locate(url, folder_of(holder)),
            fragment: url.split_once('#').map(|(_, fragment)| fragment.to_owned()),
            inline: None,
        }
    }

    pub fn is_playable(&self) -> bool {
        self.inline.is_some() || has_extension(&self.file, &PAGE_EXTENSIONS)
    }

    pub fn text(&self) -> Result<String> {
        let bytes = match &self.inline {
            Some((bytes, _)) => bytes.clone(),
            None => File::open(&self.file)
                .and_then(read_limited)
                .map_err(|cause| Error::io(&self.file, "read the file", &cause))?,
        };
        Ok(decode_text(&inflate(&bytes)?, &mut Warnings::default()).into_owned())
    }

    /// The SVG document for the page's [`Self::text`].
    pub fn source(&self, text: &str) -> String {
        let is_html = match self.inline {
            Some((_, is_html)) => is_html,
            None => has_extension(&self.file, &["html", "htm"]),
        };
        // An SVG document may have `<html>` in it too.
        let is_xhtml = text
            .find("<html")
            .is_some_and(|html| text.find("<svg").is_none_or(|svg| html < svg));

        match wrap_xhtml(text).filter(|_| is_xhtml) {
            _ if is_html => wrap_html(text),
            Some(wrapped) => wrapped,
            // It has been decoded, so it must not name its encoding again.
            None => text
                .strip_prefix("<?xml ")
                .and_then(|rest| rest.split_once("?>"))
                .map_or(text, |(_, rest)| rest)
                .to_owned(),
        }
    }

    pub fn load_options(&self, checkout: &Checkout, checker: &CheckOptions) -> LoadOptions {
        let (checkout, folder) = (checkout.clone(), folder_of(&self.file).to_owned());
        let options = checker
            .load_options
            .clone()
            .name(self.file.display().to_string());
        let options = options.links(move |url| checkout.fetch(url, &folder));

        match &self.fragment {
            Some(fragment) => options.fragment(fragment),
            None => options,
        }
    }

    /// The page in a white window of some size.
    pub fn setup(
        &self,
        (width, height): (u32, u32),
        checkout: &Checkout,
        checker: &CheckOptions,
        deadline: Option<Instant>,
    ) -> Result<PlayerSetup> {
        let load_options = self.load_options(checkout, checker).deadline(deadline);
        let document = Document::from_bytes(self.source(&self.text()?), &load_options)?;

        // A document with a size of its own keeps that, in the corner of the window.
        let natural = document.loaded.natural;
        let options = checker
            .render_options
            .clone()
            .background(WHITE)
            .deadline(deadline);
        let options = match natural.width.zip(natural.height) {
            Some(_) => options.crop(0.0, 0.0, width.into(), height.into()),
            None => options.width(width).height(height),
        };
        Ok(PlayerSetup::new(document, options, Vec::new()))
    }
}

/// Why a page cannot be played, if it has a script.
pub fn script_in(dom: &Dom) -> Option<String> {
    dom.elements()
        .find_map(|(_, element)| match element.event_handler() {
            Some(handler) => Some(format!("needs a script, in {handler}")),
            None if !element.is_script() => None,
            None => Some(
                match element.attribute("src").or(element.attribute("href")) {
                    Some(url) => {
                        format!("needs a script, {}", url.rsplit('/').next().unwrap_or(url))
                    }
                    None => "needs a script".into(),
                },
            ),
        })
}

fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(Path::new(""))
}
