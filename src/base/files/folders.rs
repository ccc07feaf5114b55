//! What a folder holds, and how a manifest names that.

use std::path::{Component, Path, PathBuf};

use super::input::is_file_of_type;
use crate::base::error::{Error, Result};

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

/// The way from a folder to any path, with slashes and perhaps with `..`. If the two have nothing in
/// common, as a repository and the system's fonts have not, it is the absolute path.
pub fn way_from(folder: &Path, path: &Path) -> String {
    let [folder, path] = [folder, path].map(|path| path.canonicalize().unwrap_or(path.to_owned()));

    let mut ancestors = folder.ancestors().enumerate();
    let common =
        ancestors.find(|(_, ancestor)| ancestor.parent().is_some() && path.starts_with(ancestor));
    match common {
        Some((0, _)) if path == folder => ".".into(),
        Some((levels, ancestor)) => "../".repeat(levels) + &with_slashes(&path, ancestor),
        None => path.to_string_lossy().into_owned(),
    }
}
