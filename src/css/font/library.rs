//! The installed fonts, and those that are built into svgplay.

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock, OnceLock};

use fontdb::{Database, Source};

use super::description::{FontDescription, GenericFamily};
use super::file;
use super::set::{FontSet, InstalledFace};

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

pub static BUILT_IN: LazyLock<FontSet> = LazyLock::new(|| {
    let mut database = Database::new();
    for font in [
        dejavu::sans::regular(),
        dejavu::sans::bold(),
        dejavu::sans_mono::regular(),
        dejavu::serif::regular(),
    ] {
        database.load_font_source(Source::Binary(Arc::new(font)));
    }
    FontSet::new(database)
});

/// The installed fonts. They are not looked at until some text needs one, and then only once for
/// all documents.
#[derive(Default)]
pub struct FontLibrary {
    system: bool,
    folders: Vec<PathBuf>,
    /// Fonts that were given as bytes, unpacked.
    given: Vec<Arc<Vec<u8>>>,
    set: OnceLock<FontSet>,
}

impl FontLibrary {
    pub fn new(system: bool, folders: Vec<PathBuf>, given: Vec<Arc<Vec<u8>>>) -> Self {
        Self {
            system,
            folders,
            given,
            set: OnceLock::new(),
        }
    }

    /// The font files in the folders that were named, and below them.
    pub fn files_in_folders(&self) -> Vec<PathBuf> {
        const EXTENSIONS: [&str; 4] = ["ttf", "ttc", "otf", "otc"];

        let mut files = Vec::new();
        for folder in &self.folders {
            let entries = walkdir::WalkDir::new(folder)
                .follow_links(true)
                .sort_by_file_name();
            for entry in entries.into_iter().flatten() {
                let extension = entry.path().extension().unwrap_or_default();
                let is_font = EXTENSIONS
                    .iter()
                    .any(|known| extension.eq_ignore_ascii_case(known));
                if is_font && entry.file_type().is_file() {
                    files.push(entry.into_path());
                }
            }
        }
        files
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
        installed.or_else(|| BUILT_IN.find(built_in?, wanted))
    }

    pub(super) fn installed(&self) -> &FontSet {
        self.set.get_or_init(|| {
            let mut database = Database::new();
            for font in &self.given {
                database.load_font_source(Source::Binary(font.clone()));
            }
            for file in self.files_in_folders() {
                if is_within_limits(&file) {
                    // A file that is not a font is passed over, as it is among the machine's fonts.
                    let _ = database.load_font_file(file);
                }
            }
            if self.system {
                database.load_system_fonts();
            }
            FontSet::new(database)
        })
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

fn is_within_limits(path: &Path) -> bool {
    let mut header = [0; file::COLLECTION_HEADER_BYTES];
    let read = File::open(path).and_then(|mut file| file.read_exact(&mut header));
    read.is_ok() && file::check_collection(&header).is_ok()
}

impl fmt::Debug for FontLibrary {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("FontLibrary")
            .field("system", &self.system)
            .field("folders", &self.folders)
            .finish_non_exhaustive()
    }
}
