//! Notices when the file is saved.

use std::path::Path;

use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher};

/// Calls `changed` for as long as the result is kept. `None` if the file cannot be watched.
///
/// It is the folder that is watched, because editors save by renaming a new file over the old one. A style sheet
/// beside the file counts too.
pub fn watch(file: &Path, changed: impl Fn() + Send + 'static) -> Option<RecommendedWatcher> {
    let file = file.canonicalize().or_else(|_| std::path::absolute(file)).ok()?;
    let name = file.file_name()?.to_owned();
    let heard = move |event: notify::Result<notify::Event>| {
        let ours = |path: &std::path::PathBuf| {
            path.file_name() == Some(&name) || path.extension().is_some_and(|extension| extension == "css")
        };
        if event.is_ok_and(|event| !matches!(event.kind, EventKind::Access(_)) && event.paths.iter().any(ours)) {
            changed();
        }
    };
    let mut watcher = notify::recommended_watcher(heard).ok()?;
    watcher.watch(file.parent()?, RecursiveMode::NonRecursive).ok()?;
    Some(watcher)
}
