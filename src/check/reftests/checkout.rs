//! Where the URLs of a suite lead on disk.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use crate::base::files::read_limited;

/// The files that mark the top of a checkout: web-platform-tests' and Mozilla's scripts, and a repository.
const MARKS: [&str; 4] = ["wpt", "mach", ".git", ".hg"];

/// The folder that stands for a suite's server. Nothing outside it is linked to.
#[derive(Clone, Debug)]
pub struct Checkout {
    /// Canonical.
    root: PathBuf,
}

impl Checkout {
    /// The nearest folder from a suite's up that is marked as a checkout, or else the suite's own.
    pub fn around(suite: &Path) -> Self {
        let suite = suite.canonicalize().unwrap_or_else(|_| suite.to_owned());
        let is_marked = |folder: &&Path| {
            MARKS.iter().any(|mark| {
                folder.join(mark).exists() && (mark.starts_with('.') || folder.join(mark).is_file())
            })
        };
        Self::at(suite.ancestors().find(is_marked).unwrap_or(&suite))
    }

    pub fn at(root: &Path) -> Self {
        Self {
            root: root.canonicalize().unwrap_or_else(|_| root.to_owned()),
        }
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    /// The file that a URL in a folder names, without its query and its fragment.
    pub fn locate(&self, url: &str, folder: &Path) -> PathBuf {
        let path = url.split(['?', '#']).next().unwrap_or_default();
        let path = percent_encoding::percent_decode_str(path).decode_utf8_lossy();

        match path.strip_prefix('/') {
            Some(from_root) => self.root.join(from_root.trim_start_matches('/')),
            None => folder.join(&*path),
        }
    }

    /// What a page in a folder links to.
    pub fn fetch(&self, url: &str, folder: &Path) -> io::Result<Vec<u8>> {
        let path = self.locate(url, folder).canonicalize()?;
        if !path.starts_with(&self.root) || !path.is_file() {
            return Err(io::Error::other("it is not a file of the checkout"));
        }
        File::open(path).and_then(read_limited)
    }
}
