//! Output files, from their creation to their final names.

use std::fs::{self, File, Permissions};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};

use super::destination::{Destination, OpenDestination, Stream};
use super::protected::ProtectedFiles;
use super::resolved_path::ResolvedPath;
use super::unfinished::TemporaryFile;
use crate::base::deadline::Deadline;
use crate::base::error::{Error, Result};

/// The files that one piece of work writes.
#[derive(Default)]
pub struct Outputs {
    protected: ProtectedFiles,
    deadline: Deadline,
    /// Whether whole files wait for [`Self::finish`]. With a deadline they do, so that a timeout
    /// leaves no part of a sequence.
    holds_back: bool,
    waiting: Mutex<Vec<WholeFile>>,
    bytes_written: AtomicU64,
}

/// A file that is being written. Dropping it leaves its destination as it was.
pub struct OutputFile<'a> {
    outputs: &'a Outputs,
    name: PathBuf,
    sink: Sink,
    length: u64,
}

enum Sink {
    Stream(Stream),
    /// A temporary file, and what is done with it in the end.
    Temporary(TemporaryFile, File, Delivery),
}

enum Delivery {
    RenameTo(PathBuf),
    CopyTo(Stream),
}

struct WholeFile {
    temporary: TemporaryFile,
    destination: PathBuf,
}

impl Outputs {
    pub fn new(protected: ProtectedFiles, deadline: Deadline) -> Self {
        Self {
            protected,
            deadline,
            holds_back: deadline.is_set(),
            waiting: Mutex::default(),
            bytes_written: AtomicU64::new(0),
        }
    }

    /// No file gets its name until [`Self::finish`]. Then they do in the order that they were
    /// committed.
    pub fn all_or_none(protected: ProtectedFiles) -> Self {
        Self {
            holds_back: true,
            ..Self::new(protected, Deadline::default())
        }
    }

    /// The length of all the files that have been committed.
    pub fn bytes_written(&self) -> u64 {
        self.bytes_written.load(Ordering::Relaxed)
    }

    /// Fails if writing a destination would change a file that was read.
    pub fn check(&self, destination: &Destination) -> Result<()> {
        self.allowed_target(destination).map(drop)
    }

    fn allowed_target(&self, destination: &Destination) -> Result<ResolvedPath> {
        let name = destination.name();
        let target = destination
            .target()
            .map_err(|cause| cannot_create(name, &cause))?;

        if self.protected.contains(&target.path) {
            let message = "this is an input, or a file that an input links to, so it is not \
                           overwritten; choose another output";
            return Err(Error::argument(message).in_file(name.display()));
        }
        Ok(target)
    }

    /// Starts a file that is written from its start to its end. Missing folders are made.
    pub fn create(&self, destination: &Destination) -> Result<OutputFile<'_>> {
        self.deadline.check()?;
        let target = self.allowed_target(destination)?;

