//! The files that must not be written, because they were read.

use std::collections::HashSet;
use std::path::Path;

use file_id::FileId;

/// Files are compared by identity, since `..`, links and case give one file many names.
#[derive(Clone, Debug, Default)]
pub struct ProtectedFiles(HashSet<FileId>);

impl ProtectedFiles {
    /// Paths that do not lead to a plain file are passed over.
    pub fn add_all(&mut self, paths: impl IntoIterator<Item = impl AsRef<Path>>) {
        for path in paths {
            self.0.extend(identity(path.as_ref()));
        }
    }

    pub fn contains(&self, path: &Path) -> bool {
        identity(path).is_some_and(|identity| self.0.contains(&identity))
    }
}

fn identity(path: &Path) -> Option<FileId> {
    if !path.is_file() {
        return None;
    }
    file_id::get_file_id(path).ok()
}
