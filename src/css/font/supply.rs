//! Where font files come from: the program and its file system, or a host.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use fontdb::{Database, ID, Source};
use rustc_hash::FxHashMap;

use super::face::FontBytes;
use super::file;
use super::host::{FontHost, HostedFace};
use super::set::FontSet;

type ReadFontSet = Box<dyn FnOnce() -> FontSet + Send>;

/// The built-in fonts, and the way to font files. Clones share the built-in fonts.
#[derive(Clone)]
pub struct FontSupply {
    built_in: Arc<LazyLock<FontSet, ReadFontSet>>,
    host: Option<Arc<dyn FontHost>>,
}

impl FontSupply {
    /// Only this function refers to the 2 MB of the built-in fonts, so the linker leaves them out
    /// of a program that always has a host.
    pub fn native() -> Self {
        static NATIVE: LazyLock<FontSupply> = LazyLock::new(|| {
            let fonts = [
                dejavu::sans::regular(),
                dejavu::sans::bold(),
                dejavu::sans_mono::regular(),
                dejavu::serif::regular(),
            ];
            FontSupply::new(move || fonts, None)
        });
        NATIVE.clone()
    }

    pub fn hosted(host: Arc<dyn FontHost>) -> Self {
        let reader = host.clone();
        Self::new(move || reader.built_in(), Some(host))
    }

    fn new<I>(read: impl FnOnce() -> I + Send + 'static, host: Option<Arc<dyn FontHost>>) -> Self
    where
        I: IntoIterator<Item: AsRef<[u8]> + Send + Sync + 'static>,
    {
        let read_set = move || {
            let fonts = read().into_iter().map(|font| Arc::new(font) as FontBytes);
            FontSet::new(database_of(fonts), FxHashMap::default())
        };
        Self {
            built_in: Arc::new(LazyLock::new(Box::new(read_set))),
            host,
        }
    }

    pub(super) fn built_in(&self) -> &FontSet {
        &self.built_in
    }

    pub(super) fn has_host(&self) -> bool {
        self.host.is_some()
    }

    /// The font files in a folder, and below it.
    pub(super) fn files_in(&self, folder: &Path) -> Vec<PathBuf> {
        match &self.host {
            Some(host) => host.files(Some(folder)),
            None => font_files_below(folder),
        }
    }

    /// The faces of some fonts, of some files and perhaps of the machine. A file that is not a font
    /// is passed over.
    pub(super) fn install(
        &self,
        given: &[Arc<Vec<u8>>],
        mut files: Vec<PathBuf>,
        with_system_fonts: bool,
    ) -> FontSet {
        let mut database = database_of(given.iter().map(|font| font.clone() as FontBytes));
        let mut hosted = FxHashMap::default();

        if let Some(host) = &self.host {
            if with_system_fonts {
                files.extend(host.files(None));
            }
            for file in files {
                hosted.extend(add_hosted_file(&mut database, host, &file));
            }
        } else {
            for file in files.iter().filter(|file| is_within_limits(file)) {
                let _ = database.load_font_file(file);
            }
            if with_system_fonts {
                database.load_system_fonts();
            }
        }
        FontSet::new(database, hosted)
    }
}

fn database_of(fonts: impl Iterator<Item = FontBytes>) -> Database {
    let mut database = Database::new();
    for font in fonts {
        database.load_font_source(Source::Binary(font));
    }
    database
}

/// Adds the digest of each face, and returns the faces by their ids.
fn add_hosted_file(
    database: &mut Database,
    host: &Arc<dyn FontHost>,
    file: &Path,
) -> Vec<(ID, HostedFace)> {
    let mut faces = Vec::new();
    for (face, digest) in HostedFace::all_in(host, file) {
        let ids = database.load_font_source(Source::Binary(Arc::new(digest)));
        faces.extend(ids.first().map(|&id| (id, face)));
    }
    faces
}

fn font_files_below(folder: &Path) -> Vec<PathBuf> {
    const EXTENSIONS: [&str; 4] = ["ttf", "ttc", "otf", "otc"];

    let entries = walkdir::WalkDir::new(folder)
        .follow_links(true)
        .sort_by_file_name();

    let mut files = Vec::new();
    for entry in entries.into_iter().flatten() {
        let extension = entry.path().extension().unwrap_or_default();
        let is_font = EXTENSIONS
            .iter()
            .any(|known| extension.eq_ignore_ascii_case(known));
        if is_font && entry.file_type().is_file() {
            files.push(entry.into_path());
        }
    }
    files
}

fn is_within_limits(path: &Path) -> bool {
    let mut header = [0; file::COLLECTION_HEADER_BYTES];
    let read = File::open(path).and_then(|mut file| file.read_exact(&mut header));
    read.is_ok() && file::check_collection(&header).is_ok()
}
