//! A document that has a snapshot, or ought to.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::time::Instant;

use super::digest::Digest;
use super::drawn_with::DrawnWith;
use super::row::{SnapshotRow, SnapshotSettings, StoredFile};
use crate::base::error::{Error, Result, printable};
use crate::base::files::{read_limited, without_fragment};
use crate::check::image::ComparedImage;
use crate::check::options::CheckOptions;
use crate::player::frame_source::PlayerSetup;
use crate::{Document, Event, Time};

#[derive(Clone, Debug)]
pub struct SnapshotCase {
    pub id: String,
    /// The manifest's folder.
    pub folder: PathBuf,
    /// From there, with slashes.
    pub file: String,
    /// `None` if it has none yet.
    pub row: Option<SnapshotRow>,
    /// The row's options, or those that it is to be recorded with.
    pub drawn_with: DrawnWith,
    /// If not, `file` is only near its name, and no manifest can list it.
    pub has_unicode_name: bool,
}

/// A document as it is now, with the bytes that it was loaded from.
pub struct CurrentDocument {
    pub source: Vec<u8>,
    pub document: Document,
    pub deadline: Option<Instant>,
}

impl SnapshotCase {
    /// `prefix` is the way to the manifest's folder from the one that is being checked.
    pub fn new(folder: &Path, prefix: &str, file: String, row: Option<SnapshotRow>) -> Self {
        let drawn_with = row
            .as_ref()
            .map(|row| row.drawn_with.clone())
            .unwrap_or_default();
        let own_id = row.as_ref().and_then(|row| row.settings.id.as_ref());
        Self {
            id: case_id(prefix, own_id.unwrap_or(&file), &drawn_with),
            drawn_with,
            folder: folder.to_owned(),
            file,
            row,
            has_unicode_name: true,
        }
    }

    /// A case of the same document that has no snapshot yet.
    pub fn unrecorded(&self, prefix: &str, drawn_with: DrawnWith) -> Self {
        Self {
            id: case_id(prefix, &self.file, &drawn_with),
            row: None,
            drawn_with,
            ..self.clone()
        }
    }

    /// The options of a run, with those that the case remembers. Each other method is to be given these.
    pub fn own_options(&self, checker: &CheckOptions) -> Result<CheckOptions> {
        self.drawn_with.under(checker, &self.folder)
    }

    pub fn path(&self) -> PathBuf {
        self.folder.join(&self.file)
    }

    pub fn is_gone(&self) -> bool {
        matches!(without_fragment(&self.path()).try_exists(), Ok(false))
    }

    pub(super) fn check_name(&self) -> Result<()> {
        if self.has_unicode_name {
            return Ok(());
        }
        let message = "a manifest cannot list this name, which is not Unicode; rename the file";
        Err(Error::argument(message).in_file(self.path().display()))
    }

    /// Reads and loads the document as it is now. The case's time starts now.
    pub fn open(&self, checker: &CheckOptions) -> Result<CurrentDocument> {
        self.check_name()?;
        let path = self.path();
        let source = File::open(without_fragment(&path))
            .and_then(read_limited)
            .map_err(|cause| Error::io(&path, "read the file", &cause))?;

        let deadline = checker.deadline();
        Ok(CurrentDocument {
            document: self.load(source.clone(), checker, deadline)?,
            source,
            deadline,
        })
    }

    /// Loads some bytes as if they were the file's.
    pub(super) fn load(
        &self,
        source: Vec<u8>,
        checker: &CheckOptions,
        deadline: Option<Instant>,
    ) -> Result<Document> {
        let path = self.path();
        let options = checker.load_options_in(&self.folder).deadline(deadline);
        let name = path.display().to_string();
        Document::load_as(move || Ok(source), &path, &options.name(name))
    }

    /// The document that was recorded.
    pub fn recorded_document(&self, row: &SnapshotRow, checker: &CheckOptions) -> Result<Document> {
        self.load(self.digest(row)?.source, checker, checker.deadline())
    }

    pub(super) fn digest(&self, row: &SnapshotRow) -> Result<Digest> {
        let bytes = self.read(&row.digest)?;
        Digest::from_bytes(&bytes).map_err(|_| self.unreadable(&row.digest, "it is damaged"))
    }

    pub(super) fn picture(&self, stored: &StoredFile, size: (u32, u32)) -> Result<ComparedImage> {
        ComparedImage::decode(&self.read(stored)?, size)
            .map_err(|cause| self.unreadable(stored, &cause))
    }

    fn read(&self, stored: &StoredFile) -> Result<Vec<u8>> {
        let bytes = File::open(self.folder.join(&stored.file))
            .and_then(read_limited)
            .map_err(|cause| self.unreadable(stored, &cause.kind().to_string()))?;

        if crc32fast::hash(&bytes) != stored.crc32 {
            let cause = "it is damaged or replaced, since the manifest has another crc32 for it";
            return Err(self.unreadable(stored, cause));
        }
        Ok(bytes)
    }

    fn unreadable(&self, stored: &StoredFile, cause: &str) -> Error {
        let cause = format!("{cause}; `bless` records it again");
        Error::io(&self.folder.join(&stored.file), "read the snapshot", &cause)
    }
}

/// Such as `ui/bell.svg [dark]`.
fn case_id(prefix: &str, name: &str, drawn_with: &DrawnWith) -> String {
    printable(&match drawn_with.set.label() {
        label if label.is_empty() => format!("{prefix}{name}"),
        label => format!("{prefix}{name} [{label}]"),
    })
}

impl SnapshotSettings {
    pub fn parsed_events(&self) -> Result<Vec<(Time, Event)>> {
        let parse = |text: &String| Event::parse_timed(text).map_err(Error::argument);
        self.events.iter().map(parse).collect()
    }
}

impl CurrentDocument {
    pub fn setup(
        &self,
        canvas: (u32, u32),
        settings: &SnapshotSettings,
        checker: &CheckOptions,
    ) -> Result<PlayerSetup> {
        let options = checker.render_options(canvas).deadline(self.deadline);
        Ok(PlayerSetup::new(
            self.document.clone(),
            options,
            settings.parsed_events()?,
        ))
    }
}