        let name = destination.name().to_owned();
        let sink = destination.open(&target).and_then(|opened| match opened {
            OpenDestination::Stream(stream) => Ok(Sink::Stream(stream)),
            OpenDestination::File { path, permissions } => self.replacement(path, permissions),
        });
        let sink = sink.map_err(|cause| cannot_create(&name, &cause))?;
        Ok(OutputFile {
            outputs: self,
            name,
            sink,
            length: 0,
        })
    }

    /// Starts a file that can be gone back in. A stream gets a copy of it once it is whole.
    pub fn create_seekable(&self, destination: &Destination) -> Result<OutputFile<'_>> {
        let mut output = self.create(destination)?;
        if let Sink::Stream(stream) = output.sink {
            let folder = std::env::temp_dir();
            let (temporary, file) = TemporaryFile::create_in(&folder, self.deadline)
                .map_err(|cause| Error::io(&folder, "make a temporary file", &cause))?;
            output.sink = Sink::Temporary(temporary, file, Delivery::CopyTo(stream));
        }
        Ok(output)
    }

    /// Writes a whole file.
    pub fn save(&self, destination: &Destination, bytes: &[u8]) -> Result<()> {
        let mut output = self.create(destination)?;
        output.write(bytes)?;
        output.commit()
    }

    /// Gives the files that were waiting their final names.
    pub fn finish(self) -> Result<()> {
        for file in self
            .waiting
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner)
        {
            file.rename()?;
        }
        Ok(())
    }

    /// A temporary file beside `path`, since only a rename within a file system is atomic.
    fn replacement(&self, path: PathBuf, permissions: Option<Permissions>) -> io::Result<Sink> {
        let folder = path.parent().unwrap_or(&path);
        // Looking first spares each frame a call that locks the folder's parent.
        if permissions.is_none() && !folder.is_dir() {
            fs::create_dir_all(folder)?;
        }

        let (temporary, file) = TemporaryFile::create_in(folder, self.deadline)?;
        if let Some(permissions) = permissions {
            file.set_permissions(permissions)?;
        }
        Ok(Sink::Temporary(temporary, file, Delivery::RenameTo(path)))
    }

    fn deliver(&self, file: WholeFile) -> Result<()> {
        if !self.holds_back {
            return file.rename();
        }
        self.waiting
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .push(file);
        Ok(())
    }
}

impl OutputFile<'_> {
    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.outputs.deadline.check()?;
        self.length += bytes.len() as u64;
        let written = match &mut self.sink {
            Sink::Stream(stream) => stream.write_all(bytes),
            Sink::Temporary(_, file, _) => file.write_all(bytes),
        };
        written.map_err(|cause| Error::writing(&self.name, &cause))
    }

    /// Writes the start of a seekable file again, with counts that were not known at first.
    pub fn rewrite_start(&mut self, bytes: &[u8]) -> Result<()> {
        let Sink::Temporary(_, file, _) = &mut self.sink else {
            unreachable!("a seekable file is a temporary one");
        };
        file.rewind()
            .map_err(|cause| Error::writing(&self.name, &cause))?;
        self.length -= bytes.len() as u64;
        self.write(bytes)
    }

    /// Where a seekable file is until it is whole, for another program to write to.
    pub fn temporary_path(&self) -> &Path {
        let Sink::Temporary(temporary, ..) = &self.sink else {
            unreachable!("a seekable file is a temporary one");
        };
        temporary.path()
    }

    /// Declares the file whole, after another program has written it.
    pub fn commit_as_found(mut self) -> Result<()> {
        let metadata = self.temporary_path().metadata();
        self.length = metadata
            .map_err(|cause| Error::writing(&self.name, &cause))?
            .len();
        self.commit()
    }

    /// Declares the file whole.
    pub fn commit(self) -> Result<()> {
        self.outputs
            .bytes_written
            .fetch_add(self.length, Ordering::Relaxed);
        let flushed = match self.sink {
            Sink::Stream(mut stream) => stream.flush(),
            Sink::Temporary(temporary, _, Delivery::CopyTo(stream)) => copy(&temporary, stream),
            Sink::Temporary(temporary, file, Delivery::RenameTo(destination)) => {
                drop(file);
                return self.outputs.deliver(WholeFile {
                    temporary,
                    destination,
                });
            }
        };
        flushed.map_err(|cause| Error::writing(&self.name, &cause))
    }
}

impl WholeFile {
    fn rename(self) -> Result<()> {
        self.temporary
            .rename(&self.destination)
            .map_err(|cause| Error::writing(&self.destination, &cause))
    }
}

/// Writes a file whole or not at all, and makes any missing folders.
pub fn write(path: impl AsRef<Path>, bytes: &[u8]) -> Result<()> {
    Outputs::default().save(&Destination::Path(path.as_ref().to_owned()), bytes)
}

fn copy(temporary: &TemporaryFile, mut stream: Stream) -> io::Result<()> {
    io::copy(&mut File::open(temporary.path())?, &mut stream)?;
    stream.flush()
}

fn cannot_create(name: &Path, cause: &io::Error) -> Error {
    Error::io(name, "write the file", cause)
}
