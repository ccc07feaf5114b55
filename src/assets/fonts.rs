//! Chooses fonts as a browser does: the document's own, then installed ones, then those built into
//! svgplay.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock, OnceLock};

use fontdb::{Database, Source};
use svgtypes::FontFamily;
use usvg::{Font, FontData, FontKey, FontResolver};

use super::font_set::FontSet;
use super::{font_file, web_fonts};
use crate::document::Links;
use crate::error::Warnings;
use crate::style::FontFace;
use crate::syntax::{Token, by_commas, joined, tokenize};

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
#[derive(Debug, Default)]
pub struct FontLibrary {
    system: bool,
    folders: Vec<PathBuf>,
    set: OnceLock<FontSet>,
}

/// The fonts of one document.
pub struct Fonts {
    library: Arc<FontLibrary>,
    own: FontSet,
}

/// Where a face comes from.
#[derive(Clone, Copy)]
enum FontOrigin {
    Document,
    Installed,
    BuiltIn,
}

static BUILT_IN: LazyLock<FontSet> = LazyLock::new(|| {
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

impl FontLibrary {
    pub fn new(system: bool, folders: Vec<PathBuf>) -> Self {
        Self {
            system,
            folders,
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

    fn set(&self) -> &FontSet {
        self.set.get_or_init(|| {
            let mut database = Database::new();
            for file in self
                .files_in_folders()
                .iter()
                .filter(|file| is_within_limits(file))
            {
                // A file that is not a font is passed over, as it is among the machine's fonts.
                let _ = database.load_font_file(file);
            }
            if self.system {
                database.load_system_fonts();
            }
            FontSet::new(database)
        })
    }
}

fn is_within_limits(file: &Path) -> bool {
    let mut header = [0; font_file::COLLECTION_HEADER_BYTES];
    let read = File::open(file).and_then(|mut file| file.read_exact(&mut header));
    read.is_ok() && font_file::check_collection(&header).is_ok()
}

impl Fonts {
    pub fn new(
        library: Arc<FontLibrary>,
        rules: &[FontFace],
        links: &Links,
        warnings: &mut Warnings,
    ) -> Self {
        Self {
            library,
            own: FontSet::new(web_fonts::load(rules, links, warnings)),
        }
    }

    /// A `font-family` in the plainest form that usvg reads, with the generics that it does not
    /// know replaced.
    pub fn normalize_families(text: &str) -> String {
        let tokens = tokenize(text).unwrap_or_default();
        let family = |tokens: &[Token]| {
            let name = web_fonts::family_name(tokens)?.to_lowercase();
            Some(match (tokens, name.as_str()) {
                (
                    [Token::Word(_)],
                    "serif" | "sans-serif" | "monospace" | "cursive" | "fantasy",
                ) => name,
                (_, "system-ui" | "sans") => "sans-serif".into(),
                (_, "mono") => "monospace".into(),
                _ => format!("'{}'", name.replace(['\'', '\\'], "")),
            })
        };

        joined(
            by_commas(&tokens)
                .filter_map(family)
                .chain(["serif".into()]),
            ",",
        )
    }

    fn set(&self, origin: FontOrigin) -> &FontSet {
        match origin {
            FontOrigin::Document => &self.own,
            FontOrigin::Installed => self.library.set(),
            FontOrigin::BuiltIn => &BUILT_IN,
        }
    }

    fn find(&self, origin: FontOrigin, name: &str, font: &Font) -> Option<FontKey> {
        self.set(origin)
            .find(name, font)
            .map(|face| pack(origin, face))
    }

    fn installed(&self, name: &str, font: &Font) -> Option<FontKey> {
        let aliases = METRIC_ALIASES
            .into_iter()
            .find(|aliases| aliases.contains(&name));
        let mut names = std::iter::once(&name).chain(aliases.unwrap_or_default());
        names.find_map(|name| self.find(FontOrigin::Installed, name, font))
    }

    fn family(&self, family: &FontFamily, font: &Font) -> Option<FontKey> {
        let (names, built_in) = match family {
            FontFamily::Named(name) => {
                let name = name.to_lowercase();
                return self
                    .find(FontOrigin::Document, &name, font)
                    .or_else(|| self.installed(&name, font));
            }
            FontFamily::Serif => (SERIF, "dejavu serif"),
            FontFamily::SansSerif => (SANS, "dejavu sans"),
            FontFamily::Monospace => (MONOSPACE, "dejavu sans mono"),
            FontFamily::Cursive => (&["comic sans ms", "apple chancery"][..], ""),
            FontFamily::Fantasy => (&["impact", "papyrus"][..], ""),
        };

        names
            .iter()
            .find_map(|name| self.installed(name, font))
            .or_else(|| self.find(FontOrigin::BuiltIn, built_in, font))
    }
}

/// A key has the origin in its high half, and the index of the face in its low half.
fn pack(origin: FontOrigin, face: usize) -> FontKey {
    FontKey((origin as u64) << u32::BITS | face as u64)
}

fn unpack(key: FontKey) -> (FontOrigin, usize) {
    let origins = [
        FontOrigin::Document,
        FontOrigin::Installed,
        FontOrigin::BuiltIn,
    ];

    (
        origins[(key.0 >> u32::BITS) as usize],
        key.0 as u32 as usize,
    )
}

impl FontResolver for Fonts {
    fn select_font(&self, font: &Font) -> Option<FontKey> {
        font.families()
            .iter()
            .chain([&FontFamily::Serif])
            .find_map(|family| self.family(family, font))
    }

    fn select_fallback(&self, c: char, font: &Font, used: &[FontKey]) -> Option<FontKey> {
        let suits = |key: &FontKey| {
            let (origin, face) = unpack(*key);
            !used.contains(key) && self.set(origin).has(face, c)
        };

        let generics = [&FontFamily::Serif, &FontFamily::SansSerif];
        for family in font.families().iter().chain(generics) {
            let mut keys = Vec::from_iter(self.family(family, font));
            if let FontFamily::Named(name) = family {
                keys.extend(
                    self.own
                        .faces_of(name)
                        .map(|face| pack(FontOrigin::Document, face)),
                );
            }
            if let Some(key) = keys.into_iter().find(suits) {
                return Some(key);
            }
        }

        [FontOrigin::Installed, FontOrigin::BuiltIn]
            .into_iter()
            .filter_map(|origin| Some(pack(origin, self.set(origin).any_with(c)?)))
            .find(|key| !used.contains(key))
    }

    fn load(&self, key: FontKey) -> Option<FontData> {
        let (origin, face) = unpack(key);
        self.set(origin).data(face)
    }
}
