//! The installed fonts, and those that are built into svgplay.

use std::fmt;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use fontdb::{Database, Source};

use super::description::{FontDescription, GenericFamily};
use super::file;
use super::set::{FontSet, InstalledFace};
use super::supply::FontSupply;

/// Families with the same metrics, any of which stands in for another.
const METRIC_ALIASES: [&[&str]; 6] = [
    &[
        "arial",
        "liberation sans",
        "arimo",
        "helvetica",
        "nimbus sans",
    ],
    &[
        "times new roman",
        "liberation serif",
        "tinos",
        "times",
        "nimbus roman",
    ],
    &[
        "courier new",
        "liberation mono",
        "cousine",
        "courier",
        "nimbus mono ps",
    ],
    &["arial narrow", "liberation sans narrow"],
    &["calibri", "carlito"],
    &["cambria", "caladea"],
];

const SANS: &[&str] = &["arial", "dejavu sans", "noto sans"];
const SERIF: &[&str] = &["times new roman", "dejavu serif", "noto serif"];
const MONOSPACE: &[&str] = &[
    "menlo",
    "consolas",
    "dejavu sans mono",
    "courier new",
    "noto sans mono",
];

/// The installed fonts. They are not looked at until some text needs one, and then only once for
/// all documents.
pub struct FontLibrary {
    pub supply: FontSupply,
    system: bool,
    folders: Vec<PathBuf>,
    /// Fonts that were given as bytes, unpacked.
    given: Vec<Arc<Vec<u8>>>,
    set: OnceLock<FontSet>,
}

impl FontLibrary {
    pub fn new(
        supply: FontSupply,
        system: bool,
        folders: Vec<PathBuf>,
        given: Vec<Arc<Vec<u8>>>,
    ) -> Self {
        Self {
            supply,
            system,
            folders,
            given,
            set: OnceLock::new(),
        }
    }

    /// The font files in the folders that were named, and below them.
    pub fn files_in_folders(&self) -> Vec<PathBuf> {
        let folders = self.folders.iter();
        folders
            .flat_map(|folder| self.supply.files_in(folder))
            .collect()
    }

    /// Whether an installed or a built-in font has a character.
    pub(super) fn has(&self, c: char) -> bool {
        // The built-in fonts are the cheapest to ask, unless a host must first download them.
        let mut sets = [Self::built_in, Self::installed];
        if self.supply.has_host() {
            sets.reverse();
        }
        sets.iter()
            .any(|set| set(self).first_with(c, false).is_some())
    }

    /// The best face of a family that is named in lower case, or of one with its metrics.
    pub(super) fn named(&self, name: &str, wanted: &FontDescription) -> Option<InstalledFace> {
        let aliases = METRIC_ALIASES
            .into_iter()
            .find(|aliases| aliases.contains(&name));
        let mut names = std::iter::once(&name).chain(aliases.unwrap_or_default());
        names.find_map(|name| self.installed().find(name, wanted))
    }

    pub(super) fn generic(
        &self,
        family: GenericFamily,
        wanted: &FontDescription,
    ) -> Option<InstalledFace> {
        let (names, built_in) = match family {
            GenericFamily::Serif => (SERIF, Some("dejavu serif")),
            GenericFamily::SansSerif => (SANS, Some("dejavu sans")),
            GenericFamily::Monospace => (MONOSPACE, Some("dejavu sans mono")),
            GenericFamily::Cursive => (&["comic sans ms", "apple chancery"][..], None),
            GenericFamily::Fantasy => (&["impact", "papyrus"][..], None),
        };

        let installed = names.iter().find_map(|name| self.named(name, wanted));
        installed.or_else(|| self.built_in().find(built_in?, wanted))
    }

    /// Whether the machine's fonts are wanted, and have not been looked at yet.
    pub fn has_files_to_find(&self) -> bool {
        self.system && !self.supply.has_host() && self.set.get().is_none()
    }

    /// Does now what the first text that needs a font would.
    pub fn find_installed(&self) {
        self.installed();
    }

    pub(super) fn installed(&self) -> &FontSet {
        let install = || {
            self.supply
                .install(&self.given, self.files_in_folders(), self.system)
        };
        self.set.get_or_init(install)
    }

    pub(super) fn built_in(&self) -> &FontSet {
        self.supply.built_in()
    }
}

/// The plain data of a font file in any of the formats, if it has a face that can be used.
pub fn checked_font(bytes: Vec<u8>) -> Result<Arc<Vec<u8>>, file::FontError> {
    let font = Arc::new(file::unpack(bytes)?);
    let faces = Database::new().load_font_source(Source::Binary(font.clone()));
    if faces.is_empty() {
        return Err(file::NOT_A_FONT.into());
    }
    Ok(font)
}

#[cfg(test)]
impl Default for FontLibrary {
    fn default() -> Self {
        Self::new(FontSupply::native(), false, Vec::new(), Vec::new())
    }
}

impl fmt::Debug for FontLibrary {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("FontLibrary")
            .field("system", &self.system)
            .field("folders", &self.folders)
            .finish_non_exhaustive()
    }
}
