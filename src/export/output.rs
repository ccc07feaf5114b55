//! Output files. Each is written under a temporary name and renamed once whole, so an earlier one is never damaged.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::TempPath;

use crate::error::{Error, Result};

/// An output path, in which `%d` or `%04d` stands for the frame's number.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pattern {
    /// The path, split around the number if there is one.
    before: std::ffi::OsString,
    numbered: Option<(usize, String)>,
}

impl Pattern {
    pub fn literal(path: impl Into<PathBuf>) -> Self {
        Self { before: path.into().into(), numbered: None }
    }

    /// The last placeholder is the number. Any other `%` is itself, and so is any in `name`, which replaces `{name}`.
    pub fn new(path: &Path, name: &str, numbered: bool) -> Self {
        let Some(text) = path.to_str() else { return Self::literal(path) };
        let placeholder = text.rmatch_indices('%').filter(|_| numbered).find_map(|(index, _)| {
            let (digits, after) = text[index + 1..].split_once('d')?;
            let width = if digits.is_empty() {
                0
            } else {
                digits.strip_prefix('0')?.parse().ok().filter(|width| *width <= 20)?
            };
            Some((&text[..index], width, after))
        });
        let named = |text: &str| text.replace("{name}", name);
        match placeholder {
            Some((before, width, after)) => {
                Self { before: named(before).into(), numbered: Some((width, named(after))) }
            }
            None => Self::literal(named(text)),
        }
    }

    pub fn is_numbered(&self) -> bool {
        self.numbered.is_some()
    }

    pub fn path(&self, number: u64) -> PathBuf {
        let mut path = self.before.clone();
        path.extend(
            self.numbered.as_ref().map(|(width, after)| std::ffi::OsString::from(format!("{number:0width$}{after}"))),
        );
        path.into()
    }
}

/// The temporary files that exist now.
fn unfinished() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    static UNFINISHED: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes the unfinished files and ends the process. No other is begun meanwhile.
pub fn abandon(status: i32) -> ! {
    let unfinished = unfinished();
    unfinished.iter().for_each(|path| drop(fs::remove_file(path)));
    std::process::exit(status)
}

pub struct Output {
    /// `None` for standard output.
    path: Option<PathBuf>,
    sink: Sink,
}

enum Sink {
    Temporary(File, Temporary),
    /// Standard output, or a device or a pipe, which cannot be replaced.
    Stream(Box<dyn Write + Send>),
}

struct Temporary {
    path: Option<TempPath>,
    destination: PathBuf,
}

impl Drop for Temporary {
    fn drop(&mut self) {
        self.path.take().inspect(|path| drop(unfinished().take(&**path)));
    }
}

impl Output {
    /// Makes missing folders. Fails if the path is one of `inputs`.
    pub fn create(path: Option<PathBuf>, inputs: &[PathBuf]) -> Result<Self> {
        let Some(path) = path else { return Ok(Self { path, sink: Sink::Stream(Box::new(io::stdout())) }) };
        let existing = fs::metadata(&path).ok();
        // Through a symbolic link, it is the file that is replaced and not the link.
        let destination = existing.as_ref().and_then(|_| path.canonicalize().ok()).unwrap_or_else(|| path.clone());
        if inputs.contains(&destination) {
            return Err(Error::argument("this is an input, so it is not overwritten; choose another output")
                .in_file(path.display()));
        }
        let sink = match existing {
            Some(metadata) if !metadata.is_file() => File::create(&path).map(|file| Sink::Stream(Box::new(file))),
            existing => temporary(destination, existing.map(|metadata| metadata.permissions())),
        };
        Ok(Self { sink: sink.map_err(|cause| Error::io(&path, "write the file", &cause))?, path: Some(path) })
    }

    pub fn error(&self, cause: &dyn std::fmt::Display) -> Error {
        self.blame()(cause)
    }

    /// [`Self::error`], for while something else has borrowed the output.
    pub fn blame(&self) -> impl Fn(&dyn std::fmt::Display) -> Error + use<> {
        let path = self.path.clone().unwrap_or("standard output".into());
        move |cause| Error::io(&path, "write", cause)
    }

    /// Where the bytes are going until they are whole, for another program to write to.
    pub fn temporary_path(&self) -> Option<&Path> {
        if let Sink::Temporary(_, temporary) = &self.sink { temporary.path.as_deref() } else { None }
    }

    /// Writes again the start of the file, which has counts that were not known then.
    pub fn rewrite_start(&mut self, bytes: &[u8]) -> io::Result<()> {
        match &mut self.sink {
            Sink::Temporary(file, _) => file.rewind().and_then(|()| file.write_all(bytes)),
            Sink::Stream(_) => Err(io::Error::other("this format must be written to a plain file")),
        }
    }

    pub fn commit(mut self) -> Result<()> {
        let done = match &mut self.sink {
            Sink::Stream(stream) => stream.flush(),
            Sink::Temporary(_, Temporary { path, destination }) => path.take().map_or(Ok(()), |path| {
                let name = path.to_path_buf();
                let renamed = path.persist(destination).map_err(|fault| fault.error);
                unfinished().remove(&name);
                renamed
            }),
        };
        done.map_err(|cause| self.error(&cause))
    }
}

fn temporary(destination: PathBuf, permissions: Option<fs::Permissions>) -> io::Result<Sink> {
    let folder = destination.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let create = |path: &Path| {
        // It is listed before it exists, so that no moment is left in which Ctrl-C would miss it.
        unfinished().insert(path.to_owned());
        File::create_new(path).inspect_err(|_| drop(unfinished().take(path)))
    };
    let make = || tempfile::Builder::new().prefix(".svgplay-").suffix(".tmp").make_in(folder, create);
    let (file, path) = make().or_else(|_| fs::create_dir_all(folder).and_then(|()| make()))?.into_parts();
    let temporary = Temporary { path: Some(path), destination };
    permissions.map_or(Ok(()), |permissions| file.set_permissions(permissions))?;
    Ok(Sink::Temporary(file, temporary))
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.sink {
            Sink::Temporary(file, _) => file.write(bytes),
            Sink::Stream(stream) => stream.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Writes a whole file.
pub fn save(path: &Path, bytes: &[u8], inputs: &[PathBuf]) -> Result<()> {
    let mut output = Output::create(Some(path.to_owned()), inputs)?;
    output.write_all(bytes).map_err(|cause| output.error(&cause))?;
    output.commit()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_last_placeholder_is_the_number() {
        let path = |pattern: &str| Pattern::new(Path::new(pattern), "50%d", true).path(7);
        assert_eq!(path("100% done/%04d.png"), Path::new("100% done/0007.png"));
        assert_eq!(path("{name}/%d.png"), Path::new("50%d/7.png"));
        assert_eq!(path("my%20drawing.png"), Path::new("my%20drawing.png"));
    }
}
