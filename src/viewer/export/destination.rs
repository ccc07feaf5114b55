//! Where the window's files go. It never writes over one that exists.

use std::path::{Path, PathBuf};

use super::choices::{ExportChoices, ExportField};
use crate::Time;
use crate::files::has_extension;

/// For one frame, in the current folder.
pub fn frame_path(item_name: &str, time: Time) -> PathBuf {
    let stem = format!("{}-{}ms", stem_of(item_name), milliseconds(time));
    unused_path(Path::new(""), &stem, ".png")
}

/// For one document. The destination is the file if it has the format's extension, and otherwise the
/// folder to put a new name in.
pub fn file_path(choices: &ExportChoices, stem: &str) -> Result<PathBuf, String> {
    let destination = typed_path(choices).unwrap_or_default();
    let extension = choices.extension();

    if has_extension(&destination, &[extension]) {
        check_unused(&destination)?;
        return Ok(destination);
    }
    if destination.extension().is_some() && !destination.is_dir() {
        return Err(format!("The name must end in .{extension}, or be a folder"));
    }
    Ok(unused_path(&destination, stem, &format!(".{extension}")))
}

/// For many documents. By default it is a new one, named for the format.
pub fn folder_path(choices: &ExportChoices) -> PathBuf {
    typed_path(choices).unwrap_or_else(|| unused_path(Path::new(""), choices.extension(), ""))
}

pub fn check_unused(path: &Path) -> Result<(), String> {
    match path.symlink_metadata() {
        Ok(_) => Err(format!("{} is there already", path.display())),
        Err(_) => Ok(()),
    }
}

/// An item's name as the start of a file's.
pub fn stem_of(item_name: &str) -> String {
    let stem = item_name.trim_end_matches(".svgz").trim_end_matches(".svg");
    stem.replace(['/', '\\', '<', '>', ':', '{', '}'], "-")
}

pub fn milliseconds(time: Time) -> f64 {
    (time.as_secs() * 1e3).round()
}

/// A `~` at the start is the home folder, as in a shell.
fn typed_path(choices: &ExportChoices) -> Option<PathBuf> {
    let path = Path::new(choices.given(ExportField::Destination)?);
    match (path.strip_prefix("~"), std::env::home_dir()) {
        (Ok(rest), Some(home)) => Some(home.join(rest)),
        _ => Some(path.to_owned()),
    }
}

fn unused_path(folder: &Path, stem: &str, ending: &str) -> PathBuf {
    let mut path = folder.join(format!("{stem}{ending}"));
    let mut copy = 1;

    while check_unused(&path).is_err() {
        copy += 1;
        path = folder.join(format!("{stem}-{copy}{ending}"));
    }
    path
}
