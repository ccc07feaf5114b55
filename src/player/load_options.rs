//! How a document is loaded.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use super::color::Color;
use crate::base::deadline::{Deadline, Effort};
use crate::base::error::{Error, Result};
use crate::base::files::read_limited;
use crate::css::font::{FontHost, FontLibrary, FontSupply, checked_font};
use crate::document::{Edit, LinkCallback, Links, decode_style_sheet};
use crate::load::Preferences;

/// What a document may read, and what its media queries see.
///
/// Clones share the installed fonts, which are looked up only once, and only when some text needs
/// them.
#[derive(Clone, Debug)]
pub struct LoadOptions {
    pub(crate) resources: Option<PathBuf>,
    pub(super) links: Option<LinkCallback>,
    pub(super) name: Option<String>,
    pub(super) fragment: Option<String>,
    pub(crate) preferences: Preferences,
    /// Whether the colour scheme was chosen, even if it is the default.
    pub(crate) has_color_scheme: bool,
    pub(super) fonts: Arc<FontLibrary>,
    pub(super) effort: Effort,
    pub(crate) system_fonts: bool,
    pub(crate) font_folders: Vec<PathBuf>,
    pub(super) given_fonts: Vec<Arc<Vec<u8>>>,
    pub(crate) style_sheet_files: Vec<PathBuf>,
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
        Self::with_font_supply(FontSupply::native())
    }
}

impl LoadOptions {
    /// The default options, but with a host that reads every font file, the built-in ones too.
    /// A program that never calls `LoadOptions::default` is 2 MB smaller.
    pub fn with_font_host(host: impl FontHost) -> Self {
        Self::with_font_supply(FontSupply::hosted(Arc::new(host)))
    }

    fn with_font_supply(supply: FontSupply) -> Self {
        Self {
            resources: None,
            links: None,
            name: None,
            fragment: None,
            preferences: Preferences::default(),
            has_color_scheme: false,
            fonts: Arc::new(FontLibrary::new(supply, true, Vec::new(), Vec::new())),
            effort: Effort {
                use_all_cores: true,
                deadline: Deadline::default(),
            },
            system_fonts: true,
            font_folders: Vec::new(),
            given_fonts: Vec::new(),
            style_sheet_files: Vec::new(),
        }
    }

    /// The folder that linked images, fonts and style sheets may be read from, with all below it.
    /// The default is the document's own folder, and none for a document loaded from memory.
    pub fn resources(self, folder: impl Into<PathBuf>) -> Self {
        Self {
            resources: Some(folder.into()),
            ..self
        }
    }

    /// Has a callback give the bytes of each linked image, font, style sheet and SVG, in place of
    /// the file system and of [`Self::resources`].
    ///
    /// It gets each URL as the document would write it, without a fragment, and is asked only during
    /// loading. URLs on a network are given to it too, so it alone decides what a document may
    /// read. Its error becomes a warning.
    ///
    /// ```
    /// use std::io::ErrorKind;
    /// use svgplay::{Document, LoadOptions};
    ///
    /// let options = LoadOptions::default().links(|url| match url {
    ///     "theme.css" => Ok(b"svg { width: 64px; height: 64px }".to_vec()),
    ///     _ => Err(ErrorKind::NotFound.into()),
    /// });
    /// let svg = r#"<svg xmlns="http://www.w3.org/2000/svg"><style>@import "theme.css";</style></svg>"#;
    /// assert_eq!(Document::from_bytes(svg, &options)?.size(), (64.0, 64.0));
    /// # Ok::<(), svgplay::Error>(())
    /// ```
    pub fn links(
        self,
        fetch: impl Fn(&str) -> io::Result<Vec<u8>> + Send + Sync + 'static,
    ) -> Self {
        Self {
            links: Some(LinkCallback(Arc::new(fetch))),
            ..self
        }
    }

