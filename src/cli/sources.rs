//! The documents that some FILE and DIR arguments stand for.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::input::is_standard_stream;
use crate::Result;
use crate::files::{documents_below, split_fragment};

pub struct InputFile {
    pub path: PathBuf,
    /// What `{name}` stands for.
    pub name: OsString,
}

/// A folder stands for every SVG below it.
pub fn input_files(arguments: &[PathBuf]) -> Result<Vec<InputFile>> {
    let mut files = Vec::new();
    for argument in arguments {
        if is_standard_stream(argument) || !argument.is_dir() {
            files.push(InputFile {
                path: argument.clone(),
                name: name_of(argument),
            });
            continue;
        }

        for path in documents_below(argument)? {
            let name = path
                .strip_prefix(argument)
                .unwrap_or(&path)
                .with_extension("")
                .into();
            files.push(InputFile { path, name });
        }
    }
    Ok(files)
}

/// Whether the inputs are spoken of as a list, even if it has one file in it.
pub fn is_batch(arguments: &[PathBuf]) -> bool {
    arguments.len() > 1 || arguments.iter().any(|argument| argument.is_dir())
}

/// A fragment is part of it, so that each view has a file of its own.
fn name_of(input: &Path) -> OsString {
    if is_standard_stream(input) {
        return "stdin".into();
    }

    let (file, fragment) = split_fragment(input);
    let mut name = file.file_stem().unwrap_or_default().to_owned();
    if let Some(fragment) = fragment {
        name.push("-");
        name.push(fragment.replace(|c: char| !c.is_alphanumeric() && c != '_', "-"));
    }
    name
}

/// The last line of a batch.
pub fn summary(verb: &str, total: usize, failed: usize) -> String {
    let files = if total == 1 { "file" } else { "files" };
    match failed {
        0 => format!("{verb} {total} {files}"),
        _ => format!(
            "{verb} {} of {total} {files}; {failed} failed",
            total - failed
        ),
    }
}
