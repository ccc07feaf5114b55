//! Where bytes go, and how that place must be written.

use std::fs::{self, File, OpenOptions, Permissions};
use std::io::{self, Write};
use std::path::{Component, Path, PathBuf, Prefix};

use super::resolved_path::ResolvedPath;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Destination {
    StandardOutput,
    Path(PathBuf),
}

pub type Stream = Box<dyn Write + Send>;

pub enum OpenDestination {
    /// A plain file to make or to replace. It has permissions if it exists.
    File {
        path: PathBuf,
        permissions: Option<Permissions>,
    },
    /// A pipe, a device or an inherited descriptor, which renaming would not reach.
    Stream(Stream),
}

impl Destination {
    /// What messages call it.
    pub fn name(&self) -> &Path {
        match self {
            Self::StandardOutput => Path::new("standard output"),
            Self::Path(path) => path,
        }
    }

    /// Where the destination is. The path leads to the file that would be written.
    pub(super) fn target(&self) -> io::Result<ResolvedPath> {
        match self {
            Self::StandardOutput => Ok(ResolvedPath {
                path: PathBuf::from("/dev/stdout"),
                links: Vec::new(),
            }),
            Self::Path(path) => ResolvedPath::new(path),
        }
    }

    /// `resolved` is its [`Self::target`].
    pub(super) fn open(&self, resolved: &ResolvedPath) -> io::Result<OpenDestination> {
        let Self::Path(path) = self else {
            return Ok(OpenDestination::Stream(Box::new(io::stdout())));
        };

        // It is the file at the end of a link that is written, even if that does not exist yet.
        let mut steps = resolved.links.iter().chain([&resolved.path]);
        if let Some(descriptor) = steps.find_map(|step| descriptor_number(step)) {
            return open_descriptor(descriptor, path).map(OpenDestination::Stream);
        }

        let path = resolved.path.clone();
        if is_windows_device(&path) {
            let device = OpenOptions::new().write(true).open(path)?;
            return Ok(OpenDestination::Stream(Box::new(device)));
        }

        let Ok(metadata) = fs::metadata(&path) else {
            return Ok(OpenDestination::File {
                path,
                permissions: None,
            });
        };
        if !metadata.is_file() {
            return Ok(OpenDestination::Stream(Box::new(File::create(path)?)));
        }

        // Renaming asks only for the right to write the folder, so the file's own is checked here.
        if metadata.permissions().readonly() {
            return Err(io::Error::other("it is read-only"));
        }
        OpenOptions::new().write(true).open(&path)?;
        Ok(OpenDestination::File {
            path,
            permissions: Some(metadata.permissions()),
        })
    }
}

/// Such as `\\.\NUL`, which is what `NUL` is made absolute to, or `\\.\pipe\frames`. A drive can be
/// written that way too.
fn is_windows_device(path: &Path) -> bool {
    let Some(Component::Prefix(prefix)) = path.components().next() else {
        return false;
    };
    matches!(prefix.kind(), Prefix::DeviceNS(name) if !name.as_encoded_bytes().ends_with(b":"))
}

/// The number in `/dev/fd/N` or `/proc/PID/fd/N`, which is where `/dev/stdout` leads.
fn descriptor_number(path: &Path) -> Option<u32> {
    let folder = path.parent()?;
    let lists_descriptors =
        folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd"));
    if !lists_descriptors {
        return None;
    }
    path.file_name()?.to_str()?.parse().ok()
}

/// Whoever opened the descriptor has already chosen whether to truncate its file.
fn open_descriptor(number: u32, path: &Path) -> io::Result<Stream> {
    Ok(match number {
        1 => Box::new(io::stdout()),
        2 => Box::new(io::stderr()),
        _ => Box::new(OpenOptions::new().append(true).open(path)?),
    })
}
