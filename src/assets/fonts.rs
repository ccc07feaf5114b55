//! Chooses fonts as a browser does: the document's own, then installed ones, then those built into svgplay.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock, Mutex, OnceLock, PoisonError};

use fontdb::{Database, Family, ID, Query, Source};
use rustc_hash::FxHashMap;
use skrifa::MetadataProvider;
use svgtypes::FontFamily;
use usvg::{Font, FontData, FontKey, FontResolver};

use super::{font_file, web_fonts};
use crate::document::Links;
use crate::error::Warnings;
use crate::style::FontFace;
use crate::syntax::{Token, by_commas, joined, tokenize};

/// Families with the same metrics, any of which stands in for another.
const METRIC_ALIASES: [&[&str]; 6] = [
    &["arial", "liberation sans", "arimo", "helvetica", "nimbus sans"],
    &["times new roman", "liberation serif", "tinos", "times", "nimbus roman"],
    &["courier new", "liberation mono", "cousine", "courier", "nimbus mono ps"],
    &["arial narrow", "liberation sans narrow"],
    &["calibri", "carlito"],
    &["cambria", "caladea"],
];
const SANS: &[&str] = &["arial", "dejavu sans", "noto sans"];
const SERIF: &[&str] = &["times new roman", "dejavu serif", "noto serif"];
const MONOSPACE: &[&str] = &["menlo", "consolas", "dejavu sans mono", "courier new", "noto sans mono"];

/// The installed fonts. They are not looked at until some text needs one, and then only once for all documents.
#[derive(Debug, Default)]
pub struct FontLibrary {
    system: bool,
    folders: Vec<PathBuf>,
    shelf: OnceLock<Shelf>,
}

/// The fonts of one document.
pub struct Fonts {
    library: Arc<FontLibrary>,
    own: Shelf,
}

#[derive(Debug)]
struct Shelf {
    database: Database,
    ids: Vec<ID>,
    /// From a family's name in lower case to its own spelling.
    families: FxHashMap<String, String>,
    data: Mutex<FxHashMap<usize, Option<FontData>>>,
    /// Which face is the first to have a character.
    coverage: Mutex<FxHashMap<char, Option<usize>>>,
}

static BUILT_IN: LazyLock<Shelf> = LazyLock::new(|| {
    let mut database = Database::new();
    for font in [dejavu::sans::regular(), dejavu::sans::bold(), dejavu::sans_mono::regular(), dejavu::serif::regular()]
    {
        database.load_font_source(Source::Binary(Arc::new(font)));
    }
    Shelf::new(database)
});

impl FontLibrary {
    pub fn new(system: bool, folders: Vec<PathBuf>) -> Self {
        Self { system, folders, shelf: OnceLock::new() }
    }

    /// The font files in the folders that were named, and below them.
    pub fn files_in_folders(&self) -> Vec<PathBuf> {
        const EXTENSIONS: [&str; 4] = ["ttf", "ttc", "otf", "otc"];

        let mut files = Vec::new();
        for folder in &self.folders {
            let entries = walkdir::WalkDir::new(folder).follow_links(true).sort_by_file_name();
            for entry in entries.into_iter().flatten() {
                let extension = entry.path().extension().unwrap_or_default();
                let is_font = EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known));
                if is_font && entry.file_type().is_file() {
                    files.push(entry.into_path());
                }
            }
        }
        files
    }

    fn shelf(&self) -> &Shelf {
        self.shelf.get_or_init(|| {
            let mut database = Database::new();
            for file in self.files_in_folders().iter().filter(|file| is_within_limits(file)) {
                // A file that is not a font is passed over, as it is among the machine's fonts.
                let _ = database.load_font_file(file);
            }
            if self.system {
                database.load_system_fonts();
            }
            Shelf::new(database)
        })
    }
}

fn is_within_limits(file: &Path) -> bool {
    let mut header = [0; font_file::COLLECTION_HEADER_BYTES];
    let read = File::open(file).and_then(|mut file| file.read_exact(&mut header));
    read.is_ok() && font_file::check_collection(&header).is_ok()
}

impl Shelf {
    fn new(database: Database) -> Self {
        let names =
            database.faces().flat_map(|face| &face.families).map(|(name, _)| (name.to_lowercase(), name.clone()));
        let (families, ids) = (names.collect(), database.faces().map(|face| face.id).collect());
        Self { database, ids, families, data: Mutex::default(), coverage: Mutex::default() }
    }

    fn find(&self, family: &str, font: &Font) -> Option<usize> {
        let families = [Family::Name(self.families.get(family)?)];
        let (weight, stretch, style) = (fontdb::Weight(font.weight()), font.stretch().into(), font.style().into());
        let id = self.database.query(&Query { families: &families, weight, stretch, style })?;
        self.ids.iter().position(|known| *known == id)
    }

