//! The only way that a document reaches other data: `data:` URLs, and files inside one allowed folder.

use std::cell::Cell;
use std::fs::File;
use std::path::{Path, PathBuf};

use super::read_limited;
use crate::error::{Result, quote};
use crate::limits;

#[derive(Debug, Default)]
pub struct Links {
    /// What relative URLs start from.
    base: PathBuf,
    /// Canonical. With none, no file is read.
    allowed: Option<PathBuf>,
    bytes_read: Cell<usize>,
}

pub struct Linked {
    pub bytes: Vec<u8>,
    /// What URLs inside the linked file start from.
    pub folder: Option<PathBuf>,
}

impl Links {
    pub fn new(base: Option<&Path>, allowed: Option<&Path>) -> Self {
        let canonical = |folder: &Path| Path::new(".").join(folder).canonicalize().ok();
        Self {
            base: base.or(allowed).and_then(canonical).unwrap_or_default(),
            allowed: allowed.or(base).and_then(canonical),
            bytes_read: Cell::new(0),
        }
    }

    /// Fails if the links followed so far came to too much.
    pub fn check(&self) -> Result<()> {
        limits::LINKED_BYTES.check(self.bytes_read.get())
    }

    /// Follows a URL that stands in the document, or in a linked file in `folder`. The error is the reason, in words.
    pub fn fetch(&self, url: &str, folder: Option<&Path>) -> std::result::Result<Linked, String> {
        self.check().map_err(|error| error.to_string())?;
        let url = url.trim_ascii();
        let linked = if let Ok(data) = data_url::DataUrl::process(url) {
            let (bytes, _) = data.decode_to_vec().map_err(|_| "the base64 of its data URL is damaged")?;
            Linked { bytes, folder: folder.map(Path::to_owned) }
        } else {
            let path = self.locate(url, folder.unwrap_or(&self.base))?;
            let bytes = File::open(&path).and_then(read_limited);
            let bytes = bytes.map_err(|cause| format!("{} cannot be read: {}", quote(url), cause.kind()))?;
            Linked { bytes, folder: path.parent().map(Path::to_owned) }
        };
        limits::BYTES.check(linked.bytes.len()).map_err(|error| format!("{} is {error}", quote(url)))?;
        // Opening a file has a cost of its own, however small it is.
        self.bytes_read.set(self.bytes_read.get() + linked.bytes.len() + 4096);
        Ok(linked)
    }

    fn locate(&self, url: &str, from: &Path) -> std::result::Result<PathBuf, String> {
        let name = url.strip_prefix("file://localhost").or(url.strip_prefix("file://")).unwrap_or(url);
        let has_scheme =
            |(scheme, _): (&str, &str)| scheme.len() > 1 && scheme.bytes().all(|b| b.is_ascii_alphabetic());
        if name.starts_with("//") || name.starts_with("\\\\") || name.split_once(':').is_some_and(has_scheme) {
            return Err(format!("{} is on a network, which svgplay never uses", quote(url)));
        }
        let refused = || format!("{} is outside the allowed folder (see --resources)", quote(url));
        let allowed = self.allowed.as_ref().ok_or_else(refused)?;
        let decoded = percent_encoding::percent_decode_str(name.split(['?', '#']).next().unwrap_or(name));
        // People also write a file's name as it stands, with its % or #.
        let found = from.join(&*decoded.decode_utf8_lossy()).canonicalize().or_else(|_| from.join(name).canonicalize());
        match found {
            Ok(path) if !path.starts_with(allowed) => Err(refused()),
            Ok(path) if path.is_file() => Ok(path),
            Ok(_) => Err(format!("{} is not a plain file", quote(url))),
            // The same words as for a file that is there, so that a document cannot probe what lies outside.
            Err(_) if !nearest_folder(&from.join(name)).starts_with(allowed) => Err(refused()),
            Err(_) => Err(format!("{} was not found", quote(url))),
        }
    }
}

fn nearest_folder(path: &Path) -> PathBuf {
    path.ancestors().find_map(|ancestor| ancestor.canonicalize().ok()).unwrap_or_default()
}
