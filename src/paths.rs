//! Where a path leads, even if nothing is there yet, and what a folder holds.

use std::io;
use std::path::{Component, Path, PathBuf};

use walkdir::WalkDir;

use crate::error::{Error, Result};

/// As many as Linux follows before it reports a loop.
const MAX_LINKS: usize = 40;

/// A path with its `..` and its symbolic links resolved.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct ResolvedPath {
    /// Absolute. Unlike a canonical path, it need not exist.
    pub path: PathBuf,
    /// The symbolic links on the way, in the order that they were followed.
    pub links: Vec<PathBuf>,
}

impl ResolvedPath {
    /// A folder that is missing is taken to be a plain one, so `missing/../a` is `a`.
    pub fn new(path: &Path) -> io::Result<Self> {
        let mut resolved = Self::default();
        resolved.follow(&std::path::absolute(path)?)?;
        Ok(resolved)
    }

    fn follow(&mut self, path: &Path) -> io::Result<()> {
        for component in path.components() {
            match component {
                Component::CurDir => {}
                Component::ParentDir => {
                    self.path.pop();
                }
                Component::Prefix(_) | Component::RootDir => self.path.push(component),
                Component::Normal(name) => {
                    self.path.push(name);
                    self.follow_link()?;
                }
            }
        }
        Ok(())
    }

    /// Moves on to the target, if the path so far is a symbolic link.
    fn follow_link(&mut self) -> io::Result<()> {
        let Ok(target) = self.path.read_link() else {
            return Ok(());
        };
        if self.links.len() == MAX_LINKS {
            return Err(io::Error::other("its symbolic links form a loop"));
        }

        self.links.push(self.path.clone());
        self.path.pop();
        self.follow(&target)
    }
}

/// The files in a folder that have one of these extensions, in order.
pub fn files_in(folder: &Path, extensions: &[&str]) -> Result<Vec<PathBuf>> {
    let entries =
        std::fs::read_dir(folder).map_err(|cause| Error::io(folder, "read the folder", &cause))?;

    let mut files = Vec::new();
    for entry in entries.flatten() {
        let path = entry.path();
        if is_file_of_type(&path, extensions) {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}

/// The SVG files below a folder, in order. Hidden folders and links to folders are left out, and so
/// are those that `enters` refuses.
pub fn documents_below(
    folder: &Path,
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
        if is_file_of_type(&path, &["svg", "svgz"]) {
            documents.push(path);
        }
    }
    Ok(documents)
}

/// On other systems' disks and in archives, macOS keeps the metadata of `a.svg` in `._a.svg`.
fn is_file_of_type(path: &Path, extensions: &[&str]) -> bool {
    let name = path.file_name().unwrap_or_default();
    let is_metadata = name.as_encoded_bytes().starts_with(b"._");
    has_extension(path, extensions) && !is_metadata && path.is_file()
}

pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    let extension = path.extension().unwrap_or_default();
    extensions
        .iter()
        .any(|wanted| extension.eq_ignore_ascii_case(wanted))
}

/// Whether a path is a folder's and then only names, with no `..`.
pub fn is_plainly_below(path: &Path, folder: &Path) -> bool {
    path.strip_prefix(folder).is_ok_and(|relative| {
        relative
            .components()
            .all(|component| matches!(component, Component::Normal(_)))
    })
}

/// The way from a folder to a path below it, written as it is on every system. What is not Unicode
/// in it is replaced.
pub fn with_slashes(path: &Path, folder: &Path) -> String {
    let relative = path.strip_prefix(folder).unwrap_or(path);
    let names: Vec<_> = relative.iter().map(|name| name.to_string_lossy()).collect();
    names.join("/")
}
