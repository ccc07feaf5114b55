//! Says when files have been saved, and are ready to be read again.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::platform::FileWatcher;

/// A file is read again only once writes to it have paused for this long.
const RELOAD_DELAY: Duration = Duration::from_millis(80);

#[derive(Default)]
pub struct Reloader {
    _watcher: Option<FileWatcher>,
    pub files: Vec<PathBuf>,
    pub due: Option<Instant>,
}

impl Reloader {
    pub fn watch(
        &mut self,
        files: Vec<PathBuf>,
        trees: &[PathBuf],
        changed: impl Fn() + Clone + Send + 'static,
    ) {
        self._watcher = FileWatcher::new(&files, trees, changed);
        self.files = files;
    }

    pub fn note_change(&mut self, now: Instant) {
        self.due = Some(now + RELOAD_DELAY);
    }
}
