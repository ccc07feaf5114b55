//! Finds documents, and reads them.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use crate::base::error::{Error, Result};
use crate::base::limits;

/// Reads to the end, or to just past the limit on the size of a document, which loading then reports.
pub fn read_limited(reader: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader
        .take(limits::BYTES.most + 1)
        .read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Takes the `#fragment` off a path, unless a file has that whole name.
pub fn split_fragment(path: &Path) -> (&Path, Option<&str>) {
    match path.to_str().and_then(|text| text.rsplit_once('#')) {
        Some((file, fragment)) if !path.exists() && Path::new(file).is_file() => {
            (Path::new(file), Some(fragment))
        }
        _ => (path, None),
    }
}

/// The file that a path names, without any `#fragment`.
#[cfg(feature = "check")]
pub fn without_fragment(path: &Path) -> &Path {
    split_fragment(path).0
}

/// The `.svg` and `.svgz` files below a folder, in order. Hidden folders and links to folders are
/// left out. It is an error if there are none.
pub fn documents_below(folder: &Path) -> Result<Vec<PathBuf>> {
    let documents = search(folder, |_| true)?;
    if documents.is_empty() {
        let message = "there is no .svg or .svgz file in this folder";
        return Err(Error::argument(message).in_file(folder.display()));
    }
    Ok(documents)
}

/// The SVG files below a folder, in order. Hidden folders and links to folders are left out, and so
/// are those that `enters` refuses.
pub fn search(folder: &Path, enters: impl FnMut(&Path) -> bool) -> Result<Vec<PathBuf>> {
    search_for(folder, &["svg", "svgz"], enters)
}

/// [`search`], for the files with any of some extensions.
pub fn search_for(
    folder: &Path,
    extensions: &[&str],
    mut enters: impl FnMut(&Path) -> bool,
) -> Result<Vec<PathBuf>> {
    let walk = WalkDir::new(folder)
        .min_depth(1)
        .sort_by_file_name()
        .into_iter();
    let is_wanted = |entry: &walkdir::DirEntry| {
        let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
        !entry.file_type().is_dir() || !is_hidden && enters(entry.path())
    };

    let mut documents = Vec::new();
    for entry in walk.filter_entry(is_wanted) {
        let path = entry
            .map_err(|cause| Error::io(folder, "read the folder", &cause))?
            .into_path();
        if is_file_of_type(&path, extensions) {
            documents.push(path);
        }
    }
    Ok(documents)
}

/// On other systems' disks and in archives, macOS keeps the metadata of `a.svg` in `._a.svg`.
pub fn is_file_of_type(path: &Path, extensions: &[&str]) -> bool {
    let name = path.file_name().unwrap_or_default();
    let is_metadata = name.as_encoded_bytes().starts_with(b"._");
    has_extension(path, extensions) && !is_metadata && path.is_file()
}

/// Whether a path ends in one of some extensions, in either case.
pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    let extension = path.extension().unwrap_or_default();
    extensions
        .iter()
        .any(|wanted| extension.eq_ignore_ascii_case(wanted))
}