    /// What errors call the document. The default is the path of its file, if it has one.
    pub fn name(self, name: impl Into<String>) -> Self {
        Self {
            name: Some(name.into()),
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

    /// Adds a TTF, OTF, WOFF or WOFF2 font, which documents find by its family's name as they do an
    /// installed one. It fails if the bytes are not a font.
    pub fn font(mut self, bytes: impl Into<Vec<u8>>) -> Result<Self> {
        let font = checked_font(bytes.into())
            .map_err(|cause| Error::argument(format!("cannot use the font: {cause}")))?;
        self.given_fonts.push(font);
        Ok(self.with_new_font_library())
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
        self.has_color_scheme = true;
        self
    }

    /// What `currentColor` is where the document sets no `color`. The default is black.
    pub fn color(mut self, color: Color) -> Self {
        let [red, green, blue, alpha] = color.to_rgba();
        self.preferences.color = Some(format!("#{red:02x}{green:02x}{blue:02x}{alpha:02x}"));
        self
    }

    /// Adds the text of a style sheet, which is applied after the document's own. Its links lead
    /// from the document.
    pub fn stylesheet(mut self, css: impl AsRef<str>) -> Self {
        self.preferences.style_sheets.push(css.as_ref().into());
        self
    }

    /// Reads a style sheet in any encoding, and adds it as [`Self::stylesheet`] does.
    pub fn stylesheet_file(mut self, path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let bytes = File::open(path)
            .and_then(read_limited)
            .map_err(|cause| Error::io(path, "read the style sheet", &cause))?;

        self.style_sheet_files.push(path.to_owned());
        Ok(self.stylesheet(decode_style_sheet(&bytes, None, None)))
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

    /// Replaces the text of the element with an id. The text is never read as markup. It takes the
    /// place of the element's first words, so a `<tspan>` around those keeps its position and its font.
    /// Loading fails if there is no such element.
    ///
    /// ```
    /// use svgplay::{Document, LoadOptions};
    ///
    /// let card = r#"<svg xmlns="http://www.w3.org/2000/svg" id="card" width="90" height="30">
    ///     <text id="name" y="20" fill="var(--ink)">Your name</text>
    /// </svg>"#;
    /// let options = LoadOptions::default()
    ///     .text("name", "Ada <3")
    ///     .set("card", "width", "120")
    ///     .var("ink", "teal");
    /// assert_eq!(Document::from_bytes(card, &options)?.size(), (120.0, 30.0));
    /// # Ok::<(), svgplay::Error>(())
    /// ```
    pub fn text(self, id: impl Into<String>, text: impl Into<String>) -> Self {
        self.with_edit(Edit::Text {
            id: id.into(),
            text: text.into(),
        })
    }

    /// Sets an attribute or a property of the element with an id, as if the document had it.
    /// Animations run on top of it. It is written in the element's `style` where a rule would override
    /// an attribute. An empty value takes away the element's own.
    pub fn set(
        self,
        id: impl Into<String>,
        name: impl Into<String>,
        value: impl Into<String>,
    ) -> Self {
        self.with_edit(Edit::Set {
            id: id.into(),
            name: name.into(),
            value: value.into(),
        })
    }

    /// Sets a custom property on the root. The name may lack its `--`.
    pub fn var(self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.with_edit(Edit::Var {
            name: name.into(),
            value: value.into(),
        })
    }

    fn with_edit(mut self, edit: Edit) -> Self {
        self.preferences.edits.push(edit);
        self
    }

    /// When loading gives up, with [`ErrorKind::Timeout`](crate::ErrorKind::Timeout).
    /// By default it never does. Playing has [a deadline of its own](RenderOptions::deadline).
    pub fn deadline(mut self, deadline: impl Into<Option<Instant>>) -> Self {
        self.effort.deadline = deadline.into().into();
        self
    }

    /// Whether a large document is loaded on rayon's threads, as it is by default. Without that or
    /// a deadline, loading keeps to the thread that calls it.
    pub fn parallel(mut self, parallel: bool) -> Self {
        self.effort.use_all_cores = parallel;
        self
    }

    /// The files that these options read: the fonts below each [`Self::font_dir`], and each
    /// [`Self::stylesheet_file`].
    pub fn files(&self) -> Vec<PathBuf> {
        [
            self.fonts.files_in_folders(),
            self.style_sheet_files.clone(),
        ]
        .concat()
    }

    /// The fonts that a document with none of its own would have, for drawing references.
    #[cfg(feature = "check")]
    pub(crate) fn installed_fonts(&self) -> crate::css::font::Fonts {
        let links = crate::document::Links::default();
        crate::css::font::Fonts::new(self.fonts.clone(), &[], &links, &mut Default::default())
    }

    /// A loader with these fonts, and no other option.
    #[cfg(feature = "convert")]
    pub(crate) fn plain_loader(&self, effort: Effort) -> crate::load::Loader {
        crate::load::Loader::new(self.fonts.clone(), Preferences::default(), effort)
    }

    /// What follows the links of a document in a folder.
    pub(super) fn links_from(&self, folder: Option<&Path>) -> Links {
        match &self.links {
            Some(callback) => Links::through(callback.clone()),
            None => Links::new(folder, self.resources.as_deref()),
        }
    }

    /// Options with only the built-in fonts, for text that is the same on every machine.
    #[cfg(feature = "encode")]
    pub(crate) fn for_captions(&self) -> Self {
        let plain = Self::with_font_supply(self.fonts.supply.clone());
        plain.system_fonts(false).parallel(false)
    }

    #[cfg(feature = "check")]
    pub(crate) fn with_default_preferences(self) -> Self {
        Self {
            preferences: Preferences::default(),
            style_sheet_files: Vec::new(),
            ..self
        }
    }

    /// These options with the fonts of others, which are then looked up only once for both.
    #[cfg(feature = "check")]
    pub(crate) fn with_fonts_of(self, other: &Self) -> Self {
        Self {
            fonts: other.fonts.clone(),
            system_fonts: other.system_fonts,
            font_folders: other.font_folders.clone(),
            ..self
        }
    }

    fn with_new_font_library(self) -> Self {
        let fonts = FontLibrary::new(
            self.fonts.supply.clone(),
            self.system_fonts,
            self.font_folders.clone(),
            self.given_fonts.clone(),
        );
        Self {
            fonts: Arc::new(fonts),
            ..self
        }
    }
}
