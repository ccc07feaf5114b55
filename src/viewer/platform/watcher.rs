//! Notices when a file is saved.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher};

use crate::files::{ResolvedPath, has_extension};

/// Watches for as long as it is kept.
///
/// It is folders that are watched, because editors save by renaming a new file over the old one.
/// Which folders those are depends on what exists, so make a new watcher after every change.
pub struct FileWatcher {
    _watcher: RecommendedWatcher,
}

impl FileWatcher {
    /// Watches some files, and for any document below the `trees`. `None` if the system cannot.
    pub fn new(
        files: &[PathBuf],
        trees: &[PathBuf],
        changed: impl Fn() + Clone + Send + 'static,
    ) -> Option<Self> {
        let paths = paths_leading_to(files);
        let folders = folders_around(&paths);

        let resolved = trees.iter().flat_map(|tree| ResolvedPath::new(tree));
        let trees: Vec<PathBuf> = resolved.map(|resolved| resolved.path).collect();

        let listener = {
            let trees = trees.clone();
            let paths = paths.clone();
            let changed = changed.clone();
            move |event: notify::Result<notify::Event>| {
                if event.is_ok_and(|event| concerns(&event, &paths, &trees)) {
                    changed();
                }
            }
        };
        let mut watcher = notify::recommended_watcher(listener).ok()?;
        for folder in &folders {
            // One that has just been deleted is noticed below.
            let _ = watcher.watch(folder, RecursiveMode::NonRecursive);
        }

        for tree in &trees {
            let _ = watcher.watch(tree, RecursiveMode::Recursive);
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

/// Whether an event changes one of the paths, a folder that holds one, or the documents that are
/// below the trees.
fn concerns(event: &notify::Event, paths: &BTreeSet<PathBuf>, trees: &[PathBuf]) -> bool {
    let is_on_the_way = |changed: &PathBuf| paths.iter().any(|path| path.starts_with(changed));
    let may_be_new = |changed: &PathBuf| {
        trees.iter().any(|tree| changed.starts_with(tree))
            && (has_extension(changed, &["svg", "svgz"]) || changed.is_dir())
    };
    let matters = |changed| is_on_the_way(changed) || may_be_new(changed);

    let is_change = !matches!(event.kind, EventKind::Access(_));
    event.need_rescan() || is_change && event.paths.iter().any(matters)
}
