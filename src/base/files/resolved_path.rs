//! Where a path leads, even if nothing is there yet.

use std::io;
use std::path::{Component, Path, PathBuf};

/// As many as Linux follows before it reports a loop.
const MAX_LINKS: usize = 40;

/// A path with its `..` and its symbolic links resolved.
#[derive(Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ResolvedPath {
    /// Absolute. Unlike a canonical path, it need not exist.
    pub path: PathBuf,
    /// The symbolic links on the way, in the order that they were followed.
    pub links: Vec<PathBuf>,
}

impl ResolvedPath {
    /// Resolves a path. A folder that is missing is taken to be a plain one, so `missing/../a` is `a`.
    pub fn new(path: &Path) -> io::Result<Self> {
        let mut resolved = Self::default();
        resolved.follow(&std::path::absolute(path)?)?;
        Ok(resolved)
    }

    fn follow(&mut self, path: &Path) -> io::Result<()> {
        for component in path.components() {
            match component {
                Component::CurDir => {}
                Component::ParentDir => {
                    self.path.pop();
                }
                Component::Prefix(_) | Component::RootDir => self.path.push(component),
                Component::Normal(name) => {
                    self.path.push(name);
                    self.follow_link()?;
                }
            }
        }
        Ok(())
    }

    /// Moves on to the target, if the path so far is a symbolic link.
    fn follow_link(&mut self) -> io::Result<()> {
        let Ok(target) = self.path.read_link() else {
            return Ok(());
        };
        if self.links.len() == MAX_LINKS {
            return Err(io::Error::other("its symbolic links form a loop"));
        }

        self.links.push(self.path.clone());
        self.path.pop();
        self.follow(&target)
    }
}
