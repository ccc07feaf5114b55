//! The documents that some FILE and DIR arguments stand for, and the files of a run over them.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::arguments::LoadArguments;
use super::input::is_standard_stream;
use crate::files::{ResolvedPath, documents_below, split_fragment};
use crate::{Document, LoadOptions, Result};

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

/// With several inputs, their links must be known before the first is written, so each is loaded
/// for those. A document protects its own.
pub fn files_that_are_read(
    arguments: &LoadArguments,
    inputs: &[InputFile],
    options: &LoadOptions,
) -> Vec<PathBuf> {
    let with_links = |InputFile { path, .. }: &InputFile| {
        if is_standard_stream(path) {
            return vec!["/dev/stdin".into()];
        }
        let (file, _) = split_fragment(path);
        let mut files = vec![file.to_owned()];

        // A pipe can be read only once.
        let options = options.clone().deadline(arguments.deadline());
        if inputs.len() > 1
            && file.is_file()
            && let Ok(document) = Document::open(file, &options)
        {
            files.extend_from_slice(document.linked_files());
        }
        files
    };

    let mut files = options.files();
    files.par_extend(inputs.par_iter().flat_map_iter(with_links));
    files
}

/// The files that a run will write.
#[derive(Default)]
pub struct PlannedFiles(BTreeSet<PathBuf>);

impl PlannedFiles {
    /// The error is the message for a wrong usage.
    pub fn add(&mut self, file: PathBuf) -> Result<(), String> {
        let resolved = ResolvedPath::new(&file).map_or(file.clone(), |resolved| resolved.path);
        if self.0.insert(as_compared(resolved)) {
            return Ok(());
        }
        Err(format!(
            "{} would be written twice; each FILE needs an output of its own, so put {{name}} in \
             OUT, and give the files different names",
            file.display()
        ))
    }
}

/// The file systems of Windows and macOS take no notice of case.
fn as_compared(path: PathBuf) -> PathBuf {
    if cfg!(any(windows, target_os = "macos")) {
        return path.to_string_lossy().to_lowercase().into();
    }
    path
}