    fn data(&self, face: usize) -> Option<FontData> {
        let load = || match self.database.face_source(*self.ids.get(face)?)? {
            (Source::Binary(data), index) => Some(FontData { data, index }),
            _ => self.database.with_face_data(self.ids[face], |data, index| FontData::new(data.to_vec(), index)),
        };
        self.data.lock().unwrap_or_else(PoisonError::into_inner).entry(face).or_insert_with(load).clone()
    }

    fn has(&self, face: usize, c: char) -> bool {
        let look = |data: &[u8], index| {
            skrifa::FontRef::from_index(data, index).is_ok_and(|font| font.charmap().map(c).is_some())
        };
        self.database.with_face_data(self.ids[face], look).unwrap_or(false)
    }

    /// The faces of one family, which are subsets of it when a document splits a font by `unicode-range`.
    fn faces_of<'a>(&'a self, family: &'a str) -> impl Iterator<Item = usize> + 'a {
        let faces = self.database.faces().enumerate();
        faces.filter(move |(_, face)| face.families.iter().any(|(name, _)| name == family)).map(|(index, _)| index)
    }

    fn any_with(&self, c: char) -> Option<usize> {
        let mut coverage = self.coverage.lock().unwrap_or_else(PoisonError::into_inner);
        *coverage.entry(c).or_insert_with(|| {
            let mut faces: Vec<_> = self.database.faces().enumerate().collect();
            faces.sort_by_key(|(_, face)| {
                (face.style != fontdb::Style::Normal, face.weight.0.abs_diff(400), &face.post_script_name)
            });
            faces.into_iter().map(|(index, _)| index).find(|&index| self.has(index, c))
        })
    }
}

impl Fonts {
    pub fn new(library: Arc<FontLibrary>, rules: &[FontFace], links: &Links, warnings: &mut Warnings) -> Self {
        Self { library, own: Shelf::new(web_fonts::load(rules, links, warnings)) }
    }

    /// A `font-family` in the plainest form that usvg reads, with the generics that it does not know replaced.
    pub fn normalize_families(text: &str) -> String {
        let tokens = tokenize(text).unwrap_or_default();
        let family = |tokens: &[Token]| {
            let name = web_fonts::family_name(tokens)?.to_lowercase();
            Some(match (tokens, name.as_str()) {
                ([Token::Word(_)], "serif" | "sans-serif" | "monospace" | "cursive" | "fantasy") => name,
                (_, "system-ui" | "sans") => "sans-serif".into(),
                (_, "mono") => "monospace".into(),
                _ => format!("'{}'", name.replace(['\'', '\\'], "")),
            })
        };
        joined(by_commas(&tokens).filter_map(family).chain(["serif".into()]), ",")
    }

    fn shelf(&self, number: u64) -> &Shelf {
        match number {
            0 => &self.own,
            1 => self.library.shelf(),
            _ => &BUILT_IN,
        }
    }

    fn installed(&self, name: &str, font: &Font) -> Option<FontKey> {
        let aliases = METRIC_ALIASES.into_iter().find(|aliases| aliases.contains(&name)).unwrap_or_default();
        [name].iter().chain(aliases).find_map(|name| self.library.shelf().find(name, font)).map(|face| key(1, face))
    }

    fn family(&self, family: &FontFamily, font: &Font) -> Option<FontKey> {
        let (names, built_in) = match family {
            FontFamily::Named(name) => {
                let name = name.to_lowercase();
                return self.own.find(&name, font).map(|face| key(0, face)).or_else(|| self.installed(&name, font));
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
            .or_else(|| Some(key(2, BUILT_IN.find(built_in, font)?)))
    }
}

fn key(shelf: u64, face: usize) -> FontKey {
    FontKey(shelf << 32 | face as u64)
}

fn face_of(key: FontKey) -> usize {
    (key.0 & 0xffff_ffff) as usize
}

impl FontResolver for Fonts {
    fn select_font(&self, font: &Font) -> Option<FontKey> {
        font.families().iter().chain([&FontFamily::Serif]).find_map(|family| self.family(family, font))
    }

    fn select_fallback(&self, c: char, font: &Font, used: &[FontKey]) -> Option<FontKey> {
        let named = font.families().iter().chain([&FontFamily::Serif, &FontFamily::SansSerif]).flat_map(|family| {
            let name = if let FontFamily::Named(name) = family { name.as_str() } else { "" };
            self.family(family, font).into_iter().chain(self.own.faces_of(name).map(|face| key(0, face)))
        });
        let any = (1..3).filter_map(|shelf| Some(key(shelf, self.shelf(shelf).any_with(c)?)));
        named.filter(|key| self.shelf(key.0 >> 32).has(face_of(*key), c)).chain(any).find(|key| !used.contains(key))
    }

    fn load(&self, key: FontKey) -> Option<FontData> {
        self.shelf(key.0 >> 32).data(face_of(key))
    }
}
