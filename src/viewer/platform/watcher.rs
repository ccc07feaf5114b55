//! Notices when a file is saved.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher};

use crate::files::ResolvedPath;

/// Watches for as long as it is kept.
///
/// It is folders that are watched, because editors save by renaming a new file over the old one.
/// Which folders those are depends on what exists, so make a new watcher after every change.
pub struct FileWatcher {
    _watcher: RecommendedWatcher,
}

impl FileWatcher {
    /// `None` if the system cannot watch files.
    pub fn new(files: &[PathBuf], changed: impl Fn() + Clone + Send + 'static) -> Option<Self> {
        let paths = paths_leading_to(files);
        let folders = folders_around(&paths);

        let listener = {
            let paths = paths.clone();
            let changed = changed.clone();
            move |event: notify::Result<notify::Event>| {
                if event.is_ok_and(|event| concerns(&event, &paths)) {
                    changed();
                }
            }
        };
        let mut watcher = notify::recommended_watcher(listener).ok()?;
        for folder in &folders {
            // One that has just been deleted is noticed below.
            let _ = watcher.watch(folder, RecursiveMode::NonRecursive);
        }

        if folders_around(&paths) != folders {
            changed();
        }
        Some(Self { _watcher: watcher })
    }
}

/// The files themselves, and every symbolic link on the way to them.
fn paths_leading_to(files: &[PathBuf]) -> BTreeSet<PathBuf> {
    let mut paths = BTreeSet::new();
    for resolved in files.iter().flat_map(|file| ResolvedPath::new(file)) {
        paths.extend(resolved.links);
        paths.insert(resolved.path);
    }
    paths
}

/// The two nearest folders that exist above each path. A folder does not always hear that it has
/// been deleted, but the one above it does.
fn folders_around(paths: &BTreeSet<PathBuf>) -> BTreeSet<PathBuf> {
    let mut folders = BTreeSet::new();
    for path in paths {
        let existing = path.ancestors().skip(1).filter(|folder| folder.is_dir());
        folders.extend(existing.take(2).map(Path::to_owned));
    }
    folders
}

/// Whether an event changes one of the paths, or a folder that holds one.
fn concerns(event: &notify::Event, paths: &BTreeSet<PathBuf>) -> bool {
    let is_on_the_way = |changed: &PathBuf| paths.iter().any(|path| path.starts_with(changed));
    let is_change = !matches!(event.kind, EventKind::Access(_));
    event.need_rescan() || is_change && event.paths.iter().any(is_on_the_way)
}
