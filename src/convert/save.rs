//! Converting to a file.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use super::converted::Converted;
use super::options::{ConvertOptions, VectorFormat};
use crate::base::error::Result;
use crate::base::files::Destination;
use crate::player::Document;

impl Document {
    /// Does as [`Self::convert`], and writes the file as [`Self::save`] would: `{name}` in the path is
    /// the document's, `-` is standard output, and a file that was read is never written.
    pub fn save_converted(
        &self,
        path: impl AsRef<Path>,
        format: VectorFormat,
        options: &ConvertOptions,
    ) -> Result<Converted> {
        let stem = self.file().and_then(Path::file_stem).unwrap_or_default();
        let destination = options.destination(path.as_ref(), stem);
        let outputs = options.files.outputs_for([self]);
        outputs.check(&destination)?;

        let converted = self.convert(format, options)?;
        outputs.save(&destination, &converted.bytes)?;
        outputs.finish()?;
        Ok(converted)
    }
}

/// Which file is written.
impl ConvertOptions {
    /// What `{name}` in the path stands for. The default is the stem of the document's file.
    pub fn name(self, name: impl Into<OsString>) -> Self {
        Self {
            files: self.files.name(name),
            ..self
        }
    }

    /// Adds files that must not be overwritten. The document's own and those that it links to never are.
    pub fn protect(self, files: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        Self {
            files: self.files.protect(files),
            ..self
        }
    }

    /// The file that saving to a path would write.
    pub fn file(&self, path: impl AsRef<Path>) -> PathBuf {
        match self.destination(path.as_ref(), OsStr::new("")) {
            Destination::Path(path) => path,
            Destination::StandardOutput => "-".into(),
        }
    }

    fn destination(&self, path: &Path, stem: &OsStr) -> Destination {
        self.files.pattern(path, stem, false).destination(0)
    }
}
