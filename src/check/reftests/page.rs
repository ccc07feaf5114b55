//! A test or a reference, as a browser's window would show it.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::time::Instant;

use kurbo::Size;

use super::checkout::Checkout;
use super::html::{wrap_html, wrap_xhtml};
use crate::base::error::{Error, Result, Warnings, printable};
use crate::base::files::{has_extension, read_limited};
use crate::check::options::CheckOptions;
use crate::css::value::Attr;
use crate::document::{Dom, ElementId, decode_text, inflate};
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

    /// What a reason calls it.
    pub fn name(&self) -> String {
        match self.inline {
            Some(_) => "the page in its list".into(),
            None => printable(&self.file.file_name().unwrap_or_default().to_string_lossy()),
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

    /// The SVG document for the page's [`Self::text`], and whether that only wraps HTML.
    pub fn source(&self, text: &str) -> (String, bool) {
        let is_html = match self.inline {
            Some((_, is_html)) => is_html,
            None => has_extension(&self.file, &["html", "htm"]),
        };
        if is_html {
            return (wrap_html(text), true);
        }

        // An SVG document may have `<html>` in it too.
        let svg_start = text.find("<svg").unwrap_or(text.len());
        if let Some(start) = text[..svg_start].find("<html") {
            return (wrap_xhtml(&text[start..]), true);
        }

        // It has been decoded, so it must not name its encoding again.
        let declaration = text
            .strip_prefix("<?xml ")
            .and_then(|rest| rest.split_once("?>"));
        (declaration.map_or(text, |(_, rest)| rest).to_owned(), false)
    }

    /// The page in the corner of a white window of some size.
    pub fn setup(
        &self,
        (width, height): (u32, u32),
        checkout: &Checkout,
        checker: &CheckOptions,
        deadline: Option<Instant>,
    ) -> Result<PlayerSetup> {
        let (source, wraps_page) = self.source(&self.text()?);
        let mut load_options = self.load_options(checkout, checker).deadline(deadline);
        load_options.preferences.wraps_page = wraps_page;

        let mut document = Document::from_bytes(&source, &load_options)?;
        let options = checker
            .render_options
            .clone()
            .background(canvas_color(&document).unwrap_or(WHITE))
            .deadline(deadline);
        let window = Size::new(width.into(), height.into());

        let size = size_in_window(&document, window);
        if size == window {
            return Ok(PlayerSetup::new(
                document,
                options.width(width).height(height),
                Vec::new(),
            ));
        }
        if size != document.size().into() {
            let Size { width, height } = size;
            let sheet = if size.is_zero_area() {
                ":root { display: none !important }".to_owned()
            } else {
                format!(":root {{ width: {width}px !important; height: {height}px !important }}")
            };
            document = Document::from_bytes(&source, &load_options.stylesheet(sheet))?;
        }
        Ok(PlayerSetup::new(
            document,
            options.crop(0.0, 0.0, window.width, window.height),
            Vec::new(),
        ))
    }

    fn load_options(&self, checkout: &Checkout, checker: &CheckOptions) -> LoadOptions {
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
}

/// The opaque colour that a page of HTML gives the whole window: that of its root's background, or else
/// of its body's (CSS Backgrounds 3 §2.11).
fn canvas_color(document: &Document) -> Option<Color> {
    let timeline = &document.loaded.timeline;
    let dom = &timeline.document.dom;
    let root = dom.page_root?;
    let body = dom[root].children().find(|id| &*dom[*id].name == "body");

    let color_of = |id| timeline.first_base_style(id).color(Attr::BackgroundColor);
    let mut colors = std::iter::once(root).chain(body).map(color_of);
    let [red, green, blue, alpha] = colors.find(|color| color.alpha() > 0.0)?.to_rgba8();
    Some(Color::rgba(red, green, blue, alpha)).filter(|color| color.is_opaque())
}

/// The viewport of a document that is opened by itself. A percentage is one of the window. Where CSS says
/// `auto`, the attribute gives the size, and without one it is all of the window.
fn size_in_window(document: &Document, window: Size) -> Size {
    let timeline = &document.loaded.timeline;
    let root = timeline.first_base_style(ElementId::ROOT);
    let attributes = &timeline.document.declarations(ElementId::ROOT).attributes;

    let side = |attr, whole| {
        let of_attribute = || attributes.values.get(attr)?.length();
        let length = root.get(attr).length().or_else(of_attribute);
        length.map_or(whole, |length| length.of(whole))
    };
    Size::new(
        side(Attr::Width, window.width),
        side(Attr::Height, window.height),
    )
}

/// Why a page cannot be played, if it needs what only a browser has.
pub fn need_of_browser(dom: &Dom) -> Option<String> {
    let root = &dom[dom.page_root.unwrap_or(ElementId::ROOT)];
    let is_zoomed = root.attribute("reftest-zoom").is_some();
    script_in(dom).or_else(|| is_zoomed.then(|| "needs a browser's zoom".into()))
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
