//! The only way that a document reaches other data: `data:` URLs, and either files inside one
//! folder or what a callback gives.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fmt, io};

use super::file_url::{PathStyle, local_paths, rebase};
use crate::base::error::{Result, quote};
use crate::base::files::read_limited;
use crate::base::limits;

/// Opening a file has a cost of its own, however small the file is. It counts as this many bytes.
const COST_OF_OPENING: usize = 4096;

type Fetch = dyn Fn(&str) -> io::Result<Vec<u8>> + Send + Sync;

/// Gives the bytes at a URL, in place of the file system.
#[derive(Clone)]
pub struct LinkCallback(pub Arc<Fetch>);

/// Follows the links of one document.
#[derive(Debug, Default)]
pub struct Links {
    /// What relative URLs start from.
    base: PathBuf,
    /// Canonical. With none, no file is read.
    allowed: Option<PathBuf>,
    callback: Option<LinkCallback>,
    bytes_read: Cell<usize>,
    named_files: RefCell<BTreeSet<PathBuf>>,
    /// The CRC-32 of each file that was read, by its canonical path.
    checksums: RefCell<BTreeMap<PathBuf, u32>>,
}

/// What a link leads to.
pub struct Linked {
    pub bytes: Vec<u8>,
    /// What URLs inside the linked file start from.
    pub folder: Option<PathBuf>,
    /// The `charset` parameter of a `data:` URL.
    pub charset: Option<String>,
}

/// Why a link cannot be followed, in words that a warning can start with.
pub type LinkError = String;

impl Links {
    pub fn new(base: Option<&Path>, allowed: Option<&Path>) -> Self {
        // The folder of a bare file name is the empty path, which cannot be canonicalized.
        let canonical = |folder: &Path| Path::new(".").join(folder).canonicalize().ok();
        Self {
            base: base.or(allowed).and_then(canonical).unwrap_or_default(),
            allowed: allowed.or(base).and_then(canonical),
            ..Self::default()
        }
    }

    /// Links that never touch the file system.
    pub fn through(callback: LinkCallback) -> Self {
        Self {
            callback: Some(callback),
            ..Self::default()
        }
    }

    /// Fails if the links followed so far came to too much.
    pub fn check(&self) -> Result<()> {
        limits::LINKED_BYTES.check(self.bytes_read.get())
    }

    /// Counts bytes that were read, or unpacked from what was read, towards the limit.
    pub fn count_bytes(&self, bytes: usize) {
        self.bytes_read.update(|total| total.saturating_add(bytes));
    }

    /// Every local file that a link named, whether or not it could be read.
    pub fn into_named_files(self) -> Vec<PathBuf> {
        self.named_files.into_inner().into_iter().collect()
    }

    /// The CRC-32 of the CRC-32s of the files that were read, in the order of their paths. It is
    /// `None` if no link named a file.
    #[cfg(feature = "check")]
    pub fn checksum(&self) -> Option<u32> {
        let mut hasher = crc32fast::Hasher::new();
        for checksum in self.checksums.borrow().values() {
            hasher.update(&checksum.to_le_bytes());
        }
        let names_files = !self.named_files.borrow().is_empty();
        names_files.then(|| hasher.finalize())
    }

    /// Follows a URL that stands in the document, or in a linked file in `folder`.
    pub fn fetch(&self, url: &str, folder: Option<&Path>) -> Result<Linked, LinkError> {
        self.check().map_err(|error| error.to_string())?;

        let url = url.trim_ascii();
        let linked = match (data_url::DataUrl::process(url), &self.callback) {
            (Ok(data), _) => read_data_url(&data, folder)?,
            (Err(_), Some(callback)) => callback.fetch(url, folder)?,
            (Err(_), None) => self.read_file(url, folder.unwrap_or(&self.base))?,
        };

        if let Err(error) = limits::BYTES.check(linked.bytes.len()) {
            return Err(format!("{} is {error}", quote(url)));
        }
        self.count_bytes(linked.bytes.len() + COST_OF_OPENING);
        Ok(linked)
    }

    fn read_file(&self, url: &str, folder: &Path) -> Result<Linked, LinkError> {
        let path = self.locate(url, folder)?;
        let bytes = File::open(&path)
            .and_then(read_limited)
            .map_err(|cause| format!("{} cannot be read: {}", quote(url), cause.kind()))?;
        self.checksums
            .borrow_mut()
            .insert(path.clone(), crc32fast::hash(&bytes));

        Ok(Linked {
            bytes,
            folder: path.parent().map(Path::to_owned),
            charset: None,
        })
    }

    /// The canonical path of the file that a URL names, if the document may read it.
    fn locate(&self, url: &str, folder: &Path) -> Result<PathBuf, LinkError> {
        let Some(paths) = local_paths(url, PathStyle::NATIVE) else {
            return Err(format!(
                "{} is on a network, which svgplay never uses",
                quote(url)
            ));
        };
        let paths = paths.map(|path| folder.join(path));
        self.named_files.borrow_mut().extend(paths.clone());

        let outside = || {
            format!(
                "{} is outside the allowed folder (see `resources`)",
                quote(url)
            )
        };
        let allowed = self.allowed.as_ref().ok_or_else(outside)?;

        match paths.iter().find_map(|path| path.canonicalize().ok()) {
            Some(path) if !path.starts_with(allowed) => Err(outside()),
            Some(path) if path.is_file() => Ok(path),
            Some(_) => Err(format!("{} is not a plain file", quote(url))),
            // The same words as for a file that is there, so that a document cannot probe what
            // lies outside.
            None if !nearest_folder(&paths[0]).starts_with(allowed) => Err(outside()),
            None => Err(format!("{} was not found", quote(url))),
        }
    }
}

impl LinkCallback {
    /// Here a folder is the part of a URL up to its last slash.
    fn fetch(&self, url: &str, folder: Option<&Path>) -> Result<Linked, LinkError> {
        let without_fragment = url.split('#').next().unwrap_or_default();
        let base = folder.and_then(Path::to_str).unwrap_or_default();
        let rebased = rebase(without_fragment, base);

        let bytes = (self.0)(&rebased).map_err(|cause| match cause.kind() {
            io::ErrorKind::NotFound => format!("{} was not found", quote(url)),
            _ => format!("{} cannot be read: {cause}", quote(url)),
        })?;
        Ok(Linked {
            bytes,
            folder: rebased.rfind('/').map(|slash| rebased[..=slash].into()),
            charset: None,
        })
    }
}

impl fmt::Debug for LinkCallback {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("LinkCallback")
    }
}

fn read_data_url(data: &data_url::DataUrl, folder: Option<&Path>) -> Result<Linked, LinkError> {
    let (bytes, _) = data
        .decode_to_vec()
        .map_err(|_| "the base64 of its data URL is damaged")?;

    // A URL with no type at all is given US-ASCII, which its author did not choose.
    let charset = data
        .mime_type()
        .get_parameter("charset")
        .filter(|name| *name != "US-ASCII");
    Ok(Linked {
        bytes,
        folder: folder.map(Path::to_owned),
        charset: charset.map(str::to_owned),
    })
}

fn nearest_folder(path: &Path) -> PathBuf {
    path.ancestors()
        .find_map(|ancestor| ancestor.canonicalize().ok())
        .unwrap_or_default()
}
