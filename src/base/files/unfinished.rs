//! The temporary files and the child processes that exist now, for a signal or a timeout to remove.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, Command, ExitStatus};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::base::deadline::Deadline;

const POLLING_INTERVAL: Duration = Duration::from_millis(2);

/// Each thing has the deadline of the work that it is for.
struct Unfinished {
    files: BTreeMap<PathBuf, Deadline>,
    /// By process id.
    children: BTreeMap<u32, (Child, Deadline)>,
}

/// Each thing is made while this is held, so that none can slip past [`Unfinished::discard`].
fn lock() -> MutexGuard<'static, Unfinished> {
    static UNFINISHED: Mutex<Unfinished> = Mutex::new(Unfinished {
        files: BTreeMap::new(),
        children: BTreeMap::new(),
    });
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// [`lock`], unless the work has been given up, and so may have been discarded already.
fn lock_before(deadline: Deadline) -> io::Result<MutexGuard<'static, Unfinished>> {
    let unfinished = lock();
    if deadline.has_passed() {
        return Err(io::ErrorKind::TimedOut.into());
    }
    Ok(unfinished)
}

impl Unfinished {
    /// Children are stopped first, because they could make their files again.
    fn discard(&mut self, is_given_up: impl Fn(Deadline) -> bool) {
        for (_, (child, _)) in self
            .children
            .extract_if(.., |_, (_, deadline)| is_given_up(*deadline))
        {
            stop(child);
        }
        for (file, _) in self
            .files
            .extract_if(.., |_, deadline| is_given_up(*deadline))
        {
            let _ = fs::remove_file(file);
        }
    }
}

fn stop(mut child: Child) {
    // These fail only if it has ended already.
    let _ = child.kill();
    let _ = child.wait();
}

/// Removes all that is unfinished and past its deadline.
pub fn discard_overdue() {
    lock().discard(Deadline::has_passed);
}

/// While this is held, a signal waits. It is for renames that belong together.
pub fn defer_signals() -> MutexGuard<'static, ()> {
    static RENAMING: Mutex<()> = Mutex::new(());
    RENAMING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes every file that svgplay has not finished writing, stops any ffmpeg that it has started,
/// and ends the process. Nothing else is begun meanwhile. It is for a thread that handles signals.
pub fn discard_unfinished_and_exit(status: i32) -> ! {
    let _no_renames = defer_signals();
    let mut unfinished = lock();
    unfinished.discard(|_| true);
    std::process::exit(status)
}

/// A file that is removed unless it is renamed.
pub struct TemporaryFile(PathBuf);

impl TemporaryFile {
    pub fn create_in(folder: &Path, deadline: Deadline) -> io::Result<(Self, File)> {
        let mut unfinished = lock_before(deadline)?;

        // tempfile's own way of opening it would leave the output readable only by its owner.
        let (file, path) = tempfile::Builder::new()
            .prefix(".svgplay-")
            .suffix(".tmp")
            .make_in(folder, |path| File::create_new(path))?
            .keep()?;

        unfinished.files.insert(path.clone(), deadline);
        Ok((Self(path), file))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    pub fn rename(self, destination: &Path) -> io::Result<()> {
        fs::rename(&self.0, destination)?;
        lock().files.remove(&self.0);
        Ok(())
    }
}

impl Drop for TemporaryFile {
    fn drop(&mut self) {
        let mut unfinished = lock();
        if unfinished.files.remove(&self.0).is_some() {
            let _ = fs::remove_file(&self.0);
        }
    }
}

/// A process that is stopped unless it is waited for.
pub struct ChildProcess {
    id: u32,
}

impl ChildProcess {
    /// Starts a command with a pipe to its standard input.
    pub fn spawn(command: &mut Command, deadline: Deadline) -> io::Result<(Self, ChildStdin)> {
        let mut unfinished = lock_before(deadline)?;
        let mut child = command.stdin(std::process::Stdio::piped()).spawn()?;
        let input = child.stdin.take().expect("standard input was piped");

        let id = child.id();
        unfinished.children.insert(id, (child, deadline));
        Ok((Self { id }, input))
    }

    /// This polls, because a blocking wait would keep a signal from reaching the child.
    pub fn wait(self) -> io::Result<ExitStatus> {
        loop {
            let status = match lock().children.get_mut(&self.id) {
                Some((child, _)) => child.try_wait()?,
                None => return Err(io::ErrorKind::Interrupted.into()),
            };
            match status {
                Some(status) => return Ok(status),
                None => std::thread::sleep(POLLING_INTERVAL),
            }
        }
    }
}

impl Drop for ChildProcess {
    fn drop(&mut self) {
        let mut unfinished = lock();
        if let Some((child, _)) = unfinished.children.remove(&self.id) {
            stop(child);
        }
    }
}
